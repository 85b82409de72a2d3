/** A patch: the plain data that turns one stored model into another, and what must still hold for it to be safe. */
import {subtrees, type Element, type Reference, type Value} from './element'
import {ElementMap} from './element-map'
import {pairwise} from './equality'
import {headerElements, isMember} from './members'
import {RELATIONSHIP_ENDS} from './metamodel'

/** The ID of a stored object, or the position of an object that the patch creates. */
export type Handle = string | number

/** The state of one feature of one object. `value` is missing when an attribute has its default. */
export type Setting =
  {object: Handle; attribute: string; value?: Value} | {object: Handle; reference: string; targets: Handle[]}

export interface Patch {
  /** The class of each new object. */
  create: string[]
  settings: Setting[]
  /** The state in which the patch expects to find what it changes or deletes. */
  expected: Setting[]
  /** Each object that goes, with the attributes that it had: one more would be an edit. */
  deleted: {id: string; attributes: string[]}[]
  /** The objects that referred to a deleted one when the model was read. A new one would be left dangling. */
  referrers: string[]
}

export function emptyPatch(): Patch {
  return {create: [], settings: [], expected: [], deleted: [], referrers: []}
}

function idsOf(element: Element, feature: string, handle: (target: Element) => Handle): Handle[] {
  if (feature === 'ownedRelationship') return element.relationships.map(handle)
  if (feature === 'ownedRelatedElement') return element.elements.map(handle)
  const targets = element.references.flatMap(({feature: name, target}) => (name === feature && target ? target : []))
  return targets.map(handle)
}

function referenceFeatures(...elements: Element[]): Set<string> {
  const features = new Set<string>()
  for (const element of elements) {
    if (element.relationships.length > 0) features.add('ownedRelationship')
    if (element.elements.length > 0) features.add('ownedRelatedElement')
    for (const {feature} of element.references) features.add(feature)
  }
  return features
}

/**
 * A reference into a library that the server lacks can be neither followed nor compared. Nor can one back to the owner,
 * which SysON's tools leave unset and its getters then compute.
 */
function isCheckable(element: Element, feature: string): boolean {
  if (feature === RELATIONSHIP_ENDS[element.type]?.owner) return false
  return !element.references.some(({feature: name, target}) => name === feature && target?.library && !target.owner)
}

function stateOf(element: Element): Setting[] {
  const object = element.id
  const features = [...referenceFeatures(element).add('ownedRelationship')].filter((one) => isCheckable(element, one))
  return [
    ...Object.entries(element.attributes).map(([attribute, value]) => ({object, attribute, value})),
    ...features.map((reference) => ({object, reference, targets: idsOf(element, reference, ({id}) => id)})),
  ]
}

/** True of nearly every element, so it is asked first and builds nothing. */
function isUntouched(old: Element, element: Element): boolean {
  const sameId = (one: Element, other: Element): boolean => one.id === other.id
  const sameLink = (one: Reference, other: Reference): boolean =>
    one.feature === other.feature && one.target?.id === other.target?.id
  for (const name in old.attributes) if (old.attributes[name] !== element.attributes[name]) return false
  for (const name in element.attributes) if (!(name in old.attributes)) return false
  return (
    pairwise(old.relationships, element.relationships, sameId) &&
    pairwise(old.elements, element.elements, sameId) &&
    pairwise(old.references, element.references, sameLink)
  )
}

/** The state of the whole header of each member that has one of these elements in it. */
function headerStates(touched: Iterable<Element>): Setting[] {
  const memberOf = (part: Element): Element => (isMember(part) || !part.owner ? part : memberOf(part.owner))
  const members = new Set([...touched].map(memberOf).filter(({owner}) => owner))
  return [...members].flatMap((member) => headerElements(member).flatMap(stateOf))
}

/**
 * `created` lists the new elements of `after` in the order of `patch.create`. With `guardsHeaders`, the patch also
 * expects the rest of each header that it changes to be as it was.
 */
export function patchBetween(
  before: readonly Element[],
  after: readonly Element[],
  guardsHeaders = false,
): {patch: Patch; created: Element[]} {
  const stored = new Map<string, {element: Element; remains: boolean}>()
  for (const element of subtrees(before)) stored.set(element.id, {element, remains: false})
  const elements = subtrees(after)
  const created = elements.filter(({id}) => id === '')
  const positions = new ElementMap<number>()
  created.forEach((element, position) => positions.set(element, position))
  const handle = (element: Element): Handle => positions.get(element) ?? element.id
  const patch = {...emptyPatch(), create: created.map(({type}) => type)}

  for (const element of elements) {
    const found = stored.get(element.id)
    if (found) found.remains = true
    const old = found?.element
    if (old && isUntouched(old, element)) continue
    const object = handle(element)
    if (!old) patch.settings.push({object, attribute: 'elementId', value: element.elementId})
    for (const attribute of Object.keys({...old?.attributes, ...element.attributes})) {
      if (old?.attributes[attribute] === element.attributes[attribute]) continue
      patch.settings.push({object, attribute, value: element.attributes[attribute]})
      if (old) patch.expected.push({object, attribute, value: old.attributes[attribute]})
    }
    for (const reference of referenceFeatures(element, old ?? element)) {
      const targets = idsOf(element, reference, handle)
      const former = old ? idsOf(old, reference, ({id}) => id) : []
      if (former.length === targets.length && former.every((id, at) => id === targets[at])) continue
      patch.settings.push({object, reference, targets})
      if (old && isCheckable(old, reference)) patch.expected.push({object, reference, targets: former})
    }
  }

  const isGone = (element: Element | undefined): boolean => !!element && stored.get(element.id)?.remains === false
  for (const {element, remains} of stored.values()) {
    if (!remains) {
      patch.deleted.push({id: element.id, attributes: [...Object.keys(element.attributes), ...(element.unknown ?? [])]})
      patch.expected.push(...stateOf(element))
    } else if (element.references.some(({target}) => isGone(target))) {
      patch.referrers.push(element.id)
    }
  }
  const touched = guardsHeaders ? patch.settings.flatMap(({object}) => stored.get(String(object))?.element ?? []) : []
  for (const state of headerStates(touched)) patch.expected.push(state)
  return {patch, created}
}
