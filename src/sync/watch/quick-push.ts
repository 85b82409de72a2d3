/** Pushes edits to files that are there already, from a mirror of the server: one request, and no read. */
import {apply} from '../push/apply'
import {isInStep, remoteStatus, type FileState} from '../compare/file-state'
import type {Link} from '../link/link'
import type {Draft, Mirror, MirroredFile} from './mirror'
import {outgoing, type Outgoing} from '../push/outgoing'
import {outcomesOf, resultOf, warnOfEncodings, warnOfPlan, type PushResult} from '../push/push-result'
import {recordSome} from '../compare/record'

export interface QuickPushHooks {
  /** Called with the saved files as they were read, before anything is said or sent. It may throw to stop the push. */
  confirm(files: FileState[]): Promise<void>
  /** Whether nobody else has changed the project since the mirror was made. */
  isCurrent(): Promise<boolean>
  wasHeard: (requestId: string) => Promise<boolean>
}

async function readLocal({workspace, project}: Link, file: MirroredFile, guessed: string[] = []): Promise<FileState> {
  const {path} = file.remote
  const [listing, base] = await Promise.all([
    workspace.folder.listSome([path]),
    workspace.state.readBase(project.id, file.key),
  ])
  guessed.push(...listing.guessed)
  const text = listing.texts.get(path)
  return {...file, base, local: text === undefined ? undefined : {path, text}}
}

/** Anything else takes the look at all files, and at Git, that a whole push has. */
function isPlainEdit(file: FileState): boolean {
  const {document, base, local, isExcluded} = file
  return !!document?.stamp && !isExcluded && !!local && base?.path === local.path && remoteStatus(file) === 'unchanged'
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
  const guessed: string[] = []
  const files = await Promise.all(mirrored.map((file) => readLocal(link, file, guessed)))
  if (!files.every(isPlainEdit)) return undefined

  const prepare = async (): Promise<[Outgoing, Draft | undefined]> => {
    const sending = outgoing(files, {})
    return [sending, files.every(isInStep) ? undefined : await mirror.draft(sending, (file) => readLocal(link, file))]
  }
  // The plan is made while the save may still be going on, so even a refusal waits for that to be over.
  const [sending, draft] = await prepare().finally(() => hooks.confirm(files))
  if (!draft) {
    await recordSome(link, files, new Map())
    return resultOf(link, sending)
  }
  const {plan} = draft
  // Only a whole push deals with a document that has no stamp.
  if (plan.documents.some(({file}) => !file.document!.stamp) || !(await hooks.isCurrent())) return undefined
  warnOfEncodings(link, sending, guessed)
  warnOfPlan(link, plan, {})
  const head = link.workspace.git.head()
  if (!(await apply(link, plan, {wasHeard: hooks.wasHeard, isNoted: true}))) return undefined
  await recordSome(
    link,
    [...new Set([...files, ...plan.documents.map(({file}) => file)])],
    outcomesOf(sending, plan),
    () => head,
  )
  draft.keep()
  return {...resultOf(link, sending, plan), applied: true}
}
