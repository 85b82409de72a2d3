/** The edges between the nodes of a scene. */
import {derivationsIn, isDerivation} from '../../model/derivations'
import {
  chainOf,
  lastLinkOf,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {addTo} from '../../model/groups'
import {isStepOfTransition} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName} from '../../model/names'
import {flowingAt} from '../../sysml/compile/drawn-shapes'
import {edgeKey, freeKey} from '../file/keys'
import type {Terms} from '../file/terms'
import {referencedBy} from './compartments'
import {connectorLabel, identification, isReferential, transitionLabel} from './labels'
import {edgeKindOf, type Line} from './notation'
import type {SceneNode} from './scene'

export interface SceneEdge {
  key: string
  /** For an edge that only shows what owns what, the owner. */
  element: Element
  line: Line
  label: string
  from: SceneNode
  to: SceneNode
}

/** An end is the features of a chain, such as `a.p`, or one element. */
type Path = (Element | undefined)[]

interface Relation {
  element: Element | undefined
  line: Line
  label?: string
  from: Path
  to: Path
  fits?: (from: SceneNode, to: SceneNode) => boolean
}

const targetOf = (relationship: Element | undefined): Element | undefined =>
  relationship && namingReference(lastLinkOf(relationship))?.target
const areBoxes = (from: SceneNode, to: SceneNode): boolean => from.role !== 'port' && to.role !== 'port'
/** Both ends of `a.p` to `b.p` are at the box of their one definition. */
const areTwo = (from: SceneNode, to: SceneNode): boolean => from !== to
const areSiblings = (from: SceneNode, to: SceneNode): boolean => from.outer === to.outer

const SPECIALIZATIONS: Record<string, Line | undefined> = {
  Subclassification: 'specialization',
  Subsetting: 'specialization',
  FeatureTyping: 'typing',
  ConjugatedPortTyping: 'typing',
  Redefinition: 'redefinition',
  ReferenceSubsetting: 'reference',
}
const CONNECTORS: Record<string, [Line, string?] | undefined> = {
  ConnectionUsage: ['connection'],
  InterfaceUsage: ['connection'],
  BindingConnectorAsUsage: ['connection', '='],
  AllocationUsage: ['arrow', '«allocate»'],
  FlowUsage: ['flow'],
  SuccessionFlowUsage: ['flow'],
  SuccessionAsUsage: ['succession'],
}

function pathOf(relationship: Element | undefined): Path {
  if (!relationship) return []
  const chain = chainOf(relationship)
  return (chain.length > 0 ? chain : [relationship]).map((link) => namingReference(link)?.target)
}

function endsOf(connector: Element): Path[] {
  return ownedThrough(connector, 'EndFeatureMembership').map((end) => {
    const [path, flowing] = [pathOf(relationshipsOf(end, 'ReferenceSubsetting')[0]), targetOf(flowingAt(end))]
    return flowing && isA(connector, 'Flow') && path.at(-1) !== flowing ? [...path, flowing] : path
  })
}

function isWithin(inner: SceneNode | undefined, outer: SceneNode): boolean {
  return !!inner && (inner.outer === outer || isWithin(inner.outer, outer))
}

/** Those that start at a shown element, and are written in it. */
function relationsIn(element: Element): Relation[] {
  const own = element.relationships.flatMap((one): Relation[] => {
    const [line, held] = [SPECIALIZATIONS[one.type], one.elements[0]]
    const common = {element: one, from: [element], fits: areBoxes}
    if (one.attributes.isImplied) return []
    if (line) return element.owner?.type === 'ActorMembership' ? [] : [{...common, line, to: [targetOf(one)]}]
    if (one.type === 'FramedConcernMembership')
      return [{...common, line: 'arrow', label: '«frame»', to: [referencedBy(held)]}]
    if (one.type === 'RequirementConstraintMembership') {
      const label = one.attributes.kind === 'requirement' ? '«require»' : '«assume»'
      return [{...common, line: 'arrow', label, to: [referencedBy(held)]}]
    }
    if (
      one.type !== 'FeatureValue' ||
      one.attributes.isDefault ||
      !/^Feature(Reference|Chain)Expression$/.test(held?.type ?? '')
    )
      return []
    const naming = held?.relationships.findLast(({type}) => type === 'Membership' || type === 'OwningMembership')
    return [{element: one, line: 'connection', label: '=', from: [element], to: [targetOf(naming)]}]
  })
  const owner = parentOf(element)
  if (isA(element, 'Comment') || element.type === 'TextualRepresentation') {
    const about = relationshipsOf(element, 'Annotation').map(targetOf)
    return (about.length > 0 ? about : [owner]).map((one) => ({
      element: undefined,
      line: 'note',
      from: [element],
      to: [one],
      fits: (from, to) => !isWithin(from, to),
    }))
  }
  if (!owner || !isA(element, 'Usage') || !isA(owner, 'Type') || element.library !== undefined) return own
  const isLaterSubject =
    element.owner?.type === 'SubjectMembership' && ownedThrough(owner, 'SubjectMembership')[0] !== element
  if (isLaterSubject || element.type === 'AssignmentActionUsage') return own
  const isRole = /^(Actor|Stakeholder|Subject)Membership$/.test(element.owner?.type ?? '')
  const line = isRole ? 'connection' : isReferential(element) ? 'aggregation' : 'composition'
  const fits = (from: SceneNode, to: SceneNode): boolean => areBoxes(from, to) && !isWithin(to, from)
  return [{element: undefined, line, from: [owner], to: [element], fits}, ...own]
}

