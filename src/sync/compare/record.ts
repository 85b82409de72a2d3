/** Writes down what is now in step: the bases in `.syson/`, and the manifest. */
import {writeManifest} from '../../workspace/manifest'
import type {Base} from '../../workspace/state'
import type {Comparison} from './compare'
import {isInStep, type FileState} from './file-state'
import type {Link} from '../link/link'
import {once} from './once'

/** What a push or pull made of a file. Without a `base`, the file and its document are both gone. */
export interface Outcome {
  documentId?: string
  base?: Base
  localPath?: string
}

function outcomeOfUntouched(file: FileState): Outcome {
  const {key, document, local, remote, base} = file
  if (file.isExcluded || !isInStep(file)) return {documentId: key, base, localPath: local?.path}
  return remote && document ? {documentId: key, base: {...remote, label: document.label}, localPath: remote.path} : {}
}

async function baseOf(
  file: FileState,
  outcomes: ReadonlyMap<FileState, Outcome>,
  former: Base | undefined,
  head: () => Promise<string | undefined>,
): Promise<Base | undefined> {
  const {base} = outcomes.get(file) ?? outcomeOfUntouched(file)
  // A base that was found in Git may have been committed at any time since the former one.
  const isNew = former?.text !== base?.text && (outcomes.has(file) || isInStep(file))
  return base && {...base, head: isNew ? await head() : former?.head}
}

export async function record(
  link: Link,
  {files, state}: Comparison,
  outcomes: ReadonlyMap<FileState, Outcome>,
): Promise<void> {
  const {workspace, project} = link
  const bases = new Map<string, Base | undefined>([...state.bases.keys()].map((id) => [id, undefined]))
  const documents: Record<string, string> = {}
  const head = once(() => workspace.git.head())
  for (const file of files) {
    const {documentId, base, localPath} = outcomes.get(file) ?? outcomeOfUntouched(file)
    const path = localPath ?? base?.path ?? (file.isExcluded ? file.remote?.path : undefined)
    if (documentId && path !== undefined && (base ?? file.remote)) documents[path] = documentId
    if (documentId && base) bases.set(documentId, await baseOf(file, outcomes, state.bases.get(documentId), head))
  }
  await workspace.state.settle(project.id, bases, state.bases)
  if (link.isConfigured) await writeManifest(workspace.directory, link.remote, {project: project.id, documents})
}

/** For files whose bases are the stored ones, and that have neither come, gone nor moved. */
export async function recordSome(
  {workspace, project}: Link,
  files: FileState[],
  outcomes: ReadonlyMap<FileState, Outcome>,
  head = once(() => workspace.git.head()),
): Promise<void> {
  const bases = new Map<string, Base | undefined>()
  for (const file of files) bases.set(file.key, await baseOf(file, outcomes, file.base, head))
  await workspace.state.settle(project.id, bases, new Map(files.map(({key, base}) => [key, base])))
}
