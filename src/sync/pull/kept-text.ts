/** Keeps the text of each published library in the working tree, so that `check` and `review` need no server. */
import {existsSync} from 'node:fs'
import {mkdir} from 'node:fs/promises'
import path from 'node:path'
import {isPublished} from '../../model/element'
import {languageOfPath} from '../../sysml/language/language'
import {linkLibrary} from '../../syson/library/library'
import {rootsOf} from '../../syson/project/project-zip'
import {libraryDocuments, type PublishedLibrary} from '../../syson/project/published'
import {findStamp, readStamp} from '../../syson/project/stamp'
import {distinctPath, pathKey, safePath, safeSegment} from '../../workspace/disk/safe-path'
import {renameSoon, writeWhole} from '../../workspace/disk/stored-json'
import {KEPT_FOLDER} from '../../workspace/libraries'
import type {Dependency} from '../../workspace/manifest'
import type {Comparison} from '../compare/compare'
import {splicedModel} from '../compare/remote-text'
import type {Link} from '../link/link'

/** From the model's root. */
export function keptFolder({name, version}: Dependency): string {
  const safe = (text: string): string => safeSegment(text.replace(/[/\\]/g, '_').slice(0, 60)).replace(/^\.|^$/, '_')
  return `${KEPT_FOLDER}/${safe(name)}@${safe(version)}`
}

/** Whether `push --send-libraries` has put the folder's text into the project, in place of the published library. */
export function holdsKeptText({files}: Comparison, folder: string): boolean {
  return files.some(({document}) => document?.isLibrary && document.label.startsWith(`${folder}/`))
}

/** A document that was pushed as text before it was published gives that text back, notes included. */
async function textsOf(link: Link, comparison: Comparison, library: PublishedLibrary): Promise<Map<string, string>> {
  const {roots, byId} = await link.libraries.libraryFor(link.project, comparison.snapshot, () => undefined)
  const ids = roots.filter(isPublished).map((root) => root.library?.split('/').at(-1) ?? '')
  const documents = await libraryDocuments(link.project.server, library, ids)
  linkLibrary(rootsOf(documents), {roots, byId})
  const taken = new Set<string>()
  const sources = documents.flatMap(({id, name, root, annotations}) => {
    const stamp = readStamp(findStamp(annotations) ?? '', name)
    const file = distinctPath(safePath(stamp?.path ?? name), taken)
    taken.add(pathKey(file))
    return root
      ? {id, path: file, root: Object.assign(root, {language: languageOfPath(file)}), stamp, isUploaded: false}
      : []
  })
  const {trees} = splicedModel(
    sources,
    roots.filter((root) => !isPublished(root)),
  ).compilation
  return new Map(sources.map(({id, path: file}) => [file, trees.get(id)?.text ?? '']))
}

/** Returns whether it had to. A published version never changes, so a folder that is there is left alone. */
export async function keepText(link: Link, comparison: Comparison, library: PublishedLibrary): Promise<boolean> {
  const folder = link.workspace.folder.absolute(keptFolder(library))
  if (existsSync(folder)) return false
  link.reporter.progress(`Fetching the library ${library.name} ${library.version}`)
  const texts = await textsOf(link, comparison, library)
  if (texts.size === 0) return false
  const partial = await link.workspace.state.scratchFolder('library')
  for (const [file, text] of texts) await writeWhole(path.join(partial, ...file.split('/')), text)
  await mkdir(path.dirname(folder), {recursive: true})
  await renameSoon(partial, folder)
  return true
}

/** Removes the text of these libraries' other versions, and of those that are `gone`. Returns the folders. */
export async function dropOtherVersions(
  {workspace}: Link,
  current: Dependency[],
  gone: Dependency[],
): Promise<string[]> {
  const stem = (folder: string): string => folder.slice(0, folder.lastIndexOf('@'))
  const staying = current.map(keptFolder)
  const stems = [...current, ...gone].map(keptFolder).map(stem)
  const all = (await workspace.libraries.kept()).map((folder) => `${KEPT_FOLDER}/${path.basename(folder)}`)
  const old = all.filter((folder) => stems.includes(stem(folder)) && !staying.includes(folder))
  for (const folder of old) await workspace.state.moveToBackups(workspace.folder.absolute(folder))
  return old
}
