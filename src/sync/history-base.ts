/** Finds a file's base in Git, for a fresh clone, or one that got a colleague's pushed edit through Git. */
import {textHash} from '../syson/stamp'
import type {Base} from '../workspace/state'
import type {Workspace} from '../workspace/workspace'
import {isInStep, localStatus, pathsOf, remoteStatus, type FileState} from './file-state'

async function textInHistory(file: FileState, workspace: Workspace): Promise<string | undefined> {
  const {base, remote, document} = file
  const stamp = document?.stamp
  const files = [...new Set([...pathsOf(file), ...(stamp ? [stamp.path] : [])])].filter(
    (one) => !one.split('/').includes('..'),
  )
  let ancestor: string | undefined
  for await (const text of workspace.git.versions(
    files.map((one) => workspace.gitPath(one)),
    base?.head,
  )) {
    if (text === remote?.text || text === stamp?.text) return text
    // Someone has pushed edits that they have not committed; those started from a text that Git has.
    if (stamp?.ancestors.includes(textHash(text))) ancestor ??= text
  }
  const isNewer = (text: string): boolean =>
    !base || stamp!.ancestors.indexOf(textHash(text)) < stamp!.ancestors.indexOf(textHash(base.text))
  return ancestor !== undefined && isNewer(ancestor) ? ancestor : undefined
}

/** `listedPath` is the document's path in the manifest. Nothing if there is no better base than the one it has. */
export async function baseFromHistory(
  file: FileState,
  listedPath: string | undefined,
  workspace: Workspace,
): Promise<Base | undefined> {
  const {base, local, remote, document} = file
  const isSettled = base && (localStatus(file) === 'unchanged' || remoteStatus(file) === 'unchanged')
  if (!document || !remote || file.isExcluded || isInStep(file) || isSettled) return undefined
  const isStamped = local && (local.text === remote.text || local.text === document.stamp?.text)
  const isEarlier = local && !base && document.stamp?.ancestors.includes(textHash(local.text))
  const text = isStamped ? local.text : ((await textInHistory(file, workspace)) ?? (isEarlier ? local.text : undefined))
  if (text === undefined) return undefined
  const stampedPath = document.stamp?.path === local?.path ? local?.path : undefined
  const path = local?.path === remote.path ? remote.path : (base?.path ?? listedPath ?? stampedPath ?? remote.path)
  return {path, text, label: path === remote.path ? document.label : (base?.label ?? path), head: base?.head}
}
