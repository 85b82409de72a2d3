/** What a push tells the user, and what it leaves to be recorded. */
import type {Change} from '../../sysml/changes'
import {qualifiedName} from '../../sysml/describe'
import {drawableViews} from './draw'
import {localStatus, pathOf, type FileState, type SideStatus} from '../compare/file-state'
import type {Link} from '../link/link'
import type {Outgoing, PushOptions} from './outgoing'
import type {PushPlan} from './plan-push'
import type {Outcome} from '../compare/record'

export interface FileChange {
  path: string
  status: SideStatus
  /** The former path of a renamed file. */
  from?: string
}

export interface PushResult {
  project: string
  /** False for a dry run, and when there was nothing to send. */
  applied: boolean
  files: FileChange[]
  changes: Change[]
  deletedDiagrams: string[]
  /** The copy of the project that was kept first. */
  backup?: string
  /** With `draw`, the views that got a diagram. */
  drawn?: string[]
}

function fileChange(file: FileState): FileChange {
  const status = file.remote || !file.local ? localStatus(file) : 'added'
  return {
    path: pathOf(file),
    status: file.remote && status === 'added' ? 'modified' : status,
    from: status === 'renamed' ? file.base?.path : undefined,
  }
}

/** As long as nothing is applied. */
export function resultOf({project}: Link, {versions}: Outgoing, plan?: PushPlan): PushResult {
  return {
    project: project.name,
    applied: false,
    files: [...versions.keys()].map(fileChange),
    changes: plan?.changes ?? [],
    deletedDiagrams: plan?.lostDiagrams.map(({name}) => name) ?? [],
  }
}

/** `guessed` has the paths of the files that are not Unicode. */
export function warnOfEncodings({reporter}: Link, {versions}: Outgoing, guessed: string[]): void {
  for (const path of [...versions.keys()].map(pathOf).filter((one) => guessed.includes(one)))
    reporter.warn(
      `${path} is not UTF-8, so it was read as Windows-1252. If it is in another encoding, save it as UTF-8.`,
    )
}

export function warnOfPlan({reporter}: Link, plan: PushPlan, {draw}: PushOptions): void {
  plan.warnings.forEach((warning) => reporter.warn(warning))
  const newViews = draw ? [] : drawableViews(plan.documents.map(({root}) => root)).filter(({id}) => id === '')
  if (!newViews[0]) return
  const others = newViews.length > 1 ? ` and ${newViews.length - 1} more` : ''
  reporter.warn(
    `SysON makes no diagram for a view that comes as text: ${qualifiedName(newViews[0])}${others}. 'syson-sync push --draw' does.`,
  )
}

export function outcomesOf({versions}: Outgoing, {documents}: PushPlan): Map<FileState, Outcome> {
  // The text that was sent, not what is on disk by now: the user may have saved again.
  const outcomes = documents.flatMap(({file, stamp}): [FileState, Outcome][] => {
    if (!stamp && !versions.has(file)) return []
    const version = versions.has(file) ? versions.get(file) : file.remote
    return [[file, version ? {documentId: file.document!.id, base: {...version, label: version.path}} : {}]]
  })
  return new Map(outcomes)
}
