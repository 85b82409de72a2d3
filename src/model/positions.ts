/**
 * SysON's undo replays a change by position in a list, whatever has happened to the list since. If a push had inserted a
 * member above a colleague's new one, their Ctrl+Z would remove another member. So a push leaves each stored child at its
 * position wherever order means nothing, and only the stamp knows the order of the text.
 */
import {diffArrays} from 'diff'
import type {Element} from './element'
import {addTo} from './groups'
import {isMember, roleOf, subjectOf} from './members'
import {isA} from './metamodel'

const ORDERED_OWNERS = ['Behavior', 'Step', 'Connector', 'Association', 'Multiplicity']
const STEPS = ['Succession', 'TransitionUsage']
const PLAIN_MEMBERSHIPS = ['OwningMembership', 'FeatureMembership']

/** Whether a member can take its meaning from its neighbour here, as `then` does. */
export function isSequence(owner: Element, children: readonly Element[]): boolean {
  const isStep = (child: Element): boolean => STEPS.some((type) => isA(subjectOf(child), type))
  const isListing = isA(owner, 'RequirementDefinition') || isA(owner, 'RequirementUsage')
  return (!isListing && ORDERED_OWNERS.some((type) => isA(owner, type))) || children.some(isStep)
}

/** Children of one group keep the order of the text among themselves, as parameters must. Nothing for one that is free. */
function groupOf(child: Element): string | undefined {
  if (!isMember(child)) return roleOf(child)
  const subject = subjectOf(child)
  if (subject.attributes.direction ?? isA(child, 'ParameterMembership')) return 'parameter'
  if (subject.attributes.isEnd) return 'end'
  if (isA(subject, 'Comment')) return 'comment'
  return subject === child || PLAIN_MEMBERSHIPS.includes(child.type) ? undefined : child.type
}

/**
 * `wanted` in the order that changes the fewest positions of `stored`. A new child takes the position of one that has gone,
 * or else goes last. A position that is still free is filled from the end.
 */
export function keepingPositions(stored: readonly Element[], wanted: readonly Element[]): Element[] {
  const [staying, old] = [new Set(wanted), new Set(stored)]
  const homeless = [
    ...stored.slice(wanted.length).filter((child) => staying.has(child)),
    ...wanted.filter((child) => !old.has(child)),
  ]
  let next = 0
  const placed = wanted.map((_, at) => (staying.has(stored[at]!) ? stored[at]! : homeless[next++]!))
  const groups = new Map<string | undefined, Element[]>()
  for (const child of wanted.toReversed()) addTo(groups, groupOf(child), child)
  return placed.map((child) => (groupOf(child) === undefined ? child : groups.get(groupOf(child))!.pop()!))
}

/**
 * The stored members in the order of a text. `written` are those that the text has, in its order, and `stamped` the same
 * as they were stored then. One that was added or moved in SysON since follows the member that it follows there.
 */
export function inTextOrder(
  stored: readonly Element[],
  stamped: readonly Element[],
  written: readonly Element[],
): Element[] {
  const known = new Set(stamped)
  const parts = diffArrays(
    [...stamped],
    stored.filter((member) => known.has(member)),
  )
  const unmoved = new Set(parts.flatMap(({added, removed, value}) => (added || removed ? [] : value)))
  const followers = new Map<Element | undefined, Element[]>()
  let [anchor, run]: [Element | undefined, Element[]] = [undefined, []]
  for (const member of stored) {
    if (unmoved.has(member)) {
      followers.set(anchor, run)
      ;[anchor, run] = [member, []]
    } else run.push(member)
  }
  const inOrder = written.filter((member) => unmoved.has(member))
  return [
    ...(followers.get(undefined) ?? []),
    ...inOrder.flatMap((member) => [member, ...(followers.get(member) ?? [])]),
    ...run,
  ]
}
