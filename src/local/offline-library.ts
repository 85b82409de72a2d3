/** The library for work without a server: the folders' texts, and the server's library if it has been fetched before. */
import type {Element} from '../model/element'
import {compileLibrary} from '../sysml/compile/library-texts'
import {cacheFolder, type Environment} from '../workspace/cache-folder'
import {chooseUrl} from '../workspace/remote'
import type {Workspace} from '../workspace/workspace'
import {LibraryStore} from './library-store'

export interface LocalOptions {
  /** The folder to start from. Path arguments count from it too. */
  cwd?: string
  /** The server whose cached library is used, in place of the configured one. It is not called. */
  url?: string
  remote?: string
  /** For the cache folder. */
  env?: Environment
}

export async function cachedLibrary({config}: Workspace, {url, remote, env}: LocalOptions): Promise<Element[]> {
  const address = chooseUrl(config, {url, remote})
  return (await new LibraryStore(cacheFolder(env ?? process.env), address).latest())?.roots ?? []
}

/** KerML that is not switched on counts as a library. */
export async function libraryTexts({libraries, unsyncedKerml}: Workspace): Promise<Map<string, string>> {
  return new Map([...(await libraries.read()), ...((await unsyncedKerml?.list())?.texts ?? [])])
}

export async function offlineLibrary(workspace: Workspace, options: LocalOptions): Promise<Element[]> {
  const [texts, cached] = await Promise.all([libraryTexts(workspace), cachedLibrary(workspace, options)])
  return compileLibrary(texts, cached)
}
