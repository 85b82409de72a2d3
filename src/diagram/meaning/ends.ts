/** What a connection, flow, succession or transition joins, however it is spelled. */
import {
  chainOf,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
  type Reference,
} from '../../model/element'
import {isStepOfTransition, membersOf, operandsOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {flowingAt} from '../../sysml/compile/drawn-shapes'
import {namingMembership} from '../../sysml/print/expressions'
import {isEdge} from '../scene/exposure'

export type Step = Pick<Reference, 'target' | 'spelling'>

/** One end, such as `engine.fuelIn`. It is empty where the text attaches that end to nothing. */
export type Path = Step[]

export function pathOf(relationship: Element | undefined): Path {
  if (!relationship) return []
  const chain = chainOf(relationship)
  return (chain.length > 0 ? chain : [relationship]).map((link) => namingReference(link) ?? {})
}

function attachmentOf(end: Element | undefined): Path {
  if (!end) return []
  const path = pathOf(relationshipsOf(end, 'ReferenceSubsetting')[0])
  const [flowing] = isA(parentOf(end), 'Flow') ? pathOf(flowingAt(end)) : []
  return flowing && (!flowing.target || flowing.target !== path.at(-1)?.target) ? [...path, flowing] : path
}

export function isMessage(element: Element): boolean {
  return element.type === 'FlowUsage' && ownedThrough(element, 'EndFeatureMembership').length === 0
}

/** What a `then` goes on from, or leads to: the nearest statement that way which happens in time. */
function neighbourOf(relation: Element, way: 'before' | 'after'): Path {
  const members = membersOf(parentOf(relation) ?? relation)
  const at = members.findIndex((member) => subjectOf(member) === relation)
  for (const member of way === 'after' ? members.slice(at + 1) : members.slice(0, at).reverse()) {
    const subject = subjectOf(member)
    if (member.type === 'Membership' && !member.attributes.memberName) return pathOf(member)
    const isPassedOver = subject.attributes.direction || (way === 'before' && isEdge(subject) && !isMessage(subject))
    if (isA(subject, 'OccurrenceUsage') && !isPassedOver) return [{target: subject}]
  }
  return []
}

function declaredEnds(connector: Element): Element[] {
  const events = isMessage(connector) ? ownedThrough(connector, 'ParameterMembership') : []
  const ends = connector.relationships.flatMap(({type, elements}) =>
    elements.filter(({attributes}) => type === 'EndFeatureMembership' || attributes.isEnd),
  )
  return [...events, ...ends]
}

/** The source comes first. */
export function endsOf(relation: Element): Path[] {
  const orNeighbour = (path: Path, way: 'before' | 'after'): Path =>
    path.length > 0 ? path : neighbourOf(relation, way)
  if (relation.type === 'TransitionUsage') {
    const step = relation.relationships.find(isStepOfTransition)?.elements[0]
    return [orNeighbour(pathOf(namingMembership(relation)), 'before'), attachmentOf(step && declaredEnds(step)[1])]
  }
  const ends = declaredEnds(relation).map(attachmentOf)
  if (relation.type !== 'SuccessionAsUsage' || ends.length !== 2) return ends
  return [orNeighbour(ends[0] ?? [], 'before'), orNeighbour(ends[1] ?? [], 'after')]
}

function pathIn(expression: Element | undefined): Path {
  if (expression?.type === 'FeatureReferenceExpression') return pathOf(namingMembership(expression))
  const start = expression?.type === 'FeatureChainExpression' ? pathIn(operandsOf(expression)[0]) : []
  return expression && start.length > 0 ? [...start, ...pathOf(namingMembership(expression))] : []
}

/** What `in x = a.y` binds a feature to. It is empty for a default, and for a value that is computed. */
export function boundTo(feature: Element): Path {
  const {isDefault, isInitial} = relationshipsOf(feature, 'FeatureValue')[0]?.attributes ?? {}
  return isDefault || isInitial ? [] : pathIn(valueOf(feature))
}
