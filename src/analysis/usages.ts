/** What else in a model an element matters to. */
import {
  lastLinkOf,
  meaningfulReferences,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  subtree,
  type Element,
} from '../model/element'
import {addTo} from '../model/groups'
import {allMembers, headerElements, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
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
}

function ancestry(element: Element): Element[] {
  const parent = parentOf(element)
  return parent?.owner ? [element, ...ancestry(parent)] : [element]
}

function targetsOf(element: Element, type: string): Element[] {
  return relationshipsOf(element, type).flatMap(
    (relationship) => namingReference(lastLinkOf(relationship))?.target ?? [],
  )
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

function group<T>(pairs: [Element, T][]): Map<Element, T[]> {
  const groups = new Map<Element, T[]>()
  for (const [key, value] of pairs) addTo(groups, key, value)
  return groups
}

export class Usages {
  readonly subjects: Element[]
  private readonly incoming: Map<Element, Use[]>
  private readonly outgoing: Map<Element, Use[]>
  private readonly satisfied: Map<Element, Element[]>
  private readonly verified: Map<Element, Element[]>

  constructor(roots: Element[]) {
    const members = roots.flatMap((root) => allMembers(root))
    this.subjects = members.map(subjectOf)
    const uses = members.flatMap((member) =>
      headerElements(member).flatMap((holder) =>
        meaningfulReferences(holder).flatMap(({target}) =>
          target && target.library === undefined ? {user: subjectOf(member), holder, target: namedBy(target)} : [],
        ),
      ),
    )
    this.incoming = group(uses.map((use) => [use.target, use]))
    this.outgoing = group(uses.map((use) => [use.user, use]))
    const claims = (
      test: (claim: Element) => boolean,
      claimants: (claim: Element) => Element[],
    ): Map<Element, Element[]> =>
      group(
        this.subjects
          .filter(test)
          .flatMap((claim) =>
            [claim, ...claimants(claim)].flatMap((by) =>
              requirementsOf(claim).map((one): [Element, Element] => [by, one]),
            ),
          ),
      )
    this.satisfied = claims(isSatisfy, (claim) => {
      const subject = ownedThrough(claim, 'SubjectMembership')[0]
      const named = subject
        ? subtree(subject)
            .flatMap((holder) => meaningfulReferences(holder))
            .at(-1)?.target
        : parentOf(claim)
      return named && !isA(named, 'Package') ? [named] : []
    })
    this.verified = claims(isVerify, (claim) =>
      ancestry(claim)
        .filter((owner) => isA(owner, 'CaseDefinition') || isA(owner, 'CaseUsage'))
        .slice(0, 1),
    )
  }

  usesOf(element: Element): Use[] {
    return this.incoming.get(element) ?? []
  }

  usesBy(element: Element): Use[] {
    return this.outgoing.get(element) ?? []
  }

  /** The qualified names of what satisfies a requirement, and of what verifies it. */
  claimsOn(requirement: Element): {satisfiedBy: string[]; verifiedBy: string[]} {
    const claimants = (claims: Map<Element, Element[]>): string[] => {
      const all = [...claims].flatMap(([by, requirements]) => (requirements.includes(requirement) ? by : []))
      const named = all.filter((by) => !isSatisfy(by) && !isVerify(by))
      return [...new Set((named.length > 0 ? named : all).map(qualifiedName))].sort()
    }
    return {satisfiedBy: claimants(this.satisfied), verifiedBy: claimants(this.verified)}
  }

  /** With `isWhole`, what is inside the element counts too, as when all of it comes or goes. */
  impactOf(element: Element, isWhole: boolean): Impact {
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
      shownIn: names(this.exposures(element, holders).map(({user}) => user.owner)),
    }
  }

  private exposures(element: Element, holders: Set<Element>): Use[] {
    const reaches = ({user, holder, target}: Use): boolean => {
      if (!isA(user, 'Expose')) return false
      if (holder.attributes.isRecursive ?? holders.has(target)) return true
      return isA(holder, 'NamespaceImport') && [...holders].some((one) => parentOf(one) === target)
    }
    return [...new Set([...holders, ...ancestry(element)])].flatMap((one) => this.usesOf(one)).filter(reaches)
  }
}
