/** Loads one version of the model with no server: its files, its diagram files, and the libraries that are at hand. */
import {ModelVersion} from '../analysis/model-version'
import {withStandIns} from '../diagram/scene/stand-ins'
import {publicDiagnostic, SyncError, type Diagnostic} from '../errors'
import type {Element} from '../model/element'
import {compileLibrary} from '../sysml/compile/library-texts'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import {conflictMarkerIn} from '../sysml/syntax/parse'
import type {SyntaxProblem} from '../sysml/syntax/tree'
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
  const {project} = config.remotes?.[remote ?? ''] ?? config
  return new LibraryStore(cacheFolder(env ?? process.env), address).rootsFor(project)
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
  return ModelVersion.of(texts, options.forDrawing ? withStandIns(library) : library, diagrams).withColumns(
    workspace.config.requirements?.columns,
  )
}

/** For commands that would take what they cannot read for missing. An error that is confined to one statement is let pass. */
export async function loadReadableVersion(...args: Parameters<typeof loadVersion>): Promise<ModelVersion> {
  const model = await loadVersion(...args)
  const broken = [...model.compilation.trees].find(
    ([, {problems, text}]) => conflictMarkerIn(text) >= 0 || problems.some(({skipped}) => !skipped),
  )
  if (!broken) return model
  throw new SyncError(
    'invalid',
    `${broken[0]} cannot be read, so nothing was done.`,
    ["Correct it, or settle its conflicts with 'syson-sync resolve'."],
    syntaxDiagnostics(...broken),
  )
}

/** The syntax errors in statements that may say something of requirements, which are then left out. */
export function skippedRequirements({compilation}: ModelVersion): Diagnostic[] {
  return [...compilation.trees].flatMap(([file, tree]) => {
    const matters = ({skipped}: SyntaxProblem): boolean =>
      /\b(requirement|satisfy|verify|doc)\b/.test(tree.text.slice(skipped?.start, skipped?.end))
    return syntaxDiagnostics(file, {...tree, problems: tree.problems.filter(matters)}).map(publicDiagnostic)
  })
}
