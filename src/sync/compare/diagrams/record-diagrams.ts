/** Writes the diagram files, and notes in `.syson/` what is now in step. */
import {chosenIn, valueAt, withValue, type Arrangement, type Aspect} from '../../../diagram/file/arrangement'
import {writeDiagramFile} from '../../../diagram/file/file'
import {renamed, termsOf} from '../../../diagram/file/renaming'
import type {Page} from '../../../syson/project/ledger-page'
import {textHash} from '../../../syson/project/stamp'
import type {DiagramRecord} from '../../../workspace/diagram-record'
import {pathKey} from '../../../workspace/disk/safe-path'
import {gitMarkOf, withMark, type SyncMark} from '../../../workspace/sync-mark'
import {withEvent} from '../../decide/ledger'
import type {Link} from '../../link/link'
import {isDeletedByPush, pathFor, type DiagramComparison} from './compare-diagrams'
import type {DiagramState} from './diagram-state'
import {isListed, type Reading} from './reading'
import {undrawnElements} from './undrawn'

/** A diagram and its file as a pull or push has left them. */
export interface Settled {
  state: DiagramState
  local: Arrangement | undefined
  remote: Reading | undefined
  path: string
  text: string | undefined
  by: 'pull' | 'push'
  /** Differences in which the file is to win from now on. */
  kept?: readonly Aspect[]
  undrawn?: string[]
}

export function unchanged(state: DiagramState): Settled {
  return {state, local: state.local, remote: state.remote, path: state.path, text: state.local?.text, by: 'pull'}
}

/** The file's text and path for this arrangement. A file that would say the same keeps its text. */
export function fileFor(
  {folder, taken}: DiagramComparison,
  {local, path}: DiagramState,
  arrangement: Arrangement,
): {path: string; text: string} {
  const written = local ? renamed(arrangement, local.ahead) : arrangement
  const text = writeDiagramFile(written)
  if (!local) return {path, text}
  const followsView = written.view !== local.written.view && path === pathFor(folder, local.written.view, [])
  return {
    path: followsView
      ? pathFor(
          folder,
          written.view,
          taken.filter((one) => one !== path),
        )
      : path,
    text: text === writeDiagramFile(local.written) ? local.text : text,
  }
}

/** False if the file has been saved since it was read, and so was left alone. */
export async function writeFile({workspace, recording}: Link, {state: {local}, path, text}: Settled): Promise<boolean> {
  const files = workspace.diagrams?.files()
  if (!files || (text === local?.text && path === (local?.path ?? path))) return true
  if ((await files.read(local?.path ?? path)) !== local?.text) return false
  await recording?.add({
    files: [{path, from: local?.path === path ? undefined : local?.path, before: local?.text, after: text}],
  })
  if (local && local.path !== path) await files.rename(local.path, path)
  await (text === undefined ? files.remove(path) : files.write(path, text))
  return true
}

/** `page` is the diagram's page of the ledger, as the server has it now. */
async function syncsAfter(
  {cells, history}: DiagramComparison,
  settled: Settled,
  page: Page | undefined,
  isNews: boolean,
): Promise<SyncMark[] | undefined> {
  const {state, remote, kept = [], text} = settled
  const syncs = state.recorded?.stored.syncs
  if (!isNews && kept.length === 0 && state.incoming.length === 0) return syncs
  const isBehind = page && withEvent(page, cells.contentsOf(remote), {commits: [], isPartial: true}) !== page
  const ledger = page && {page: page.id, time: page.time, isBehind: isBehind || undefined}
  return withMark(syncs, {ledger, ...(await gitMarkOf(history)), kept: kept.length > 0 ? text : undefined})
}

async function recordOf(
  comparison: DiagramComparison,
  settled: Settled,
  page: Page | undefined,
): Promise<DiagramRecord[]> {
  const {model} = comparison
  const {state, local, remote, path, text, by, kept = []} = settled
  const {recorded} = state
  if (!local !== !remote) return recorded ? [recorded.stored] : []
  const agreedOn = (aspect: Aspect): string | undefined => {
    const isSeen =
      valueAt(local, aspect) === valueAt(remote, aspect) ||
      kept.some(({key, name}) => key === aspect.key && name === aspect.name)
    return valueAt(isSeen ? remote : recorded?.base, aspect)
  }
  const items = new Map<string, Record<string, string>>()
  for (const [key, theirs] of remote?.items ?? []) {
    const [own, old] = [local?.items.get(key), recorded?.base?.items.get(key)]
    if (remote && !own && !old && !state.local?.items.has(key) && !isListed(remote, key)) continue
    items.set(
      key,
      chosenIn(own, theirs, old).reduce((all, name) => withValue(all, name, agreedOn({key, name})), {}),
    )
  }
  // A note that a colleague has taken off the diagram is not to be put back.
  for (const [key, old] of by === 'push' ? (recorded?.base?.items ?? []) : [])
    if (!items.has(key) && 'dropped' in old && local?.items.has(key)) items.set(key, old)
  const base = remote && {view: remote.view, items}
  const terms = [local, base].flatMap((one) => (one ? [...termsOf(one)] : []))
  const ids = Object.fromEntries(terms.map((term) => [term, model.terms.find(term)?.elementId ?? '']))
  // The file may go on using the names that it had, as it does after `push --merge`.
  const stale = [...(state.local && text === state.local.text ? termsOf(state.local.written) : [])].flatMap((term) => {
    const id = recorded?.stored.ids[term]
    return id && !Object.hasOwn(ids, term) ? [[term, id] as const] : []
  })
  const undrawn = settled.undrawn ?? recorded?.stored.undrawn ?? (remote ? undrawnElements(remote, local) : [])
  const record = {
    path,
    view: remote?.owner.elementId ?? '',
    diagramId: remote?.diagram.id,
    base: base && writeDiagramFile(base),
    file: textHash(text ?? ''),
  }
  const syncs = await syncsAfter(comparison, settled, page, !recorded || record.base !== recorded.stored.base)
  return [{...record, ids: {...Object.fromEntries(stale), ...ids}, head: recorded?.stored.head, syncs, undrawn}]
}

/** Diagrams that are not among the settled ones keep their records. `pages` are as the server has them now. */
export async function recordDiagrams(
  link: Link,
  comparison: DiagramComparison,
  settled: Settled[],
  pages: readonly Page[],
): Promise<void> {
  const {folder, records, diagrams, taken} = comparison
  if (!folder) return
  // A view that this push has deleted is forgotten, so that its file makes the diagram again if the view comes back.
  const isLost = (record: DiagramRecord | undefined): boolean => !!record && isDeletedByPush(comparison, record.view)
  const living = settled.filter(({state}) => !isLost(state.recorded?.stored))
  const pageOf = ({state}: Settled): Page | undefined => pages.find(({id}) => id === state.page.id)
  const fresh = (await Promise.all(living.map((one) => recordOf(comparison, one, pageOf(one))))).flat()
  const replaced = new Set(settled.map(({state}) => state.recorded?.stored))
  const others = records.flatMap((one): DiagramRecord[] => {
    if (replaced.has(one) || isLost(one) || fresh.some(({path}) => path === one.path)) return []
    const isThere =
      diagrams.some(({recorded}) => recorded?.stored === one) ||
      taken.some((path) => pathKey(path) === pathKey(one.path))
    if (isThere || !one.base) return [one]
    return [{...one, base: undefined}]
  })
  const all = [...others, ...fresh].sort((a, b) => (a.path < b.path ? -1 : 1))
  await link.workspace.state.writeDiagrams(link.project.id, all)
}