/** What an element of the model joins, wherever it is written. */
function relationsOf(element: Element): Relation[] {
  if (element.type === 'ConnectionUsage' && isDerivation(element))
    return derivationsIn(element).map(([derived, original]) => ({
      ...{element, line: 'succession', label: '«derive»'},
      from: [derived],
      to: [original],
      fits: areBoxes,
    }))
  const connector = CONNECTORS[element.type]
  if (connector) {
    if (element.owner && isStepOfTransition(element.owner)) return []
    const [[line, label = connectorLabel(element)], [from = [], ...others]] = [connector, endsOf(element)]
    return others.map((to) => ({element, line, label, from, to, fits: line === 'succession' ? areSiblings : areTwo}))
  }
  if (element.type === 'TransitionUsage') {
    const step = element.relationships.find(isStepOfTransition)?.elements[0]
    const from = [targetOf(element.relationships.find(({type}) => type === 'Membership'))]
    const line = isA(from[0], 'StateUsage') ? 'arrow' : 'succession'
    return [
      {
        element,
        line,
        label: transitionLabel(element),
        from,
        to: (step && endsOf(step)[1]?.slice(-1)) ?? [],
        fits: areSiblings,
      },
    ]
  }
  if (element.type === 'Dependency') {
    const named = (feature: string): Path =>
      element.references.filter((one) => one.feature === feature).map(({target}) => target)
    return named('client').flatMap((client) =>
      named('supplier').map((supplier): Relation => ({
        element,
        line: 'succession',
        label: identification(element),
        from: [client],
        to: [supplier],
        fits: areBoxes,
      })),
    )
  }
  if (element.type === 'IncludeUseCaseUsage')
    return [{element, line: 'flow', label: '«include»', from: [parentOf(element)], to: [referencedBy(element)]}]
  const [subject] = ownedThrough(element, 'SubjectMembership')
  const naming =
    subject &&
    (relationshipsOf(subject, 'Subsetting')[0] ??
      valueOf(subject)?.relationships.find(({type}) => type === 'Membership'))
  return [
    {
      element,
      line: 'arrow',
      label: '«satisfy»',
      from: [targetOf(naming) ?? parentOf(element)],
      to: [referencedBy(element) ?? element],
      fits: areBoxes,
    },
  ]
}

export function isRelation({type}: Element): boolean {
  return (
    type in CONNECTORS ||
    ['TransitionUsage', 'Dependency', 'IncludeUseCaseUsage', 'SatisfyRequirementUsage'].includes(type)
  )
}

/** The relations of the whole model, by the element that each starts at, with their places in the order of the text. */
function relationsByStart(terms: Terms): Map<Element | undefined, [number, Relation][]> {
  const found = new Map<Element | undefined, [number, Relation][]>()
  for (const entry of terms.remembered(isRelation).flatMap(relationsOf).entries())
    addTo(found, entry[1].from.at(-1), entry)
  return found
}

function boxAround({outer}: SceneNode): SceneNode | undefined {
  return outer?.role === 'compartment' ? outer.outer : outer
}

export function edgesOf(nodes: readonly SceneNode[], terms: Terms): SceneEdge[] {
  const byElement = new Map<Element | undefined, SceneNode[]>()
  for (const node of nodes)
    if (node.role !== 'compartment' && node.role !== 'listed') addTo(byElement, node.element, node)
  const nodesAt = (path: Path): SceneNode[] =>
    (byElement.get(path.at(-1)) ?? []).filter(
      (node) => path.length === 1 || node.role !== 'port' || boxAround(node)?.element === path.at(-2),
    )
  const shown = [...byElement.keys()].filter((element) => element !== undefined)
  const starting = shown
    .flatMap((element) => terms.derived(relationsByStart).get(element) ?? [])
    .sort(([a], [b]) => a - b)
  const relations = [...shown.flatMap(relationsIn), ...starting.map(([, relation]) => relation)]
  const edges = new Map<string, SceneEdge>()
  for (const {element, line, label = '', fits = () => true, ...ends} of relations)
    for (const from of nodesAt(ends.from))
      for (const to of nodesAt(ends.to).filter((one) => fits(from, one))) {
        const own = element === from.element || element === to.element ? undefined : element
        const name = own && declaredName(own) !== undefined ? terms.of(own) : undefined
        const key = freeKey(edgeKey(edgeKindOf(own, from.element, to.element), name, from.key, to.key), (one) =>
          edges.has(one),
        )
        edges.set(key, {key, element: element ?? from.element, line, label, from, to})
      }
  return [...edges.values()]
}
