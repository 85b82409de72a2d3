/** What a feature may redefine and subset, and which names it may take. */
import {
  attributeOf,
  namingReference,
  ownedThrough,
  ownerOf,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {isInlineExpression, isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName, namesOf} from '../../model/names'
import {writeName} from '../language/quoting'
import {featuresOf, featuringTypeOf, targetOf, targetsOf, type Facts} from './facts'
import {called, type Fault, type Rule} from './rule'

type Bounds = [lower: number, upper: number]

const isDeclared = ({owner}: Element): boolean => !!owner && isMember(owner) && owner.owner?.type !== 'FlowEnd'

function boundOf(bound: Element | undefined): number {
  return bound?.type === 'LiteralInfinity'
    ? Infinity
    : bound?.type === 'LiteralInteger'
      ? Number(attributeOf(bound, 'value'))
      : NaN
}

function ownBounds(feature: Element): Bounds | undefined {
  const range = ownedThrough(feature, 'OwningMembership').find(({type}) => type === 'MultiplicityRange')
  const [first = NaN, second] = range?.relationships.map(({elements}) => boundOf(elements[0])) ?? []
  return range && (second === undefined ? [first === Infinity ? 0 : first, first] : [first, second])
}

/** An attribute, item, part or port of a type is one unless it says otherwise, or subsets another feature of a type. */
function boundsOf(feature: Element): Bounds | undefined {
  const isSingle =
    feature.library === undefined &&
    ['AttributeUsage', 'ItemUsage', 'PortUsage'].some((type) => isA(feature, type)) &&
    !isA(feature, 'ConnectionUsage') &&
    featuringTypeOf(feature) &&
    feature.relationships.every(
      (child) => !isA(child, 'Subsetting') || (targetOf(child) && !featuringTypeOf(targetOf(child) ?? child)),
    )
  return ownBounds(feature) ?? (isSingle ? [1, 1] : undefined)
}

function shown([lower, upper]: Bounds): string {
  return `[${lower === upper ? '' : `${lower}..`}${upper === Infinity ? '*' : upper}]`.replaceAll('NaN', '…')
}

function multiplicityFault(subsetting: Element): string | false {
  const [feature, general] = [ownerOf(subsetting), targetOf(subsetting)]
  // The library comes without its multiplicities, and a chain has its own.
  if (!general || general.library !== undefined || subsetting.elements[0] || !isA(feature, 'Feature')) return false
  if (feature.attributes.isUnique === false && general.attributes.isUnique !== false)
    return `${called(feature)} is nonunique; expected it to be unique, as ${called(general)} is`
  const own = ownBounds(feature)
  const theirs = own && feature.attributes.isEnd === general.attributes.isEnd && boundsOf(general)
  if (!own || !theirs) return false
  const isFewer = subsetting.type === 'Redefinition' && !feature.attributes.isEnd && own[0] < theirs[0]
  return (
    (isFewer || own[1] > theirs[1]) &&
    `${called(feature)} has ${shown(own)}; expected it within the ${shown(theirs)} of ${called(general)}`
  )
}

function directionFault(feature: Element, redefined: Element, facts: Facts): string | false {
  const [own, theirs, owner] = [feature.attributes.direction, redefined.attributes.direction, featuringTypeOf(feature)]
  if (!theirs || own === theirs || (theirs === 'inout' && own) || !owner) return false
  const isConjugated = (type: Element): boolean => type.relationships.some((child) => isA(child, 'Conjugation'))
  if ([...facts.lineageOf(owner)].some(isConjugated)) return false
  const has = own ? `is '${own}'` : 'has no direction'
  return `${called(feature)} ${has}; expected '${theirs}', as the ${called(redefined).replace(/^this /, '')} that it redefines`
}

function redefinitionFaults(feature: Element, facts: Facts): Fault[] {
  if (!isDeclared(feature)) return []
  const owner = featuringTypeOf(feature)
  const explicit = relationshipsOf(feature, 'Redefinition').flatMap((one) =>
    one.elements[0] ? [] : (targetOf(one) ?? []),
  )
  const placed =
    feature.owner?.type === 'FeatureMembership' && feature.attributes.direction ? facts.redefinedByPlace(feature) : []
  const faults = explicit.map((redefined) => {
    if (!isA(feature.owner?.owner, 'Type') && !isA(redefined.owner?.owner, 'Type'))
      return `${called(redefined)} lies in a package, and cannot be redefined; expected ':>'`
    if (owner && featuringTypeOf(redefined) === owner)
      return `${called(redefined)} lies in the same body, and cannot be redefined here; expected an inherited one, or ':>'`
    if (
      redefined.attributes.isEnd &&
      !feature.attributes.isEnd &&
      (isA(owner, 'Association') || isA(owner, 'Connector'))
    )
      return `${called(feature)} redefines an end; expected 'end' before it`
    return directionFault(feature, redefined, facts)
  })
  const byPlace = placed.filter(({library}) => library === undefined).map((one) => directionFault(feature, one, facts))
  return [...faults, ...byPlace].filter((fault) => fault !== false).slice(0, 1)
}

function overrideFault(value: Element, facts: Facts): Fault | false {
  const feature = ownerOf(value)
  if (!isDeclared(feature)) return false
  const isBound = (one: Element): boolean =>
    one.library === undefined && relationshipsOf(one, 'FeatureValue').some(({attributes}) => !attributes.isDefault)
  const bound = [...facts.redefinedBy(feature)].find(isBound)
  const owner = bound && featuringTypeOf(bound)
  return (
    !!owner &&
    facts.isSure(owner) && {
      at: feature,
      message: `${called(feature)} overrides the value that ${called(owner)} binds; expected 'default' there`,
    }
  )
}

function inheritedNameFaults(type: Element, facts: Facts): Fault[] {
  if (isInlineExpression(type) || isA(type, 'MetadataFeature')) return []
  let hidden: Set<Element> | undefined
  const isHidden = (feature: Element): boolean => {
    hidden ??= new Set([...facts.lineageOf(type)].flatMap(featuresOf).flatMap((one) => [...facts.redefinedBy(one)]))
    if (hidden.has(feature)) return true
    const direct = featuresOf(type).flatMap((one) => [
      ...targetsOf(one, 'Redefinition'),
      ...facts.redefinedByPlace(one),
    ])
    return direct.some((one) => facts.redefinedBy(feature).has(one))
  }
  return type.relationships.flatMap((member): Fault[] => {
    const subject = subjectOf(member)
    const name = isMember(member) ? declaredName(subject) : undefined
    const isRedefining = (one: Element): boolean => namingReference(one)?.spelling?.segments.at(-1) === name
    if (name === undefined || relationshipsOf(subject, 'Redefinition').some(isRedefining)) return []
    // The language gives the members with a role of their own implied redefinitions of the library's.
    const isPlain =
      ['FeatureMembership', 'OwningMembership'].includes(member.type) &&
      !subject.attributes.direction &&
      !subject.attributes.isEnd
    const counts = (found: Element): boolean =>
      isA(found.owner, 'Type') &&
      found !== member &&
      (found.library === undefined || isPlain) &&
      !isHidden(subjectOf(found))
    const found = facts.resolver.inherited(type, name, counts)
    if (!found || !facts.isSure(type) || !facts.isSure(subject)) return []
    const advice =
      isA(subject, 'Feature') && isA(subjectOf(found), 'Feature') ? `':>> ${writeName(name)}' to redefine it, or ` : ''
    return [
      {
        at: subject,
        message: `${writeName(name)} is also inherited from ${called(ownerOf(found))}; expected ${advice}another name`,
      },
    ]
  })
}

/** The model's own members that a type has from its supertypes, without those that something in its lineage redefines. */
function inheritedMembers(type: Element, facts: Facts): Element[] {
  const lineage = [...facts.lineageOf(type)].filter(({library}) => library === undefined)
  const redefined = new Set(lineage.flatMap(featuresOf).flatMap((feature) => [...facts.redefinedBy(feature)]))
  return lineage
    .filter((general) => general !== type)
    .flatMap(({relationships}) =>
      relationships.filter((one) => isMember(one) && one.attributes.visibility !== 'private'),
    )
    .flatMap(({elements}) => elements)
    .filter((member) => !redefined.has(member))
}

/** Two inherited members of one name. It is reported where the two first meet, and not again in each subtype. */
function clashFaults(type: Element, facts: Facts): Fault[] {
  const generals = facts.resolver.inheritance.supertypes(type, false).filter(({library}) => library === undefined)
  if (generals.length < 2 || isInlineExpression(type) || !facts.isSure(type)) return []
  const byName = new Map<string, Element[]>()
  for (const member of inheritedMembers(type, facts))
    for (const name of new Set(namesOf(member))) byName.set(name, [...(byName.get(name) ?? []), member])
  return [...byName].flatMap(([name, members]) => {
    const owners = [...new Set(members.flatMap((member) => parentOf(member) ?? []))]
    if (owners.length < 2 || generals.some((general) => owners.every((owner) => facts.conforms(general, owner))))
      return []
    const advice = members.every((member) => isA(member, 'Feature')) ? 'one member here that redefines each, or ' : ''
    return `${called(type)} inherits ${writeName(name)} from ${owners.map(called).join(' and from ')}; expected ${advice}different names`
  })
}

/** A bound that names a feature outside any type has one value for the whole model, which that feature must give. */
function boundFault(bound: Element, seen = new Set<Element>()): Fault | false {
  if (['LiteralRational', 'LiteralString', 'LiteralBoolean'].includes(bound.type))
    return "this bound is no natural number; expected one, or '*'"
  const named = bound.type === 'FeatureReferenceExpression' && targetOf(relationshipsOf(bound, 'Membership')[0])
  if (!named || named.library !== undefined || isA(parentOf(named), 'Type') || seen.has(named)) return false
  const value = valueOf(named)
  return value
    ? boundFault(value, seen.add(named))
    : `the bound is ${called(named)}, which has no value; expected a natural number as its value`
}

export const INHERITING_RULES: readonly Rule[] = [
  {
    code: 'redefinition',
    summary: 'What is redefined is inherited, and keeps its direction, and an end stays an end.',
    on: 'Feature',
    check: redefinitionFaults,
  },
  {
    code: 'bound-value',
    summary: 'A value is overridden only if it is a `default`.',
    on: 'FeatureValue',
    check: overrideFault,
  },
  {
    code: 'multiplicity',
    summary: 'A multiplicity stays within that of what is subsetted or redefined, and so does uniqueness.',
    on: 'Subsetting',
    check: multiplicityFault,
  },
  {
    code: 'multiplicity-bound',
    summary: 'A bound is a natural number.',
    on: 'MultiplicityRange',
    check: (range) => range.relationships.flatMap(({elements}) => elements).flatMap((bound) => boundFault(bound) || []),
  },
  {
    code: 'inherited-name',
    summary:
      'A member has the name of an inherited one only if it redefines that, and no two inherited ones have one name.',
    on: 'Type',
    check: (type, facts) => [...inheritedNameFaults(type, facts), ...clashFaults(type, facts)],
  },
]
