/** A scene: the boxes, compartments, ports and edges of a view, worked out from the model alone. SysON is its oracle. */
import {parentOf, type Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {compartmentStep, freeKey, nodeKey, outerKey, termsIn} from '../file/keys'
import type {Terms} from '../file/terms'
import {hasCompartments, nestedIn, portsOf, rowsOf, titlesOf} from './compartments'
import {ancestorsOf, isBox, type ViewKind} from './exposure'
import {boxLabel, portLabel, rowLabel} from './labels'
import {isStartOrDone, shapeOf, type Shape} from './notation'
import {edgesOf, type SceneEdge} from './scene-edges'

/** Where a node lies: `listed` is in a stack, as a row is, and `nested` is anywhere in another node. */
export type Role = 'top' | 'nested' | 'port' | 'compartment' | 'listed'

export interface SceneNode {
  key: string
  element: Element
  role: Role
  shape: Shape
  label: string
  outer: SceneNode | undefined
  /** Its children are stacked. */
  isList: boolean
  /** Until someone says otherwise. */
  isHiddenAtFirst: boolean
}

export interface Scene {
  /** Each comes after the node that it lies in. */
  nodes: SceneNode[]
  edges: SceneEdge[]
}

export interface Subject {
  kind: ViewKind
  /** What the view exposes, and the packages whose members it exposes. */
  exposed: ReadonlySet<Element>
  /** The keys of the nodes that were dropped on the diagram. */
  dropped: readonly string[]
  terms: Terms
  /** Also what SysON has no box for, such as a calculation. */
  showsAll?: boolean
}

/** The compartments of a box that SysON does not have. */
const PLAIN_TITLES = ['doc', 'parameters', 'attributes', 'subject', 'objective']

function isDrawable(element: Element): boolean {
  if (hasCompartments(element) || isA(element, 'Package') || isA(element, 'ControlNode')) return true
  return ['ViewUsage', 'AssignmentActionUsage', 'ReferenceUsage'].includes(element.type)
}

class SceneBuilder {
  readonly nodes = new Map<string, SceneNode>()
  private readonly boxes: Element[]

  constructor(private readonly subject: Subject) {
    const {exposed, kind, dropped, terms} = subject
    const isDetail = (one: Element): boolean =>
      isA(one, 'Usage') &&
      one.type !== 'Usage' &&
      ancestorsOf(one).some((outer) => isA(outer, 'Type') && exposed.has(outer))
    this.boxes = [...exposed].filter((one) => isDrawable(one) || (subject.showsAll && isBox(one) && !isDetail(one)))
    const drawsPackages = kind === 'GeneralView' || kind === 'InterconnectionView'
    for (const element of this.boxes) {
      const around = ancestorsOf(element).filter((one) => exposed.has(one))
      const isInPackage = drawsPackages && around.some((one) => isA(one, 'Package'))
      if (!isInPackage && this.fits(element, around.length > 0)) this.addBox(element, undefined)
    }
    for (const key of dropped.toSorted()) {
      const [outer, element] = [outerKey(key), terms.find(termsIn(key).at(-1) ?? '')]
      if (element && !this.nodes.has(key) && (!outer || this.nodes.has(outer)))
        this.addBox(element, this.nodes.get(outer ?? ''))
    }
  }

  /** Whether this kind of view draws it. `isDeep` is for what lies in another element that could be drawn here. */
  private fits(element: Element, isDeep: boolean): boolean {
    const {kind} = this.subject
    if (element.type === 'ReferenceUsage' && element.owner?.type === 'SubjectMembership') return true
    if (kind === 'ActionFlowView') return isA(element, 'ActionUsage') || isA(element, 'ActionDefinition')
    if (kind === 'StateTransitionView') return isA(element, 'StateUsage') || isA(element, 'StateDefinition')
    if (kind === 'InterconnectionView') return !isDeep && element.type !== 'AttributeUsage'
    return !isDeep || !(isA(element, 'Package') || element.type === 'ReferenceUsage')
  }

  private add(step: string, node: Omit<SceneNode, 'key'>): SceneNode {
    const key = freeKey(nodeKey(node.outer?.key, step), (one) => this.nodes.has(one))
    const added = {...node, key}
    this.nodes.set(key, added)
    return added
  }

  private addLeaf(element: Element, outer: SceneNode, role: 'port' | 'listed', label: string): void {
    const shape = role === 'port' ? 'port' : 'row'
    this.add(this.subject.terms.of(element), {
      element,
      outer,
      role,
      shape,
      label,
      isList: false,
      isHiddenAtFirst: false,
    })
  }

  private addBox(element: Element, outer: SceneNode | undefined): void {
    const shape = shapeOf(element)
    const isList = shape === 'definition' || shape === 'usage'
    const box = this.add(this.subject.terms.of(element), {
      ...{element, outer, shape, isList},
      role: outer ? 'nested' : 'top',
      label: isStartOrDone(element) ? '' : boxLabel(element),
      isHiddenAtFirst: false,
    })
    if (shape === 'package' || shape === 'frame') this.fillPackage(box)
    if (!isList) return
    for (const port of portsOf(element))
      this.addLeaf(port.element, box, 'port', (port.isInherited ? '^' : '') + portLabel(port.element))
    for (const title of isDrawable(element) ? titlesOf(element) : PLAIN_TITLES) this.addCompartment(box, title)
  }

  private fillPackage(box: SceneNode): void {
    for (const element of this.boxes) {
      const isDirect = parentOf(element) === box.element
      const isOwn = ancestorsOf(element).find((one) => isA(one, 'Package')) === box.element
      if ((isDirect || (isOwn && this.subject.kind === 'GeneralView')) && this.fits(element, !isDirect))
        this.addBox(element, box)
    }
  }

  private addCompartment(box: SceneNode, title: string): void {
    const {element} = box
    const test = nestedIn(title)
    if (title === 'interconnection' && this.subject.kind !== 'InterconnectionView') return
    // In a view of actions or states, SysON also draws here what lies deeper.
    const goesDeep = this.subject.kind === 'ActionFlowView' || this.subject.kind === 'StateTransitionView'
    const liesHere = (one: Element): boolean =>
      goesDeep ? ancestorsOf(one).includes(element) : parentOf(one) === element
    const nested = test ? this.boxes.filter((one) => liesHere(one) && test(one) && this.fits(one, false)) : []
    const isShown =
      title === 'ends' ? element.type !== 'InterfaceDefinition' : title === 'interconnection' && nested.length > 0
    const compartment = this.add(compartmentStep(title), {
      ...{element, outer: box, role: 'compartment', shape: 'compartment', label: title},
      isList: !test,
      isHiddenAtFirst: !isShown,
    })
    for (const one of nested) this.addBox(one, compartment)
    for (const row of test ? [] : rowsOf(element, title))
      this.addLeaf(row.element, compartment, 'listed', (row.isInherited ? '^' : '') + rowLabel(row.element))
  }
}

export function sceneOf(subject: Subject): Scene {
  const nodes = [...new SceneBuilder(subject).nodes.values()]
  return {nodes, edges: edgesOf(nodes, subject.terms)}
}
