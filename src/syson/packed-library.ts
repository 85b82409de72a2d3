/**
 * A library as a few columns of JSON, in which an element is a position. A model uses a small part of a library, so an
 * element is made only when something reaches it.
 */
import type {Element, Reference, Value} from '../model/element'
import {CLASSES} from '../model/metamodel'
import {neededChildren, type Library} from './library'

/** Elements are in the order of a walk, owners first. */
interface Columns {
  ids: string[]
  classes: string[]
  /** A position in `classes`. */
  types: number[]
  /** -1 for a root. */
  owners: number[]
  /** The position after everything that the element holds. */
  ends: number[]
  /** How many of its children are relationships. Those come first. */
  relationships: number[]
  addresses: Record<number, string>
  attributes: Record<number, Record<string, Value>>
  references: Record<number, [feature: string, target: number][]>
}

export function packLibrary(roots: readonly Element[]): string {
  const classes = [...CLASSES]
  const lists = {ids: [], types: [], owners: [], ends: [], relationships: []}
  const columns: Columns = {...lists, classes, addresses: {}, attributes: {}, references: {}}
  const positions = new Map<Element, number>()
  const visit = (element: Element, owner: number): void => {
    const [at, children] = [positions.size, neededChildren(element)]
    positions.set(element, at)
    if (!classes.includes(element.type)) classes.push(element.type)
    columns.ids.push(element.id)
    columns.types.push(classes.indexOf(element.type))
    columns.owners.push(owner)
    columns.ends.push(at)
    columns.relationships.push(children.length - element.elements.length)
    if (owner < 0) columns.addresses[at] = element.library ?? ''
    if (Object.keys(element.attributes).length > 0) columns.attributes[at] = element.attributes
    for (const child of children) visit(child, at)
    columns.ends[at] = positions.size
  }
  for (const root of roots) visit(root, -1)
  for (const [{references}, at] of positions) {
    const kept = references.filter(({target}) => target && positions.has(target))
    if (kept.length > 0) columns.references[at] = kept.map(({feature, target}) => [feature, positions.get(target!)!])
  }
  return JSON.stringify(columns)
}

class Shelf {
  private readonly made: (PackedElement | undefined)[]
  private positions: Map<string, number> | undefined

  constructor(readonly columns: Columns) {
    this.made = new Array<undefined>(columns.ids.length)
  }

  at(position: number): PackedElement {
    return (this.made[position] ??= new PackedElement(this, position))
  }

  /** The outermost elements from `start` up to `end`. */
  between(start: number, end: number): Element[] {
    const found: Element[] = []
    for (let at = start; at < end; at = this.columns.ends[at]!) found.push(this.at(at))
    return found
  }

  get(id: string): Element | undefined {
    if (!this.positions) {
      const positions = (this.positions = new Map<string, number>())
      this.columns.ids.forEach((one, at) => positions.set(one, at))
    }
    const position = this.positions.get(id)
    return position === undefined ? undefined : this.at(position)
  }
}

class PackedElement implements Element {
  readonly type: string
  readonly id: string
  readonly elementId: string
  readonly attributes: Record<string, Value>
  readonly owner: Element | undefined
  readonly library: string | undefined
  readonly #shelf: Shelf
  readonly #position: number
  #children: [relationships: Element[], elements: Element[]] | undefined
  #references: Reference[] | undefined

  constructor(shelf: Shelf, position: number) {
    const {ids, classes, types, owners, attributes, addresses} = shelf.columns
    this.#shelf = shelf
    this.#position = position
    this.type = classes[types[position]!]!
    this.id = this.elementId = ids[position]!
    this.attributes = attributes[position] ?? {}
    this.owner = owners[position]! < 0 ? undefined : shelf.at(owners[position]!)
    this.library = this.owner?.library ?? addresses[position]
  }

  get relationships(): Element[] {
    return (this.#children ??= this.children())[0]
  }

  get elements(): Element[] {
    return (this.#children ??= this.children())[1]
  }

  get references(): Reference[] {
    return (this.#references ??= (this.#shelf.columns.references[this.#position] ?? []).map(([feature, target]) => ({
      feature,
      target: this.#shelf.at(target),
    })))
  }

  private children(): [Element[], Element[]] {
    const {ends, relationships} = this.#shelf.columns
    const all = this.#shelf.between(this.#position + 1, ends[this.#position]!)
    return [all.slice(0, relationships[this.#position]), all.slice(relationships[this.#position])]
  }
}

/** `packed` must be just what `packLibrary` gave. */
export function unpackLibrary(packed: string): Library {
  const shelf = new Shelf(JSON.parse(packed) as Columns)
  return {roots: shelf.between(0, shelf.columns.ids.length), byId: shelf}
}
