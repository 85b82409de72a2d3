/** Relates the members that a stamp lists to the stored model and to the stamped text. */
import type {Element} from '../../model/element'
import {fingerprint} from '../../model/fingerprint'
import {allMembers, subjectOf} from '../../model/members'
import {statementsIn, type SyntaxTree} from '../../sysml/syntax/tree'
import {NO_PLACE, type Stamp} from '../../syson/project/stamp'

/** A prefix `#M` can start where its statement does, so its place is that of the name after the `#`. */
export function placesIn(tree: SyntaxTree): [member: Element, place: number][] {
  const statements = statementsIn(tree.body)
  const tags = new Set(statements.flatMap((statement) => statement.tags))
  return statements.flatMap((one) => (one.member ? [[one.member, one.start + Number(tags.has(one))]] : []))
}

/** Whether a document holds just what it held when it was stamped. */
export function isIntact(stamp: Stamp, root: Element): boolean {
  const members = allMembers(root)
  return (
    members.length === stamp.members.length &&
    members.every((member, at) => {
      const [elementId, , stamped] = stamp.members[at] ?? []
      return elementId === subjectOf(member).elementId && stamped === fingerprint(member)
    })
  )
}

/** `placeOf` is missing for a member that the text does not show. A `doubtful` one is looked at again by every read. */
export function stampMembers(
  root: Element,
  placeOf: (member: Element) => number | undefined,
  doubtful: ReadonlySet<string>,
): Stamp['members'] {
  return allMembers(root).map((member) => {
    const {elementId} = subjectOf(member)
    return [elementId, placeOf(member) ?? NO_PLACE, doubtful.has(elementId) ? '' : fingerprint(member)]
  })
}
