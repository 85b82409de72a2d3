/** Brings what was arranged in SysON into the diagram files. */
import {EXISTENCE, withAspects, type Arrangement, type Aspect} from '../../diagram/file/arrangement'
import {addressOf, isWithin, kindOfKey, shortened, termsIn} from '../../diagram/file/keys'
import type {Terms} from '../../diagram/file/terms'
import {exposedBy} from '../../diagram/scene/exposure'
import type {Change} from '../../sysml/changes'
import type {Side} from '../../sysml/merge/conflicts'
import {changeOf, type DiagramComparison} from '../compare/diagrams/compare-diagrams'
import type {DiagramChange, DiagramState} from '../compare/diagrams/diagram-state'
import {asFile} from '../compare/diagrams/reading'
import {fileFor, recordDiagrams, unchanged, writeFile, type Settled} from '../compare/diagrams/record-diagrams'
import type {StoredLedger} from '../compare/stored-ledger'
import type {Link} from '../link/link'

export interface PulledDiagrams {
  changes: DiagramChange[]
  /** Every path that was written or removed. */
  paths: string[]
}

export interface DiagramPull {
  /** With what this pull has noted. */
  ledger: StoredLedger
  isSelected: (path: string) => boolean
  prefer?: Side
  /** The changes to the text that this pull brings. */
  changes: () => Change[]
}

/** The lines of what a colleague has deleted, or taken off the diagram. Any other stays, since its node may come back. */
function goneKeys(state: DiagramState, terms: Terms, changes: () => Change[]): string[] {
  const {local, remote, recorded, view, hasLostInside} = state
  const absent = [...(local?.items ?? [])].filter(([key]) => remote && !remote.items.has(key))
  if (!remote || absent.length === 0) return []
  const removed = changes().filter(({change}) => change === 'removed')
  const isDeleted = (term: string): boolean =>
    !terms.find(term) &&
    removed.some(({name, excerpt}) => (excerpt === undefined ? isWithin(term, name) : term.startsWith(`${name}::(`)))
  const mayBeTakenOff = removed.some(({kind, name}) => kind === 'expose' && name === view)
  const exposed = new Set(mayBeTakenOff ? exposedBy(remote.owner).map(terms.of) : [])
  const drawn = new Set([...remote.items.keys()].flatMap(termsIn))
  return absent.flatMap(([key, properties]) => {
    const all = termsIn(key)
    const isTakenOff = mayBeTakenOff && all.some((term) => terms.find(term) && !drawn.has(term) && !exposed.has(term))
    const isErased =
      !hasLostInside &&
      recorded?.base?.items.has(key) &&
      ('dropped' in properties ||
        (kindOfKey(key) === 'edge' && changes().length > 0 && all.every((term) => drawn.has(term))))
    return all.some(isDeleted) || isTakenOff || isErased ? key : []
  })
}

/** The file as a pull would leave it. */
export function pulledFile(
  state: DiagramState,
  aspects = state.incoming,
  gone: string[] = [],
): Arrangement | undefined {
  const {local, remote} = state
  if (!local || !remote) return aspects.includes(EXISTENCE) ? remote && asFile(remote) : local
  const {view, items} = withAspects(local, remote, aspects)
  const isWanted = ([key, properties]: [string, object]): boolean =>
    !gone.includes(key) &&
    (Object.keys(properties).length > 0 ||
      remote.drawn.get(key)?.isVisible !== false ||
      !aspects.some((one) => one.key === key))
  return {view, items: new Map([...items].filter(isWanted))}
}

function warnOfContested({reporter}: Link, {path: file, contested}: DiagramState): void {
  const names = [...new Set(contested.map(({key}) => addressOf(shortened(key)) || 'the diagram'))]
  const listed = names.slice(0, 5).join(', ') + (names.length > 5 ? ` and ${names.length - 5} more` : '')
  reporter.warn(`${file}: both sides changed ${listed}. SysON's version is kept; 'syson-sync undo' brings yours back.`)
}

export async function pullDiagrams(
  link: Link,
  comparison: DiagramComparison,
  pull: DiagramPull,
): Promise<PulledDiagrams> {
  const result: PulledDiagrams = {changes: [], paths: []}
  const settled: Settled[] = []
  for (const state of comparison.diagrams.filter((one) => pull.isSelected(one.path))) {
    const kept = pull.prefer === 'ours' ? state.contested : []
    const aspects = state.incoming.filter((aspect: Aspect) => !kept.includes(aspect))
    const local = pulledFile(state, aspects, goneKeys(state, comparison.model.terms, pull.changes))
    const file = local ? fileFor(comparison, state, local) : {path: state.path, text: undefined}
    const next = {...unchanged(state), ...file, local, kept}
    const isChanged = file.text !== state.local?.text || file.path !== state.path
    if (!(await writeFile(link, next))) {
      link.reporter.warn(`${state.path} was saved during the pull. Pull again.`)
      continue
    }
    settled.push(next)
    if (!isChanged) continue
    if (state.contested.length > kept.length) warnOfContested(link, state)
    result.changes.push({...changeOf(state, aspects, !!local), file: file.path})
    result.paths.push(...new Set([state.path, file.path]))
  }
  await recordDiagrams(link, comparison, settled, pull.ledger.diagramPages())
  return result
}
