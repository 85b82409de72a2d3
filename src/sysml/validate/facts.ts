/** What the rules ask of a compiled model: types, lineage and redefinitions, and whether those are known for sure. */
import {lastLinkOf, namingReference, parentOf, relationshipsOf, type Element} from '../../model/element'
import {ElementMap} from '../../model/element-map'
import {isA} from '../../model/metamodel'
import {libraryBases} from '../compile/library-bases'
import type {Resolver} from '../compile/resolver'
import type {Locator} from '../diagnostics'
import type {Statement} from '../syntax/tree'

export function targetOf(relationship: Element | undefined): Element | undefined {
  return relationship && namingReference(lastLinkOf(relationship))?.target
}

/** What a type's relationships of a class, or of its subclasses, name. */
export function targetsOf(type: Element, relationship: string): Element[] {
  const targets: Element[] = []
  for (const child of type.relationships) {
    const target = isA(child, relationship) && targetOf(child)
    if (target) targets.push(target)
  }
  return targets
}

/** The type that a feature is a feature of. One in a package has none. */
export function featuringTypeOf(feature: Element): Element | undefined {
  return isA(feature.owner, 'FeatureMembership') ? feature.owner?.owner : undefined
}

export function featuresOf(type: Element): Element[] {
  const features: Element[] = []
  for (const child of type.relationships) if (isA(child, 'FeatureMembership')) features.push(...child.elements)
  return features
}

const isDeclaring = (child: Element): boolean =>
  isA(child, 'Specialization') || isA(child, 'Conjugation') || child.type === 'FeatureChaining'

const GROUPS = {
  end: (feature: Element) => feature.attributes.isEnd === true,
  parameter: ({attributes, owner}: Element) => !!attributes.direction && owner?.type !== 'ReturnParameterMembership',
}

export class Facts {
  private readonly lineages = new ElementMap<Set<Element>>()

  /** `hasLibrary` says whether the standard library is at hand. */
  constructor(
    readonly resolver: Resolver,
    private readonly locator: Locator,
    readonly text: (element: Element) => string,
    readonly hasLibrary: boolean,
  ) {}

  statementOf(member: Element): Statement | undefined {
    return this.locator.statementOf(member)
  }

  /** A type and all that it specializes, by its text, its place, its metadata or its value. */
  lineageOf(type: Element): ReadonlySet<Element> {
    let lineage = this.lineages.get(type)
    if (lineage) return lineage
    lineage = new Set([type])
    for (const one of lineage) for (const general of this.resolver.inheritance.supertypes(one)) lineage.add(general)
    // Those of features are many, and are seldom asked for again.
    if (!isA(type, 'Feature')) this.lineages.set(type, lineage)
    return lineage
  }

  conforms(type: Element, general: Element | undefined): boolean {
    return !!general && this.lineageOf(type).has(general)
  }

  /** False if a name that did not resolve may hide some of what the type inherits. */
  isSure(type: Element): boolean {
    const isOpen = (child: Element): boolean =>
      isDeclaring(child)
        ? !targetOf(child)
        : isA(child.elements[0], 'MetadataFeature') && !targetsOf(child.elements[0] ?? child, 'FeatureTyping')[0]
    for (const one of this.lineageOf(type))
      if (one.library === undefined && one.relationships.some(isOpen)) return false
    return true
  }

  basesOf(type: Element): Element[] {
    return libraryBases(type).flatMap((name) => this.resolver.libraryElement(name) ?? [])
  }

  /** The types that the text gives a feature, also through what it subsets, without those that say nothing new. */
  typesOf(feature: Element): Element[] {
    const [features, types] = [new Set([feature]), new Set<Element>()]
    for (const one of features) {
      for (const child of one.relationships) {
        const isGeneral = isA(child, 'Specialization') && child.type !== 'CrossSubsetting'
        const target = isGeneral && targetOf(child)
        if (target) (isA(child, 'FeatureTyping') ? types : features).add(target)
      }
      const last = targetOf(relationshipsOf(one, 'FeatureChaining').at(-1))
      if (last) features.add(last)
      if (one.library === undefined && one.owner?.type === 'FeatureMembership')
        for (const redefined of this.redefinedByPlace(one)) if (redefined.library === undefined) features.add(redefined)
    }
    if (types.size === 0) return []
    const all = [...types, ...this.basesOf(feature).filter((base) => !types.has(base))]
    const isImplied = (type: Element): boolean =>
      all.some((other) => other !== type && this.conforms(other, type) && !this.conforms(type, other))
    return [...types].filter((type) => !isImplied(type))
  }

  /** A type's ends or parameters in their order: its own, and then those that it inherits beyond them. */
  listOf(type: Element, group: keyof typeof GROUPS, seen = new Set<Element>()): Element[] {
    if (seen.has(type)) return []
    seen.add(type)
    const list = featuresOf(type).filter(GROUPS[group])
    for (const general of this.resolver.inheritance.supertypes(type, false))
      list.push(...this.listOf(general, group, seen).slice(list.length))
    return list
  }

  /** What a feature redefines without saying so, as an end or a parameter in the same place. */
  redefinedByPlace(feature: Element): Element[] {
    const owner = featuringTypeOf(feature)
    const hasParameters = isA(owner, 'Behavior') || isA(owner, 'Step')
    const group = GROUPS.end(feature) ? 'end' : hasParameters && GROUPS.parameter(feature) && 'parameter'
    if (!owner || !group || (group === 'parameter' && relationshipsOf(feature, 'Redefinition')[0])) return []
    const position = featuresOf(owner).filter(GROUPS[group]).indexOf(feature)
    return this.resolver.inheritance
      .supertypes(owner, false)
      .flatMap((general) => this.listOf(general, group)[position] ?? [])
  }

  /** All that a feature redefines, at any remove. */
  redefinedBy(feature: Element): Set<Element> {
    const found = new Set([feature])
    for (const one of found) {
      const membership = one.owner
      const isRole =
        membership &&
        membership.type !== 'FeatureMembership' &&
        isA(membership, 'FeatureMembership') &&
        !one.attributes.isEnd
      const ofRole = isRole
        ? this.resolver.inheritance.supertypes(one, false).filter((other) => other.owner?.type === membership.type)
        : []
      if (membership?.type === 'StateSubactionMembership') ofRole.push(...this.subactionsLike(membership))
      for (const other of [...targetsOf(one, 'Redefinition'), ...this.redefinedByPlace(one), ...ofRole])
        found.add(other)
    }
    found.delete(feature)
    return found
  }

  /** Every `entry`, `do` or `exit` action redefines the same feature of the library, and so hides the inherited ones. */
  private subactionsLike({owner, type, attributes}: Element): Element[] {
    const members = [...(owner ? this.lineageOf(owner) : [])].slice(1).flatMap((state) => relationshipsOf(state, type))
    return members.flatMap((member) => (member.attributes.kind === attributes.kind ? member.elements : []))
  }

  /** The types in whose instances a feature lies: its owner, and outwards for as long as that is a feature. */
  contextsOf(feature: Element): Element[] {
    const owner = parentOf(feature)
    if (!owner || isA(owner, 'Package') || !owner.owner) return []
    const own = isA(owner, 'Type') ? [owner] : []
    return isA(owner, 'Classifier') ? own : [...own, ...this.contextsOf(owner)]
  }
}
