/** Checks the model files, with no server. */
import type {Diagnostic} from '../errors'
import type {Element} from '../model/element'
import {checkCompilation} from '../sysml/check'
import {compile} from '../sysml/compile/compile'
import {chooseUrl} from '../workspace/remote'
import {Workspace} from '../workspace/workspace'
import {checkDiagramFiles} from './diagrams/check-diagrams'
import {LibraryCache} from './link/library-cache'
import type {LinkOptions} from './link/link'
import {cacheFolder} from './link/login'

export interface CheckOptions extends Pick<LinkOptions, 'cwd' | 'url' | 'remote' | 'env'> {
  /** Report only on these files or folders. Names still resolve over all files. */
  paths?: string[]
}

export interface CheckResult {
  diagnostics: Diagnostic[]
  /** The folder that the diagnostics' paths count from. */
  root: string
  fileCount: number
  hasLibrary: boolean
}

/** The library of the workspace's server, if it has been fetched before. */
export async function cachedLibrary(
  {config}: Workspace,
  {url, remote, env}: CheckOptions,
): Promise<Element[] | undefined> {
  const address = chooseUrl(config, {url, remote})
  return (await new LibraryCache(cacheFolder(env ?? process.env), address).offline())?.roots
}

export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const {cwd = process.cwd(), paths = []} = options
  const workspace = await Workspace.open(cwd, false)
  const {folder} = workspace
  const [{texts}, library] = await Promise.all([folder.list(), cachedLibrary(workspace, options)])
  const isSelected = workspace.selection(cwd, paths, [...texts.keys()])
  const compilation = compile(texts, library ?? [])
  const diagrams = checkDiagramFiles((await workspace.diagrams?.list()) ?? new Map(), compilation, library)
  return {
    diagnostics: [...checkCompilation(compilation, library), ...diagrams].filter(({file}) => isSelected(file)),
    root: folder.root,
    fileCount: [...texts.keys()].filter(isSelected).length,
    hasLibrary: library !== undefined,
  }
}
