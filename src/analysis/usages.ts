/** The index of references: who refers to what, and what else in a model an element matters to. */
import {
  meaningfulReferences,
  ownedThrough,
  parentOf,
  relationshipsOf,
  subtree,
  targetsOf,
  type Element,
  type Spelling,
} from '../model/element'
import {addTo} from '../model/groups'
import {allMembers, headerElements, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {namesOf} from '../model/names'
import {qualifiedName} from '../sysml/describe'
import {namedBy} from '../sysml/print/speller'

/** Each list holds qualified names. */
export interface Impact {
  satisfies: string[]
  verifies: string[]
  subjectOf: string[]
  usedBy: string[]
  shownIn: string[]
}

export interface Use {
  /** What the statement that holds the reference declares. */
  user: Element
  holder: Element
  target: Element
  spelling?: Spelling
}

function ancestry(element: Element): Element[] {
  const parent = parentOf(element)
  return parent?.owner ? [element, ...ancestry(parent)] : [element]
}

/** The requirement that a `satisfy` or `verify` is about: the one it names, or its type, or else its own. */
export function requirementsOf(claim: Element): Element[] {
  const named = [...targetsOf(claim, 'ReferenceSubsetting'), ...targetsOf(claim, 'FeatureTyping')]
  return named.length > 0 || relationshipsOf(claim, 'ReferenceSubsetting').length > 0 ? named : [claim]
}

export function isSatisfy(element: Element): boolean {
  return element.type === 'SatisfyRequirementUsage' && !element.attributes.isNegated
}

export function isVerify(element: Element): boolean {
  return element.owner?.type === 'RequirementVerificationMembership'
}

/** What a `satisfy` names after `by`, or else stands in. For a `verify`, the case that it stands in. */
function claimantOf(claim: Element): Element | undefined {
  if (isVerify(claim)) return ancestry(claim).find((owner) => isA(owner, 'CaseDefinition') || isA(owner, 'CaseUsage'))
  const subject = ownedThrough(claim, 'SubjectMembership')[0]
  const named = subject
    ? subtree(subject)
        .flatMap((holder) => meaningfulReferences(holder))
        .at(-1)?.target
    : parentOf(claim)
  return isA(named, 'Package') ? undefined : named
}

function group<Key, T>(pairs: [Key, T][]): Map<Key, T[]> {
  const groups = new Map<Key, T[]>()
  for (const [key, value] of pairs) addTo(groups, key, value)
  return groups
}

export class Usages {
  readonly subjects: Element[]
  private readonly incoming: Map<Element, Use[]>
  private readonly outgoing: Map<Element, Use[]>
  private readonly satisfied: Map<Element, Element[]>
  private readonly verified: Map<Element, Element[]>
  /** By requirement. */
  private readonly claims: Record<'satisfy' | 'verify', Map<Element, Element[]>>
  private byName: Map<string, Element[]> | undefined

  constructor(roots: Element[]) {
    const members = roots.flatMap((root) => allMembers(root))
    this.subjects = members.map(subjectOf)
    const uses = members.flatMap((member) =>
      headerElements(member).flatMap((holder) =>
        meaningfulReferences(holder).flatMap(({target, spelling}) =>
          target && target.library === undefined
            ? {user: subjectOf(member), holder, target: namedBy(target), spelling}
            : [],
        ),
      ),
    )
    this.incoming = group(uses.map((use) => [use.target, use]))
    this.outgoing = group(uses.map((use) => [use.user, use]))
    const claimed = (isClaim: (claim: Element) => boolean): [requirement: Element, claim: Element][] =>
      this.subjects
        .filter(isClaim)
        .flatMap((claim) => requirementsOf(claim).map((one): [Element, Element] => [one, claim]))
    const byClaimant = (pairs: [Element, Element][]): Map<Element, Element[]> =>
      group(
        pairs.flatMap(([requirement, claim]) =>
          [claim, claimantOf(claim) ?? []].flat().map((by): [Element, Element] => [by, requirement]),
        ),
      )
    const [satisfying, verifying] = [claimed(isSatisfy), claimed(isVerify)]
    this.claims = {satisfy: group(satisfying), verify: group(verifying)}
    this.satisfied = byClaimant(satisfying)
    this.verified = byClaimant(verifying)
  }

  usesOf(element: Element): Use[] {
    return this.incoming.get(element) ?? []
  }

  usesBy(element: Element): Use[] {
    return this.outgoing.get(element) ?? []
  }

  /** The elements that have this name or short name. */
  named(name: string): Element[] {
    this.byName ??= group(
      this.subjects.flatMap((subject) => namesOf(subject).map((own): [string, Element] => [own, subject])),
    )
    return [...new Set(this.byName.get(name))]
  }

  /** What satisfies, or verifies, any of these requirements. A claim that names nothing stands for itself. */
  claimantsOf(requirements: readonly Element[], verb: 'satisfy' | 'verify'): Element[] {
    const claims = requirements.flatMap((requirement) => this.claims[verb].get(requirement) ?? [])
    return [...new Set(claims.map((claim) => claimantOf(claim) ?? claim))]
  }

  /** With `isWhole`, what is inside the element counts too, as when all of it comes or goes. */
  impactOf(element: Element, isWhole: boolean): Omit<Impact, 'shownIn'> {
    const inside = isWhole ? [element, ...allMembers(element).map(subjectOf)] : [element]
    const around = ancestry(element).filter((owner) => !isA(owner, 'Package'))
    // A change to a member is a change to what holds it, and to each usage of that.
    const holders = new Set([...inside, ...around])
    const typed = [...holders].flatMap((one) => this.usesOf(one)).filter(({holder}) => isA(holder, 'FeatureTyping'))
    const affected = new Set([...holders, ...typed.map(({user}) => user)])
    const subjects = [...affected, ...[...affected].flatMap((one) => this.usesOf(one)).map(({user}) => user)].filter(
      ({owner}) => owner?.type === 'SubjectMembership',
    )
    const own = new Set(inside)
    const users = inside.flatMap((one) => this.usesOf(one)).filter(({user}) => !own.has(user) && !isA(user, 'Import'))
    const names = (elements: (Element | undefined)[]): string[] =>
      [...new Set(elements.flatMap((one) => (one && qualifiedName(one)) || []))].sort()
    return {
      satisfies: names([...affected].flatMap((one) => this.satisfied.get(one) ?? [])),
      verifies: names([...affected].flatMap((one) => this.verified.get(one) ?? [])),
      subjectOf: names(
        subjects.map(parentOf).filter((owner) => isA(owner, 'RequirementUsage') || isA(owner, 'RequirementDefinition')),
      ),
      usedBy: names(users.map(({user}) => user)),
    }
  }
}
