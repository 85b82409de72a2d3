/**
 * The shorthands that take their meaning from a neighbour. `then x;`, `else x;` and a transition without `first` follow
 * the action that they start from, and a bare `then` leads into the next statement. Anywhere else they are not valid.
 */
import {attributeOf, namingReference, relationshipsOf, type Element} from '../../model/element'
import {subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {isPlace} from '../language/places'
import {isThen} from '../syntax/chunks'

export interface Neighbour {
  member: Element
  /** Nothing once it is left out. */
  text: string | undefined
  /** Its place among the statements that the body had before, if it was one of them. */
  formerPlace?: number
}

const NOTES = /^(\s*\/\/[^\n]*\n)*\s*((public|private|protected)\s+)?/
const FOLLOW_UP = /^(then|else|if|accept|transition\s+(accept|if|do|then))\b/

function isFollowUp({member, text = ''}: Neighbour): boolean {
  const isStep = ['TransitionUsage', 'SuccessionAsUsage'].includes(subjectOf(member).type)
  return isStep && !isThen(text) && FOLLOW_UP.test(text.replace(NOTES, ''))
}

function mayBeFollowed(neighbour: Neighbour): boolean {
  const {member} = neighbour
  const subject = subjectOf(member)
  if (!isPlace(member.owner, 'action') && !isPlace(member.owner, 'state')) return false
  if (member.type === 'Membership') return !member.attributes.memberName
  if (member.type === 'StateSubactionMembership') return attributeOf(member, 'kind') === 'entry'
  if (subject.type === 'TransitionUsage' || subject.type === 'SuccessionAsUsage') return isFollowUp(neighbour)
  return (
    member.type === 'FeatureMembership' &&
    !isA(subject, 'Flow') &&
    (isA(subject, 'ActionUsage') || isA(subject, 'ConstraintUsage'))
  )
}

function mayBeLedInto({member, text = ''}: Neighbour): boolean {
  const subject = subjectOf(member)
  const isOccurrence = isA(subject, 'OccurrenceUsage') && !['TransitionUsage', 'MetadataUsage'].includes(subject.type)
  return isOccurrence && member.type === 'FeatureMembership' && !text.startsWith('//')
}

/** A transition that had a place in the text, and whose source has been deleted. It must not pass to the state above. */
function hasLostSource({member, formerPlace}: Neighbour): boolean {
  const subject = subjectOf(member)
  const source = relationshipsOf(subject, 'Membership')[0]
  return subject.type === 'TransitionUsage' && formerPlace !== undefined && !(source && namingReference(source)?.target)
}

function stoodTogether(first: Neighbour | undefined, second: Neighbour): boolean {
  return second.formerPlace !== undefined && (first ? first.formerPlace : -1) === second.formerPlace - 1
}

/**
 * The statements of one body, with `detached` in place of each shorthand that has lost its neighbour. That gives the form
 * which needs none, if there is one. What stood together in a user's text stays as it is.
 */
export function withNeighboursMended<T extends Neighbour>(
  statements: readonly T[],
  detached: (member: Element) => string | undefined,
): T[] {
  const mended: T[] = []
  let previous: T | undefined
  for (const one of statements) {
    const isLoose =
      isFollowUp(one) && !stoodTogether(previous, one) && (hasLostSource(one) || !(previous && mayBeFollowed(previous)))
    const next = isLoose ? {...one, text: detached(one.member), formerPlace: undefined} : one
    mended.push(next)
    if (next.text !== undefined) previous = next
  }
  let following: T | undefined
  const backwards = mended.toReversed().map((one) => {
    const isLoose = isThen(one.text) && !(following && (stoodTogether(one, following) || mayBeLedInto(following)))
    const next = isLoose ? {...one, text: detached(one.member)} : one
    if (next.text !== undefined) following = next
    return next
  })
  return backwards.reverse()
}
