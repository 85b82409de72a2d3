/** Compares the published libraries that the manifest names with those that the project uses. */
import {emptyPatch} from '../../model/patch'
import {PatchSender} from '../../syson/patch/patch-sender'
import type {Page} from '../../syson/project/ledger-page'
import type {Snapshot} from '../../syson/project/project-zip'
import {publishedLibraries, type PublishedLibrary} from '../../syson/project/published'
import {withEnoughPast} from '../../workspace/git/past'
import {dependenciesIn, readDependencies, type Dependency} from '../../workspace/manifest'
import {gitMarkOf, withMark} from '../../workspace/sync-mark'
import {liveBranches, valueHash, withEvent, type Contents} from '../decide/ledger'
import {reasonOf, type Why} from '../decide/reasons'
import type {Verdict} from '../decide/verdict'
import {valueTimeline} from '../decide/value-timeline'
import type {Link} from '../link/link'
import type {Comparison} from './compare'
import {eventOriginOf, originOf} from './origin'
import {StoredLedger, withPages} from './stored-ledger'

export interface LibraryChange {
  name: string
  change: 'added' | 'modified' | 'removed'
  version: string
  /** The version before. */
  from?: string
}

export type DependencyState = {why?: Why} & (
  | {kind: 'same'; local: Dependency; remote: PublishedLibrary}
  | {kind: 'incoming'; local?: Dependency; remote: PublishedLibrary}
  | {kind: 'removed'; local: Dependency; remote?: undefined}
  /** `offers` are the server's libraries that fit the manifest's entry. */
  | {kind: 'outgoing'; local: Dependency; remote?: PublishedLibrary; offers: PublishedLibrary[]}
)

const UNLISTED =
  'The project uses published libraries, but SysON lists none to you, so the manifest and libraries/ stay as they are. ' +
  'Ask its administrator for the right to list libraries.'

function offersFor(wanted: Dependency, all: PublishedLibrary[], used?: PublishedLibrary): PublishedLibrary[] {
  const fitting = all.filter(({name, version}) => name === wanted.name && version === wanted.version)
  // On another server, the same library comes from another project.
  const own = fitting.filter(({namespace}) => namespace === (used ?? wanted).namespace)
  return used || own.length > 0 ? own : fitting
}

const thingOf = (name: string): string => valueHash(name, 8)

/** Each library has one cell: its version. */
function contentsOf(libraries: readonly Dependency[]): Contents {
  return new Map(libraries.map(({name, version}) => [thingOf(name), {version: valueHash(version)}]))
}

async function verdictsOn(
  link: Link,
  comparison: Comparison,
  wanted: Dependency[],
  used: Dependency[],
): Promise<Verdict[]> {
  const {history, ledger, viewpoint} = comparison
  const stored = await link.workspace.state.readLibraries(link.project.id)
  const page = ledger.librariesPage()
  const record = stored && {base: contentsOf(stored.libraries), syncs: stored.syncs ?? []}
  const commits = record?.syncs.flatMap(({waiting}) => waiting) ?? []
  const question = {paths: [link.workspace.manifestPath], commits, branches: liveBranches(page)}
  const {verdicts} = await withEnoughPast(history, question, (past) => {
    const timeline = valueTimeline({
      ...{page, record, past, viewpoint},
      present: contentsOf(used),
      local: contentsOf(wanted),
      read: (version) => contentsOf(dependenciesIn(version?.text ?? '')),
    })
    const verdicts = wanted.map(({name}) => timeline.verdictOn(thingOf(name), 'version'))
    return {verdicts, isFinal: verdicts.every(({isFinal}) => isFinal)}
  })
  return verdicts
}

