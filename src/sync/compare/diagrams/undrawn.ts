/** What a diagram should show by its view and its file, and does not. SysON may draw it once the diagram is opened. */
import {chosenIn, type Arrangement} from '../../../diagram/file/arrangement'
import {termsIn} from '../../../diagram/file/keys'
import type {Terms} from '../../../diagram/file/terms'
import {ancestorsOf, exposedBy, exposedInSyson, isBox} from '../../../diagram/scene/exposure'
import {membersOf, subjectOf} from '../../../model/members'
import {isA} from '../../../model/metamodel'
import {isList} from '../../../syson/project/representation'
import {shortHash} from '../../../local/commits'
import type {NodeItem, Reading} from './reading'

function nodesOf({drawn}: Reading): NodeItem[] {
  return [...drawn.values()].filter((item) => item.kind === 'node')
}

/** Hashes, which change when an element is made anew or moves. */
export function undrawnElements(reading: Reading, file: Arrangement | undefined): string[] {
  if (!('nodes' in reading.content)) return []
  const nodes = nodesOf(reading)
  const shown = new Set([...reading.drawn.values()].map(({element}) => element))
  const nestable = nodes
    .filter(({role, node, isVisible}) => role === 'compartment' && isVisible && !isList(node))
    .flatMap(({element}) => membersOf(element).map(subjectOf))
    .filter((one) => isA(one, 'PartUsage') || isA(one, 'ActionUsage'))
  const lacking = [...new Set([...exposedBy(reading.owner), ...exposedInSyson(reading.owner), ...nestable])].filter(
    (one) => isBox(one) && !shown.has(one),
  )
  const strays = nodes.filter(
    ({element, outer, role, isVisible}) =>
      isVisible &&
      outer &&
      role !== 'compartment' &&
      role !== 'listed' &&
      !ancestorsOf(element).includes(outer.element),
  )
  const unplaced = nodes.filter(
    ({key, role, isVisible}) => role === 'top' && isVisible && !reading.items.get(key)?.at && !file?.items.has(key),
  )
  const elements = [...lacking, ...[...strays, ...unplaced].map(({element}) => element)]
  return elements.map((one) => shortHash(`${one.elementId} ${one.type} ${ancestorsOf(one)[0]?.elementId}`))
}

/** The keys of the lines that say something of elements which are there and are not drawn. */
export function undrawnKeys(reading: Reading, file: Arrangement | undefined, terms: Terms): string[] {
  return [...(file?.items ?? [])].flatMap(([key, properties]) =>
    !reading.items.has(key) && chosenIn(properties).length > 0 && termsIn(key).every(terms.find) ? key : [],
  )
}

export function undrawnLines(reading: Reading, file: Arrangement | undefined, terms: Terms): string[] {
  const identity = (term: string): string => `${terms.find(term)?.elementId} ${terms.find(term)?.type}`
  return undrawnKeys(reading, file, terms).map((key) => shortHash([key, ...termsIn(key).map(identity)].join()))
}
