/** The changes between two matched models, member by member. */
import {ownerOf, type Element} from './element'
import {sameHeader} from './equality'
import type {RootPair} from './match'
import type {Matching} from './matching'
import {allMembers, isTag, membersOf, subjectOf} from './members'
import {declaredName, declaredShortName, NAME_ATTRIBUTES} from './names'

export type ChangeKind = 'added' | 'removed' | 'modified' | 'renamed' | 'moved'

export interface MemberChange {
  change: ChangeKind
  /** As it is now, or as it was if it is gone. */
  member: Element
  before?: Element
  after?: Element
  /** A rename that rests on the member's place alone. */
  isGuess?: true
}

/** Whether the members that stayed in a body changed their order. */
export function isReordered(before: Element, after: Element, matching: Matching): boolean {
  if (before.relationships.length < 2) return false
  const stayed = membersOf(before)
    .filter((member) => !isTag(member))
    .map(matching.after)
    .filter((member) => member?.owner === after)
  const kept = new Set(stayed)
  return membersOf(after)
    .filter((member) => kept.has(member))
    .some((member, index) => member !== stayed[index])
}

function changesOf(before: Element, after: Element, matching: Matching): ChangeKind[] {
  const [first, second] = [subjectOf(before), subjectOf(after)]
  const renamed = declaredName(first) !== declaredName(second) || declaredShortName(first) !== declaredShortName(second)
  const moved = matching.after(ownerOf(before)) !== after.owner
  const modified = !sameHeader(before, after, matching.after, NAME_ATTRIBUTES) || isReordered(first, second, matching)
  const found: (ChangeKind | false)[] = [renamed && 'renamed', moved && 'moved', modified && 'modified']
  return found.filter((change) => change !== false)
}

/** A subtree that came or went is one change. A rename is one change, however many references follow it. */
export function changesBetween(roots: RootPair[], matching: Matching): MemberChange[] {
  const changes: MemberChange[] = []
  const isOutermost = ({owner}: Element): boolean => !owner?.owner || !matching.isFree(owner)
  for (const [beforeRoot, afterRoot] of roots) {
    for (const after of afterRoot ? allMembers(afterRoot) : []) {
      const before = matching.before(after)
      if (before)
        changes.push(
          ...changesOf(before, after, matching).map((change) => ({
            change,
            member: after,
            before,
            after,
            ...(change === 'renamed' && matching.guessed.has(after) && {isGuess: true as const}),
          })),
        )
      else if (isOutermost(after)) changes.push({change: 'added', member: after, after})
    }
    for (const before of beforeRoot ? allMembers(beforeRoot) : []) {
      if (matching.isFree(before) && isOutermost(before)) changes.push({change: 'removed', member: before, before})
    }
  }
  return changes
}
