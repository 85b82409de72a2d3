/** Checks the model files, with no server. */
import type {Diagnostic} from '../errors'
import {compile} from '../sysml/compile/compile'
import {hasStandardLibrary} from '../sysml/compile/library-texts'
import {checkCompilation} from '../sysml/validate/check'
import {withLevels} from '../sysml/validate/codes'
import {Workspace} from '../workspace/workspace'
import {checkDiagramFiles} from './check-diagrams'
import {offlineLibrary, type LocalOptions} from './offline-library'

export interface CheckOptions extends LocalOptions {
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

export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const {cwd = process.cwd(), paths = []} = options
  const workspace = await Workspace.open(cwd, false)
  const {folder} = workspace
  const [{texts}, library] = await Promise.all([folder.list(), offlineLibrary(workspace, options)])
  const isSelected = workspace.selection(cwd, paths, [...texts.keys()])
  const compilation = compile(texts, library)
  const diagrams = checkDiagramFiles((await workspace.diagrams?.list()) ?? new Map(), compilation, library)
  return {
    diagnostics: withLevels([...checkCompilation(compilation, library), ...diagrams], workspace.config.rules).filter(
      ({file}) => isSelected(file),
    ),
    root: folder.root,
    fileCount: [...texts.keys()].filter(isSelected).length,
    hasLibrary: hasStandardLibrary(library),
  }
}
