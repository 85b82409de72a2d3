/** Finds a file's base in Git, for a fresh clone, or one that got a colleague's pushed edit through Git. */
import {textHash} from '../../syson/project/stamp'
import type {Base} from '../../workspace/state'
import type {Workspace} from '../../workspace/workspace'
import {isInStep, localStatus, pathsOf, remoteStatus, type FileState} from './file-state'

export interface Clues {
  /** The document's path in the manifest. */
  listedPath: string | undefined
  /** The text that a clone gives a document without a stamp. */
  printed: () => Promise<string>
}

/** The texts that the file has had here, newest first as far as that is known. */
async function* formerTexts(file: FileState, workspace: Workspace): AsyncGenerator<string> {
  const paths = new Set([...pathsOf(file), ...(file.document?.stamp ? [file.document.stamp.path] : [])])
  const inside = [...paths].filter((one) => !one.split('/').includes('..'))
  yield* workspace.git.versions(
    inside.map((one) => workspace.gitPath(one)),
    file.base?.head,
  )
  // A duplicated or restored project has the stamps of the one that it came from.
  if (!file.base && file.local) yield* await workspace.state.allTexts()
}

async function textInHistory(
  file: FileState,
  workspace: Workspace,
  clues: Clues,
): Promise<Pick<Base, 'text' | 'remoteText'> | undefined> {
  const {base, local, remote} = file
  const stamp = file.document?.stamp
  if (local && (local.text === remote?.text || local.text === stamp?.text)) return {text: local.text}
  const age = (text: string): number => stamp?.ancestors.indexOf(textHash(text)) ?? -1
  let printed: string | undefined
  let ancestor: string | undefined
  for await (const text of formerTexts(file, workspace)) {
    if (text === remote?.text || text === stamp?.text) return {text}
    if (!stamp && !base && text === (printed ??= await clues.printed())) return {text, remoteText: remote?.text}
    // Someone has pushed edits that they have not committed; those started from a text that is known here.
    if (age(text) >= 0) ancestor ??= text
  }
  if (ancestor !== undefined && (!base || age(ancestor) < age(base.text))) return {text: ancestor}
  return local && !base && age(local.text) >= 0 ? {text: local.text} : undefined
}

/** Nothing if there is no better base than the one that the file has. */
export async function baseFromHistory(file: FileState, workspace: Workspace, clues: Clues): Promise<Base | undefined> {
  const {base, local, remote, document} = file
  const isSettled = base && (localStatus(file) === 'unchanged' || remoteStatus(file) === 'unchanged')
  if (!document || !remote || file.isExcluded || isInStep(file) || isSettled) return undefined
  const found = await textInHistory(file, workspace, clues)
  const stampedPath = document.stamp?.path === local?.path ? local?.path : undefined
  const path =
    local?.path === remote.path ? remote.path : (base?.path ?? clues.listedPath ?? stampedPath ?? remote.path)
  return (
    found && {...found, path, label: path === remote.path ? document.label : (base?.label ?? path), head: base?.head}
  )
}
