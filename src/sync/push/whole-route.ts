/** The route of a push that has compared every file with the project. */
import {PatchSender} from '../../syson/patch/patch-sender'
import {dependencyMark} from '../../syson/project/stamp'
import type {NamePairs} from '../../workspace/identity-hints'
import type {Comparison} from '../compare/compare'
import {isInStep, type FileState} from '../compare/file-state'
import type {Origin} from '../compare/origin'
import {wholeReach} from '../compare/reach'
import {forgottenWrites, readOnlyDocuments, requireWritable} from '../compare/read-only'
import {record} from '../compare/record'
import type {Link} from '../link/link'
import type {PushOptions} from '../link/push-options'
import type {ApplyOptions} from './apply'
import {requireUpToDate} from './behind'
import {countHealable} from './healing'
import {knownIdentities} from './keep-identities'
import type {Merging} from './merging'
import {outgoing, type Outgoing} from './outgoing'
import {planPush, type PlanInput, type PushPlan} from './plan-push'
import {withLibraryFiles, type LibraryPlan} from './push-libraries'
import type {Route} from './send'

export interface Choice extends Pick<ApplyOptions, 'wasHeard'> {
  /** The files to push, if they have changed. */
  selected: readonly FileState[]
  libraryFiles: LibraryPlan['files']
  /** For a push on top of SysON's changes. */
  merging?: Merging
  /** Qualified names, old and new, of elements that are known to be the same. */
  renames?: NamePairs
  /** The files are not those of the comparison, so any of them may be reached. */
  isWhole?: boolean
  preview?: PlanInput['preview']
  /** Called with the files about to be sent. It may throw to stop the push, which has changed nothing by then. */
  confirm?: (files: FileState[]) => Promise<void>
}

/** A document that has no stamp yet gets one, so that other clones have its notes; a left-over one is deleted, and a damaged one mended. */
export function isUnfinished(file: FileState, readOnly: ReadonlySet<string>): boolean {
  const isDone = file.kind === 'unlinked' || (file.kind === 'linked' && !!file.document.stamp && !file.document.damage)
  return !isDone && !file.isExcluded && !readOnly.has(file.key) && isInStep(file)
}

export async function wholeRoute(
  link: Link,
  comparison: Comparison,
  choice: Choice,
  options: PushOptions,
): Promise<Route> {
  const {snapshot, ledger, history, parked, listing} = comparison
  const {libraryFiles, merging, preview} = choice
  const files = withLibraryFiles((merging ?? comparison).files, libraryFiles)
  const {readOnly, doubtful} = await readOnlyDocuments(link, files)

  const choose = async (): Promise<Outgoing> => {
    const keys = new Set(choice.selected.map(({key}) => key))
    // Even a forced push leaves a read-only document alone, if its file was never here.
    const isChosen = ({key, isLibrary, local, journal}: FileState): boolean =>
      keys.has(key) && !isLibrary && !(readOnly.has(key) && (preview ?? (options.force && !local && !journal[0])))
    const sending = outgoing(files.filter(isChosen), options)
    requireWritable(sending.versions.keys(), readOnly)
    if (!options.force) await requireUpToDate(sending.versions.keys(), history)
    return {...sending, versions: new Map([...sending.versions, ...libraryFiles])}
  }
  const planFor = async (sending: Outgoing, origin: Origin): Promise<PushPlan> => {
    // A library file can give any name its target, and a preview marks every document.
    const isWhole = libraryFiles.size > 0 || !!preview || !!choice.isWhole
    const {affected, all} = isWhole ? wholeReach(files) : await comparison.reach()
    const remote = await (isWhole ? comparison.remoteModel() : comparison.reachedModel())
    const library = await comparison.library()
    link.reporter.progress('Working out the changes')
    const input = {
      ...{...sending, remote, library, origin, readOnly, merging, preview},
      files: files.filter(({key}) => affected.has(key)),
      lending: files.filter(({key}) => all.has(key) && !affected.has(key)),
      diagrams: snapshot.diagrams,
      dependencies: dependencyMark(snapshot.dependencies),
      projectId: link.project.id,
      identities: await knownIdentities(link, comparison, choice.renames),
    }
    return planPush(input, options)
  }
  return {
    ...{history, snapshot, ledger},
    async draft(origin) {
      const sending = await choose()
      const resolved = sending.versions.size === 0 ? await countHealable(comparison, readOnly) : 0
      const hasNews = merging
        ? !!merging.merged || merging.ownTexts.size > 0
        : files.some((file) => isUnfinished(file, readOnly))
      const plan =
        sending.versions.size + resolved > 0 || hasNews || preview ? await planFor(sending, await origin) : undefined
      if (plan) await choice.confirm?.([...sending.versions.keys()].filter(({isLibrary}) => !isLibrary))
      return {
        sending,
        plan,
        resolved,
        guessed: listing.guessed,
        apply: {parked, sent: comparison.state.sent, wasHeard: choice.wasHeard},
      }
    },
    async record(outcomes, stored, {sending, plan}) {
      if (!plan) await new PatchSender(link.project, {parked}).clear()
      if (plan?.knownRenames?.[0] && !preview) await link.workspace.state.identities.dropRenames(plan.knownRenames)
      const forgotten = await forgottenWrites(link, plan ? doubtful : new Set())
      // After a merge the files lack what SysON has, so they are not synced. The ledger knows what was sent.
      if (!merging)
        await record(link, comparison, new Map([...outcomes].filter(([key]) => !forgotten.has(key))), stored)
      requireWritable(sending.versions.keys(), forgotten)
    },
  }
}
