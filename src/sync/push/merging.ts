/** `push --merge`: a pull that is only worked out, and then an ordinary push of the files as that would leave them. */
import {textHash, type Stamp} from '../../syson/project/stamp'
import {isMergedAlready} from '../compare/bases'
import type {Comparison} from '../compare/compare'
import {localStatus, type FileState} from '../compare/file-state'
import {serialsOf, shortCommit, shortHash} from '../compare/lineage'
import type {Outcome, Outcomes} from '../compare/record'
import {afterPull} from '../pull/incoming'
import {planPull} from '../pull/plan-pull'
import {refusalFor} from './behind'
import {outgoing, type PushOptions} from './outgoing'
import {MAX_COMMITS} from './stamps'

export interface Merging {
  /** Every file of the comparison, with SysON's changes in it. */
  files: FileState[]
  /** By key: the file's own text, where the stamp is to learn that it was sent. */
  ownTexts: ReadonlyMap<string, string>
  /** Missing if only some paths are pushed, or if `HEAD` was sent before. */
  merged?: Stamp['merged']
}

async function mergedAfter({history, merged, files}: Comparison): Promise<Stamp['merged']> {
  const commits = (await history.commits()).map(shortCommit)
  if (commits.length === 0) return undefined
  return {
    serial: (merged?.serial ?? 0) + 1,
    commits: [...new Set([...commits, ...(merged?.commits ?? [])])].slice(0, MAX_COMMITS),
    paths: files.flatMap(({local}) => (local ? shortHash(local.path) : [])),
  }
}

export async function mergeOntoRemote(
  comparison: Comparison,
  selected: FileState[],
  options: PushOptions,
): Promise<Merging> {
  // A syntax error is to be told with the lines of the user's own text.
  outgoing(selected, options)
  const {incoming} = await planPull(comparison, selected, undefined)
  const changed = selected.filter((file) => localStatus(file) !== 'unchanged')
  const conflicts = changed.filter((file) => incoming.get(file)?.isConflict || (file.remote && !file.base))
  if (conflicts.length > 0) throw await refusalFor(conflicts, comparison.history, true)

  const isLate = await isMergedAlready(comparison)
  const isNews = (file: FileState, text: string): boolean =>
    changed.includes(file) || (!isLate && !serialsOf(file.document?.stamp).has(textHash(text)))
  return {
    files: comparison.files.map((file) => afterPull(file, incoming.get(file))),
    ownTexts: new Map(
      selected.flatMap((file) => (file.local && isNews(file, file.local.text) ? [[file.key, file.local.text]] : [])),
    ),
    merged: isLate || selected.length < comparison.files.length ? undefined : await mergedAfter(comparison),
  }
}

/** The files did not get the merged texts, so their bases are their own texts. */
export function ownOutcomes(files: FileState[], outcomes: Outcomes): Outcomes {
  const own = files.flatMap((file): [string, Outcome][] => {
    const {key, local, base} = file
    const outcome = outcomes.get(key)
    if (!outcome || localStatus(file) === 'unchanged') return []
    const label = local?.path === base?.path ? base?.label : undefined
    return [
      [
        key,
        {
          ...outcome,
          base: local && {...local, label: label ?? local.path},
          pushed: {from: base, serial: outcome.pushed?.serial},
        },
      ],
    ]
  })
  return new Map(own)
}
