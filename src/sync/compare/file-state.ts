/** One file and its document in three versions, as in Git: the last synced, the local and the remote. */
import type {Element} from '../../model/element'
import type {Stamp} from '../../syson/project/stamp'
import type {Base} from '../../workspace/state'

export interface Version {
  path: string
  text: string
}

export interface LinkedDocument {
  id: string
  name: string
  /** What the server calls the file: the stamped path, unless the document has been renamed since. */
  label: string
  root: Element
  stamp?: Stamp
  /** The annotation that holds the stamp, even a damaged one. */
  stampSource?: string
  isUploaded: boolean
  /** It holds just what it held when it was stamped. */
  isIntact?: boolean
}

export interface FileState {
  /** The document's ID, or something unique for a file that has no document. */
  key: string
  document?: LinkedDocument
  base?: Base
  local?: Version
  /** Missing, though there is a document, when an interrupted push left that document empty. */
  remote?: Version
  /** The document's path is ignored here, so it only lends its names to the other files. */
  isExcluded?: boolean
  /** Known only to a push, which asks. */
  isReadOnly?: boolean
}

export type SideStatus = 'unchanged' | 'added' | 'modified' | 'deleted' | 'renamed'

function statusOf(base: Version | undefined, version: Version | undefined): SideStatus {
  if (!base || !version) return base ? 'deleted' : version ? 'added' : 'unchanged'
  return version.path !== base.path ? 'renamed' : version.text !== base.text ? 'modified' : 'unchanged'
}

export function isInStep({local, remote}: FileState): boolean {
  return local?.path === remote?.path && local?.text === remote?.text
}

/** The text from which the remote side's changes count. */
export function remoteBaseText({base}: FileState): string | undefined {
  return base?.remoteText ?? base?.text
}

export function localStatus(file: FileState): SideStatus {
  return file.isExcluded || isInStep(file) ? 'unchanged' : statusOf(file.base, file.local)
}

export function remoteStatus(file: FileState): SideStatus {
  const base = file.base && {path: file.base.path, text: remoteBaseText(file)!}
  return file.isExcluded || isInStep(file) ? 'unchanged' : statusOf(base, file.remote)
}

export function pathOf({local, remote, base, document}: FileState): string {
  return (local ?? remote ?? base)?.path ?? document?.label ?? ''
}

export function pathsOf({local, remote, base}: FileState): string[] {
  return [local, remote, base].flatMap((version) => version?.path ?? [])
}
