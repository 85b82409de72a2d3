/** Sends the local changes to SysON, as edits to the elements that are there. */
import {SyncError} from '../../errors'
import {PatchSender} from '../../syson/patch/patch-sender'
import {compare, selectedFiles, selection, type Comparison} from '../compare/compare'
import {isInStep, localStatus, remoteStatus, type FileState} from '../compare/file-state'
import {wholeReach} from '../compare/reach'
import {record, recordJournals, type Outcomes} from '../compare/record'
import type {Snapshot} from '../../syson/project/project-zip'
import {dependencyMark} from '../../syson/project/stamp'
import {compareDependencies, recordDependencies} from '../libraries/dependencies'
import {planLibraries, useLibraries, withLibraryFiles, type LibraryPlan} from '../libraries/push-libraries'
import {exclusively, type Link} from '../link/link'
import {apply, type ApplyOptions} from './apply'
import {requireUpToDate} from './behind'
import {viewsWithFiles, withDiagrams} from './with-diagrams'
import {mergeOntoRemote, ownOutcomes} from './merging'
import {outgoing, type PushOptions} from './outgoing'
import {planPush, type PushPlan} from './plan-push'
import {
  outcomesOf,
  replacedBy,
  resultOf,
  warnOfEncodings,
  warnOfPlan,
  warnOfTakingBack,
  type PushResult,
} from './push-result'
import {forgottenWrites, readOnlyDocuments, requireWritable} from './read-only'
import {originOf} from './stamps'
import {countHealable} from './healing'
import {snapshotAfter} from './stored-after'

/** How often a push starts again because someone edited the same elements while it was under way. */
const ATTEMPTS = 8

export interface PushHooks {
  /** Which diagram files are pushed. Those of the options' paths by default. */
  isSelected?: (path: string) => boolean
  /** Called with the files about to be sent. It may throw to stop the push, which has changed nothing by then. */
  confirm?: (files: FileState[]) => Promise<void>
  /** Called with every file, as the push has found it. */
  onCompared?: (files: FileState[]) => void
  /** For a comparison with a project as it is remembered. Layout changes with no event, so only text is pushed then. */
  remembered?: Pick<ApplyOptions, 'wasHeard'> & {onStored: (snapshot: Snapshot) => void}
}

/** A document that has no stamp yet gets one, so that other clones have its notes; a left-over one is deleted. */
export function isUnfinished(file: FileState, readOnly: ReadonlySet<string>): boolean {
  const isDone = file.kind === 'unlinked' || (file.kind === 'linked' && !!file.document.stamp)
  return !isDone && !file.isExcluded && !readOnly.has(file.key) && isInStep(file)
}

async function pushText(
  link: Link,
  comparison: Comparison,
  {selected, libraryFiles}: {selected: FileState[]; libraryFiles: LibraryPlan['files']},
  options: PushOptions,
  hooks: PushHooks,
): Promise<PushResult | undefined> {
  const {workspace, project, reporter} = link
  const {snapshot, parked, history} = comparison
  hooks.onCompared?.(comparison.files)
  const isSelected = hooks.isSelected ?? selection(link, comparison.files, options.paths)
  const finish = async (result: PushResult, plan?: PushPlan): Promise<PushResult> =>
    hooks.remembered ? result : withDiagrams(link, comparison, result, plan, {...options, isSelected})
  const merging = options.merge ? await mergeOntoRemote(comparison, selected, options) : undefined
  const files = withLibraryFiles((merging ?? comparison).files, libraryFiles)
  const keys = new Set(selected.map(({key}) => key))
  const sending = outgoing(
    files.filter(({key, isLibrary}) => keys.has(key) && !isLibrary),
    options,
  )
  const {readOnly, doubtful} = await readOnlyDocuments(link, files)
  requireWritable(sending, readOnly)
  if (!options.force) await requireUpToDate(sending.versions.keys(), history)
  for (const [file, version] of libraryFiles) sending.versions.set(file, version)
  for (const error of sending.skipped)
    reporter.warn({...error, severity: 'warning', message: `left out: ${error.message}`})
  warnOfEncodings(link, sending, comparison.listing.guessed)
  // The manifest is a file of the working tree, which a merge leaves alone.
  const recordAll = (outcomes: Outcomes): Promise<unknown> =>
    merging
      ? recordJournals(link, comparison, ownOutcomes(comparison.files, outcomes))
      : record(link, comparison, outcomes)

  const hasNews = merging
    ? !!merging.merged || merging.ownTexts.size > 0
    : files.some((file) => isUnfinished(file, readOnly))
  const resolved = sending.versions.size === 0 ? await countHealable(comparison, readOnly) : 0
  if (sending.versions.size === 0 && !hasNews && resolved === 0) {
    if (options.dryRun) return finish(resultOf(link, sending))
    await new PatchSender(project, {parked}).clear()
    await recordAll(new Map())
    return finish(resultOf(link, sending))
  }
  // A library file can give any name its target.
  const isWhole = libraryFiles.size > 0
  const {affected, all} = isWhole ? wholeReach(files) : await comparison.reach()
  const [remote, library, origin] = [
    await (isWhole ? comparison.remoteModel() : comparison.reachedModel()),
    await comparison.library(),
    await originOf(history),
  ]
  reporter.progress('Working out the changes')
  const input = {remote, library, origin, readOnly, merging, diagrams: snapshot.diagrams, projectId: project.id}
  const reached = {
    files: files.filter(({key}) => affected.has(key)),
    lending: files.filter(({key}) => all.has(key) && !affected.has(key)),
  }
  const plan = planPush(
    {...sending, ...input, ...reached, dependencies: dependencyMark(snapshot.dependencies)},
    options,
  )
  await hooks.confirm?.([...sending.versions.keys()].filter(({isLibrary}) => !isLibrary))
  warnOfPlan(link, plan, options, await viewsWithFiles(link, plan))
  const result = {
    ...resultOf(link, sending, plan),
    ...warnOfTakingBack(link, sending, origin.branch),
    ...(resolved > 0 && {resolved}),
  }
  if (options.dryRun) return finish(result, plan)

  const isRisky = options.force || plan.lostDiagrams.length > 0 || plan.steps.some(({stamp}) => stamp?.deleted)
  const backup = isRisky ? await workspace.state.backUp('project.zip', snapshot.zip) : undefined
  await workspace.state.keepReplaced(replacedBy(sending))
  const ids = await apply(link, plan, {parked, recordsPendingPush: !merging, wasHeard: hooks.remembered?.wasHeard})
  if (!ids) return undefined
  hooks.remembered?.onStored(snapshotAfter(snapshot, plan.steps, ids))
  const forgotten = await forgottenWrites(link, doubtful)
  await recordAll(new Map([...outcomesOf(sending, plan, ids)].filter(([key]) => !forgotten.has(key))))
  requireWritable(sending, forgotten)
  return finish({...result, applied: !merging || sending.versions.size + resolved > 0, backup}, plan)
}

