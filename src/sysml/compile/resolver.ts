/** Resolves names over a whole project and its library. Any reference is resolved when it is first needed. */
import {
  lastLinkOf,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  rootOf,
  type Element,
  type Link,
  type Reference,
  type Spelling,
} from '../../model/element'
import {isInlineExpression, isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {namingRelationship} from '../../model/names'
import {passes} from './filters'
import {Inheritance} from './inheritance'
import {expectedClass, originOf, type Origin} from './origins'
import {ACCESS, importsAll, Scopes, type Query} from './scopes'

export type Name = Pick<Spelling, 'segments' | 'global'>
/**
 * Where a lookup is more lenient than KerML, so that a push links what its author plainly means: it sees private and
 * protected members from inside, goes on outwards if the nearest start of a path leads nowhere, and passes filters.
 */
export type Strictness = 'visibility' | 'nearest' | 'filters'
type Test = (membership: Element) => boolean

/** Operands and their holders declare nothing, and must not lend the library's names for their parameters. */
function isTransparent(scope: Element): boolean {
  if (!isA(scope, 'Namespace') || isInlineExpression(scope) || isA(scope, 'Multiplicity')) return true
  return scope.type === 'Feature' && scope.library === undefined && !(scope.owner && isMember(scope.owner))
}

export class Resolver {
  readonly inheritance = new Inheritance(this)
  private readonly scopes: Scopes
  private readonly inProject: (query: Query) => Element | undefined
  private readonly inLibrary: (query: Query) => Element | undefined
  private readonly libraryElements = new Map<string, Element | undefined>()
  /** A stack. A long-lived `Set` leaves garbage in the old heap each time that it fills and empties. */
  private readonly resolving: Reference[] = []
  private readonly failed = new Set<Reference>()
  private readonly importing: (Element | undefined)[] = []
  private strictness: Strictness | undefined
  /** The references whose lookups might have gone otherwise with more strictness. */
  private readonly lenient = new Set<Reference>()
  private leniencies = 0
  private isHidden: (relationship: Element) => boolean = () => false

  constructor(roots: readonly Element[], library: readonly Element[]) {
    this.scopes = new Scopes({
      // An import sees only the imports beside it that are resolved already, or each would wait for all the others.
      imported: (relationship) => {
        if (this.isHidden(relationship)) return undefined
        return this.importing.includes(relationship.owner)
          ? namingReference(relationship)?.target
          : this.targetOf(relationship)
      },
      supertypes: (type, withValue) => this.inheritance.supertypes(type, withValue),
    })
    this.inProject = this.scopes.combine(roots)
    this.inLibrary = this.scopes.combine(library)
  }

  /** Resolves what it can, trying again for as long as that helps. Returns the rest. */
  resolveAll(links: Link[]): Link[] {
    let open = links
    for (let count = Infinity; open.length > 0 && open.length < count;) {
      count = open.length
      open = open.filter(({holder, reference}) => !this.resolve(holder, reference))
      this.failed.clear()
      this.inheritance.forget()
      this.scopes.forget()
    }
    return open
  }

  readonly targetOf = (relationship: Element): Element | undefined => {
    const reference = namingReference(relationship)
    return reference && this.resolve(relationship, reference)
  }

  readonly resultsOf = (expression: Element | undefined): Element[] => this.inheritance.resultsOf(expression)

  readonly namesakesOf = (feature: Element, types: Element[]): Element[] => this.inheritance.namesakesOf(feature, types)

  isResolving(relationship: Element): boolean {
    return relationship.references.some((reference) => this.resolving.includes(reference))
  }

  libraryElement(qualifiedName: string): Element | undefined {
    if (this.libraryElements.has(qualifiedName)) return this.libraryElements.get(qualifiedName)
    const [first = '', second] = qualifiedName.split('::')
    const among = (find: typeof this.inProject, accepts: Test): Element | undefined =>
      find({name: first, accepts, seen: new Set()})?.elements[0]
    // The standard library may be what is being compiled.
    const found =
      among(this.inLibrary, () => true) ?? among(this.inProject, (one) => !!subjectOf(one).attributes.isStandard)
    const element = found?.relationships.map(subjectOf).find((member) => member.attributes.declaredName === second)
    this.libraryElements.set(qualifiedName, element)
    return element
  }

  /**
   * Whether `name` would find the target that the link has. An import cannot rely on itself, and one that is being
   * written afresh relies on no other, so that no two come to rely on each other.
   */
  finds({holder, reference}: Link, name: Name, isFresh = false): boolean {
    if (isA(holder, 'Import')) this.isHidden = (relationship) => isFresh || relationship === holder
    const found = this.lookUp(holder, reference.feature, name)
    this.isHidden = () => false
    return found === reference.target
  }

  /** Whether a name that is written afresh finds the link's target in other tools too, whichever imports they look at. */
  surelyFinds(link: Link, name: Name): boolean {
    this.strictness = 'nearest'
    const isFound = this.finds(link, name, true) && (!isA(link.holder, 'Import') || this.finds(link, name))
    this.strictness = undefined
    return isFound
  }

  /** Whether a resolved name would miss its target by KerML's own rules. */
  reliesOnLeniency(link: Link, strictness: Strictness): boolean {
    const {spelling} = link.reference
    const isSuspect = strictness === 'filters' ? this.scopes.hasFilters : this.lenient.has(link.reference)
    if (!spelling || !isSuspect) return false
    this.strictness = strictness
    if (strictness === 'filters')
      this.scopes.passes = (member, condition) => passes(this.elementOf(member) ?? member, condition)
    const isFound = this.finds(link, spelling)
    this.strictness = this.scopes.passes = undefined
    return !isFound && this.finds(link, spelling)
  }

  /** The namespaces in which the part of a name that finds nothing was looked for. None if an alias leads nowhere. */
  searchedFor({holder, reference: {feature, spelling}}: Link): Element[] {
    const searched = new Set<Element>()
    const origin = spelling?.global ? {} : originOf(holder, this)
    let scope: Element | undefined
    for (const [at, name] of (spelling?.segments ?? []).entries()) {
      const isLast = at + 1 === spelling?.segments.length
      const accepts = (member: Element): boolean =>
        member !== holder && subjectOf(member) !== origin.declared && (!isLast || !feature || !this.elementOf(member))
      searched.clear()
      this.scopes.searched = searched
      const found: Element | undefined = scope
        ? this.scopes.find(scope, {name, accepts, seen: new Set()}, ACCESS.private)
        : this.search(origin, name, accepts)
      this.scopes.searched = undefined
      if (!found) break
      if (!(scope = this.elementOf(found))) return []
    }
    return [...searched]
  }

  /** The inherited membership of that name. */
  inherited(type: Element, name: string, accepts: Test): Element | undefined {
    return this.scopes.findInherited(type, {name, accepts, seen: new Set(), valueless: type}, ACCESS.protected)
  }

  /** What `name` would find if `holder` held it in the given feature. */
  lookUp(holder: Element, feature: string, name: Name): Element | undefined {
    const origin = name.global ? {} : originOf(holder, this)
    const found = this.lookFrom(origin, holder, feature, name)
    // A feature may subset itself, or a part of itself, when nothing else has that name.
    const mayMeanItself =
      holder.type !== 'Redefinition' && origin.declared?.attributes.declaredName === name.segments[0]
    return found ?? (mayMeanItself ? this.lookFrom({from: origin.from}, holder, feature, name) : undefined)
  }

  private lookFrom(origin: Origin, holder: Element, feature: string, name: Name): Element | undefined {
    const isRedundant = (membership: Element): boolean => {
      const subject = subjectOf(membership)
      if (subject === origin.declared || membership === holder) return true
      // Two `perform drive` in one body both mean the action outside, not each other.
      const beside = name.segments.length === 1 && membership.owner === origin.declared?.owner?.owner
      const naming = beside && subject.owner?.type === origin.declared?.owner?.type && namingRelationship(subject)
      return !!naming && naming.type === holder.type && subject.type === origin.declared?.type
    }
    let found: Element | undefined
    const follow = (membership: Element, index: number, around?: Element): boolean => {
      const element = this.elementOf(membership)
      const next = name.segments[index + 1]
      if (next === undefined) {
        if (isRedundant(membership)) return false
        found = feature === 'importedMembership' ? membership : element
        return isA(found, expectedClass(feature))
      }
      if (!element) return false
      const [scope = element] = around ? this.namesakesOf(element, [around]) : []
      const query: Query = {name: next, accepts: (inner) => follow(inner, index + 1, scope), seen: new Set()}
      const isInside = this.strictness !== 'visibility' && this.encloses(scope, holder)
      const inner = this.scopes.find(scope, query, isInside || importsAll(holder) ? ACCESS.private : ACCESS.public)
      if (isInside || !inner) this.leniencies++
      // Several inherited candidates may have been tried; the one chosen must be the one that sets `found`.
      return inner !== undefined && (query.seen.size === 1 || follow(inner, index + 1, scope))
    }
    // Two files' packages of one name both count.
    const hidesLibrary = ({owner}: Element): boolean =>
      owner === rootOf(holder) && !!this.inLibrary({name: name.segments[0] ?? '', accepts: () => true, seen: new Set()})
    const isStart = (membership: Element): boolean =>
      this.strictness === 'nearest' &&
      !name.global &&
      name.segments.length > 1 &&
      (!!membership.owner?.owner || hidesLibrary(membership))
        ? !isRedundant(membership) && isA(this.elementOf(membership), 'Namespace')
        : follow(membership, 0)
    const first = this.search(origin, name.segments[0] ?? '', isStart)
    if (!first || !follow(first, 0) || !found) return undefined
    if (feature !== 'conjugatedPortDefinition') return found
    return ownedThrough(found, 'OwningMembership').find((member) => member.type === 'ConjugatedPortDefinition')
  }

  private encloses(namespace: Element, holder: Element): boolean {
    for (let scope = holder.owner; scope; scope = scope.owner) if (scope === namespace) return true
    return false
  }

  private resolve(holder: Element, reference: Reference): Element | undefined {
    const {target, spelling} = reference
    if (target ?? (!spelling || this.resolving.includes(reference) || this.failed.has(reference))) return target
    const startsImporting = isA(holder, 'Import') && !this.importing.includes(holder.owner)
    if (startsImporting) this.importing.push(holder.owner)
    this.resolving.push(reference)
    const {leniencies} = this
    reference.target = this.lookUp(holder, reference.feature, spelling)
    if (this.leniencies > leniencies) this.lenient.add(reference)
    this.resolving.pop()
    if (startsImporting) this.importing.pop()
    if (!reference.target) this.failed.add(reference)
    return reference.target
  }

  private elementOf(membership: Element): Element | undefined {
    return membership.type === 'Membership' ? this.targetOf(membership) : membership.elements[0]
  }

  /** In `new Signal(colour = colour::green)`, the value may name the features of `Signal`. A call's arguments may not. */
  private findInMade(invocation: Element, query: Query): Element | undefined {
    const [typing] = relationshipsOf(invocation, 'FeatureTyping')
    const made = typing && this.targetOf(lastLinkOf(typing))
    return !made || isA(made, 'Behavior') || isA(made, 'Step')
      ? undefined
      : this.scopes.find(made, query, ACCESS.public)
  }

  private search(origin: Origin, name: string, accepts: Test): Element | undefined {
    const query = (valueless?: Element): Query => ({name, accepts, seen: new Set(), valueless})
    if (origin.within) {
      for (const scope of origin.within) {
        const found = this.scopes.find(
          scope,
          query(),
          this.strictness === 'visibility' ? ACCESS.public : ACCESS.protected,
        )
        if (found?.attributes.visibility) this.leniencies++
        if (found) return found
      }
      return undefined
    }
    const inherited = origin.inheritedBy && this.scopes.findInherited(origin.inheritedBy, query(), ACCESS.protected)
    if (inherited) return inherited
    /** What counts only if nothing further out has the name. */
    const lastResorts: (() => Element | undefined)[] = []
    for (let scope = origin.from, inner = scope; scope; inner = scope, scope = parentOf(scope)) {
      const invocation = scope
      if (scope.type === 'InvocationExpression' && inner !== scope)
        lastResorts.push(() => this.findInMade(invocation, query()))
      if (isTransparent(scope)) continue
      // A feature inherits from its value, but the names in that value cannot rely on it.
      const valueless = inner !== scope && inner?.owner?.type === 'FeatureValue' ? scope : undefined
      const found = this.scopes.find(scope, query(valueless), ACCESS.private)
      // A redefinition looks past what its owner imports.
      if (found && scope === origin.inheritedBy && found.owner !== scope) lastResorts.push(() => found)
      else if (found) return found
    }
    const outermost = this.inProject(query()) ?? this.inLibrary(query())
    return lastResorts.reduce<Element | undefined>((found, find) => found ?? find(), outermost)
  }
}
