/**
 * A library as a few columns of JSON, in which an element is a position. A model uses a small part of a library, so an
 * element is made only when something reaches it.
 */
import {nextSerial, type Element, type Reference, type Value} from '../../model/element'
import {CLASSES} from '../../model/metamodel'
import {neededChildren, type Library} from './library'

/** Many short texts as one, since JSON is slow to make a string or an object for each. */
interface Texts {
  joined: string
  ends: number[]
}

type Details = [attributes: Record<string, Value>, references: [feature: string, target: number][]]

/** Elements are in the order of a walk, owners first. */
interface Columns {
  ids: Texts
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
  /** The JSON of its `Details`, or nothing if it has none. */
  details: Texts
}

function join(texts: string[]): Texts {
  let end = 0
  return {joined: texts.join(''), ends: texts.map(({length}) => (end += length))}
}

function textAt({joined, ends}: Texts, position: number): string {
  return joined.slice(position === 0 ? 0 : ends[position - 1], ends[position])
}

function detailsOf({attributes, references}: Element, positions: ReadonlyMap<Element, number>): string {
  const kept = references.filter(({target}) => target && positions.has(target))
  const details: Details = [attributes, kept.map(({feature, target}) => [feature, positions.get(target!)!])]
  return kept.length + Object.keys(attributes).length === 0 ? '' : JSON.stringify(details)
}

/** The result is ASCII, which is much quicker to decode. */
export function packLibrary(roots: readonly Element[]): string {
  const classes = [...CLASSES]
  const lists = {types: [], owners: [], ends: [], relationships: []}
  const columns: Omit<Columns, 'ids' | 'details'> = {...lists, classes, addresses: {}}
  const positions = new Map<Element, number>()
  const visit = (element: Element, owner: number): void => {
    const [at, children] = [positions.size, neededChildren(element)]
    positions.set(element, at)
    if (!classes.includes(element.type)) classes.push(element.type)
    columns.types.push(classes.indexOf(element.type))
    columns.owners.push(owner)
    columns.ends.push(at)
    columns.relationships.push(children.length - element.elements.length)
    if (owner < 0) columns.addresses[at] = element.library ?? ''
    for (const child of children) visit(child, at)
    columns.ends[at] = positions.size
  }
  for (const root of roots) visit(root, -1)
  const elements = [...positions.keys()]
  const ids = join(elements.map(({id}) => id))
  const json = JSON.stringify({...columns, ids, details: join(elements.map((one) => detailsOf(one, positions)))})
  return json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

class Shelf {
  private readonly made: (PackedElement | undefined)[]
  private positions: Map<string, number> | undefined

  constructor(readonly columns: Columns) {
    this.made = new Array<undefined>(columns.types.length)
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
      this.positions = new Map<string, number>()
      for (let at = 0; at < this.made.length; at++) this.positions.set(textAt(this.columns.ids, at), at)
    }
    const position = this.positions.get(id)
    return position === undefined ? undefined : this.at(position)
  }
}

class PackedElement implements Element {
  readonly serial = nextSerial()
  readonly type: string
  readonly id: string
  readonly elementId: string
  readonly attributes: Record<string, Value>
  readonly owner: Element | undefined
  readonly library: string | undefined
  readonly #shelf: Shelf
  readonly #position: number
  readonly #targets: Details[1]
  #children: [relationships: Element[], elements: Element[]] | undefined
  #references: Reference[] | undefined

  constructor(shelf: Shelf, position: number) {
    const {ids, classes, types, owners, details, addresses} = shelf.columns
    const json = textAt(details, position)
    const [attributes, targets] = json ? (JSON.parse(json) as Details) : [{}, []]
    this.#shelf = shelf
    this.#position = position
    this.#targets = targets
    this.type = classes[types[position]!]!
    this.id = this.elementId = textAt(ids, position)
    this.attributes = attributes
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
    return (this.#references ??= this.#targets.map(([feature, target]) => ({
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
  return {roots: shelf.between(0, shelf.columns.types.length), byId: shelf}
}
