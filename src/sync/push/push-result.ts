/** What a push tells the user, and what it leaves to be recorded. */
import type {Change} from '../../sysml/changes'
import {qualifiedName} from '../../sysml/describe'
import type {LibraryChange} from '../compare/dependencies'
import type {DiagramChange} from '../compare/diagrams/diagram-state'
import {localStatus, pathOf, type FileChange, type FileState} from '../compare/file-state'
import type {Origin} from '../compare/origin'
import type {Outcome} from '../compare/record'
import {takenBackBy} from '../decide/verdict'
import type {Link} from '../link/link'
import type {PushOptions} from '../link/push-options'
import {drawableViews} from './diagrams/draw'
import type {DiagramLink} from './diagrams/push-diagrams'
import type {Outgoing} from './outgoing'
import type {PushPlan} from './plan-push'
import type {Draft} from './send'
import {viewsWithFiles} from './with-diagrams'

export interface PushResult {
  project: string
  /** False for a dry run, and when there was nothing to send. */
  applied: boolean
  files: FileChange[]
  changes: Change[]
  deletedDiagrams: string[]
  /** The other branches whose pushes from this clone it takes back. Present only if there are any. */
  takenBack?: {branch: string; path: string}[]
  /** The copy of the project that was kept first. */
  backup?: string
  /** With `draw`, the views that got a diagram. */
  drawn?: string[]
  /** Present only if some did. */
  links?: DiagramLink[]
  /** Present only if a diagram was changed. */
  diagrams?: DiagramChange[]
  /** Present only if a published library was imported or upgraded. */
  libraries?: LibraryChange[]
  /** How many names got a target that they lacked in SysON. Present only if that was all there was to push. */
  resolved?: number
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
export function resultOf({project}: Link, {sending: {versions}, plan, resolved}: Draft): PushResult {
  return {
    project: project.name,
    applied: false,
    files: [...versions.keys()].map(fileChange),
    changes: plan?.changes ?? [],
    deletedDiagrams: plan?.lostDiagrams.map(({name}) => name) ?? [],
    ...(!!resolved && {resolved}),
  }
}

/** `guessed` has the paths of the files that are not Unicode. */
function warnOfEncodings({reporter}: Link, {versions}: Outgoing, guessed: readonly string[]): void {
  for (const path of [...versions.keys()].map(pathOf).filter((one) => guessed.includes(one)))
    reporter.warn(
      `${path} is not UTF-8, so it was read as Windows-1252. If it is in another encoding, save it as UTF-8.`,
    )
}

/** `filed` has the names of the views that have diagram files. */
function warnOfPlan({reporter}: Link, plan: PushPlan, {draw}: PushOptions, filed: ReadonlySet<string>): void {
  plan.warnings.forEach((warning) => reporter.warn(warning))
  const views = draw ? [] : drawableViews(plan.steps.map(({root}) => root))
  const newViews = views.filter((view) => view.id === '' && !filed.has(qualifiedName(view)))
  if (!newViews[0]) return
  const others = newViews.length > 1 ? ` and ${newViews.length - 1} more` : ''
  reporter.warn(
    `SysON makes no diagram for a view that comes as text: ${qualifiedName(newViews[0])}${others}. 'syson-sync push --draw' does.`,
  )
}

/** Says which pushes from other branches this one takes back, and gives the same for the result. */
function warnOfTakingBack({reporter}: Link, {versions}: Outgoing, current: string): Pick<PushResult, 'takenBack'> {
  const takenBack = [...versions.keys()].flatMap((file) => {
    const others = (file.findings ?? []).flatMap(({verdict, name, isForm}) =>
      takenBackBy(verdict, current).map(({pusher}) => ({branch: pusher?.branch, name: isForm ? '' : name})),
    )
    return [...new Set(others.map(({branch}) => branch))].map((branch = '') => {
      const names = new Set(others.flatMap((undone) => (undone.branch === branch && undone.name) || []))
      const outermost = [...names].filter((name) => !names.has(name.slice(0, Math.max(name.lastIndexOf('::'), 0))))
      const what =
        outermost.length > 0 ? `: ${outermost.slice(0, 5).join(', ')}${outermost.length > 5 ? ' and more' : ''}` : ''
      reporter.warn(
        `This takes back what you pushed to ${pathOf(file)} from ${branch ? `the branch ${branch}` : 'a detached HEAD'}${what}.`,
      )
      return {branch, path: pathOf(file)}
    })
  })
  return takenBack.length > 0 ? {takenBack} : {}
}

/** Says all that the user should know before the push is made. */
export async function warnOfPush(
  link: Link,
  {sending, plan, guessed}: Draft,
  {branch}: Origin,
  options: PushOptions,
): Promise<Pick<PushResult, 'takenBack'>> {
  for (const error of sending.skipped)
    link.reporter.warn({...error, severity: 'warning', message: `left out: ${error.message}`})
  warnOfEncodings(link, sending, guessed)
  if (plan) warnOfPlan(link, plan, options, await viewsWithFiles(link, plan))
  return warnOfTakingBack(link, sending, branch)
}

/** `ids` has each file's document ID, by its key. */
export function outcomesOf(
  {versions}: Outgoing,
  {steps}: PushPlan,
  ids: ReadonlyMap<string, string>,
): Map<string, Outcome> {
  // The text that was sent, not what is on disk by now: the user may have saved again.
  const outcomes = steps.flatMap(({file, stamp}): [string, Outcome][] => {
    if (!versions.has(file) || file.isLibrary) return []
    const version = versions.get(file)
    const pushed = {serial: stamp?.lineage?.serial}
    return [
      [
        file.key,
        {documentId: ids.get(file.key) ?? file.key, base: version && {...version, label: version.path}, pushed},
      ],
    ]
  })
  return new Map(outcomes)
}
