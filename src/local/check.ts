/** Checks the model files, with no server. */
import type {ModelVersion} from '../analysis/model-version'
import type {Diagnostic} from '../errors'
import {hasStandardLibrary} from '../sysml/compile/library-texts'
import {checkCompilation} from '../sysml/validate/check'
import {withLevels} from '../sysml/validate/codes'
import {Workspace} from '../workspace/workspace'
import {checkDiagramFiles, checkPictures} from './check-diagrams'
import {loadVersion, type LocalOptions} from './load-version'
import {renamedTerms} from './views'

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

/** `renamed` are the names in diagram files that the text has renamed, and the next push will follow. */
export function diagnosticsOf(model: ModelVersion, {config}: Workspace, renamed?: ReadonlySet<string>): Diagnostic[] {
  const found = [...checkCompilation(model.compilation, model.library), ...checkDiagramFiles(model, renamed)]
  return withLevels([...found, ...checkPictures(model)], config.rules)
}

export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const {cwd = process.cwd(), paths = []} = options
  const workspace = await Workspace.open(cwd, false)
  const model = await loadVersion(workspace, options)
  const files = [...model.roots.keys()]
  const isSelected = workspace.selection(cwd, paths, files)
  return {
    diagnostics: diagnosticsOf(model, workspace, await renamedTerms(workspace, model)).filter(({file}) =>
      isSelected(file),
    ),
    root: workspace.folder.root,
    fileCount: files.filter(isSelected).length,
    hasLibrary: hasStandardLibrary(model.library),
  }
}
