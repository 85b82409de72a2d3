/** Brings the project's published libraries into the manifest, and their text into the working tree. */
import {NotAllowed} from '../../syson/project/project'
import {writeDependencies, type Dependency} from '../../workspace/manifest'
import type {Comparison} from '../compare/compare'
import {changeOf, recordDependencies, type DependencyState, type LibraryChange} from '../compare/dependencies'
import type {Link} from '../link/link'
import {dropOtherVersions, keepText, keptFolder} from './kept-text'

export interface PulledLibraries {
  changes: LibraryChange[]
  /** The folders that came or went. */
  paths: string[]
}

function afterPull(state: DependencyState): DependencyState[] {
  if (state.kind !== 'incoming') return state.kind === 'removed' ? [] : [state]
  const {name, version, namespace} = state.remote
  return [{kind: 'same', local: {name, version, namespace}, remote: state.remote}]
}

/** Writes the kept text of each library on which both sides agree. Returns the folders that came or went. */
export async function keepTexts(
  link: Link,
  comparison: Comparison,
  states: DependencyState[],
  gone: Dependency[] = [],
): Promise<string[]> {
  const used = states.flatMap(({kind, remote}) => (kind === 'same' ? remote : []))
  const written: string[] = []
  try {
    for (const library of used) if (await keepText(link, comparison, library)) written.push(keptFolder(library))
  } catch (error) {
    if (!(error instanceof NotAllowed)) throw error
    link.reporter.warn(`The text of the libraries is not kept: ${error.message}`)
    return written
  }
  return [...written, ...(await dropOtherVersions(link, used, gone))]
}

export async function pullLibraries(
  link: Link,
  comparison: Comparison,
  states: DependencyState[],
): Promise<PulledLibraries> {
  if (states.length === 0 || !link.isConfigured) return {changes: [], paths: []}
  const after = states.flatMap(afterPull)
  const gone = states.flatMap(({kind, local}) => (kind === 'removed' ? local : []))
  const paths = await keepTexts(link, comparison, after, gone)
  await writeDependencies(
    link.workspace.directory,
    after.flatMap(({local}) => local ?? []),
  )
  await recordDependencies(link, comparison, comparison.snapshot, after)
  const changes = states.flatMap((state): LibraryChange | [] => {
    if (state.kind !== 'same') return state.kind === 'outgoing' ? [] : changeOf(state)
    return paths.includes(keptFolder(state.remote)) ? changeOf({kind: 'incoming', remote: state.remote}) : []
  })
  return {changes, paths}
}
