/** Sends the local changes to SysON, as edits to the elements that are there. */
import {SyncError} from '../../errors'
import type {Snapshot} from '../../syson/project/project-zip'
import {compare, selectedFiles, selection, type Comparison} from '../compare/compare'
import {compareDependencies, settleDependencies} from '../compare/dependencies'
import {listed, localStatus, remoteStatus, type FileState} from '../compare/file-state'
import {warnOfStale} from '../compare/stale'
import {requireNotGoneBack} from '../compare/went-back'
import {asOperation, type Link} from '../link/link'
import type {PushOptions} from '../link/push-options'
import type {ApplyOptions} from './apply'
import {requireUpToDate} from './behind'
import {mergeOntoRemote} from './merging'
import {outgoing} from './outgoing'
import {planLibraries, useLibraries, type LibraryPlan} from './push-libraries'
import type {PushResult} from './push-result'
import {send, type Sent} from './send'
import {wholeRoute, type Choice} from './whole-route'
import {withDiagrams} from './with-diagrams'

/** How often a push starts again because someone edited the same elements while it was under way. */
const ATTEMPTS = 8

export interface PushHooks extends Pick<Choice, 'confirm'> {
  /** Which diagram files are pushed. Those of the options' paths by default. */
  isSelected?: (path: string) => boolean
  /** Called with every file, as the push has found it. */
  onCompared?: (files: FileState[]) => void
  /** For a comparison with a project as it is remembered. Layout changes with no event, so only text is pushed then. */
  remembered?: Pick<ApplyOptions, 'wasHeard'> & {onStored: (snapshot: Snapshot) => void}
}

/** The two sides, and what to push of them. */
interface Start {
  comparison: Comparison
  selected: FileState[]
  options: PushOptions
}

/** Imports and upgrades the libraries, which can change the remote texts. */
async function afterLibraries(link: Link, start: Start, uses: LibraryPlan['uses']): Promise<Start> {
  const {comparison, selected, options} = start
  // Whatever can be refused without the new libraries is refused before they change anything.
  const {versions} = outgoing(selected, options)
  if (!options.force && !options.merge) await requireUpToDate(versions.keys(), comparison.history)
  const after = await useLibraries(link, comparison, uses, options)
  const keys = new Set(selected.map(({key}) => key))
  const again = after.files.filter(({key}) => keys.has(key))
  // The names that an upgrade has just respelled are no colleague's edit to wait for.
  const isRespelled = again.some((file) => localStatus(file) !== 'unchanged' && remoteStatus(file) !== 'unchanged')
  return {
    comparison: after,
    selected: again,
    options: {...options, merge: options.merge || (isRespelled && !options.force)},
  }
}

/** The refusal for the files that have a conflict, which also says what went out beside them. */
function besideSent(refusal: SyncError, {result}: Sent, {dryRun}: PushOptions, held: readonly FileState[]): SyncError {
  const sent = [...result.files.map(({path}) => path), ...(result.diagrams ?? []).map(({file}) => file)]
  const lines = [
    refusal.message,
    held.length > 0 && `${listed(held)} ${held.length === 1 ? 'depends' : 'depend'} on that, and waited too.`,
    sent.length > 0 && `The rest ${dryRun ? 'would be' : 'was'} pushed: ${sent.join(', ')}.`,
  ]
  return new SyncError('refused', lines.filter(Boolean).join('\n'), refusal.nextSteps, refusal.diagnostics)
}

/** Nothing if the model changed meanwhile. The workspace must have been locked since before the comparison was made. */
export async function pushFrom(link: Link, start: Start, hooks: PushHooks = {}): Promise<PushResult | undefined> {
  // This refuses if the folder is in a repository and Git cannot answer.
  await start.comparison.history.head()
  if (!start.options.force) requireNotGoneBack(start.selected, 'Not pushed')
  const dependencies = await compareDependencies(link, start.comparison, start.options.force)
  const {uses, files: libraryFiles} = await planLibraries(link, start.comparison, dependencies, start.options)
  const isUpgrading = uses.length > 0 && !start.options.dryRun
  const {comparison, selected, options} = isUpgrading ? await afterLibraries(link, start, uses) : start
  hooks.onCompared?.(comparison.files)
  if (!options.force)
    warnOfStale(
      link,
      selected.flatMap(({findings}) => findings ?? []),
      false,
    )

  const merging = options.merge ? await mergeOntoRemote(comparison, selected, options) : undefined
  const conflict = merging?.conflict
  const choice = {
    selected: merging?.sendable ?? selected,
    libraryFiles,
    merging,
    confirm: hooks.confirm,
    wasHeard: hooks.remembered?.wasHeard,
  }
  const route = await wholeRoute(link, comparison, choice, options)
  const sent = await send(link, route, options).catch((error: unknown) => {
    // The other files may be refused just because they cannot do without those that wait.
    throw conflict && error instanceof SyncError && error.kind === 'refused' ? conflict.refusal : error
  })
  if (!sent) return undefined
  if (sent.plan) hooks.remembered?.onStored(sent.stored)

  // A merge that only notes its commit has changed nothing.
  const applied =
    isUpgrading || (sent.result.applied && (!merging || sent.result.files.length > 0 || !!sent.result.resolved))
  const ofText = {
    ...sent,
    result: {...sent.result, applied, ...(uses.length > 0 && {libraries: uses.map(({change}) => change)})},
  }
  const isSelected = hooks.isSelected ?? selection(link, comparison.files, options.paths)
  const result = hooks.remembered
    ? ofText.result
    : await withDiagrams(link, comparison, ofText, {...options, isSelected, waits: conflict?.mentions})
  if (!options.dryRun && !hooks.remembered)
    await settleDependencies(link, comparison, sent.stored, {before: dependencies, isUpgrading})
  if (conflict) throw besideSent(conflict.refusal, {...sent, result}, options, conflict.dependants)
  return result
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
  const work = (link: Link): Promise<PushResult> =>
    untilStored(link, async () => {
      const comparison = await compare(link, {isMerging: options.merge, isForced: options.force})
      return pushFrom(
        link,
        {comparison, selected: selectedFiles(link, comparison.files, options.paths), options},
        hooks,
      )
    })
  return options.dryRun ? work(link) : asOperation(link, 'push', work)
}
