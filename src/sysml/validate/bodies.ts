/** What may stand in a body, and how often. */
import {attributeOf, ownedThrough, ownerOf, parentOf, relationshipsOf, type Element} from '../../model/element'
import {isAlwaysReferential} from '../../model/equality'
import {isMember, membersOf, operandsOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {ROLES} from '../language/language'
import {featuresOf, featuringTypeOf, targetOf, targetsOf, type Facts} from './facts'
import {called, type Fault, type Rule} from './rule'

const TRIGGERS: Record<string, string> = {
  after: 'a duration, such as 5 [s]',
  at: 'an instant of time',
  when: 'a condition',
}
const SINGLE_ROLES = ROLES.filter(({keyword}) => /^(subject|objective|return|entry|do|exit|render)$/.test(keyword))

function repeatedRoles(type: Element): Fault[] {
  const members = type.relationships.filter(
    (child) => child.type !== 'FeatureMembership' && isA(child, 'FeatureMembership'),
  )
  if (members.length < 2) return []
  return SINGLE_ROLES.flatMap(({keyword, membership, kind}) =>
    members
      .filter((member) => member.type === membership && (!kind || attributeOf(member, 'kind') === kind))
      .slice(1)
      .map((at) => ({at, message: `${called(type)} has another '${keyword}' already; expected at most one`})),
  )
}

function subjectFault(type: Element): Fault | false {
  const inputs = featuresOf(type).filter(({attributes: {direction}}) => direction && direction !== 'out')
  const subject = inputs.find(({owner}) => owner?.type === 'SubjectMembership')
  if (!inputs[0] || inputs[0] === subject || (subject && !isMember(ownerOf(subject)))) return false
  return {
    at: subject ?? type,
    message: `the first input of ${called(type)} is ${called(inputs[0])}; expected its 'subject'`,
  }
}

function isVariation(element: Element | undefined): boolean {
  return element?.attributes.isVariation === true || element?.type === 'EnumerationDefinition'
}

function variationFaults(type: Element): Fault[] {
  const faultOf = (member: Element): string | false =>
    isVariation(type)
      ? member.type === 'FeatureMembership' &&
        `${called(subjectOf(member))} lies in a variation; expected 'variant' before it`
      : member.type === 'VariantMembership' && `${called(type)} has a variant; expected 'variation' before it`
  const faults: Fault[] = []
  for (const at of type.relationships) {
    const message = faultOf(at)
    if (message) faults.push({at, message})
  }
  const generals = isVariation(type) ? targetsOf(type, isA(type, 'Feature') ? 'Subsetting' : 'Subclassification') : []
  const general = generals.find(isVariation)
  return general
    ? [
        ...faults,
        `${called(type)} and ${called(general)}, which it specializes, are both variations; expected one at most`,
      ]
    : faults
}

function transitionFaults(transition: Element, facts: Facts): Fault[] {
  const parts = relationshipsOf(transition, 'TransitionFeatureMembership')
  const part = (kind: string): Element | undefined =>
    parts.find(({attributes}) => attributes.kind === kind)?.elements[0]
  const [source, guard] = [targetOf(relationshipsOf(transition, 'Membership')[0]), part('guard')]
  const faults: Fault[] = []
  if (part('trigger') && source && !isA(source, 'StateUsage'))
    faults.push(`this transition accepts something, and starts from ${called(source)}; expected a state`)
  if (guard && isA(guard, 'LiteralExpression') && guard.type !== 'LiteralBoolean') {
    const {start = 0, headerEnd} = facts.statementOf(ownerOf(transition)) ?? {}
    const offset =
      start +
      Math.max(
        facts
          .text(transition)
          .slice(start, headerEnd)
          .search(/\bif\s*["\d.*]/),
        0,
      )
    faults.push({at: transition, offset, message: 'this guard is a number or a text; expected a condition'})
  }
  return faults
}

function inheritedResult(type: Element, facts: Facts): string | false {
  const hasResult = (one: Element): boolean =>
    one.library === undefined && !!ownedThrough(one, 'ResultExpressionMembership')[0]
  const other =
    hasResult(type) &&
    isMember(ownerOf(type)) &&
    [...facts.lineageOf(type)].find((one) => one !== type && hasResult(one))
  return !!other && `${called(type)} has a result expression, and inherits one from ${called(other)}; expected only one`
}

function variabilityFault(feature: Element, facts: Facts): string | false {
  const isInitial = feature.relationships.some(({type, attributes}) => type === 'FeatureValue' && attributes.isInitial)
  if (!isInitial && !feature.attributes.isConstant) return false
  const owner = featuringTypeOf(feature)
  const isInTime =
    !!owner &&
    (!facts.isSure(owner) ||
      [...facts.lineageOf(owner)].some((one) => isA(one, 'Class') || isA(one, 'OccurrenceUsage')))
  return (
    !isInTime &&
    `${called(feature)} ${isInitial ? "has an initial value, with ':='" : "is 'constant'"}; expected that only in a part, an action or another occurrence`
  )
}

export const BODY_RULES: readonly Rule[] = [
  {
    code: 'repeated-role',
    summary: 'A body has at most one `subject`, `objective`, `return`, `entry`, `do`, `exit` and `render`.',
    on: 'Type',
    check: repeatedRoles,
  },
  {
    code: 'repeated-result',
    summary: 'A calc or constraint has one result expression, its own or an inherited one.',
    on: 'Function Expression',
    check: inheritedResult,
  },
  {
    code: 'subject-first',
    summary: 'The `subject` of a requirement or case comes before its actors, stakeholders and other inputs.',
    on: 'RequirementDefinition RequirementUsage CaseDefinition CaseUsage',
    check: subjectFault,
  },
  {
    code: 'variation',
    summary:
      'The usages in a variation are variants, variants lie in variations, and no variation specializes another.',
    on: 'Definition Usage',
    check: variationFaults,
  },
  {
    code: 'port-member',
    summary: 'A port has no parts of its own, other than ports: what it holds is directed, or a `ref`.',
    on: 'PortDefinition PortUsage',
    check: (port) =>
      featuresOf(port)
        .filter(
          (one) =>
            isA(one, 'OccurrenceUsage') &&
            !isA(one, 'PortUsage') &&
            one.attributes.isComposite &&
            !isAlwaysReferential(one),
        )
        .map((at) => ({at, message: `${called(at)} lies in a port; expected 'ref' or a direction before it`})),
  },
  {
    code: 'portion',
    summary: 'A `snapshot` or `timeslice` lies in an occurrence.',
    on: 'OccurrenceUsage',
    check: (usage) =>
      !!usage.attributes.portionKind &&
      !isA(parentOf(usage), 'OccurrenceUsage') &&
      !isA(parentOf(usage), 'OccurrenceDefinition') &&
      `this ${usage.attributes.portionKind} is of nothing; expected it in the body of a part or another occurrence`,
  },
  {
    code: 'variability',
    summary: '`constant` and `:=` are for what can change over time: the features of an occurrence.',
    on: 'Usage',
    check: variabilityFault,
  },
  {
    code: 'parallel-state',
    summary: 'A `parallel` state has no transitions between its states.',
    on: 'StateDefinition StateUsage',
    check: (state) =>
      !!state.attributes.isParallel &&
      membersOf(state)
        .filter(({elements}) => isA(elements[0], 'TransitionUsage') || isA(elements[0], 'Succession'))
        .map((at) => ({
          at,
          message: `${called(state)} is parallel, so its states run together; expected no transition between them`,
        })),
  },
  {
    code: 'transition',
    summary: 'A transition that accepts something starts from a state, and its guard is a condition.',
    on: 'TransitionUsage',
    check: transitionFaults,
  },
  {
    code: 'trigger',
    summary: '`after` takes a duration, `at` an instant and `when` a condition: no bare number or text.',
    on: 'TriggerInvocationExpression',
    check: (trigger) => {
      const [kind, [given]] = [String(attributeOf(trigger, 'kind')), operandsOf(trigger)]
      const value = given?.type === 'FeatureReferenceExpression' ? operandsOf(given)[0] : given
      const isWrong = isA(value, 'LiteralExpression') && !(kind === 'when' && value?.type === 'LiteralBoolean')
      return isWrong && `'${kind}' has a bare value; expected ${TRIGGERS[kind]}`
    },
  },
  {
    code: 'verify-place',
    summary: '`verify` stands in the `objective` of a verification case.',
    on: 'RequirementVerificationMembership',
    check: (member) => {
      const [objective, around] = [ownerOf(member), parentOf(ownerOf(member))]
      const isInPlace = objective.owner?.type === 'ObjectiveMembership' && /^VerificationCase/.test(around?.type ?? '')
      return (
        !isInPlace && `'verify' stands in ${called(objective)}; expected it in the objective of a verification case`
      )
    },
  },
  {
    code: 'top-level-import',
    summary: 'An import outside any package is private.',
    on: 'Import',
    check: (member, facts) =>
      !member.owner?.owner &&
      /^(public|protected)\b/.test(facts.text(member).slice(facts.statementOf(member)?.start).slice(0, 10)) &&
      "this import lies outside any package; expected 'private'",
  },
]
