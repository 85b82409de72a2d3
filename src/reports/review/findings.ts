/** What a reviewer should see first. */
import {isSatisfy, isVerify, requirementsOf, type Usages} from '../../analysis/usages'
import {ownedThrough, type Element} from '../../model/element'
import {commentText} from '../../model/equality'
import type {Matching} from '../../model/matching'
import {isA} from '../../model/metamodel'
import type {Compilation} from '../../sysml/compile/compile'
import {describe} from '../../sysml/describe'
import {firstUnresolved, type Locator} from '../../sysml/diagnostics'
import type {Finding, FindingCode} from './report'

export interface Side {
  compilation: Compilation
  locator: Locator
  usages: Usages
  library: readonly Element[]
}

export function isRequirement(element: Element | undefined): boolean {
  return isA(element, 'RequirementUsage') || isA(element, 'RequirementDefinition')
}

function textOf(requirement: Element): string {
  const docs = ownedThrough(requirement, 'OwningMembership').filter(({type}) => type === 'Documentation')
  return docs
    .map(({attributes}) => commentText(String(attributes.body ?? '')))
    .join(' ')
    .replace(/\s+/g, ' ')
}

export function findingsOf(before: Side, after: Side, matching: Matching): Finding[] {
  const finding = (code: FindingCode, side: Side, element: Element, message: string): Finding => ({
    severity: 'warning',
    code,
    message: `${describe(element)} ${message}`,
    ...side.locator.placeOf(element),
  })
  const broken = firstUnresolved(after.compilation).flatMap((link): Finding[] => {
    const former =
      matching.before(link.holder)?.references.filter(({feature}) => feature === link.reference.feature) ?? []
    const hadTarget = former.length > 0 && former.every(({target}) => target)
    return hadTarget ? [{...after.locator.unresolved(link, 'error', ' any more'), code: 'broken-reference'}] : []
  })
  const lost = (code: FindingCode, word: string, isClaim: (element: Element) => boolean): Finding[] => {
    const claimed = ({usages}: Side): Set<Element> => new Set(usages.subjects.filter(isClaim).flatMap(requirementsOf))
    const [had, has] = [claimed(before), claimed(after)]
    const remaining = [...had].flatMap((requirement) => matching.after(requirement) ?? [])
    return remaining.filter((one) => !has.has(one)).map((one) => finding(code, after, one, `has lost its last ${word}`))
  }
  const reworded = after.usages.subjects
    .filter(isRequirement)
    .filter((one) => textOf(matching.before(one) ?? one) !== textOf(one))
  const views = before.usages.subjects.filter(
    (view) => view.type === 'ViewUsage' && matching.after(view)?.type !== 'ViewUsage',
  )
  return [
    ...broken,
    ...lost('lost-satisfy', 'satisfy', isSatisfy),
    ...lost('lost-verify', 'verify', isVerify),
    ...reworded.map((one) => finding('requirement-text', after, one, 'has another text')),
    ...views.map((view) =>
      finding('diagram-loss', before, view, 'is removed, so merging deletes any diagram that it has in SysON'),
    ),
  ]
}
