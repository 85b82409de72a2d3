/** Sends the local changes to SysON, as edits to the elements that are there. */
import {SyncError} from '../../errors'
import {PatchSender} from '../../syson/patch/patch-sender'
import {apply} from './apply'
import {compare} from '../compare/compare'
import {drawViews} from './draw'
import {isInStep, pathsOf, type FileState} from '../compare/file-state'
import {exclusively, type Link} from '../link/link'
import {outgoing, type PushOptions} from './outgoing'
import {planPush} from './plan-push'
import {outcomesOf, resultOf, warnOfEncodings, warnOfPlan, type PushResult} from './push-result'
import {record} from '../compare/record'

/** How often a push starts again because someone edited the same elements while it was under way. */
const ATTEMPTS = 4

export interface PushHooks {
  /** Called with the files about to be sent. It may throw to stop the push, which has changed nothing by then. */
  confirm?: (files: FileState[]) => Promise<void>
}

/** A document that has a stamp has been written to before, so only the others are asked about. */
export async function markReadOnly({project}: Link, files: FileState[]): Promise<void> {
  for (const file of files)
    if (file.document && !file.document.stamp) file.isReadOnly = await project.isReadOnly(file.key)
}

/** A document that has no stamp yet gets one, so that other clones have its notes; a left-over one is deleted. */
export function isUnfinished(file: FileState): boolean {
  const {document, remote, isExcluded, isReadOnly} = file
  return !!document && !isExcluded && !isReadOnly && isInStep(file) && !(document.stamp && remote)
}

async function attempt(link: Link, options: PushOptions, hooks: PushHooks): Promise<PushResult | undefined> {
  const {workspace, project, reporter} = link
  const comparison = await compare(link)
  const {files, snapshot, parked} = comparison
  const isSelected = workspace.selection(link.cwd, options.paths ?? [], files.flatMap(pathsOf))
  const selected = files.filter((file) => pathsOf(file).some(isSelected))
  await markReadOnly(link, files)
  const sending = outgoing(selected, options)
  for (const error of sending.skipped)
    reporter.warn({...error, severity: 'warning', message: `left out: ${error.message}`})
  warnOfEncodings(link, sending, comparison.listing.guessed)
  if (sending.versions.size === 0 && !files.some(isUnfinished)) {
    if (options.dryRun) return resultOf(link, sending)
    await new PatchSender(project, {parked}).clear()
    await record(link, comparison, new Map())
    return resultOf(link, sending)
  }
  const [remote, library] = [await comparison.remoteModel(), await comparison.library()]
  reporter.progress('Working out the changes')
  const {diagrams} = snapshot
  const plan = planPush({...sending, files, remote, library, diagrams, projectId: project.id}, options)
  await hooks.confirm?.([...sending.versions.keys()])
  warnOfPlan(link, plan, options)
  const result = resultOf(link, sending, plan)
  if (options.dryRun) return result

  const isRisky = options.force || plan.lostDiagrams.length > 0 || plan.documents.some(({stamp}) => stamp?.deleted)
  const backup = isRisky ? await workspace.state.backUp('project.zip', snapshot.zip) : undefined
  if (!(await apply(link, plan, {parked, isNoted: true}))) return undefined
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
