/** Checks the model files, with no server. */
import type {Diagnostic} from '../errors'
import {checkTexts} from '../sysml/check'
import {checkUrl, DEFAULT_REMOTE, DEFAULT_URL} from '../workspace/config'
import {Workspace} from '../workspace/workspace'
import {LibraryCache} from './library-cache'
import type {LinkOptions} from './link'
import {cacheFolder} from './login'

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

export async function check({
  cwd = process.cwd(),
  env = process.env,
  paths = [],
  ...overrides
}: CheckOptions = {}): Promise<CheckResult> {
  const workspace = await Workspace.open(cwd, false)
  const {config, folder} = workspace
  const url = checkUrl(
    overrides.url ?? config.remotes?.[overrides.remote ?? DEFAULT_REMOTE]?.url ?? config.url ?? DEFAULT_URL,
  )
  const [{texts}, library] = await Promise.all([folder.list(), new LibraryCache(cacheFolder(env), url).offline()])
  const isSelected = workspace.selection(cwd, paths, [...texts.keys()])
  return {
    diagnostics: checkTexts(texts, library?.roots).filter(({file}) => isSelected(file)),
    root: folder.root,
    fileCount: [...texts.keys()].filter(isSelected).length,
    hasLibrary: library !== undefined,
  }
}
