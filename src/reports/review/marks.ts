/** What differs between two versions of one picture. */
import {chosenIn, type Properties} from '../../diagram/file/arrangement'
import {mapTerms, outerKey} from '../../diagram/file/keys'
import {isGeometry} from '../../diagram/file/properties'
import {isEdge} from '../../diagram/scene/exposure'
import type {SceneEdge} from '../../diagram/scene/scene-edges'
import type {Shown} from '../../diagram/scene/shown'
import type {Change as MarkKind} from '../../diagram/svg/svg-parts'
import type {Element} from '../../model/element'
import type {Matching} from '../../model/matching'
import type {Causes} from './causes'

export interface ViewMark {
  change: MarkKind
  /** The position among the report's changes of the one that is behind it. */
  at?: number
}

export interface Difference {
  /** By key, on each side. */
  marks: {before: Map<string, ViewMark>; after: Map<string, ViewMark>}
  /** The keys that the older side's items have on the newer one. */
  keys: Map<string, string>
}

/** What ties the two versions of the model together. */
export interface Ties {
  matching: Matching
  causes: Causes
  /** The newer name for an older one. */
  successor: (term: string) => string
}

interface Item {
  element: Element
  /** All that it says, and how it is drawn. */
  look: string
  place: string
  ends?: Element[]
}

export function itemsOf(shown: Shown | undefined): Map<string, Item> {
  if (!shown) return new Map()
  if ('rows' in shown)
    return new Map(
      shown.rows.map(({key, element, cells}) => [key, {element, look: cells.toSorted().join('\0'), place: ''}]),
    )
  const choices = (line: Properties = {}, isPlace: boolean): string =>
    chosenIn(line)
      .filter((name) => isGeometry(name) === isPlace && !['shown', 'pinned', 'dropped'].includes(name))
      .map((name) => `${name} ${line[name]}`)
      .sort()
      .join()
  return new Map(
    [...shown.nodes, ...shown.edges].map((one) => {
      const line = shown.items.get(one.key)
      const look = [one.label, 'line' in one ? one.line : one.shape, choices(line, false)].join('\0')
      return [
        one.key,
        {
          element: one.element,
          look,
          place: choices(line, true),
          ends: 'line' in one ? [one.to.element, one.from.element] : undefined,
        },
      ]
    }),
  )
}

/** Several lines between the same two boxes differ only by a number in their keys. Each goes with the line of its own element. */
function followLines(
  keys: Map<string, string>,
  before: readonly SceneEdge[],
  after: readonly SceneEdge[],
  matching: Matching,
): void {
  const route = (key: string): string => key.replace(/ \*\d+$/, '')
  const byElement = new Map(after.map(({element, key}) => [`${element.serial} ${route(key)}`, key]))
  const own = (edge: SceneEdge): string | undefined =>
    isEdge(edge.element)
      ? byElement.get(`${matching.after(edge.element)?.serial} ${route(keys.get(edge.key) ?? '')}`)
      : undefined
  const found = new Map(before.map((edge) => [edge.key, own(edge)]))
  const taken = new Set(found.values())
  for (const [key, next] of found)
    keys.set(key, next ?? (taken.has(keys.get(key)) ? `${key} (removed)` : (keys.get(key) ?? key)))
}

export function differenceOf(
  before: Shown | undefined,
  after: Shown | undefined,
  {matching, causes, successor}: Ties,
): Difference {
  const [old, now] = [itemsOf(before), itemsOf(after)]
  const keys = new Map(
    [...old.keys()].map((key) => [key, before && 'rows' in before ? successor(key) : mapTerms(key, successor)]),
  )
  if (before && after && 'edges' in before && 'edges' in after) followLines(keys, before.edges, after.edges, matching)
  const causeOf = ({element, ends}: Item): number | undefined => causes.around(element, ends)
  const marks: Difference['marks'] = {before: new Map(), after: new Map()}
  for (const [key, item] of after ? old : []) {
    const next = now.get(keys.get(key) ?? key)
    const change = !next
      ? 'removed'
      : next.look !== item.look
        ? 'modified'
        : next.place !== item.place
          ? 'moved'
          : undefined
    if (!change) continue
    const at = change === 'moved' ? undefined : causeOf(next ?? item)
    marks.before.set(key, {change, at})
    if (next) marks.after.set(keys.get(key) ?? key, {change, at})
  }
  const known = new Set(keys.values())
  for (const [key, item] of before ? now : [])
    if (!known.has(key)) marks.after.set(key, {change: 'added', at: causeOf(item)})
  // What comes or goes with its box needs no mark of its own.
  for (const side of Object.values(marks))
    for (const [key, {change}] of [...side].reverse())
      if ((change === 'added' || change === 'removed') && side.get(outerKey(key) ?? '')?.change === change)
        side.delete(key)
  return {marks, keys}
}
