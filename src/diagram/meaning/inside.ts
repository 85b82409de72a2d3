/** The inside of states, actions and parts: each thing once, with what it inherits where an edge needs that. */
import {parentOf, relationshipsOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {generalsOf} from '../../sysml/compile/filters'
import {describe} from '../../sysml/describe'
import {compartmentStep} from '../file/keys'
import type {Terms} from '../file/terms'
import {ancestorsOf, isEdge} from '../scene/exposure'
import {shapeOf, type Line} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import {
  allContents,
  bodiesOf,
  isBehaviour,
  isLoop,
  isOfKind,
  isOrdering,
  isParameter,
  isState,
  ownContents,
  redefinedBy,
  withInherited,
  type InsideKind,
} from './contents'
import {Drawing} from './drawing'
import {boundTo, endsOf, type Path, type Step} from './ends'
import {boxWords, declarationOf, pathText, relationWords, subactionWords} from './wording'

export interface InsideSubject {
  kind: InsideKind
  /** Each is drawn with its inside. */
  roots: readonly Element[]
  /** What a view's filter keeps out. */
  hidden: ReadonlySet<Element>
  terms: Terms
}

/** Nothing stands for the top of the picture. */
type Place = SceneNode | undefined

const isSubaction = ({owner}: Element): boolean => owner?.type === 'StateSubactionMembership'
const isEntry = (element: Element): boolean =>
  isSubaction(element) && (element.owner?.attributes.kind ?? 'entry') === 'entry'
const isPort = (element: Element): boolean => isA(element, 'PortUsage') || isParameter(element)
const isBox = ({shape}: SceneNode): boolean => shape === 'usage' || shape === 'definition'

/** `start` and `done` are the library's, so with no library they find nothing. */
function markerIn({target, spelling}: Step): 'start' | 'done' | undefined {
  if (target && isEntry(target) && !ownContents(target).some(isBehaviour)) return 'start'
  const name = !target ? spelling?.segments.at(-1) : target.library === undefined ? undefined : nameOf(target)
  return name === 'start' || name === 'done' ? name : undefined
}

function lineOf(relation: Element, to: SceneNode): Line {
  if (isOrdering(relation)) return isState(to.element) || isState(parentOf(relation)) ? 'arrow' : 'succession'
  return isA(relation, 'Flow') ? 'flow' : relation.type === 'AllocationUsage' ? 'arrow' : 'connection'
}

/** Thrown for an end that cannot be drawn. The message says why. */
class Undrawable extends Error {}

class Inside extends Drawing {
  /** What a name can lead to from each node. A nested port is below its port here, though it is drawn beside it. */
  private readonly below = new Map<Place, SceneNode[]>()
  private readonly waiting: [Place, Element][] = []
  /** The types whose inside one of their usages shows. */
  private readonly opened = new Set<Element>()

  constructor(private readonly subject: InsideSubject) {
    super(subject.terms)
    const {roots} = subject
    for (const root of roots) this.addWhole(undefined, root, withInherited(root))
    for (const [place, relation] of this.waiting) this.addRelation(place, relation)
    for (const owner of new Set(roots.map(parentOf))) if (owner) this.addBetweenRoots(owner)
    for (const port of this.nodes.filter(({role}) => role === 'port')) this.addBinding(port)
    this.nameTheRest()
  }

  private isWanted(element: Element, owner: Element): boolean {
    const {kind} = this.subject
    if (isParameter(element) || !isA(element, 'Usage')) return false
    if (isBehaviour(owner)) return isBehaviour(element)
    if (isOfKind(element, kind)) return true
    return kind !== 'parts' && !isEdge(element) && allContents(element).some(this.fits)
  }

  private readonly fits = (element: Element): boolean => isOfKind(element, this.subject.kind)

  /**
   * A part's `exhibit state modes : Modes` shows what is in `Modes`, as that is what a state view of the part is for.
   * The same goes for an action that it performs. What is drawn elsewhere in the picture is not drawn again.
   */
  private contentsOf(element: Element, owner: Element): Element[] {
    if (this.subject.kind === 'parts' || isBehaviour(owner) || !this.fits(element)) return ownContents(element)
    const generals = generalsOf(element).filter((general) => ownContents(general).some(isBehaviour))
    const isDrawn = (general: Element): boolean =>
      this.opened.has(general) || [general, ...ancestorsOf(general)].some((one) => this.subject.roots.includes(one))
    if (generals.length === 0 || generals.some(isDrawn)) return ownContents(element)
    for (const general of generals) this.opened.add(general)
    return withInherited(element)
  }

  private addWhole(outer: Place, element: Element, all: Element[]): void {
    const box = this.addBelow(outer, element)
    const contents = all.filter((one) => !this.subject.hidden.has(one))
    const hasPorts = isBehaviour(element) || this.subject.kind === 'parts'
    const isRow = (one: Element): boolean => isSubaction(one) && !ownContents(one).some(isBehaviour)
    this.addRows(box, contents.filter(isRow))
    for (const one of contents)
      if (isEdge(one)) this.waiting.push([box, one])
      else if (isPort(one) && hasPorts && isBox(box)) this.addPorts(box, one)
      else if (this.isWanted(one, element) && !isRow(one) && isBox(box))
        this.addWhole(box, one, this.contentsOf(one, element))
  }

  private addPorts(place: SceneNode, element: Element): void {
    const port = this.addBelow(place, element)
    for (const one of ownContents(element)) if (isA(one, 'PortUsage')) this.addPorts(port, one)
  }

  private addRows(box: SceneNode, subactions: Element[]): void {
    const rows = subactions.filter(subactionWords)
    if (rows.length === 0) return
    const list = {element: box.element, outer: box, role: 'compartment', shape: 'compartment', label: ''} as const
    const outer = this.addNode(list, compartmentStep('actions'))
    for (const element of rows)
      this.addNode({element, outer, role: 'listed', shape: 'row', label: subactionWords(element)})
  }

  private addBelow(place: Place, element: Element): SceneNode {
    const isOnBorder = place && (isPort(element) || !isA(element, 'OccurrenceUsage'))
    const isInPort = place?.role === 'port'
    const own = [element, ...redefinedBy(element)].map(nameOf).find(Boolean)
    const name = isInPort ? `${place.label.split(/ : |\[/)[0]}.${own}` : own
    const shape = shapeOf(element)
    const node = isOnBorder
      ? this.addNode({
          ...{element, outer: isInPort ? place.outer : place, role: 'port', shape: 'port'},
          label: isA(element, 'PortUsage') ? declarationOf(element, name) : (name ?? ''),
        })
      : this.addNode({
          ...{element, outer: place, role: place ? 'nested' : 'top', label: boxWords(element)},
          shape: shape === 'diamond' || shape === 'bar' || shape === 'definition' ? shape : 'usage',
        })
    addTo(this.below, place, node)
    return node
  }

  private marker(place: Place, shape: 'start' | 'done', named: Element): SceneNode {
    const known = this.nodes.find((one) => one.outer === place && one.shape === shape)
    const term = `Actions::Action::${shape}`
    const element = this.terms.find(term) ?? named
    return known ?? this.addNode({element, outer: place, role: place ? 'nested' : 'top', shape, label: ''}, term)
  }

  /** The node of a feature, or of what has taken its place. */
  private known(place: Place, feature: Element): SceneNode | undefined {
    return this.below.get(place)?.find(({element}) => {
      const isBody = isLoop(element) && bodiesOf(element).includes(feature)
      return element === feature || isBody || redefinedBy(element).includes(feature)
    })
  }

  private member(place: SceneNode, feature: Element): SceneNode {
    const name = nameOf(feature)
    const namesake = this.below.get(place)?.find(({element}) => name !== undefined && nameOf(element) === name)
    const row = this.nodes.some(({element, role}) => role === 'listed' && element === feature)
    const node = this.known(place, feature) ?? namesake
    // A line ends at the port, and not at what passes through it; at a state, and not at the row of what it does.
    const stopsHere = place.role === 'port' ? !isA(feature, 'PortUsage') : !isBox(place) || row
    return node ?? (stopsHere ? place : this.addBelow(place, feature))
  }

  /** Where a name leads from a place, if that is in the picture. */
  private nearest(from: Place, feature: Element): SceneNode | undefined {
    const owner = parentOf(feature)
    for (let place = from; place; place = place.outer) {
      const {element} = place
      const owners = [element, ...generalsOf(element), ...(isLoop(element) ? bodiesOf(element) : [])]
      const isOwn = (owner && owners.includes(owner)) || (feature.library !== undefined && isA(owner, 'Type'))
      if (isOwn || this.known(place, feature)) return this.member(place, feature)
    }
    const drawn =
      this.known(undefined, feature) ?? [...this.below.values()].flat().find((one) => one.element === feature)
    const around = !drawn && owner && isA(owner, 'Type') ? this.nearest(from, owner) : undefined
    return drawn ?? (around && this.member(around, feature))
  }

  private checkDrawable(path: Path): void {
    if (path.length === 0) throw new Undrawable('one of its ends is attached to nothing')
    if (path.some((step) => !step.target && !markerIn(step))) throw new Undrawable(`${pathText(path)} is not found`)
    if (path.some(({target}) => target && isEdge(target)))
      throw new Undrawable('one of its ends is at something that is drawn as a line')
  }

  /** What lies outside the picture gets a box beside it. */
  private nodeAt(place: Place, [first = {}, ...rest]: Path, relation: Element): SceneNode {
    const [shape, feature] = [markerIn(first), subjectOf(first.target ?? relation)]
    let node = shape
      ? this.marker(place, shape, feature)
      : (this.nearest(place, feature) ?? this.addBelow(undefined, feature))
    for (const step of rest) if (step.target && !markerIn(step)) node = this.member(node, subjectOf(step.target))
    return node
  }

  private belongsHere(place: Place, relation: Element, ends: Path[]): boolean {
    const {kind, hidden} = this.subject
    if (ends.flat().some(({target}) => target && hidden.has(target) && !isPort(target))) return false
    if (place && isBehaviour(place.element)) return true
    if (place && kind === 'parts') return !isOrdering(relation)
    const isShown = (step: Step): boolean => !!step.target && !!this.known(place, step.target)
    const isAmongBoxes = ends.every(([first = {}]) => isShown(first) || (isOrdering(relation) && !!markerIn(first)))
    const touchesKind = ends.flat().some(({target}) => target && isOfKind(target, kind))
    return ends.length > 0 && isAmongBoxes && touchesKind
  }

  private addRelation(place: Place, relation: Element): void {
    const ends = endsOf(relation)
    if (!this.belongsHere(place, relation, ends)) return
    if (ends.filter(({length}) => length > 0).length < 2 && !isOrdering(relation)) {
      const label = boxWords(relation)
      return void this.addNode({element: relation, outer: place, role: 'nested', shape: 'usage', label})
    }
    try {
      for (const path of ends) this.checkDrawable(path)
    } catch (error) {
      if (!(error instanceof Undrawable)) throw error
      return void this.leftOut.push({element: relation, reason: error.message})
    }
    const [nodes, label] = [ends.map((path) => this.nodeAt(place, path, relation)), relationWords(relation)]
    const [from, to] = nodes
    if (from && to && nodes.length === 2) return this.addEdge(relation, lineOf(relation, to), label, from, to)
    const hub = this.addNode({
      element: relation,
      outer: place,
      role: place ? 'nested' : 'top',
      shape: 'junction',
      label,
    })
    nodes.forEach((node, at) => this.addEdge(relation, 'connection', '', at === 0 ? node : hub, at === 0 ? hub : node))
  }

  private addBetweenRoots(owner: Element): void {
    for (const one of ownContents(owner))
      if (isEdge(one) && !this.subject.hidden.has(one)) this.addRelation(undefined, one)
  }

  /** `in x = a.y` says as much as a `bind`. */
  private addBinding(port: SceneNode): void {
    const [path, [value]] = [boundTo(port.element), relationshipsOf(port.element, 'FeatureValue')]
    const features = path.flatMap(({target}) => (target && !isEdge(target) ? subjectOf(target) : []))
    const start = features[0] && features.length === path.length && this.nearest(port.outer, features[0])
    if (!start || !value) return
    const other = features.slice(1).reduce((node, feature) => this.member(node, feature), start)
    const [from, to] = port.element.attributes.direction === 'out' ? [port, other] : [other, port]
    const isOutward = port.outer && other.outer?.outer === port.outer
    if (other !== port)
      this.addEdge(value, 'connection', '=', ...(isOutward ? ([other, port] as const) : ([from, to] as const)))
  }

  /** What lies in a line, a row or a port has no room in the picture. */
  private nameTheRest(): void {
    const closed = [
      ...this.edges,
      ...this.nodes.filter((node) => node.role !== 'compartment' && (!isBox(node) || isEdge(node.element))),
    ]
    const told = new Set([...this.nodes, ...this.edges, ...this.leftOut].map(({element}) => element))
    for (const {element: holder} of closed)
      for (const element of allContents(holder)) {
        const matters =
          isEdge(element) ||
          (!isParameter(element) && !element.attributes.isEnd && isOfKind(element, this.subject.kind))
        if (matters && !told.has(element)) this.leftOut.push({element, reason: `it lies inside ${describe(holder)}`})
        told.add(element)
      }
  }
}

export function insideOf(subject: InsideSubject): Drawing {
  return new Inside(subject)
}
