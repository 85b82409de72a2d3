/**
 * Recognises a Ctrl+Z in SysON that has hit the wrong member. SysON empties the membership of what the colleague had added,
 * and then removes whichever membership stands where that one once stood. So a body has an empty membership that its
 * stamp does not list, in the place of a missing member, and lacks one more member for each such. Some of SysON's tools
 * leave an empty membership too, so any other count means deletions that were meant.
 */
import type {Diagnostic} from '../../errors'
import {ownerOf, type Element} from '../../model/element'
import {allMembers, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {describe, qualifiedName} from '../../sysml/describe'
import {Locator} from '../../sysml/diagnostics'
import {parseFile} from '../../sysml/syntax/parse'
import type {Stamp} from '../../syson/project/stamp'
import {placesIn} from './stamping'

export interface UndoDamage {
  /** What was removed by mistake, as the stamped text has it. */
  lost: {elementId: string; name: string; warning: Diagnostic}[]
  emptied: Element[]
}

/** `stamped` are the `elementId`s that the body had, in their stored order. An emptied membership stands for the first that is missing in its place. */
function lostFrom(
  body: Element,
  stamped: readonly string[],
  isEmptied: (member: Element) => boolean,
  present: ReadonlySet<string>,
): string[] {
  const missing = stamped.filter((elementId) => !present.has(elementId))
  const missingCount = missing.length
  let above = -1
  for (const member of membersOf(body)) {
    const undone = isEmptied(member) ? missing.findIndex((elementId) => stamped.indexOf(elementId) > above) : -1
    if (undone >= 0) missing.splice(undone, 1)
    above = Math.max(above, stamped.indexOf(subjectOf(member).elementId))
  }
  return missing.length * 2 === missingCount ? missing : []
}

export function undoDamageIn(root: Element, stamp: Stamp): UndoDamage | undefined {
  const listed = new Set(stamp.members.map(([elementId]) => elementId))
  const isEmptied = (member: Element): boolean =>
    isA(member, 'OwningMembership') && member.elements.length === 0 && !listed.has(member.elementId)
  const members = allMembers(root)
  const emptied = members.filter(isEmptied)
  if (emptied.length === 0) return undefined
  const tree = parseFile(stamp.path, stamp.text)
  const atPlace = new Map(placesIn(tree).map(([member, place]) => [place, member]))
  const written = new Map(stamp.members.map(([elementId, place]) => [elementId, atPlace.get(place)]))
  const present = new Set(members.map((member) => subjectOf(member).elementId))
  const locator = new Locator({trees: new Map([[stamp.path, tree]])})
  const lost = [...new Set(emptied.map(ownerOf))].flatMap((body) => {
    const owner = body === root ? tree.root : [written.get(body.elementId) ?? []].flat().map(subjectOf)[0]
    const stamped = [...written].flatMap(([elementId, member]) => (member && member.owner === owner ? elementId : []))
    return lostFrom(body, stamped, isEmptied, present).map((elementId) => {
      const element = subjectOf(written.get(elementId)!)
      const message = `an undo in SysON has removed ${describe(element)} there by mistake. Your file keeps it, and 'syson-sync sync' puts it back`
      return {
        elementId,
        name: qualifiedName(element),
        warning: {severity: 'warning' as const, code: 'wrong-undo', message, ...locator.placeOf(element)},
      }
    })
  })
  return lost.length > 0 ? {lost, emptied} : undefined
}
