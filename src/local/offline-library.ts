/** The library for work without a server: the folders' texts, and the server's library if it has been fetched before. */
import type {Element} from '../model/element'
import {compileLibrary} from '../sysml/compile/library-texts'
import {chooseUrl} from '../workspace/remote'
import type {Workspace} from '../workspace/workspace'
import {LibraryCache} from '../sync/link/library-cache'
import type {LinkOptions} from '../sync/link/link'
import {cacheFolder} from '../sync/link/login'

type Options = Pick<LinkOptions, 'url' | 'remote' | 'env'>

export async function cachedLibrary({config}: Workspace, {url, remote, env}: Options): Promise<Element[]> {
  const address = chooseUrl(config, {url, remote})
  return (await new LibraryCache(cacheFolder(env ?? process.env), address).offline())?.roots ?? []
}

/** KerML that is not switched on counts as a library. */
export async function libraryTexts({libraries, unsyncedKerml}: Workspace): Promise<Map<string, string>> {
  return new Map([...(await libraries.read()), ...((await unsyncedKerml?.list())?.texts ?? [])])
}

export async function offlineLibrary(workspace: Workspace, options: Options): Promise<Element[]> {
  const [texts, cached] = await Promise.all([libraryTexts(workspace), cachedLibrary(workspace, options)])
  return compileLibrary(texts, cached)
}