export async function compareDependencies(
  link: Link,
  comparison: Comparison,
  isForced = false,
): Promise<DependencyState[]> {
  const {workspace, project} = link
  const {snapshot, history} = comparison
  const wanted = await readDependencies(workspace.directory)
  if (wanted.length + snapshot.dependencies.length === 0) return []
  const all = await publishedLibraries(project.server)
  const used = all.filter(({currentEditingContext: {id}}) => snapshot.dependencies.includes(id))
  // SysON gives an empty list to a user who may not list libraries, so nothing can be said of those that are in use.
  if (snapshot.dependencies.length > 0 && all.length === 0) {
    link.reporter.warn(UNLISTED)
    return []
  }
  const pairs = wanted.map((local) => {
    const namesakes = used.filter(({name}) => name === local.name)
    return {local, remote: namesakes.find(({namespace}) => namespace === local.namespace) ?? namesakes[0]}
  })
  const isAnyOpen = !isForced && pairs.some(({local, remote}) => local.version !== remote?.version)
  const verdicts = isAnyOpen
    ? await verdictsOn(
        link,
        comparison,
        wanted,
        pairs.flatMap(({remote}) => remote ?? []),
      )
    : []
  const branch = isAnyOpen ? await history.branch() : ''
  const about = (name: string): Pick<Why, 'file' | 'line' | 'what'> => ({
    file: workspace.manifestPath,
    line: 1,
    what: `the library ${name}`,
  })
  const states = pairs.map(({local, remote}, at): DependencyState => {
    if (remote?.version === local.version) return {kind: 'same', local, remote}
    const verdict = verdicts[at]
    const way = !verdict || verdict.way === 'same' ? 'out' : verdict.way
    const reason = verdict ? reasonOf(verdict, {here: true, inSyson: !!remote}, branch) : 'the push is forced'
    // A library has no conflict markers, so SysON's version stays, and the user is told.
    const why = {...about(local.name), way, reason, isStale: way === 'conflict'}
    if (way === 'out') return {kind: 'outgoing', local, remote, offers: offersFor(local, all, remote), why}
    return remote ? {kind: 'incoming', local, remote, why} : {kind: 'removed', local, why}
  })
  // No push removes a library, so one that the manifest lacks always comes in.
  const added = used.filter((library) => !states.some(({remote}) => remote === library))
  const reason = 'the project uses it, and the manifest lacks it'
  return [
    ...states,
    ...added.map(
      (remote) =>
        ({kind: 'incoming', remote, why: {...about(remote.name), way: 'in', reason, isStale: false}}) as const,
    ),
  ]
}

/** What a pull, or for an outgoing one a push, would change. */
export function changeOf(state: DependencyState): LibraryChange {
  if (state.kind === 'removed') return {name: state.local.name, change: 'removed', version: state.local.version}
  const [old, {name, version}] = state.kind === 'outgoing' ? [state.remote, state.local] : [state.local, state.remote]
  return old ? {name, change: 'modified', version, from: old.version} : {name, change: 'added', version}
}

const usedIn = (states: readonly DependencyState[]): Contents => contentsOf(states.flatMap(({remote}) => remote ?? []))

/** The libraries' page with what the project uses. Nothing if it says that already. */
export async function librariesPageAfter(
  ledger: StoredLedger,
  states: readonly DependencyState[],
  commits: () => Promise<string[]>,
): Promise<Page | undefined> {
  const page = ledger.librariesPage()
  if (states.length === 0 || withEvent(page, usedIn(states), {commits: []}) === page) return undefined
  return withEvent(page, usedIn(states), {commits: await commits()})
}

/** Notes the versions on which both sides now agree. `stored` is the project, with all that has been noted in its ledger. */
export async function recordDependencies(
  link: Link,
  {history}: Comparison,
  stored: Snapshot,
  states: DependencyState[],
): Promise<void> {
  if (states.length === 0) return
  const {workspace, project} = link
  const former = await workspace.state.readLibraries(project.id)
  const libraries = states.flatMap(({kind, local}) =>
    kind === 'same' ? local : (former?.libraries ?? []).filter(({name}) => name === local?.name),
  )
  if (JSON.stringify(libraries) === JSON.stringify(former?.libraries)) return
  const page = new StoredLedger(stored).librariesPage()
  const isBehind = withEvent(page, usedIn(states), {commits: []}) !== page
  const ledger = page.time > 0 ? {page: page.id, time: page.time, isBehind: isBehind || undefined} : undefined
  await workspace.state.writeLibraries(project.id, {
    libraries,
    syncs: withMark(former?.syncs, {ledger, ...(await gitMarkOf(history))}),
  })
}

/** After a push: notes an import or upgrade in the ledger, and what is now in step in `.syson/`. */
export async function settleDependencies(
  link: Link,
  comparison: Comparison,
  stored: Snapshot,
  {before, isUpgrading}: {before: DependencyState[]; isUpgrading: boolean},
): Promise<void> {
  if (!isUpgrading) return recordDependencies(link, comparison, stored, before)
  const states = await compareDependencies(link, comparison, true)
  const ledger = new StoredLedger(stored)
  const origin = eventOriginOf(
    await originOf(comparison.history),
    await link.workspace.state.requireClone(link.project.id),
  )
  const page = withEvent(
    withEvent(ledger.librariesPage(), usedIn(before), {commits: origin.commits}),
    usedIn(states),
    origin,
  )
  const pages = ledger.changesFor([], [page])
  // If a pull has noted the new version first, it counts as made in SysON, which undoes nobody.
  const isNoted = pages.length > 0 && (await new PatchSender(link.project).apply(emptyPatch(), [], pages))
  await recordDependencies(link, comparison, isNoted ? withPages(stored, pages) : stored, states)
}
