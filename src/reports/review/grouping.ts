/** The changes that a reader takes for one. */
import {isRequirement} from '../../analysis/requirements'
import type {MemberChange} from '../../model/changes'
import {parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import type {Matching} from '../../model/matching'
import {subjectOf} from '../../model/members'
import {qualifiedName} from '../../sysml/describe'
import type {Compared} from './compared'
import type {DescribedChange} from './report'

/** A requirement that is renamed or moved is one change, with whatever else has happened to its header and its text. */
export function grouped(changes: readonly MemberChange[], matching: Matching): MemberChange[][] {
  const isDisplaced = ({change, member}: MemberChange): boolean =>
    (change === 'moved' || change === 'renamed') && isRequirement(subjectOf(member))
  const displaced = new Set<Element | undefined>(changes.filter(isDisplaced).map(({member}) => subjectOf(member)))
  const groups = new Map<Element | MemberChange, MemberChange[]>()
  for (const change of changes) {
    const subject = subjectOf(change.member)
    const owner = subject.type === 'Documentation' ? parentOf(subject) : subject
    const now = owner && !change.after ? matching.after(owner) : owner
    addTo(groups, now && displaced.has(now) ? now : change, change)
  }
  const rank = (one: MemberChange): number => (isDisplaced(one) ? Number(one.change === 'renamed') : 2)
  return [...groups.values()].map((group) => group.sort((a, b) => rank(a) - rank(b)))
}

export function describeGroup(group: readonly MemberChange[], compared: Compared): DescribedChange {
  const [first, ...others] = group.map((change) => compared.describe(change)) as [DescribedChange, ...DescribedChange[]]
  const former = group[0]?.before
  if (others.length === 0 || !former) return first
  return {...first, from: qualifiedName(subjectOf(former)), details: [first, ...others].flatMap(({details}) => details)}
}
