/** Pushes edits to files that are there already, from a mirror of the server: one request, and no read. */
import {subtrees, type Element} from '../../model/element'
import type {History} from '../../workspace/git/history'
import {chooseBase} from '../compare/bases'
import {isInStep, remoteStatus, type FileState} from '../compare/file-state'
import {recordSome} from '../compare/record'
import type {Link} from '../link/link'
import {apply} from '../push/apply'
import {outgoing, type Outgoing} from '../push/outgoing'
import {
  outcomesOf,
  replacedBy,
  resultOf,
  warnOfEncodings,
  warnOfPlan,
  warnOfTakingBack,
  type PushResult,
} from '../push/push-result'
import type {PushPlan} from '../push/plan-push'
import {storedRoots} from '../push/safeguards'
import {originOf} from '../push/stamps'
import {viewsWithFiles} from '../push/with-diagrams'
import type {Draft, Mirror, MirroredFile} from './mirror'

export interface QuickPushHooks {
  /** Called with the saved files as they were read, before anything is said or sent. It may throw to stop the push. */
  confirm(files: FileState[]): Promise<void>
  /** Whether nobody else has changed the project since the mirror was made. */
  isCurrent(): Promise<boolean>
  /** Whether what others have changed will be pulled, so that the guard alone can stand for a read. */
  isPulling: boolean
  wasHeard: (requestId: string) => Promise<boolean>
}

async function readLocal(
  {workspace, project}: Link,
  history: History,
  mirrored: MirroredFile,
  guessed: string[] = [],
): Promise<FileState> {
  const {path} = mirrored.remote
  const [listing, journal] = await Promise.all([
    workspace.folder.listSome([path]),
    workspace.state.readJournal(project.id, mirrored.key),
  ])
  guessed.push(...listing.guessed)
  const text = listing.texts.get(path)
  const file = {...mirrored, journal, local: text === undefined ? undefined : {path, text}}
  return journal.length > 0 ? {...file, ...(await chooseBase(file, {workspace, history}))} : file
}

/** Anything else takes the look at all files that a whole push has. */
function isPlainEdit(file: FileState): boolean {
  const {document, base, local, isExcluded} = file
  return !!document?.stamp && !isExcluded && !!local && base?.path === local.path && remoteStatus(file) === 'unchanged'
}

/** The guard cannot see a diagram that a view has got since the last read. */
function removesView({steps}: PushPlan): boolean {
  const viewsIn = (roots: Element[]): string[] =>
    subtrees(roots).flatMap(({type, id}) => (type === 'ViewUsage' ? id : []))
  const staying = new Set(viewsIn(steps.map(({root}) => root)))
  return viewsIn(storedRoots(steps.map(({file}) => file))).some((id) => !staying.has(id))
}

/** Nothing if it takes a whole push. The mirror must not be used again after that, nor after an error of the server. */
export async function quickPush(
  link: Link,
  mirror: Mirror,
  paths: string[],
  hooks: QuickPushHooks,
): Promise<PushResult | undefined> {
  const mirrored = paths.map((path) => mirror.fileAt(path))
  if (!mirrored.every((file) => file !== undefined)) return undefined
  const history = link.workspace.history()
  // Git answers these while the files are read and the save settles.
  const [origin] = [originOf(history), history.moves()]
  const guessed: string[] = []
  const files = await Promise.all(mirrored.map((file) => readLocal(link, history, file, guessed)))
  if (!files.every(isPlainEdit)) return undefined

  const prepare = async (): Promise<[Outgoing, Draft | undefined]> => {
    const sending = outgoing(files, {})
    return [
      sending,
      files.every(isInStep)
        ? undefined
        : await mirror.draft(sending, await origin, (file) => readLocal(link, history, file)),
    ]
  }
  // The plan is made while the save may still be going on, so even a refusal waits for that to be over.
  const [sending, draft] = await prepare().finally(() => hooks.confirm(files))
  if (!draft) {
    await recordSome(link, files, new Map(), history)
    return resultOf(link, sending)
  }
  const {plan} = draft
  // Only a whole push deals with a document that has no stamp.
  if (plan.steps.some(({file}) => !file.document?.stamp)) return undefined
  const isBehind = !(await hooks.isCurrent())
  if (isBehind && (!hooks.isPulling || removesView(plan))) return undefined
  warnOfEncodings(link, sending, guessed)
  warnOfPlan(link, plan, {}, await viewsWithFiles(link, plan))
  const takenBack = warnOfTakingBack(link, sending, (await origin).branch)
  await link.workspace.state.keepReplaced(replacedBy(sending))
  const ids = await apply(link, plan, {wasHeard: hooks.wasHeard, recordsPendingPush: true, guardsHeaders: isBehind})
  if (!ids) return undefined
  const reached = [...new Set([...files, ...plan.steps.map(({file}) => file)])]
  await recordSome(link, reached, outcomesOf(sending, plan, ids), history)
  draft.keep()
  return {...resultOf(link, sending, plan), ...takenBack, applied: true}
}
