/** Writes the diagram files, and notes in `.syson/` what is now in step. */
import {chosenIn, EXISTENCE, valueAt, withValue, type Arrangement, type Aspect} from '../../diagram/arrangement'
import {writeDiagramFile} from '../../diagram/file'
import {renamed, termsOf} from '../../diagram/renaming'
import {textHash} from '../../syson/project/stamp'
import type {DiagramRecord, Source} from '../../workspace/diagram-record'
import {pathKey} from '../../workspace/safe-path'
import type {Link} from '../link/link'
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
  /** How the aspects got there on which the two sides agree only now. */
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
export async function writeFile({workspace}: Link, {state: {local}, path, text}: Settled): Promise<boolean> {
  const files = workspace.diagrams?.files()
  if (!files || (text === local?.text && path === (local?.path ?? path))) return true
  if ((await files.read(local?.path ?? path)) !== local?.text) return false
  if (local && local.path !== path) await files.rename(local.path, path)
  await (text === undefined ? files.remove(path) : files.write(path, text))
  return true
}

function recordOf(
  {model}: DiagramComparison,
  settled: Settled,
  head: string | undefined,
  moves: number,
): DiagramRecord[] {
  const {state, local, remote, path, text, by, kept = []} = settled
  const {recorded} = state
  if (!local !== !remote) return recorded ? [recorded.stored] : []
  const sources: DiagramRecord['sources'] = []
  const first = recorded ? recorded.stored.head : head
  const isAmong = (list: readonly Aspect[], {key, name}: Aspect): boolean =>
    list.some((one) => one === EXISTENCE || (one.key === key && one.name === name))
  const settle = (aspect: Aspect): string | undefined => {
    const [own, theirs, was] = [valueAt(local, aspect), valueAt(remote, aspect), valueAt(state.local, aspect)]
    const old = valueAt(recorded?.base, aspect)
    const isKnown = aspect === EXISTENCE ? !!recorded : !!recorded?.had(aspect.key)
    const former: Source = recorded && isKnown ? recorded.sourceOf(aspect) : {kind: 'unknown'}
    let [value, source]: [string | undefined, Source] = [old, former]
    if (own === theirs) {
      const isSent = by === 'push' && valueAt(state.remote, aspect) !== own
      if (isSent) source = {kind: 'pushed'}
      else if (was !== own) source = {kind: 'taken', head, was: was ?? null, moves}
      else if (old !== own || former.kind === 'unknown') source = {kind: 'taken', head}
      value = own
    } else if (isAmong(kept, aspect) || (recorded && !isKnown && isAmong(state.outgoing, aspect)))
      [value, source] = [theirs, {kind: 'pushed'}]
    const isDefault = source.kind === 'taken' && source.head === first && (source.was === undefined || !recorded)
    if (!isDefault || aspect === EXISTENCE) sources.push([aspect.key, aspect.name, source])
    return value
  }
  settle(EXISTENCE)
  const items = new Map<string, Record<string, string>>()
  const known = new Map(recorded?.stored.sources.map(([key]) => [key, true]))
  for (const [key, theirs] of remote?.items ?? []) {
    const [own, old] = [local?.items.get(key), recorded?.base?.items.get(key)]
    if (remote && !own && !old && !known.has(key) && !isListed(remote, key)) continue
    // A value that is gone needs its source too.
    const gone = recorded?.stored.sources.flatMap(([other, name]) => (other === key && name ? name : [])) ?? []
    const names = new Set([...chosenIn(own, theirs, old, state.local?.items.get(key)), ...gone])
    items.set(
      key,
      [...names].reduce((all, name) => withValue(all, name, settle({key, name})), {}),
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
  return [{...record, ids: {...Object.fromEntries(stale), ...ids}, head: first, sources, undrawn}]
}

/** Diagrams that are not among the settled ones keep their records. */
export async function recordDiagrams(link: Link, comparison: DiagramComparison, settled: Settled[]): Promise<void> {
  const {folder, history, records, diagrams, taken} = comparison
  if (!folder) return
  const [head, moves] = await Promise.all([history.head(), history.moves()])
  // A view that this push has deleted is forgotten, so that its file makes the diagram again if the view comes back.
  const isLost = (record: DiagramRecord | undefined): boolean => !!record && isDeletedByPush(comparison, record.view)
  const fresh = settled.flatMap((one) =>
    isLost(one.state.recorded?.stored) ? [] : recordOf(comparison, one, head, moves.length),
  )
  const replaced = new Set(settled.map(({state}) => state.recorded?.stored))
  const others = records.flatMap((one): DiagramRecord[] => {
    if (replaced.has(one) || isLost(one) || fresh.some(({path}) => path === one.path)) return []
    const isThere =
      diagrams.some(({recorded}) => recorded?.stored === one) ||
      taken.some((path) => pathKey(path) === pathKey(one.path))
    if (isThere || !one.base) return [one]
    return [{...one, base: undefined, sources: [[EXISTENCE.key, EXISTENCE.name, {kind: 'taken', head, was: ''}]]}]
  })
  const all = [...others, ...fresh].sort((a, b) => (a.path < b.path ? -1 : 1))
  await link.workspace.state.writeDiagrams(link.project.id, all)
}
