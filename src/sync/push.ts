/** Sends the local changes to SysON, as edits to the elements that are there. */
import {SyncError} from '../errors'
import {qualifiedName} from '../sysml/describe'
import {textHash} from '../syson/stamp'
import {apply} from './apply'
import {compare} from './compare'
import {drawableViews, drawViews} from './draw'
import {isInStep, localStatus, pathOf, pathsOf, type FileState, type SideStatus} from './file-state'
import {exclusively, type Link} from './link'
import type {Change} from '../sysml/changes'
import {outgoing, type Outgoing, type PushOptions} from './outgoing'
import {planPush, type PushPlan} from './plan-push'
import {record, type Outcome} from './record'

/** How often a push starts again because someone edited the same elements while it was under way. */
const ATTEMPTS = 4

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

export interface PushHooks {
  /** Called with the files about to be sent. It may throw to stop the push, which has changed nothing by then. */
  confirm?: (files: FileState[]) => Promise<void>
}

function outcomesOf({versions}: Outgoing, {documents}: PushPlan): Map<FileState, Outcome> {
  // The text that was sent, not what is on disk by now: the user may have saved again.
  const outcomes = documents.flatMap(({file, stamp}): [FileState, Outcome][] => {
    if (!stamp && !versions.has(file)) return []
    const version = versions.has(file) ? versions.get(file) : file.remote
    return [[file, version ? {documentId: file.document!.id, base: {...version, label: version.path}} : {}]]
  })
  return new Map(outcomes)
}

function fileChange(file: FileState): FileChange {
  const status = file.remote || !file.local ? localStatus(file) : 'added'
  return {
    path: pathOf(file),
    status: file.remote && status === 'added' ? 'modified' : status,
    from: status === 'renamed' ? file.base?.path : undefined,
  }
}

async function attempt(link: Link, options: PushOptions, hooks: PushHooks): Promise<PushResult | undefined> {
  const {workspace, project, reporter} = link
  const comparison = await compare(link)
  const {files, snapshot} = comparison
  const isSelected = workspace.selection(link.cwd, options.paths ?? [], files.flatMap(pathsOf))
  const selected = files.filter((file) => pathsOf(file).some(isSelected))
  // A document that has a stamp has been written to before.
  for (const file of files)
    if (file.document && !file.document.stamp) file.isReadOnly = await project.isReadOnly(file.key)
  const sending = outgoing(selected, options)
  for (const error of sending.skipped)
    reporter.warn({...error, severity: 'warning', message: `left out: ${error.message}`})
  for (const path of [...sending.versions.keys()]
    .map(pathOf)
    .filter((one) => comparison.listing.guessed.includes(one))) {
    reporter.warn(
      `${path} is not UTF-8, so it was read as Windows-1252. If it is in another encoding, save it as UTF-8.`,
    )
  }
  const result: PushResult = {
    project: project.name,
    applied: false,
    files: [...sending.versions.keys()].map(fileChange),
    changes: [],
    deletedDiagrams: [],
  }

  // A document that has no stamp yet gets one, so that other clones have its notes; a left-over one is deleted.
  const isUnfinished = (file: FileState): boolean =>
    !!file.document && isInStep(file) && !(file.document.stamp && file.remote)
  if (
    sending.versions.size === 0 &&
    !files.some((file) => !file.isExcluded && !file.isReadOnly && isUnfinished(file))
  ) {
    if (!options.dryRun) await record(link, comparison, new Map())
    return result
  }
  const [remote, library] = [await comparison.remoteModel(), await comparison.library()]
  reporter.progress('Working out the changes')
  const plan = planPush({files, versions: sending.versions, remote, library, diagrams: snapshot.diagrams}, options)
  await hooks.confirm?.([...sending.versions.keys()])
  plan.warnings.forEach((warning) => reporter.warn(warning))
  Object.assign(result, {changes: plan.changes, deletedDiagrams: plan.lostDiagrams.map(({name}) => name)})
  const newViews = options.draw ? [] : drawableViews(plan.documents.map(({root}) => root)).filter(({id}) => id === '')
  if (newViews[0]) {
    const others = newViews.length > 1 ? ` and ${newViews.length - 1} more` : ''
    reporter.warn(
      `SysON makes no diagram for a view that comes as text: ${qualifiedName(newViews[0])}${others}. 'syson-sync push --draw' does.`,
    )
  }
  if (options.dryRun) return result

  const isRisky = options.force || plan.lostDiagrams.length > 0 || plan.documents.some(({stamp}) => stamp?.deleted)
  const backup = isRisky ? await workspace.state.backUp('project.zip', snapshot.zip) : undefined
  const {state} = comparison
  const noteSent = (stamps: string[]): Promise<void> =>
    workspace.state.write(project.id, {...state, sent: [...state.sent, ...stamps.map(textHash)]})
  if (!(await apply(link, plan, noteSent))) return undefined
  await record(link, comparison, outcomesOf(sending, plan))
  return {...result, applied: true, backup}
}

export function push(link: Link, options: PushOptions = {}, hooks: PushHooks = {}): Promise<PushResult> {
  const work = async (): Promise<PushResult> => {
    for (let count = 1; count <= ATTEMPTS; count++) {
      const result = await attempt(link, options, hooks)
      if (result) return options.draw && !options.dryRun ? {...result, drawn: await drawViews(link)} : result
      if (count === 1) link.libraries.doubt()
    }
    throw new SyncError('refused', `Not pushed: the same elements keep changing in ${link.project.name}.`, [
      'Wait a moment, then push again.',
    ])
  }
  return options.dryRun ? work() : exclusively(link, work)
}
