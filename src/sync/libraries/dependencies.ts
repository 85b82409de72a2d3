/** Compares the published libraries that the manifest names with those that the project uses. */
import {publishedLibraries, type PublishedLibrary} from '../../syson/library/published'
import {dependenciesIn, readDependencies, type Dependency} from '../../workspace/manifest'
import {MANIFEST_FILE} from '../../workspace/layout'
import type {Comparison} from '../compare/compare'
import type {Link} from '../link/link'

const MAX_COMMITS = 50

export interface LibraryChange {
  name: string
  change: 'added' | 'modified' | 'removed'
  version: string
  /** The version before. */
  from?: string
}

export type DependencyState =
  | {kind: 'same'; local: Dependency; remote: PublishedLibrary}
  | {kind: 'incoming'; local?: Dependency; remote: PublishedLibrary}
  | {kind: 'removed'; local: Dependency; remote?: undefined}
  /** `offers` are the server's libraries that fit the manifest's entry. */
  | {kind: 'outgoing'; local: Dependency; remote?: PublishedLibrary; offers: PublishedLibrary[]}

function offersFor(wanted: Dependency, all: PublishedLibrary[], used?: PublishedLibrary): PublishedLibrary[] {
  const fitting = all.filter(({name, version}) => name === wanted.name && version === wanted.version)
  // On another server, the same library comes from another project.
  const own = fitting.filter(({namespace}) => namespace === (used ?? wanted).namespace)
  return used || own.length > 0 ? own : fitting
}

/** Whether a commit of `HEAD` named that version, so that the manifest has moved on from it. */
async function wasCommitted({workspace: {git}}: Link, {name, version}: PublishedLibrary): Promise<boolean> {
  const log = await git.ask('log', '--format=%H', `-n${MAX_COMMITS}`, '-G"version": "', 'HEAD', '--', MANIFEST_FILE)
  for (const commit of log ? log.split('\n') : []) {
    const listed = dependenciesIn((await git.ask('show', `${commit}:./${MANIFEST_FILE}`)) ?? '')
    if (listed.some((one) => one.name === name && one.version === version)) return true
  }
  return false
}

export async function compareDependencies(
  link: Link,
  {snapshot, history}: Comparison,
  isForced = false,
): Promise<DependencyState[]> {
  const {workspace, project} = link
  const wanted = await readDependencies(workspace.directory)
  if (wanted.length + snapshot.dependencies.length === 0) return []
  const [all, synced] = await Promise.all([
    publishedLibraries(project.server),
    workspace.state.readLibraries(project.id),
  ])
  const used = all.filter(({currentEditingContext: {id}}) => snapshot.dependencies.includes(id))
  const stateOf = async (local: Dependency): Promise<DependencyState> => {
    const namesakes = used.filter(({name}) => name === local.name)
    const remote = namesakes.find(({namespace}) => namespace === local.namespace) ?? namesakes[0]
    if (remote?.version === local.version) return {kind: 'same', local, remote}
    const base = synced.find(({name}) => name === local.name)?.version
    const offers = offersFor(local, all, remote)
    const outgoing = {kind: 'outgoing', local, remote, offers} as const
    if (isForced) return outgoing
    if (base === local.version) return remote ? {kind: 'incoming', local, remote} : {kind: 'removed', local}
    // Git can put an older manifest in place, which is no wish to go back.
    const isMeant =
      !remote ||
      offers.some(({createdOn}) => Date.parse(createdOn) > Date.parse(remote.createdOn)) ||
      ((await history.head()) ? await wasCommitted(link, remote) : base === remote.version)
    return isMeant ? outgoing : {kind: 'incoming', local, remote}
  }
  const states = await Promise.all(wanted.map(stateOf))
  const added = used.filter((one) => !states.some(({remote}) => remote === one))
  return [...states, ...added.map((remote) => ({kind: 'incoming', remote}) as const)]
}

/** What a pull, or for an outgoing one a push, would change. */
export function changeOf(state: DependencyState): LibraryChange {
  if (state.kind === 'removed') return {name: state.local.name, change: 'removed', version: state.local.version}
  const [old, {name, version}] = state.kind === 'outgoing' ? [state.remote, state.local] : [state.local, state.remote]
  return old ? {name, change: 'modified', version, from: old.version} : {name, change: 'added', version}
}

/** Notes the versions on which both sides now agree. */
export async function recordDependencies({workspace, project}: Link, states: DependencyState[]): Promise<void> {
  if (states.length === 0) return
  const former = await workspace.state.readLibraries(project.id)
  const synced = states.flatMap(({kind, local}) =>
    kind === 'same' ? local : former.filter(({name}) => name === local?.name),
  )
  await workspace.state.writeLibraries(project.id, synced)
}