/** Nothing if the model changed meanwhile. The workspace must have been locked since before the comparison was made. */
export async function pushFrom(
  link: Link,
  comparison: Comparison,
  selected: FileState[],
  options: PushOptions,
  hooks: PushHooks = {},
): Promise<PushResult | undefined> {
  // This refuses if the folder is in a repository and Git cannot answer.
  await comparison.history.head()
  const states = await compareDependencies(link, comparison, options.force)
  const {uses, files: libraryFiles} = await planLibraries(link, comparison, states, options)
  const libraries = uses.length > 0 && {libraries: uses.map(({change}) => change)}
  if (!libraries || options.dryRun) {
    const result = await pushText(link, comparison, {selected, libraryFiles}, options, hooks)
    if (!options.dryRun) await recordDependencies(link, states)
    return result && {...result, ...libraries}
  }
  // Whatever can be refused without the new libraries is refused before they change anything.
  const {versions} = outgoing(selected, options)
  if (!options.force && !options.merge) await requireUpToDate(versions.keys(), comparison.history)
  const after = await useLibraries(link, comparison, uses, options)
  const keys = new Set(selected.map(({key}) => key))
  const again = after.files.filter(({key}) => keys.has(key))
  // The names that an upgrade has just respelled are no colleague's edit to wait for.
  const isRespelled = again.some((file) => localStatus(file) !== 'unchanged' && remoteStatus(file) !== 'unchanged')
  const merge = options.merge || (isRespelled && !options.force)
  const result = await pushText(link, after, {selected: again, libraryFiles}, {...options, merge}, hooks)
  return result && {...result, ...libraries, applied: true}
}

/** Calls `attempt` until it gives a result. */
export async function untilStored<T>(link: Link, attempt: () => Promise<T | undefined>): Promise<T> {
  for (let count = 1; count <= ATTEMPTS; count++) {
    const result = await attempt()
    if (result) return result
    if (count === 1) link.libraries.refetchOnNextUse()
  }
  throw new SyncError('refused', `Not pushed: the same elements keep changing in ${link.project.name}.`, [
    'Wait a moment, then push again.',
  ])
}

export async function push(link: Link, options: PushOptions = {}, hooks: PushHooks = {}): Promise<PushResult> {
  if (options.merge && options.force)
    throw new SyncError('usage', 'A push cannot both keep and overwrite the changes in SysON.', [
      'Choose --merge or --force.',
    ])
  const work = (): Promise<PushResult> =>
    untilStored(link, async () => {
      const comparison = await compare(link, {isMerging: options.merge, isForced: options.force})
      return pushFrom(link, comparison, selectedFiles(link, comparison.files, options.paths), options, hooks)
    })
  return options.dryRun ? work() : exclusively(link, work)
}
