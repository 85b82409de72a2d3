/**
 * The one record of a requirement. A definition and its only usage are one requirement: many models put the ID and the
 * text on the definition, and satisfy the usage.
 */
import {documentationOf} from '../model/documentation'
import {ownedThrough, parentOf, type Element} from '../model/element'
import {addTo} from '../model/groups'
import {membersOf, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {declaredShortName, nameOf} from '../model/names'
import {metadataName, metadataOn, targetsOf} from './declarations'
import {isSatisfy, isVerify, requirementsOf, type Usages} from './usages'

export interface Requirement {
  /** What it goes by: the one of its declarations that has the ID, or else its usage. */
  element: Element
  /** Its usage and its definition, as far as they are its alone. */
  declarations: Element[]
  /** Where its values are looked for: those, and then a definition that it shares with other requirements. */
  sources: Element[]
  id: string
  text: string
  subject?: Element
  /** Its `require` and `assume` members. */
  constraints: Element[]
  parent?: Requirement
  satisfiedBy: Element[]
  verifiedBy: Element[]
  derivedFrom: Element[]
  refinedBy: Element[]
}

export function isRequirement(element: Element | undefined): boolean {
  return isA(element, 'RequirementUsage') || isA(element, 'RequirementDefinition')
}

/** Not one that only points at another, as `satisfy r`, `verify r`, `require r` and an objective do. */
function isDeclaredRequirement(element: Element): boolean {
  if (!isRequirement(element) || nameOf(element) === undefined) return false
  if (isSatisfy(element) || isVerify(element)) return requirementsOf(element)[0] === element
  const isPointer =
    isA(element.owner, 'RequirementConstraintMembership') || element.owner?.type === 'ObjectiveMembership'
  return !isPointer && element.type !== 'SatisfyRequirementUsage'
}

function hasTag(element: Element, ...names: string[]): boolean {
  return metadataOn(element).some((metadata) => names.includes(metadataName(metadata)))
}

/** Tagged `#derivation`, or of a type that is, or that specializes the library's `Derivation`. */
function isDerivation(connection: Element): boolean {
  const related = new Set([connection])
  for (const element of related)
    for (const type of ['FeatureTyping', 'Subclassification', 'Subsetting'])
      for (const general of targetsOf(element, type)) related.add(general)
  const isMarked = (element: Element): boolean =>
    hasTag(element, 'derivation', 'DerivationMetadata') ||
    element.relationships.some(({references}) =>
      references.some(({spelling}) => spelling?.segments.at(-1) === 'Derivation'),
    )
  return [...related].some(isMarked)
}

function endsOf(connection: Element): Element[] {
  return connection.relationships
    .map(subjectOf)
    .concat(ownedThrough(connection, 'EndFeatureMembership'))
    .filter((end, at, all) => end.attributes.isEnd && all.indexOf(end) === at)
}

/** Pairs of a derived requirement and its original, which is the end that says so, or else the first. */
function derivationsIn(connection: Element): [derived: Element, original: Element][] {
  const ends = endsOf(connection)
  const declared = targetsOf(connection, 'FeatureTyping').flatMap(endsOf)
  const isOriginal = (end: Element | undefined): boolean =>
    !!end && (hasTag(end, 'original', 'OriginalRequirementMetadata') || /^original/i.test(nameOf(end) ?? ''))
  const original = ends.find(isOriginal) ?? ends.find((_, at) => isOriginal(declared[at])) ?? ends[0]
  const [source] = original ? targetsOf(original, 'ReferenceSubsetting') : []
  const derived = ends.filter((end) => end !== original).flatMap((end) => targetsOf(end, 'ReferenceSubsetting'))
  return source ? derived.map((requirement) => [requirement, source]) : []
}

function recordOf(declarations: Element[], shared: Element[]): Requirement {
  const sources = [...declarations, ...shared]
  const members = sources.flatMap(membersOf)
  const element = declarations.find(declaredShortName) ?? declarations[0]!
  return {
    element,
    declarations,
    sources,
    id: declaredShortName(element) ?? '',
    text: sources.map(documentationOf).find(Boolean) ?? '',
    subject: members.find(({type}) => type === 'SubjectMembership')?.elements[0],
    constraints: members.filter(({type}) => type === 'RequirementConstraintMembership').map(subjectOf),
    satisfiedBy: [],
    verifiedBy: [],
    derivedFrom: [],
    refinedBy: [],
  }
}

export class Requirements {
  /** In the order of the text. */
  readonly all: Requirement[]
  private readonly byElement = new Map<Element | undefined, Requirement>()

  constructor(usages: Usages) {
    const declared = usages.subjects.filter(isDeclaredRequirement)
    const usagesByDefinition = new Map<Element, Element[]>()
    const definitionsOf = (usage: Element): Element[] =>
      targetsOf(usage, 'FeatureTyping').filter((type) => isRequirement(type) && type.library === undefined)
    for (const usage of declared) for (const type of definitionsOf(usage)) addTo(usagesByDefinition, type, usage)
    for (const usage of declared.filter((element) => isA(element, 'Usage'))) {
      const types = definitionsOf(usage)
      const own = types.filter((type) => usagesByDefinition.get(type)?.length === 1).slice(0, 1)
      this.add(
        recordOf(
          [usage, ...own],
          types.filter((type) => !own.includes(type)),
        ),
      )
    }
    // A definition with several usages is a pattern for those, unless it has an ID of its own.
    for (const definition of declared)
      if (!this.byElement.has(definition) && (!usagesByDefinition.has(definition) || declaredShortName(definition)))
        this.add(recordOf([definition], []))
    this.all = declared.flatMap((element) => (this.of(element)?.element === element ? (this.of(element) ?? []) : []))
    for (const requirement of this.all) {
      const parent = requirement.declarations.map((element) => this.of(parentOf(element))).find(Boolean)
      requirement.parent = parent === requirement ? undefined : parent
    }
    this.link(usages, usagesByDefinition)
  }

  /** The requirement that an element declares. */
  of(element: Element | undefined): Requirement | undefined {
    return this.byElement.get(element)
  }

  private add(requirement: Requirement): void {
    for (const element of requirement.declarations) this.byElement.set(element, requirement)
  }

  private link(usages: Usages, usagesByDefinition: ReadonlyMap<Element, Element[]>): void {
    for (const requirement of this.all) {
      const claimed = requirement.declarations.flatMap((element) => [
        element,
        ...(usagesByDefinition.get(element) ?? []),
      ])
      requirement.satisfiedBy = usages.claimantsOf(claimed, 'satisfy')
      requirement.verifiedBy = usages.claimantsOf(claimed, 'verify')
    }
    for (const element of usages.subjects) {
      if (isA(element, 'ConnectionUsage') && isDerivation(element))
        for (const [derived, original] of derivationsIn(element))
          this.of(derived)?.derivedFrom.push(this.of(original)?.element ?? original)
      if (element.type !== 'Dependency' || !hasTag(element, 'refinement', 'Refinement')) continue
      const named = (wanted: string): Element[] =>
        element.references.flatMap(({feature, target}) => (feature === wanted && target) || [])
      for (const supplier of named('supplier')) this.of(supplier)?.refinedBy.push(...named('client'))
    }
  }
}
