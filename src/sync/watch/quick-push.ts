/** Pushes edits to files that are there already, from a mirror of the server: one request, and no read. */
import {subtrees, type Element} from '../../model/element'
import {baseOf} from '../../workspace/journal'
import {viewpointOf} from '../compare/viewpoint'
import {isInStep, remoteStatus, type FileState} from '../compare/file-state'
import {judgeFile, type Judge} from '../compare/judge-file'
import type {Origin} from '../compare/origin'
import {recordSome} from '../compare/record'
import {StoredLedger} from '../compare/stored-ledger'
import type {Link} from '../link/link'
import {outgoing, type Outgoing} from '../push/outgoing'
import type {PushPlan} from '../push/plan-push'
import type {PushResult} from '../push/push-result'
import {storedRoots} from '../push/safeguards'
import {send, type Route} from '../push/send'
import type {Mirror, MirrorDraft, MirroredFile} from './mirror'

export interface QuickPushHooks {
  /** Called with the saved files as they were read, before anything is said or sent. It may throw to stop the push. */
  confirm(files: FileState[]): Promise<void>
  /** Whether nobody else has changed the project since the mirror was made. */
  isCurrent(): Promise<boolean>
  /** Whether what others have changed will be pulled, so that the guard alone can stand for a read. */
  isPulling: boolean
  wasHeard: (requestId: string) => Promise<boolean>
}

async function readLocal(judge: Judge, mirrored: MirroredFile, guessed: string[] = []): Promise<FileState> {
  const {workspace, project} = judge.link
  const {path} = mirrored.remote
  const [listing, journal] = await Promise.all([
    workspace.folder.listSome([path]),
    workspace.state.readJournal(project.id, mirrored.key),
  ])
  guessed.push(...listing.guessed)
  const text = listing.texts.get(path)
  const file = {...mirrored, journal, local: text === undefined ? undefined : {path, text}}
  return journal.length > 0 ? judgeFile({...file, base: baseOf(journal.at(-1))}, judge) : file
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
  const {snapshot} = mirror
  const [history, ledger] = [link.workspace.history(), new StoredLedger(snapshot)]
  const viewpoint = await viewpointOf(link, await link.workspace.state.readClone(link.project.id))
  const judge = {link, ledger, history, viewpoint}
  let files: FileState[] = []
  let planned: MirrorDraft | undefined

  const prepare = async (origin: Promise<Origin>): Promise<Outgoing> => {
    const sending = outgoing(files, {})
    if (!files.every(isInStep)) planned = await mirror.draft(sending, await origin, (file) => readLocal(judge, file))
    return sending
  }
  const route: Route = {
    ...{history, snapshot, ledger},
    async draft(origin) {
      const guessed: string[] = []
      files = await Promise.all(mirrored.map((file) => readLocal(judge, file, guessed)))
      if (!files.every(isPlainEdit)) return undefined
      // The plan is made while the save may still be going on, so even a refusal waits for that to be over.
      const sending = await prepare(origin).finally(() => hooks.confirm(files))
      const plan = planned?.plan
      // Only a whole push deals with a document that has no stamp.
      if (plan?.steps.some(({file}) => !file.document?.stamp)) return undefined
      const isBehind = !!plan && !(await hooks.isCurrent())
      if (isBehind && (!hooks.isPulling || removesView(plan))) return undefined
      return {sending, plan, guessed, apply: {wasHeard: hooks.wasHeard, guardsHeaders: isBehind}}
    },
    async record(outcomes, stored, {plan}) {
      const reached = new Set([...files, ...(plan?.steps.map(({file}) => file) ?? [])])
      await recordSome(link, [...reached], outcomes, history, stored)
      planned?.keep(stored)
    },
  }
  return (await send(link, route, {}))?.result
}
