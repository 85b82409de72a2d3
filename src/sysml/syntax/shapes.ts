/** The small arrangements of elements that SysON's importer uses, and that its diagrams and editors expect. */
import {
  addElement,
  addName,
  addReference,
  addRelationship,
  createElement,
  setAttribute,
  type Element,
  type Spelling,
  type Value,
} from '../../model/element'
import {isMember} from '../../model/members'
import {isA, RELATIONSHIP_ENDS} from '../../model/metamodel'

type Attributes = Record<string, Value | undefined>

/** A name, or the names of a feature chain `a.b.c`. */
export type Path = Spelling[]

/** Puts `element` into `owner` through a new membership, and returns the element. */
export function own(owner: Element, membership: string, element: Element, attributes?: Attributes): Element {
  return addElement(addRelationship(owner, createElement(membership, attributes)), element)
}

export function createUsage(type: string, attributes?: Attributes): Element {
  return createElement(type, {isComposite: true, ...attributes})
}

export function createChain(path: Path): Element {
  const chain = createElement('Feature')
  for (const spelling of path) relate(chain, 'FeatureChaining', [spelling])
  return chain
}

/** Adds a relationship from `owner` to what `path` names. */
export function relate(owner: Element, type: string, path: Path): Element {
  const isChain = path.length > 1
  const relationship = addRelationship(
    owner,
    createElement(isChain && type === 'Membership' ? 'OwningMembership' : type),
  )
  const ends = RELATIONSHIP_ENDS[type]!
  if (ends.owner) addReference(relationship, {feature: ends.owner, target: owner})
  if (isChain) {
    const target = addElement(relationship, createChain(path))
    if (type === 'ReferenceSubsetting') addReference(relationship, {feature: ends.target, target})
  } else {
    addName(relationship, ends.target, path[0])
  }
  return relationship
}

/** Gives an element another class once a later keyword has shown what it is. */
export function reclassify(element: Element, type: string): void {
  element.type = type
  // What is performed, exhibited or included is no part of its owner. SysON's tools store that, and its diagrams draw it.
  if (isA(element, 'PerformActionUsage')) setAttribute(element, 'isComposite', false)
}

export function addArgument(expression: Element, value: Element): Element {
  const parameter = own(expression, 'ParameterMembership', createElement('Feature', {direction: 'in'}))
  own(parameter, 'FeatureValue', value)
  return parameter
}

/** A parameter of an action node. Without a value it only holds the place of the ones after it. */
export function addNodeParameter(node: Element, value?: Element): Element {
  const parameter = own(node, 'ParameterMembership', createUsage('ReferenceUsage', {direction: 'in'}))
  if (value) own(parameter, 'FeatureValue', value)
  return parameter
}

export function createOperation(operator: string, ...operands: Element[]): Element {
  const operation = createElement('OperatorExpression', {operator})
  for (const operand of operands) addArgument(operation, operand)
  return operation
}

export function createReference(path: Path): Element {
  const reference = createElement('FeatureReferenceExpression')
  relate(reference, 'Membership', path)
  return reference
}

/** An expression passed as itself rather than as its value. */
export function createDeferred(expression: Element): Element {
  const reference = createElement('FeatureReferenceExpression')
  own(reference, 'FeatureMembership', expression)
  return reference
}

export function addEmptyEnd(connector: Element): Element {
  return own(connector, 'EndFeatureMembership', createElement('ReferenceUsage', {isEnd: true}))
}

export function addConjugate(port: Element): void {
  const conjugate = own(port, 'OwningMembership', createElement('ConjugatedPortDefinition'))
  addRelationship(conjugate, createElement('PortConjugation')).references = [
    {feature: 'conjugatedType', target: conjugate},
    {feature: 'originalPortDefinition', target: port},
  ]
}

function rank(relationship: Element): number {
  const owned = relationship.elements[0]
  if (isMember(relationship)) return 0
  if (relationship.type === 'FeatureValue') return 1
  if (isA(relationship, 'Specialization') || relationship.type === 'Annotation') return 4
  if (relationship.type === 'SubjectMembership') return 5
  if (relationship.type !== 'OwningMembership') return 2
  return isA(owned, 'Multiplicity') ? 3 : owned?.type === 'Feature' || owned?.type === 'SuccessionAsUsage' ? 2 : 5
}

/** Puts an element's relationships into the order in which SysON's importer stores them. */
export function arrange(element: Element, tags: readonly (Element | undefined)[] = []): void {
  if (element.relationships.length < 2) return
  element.relationships = element.relationships
    .map((relationship) => ({relationship, rank: tags.includes(relationship) ? 6 : rank(relationship)}))
    .sort((a, b) => a.rank - b.rank)
    .map(({relationship}) => relationship)
}
