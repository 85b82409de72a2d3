/** Writes down what is now in step: the bases in `.syson/`, and the manifest. */
import {writeManifest} from '../workspace/manifest'
import type {Base} from '../workspace/state'
import type {Comparison} from './compare'
import {isInStep, type FileState} from './file-state'
import type {Link} from './link'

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

export async function record(
  link: Link,
  {files, state}: Comparison,
  outcomes: ReadonlyMap<FileState, Outcome>,
): Promise<void> {
  const {workspace, project} = link
  const bases = new Map<string, Base>()
  const documents: Record<string, string> = {}
  let head: Promise<string | undefined> | undefined
  for (const file of files) {
    const {documentId, base, localPath} = outcomes.get(file) ?? outcomeOfUntouched(file)
    const path = localPath ?? base?.path ?? (file.isExcluded ? file.remote?.path : undefined)
    if (documentId && path !== undefined && (base ?? file.remote)) documents[path] = documentId
    if (!documentId || !base) continue
    const former = state.bases.get(documentId)
    // A base that was found in Git may have been committed at any time since the former one.
    const isNew = former?.text !== base.text && (outcomes.has(file) || isInStep(file))
    bases.set(documentId, {...base, head: isNew ? await (head ??= workspace.git.head()) : former?.head})
  }
  await workspace.state.write(project.id, {bases, sent: []})
  if (link.isConfigured) await writeManifest(workspace.directory, link.remote, {project: project.id, documents})
}
