/**
 * Members: the units in which a model is written, compared and merged. A member is the relationship that one statement
 * makes. Every other relationship of its element is a part of that statement's header, such as a type or a value.
 */
import {childrenOf, relationshipsOf, valueOf, type Element} from './element'
import {isA} from './metamodel'

const NODES_WITH_PARAMETERS = new Set([
  'AcceptActionUsage',
  'AssignmentActionUsage',
  'FlowUsage',
  'ForLoopActionUsage',
  'IfActionUsage',
  'SendActionUsage',
  'SuccessionFlowUsage',
  'TerminateActionUsage',
  'TransitionUsage',
  'WhileLoopActionUsage',
])

/** What a member declares: the element it owns, or for an import or alias the relationship itself. */
export function subjectOf(member: Element): Element {
  return (isA(member, 'OwningMembership') || member.type === 'Annotation' ? member.elements[0] : undefined) ?? member
}

/** The membership or import that a statement makes. */
export function memberOf(element: Element): Element {
  return element.owner && subjectOf(element.owner) === element ? element.owner : element
}

/** An expression such as `a + 1`, as opposed to a calculation or a `{ … }` body. */
export function isInlineExpression(element: Element): boolean {
  if (!isA(element, 'Expression') || element.type === 'Expression') return false
  return !isA(element, 'Usage') && !isA(element, 'BooleanExpression')
}

function isHeaderEnd(end: Element | undefined, owner: Element): boolean {
  if (!isA(owner, 'Connector')) return false
  // SysON's editor can give a connection a named end that refers to nothing; text declares that in the body.
  return !end?.attributes.declaredName || end.relationships.some((child) => child.type === 'ReferenceSubsetting')
}

function isSatisfyingSubject(subject: Element | undefined): boolean {
  if (!subject || subject.attributes.declaredName || subject.relationships.length !== 1) return false
  // The first is the shape that SysON's tools make.
  if (subject.relationships[0]?.type === 'Subsetting') return true
  return relationshipsOf(subject, 'FeatureValue')[0]?.elements[0]?.type === 'FeatureReferenceExpression'
}

/** The succession that says where a transition leads. SysON's importer and its tools each give it another class. */
export function isStepOfTransition({owner, elements: [owned]}: Element): boolean {
  return owner?.type === 'TransitionUsage' && isA(owned, 'Succession') && !owned?.attributes.declaredName
}

/** What a push adds to a view so that SysON draws what its text means. */
export function isDrawingAid({owner, type, attributes}: Element): boolean {
  return (
    owner?.type === 'ViewUsage' && !!attributes.isImplied && (type === 'MembershipExpose' || type === 'FeatureTyping')
  )
}

/** The empty multiplicity that OMG's pilot implementation gives a usage whose text has none. */
export function isDefaultMultiplicity({type, attributes, owner}: Element): boolean {
  return type === 'Multiplicity' && !attributes.declaredName && isA(owner?.owner, 'Usage')
}

/** The pilot also gives a transition a feature that stands for its link. */
function isTransitionLink({type, attributes, relationships, owner}: Element): boolean {
  const isBare = !attributes.declaredName && relationships.every((one) => one.attributes.isImplied)
  const isLink = type === 'ReferenceUsage' && owner?.type === 'FeatureMembership'
  return isBare && isLink && owner.owner?.type === 'TransitionUsage'
}

/** What is stored, and has no text of its own: it is neither a member nor a part of a header. */
function isUnwritten(relationship: Element): boolean {
  const [owned] = relationship.elements
  return isDrawingAid(relationship) || (!!owned && (isDefaultMultiplicity(owned) || isTransitionLink(owned)))
}

/** The name of the typing aid of a view whose diagram shows the inside of what it exposes. */
export const INSIDE_AID = 'inside'

export function hasInsideAid(view: Element): boolean {
  return view.relationships.some((one) => isDrawingAid(one) && one.attributes.declaredName === INSIDE_AID)
}

/** KerML's `multiplicity m [1..2]` or `multiplicity subsets m`, as opposed to the brackets in a header. */
function isDeclaredMultiplicity({type, attributes, owner}: Element): boolean {
  return type === 'Multiplicity' || !!attributes.declaredName || !isA(owner?.owner, 'Type')
}

/** KerML's `member feature`, as opposed to a chain or to the feature that stands between `end` and a keyword. */
function isDeclaredFeature(feature: Element, owner: Element): boolean {
  if (isA(owner, 'Usage')) return false
  if (owner.attributes.isEnd) return feature.relationships.some(isMember)
  return !isA(owner, 'Feature') || !!feature.attributes.declaredName || !relationshipsOf(feature, 'FeatureChaining')[0]
}

