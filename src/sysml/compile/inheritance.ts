/** What a type specializes: what it says, and what the language adds. */
import {lastLinkOf, ownedThrough, parentOf, relationshipsOf, valueOf, type Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {libraryBases} from './library-bases'

export interface Targets {
  /** What a relationship names, resolving it if need be. */
  targetOf(relationship: Element): Element | undefined
  isResolving(relationship: Element): boolean
  libraryElement(qualifiedName: string): Element | undefined
}

/** Memberships of which a type has one, which redefines the one it inherits. */
const SINGLE_ROLES = [
  'ReturnParameterMembership',
  'SubjectMembership',
  'ObjectiveMembership',
  'ViewRenderingMembership',
]

function present<T>(items: (T | undefined)[]): T[] {
  return items.filter((item) => item !== undefined)
}

/** The list of features within which this one redefines an inherited one by position, if there is such a list. */
function positionalGroup(feature: Element): string | undefined {
  const membership = feature.owner
  if (!membership || !isA(membership, 'FeatureMembership')) return undefined
  if (SINGLE_ROLES.includes(membership.type)) return membership.type
  if (feature.attributes.isEnd) return 'end'
  const hasParameters = isA(membership.owner, 'Behavior') || isA(membership.owner, 'Step')
  return hasParameters && feature.attributes.direction ? 'parameter' : undefined
}

export class Inheritance {
  private readonly known = new Map<Element, Element[]>()
  private readonly values = new Map<Element, Element | undefined>()
  private readonly libraryGroups = new Map<Element, Map<string, Element[]>>()
  /** What is being worked out, innermost last. */
  private readonly open: Element[] = []

  constructor(private readonly targets: Targets) {}

  forget(): void {
    this.known.clear()
  }

  supertypes(type: Element, withValue = true): readonly Element[] {
    const general = this.generalTypes(type)
    const value = withValue ? this.typingValueOf(type) : undefined
    if (!value || this.open.includes(value)) return general
    this.open.push(value)
    const results = this.resultsOf(value).filter((result) => result !== type)
    this.open.pop()
    return [...general, ...results]
  }

  /** The value of a feature that has no type of its own. */
  private typingValueOf(type: Element): Element | undefined {
    if (type.library !== undefined || !isA(type, 'Feature')) return undefined
    if (!this.values.has(type))
      this.values.set(type, relationshipsOf(type, 'FeatureTyping')[0] ? undefined : valueOf(type))
    return this.values.get(type)
  }

  private generalTypes(type: Element): readonly Element[] {
    const known = this.known.get(type)
    if (known) return known
    const declaring = type.relationships.filter((child) => isA(child, 'Specialization') || isA(child, 'Conjugation'))
    // A feature that is a chain stands for its last link.
    declaring.push(...relationshipsOf(type, 'FeatureChaining').slice(-1))
    const declared = present(declaring.map((relationship) => this.targets.targetOf(lastLinkOf(relationship))))
    const bases = present(libraryBases(type).map((name) => this.targets.libraryElement(name)))
    if (this.open.includes(type)) return [...declared, ...bases]
    this.open.push(type)
    const implied = [...this.impliedByPlace(type), ...this.impliedByMetadata(type)]
    this.open.pop()
    const all = [...new Set([...declared, ...implied, ...bases].filter((other) => other !== type))]
    const isComplete = !declaring.some((relationship) => this.targets.isResolving(lastLinkOf(relationship)))
    if (isComplete) this.known.set(type, all)
    return all
  }

  /** The elements whose members can follow `expression` after a dot. */
  resultsOf(expression: Element | undefined): Element[] {
    if (!expression) return []
    const named = (owner: Element | undefined, type: string): Element[] =>
      present((owner ? relationshipsOf(owner, type) : []).map((link) => this.targets.targetOf(lastLinkOf(link))))
    if (expression.type === 'FeatureReferenceExpression' || expression.type === 'FeatureChainExpression') {
      const deferred = ownedThrough(expression, 'FeatureMembership').flatMap((inner) => this.resultsOf(inner))
      return [...named(expression, 'Membership'), ...named(expression, 'OwningMembership'), ...deferred]
    }
    if (expression.type === 'Expression')
      return this.resultsOf(ownedThrough(expression, 'ResultExpressionMembership')[0])
    const cast = named(ownedThrough(expression, 'ReturnParameterMembership')[0], 'FeatureTyping')
    if (cast.length > 0) return cast
    const operands = ownedThrough(expression, 'ParameterMembership').map(valueOf)
    const operator = expression.attributes.operator
    if (expression.type === 'CollectExpression') return this.resultsOf(ownedThrough(expression, 'FeatureMembership')[0])
    if (operator === 'if' || operator === ',' || operator === '??') {
      return operands.slice(operator === 'if' ? 1 : 0).flatMap((operand) => this.resultsOf(operand))
    }
    if (expression.type !== 'InvocationExpression') return this.resultsOf(operands[0])
    const called = named(expression, 'FeatureTyping')
    const results = called.flatMap((callee) => this.groupOf(callee, 'ReturnParameterMembership'))
    // The library's functions on collections, such as `selectOne`, return some of what they were given.
    const passedOn = called.some((callee) => callee.library !== undefined) ? this.resultsOf(operands[0]) : []
    return [...results, ...called, ...passedOn]
  }

  /** See `Lookups`. Of several types, the first that has such a feature counts. */
  namesakesOf(feature: Element, types: Element[]): Element[] {
    const group = positionalGroup(feature)
    if (!group) return []
    for (const type of types.filter((one) => isA(one, 'Type'))) {
      const features = this.groupOf(type, group)
      // The name in an end does not mean an end of that same connector.
      if (features.some((one) => types.includes(one) && one.attributes.isEnd)) continue
      const found = features.filter((one) => nameOf(one) === undefined && this.redefinedByPlace(one).has(feature))
      if (found.length > 0) return found
    }
    return []
  }

  private redefinedByPlace(feature: Element): Set<Element> {
    const found = new Set([feature])
    for (const one of found) {
      const said = relationshipsOf(one, 'Redefinition').map((link) => this.targets.targetOf(lastLinkOf(link)))
      for (const general of [...present(said), ...this.impliedByPlace(one)]) found.add(general)
    }
    return found
  }

  /** A type's features of one group, or else those of the nearest supertype that has any. */
  private groupOf(type: Element, group: string, seen = new Set<Element>()): Element[] {
    if (seen.has(type)) return []
    seen.add(type)
    if (type.library === undefined) return this.findGroup(type, group, seen)
    // Nearly every search ends in the library, which no name of the model can change.
    const groups = this.libraryGroups.get(type) ?? new Map<string, Element[]>()
    this.libraryGroups.set(type, groups)
    // Types may specialize each other in a circle.
    const found = groups.get(group) ?? (groups.set(group, []) && this.findGroup(type, group, new Set([type])))
    groups.set(group, found)
    return found
  }

  private findGroup(type: Element, group: string, seen: Set<Element>): Element[] {
    const own: Element[] = []
    for (const {elements} of type.relationships)
      if (elements[0] && positionalGroup(elements[0]) === group) own.push(elements[0])
    if (own.length > 0) return own
    for (const supertype of this.generalTypes(type)) {
      const inherited = this.groupOf(supertype, group, seen)
      if (inherited.length > 0) return inherited
    }
    return []
  }

  private impliedByPlace(feature: Element): Element[] {
    const owner = parentOf(feature)
    if (!owner) return []
    if (feature.owner?.type === 'VariantMembership') return [owner]
    if (owner.type === 'ForLoopActionUsage' && feature.owner?.type === 'FeatureMembership') {
      return this.resultsOf(valueOf(ownedThrough(owner, 'ParameterMembership')[0]))
    }
    const group = positionalGroup(feature)
    if (!group || relationshipsOf(feature, 'Redefinition').length > 0) return []
    const position = this.groupOf(owner, group).indexOf(feature)
    const inherited = present(this.generalTypes(owner).map((supertype) => this.groupOf(supertype, group)[position]))
    // The parameter of the body in `wheels->forAll { in w; … }` stands for the items before the arrow.
    const invocation = owner.type === 'Expression' ? parentOf(owner) : undefined
    if (!isA(invocation, 'InvocationExpression') || group !== 'parameter') return inherited
    return [...inherited, ...this.resultsOf(valueOf(ownedThrough(invocation!, 'ParameterMembership')[0]))]
  }

  /** Semantic metadata, such as a user's keyword, makes what it marks specialize the metadata's `baseType`. */
  private impliedByMetadata(type: Element): Element[] {
    return ownedThrough(type, 'OwningMembership')
      .filter((member) => isA(member, 'MetadataFeature') && relationshipsOf(member, 'Annotation').length === 0)
      .flatMap((metadata) => this.baseTypesOf(metadata, new Set()))
  }

  private baseTypesOf(metadata: Element, seen: Set<Element>): Element[] {
    if (seen.has(metadata)) return []
    seen.add(metadata)
    const feature = ownedThrough(metadata, 'FeatureMembership').find((member) => nameOf(member) === 'baseType')
    const value = valueOf(feature)
    if (value) return this.accessedBy(value)
    return this.generalTypes(metadata).flatMap((supertype) => this.baseTypesOf(supertype, seen))
  }

  /** The elements that an expression such as `causes meta SysML::Usage` is about. */
  private accessedBy(expression: Element | undefined): Element[] {
    if (!expression) return []
    const link = relationshipsOf(expression, 'Membership')[0]
    if (link) return present([this.targets.targetOf(link)])
    const operands = ownedThrough(expression, 'ParameterMembership').map(valueOf)
    return [...operands, ...ownedThrough(expression, 'FeatureMembership')].flatMap((inner) => this.accessedBy(inner))
  }
}
