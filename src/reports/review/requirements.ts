/** The requirements that a branch adds, removes or changes, or whose links it changes, for one table. */
import type {ModelVersion} from '../../analysis/model-version'
import type {Requirement} from '../../analysis/requirements'
import {isVerify, requirementsOf} from '../../analysis/usages'
import {ancestorsOf} from '../../diagram/scene/exposure'
import type {MemberChange} from '../../model/changes'
import type {Element} from '../../model/element'
import type {Matching} from '../../model/matching'
import {allMembers, subjectOf} from '../../model/members'
import {qualifiedName} from '../../sysml/describe'
import type {RequirementChange} from './report'

/** Those that a changed member is, lies in or holds. A `satisfy` or `verify` counts for the requirement that it names. */
function touchedBy(
  member: Element | undefined,
  isWhole: boolean,
  {requirements}: ModelVersion,
  matching: Matching,
): Requirement[] {
  if (!member) return []
  const subject = subjectOf(member)
  const inside = isWhole ? allMembers(subject).filter(matching.isFree).map(subjectOf) : []
  const isClaim = (element: Element): boolean => element.type === 'SatisfyRequirementUsage' || isVerify(element)
  const around = isClaim(subject)
    ? []
    : ancestorsOf(subject)
        .filter((owner) => requirements.of(owner))
        .slice(0, 1)
  const own = [subject, ...inside].flatMap((element) => (isClaim(element) ? requirementsOf(element) : element))
  return [...own, ...(requirements.of(subject) ? [] : around)].flatMap((element) => requirements.of(element) ?? [])
}

export function changedRequirements(
  changes: readonly MemberChange[],
  before: ModelVersion,
  after: ModelVersion,
  matching: Matching,
): RequirementChange[] {
  const newer = ({declarations}: Requirement): Requirement | undefined =>
    declarations.map((element) => after.requirements.of(matching.after(element))).find(Boolean)
  const older = ({declarations}: Requirement): Requirement | undefined =>
    declarations.map((element) => before.requirements.of(matching.before(element))).find(Boolean)
  const touched = changes.flatMap((change) => [
    ...touchedBy(change.after, !change.before, after, matching),
    ...touchedBy(change.before, !change.after, before, matching).map((old) => newer(old) ?? old),
  ])
  const names = (elements: Element[]): string[] => [...new Set(elements.map(qualifiedName))].sort()
  return [...new Set(touched)].map((requirement) => {
    const isThere = after.requirements.of(requirement.element) === requirement
    const [old, now] = isThere ? [older(requirement), requirement] : [requirement, undefined]
    return {
      id: requirement.id,
      name: qualifiedName(requirement.element),
      change: !old ? 'added' : !now ? 'removed' : 'modified',
      before: old?.text ?? '',
      after: now?.text ?? '',
      satisfiedBy: names(requirement.satisfiedBy),
      verifiedBy: names(requirement.verifiedBy),
    }
  })
}
