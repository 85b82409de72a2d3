/** What kind of node or edge an element is drawn as. */
import type {Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {kindOf} from '../../sysml/describe'
import {ancestorsOf, type ViewKind} from './exposure'

export interface Size {
  width: number
  height: number
}

export type Direction = 'DOWN' | 'RIGHT'

const EDGE_KINDS: Record<string, string | undefined> = {
  FeatureTyping: 'typing',
  ConjugatedPortTyping: 'typing',
  Subclassification: 'specialization',
  ReferenceSubsetting: 'reference',
  FramedConcernMembership: 'frame',
  RequirementConstraintMembership: 'constraint',
  BindingConnectorAsUsage: 'binding',
  SuccessionAsUsage: 'succession',
}

/** The word in an edge's key. An edge with no element shows that one end owns the other, or else is a `link`. */
export function edgeKindOf(element: Element | undefined, from: Element, to: Element): string {
  if (!element) return ancestorsOf(to)[0] === from && !isA(to, 'Comment') ? 'owns' : 'link'
  // Text may have to write a transition between actions as a succession.
  if (element.type === 'TransitionUsage') return isA(from, 'StateUsage') ? 'transition' : 'succession'
  if (element.type === 'SuccessionAsUsage' && isA(from, 'StateUsage')) return 'transition'
  return EDGE_KINDS[element.type] ?? kindOf(element)
}

/** SysON draws these only where someone drops them, and keeps that in the diagram instead of in the view's text. */
export function isDropped(element: Element): boolean {
  if (isA(element, 'Comment') || element.type === 'TextualRepresentation') return true
  return element.type === 'NamespaceImport' || isStartOrDone(element)
}

export function isStartOrDone({library, attributes}: Element): boolean {
  return library !== undefined && (attributes.declaredName === 'start' || attributes.declaredName === 'done')
}

/** Whether an edge's target belongs above its source. A type goes below, so that whole, parts and their types make a tree. */
export function isUpward(element: Element): boolean {
  return isA(element, 'Specialization') && !isA(element, 'FeatureTyping')
}

/** Whether an edge puts one end before the other. In a general view, connected parts belong side by side. */
export function ranks(element: Element, kind: ViewKind): boolean {
  return kind !== 'GeneralView' || !(element.type === 'ConnectionUsage' || element.type === 'InterfaceUsage')
}

export function directionOf(kind: ViewKind | undefined): Direction {
  return kind === 'InterconnectionView' || kind === 'StateTransitionView' ? 'RIGHT' : 'DOWN'
}

export type Shape =
  | 'definition'
  | 'usage'
  | 'package'
  | 'import'
  | 'frame'
  | 'note'
  | 'actor'
  | 'start'
  | 'done'
  | 'diamond'
  | 'bar'
  | 'junction'
  | 'lifeline'
  | 'port'
  | 'compartment'
  | 'row'

const SHAPES: Record<string, Shape | undefined> = {
  NamespaceImport: 'import',
  ViewUsage: 'frame',
  DecisionNode: 'diamond',
  MergeNode: 'diamond',
  ForkNode: 'bar',
  JoinNode: 'bar',
  TextualRepresentation: 'note',
}

/** For an element that is drawn as a box. */
export function shapeOf(element: Element): Shape {
  if (isStartOrDone(element)) return element.attributes.declaredName === 'start' ? 'start' : 'done'
  if (element.owner?.type === 'ActorMembership') return 'actor'
  const general = isA(element, 'Package') ? 'package' : isA(element, 'Definition') ? 'definition' : 'usage'
  return SHAPES[element.type] ?? (isA(element, 'Comment') ? 'note' : general)
}

/** The size of a node with little in it. */
export const LEAST_SIZES: Record<Shape, Size> = {
  definition: {width: 208, height: 70},
  usage: {width: 194, height: 60},
  package: {width: 200, height: 101},
  import: {width: 200, height: 101},
  frame: {width: 200, height: 101},
  note: {width: 200, height: 70},
  actor: {width: 41, height: 92},
  start: {width: 28, height: 28},
  done: {width: 36, height: 36},
  diamond: {width: 36, height: 36},
  bar: {width: 100, height: 12},
  junction: {width: 10, height: 10},
  lifeline: {width: 100, height: 60},
  port: {width: 10, height: 10},
  compartment: {width: 0, height: 0},
  row: {width: 0, height: 0},
}

/** How each kind of edge is drawn, in SysON's names for line styles and arrowheads. */
export const LINES = {
  composition: {style: 'Solid', source: 'FillDiamond', target: 'None'},
  aggregation: {style: 'Solid', source: 'Diamond', target: 'None'},
  specialization: {style: 'Solid', source: 'None', target: 'InputClosedArrow'},
  typing: {style: 'Solid', source: 'None', target: 'ClosedArrowWithDots'},
  redefinition: {style: 'Solid', source: 'None', target: 'ClosedArrowWithVerticalBar'},
  reference: {style: 'Solid', source: 'None', target: 'ClosedArrowWith4Dots'},
  connection: {style: 'Solid', source: 'None', target: 'None'},
  flow: {style: 'Solid', source: 'None', target: 'InputFillClosedArrow'},
  arrow: {style: 'Solid', source: 'None', target: 'InputArrow'},
  succession: {style: 'Dash', source: 'None', target: 'InputArrow'},
  note: {style: 'Dash', source: 'None', target: 'None'},
}

export type Line = keyof typeof LINES
