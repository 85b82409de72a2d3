/** Where the search for each kind of reference starts, and what it may find. */
import {
  attributeOf,
  lastLinkOf,
  ownedThrough,
  ownerOf,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {isMember} from '../../model/members'
import {isA} from '../../model/metamodel'
import {TYPE_RELATIONSHIPS} from '../language/kerml'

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
  /** The features of `types` that have no name, and take that of `feature` since they redefine it by their place. */
  namesakesOf: (feature: Element, types: Element[]) => Element[]
}

const eachAs = (type: string, features: string): Record<string, string> =>
  Object.fromEntries(features.split(' ').map((feature) => [feature, type]))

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
  subclassifier: 'Classifier',
  ...eachAs(
    'Feature',
    'featureInverted featureOfType invertingFeature redefiningFeature subsettingFeature typedFeature',
  ),
  ...eachAs('Type', 'conjugatedType differencingType disjoiningType featuringType general intersectingType'),
  ...eachAs('Type', 'originalType specific typeDisjoined unioningType'),
}

/** The class that the target of a reference must have. SysON cannot store any other. */
export function expectedClass(feature: string): string {
  return EXPECTED[feature] ?? 'Element'
}

function ownersOf(element: Element): Element[] {
  return element.owner ? [element.owner, ...ownersOf(element.owner)] : []
}

function after(relationship: Element | undefined, lookups: Lookups): Origin {
  const previous = relationship && lookups.targetOf(lastLinkOf(relationship))
  if (!previous) return {within: []}
  const last = lastLinkOf(relationship)
  const links = last.type === 'FeatureChaining' ? relationshipsOf(ownerOf(last), last.type) : []
  const before = links[links.indexOf(last) - 1]
  const context = before ? [lookups.targetOf(before) ?? []].flat() : ownersOf(relationship)
  return {within: [...lookups.namesakesOf(previous, context), previous]}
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
    // OMG's pilot implementation puts a constructor's arguments into its result, and names the type by a membership.
    const call = owner.owner?.type === 'ReturnParameterMembership' ? (parentOf(owner) ?? owner) : owner
    if (isA(call, 'InstantiationExpression'))
      return after(
        call.relationships.find(({type}) => type === 'FeatureTyping' || type === 'Membership'),
        lookups,
      )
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
  const {owner} = holder
  // A dependency, or one of KerML's relationships that is a statement of its own.
  if (!owner || isA(owner, 'OwningMembership')) return {from: owner?.owner}
  if (holder.type !== 'TypeFeaturing' && TYPE_RELATIONSHIPS.some(({type}) => type === holder.type))
    return {from: parentOf(owner)}
  if (holder.type === 'FeatureChaining') {
    const links = relationshipsOf(owner, 'FeatureChaining')
    const at = links.indexOf(holder)
    if (at === 0) return originOf(owner.owner ?? owner, lookups)
    const {within = []} = after(links[at - 1], lookups)
    const [previous, earlier] = [within.at(-1), links[at - 2]]
    return {within: previous ? [...standInsFor(previous, earlier && lookups.targetOf(earlier)), ...within] : []}
  }
  if (isA(holder, 'Specialization')) return originOfSpecialization(holder, owner, lookups)
  if (owner.type === 'FeatureChainExpression' || (owner.type === 'AssignmentActionUsage' && !isMember(holder))) {
    const [first, second] = ownedThrough(owner, 'ParameterMembership')
    const subject = valueOf(first)
    if (owner.type === 'FeatureChainExpression' || (subject && second)) {
      const results = lookups.resultsOf(subject)
      return {within: results.flatMap((result) => [...lookups.namesakesOf(result, ownersOf(owner)), result])}
    }
  }
  const looksPastOwner =
    holder.type === 'Annotation' || ['TransitionUsage', 'AssignmentActionUsage'].includes(owner.type)
  return {from: looksPastOwner && !holder.attributes.memberName && !isA(holder, 'Import') ? parentOf(owner) : owner}
}
