/** Where the search for each kind of reference starts, and what it may find. */
import {
  attributeOf,
  lastLinkOf,
  ownedThrough,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {isMember} from '../../model/members'
import {isA} from '../../model/metamodel'

export interface Origin {
  /** Elements whose members are searched, as after a dot. */
  within?: Element[]
  /** A type whose inherited members are searched first. */
  inheritedBy?: Element
  /** The namespace from which the search goes outwards. */
  from?: Element
  /** The feature that is being declared, which must not find itself. */
  declared?: Element
}

export interface Lookups {
  targetOf: (relationship: Element) => Element | undefined
  resultsOf: (expression: Element | undefined) => Element[]
}

const EXPECTED: Record<string, string> = {
  chainingFeature: 'Feature',
  conjugatedPortDefinition: 'PortDefinition',
  crossedFeature: 'Feature',
  importedNamespace: 'Namespace',
  redefinedFeature: 'Feature',
  referencedFeature: 'Feature',
  subsettedFeature: 'Feature',
  superclassifier: 'Classifier',
  type: 'Type',
}

/** The class that the target of a reference must have. SysON cannot store any other. */
export function expectedClass(feature: string): string {
  return EXPECTED[feature] ?? 'Element'
}

function after(relationship: Element | undefined, lookups: Lookups): Origin {
  const previous = relationship && lookups.targetOf(lastLinkOf(relationship))
  return {within: previous ? [previous] : []}
}

const TRANSITION_PARTS: Record<string, string | undefined> = {effect: 'effect', accepter: 'trigger'}

/** A transition's unnamed effect and trigger redefine the library's features for those. */
function standInsFor(feature: Element, transition: Element | undefined): Element[] {
  const kind = feature.library === undefined ? undefined : TRANSITION_PARTS[String(feature.attributes.declaredName)]
  const parts = kind && transition ? relationshipsOf(transition, 'TransitionFeatureMembership') : []
  return parts.flatMap((part) => (attributeOf(part, 'kind') === kind ? part.elements : []))
}

function originOfSpecialization(relationship: Element, specific: Element, lookups: Lookups): Origin {
  const owner = parentOf(specific)
  if (relationship.type === 'Redefinition' && owner) {
    if (owner.type === 'FlowEnd') {
      const prefix = relationshipsOf(owner, 'ReferenceSubsetting')[0]
      return prefix ? after(prefix, lookups) : {from: parentOf(parentOf(owner) ?? owner)}
    }
    if (isA(owner, 'InstantiationExpression')) return after(relationshipsOf(owner, 'FeatureTyping')[0], lookups)
    return {inheritedBy: owner, from: owner, declared: specific}
  }
  const isEnd = specific.owner?.type === 'EndFeatureMembership' || specific.attributes.isEnd === true
  const isMessageEnd = specific.owner?.type === 'ParameterMembership' && isA(owner, 'FlowUsage')
  if (relationship.type === 'ReferenceSubsetting' && isA(owner, 'Connector') && (isEnd || isMessageEnd)) {
    const around = owner && parentOf(owner)
    return {from: around?.type === 'TransitionUsage' ? parentOf(around) : around, declared: specific}
  }
  return {from: owner, declared: specific}
}

export function originOf(holder: Element, lookups: Lookups): Origin {
  const owner = holder.type === 'Dependency' ? parentOf(holder) : holder.owner
  if (!owner) return {}
  if (holder.type === 'FeatureChaining') {
    const links = relationshipsOf(owner, 'FeatureChaining')
    const at = links.indexOf(holder)
    if (at === 0) return originOf(owner.owner ?? owner, lookups)
    const [previous] = after(links[at - 1], lookups).within ?? []
    const [transition] = after(links[at - 2], lookups).within ?? []
    return {within: previous ? [...standInsFor(previous, transition), previous] : []}
  }
  if (isA(holder, 'Specialization')) return originOfSpecialization(holder, owner, lookups)
  if (owner.type === 'FeatureChainExpression' || (owner.type === 'AssignmentActionUsage' && !isMember(holder))) {
    const [first, second] = ownedThrough(owner, 'ParameterMembership')
    const subject = valueOf(first)
    if (owner.type === 'FeatureChainExpression' || (subject && second)) return {within: lookups.resultsOf(subject)}
  }
  const looksPastOwner =
    holder.type === 'Annotation' || ['TransitionUsage', 'AssignmentActionUsage'].includes(owner.type)
  return {from: looksPastOwner && !holder.attributes.memberName && !isA(holder, 'Import') ? parentOf(owner) : owner}
}
