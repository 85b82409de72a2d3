/** The ends of connections, flows and bindings. */
import {
  lastLinkOf,
  namingReference,
  ownedThrough,
  ownerOf,
  parentOf,
  relationshipsOf,
  type Element,
} from '../../model/element'
import {isMember} from '../../model/members'
import {isA} from '../../model/metamodel'
import {flowingAt} from '../compile/drawn-shapes'
import {namingMembership} from '../print/expressions'
import {featuresOf, targetOf, targetsOf, type Facts} from './facts'
import {called, type Fault, type Rule} from './rule'

const LITERAL_TYPES: Record<string, string | undefined> = {
  LiteralBoolean: 'Boolean',
  LiteralInteger: 'Integer',
  LiteralRational: 'Real',
  LiteralString: 'String',
}

const ownEnds = (type: Element): Element[] => featuresOf(type).filter(({attributes}) => attributes.isEnd)

function countFault(type: Element, facts: Facts): Fault | false {
  const own = ownEnds(type)
  const isAttached = (end: Element): boolean =>
    [end, ...facts.redefinedBy(end)].some((one) => relationshipsOf(one, 'ReferenceSubsetting')[0])
  const needsAttaching = isA(type, 'ConnectionUsage')
  if (own.length === 2 && isA(type, 'Connector') && facts.isSure(type)) {
    const larger = facts.typesOf(type).find((definition) => facts.listOf(definition, 'end').length > 2)
    if (larger)
      return `${called(type)} connects two things, but ${called(larger)} has ${facts.listOf(larger, 'end').length} ends; expected one for each, as in 'connect (a, b, c)'`
  }
  if ((own.length === 2 && (!needsAttaching || own.every(isAttached))) || !facts.isSure(type)) return false
  const lineage = [...facts.lineageOf(type)]
  const ends = facts.listOf(type, 'end')
  const isBinary =
    isA(type, 'FlowDefinition') ||
    lineage.some(
      (one) =>
        one !== type &&
        ownEnds(one).length === 2 &&
        (one.library === undefined || targetsOf(type, 'Specialization').includes(one)),
    )
  if (ends.length > 2 && isBinary)
    return {
      at: own[2] && isMember(ownerOf(own[2])) ? own[2] : type,
      message: `${called(type)} has ${ends.length} ends; expected two, as its kind or its type has`,
    }
  const isMessage = isA(type, 'FlowUsage') && own.length === 0
  if (type.attributes.isAbstract || type.attributes.isVariation || isMessage) return false
  if (needsAttaching)
    return (
      ends.filter(isAttached).length < 2 &&
      `${called(type)} connects fewer than two things; expected 'connect a to b', or 'abstract' before it`
    )
  const mayInheritUnseen = !facts.hasLibrary && type.type === 'AllocationDefinition'
  if (mayInheritUnseen || lineage.some((one) => one !== type && ownEnds(one).length > 0)) return false
  return (
    own.length < 2 &&
    `${called(type)} has ${own.length === 0 ? 'no ends' : 'one end'}; expected at least two, or 'abstract' before it`
  )
}

function flowEndFault(end: Element): Fault | false {
  const redefinition = flowingAt(end)
  const flowing = targetOf(redefinition)
  if (!redefinition || !flowing || relationshipsOf(end, 'ReferenceSubsetting')[0]) return false
  const name = namingReference(redefinition)?.spelling?.segments.join('::')
  return {
    at: redefinition,
    message: `the end ${name} does not say whose input or output it is; expected a path with a dot, such as pump.outlet`,
  }
}

/** The types of both sides, if no value could have them all. */
function mismatch(first: Element, second: Element | undefined, facts: Facts): string | false {
  if (!second || !facts.hasLibrary) return false
  const literal = LITERAL_TYPES[second.type]
  const literalType = literal && facts.resolver.libraryElement(`ScalarValues::${literal}`)
  const ours = facts.typesOf(first)
  const theirs = ours.length === 0 ? [] : literalType ? [literalType] : facts.typesOf(second)
  const isAkin = (a: Element, b: Element): boolean => facts.conforms(a, b) || facts.conforms(b, a)
  const [one, other] = [ours[0], theirs[0]]
  if (!one || !other || ours.some((a) => theirs.some((b) => isAkin(a, b)))) return false
  if (
    ours.some((type) => facts.conforms(second, type)) ||
    theirs.some((type) => facts.conforms(first, type) && !literalType)
  )
    return false
  return (
    facts.isSure(first) &&
    facts.isSure(second) &&
    `${called(one)} is bound to ${called(other)}; expected one of the two types to specialize the other`
  )
}

function bindingFault(element: Element, facts: Facts): Fault | false {
  if (isA(element, 'BindingConnector')) {
    const [first, second] = ownedThrough(element, 'EndFeatureMembership').map((end) =>
      targetOf(relationshipsOf(end, 'ReferenceSubsetting')[0]),
    )
    return !!first && mismatch(first, second, facts)
  }
  const [feature, value] = [ownerOf(element), element.elements[0]]
  if (!value || element.attributes.isDefault || !isMember(ownerOf(feature))) return false
  const naming =
    ['FeatureReferenceExpression', 'FeatureChainExpression'].includes(value.type) && namingMembership(value)
  const message = mismatch(
    feature,
    naming ? targetOf(lastLinkOf(naming)) : value.type in LITERAL_TYPES ? value : undefined,
    facts,
  )
  return message && {at: feature, message}
}

export const CONNECTOR_RULES: readonly Rule[] = [
  {
    code: 'end-count',
    summary:
      'A connection that is not abstract has at least two ends, and no fewer than its definition. A flow or a binary one has no more.',
    on: 'Connector Association',
    check: countFault,
  },
  {
    code: 'interface-end',
    summary: 'The ends of an interface are ports.',
    on: 'Usage',
    check: (end) =>
      !!end.attributes.isEnd &&
      !isA(end, 'PortUsage') &&
      !!parentOf(end)?.type.startsWith('Interface') &&
      `${called(end)} is an end of an interface; expected a port`,
  },
  {
    code: 'flow-end',
    summary: 'Each end of a flow is a path with a dot.',
    on: 'FlowEnd',
    check: flowEndFault,
  },
  {
    code: 'binding-type',
    summary:
      'Of two things that are bound, by `bind` or as a value, one has a type that specializes that of the other.',
    on: 'BindingConnector FeatureValue',
    check: bindingFault,
  },
]
