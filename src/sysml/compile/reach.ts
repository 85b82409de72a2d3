/** How far an edit can reach: which names in other files might find something else because of it. */
import {isReordered, type MemberChange} from '../../model/changes'
import {ownerOf, type Element} from '../../model/element'
import {changedAttributes, sameTargets} from '../../model/equality'
import type {RootPair} from '../../model/match'
import type {Matching} from '../../model/matching'
import {allMembers, headerElements, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {NAME_ATTRIBUTES, namesOf} from '../../model/names'

/** The memberships that give a namespace a name and nothing else. */
const PLAIN_MEMBERSHIPS = ['OwningMembership', 'FeatureMembership', 'Membership', 'Annotation']
/** What no lookup reads, and the names. */
const HARMLESS_ATTRIBUTES = ['value', 'body', ...NAME_ATTRIBUTES]

/** Parameters and ends redefine by position, and metadata can add a supertype. */
function onlyAddsNames(member: Element): boolean {
  const {attributes, type} = subjectOf(member)
  return (
    PLAIN_MEMBERSHIPS.includes(member.type) &&
    !attributes.direction &&
    !attributes.isEnd &&
    !isA({type}, 'MetadataFeature') &&
    !allMembers(subjectOf(member)).some((inner) => isA(inner, 'Import'))
  )
}

function onlyChangesNames(before: Element, after: Element, matching: Matching): boolean {
  const [first, second] = [headerElements(before), headerElements(after)]
  const isAlike = (one: Element, other: Element): boolean =>
    one.type === other.type &&
    matching.after(ownerOf(one)) === other.owner &&
    changedAttributes(one, other).every((name) => HARMLESS_ATTRIBUTES.includes(name)) &&
    sameTargets(one.references, other.references, matching.after)
  return (
    first.length === second.length &&
    first.every((one, at) => isAlike(one, second[at]!)) &&
    !isReordered(subjectOf(before), subjectOf(after), matching)
  )
}

function namesChangedBy({change, member, before, after}: MemberChange, matching: Matching): string[] | undefined {
  const names = (members: Element[]): string[] => members.flatMap((member) => namesOf(subjectOf(member)))
  if (before && after) {
    if (!onlyChangesNames(before, after, matching)) return undefined
    return change === 'renamed' ? names([before, after]) : []
  }
  return onlyAddsNames(member) ? names([member, ...allMembers(subjectOf(member))]) : undefined
}

/** Nothing if it could be any name, because imports or inheritance may have changed. */
export function namesAtStake(roots: RootPair[], matching: Matching, changes: MemberChange[]): Set<string> | undefined {
  if (roots.some(([before, after]) => isReordered(before!, after!, matching))) return undefined
  const lists = changes.map((change) => namesChangedBy(change, matching))
  if (!lists.every((names) => names !== undefined)) return undefined
  const names = new Set(lists.flat())
  // Semantic metadata is read through this one.
  return names.has('baseType') ? undefined : names
}
