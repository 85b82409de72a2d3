/** How the files differ from SysON: what would have to change there to make it match them. */
import {formatPatch, OMIT_HEADERS, structuredPatch} from 'diff'
import {SyncError} from '../errors'
import {modelChanges, type Change} from '../sysml/changes'
import {compile, type Compilation} from '../sysml/compile/compile'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import type {FileVersion} from '../workspace/git/history'
import {compare, selectedFiles, selection, type Comparison} from './compare/compare'
import {compareDiagrams} from './compare/diagrams/compare-diagrams'
import {localStatus, pathOf, pathsByKey, remoteStatus, type FileState} from './compare/file-state'
import type {Link} from './link/link'
import {diagramTexts} from './status-diagrams'

export interface FileDiff {
  path: string
  /** In unified format, from the remote text to the local one. */
  diff: string
}

async function differing(link: Link, paths: string[]): Promise<{comparison: Comparison; files: FileState[]}> {
  const comparison = await compare(link)
  const differs = (file: FileState): boolean => localStatus(file) !== 'unchanged' || remoteStatus(file) !== 'unchanged'
  return {comparison, files: selectedFiles(link, comparison.files, paths).filter(differs)}
}

export async function diff(link: Link, paths: string[] = []): Promise<{files: FileDiff[]}> {
  const {comparison, files} = await differing(link, paths)
  const isSelected = selection(link, comparison.files, paths)
  const diagrams = (await diagramTexts(await compareDiagrams(link, comparison))).filter(({path}) => isSelected(path))
  const unified = ({remote, local}: Pick<FileState, 'local' | 'remote'>): string => {
    const patch = structuredPatch('', '', remote?.text ?? '', local?.text ?? '', undefined, undefined, {context: 3})
    const head = `--- ${remote ? `a/${remote.path}` : '/dev/null'}\n+++ ${local ? `b/${local.path}` : '/dev/null'}\n`
    return head + (patch.hunks.length > 0 ? formatPatch(patch, OMIT_HEADERS) : '')
  }
  const ofDiagrams = diagrams.map(({path, local, remote}) => {
    const version = (text: string | undefined): FileVersion | undefined =>
      text === undefined ? undefined : {path, text}
    return {path, diff: unified({local: version(local), remote: version(remote)})}
  })
  return {files: [...files.map((file) => ({path: pathOf(file), diff: unified(file)})), ...ofDiagrams]}
}

/** A statement that does not parse would show as a removed member. */
export function requireValid({trees}: Compilation, fileFor: (key: string) => string): void {
  const errors = [...trees].flatMap(([key, tree]) => syntaxDiagnostics(fileFor(key), tree))
  if (errors.length === 0) return
  throw new SyncError(
    'invalid',
    'The model cannot be compared while its text has errors.',
    ['Correct them, or leave out --model to compare the text.'],
    errors,
  )
}

export async function diffModel(link: Link, paths: string[] = []): Promise<{changes: Change[]}> {
  const {comparison, files} = await differing(link, paths)
  if (files.length === 0) return {changes: []}
  const {all} = await comparison.reach()
  const texts = comparison.files.flatMap((file): [string, string][] => {
    const version = files.includes(file) ? file.local : file.remote
    return version && all.has(file.key) ? [[file.key, version.text]] : []
  })
  const fileFor = pathsByKey(comparison.files)
  const local = compile(texts, await comparison.library(), fileFor)
  requireValid(local, fileFor)
  return {changes: modelChanges((await comparison.reachedModel()).compilation, local, fileFor)}
}
