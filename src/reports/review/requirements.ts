/** The requirements that a branch adds, removes or changes, or whose links it changes, for one table. */
import {plainValue, valuedMembers} from '../../analysis/declarations'
import type {ModelVersion} from '../../analysis/model-version'
import {attributesOf} from '../../analysis/requirement-fields'
import type {Requirement} from '../../analysis/requirements'
import {isVerify, requirementsOf} from '../../analysis/usages'
import {ancestorsOf} from '../../diagram/scene/exposure'
import type {MemberChange} from '../../model/changes'
import {parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import type {Matching} from '../../model/matching'
import {allMembers, subjectOf} from '../../model/members'
import {metadataName, metadataOn} from '../../model/metadata'
import {nameOf} from '../../model/names'
import {qualifiedName} from '../../sysml/describe'
import type {Causes} from './causes'
import type {Detail, RequirementChange} from './report'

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

/** All that a requirement says besides its text, by the words that a reader knows it by. */
function aspectsOf(requirement: Requirement, model: ModelVersion, matching: Matching): Map<string, string> {
  const {element, id, subject, constraints, sources, idHolder, textHolders, derivedFrom} = requirement
  const source = (one: Element): string => model.sourceOf(one).replace(/\s+/g, ' ')
  const attributes = sources
    .toReversed()
    .flatMap(attributesOf)
    .filter((one) => one !== idHolder && !textHolders.includes(one))
  const fields = sources
    .flatMap(metadataOn)
    .flatMap((metadata) =>
      [...valuedMembers(metadata)].map(
        ([name, field]) => [`${metadataName(metadata)} ${name}`, plainValue(field) ?? ''] as const,
      ),
    )
  return new Map([
    ['ID', id],
    ['name', nameOf(element) ?? ''],
    ['place', qualifiedName(parentOf(element) ?? element)],
    ['subject', subject ? source(subject) : ''],
    ['constraint', constraints.map(source).join(' ')],
    // A new name of the original changes nothing in what is derived from it.
    ['derived from', derivedFrom.map((one) => nameOf(matching.after(one) ?? one)).join(', ')],
    ...attributes.map((one) => [nameOf(one) ?? '', plainValue(one) ?? ''] as const),
    ...fields,
  ])
}

function detailsBetween(old: Map<string, string>, now: Map<string, string>): Detail[] {
  const all = [...new Set([...old.keys(), ...now.keys()])].map((aspect) => ({
    aspect,
    before: old.get(aspect) ?? '',
    after: now.get(aspect) ?? '',
  }))
  return all.filter(({before, after}) => before !== after)
}

/** Each with the places of the changes that touch it. */
export function changedRequirements(
  {groups}: Causes,
  before: ModelVersion,
  after: ModelVersion,
  matching: Matching,
): Map<RequirementChange, number[]> {
  const newer = ({declarations}: Requirement): Requirement | undefined =>
    declarations.map((element) => after.requirements.of(matching.after(element))).find(Boolean)
  const older = ({declarations}: Requirement): Requirement | undefined =>
    declarations.map((element) => before.requirements.of(matching.before(element))).find(Boolean)
  const touchedIn = (change: MemberChange): Requirement[] => [
    ...touchedBy(change.after, !change.before, after, matching),
    ...touchedBy(change.before, !change.after, before, matching).map((old) => newer(old) ?? old),
  ]
  const touched = new Map<Requirement, number[]>()
  for (const [at, group] of groups.entries())
    for (const requirement of new Set(group.flatMap(touchedIn))) addTo(touched, requirement, at)
  const names = (elements: Element[] = []): string[] =>
    [...new Set(elements.map((one) => qualifiedName(matching.after(one) ?? one)))].sort()
  const rowOf = (requirement: Requirement, places: number[]): RequirementChange => {
    const isThere = after.requirements.of(requirement.element) === requirement
    const [old, now] = isThere ? [older(requirement), requirement] : [requirement, undefined]
    const kinds = new Set(places.flatMap((at) => groups[at]?.map(({change}) => change) ?? []))
    const isKept =
      kinds.size === 1 &&
      old?.id === now?.id &&
      places.every((at) => groups[at]?.every(({member}) => after.requirements.of(subjectOf(member)) === now))
    return {
      id: requirement.id,
      name: qualifiedName(requirement.element),
      change: !old
        ? 'added'
        : !now
          ? 'removed'
          : isKept && kinds.has('moved')
            ? 'moved'
            : isKept && kinds.has('renamed')
              ? 'renamed'
              : 'modified',
      before: old?.text ?? '',
      after: now?.text ?? '',
      details: old && now ? detailsBetween(aspectsOf(old, before, matching), aspectsOf(now, after, matching)) : [],
      ...{satisfiedBy: names(requirement.satisfiedBy), verifiedBy: names(requirement.verifiedBy)},
      ...{satisfiedByBefore: names(old?.satisfiedBy), verifiedByBefore: names(old?.verifiedBy)},
    }
  }
  return new Map([...touched].map(([requirement, places]) => [rowOf(requirement, places), places]))
}
