/** One file and its document in three versions, as in Git: the last synced, the local and the remote. */
import type {Element, Language} from '../../model/element'
import type {PathOf} from '../../sysml/compile/compile'
import {languageOfPath} from '../../sysml/language/language'
import type {Merged, Side} from '../../sysml/merge/conflicts'
import type {Stamp} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import type {Base, Journal} from '../../workspace/journal'
import type {Finding} from '../decide/findings'
import type {UndoDamage} from './undo-damage'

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
  /** A push sent it from a library folder. It is nobody's own file. */
  isLibrary?: boolean
  /** It holds just what it held when it was stamped. */
  isIntact?: boolean
  /** What a colleague's Ctrl+Z has removed by mistake. The remote text still has it, and a push stores it again. */
  damage?: UndoDamage
  /** The `elementId` of the member that starts at each offset of the remote text. */
  elementIds: () => ReadonlyMap<number, string>
}

interface LocalSide {
  /** The side that gives way, by the rule for who is newer. Its text is `UNKNOWN_TEXT` if each gives way in part. */
  readonly base?: Base
  /** The rule's verdict on each cell that differs. */
  readonly findings?: readonly Finding[]
  /** Where neither side is the base: a text of the file, with all that comes in from SysON. */
  readonly merge?: (local: string, prefer: Side | undefined) => Merged
  /** The document's ID, or something unique for a file that has no document. */
  readonly key: string
  readonly journal: Journal
  readonly local?: FileVersion
  /** What a pull wrote under the document's new name, before Git brought the file back under its old one. */
  readonly strayCopy?: FileVersion
  /** The document's path is ignored here, so it only lends its names to the other files. */
  readonly isExcluded: boolean
  /** SysON has lost a state of it that this clone had synced, so its journal counts for nothing. */
  readonly hasGoneBack?: boolean
  /** It is a file of a library, which a push is about to send. */
  readonly isLibrary?: boolean
}

export interface LinkedFile extends LocalSide {
  readonly kind: 'linked'
  readonly document: LinkedDocument
  readonly remote: FileVersion
}

/** An interrupted push made its document and did not fill it, or emptied it and did not delete it. */
interface LeftOverFile extends LocalSide {
  readonly kind: 'left-over'
  readonly document: LinkedDocument
  readonly remote?: undefined
}

/** It has no document yet, or no longer. */
interface UnlinkedFile extends LocalSide {
  readonly kind: 'unlinked'
  readonly document?: undefined
  readonly remote?: undefined
}

export type FileState = LinkedFile | LeftOverFile | UnlinkedFile

/** The text of a base from which both sides differ. No file's text equals it. */
export const UNKNOWN_TEXT = '\0'

export type SideStatus = 'unchanged' | 'added' | 'modified' | 'deleted' | 'renamed'

export interface FileChange {
  path: string
  status: SideStatus
  /** The former path of a renamed file. */
  from?: string
}

function statusOf(base: FileVersion | undefined, version: FileVersion | undefined): SideStatus {
  if (!base || !version) return base ? 'deleted' : version ? 'added' : 'unchanged'
  return version.path !== base.path ? 'renamed' : version.text !== base.text ? 'modified' : 'unchanged'
}

export function isInStep({local, remote}: FileState): boolean {
  return local?.path === remote?.path && local?.text === remote?.text
}

export function remoteAsBase({remote, document}: FileState): Base | undefined {
  return remote && {...remote, label: document.label}
}

/** The text from which the remote side's changes count. */
export function remoteBaseText({base}: FileState): string | undefined {
  return base?.remoteText ?? base?.text
}

export function localStatus(file: FileState): SideStatus {
  return file.isExcluded || isInStep(file) ? 'unchanged' : statusOf(file.base, file.local)
}

export function remoteStatus(file: FileState): SideStatus {
  const base = file.base && {path: file.base.path, text: file.base.remoteText ?? file.base.text}
  return file.isExcluded || isInStep(file) ? 'unchanged' : statusOf(base, file.remote)
}

export function pathOf({
  local,
  remote,
  base,
  document,
}: Pick<FileState, 'local' | 'remote' | 'base' | 'document'>): string {
  return (local ?? remote ?? base)?.path ?? document?.label ?? ''
}

export function languageOfFile(file: FileState): Language {
  return languageOfPath(pathOf(file))
}

/** For compiling texts by the keys of their files. */
export function pathsByKey(
  files: readonly FileState[],
  versionOf?: (file: FileState) => FileVersion | undefined,
): PathOf {
  const paths = new Map(files.map((file) => [file.key, versionOf?.(file)?.path ?? pathOf(file)]))
  return (key) => paths.get(key) ?? key
}

export function pathsOf({local, remote, base}: FileState): string[] {
  return [local, remote, base].flatMap((version) => version?.path ?? [])
}

/** A few paths for a message. */
export function listed(files: readonly FileState[]): string {
  return listedPaths(files.map(pathOf))
}

export function listedPaths(paths: readonly string[]): string {
  return paths.length > 4 ? `${paths.slice(0, 3).join(', ')} and ${paths.length - 3} more files` : paths.join(', ')
}
