/** Elements, as SysON stores them and as the compiler makes them. */
import {defaultValue, isA, RELATIONSHIP_ENDS} from './metamodel'

export type Value = string | number | boolean

export type Language = 'sysml' | 'kerml'

export interface Span {
  start: number
  end: number
}

/** A qualified name as it stands in a text. */
export interface Spelling extends Span {
  segments: string[]
  /** Written with `$::`, so looked up from the top. */
  global?: boolean
}

export interface Reference {
  feature: string
  /** Missing while a name is unresolved. */
  target?: Element
  spelling?: Spelling
}

export interface Element {
  /** Unique in this process, and never stored. It gives the element its place in an `ElementMap`. */
  readonly serial: number
  type: string
  /** The ID that GraphQL and diagrams use. Empty until SysON has stored the element. */
  id: string
  /** The ID that REST uses, and that survives duplicating a project. Empty in a compiled model. */
  elementId: string
  attributes: Record<string, Value>
  references: Reference[]
  /** SysML's `ownedRelationship`. */
  relationships: Element[]
  /** SysML's `ownedRelatedElement`. */
  elements: Element[]
  owner: Element | undefined
  /** Set on an element outside the project: the address of the library document that holds it. */
  library?: string
  /** The names of its stored features that only a newer SysON has. */
  unknown?: string[]
  /** Set on the root of a document: the language of its text. */
  language?: Language
}

/** A reference together with the element that holds it. */
export interface Link {
  holder: Element
  reference: Reference
}

/** A name in a text that finds nothing. */
export interface UnresolvedLink extends Link {
  reference: Reference & {spelling: Spelling}
}

/** Most of an element's lists are empty, and so are most attributes. Sharing those saves a quarter of a model's memory. */
const NONE = Object.freeze([]) as never[]
const NO_ATTRIBUTES: Record<string, Value> = Object.freeze({})

let serials = 0

export function nextSerial(): number {
  return serials++
}

export function createElement(type: string, attributes: Record<string, Value | undefined> = {}): Element {
  const element: Element = {
    serial: nextSerial(),
    type,
    id: '',
    elementId: '',
    attributes: NO_ATTRIBUTES,
    references: NONE,
    relationships: NONE,
    elements: NONE,
    owner: undefined,
  }
  for (const name in attributes) setAttribute(element, name, attributes[name])
  return element
}

export function setAttribute(element: Element, name: string, value: Value | undefined): void {
  if (value !== undefined && value !== defaultValue(element.type, name)) {
    if (element.attributes === NO_ATTRIBUTES) element.attributes = {}
    element.attributes[name] = value
  } else if (name in element.attributes) delete element.attributes[name]
}

export function attributeOf(element: Element, name: string): Value | undefined {
  return element.attributes[name] ?? defaultValue(element.type, name)
}

export function textAttribute(element: Element, name: string): string | undefined {
  const value = element.attributes[name]
  return typeof value === 'string' && value !== '' ? value : undefined
}

/** Most lists have one or two items, and `push` would reserve room for seventeen. */
function appended<T>(list: T[], item: T): T[] {
  if (list.length < 2) return list.length === 0 ? [item] : [list[0]!, item]
  list.push(item)
  return list
}

export function addReference(holder: Element, reference: Reference): void {
  holder.references = appended(holder.references, reference)
}

/** The reference has room for its target from the start, since adding a property later doubles an object's size. */
export function addName(holder: Element, feature: string, spelling: Spelling | undefined): void {
  addReference(holder, {feature, target: undefined, spelling})
}

export function addRelationship(owner: Element, relationship: Element): Element {
  relationship.owner = owner
  owner.relationships = appended(owner.relationships, relationship)
  return relationship
}

export function addElement(relationship: Element, element: Element): Element {
  element.owner = relationship
  relationship.elements = appended(relationship.elements, element)
  return element
}

