/** SysON's JSON form of a document, to and from elements. */
import {z} from 'zod'
import {
  addElement,
  addReference,
  addRelationship,
  createElement,
  rootOf,
  setAttribute,
  subtrees,
  type Element,
} from '../../model/element'
import {addTo} from '../../model/groups'
import {ATTRIBUTES, className, isKnownClass, LIST_FEATURES, REFERENCE_FEATURES} from '../../model/metamodel'
import {readAsImporterWould} from './pilot-shapes'

export interface Content {
  /** A document may have no root at all. Further roots are kept in `others`, and never touched. */
  root: Element | undefined
  others: Element[]
  /** The `source` of each annotation on the root. */
  annotations: string[]
}

interface StoredObject {
  id: string
  eClass: string
  data?: Record<string, unknown>
}

// The objects are checked one by one as they are read; a schema for the whole tree would double the time.
const documentSchema = z.object({content: z.array(z.unknown()).default([])})
const annotationsSchema = z.array(z.object({source: z.string().nullish()}))

function asObject(value: unknown): StoredObject {
  const {id, eClass, data} = (value ?? {}) as Partial<Record<keyof StoredObject, unknown>>
  const isValid =
    typeof id === 'string' && typeof eClass === 'string' && (data === undefined || typeof data === 'object')
  if (!isValid) throw new Error('an object has no id or no class')
  return value as StoredObject
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value]
}

/** Reads the documents of one project, then links the references between them. */
export class DocumentReader {
  /** What a newer SysON has stored, such as `class Foo` or `feature isBar`. */
  readonly unknown = new Set<string>()
  private readonly byId = new Map<string, Element>()
  private readonly pending: {holder: Element; feature: string; address: string}[] = []

  /** `library` marks the elements as belonging to the library document of that address. */
  read(json: unknown, library?: string): Content {
    const objects = documentSchema.parse(json).content.map(asObject)
    const elements = objects.map((object) => this.readElement(object, library))
    const at = objects.findIndex(({eClass}) => eClass === 'sysml:Namespace')
    if (elements[at]) readAsImporterWould(elements[at])
    const annotations = annotationsSchema.parse(objects[at]?.data?.eAnnotations ?? [])
    return {
      root: elements[at],
      others: elements.filter((_, index) => index !== at),
      annotations: annotations.map(({source}) => source ?? ''),
    }
  }

  /**
   * A target in no document that was read becomes a stand-in that knows only its class and address. Returns the
   * `elementId`s that each root finds in other documents.
   */
  link(): Map<Element, string[]> {
    const foreign = new Map<Element, string[]>()
    for (const {holder, feature, address} of this.pending.splice(0)) {
      const [, type = 'Element', document, id = address] = /^(?:(?:\w+:)?(\w+) )?(.*)#(.*)$/.exec(address) ?? []
      let target = this.byId.get(id)
      if (!target && document !== undefined) {
        target = {...createElement(type), id, elementId: id, library: document}
        this.byId.set(id, target)
      }
      if (target) addReference(holder, {feature, target})
      if (target && target.library === undefined && document !== undefined)
        addTo(foreign, rootOf(holder), target.elementId)
    }
    return foreign
  }

  private readElement({id, eClass, data}: StoredObject, library: string | undefined): Element {
    const element = createElement(className(eClass.slice(eClass.indexOf(':') + 1)))
    if (!isKnownClass(element.type)) this.unknown.add(`class ${element.type}`)
    element.id = id
    element.elementId = typeof data?.elementId === 'string' ? data.elementId : id
    this.byId.set(id, element)
    if (library !== undefined) {
      // A running server addresses the standard library by `elementId`.
      this.byId.set(element.elementId, Object.assign(element, {library, id: element.elementId}))
    }
    for (const feature in data) {
      const value = data[feature]
      if (feature === 'ownedRelationship' || feature === 'ownedRelatedElement') {
        const add = feature === 'ownedRelationship' ? addRelationship : addElement
        for (const child of listOf(value)) add(element, this.readElement(asObject(child), library))
      } else if (REFERENCE_FEATURES.has(feature)) {
        for (const address of listOf(value)) this.pending.push({holder: element, feature, address: String(address)})
      } else if (!ATTRIBUTES.has(feature) && feature !== 'eAnnotations') {
        this.unknown.add(`feature ${feature}`)
        element.unknown = [...(element.unknown ?? []), feature]
      } else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
        if (feature !== 'elementId') setAttribute(element, feature, value)
      }
    }
    return element
  }
}

/** `documentOf` gives the ID of the document that holds an element, and nothing for one that was deleted. */
export function writeDocument(content: Content, documentOf: (element: Element) => string | undefined): unknown {
  const roots = content.root ? [content.root, ...content.others] : content.others
  const here = new Set(subtrees(roots))
  const addressOf = (target: Element): string | undefined => {
    if (here.has(target)) return target.id
    const document = target.library ?? documentOf(target)
    return document && `sysml:${target.type} ${document}#${target.id}`
  }
  const write = (element: Element): StoredObject => {
    const data: Record<string, unknown> = {...element.attributes, elementId: element.elementId}
    if (element === content.root && content.annotations.length > 0) {
      data.eAnnotations = content.annotations.map((source) => ({source}))
    }
    if (element.relationships.length > 0) data.ownedRelationship = element.relationships.map(write)
    if (element.elements.length > 0) data.ownedRelatedElement = element.elements.map(write)
    for (const {feature, target} of element.references) {
      const address = target && addressOf(target)
      if (address) data[feature] = LIST_FEATURES.has(feature) ? [...listOf(data[feature] ?? []), address] : address
    }
    return {id: element.id, eClass: `sysml:${element.type}`, data}
  }
  return {
    json: {version: '1.0', encoding: 'utf-8'},
    ns: {sysml: 'http://www.eclipse.org/syson/sysml'},
    content: roots.map(write),
  }
}
