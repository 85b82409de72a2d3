/** A pull and then a push, on one read of the project. */
import {compare, selectedFiles, selection} from './compare/compare'
import {asOperation, type Link} from './link/link'
import type {PushOptions} from './link/push-options'
import {pullWith, type PullOptions, type PullResult} from './pull/pull'
import {pushFrom, untilStored} from './push/push'
import type {PushResult} from './push/push-result'

export type SyncOptions = Omit<PullOptions, 'listChanges'> & Omit<PushOptions, 'dryRun' | 'force' | 'merge'>

export interface SyncResult {
  project: string
  pull: PullResult
  /** Missing if the pull ended in a conflict. */
  push?: PushResult
}

export interface SyncHooks {
  /** Called after each pull, since the push may yet fail. There is a second if SysON changes during the push. */
  onPulled?: (result: PullResult) => void
}

function joined(first: PullResult | undefined, second: PullResult): PullResult {
  if (!first) return second
  const files = [...first.files, ...second.files.filter(({path}) => !first.files.some((file) => file.path === path))]
  const diagrams = [
    ...new Map([first, second].flatMap((one) => one.diagrams ?? []).map((one) => [one.file, one])).values(),
  ]
  return {
    ...second,
    ...(diagrams.length > 0 && {diagrams}),
    ...((first.libraries ?? second.libraries) && {libraries: [first, second].flatMap((one) => one.libraries ?? [])}),
    files,
    changes: [...first.changes, ...second.changes],
    committed: first.committed || second.committed,
  }
}

export function sync(link: Link, options: SyncOptions = {}, hooks: SyncHooks = {}): Promise<SyncResult> {
  let pulled: PullResult | undefined
  const attempt = async (link: Link): Promise<SyncResult | undefined> => {
    const {result, before, comparison} = await pullWith(link, () => compare(link), options)
    hooks.onPulled?.(result)
    pulled = joined(pulled, result)
    if (result.conflicts.length > 0) return {project: link.project.name, pull: pulled}
    // The pull may have renamed or deleted a file that a path names.
    const keys = new Set(selectedFiles(link, before.files, options.paths).map(({key}) => key))
    const selected = comparison.files.filter(({key}) => keys.has(key))
    const isSelected = selection(link, before.files, options.paths)
    const pushed = await pushFrom(link, {comparison, selected, options}, {isSelected})
    return pushed && {project: link.project.name, pull: pulled, push: pushed}
  }
  return asOperation(link, 'sync', (recorded) => untilStored(recorded, () => attempt(recorded)))
}
