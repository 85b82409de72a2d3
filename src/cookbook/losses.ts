/** SysON's importer and exporter report success after dropping things, so each result is compared with its source. */
import type {Element} from '../model/element'
import {match} from '../model/match'
import {allMembers, subjectOf} from '../model/members'
import {nameOf} from '../model/names'
import {describe} from '../sysml/describe'

/** What `source` holds and `result` lacks. A subtree is named once. */
export function dropped(source: Element, result: Element | undefined): string[] {
  const matching = match([[source, result]])
  const isKept = (member: Element): boolean => {
    const partner = matching.after(member)
    const [name, other] = [member, partner].map((one) => one && subjectOf(one).attributes.declaredName)
    return partner !== undefined && (name === other || nameOf(subjectOf(member)) === undefined)
  }
  const lost = new Set(allMembers(source).filter((member) => !isKept(member)))
  return [...lost]
    .filter((member) => ![member.owner, member.owner?.owner].some((owner) => owner && lost.has(owner)))
    .map((member) => describe(subjectOf(member)))
}
