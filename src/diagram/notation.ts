/** What kind of node or edge an element is drawn as. */
import type {Element} from '../model/element'
import {isA} from '../model/metamodel'
import {kindOf} from '../sysml/describe'
import {ancestorsOf, type ViewKind} from './exposure'
import type {Direction} from './layout'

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

/** Whether an edge's target belongs above its source. */
export function isUpward(element: Element): boolean {
  return isA(element, 'Specialization')
}

export function directionOf(kind: ViewKind | undefined): Direction {
  return kind === 'InterconnectionView' || kind === 'StateTransitionView' ? 'RIGHT' : 'DOWN'
}
