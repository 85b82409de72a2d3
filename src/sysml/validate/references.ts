/** The kind that a reference must have, and from where it can be reached. */
import {
  chainOf,
  namingReference,
  ownedThrough,
  ownerOf,
  parentOf,
  relationshipsOf,
  type Element,
} from '../../model/element'
import {isInlineExpression, isMember} from '../../model/members'
import {isA} from '../../model/metamodel'
import {featuringTypeOf, targetOf, type Facts} from './facts'
import {called, withArticle, type Fault, type Rule} from './rule'

/** A class of usage, the class of what it refers to, and its keyword. More special ones come first. */
const REFERENTS: readonly [usage: string, referent: string, words: string][] = [
  ['IncludeUseCaseUsage', 'UseCaseUsage', 'use case'],
  ['ExhibitStateUsage', 'StateUsage', 'state'],
  ['PerformActionUsage', 'ActionUsage', 'action'],
  ['EventOccurrenceUsage', 'OccurrenceUsage', 'occurrence'],
  ['SatisfyRequirementUsage', 'RequirementUsage', 'requirement'],
  ['AssertConstraintUsage', 'ConstraintUsage', 'constraint'],
]

/** What the reference that a relationship holds must be, in a modeller's words. */
export function expectedWords(holder: Element, feature: string): string {
  const referent = holder.type === 'ReferenceSubsetting' && REFERENTS.find(([usage]) => isA(holder.owner, usage))
  if (referent) return `${withArticle(referent[2])} usage`
  if (feature === 'conjugatedPortDefinition') return 'a port def'
  if (feature === 'importedNamespace') return 'a package, definition or usage'
  return /[fF]eature/.test(feature) ? 'a usage' : 'a definition'
}

function referentFault(usage: Element): string | false {
  const [, expected, words = ''] = REFERENTS.find(([type]) => isA(usage, type)) ?? []
  const target = targetOf(relationshipsOf(usage, 'ReferenceSubsetting')[0])
  const isMessageEnd = usage.owner?.type === 'ParameterMembership'
  return (
    !!target &&
    !!expected &&
    !isMessageEnd &&
    !isA(target, expected) &&
    `this refers to ${called(target)}; expected ${withArticle(words)}`
  )
}

/** The first name of a chain is what has to be within reach. */
function startOf(relationship: Element): Element | undefined {
  return namingReference(chainOf(relationship)[0] ?? relationship)?.target
}

function isWithin(context: Element, owner: Element, facts: Facts): boolean {
  if (facts.conforms(context, owner) || !facts.isSure(context)) return true
  // A transition's guard and effect can name what its trigger accepts.
  if (context.type === 'TransitionUsage' && parentOf(owner) === context) return true
  const redefined = isA(context, 'Feature') && isA(owner, 'Feature') ? facts.redefinedBy(owner) : undefined
  return !!redefined && [...facts.redefinedBy(context)].some((one) => redefined.has(one))
}

/** An end is reached from where its connector lies. One in a package takes any place that all its ends share. */
function contextsFor(user: Element, facts: Facts): Element[] {
  const contexts = facts.contextsOf(user)
  const connector = user.attributes.isEnd ? parentOf(user) : undefined
  if (!connector || !isA(connector, 'Connector')) return contexts
  const around = parentOf(connector)
  const place = around?.type === 'TransitionUsage' ? featuringTypeOf(around) : featuringTypeOf(connector)
  if (place) return [connector, place]
  const starts = connector.relationships
    .flatMap(({elements}) => elements.flatMap((end) => relationshipsOf(end, 'ReferenceSubsetting')))
    .flatMap((one) => startOf(one) ?? [])
  const places = starts.flatMap((start) => featuringTypeOf(start) ?? [])
  if (places.length < starts.length) return contexts
  const shared = places.filter((place) =>
    places.every((other) =>
      [place, ...(isA(place, 'Feature') ? facts.contextsOf(place) : [])].some((one) => isWithin(one, other, facts)),
    ),
  )
  return [...contexts, ...shared.flatMap((place) => [place, ...facts.contextsOf(place)])]
}

/** Filters, metadata and bounds speak of the model itself, and not of an instance. */
function isAboutModel(expression: Element): boolean {
  const {owner} = expression
  if (!owner) return false
  return (
    owner.type === 'ElementFilterMembership' ||
    isA(owner, 'Multiplicity') ||
    isA(owner, 'MetadataFeature') ||
    isAboutModel(owner)
  )
}