export function isMember(relationship: Element): boolean {
  const {owner, type} = relationship
  const owned = relationship.elements[0]
  if (!owner || isInlineExpression(owner) || isUnwritten(relationship)) return false
  switch (type) {
    case 'Annotation':
      return owned !== undefined
    case 'FeatureValue':
    case 'TransitionFeatureMembership':
      return false
    case 'Membership':
      return (
        !['TransitionUsage', 'AssignmentActionUsage'].includes(owner.type) || 'memberName' in relationship.attributes
      )
    case 'EndFeatureMembership':
      return !isHeaderEnd(owned, owner)
    case 'ParameterMembership':
      return !NODES_WITH_PARAMETERS.has(owner.type)
    case 'SubjectMembership':
      return owner.type !== 'SatisfyRequirementUsage' || !isSatisfyingSubject(owned)
    case 'FeatureMembership':
      if (isStepOfTransition(relationship)) return false
      return owned?.type !== 'PayloadFeature' && owner.type !== 'ForLoopActionUsage'
    case 'OwningMembership':
      if (owned && isA(owned, 'Multiplicity')) return isDeclaredMultiplicity(owned)
      if (owned?.type === 'ConjugatedPortDefinition') return false
      if (owned && isA(owner, 'Multiplicity') && isInlineExpression(owned)) return !isDeclaredMultiplicity(owner)
      if (owned?.type === 'Feature') return isDeclaredFeature(owned, owner)
      if (owned?.type === 'ReferenceUsage') return !owner.attributes.isEnd
      return !isStepOfTransition(relationship)
    default:
      return isA(relationship, 'Membership') || isA(relationship, 'Import')
  }
}

/** The members in the body of a namespace or relationship. */
export function membersOf(element: Element): Element[] {
  return element.relationships.filter(isMember)
}

/** Every member below an element, owners first. */
export function allMembers(element: Element, into: Element[] = []): Element[] {
  for (const child of element.relationships) {
    if (!isMember(child)) continue
    into.push(child)
    allMembers(subjectOf(child), into)
  }
  return into
}

/** The children that belong to an element's header. */
export function partsOf(element: Element): Element[] {
  return [...element.relationships.filter((child) => !isMember(child) && !isUnwritten(child)), ...element.elements]
}

/** Every element that a member's header makes, the member first. */
export function headerElements(member: Element): Element[] {
  const subject = subjectOf(member)
  const found = subject === member ? [member] : [member, subject]
  const visit = (element: Element): void => {
    found.push(element)
    childrenOf(element).forEach(visit)
  }
  partsOf(subject).forEach(visit)
  return found
}

/** Metadata with nothing but a type. It means the same as a prefix `#M` and anywhere in the body as `@M;`. */
export function isTag(member: Element): boolean {
  const metadata = member.elements[0]
  return (
    (metadata?.type === 'MetadataUsage' || metadata?.type === 'MetadataFeature') &&
    !metadata.attributes.declaredName &&
    !metadata.attributes.declaredShortName &&
    !member.attributes.visibility &&
    metadata.relationships.length === 1 &&
    metadata.relationships[0]?.type === 'FeatureTyping'
  )
}

/** What a child is to its owner. Order has meaning only among children of one role. */
export function roleOf(child: Element): string {
  if (child.owner?.elements.includes(child)) return 'element'
  if (child.owner && isInlineExpression(child.owner)) return 'operand'
  if (isMember(child)) return isTag(child) ? 'tag' : 'member'
  if (isStepOfTransition(child)) return 'owned SuccessionAsUsage'
  if (child.type === 'ConjugatedPortTyping') return 'FeatureTyping'
  if (child.type === 'TransitionFeatureMembership') return `transition ${child.attributes.kind ?? 'effect'}`
  const owned = child.elements[0]
  if (child.type !== 'OwningMembership' || isA(child.owner, 'Multiplicity')) return child.type
  return owned?.type === 'Feature' ? 'Membership' : `owned ${owned?.type}`
}

/** The children in an order that does not depend on how a header was arranged. */
export function inRoleOrder(children: readonly Element[]): readonly Element[] {
  if (children.length < 2) return children
  return children
    .map((child) => ({child, role: roleOf(child)}))
    .sort((a, b) => (a.role < b.role ? -1 : a.role > b.role ? 1 : 0))
    .map(({child}) => child)
}

/** The action or state that a transition written without `first` starts from: the nearest one above it. */
export function implicitSource(transition: Element): Element | undefined {
  const siblings = transition.owner?.owner?.relationships ?? []
  for (let index = siblings.lastIndexOf(transition.owner as Element) - 1; index >= 0; index--) {
    const sibling = siblings[index] as Element
    const candidate = sibling.elements[0]
    if (sibling.type === 'Membership' && !sibling.attributes.memberName) return sibling
    if (isA(candidate, 'ActionUsage') && candidate?.type !== 'TransitionUsage' && !isA(candidate, 'Flow'))
      return candidate
  }
  return undefined
}

/** Text must have a result expression after every member but comments. */
export function withResultLast<T>(items: readonly T[], memberOf: (item: T) => Element | undefined): T[] {
  const at = items.findIndex((item) => memberOf(item)?.type === 'ResultExpressionMembership')
  const last = items.findLastIndex((item) => memberOf(item)?.elements[0]?.type !== 'Comment')
  return at < 0 ? [...items] : items.toSpliced(at, 1).toSpliced(last, 0, ...items.slice(at, at + 1))
}

export function operandsOf(expression: Element): Element[] {
  return expression.relationships.flatMap(({type, elements: [owned]}) => {
    if (!owned || (type !== 'ParameterMembership' && type !== 'FeatureMembership')) return []
    return isA(owned, 'Expression') ? owned : (valueOf(owned) ?? [])
  })
}
