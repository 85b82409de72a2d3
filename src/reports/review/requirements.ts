/** The requirements that a branch adds, removes or changes, for one table. */
import {isSatisfy, isVerify} from '../../analysis/usages'
import {ancestorsOf} from '../../diagram/scene/exposure'
import {textOfRequirement} from '../../diagram/scene/shown'
import type {MemberChange} from '../../model/changes'
import type {Element} from '../../model/element'
import {commentText} from '../../model/equality'
import type {Matching} from '../../model/matching'
import {allMembers, subjectOf} from '../../model/members'
import {declaredShortName, nameOf} from '../../model/names'
import {qualifiedName} from '../../sysml/describe'
import {isRequirement, type Side} from './findings'
import type {RequirementChange} from './report'

function isOwnRequirement(element: Element): boolean {
  return isRequirement(element) && !isSatisfy(element) && !isVerify(element) && nameOf(element) !== undefined
}

export function changedRequirements(
  changes: readonly MemberChange[],
  before: Side,
  after: Side,
  matching: Matching,
): RequirementChange[] {
  const touched = changes.flatMap(({member, before: old, after: now}) => {
    const subject = subjectOf(member)
    const inside = old && now ? [] : allMembers(subject).filter(matching.isFree).map(subjectOf)
    return [[subject, ...ancestorsOf(subject)].find(isOwnRequirement) ?? [], inside.filter(isOwnRequirement)].flat()
  })
  const current = new Set(after.usages.subjects)
  return [...new Set(touched.map((one) => matching.after(one) ?? one))].map((element) => {
    const [old, now] = current.has(element) ? [matching.before(element), element] : [element, undefined]
    const text = (one: Element | undefined): string => (one ? commentText(textOfRequirement(one)) : '')
    return {
      id: declaredShortName(element) ?? '',
      name: qualifiedName(element),
      change: !old ? 'added' : !now ? 'removed' : 'modified',
      before: text(old),
      after: text(now),
      ...(now ? after : before).usages.claimsOn(element),
    }
  })
}