function accessFault(relationship: Element, facts: Facts): Fault | false {
  const user = ownerOf(relationship)
  const isNamed = isA(relationship, 'Membership') ? user.type === 'FeatureReferenceExpression' : isA(user, 'Feature')
  const target = isNamed ? startOf(relationship) : undefined
  const owner = target && featuringTypeOf(target)
  if (!target || !owner || owner === parentOf(user) || relationship.type === 'CrossSubsetting') return false
  // An argument and a flow's end redefine what lies elsewhere, and KerML can say in so many words where a feature lies.
  const isPlaced = (one: Element): boolean => relationshipsOf(one, 'TypeFeaturing').length > 0
  if (relationship.type === 'Redefinition' && !isMember(ownerOf(user))) return false
  // The library's features that a usage subsets by its kind and place are not worked out here.
  if (parentOf(user)?.type === 'FlowEnd' || (owner.library !== undefined && isA(owner, 'Feature'))) return false
  const contexts = contextsFor(user, facts)
  // An operator and its operands declare nothing.
  const declared = contexts.filter(
    (one) => !isInlineExpression(one) && !(one.type === 'Feature' && !isMember(ownerOf(one))),
  )
  if (
    contexts.includes(owner) ||
    declared.some((context) => isWithin(context, owner, facts)) ||
    [user, ...contexts].some(isPlaced) ||
    isAboutModel(user)
  )
    return false
  const message = `${called(target)} belongs to ${called(owner)}, and cannot be reached from here; expected a path with dots from a usage that can`
  return {at: chainOf(relationship)[0] ?? relationship, message}
}

function isConstructed(invocation: Element, facts: Facts): boolean {
  const [typing] = relationshipsOf(invocation, 'FeatureTyping')
  const start = typing && namingReference(chainOf(typing)[0] ?? typing)?.spelling?.start
  return start === undefined || /\bnew\s+$/.test(facts.text(invocation).slice(Math.max(0, start - 40), start))
}

/** These inherit a parameter, their subject, from the library. */
const HAVE_SUBJECTS = ['RequirementDefinition', 'RequirementUsage', 'CaseDefinition', 'CaseUsage']

function invocationFault(invocation: Element, facts: Facts): Fault | false {
  const [typing] = relationshipsOf(invocation, 'FeatureTyping')
  const callee = targetOf(typing)
  if (!typing || !callee || isConstructed(invocation, facts) || !facts.isSure(callee)) return false
  const fault = (message: string): Fault => ({at: typing, message})
  if (![callee, ...facts.lineageOf(callee)].some((one) => isA(one, 'Behavior') || isA(one, 'Step')))
    return fault(`this calls ${called(callee)}; expected a calc or an action, or 'new' before it`)
  const given = ownedThrough(invocation, 'ParameterMembership')
  const named = given.flatMap((one) => targetOf(relationshipsOf(one, 'Redefinition')[0]) ?? [])
  const twice = named.find((one, at) => named.indexOf(one) < at)
  if (twice) return fault(`${called(twice)} is given twice; expected each argument once`)
  const {length} = facts.listOf(callee, 'parameter').filter(({attributes}) => attributes.direction !== 'out')
  const isKnown = facts.hasLibrary || !HAVE_SUBJECTS.some((type) => isA(callee, type))
  return (
    isKnown &&
    named.length === 0 &&
    given.length > length &&
    fault(`${called(callee)} is given ${given.length} arguments; expected at most ${length}`)
  )
}

export const REFERENCE_RULES: readonly Rule[] = [
  {
    code: 'reference-kind',
    summary: '`perform`, `exhibit`, `include`, `event`, `assert` and `satisfy` refer to a usage of their own kind.',
    on: 'EventOccurrenceUsage AssertConstraintUsage',
    check: referentFault,
  },
  {
    code: 'value-kind',
    summary: 'A name in an expression stands for a usage, and an assignment is to one that can change.',
    on: 'Membership',
    check: (naming) => {
      const {owner} = naming
      const target =
        naming.type === 'Membership' || owner?.type === 'AssignmentActionUsage' ? targetOf(naming) : undefined
      if (!owner || !target || isMember(naming)) return undefined
      const isValue = isInlineExpression(owner) && owner.type !== 'MetadataAccessExpression'
      if (isValue && !isA(target, 'Feature')) return `${called(target)} is used as a value; expected a usage`
      const isFixed =
        owner.type === 'AssignmentActionUsage' &&
        isA(target, 'ActionUsage') &&
        !!target.attributes.isComposite &&
        !target.attributes.direction &&
        !!featuringTypeOf(target)
      return isFixed && `${called(target)} is assigned to; expected something that can change, such as an attribute`
    },
  },
  {
    code: 'inaccessible',
    summary: 'What is subsetted, connected or used in an expression can be reached from there: `a.b`, and not `A::b`.',
    on: 'Subsetting Membership',
    check: accessFault,
  },
  {
    code: 'invocation',
    summary: 'What is called is a calc or an action, and gets each of its parameters at most once.',
    on: 'InvocationExpression',
    check: invocationFault,
  },
]
