/** Loads one version of the model with no server: its files, its diagram files, and the libraries that are at hand. */
import {ModelVersion} from '../analysis/model-version'
import {withStandIns} from '../diagram/scene/stand-ins'
import type {Element} from '../model/element'
import {compileLibrary} from '../sysml/compile/library-texts'
import {cacheFolder, type Environment} from '../workspace/cache-folder'
import {chooseUrl} from '../workspace/remote'
import type {Workspace} from '../workspace/workspace'
import {LibraryStore} from './library-store'
import {sourcesAt} from './revisions'

export interface LocalOptions {
  /** The folder to start from. Path arguments count from it too. */
  cwd?: string
  /** The server whose cached library is used, in place of the configured one. It is not called. */
  url?: string
  remote?: string
  /** For the cache folder. */
  env?: Environment
}

/** The server's libraries, if they have been fetched before. */
export async function cachedLibrary({config}: Workspace, {url, remote, env}: LocalOptions): Promise<Element[]> {
  const address = chooseUrl(config, {url, remote})
  return (await new LibraryStore(cacheFolder(env ?? process.env), address).latest())?.roots ?? []
}

/** With no commit, the working tree. `forDrawing` supplies what a picture needs of the standard library, if that is missing. */
export async function loadVersion(
  workspace: Workspace,
  options: LocalOptions & {commit?: string; forDrawing?: boolean},
): Promise<ModelVersion> {
  const [{texts, lent, diagrams}, cached] = await Promise.all([
    sourcesAt(workspace, options.commit),
    cachedLibrary(workspace, options),
  ])
  const library = compileLibrary(lent, cached)
  return ModelVersion.of(texts, options.forDrawing ? withStandIns(library) : library, diagrams)
}
