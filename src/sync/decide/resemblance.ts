/** Signs that two members with different names are one, beyond their place in the text. */
import {ownName} from '../../model/matching'
import {subjectOf} from '../../model/members'
import {KEYWORDS} from '../../sysml/language/language'
import {partsOfHeader} from '../../sysml/merge/headers'
import type {MemberNode} from '../../sysml/merge/member-tree'

/** How much of the shorter of two names they must start with to count as alike. */
const SHARED_START = 2 / 3

/** The names in a header, other than the member's own. */
export function wordsOf(node: MemberNode): string[] {
  const {declaration, value} = partsOfHeader(node)
  return (`${declaration} ${value}`.match(/[\p{L}\p{N}_]+/gu) ?? []).filter((word) => !KEYWORDS.has(word))
}

/** As `flow from a to b` becomes `flow fuel of Fuel from a to b`. */
export function hasGotName(before: MemberNode, after: MemberNode): boolean {
  const [old, words] = [wordsOf(before), wordsOf(after)]
  const isSameKind = subjectOf(before.member).type === subjectOf(after.member).type
  return isSameKind && !ownName(before.member) && old.length > 0 && old.every((word) => words.includes(word))
}

/** As `Gearbox` becomes `Gears`. Or the first name is one that SysON gives, such as `part1`, which is there to be replaced. */
export function isLikelyRename(before: MemberNode, after: MemberNode): boolean {
  const [old = '', name = ''] = [before, after].map(({member}) => ownName(member)?.toLowerCase())
  const shorter = Math.min(old.length, name.length)
  const kind = /^([a-z]{3,})\d+$/.exec(old)?.[1]
  const isPlaceholder = !!kind && subjectOf(before.member).type.toLowerCase().startsWith(kind)
  return isPlaceholder || (shorter > 2 && name.startsWith(old.slice(0, Math.ceil(shorter * SHARED_START))))
}