export function childrenOf(element: Element): Element[] {
  if (element.elements.length === 0) return element.relationships
  return element.relationships.length === 0 ? element.elements : [...element.relationships, ...element.elements]
}

/** The element and everything in it, owners first. */
export function subtree(element: Element, into: Element[] = []): Element[] {
  into.push(element)
  for (const child of element.relationships) subtree(child, into)
  for (const child of element.elements) subtree(child, into)
  return into
}

/** `flatMap` would give the same, and is many times slower on long lists. */
export function subtrees(roots: readonly Element[]): Element[] {
  const all: Element[] = []
  for (const root of roots) subtree(root, all)
  return all
}

/** For an element that cannot be a root, such as a member or a part of a header. */
export function ownerOf(element: Element): Element {
  if (!element.owner) throw new Error(`A ${element.type} has no owner.`)
  return element.owner
}

export function rootOf(element: Element): Element {
  let root = element
  while (root.owner) root = root.owner
  return root
}

export function languageOf(element: Element): Language {
  return rootOf(element).language ?? 'sysml'
}

/** Whether an element lies in a library that was published in SysON, as opposed to the standard one. */
export function isPublished(element: Element | undefined): boolean {
  return element?.library !== undefined && !/^\w+mllibrary:/.test(element.library)
}

/** The element that declares this one, skipping the membership between them. */
export function parentOf(element: Element): Element | undefined {
  const {owner} = element
  return owner && (isA(owner, 'OwningMembership') || owner.type === 'Annotation') ? owner.owner : owner
}

/** The relationships of exactly this class, without those that SysON only implies. */
export function relationshipsOf(element: Element, type: string): Element[] {
  return element.relationships.filter(
    (relationship) => relationship.type === type && !relationship.attributes.isImplied,
  )
}

/** The elements owned through relationships of exactly this class. */
export function ownedThrough(element: Element, type: string): Element[] {
  const owned: Element[] = []
  for (const relationship of relationshipsOf(element, type)) owned.push(...relationship.elements)
  return owned
}

export function valueOf(feature: Element | undefined): Element | undefined {
  return feature && ownedThrough(feature, 'FeatureValue')[0]
}

/** The reference to what a relationship names, as opposed to a pointer back at its owner. */
export function namingReference(relationship: Element): Reference | undefined {
  const feature = RELATIONSHIP_ENDS[relationship.type]?.target
  return relationship.references.find((reference) => reference.feature === feature)
}

/** Whether a stored relationship is without what it should name. */
export function lacksTarget(stored: Element): boolean {
  if (stored.type === 'Dependency') return new Set(stored.references.map(({feature}) => feature)).size < 2
  return stored.type in RELATIONSHIP_ENDS && stored.elements.length === 0 && !namingReference(stored)
}

/** The references that say something: not those that repeat what owns what. */
export function meaningfulReferences(element: Element): Reference[] {
  if (element.references.length === 0) return element.references
  if (element.type === 'PortConjugation') return []
  const backPointer = isA(element.owner, 'OwningMembership') ? undefined : RELATIONSHIP_ENDS[element.type]?.owner
  return element.references.filter(({feature, target}) => feature !== backPointer && target?.owner !== element)
}

/** The links of the feature chain `a.b.c` that a relationship owns; none when it names one element. */
export function chainOf(relationship: Element): Element[] {
  const chain = relationship.elements[0]
  return chain?.type === 'Feature' ? relationshipsOf(chain, 'FeatureChaining') : []
}

/** The relationship that names the final target: the last link of a chain, or the relationship itself. */
export function lastLinkOf(relationship: Element): Element {
  return chainOf(relationship).at(-1) ?? relationship
}

/** What the relationships of just this class name. Of a chain, its last feature. */
export function targetsOf(element: Element, type: string): Element[] {
  return relationshipsOf(element, type).flatMap(
    (relationship) => namingReference(lastLinkOf(relationship))?.target ?? [],
  )
}
