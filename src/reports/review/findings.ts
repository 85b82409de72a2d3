/** What a reviewer should see first. */
import type {ModelVersion} from '../../analysis/model-version'
import {isRequirement} from '../../analysis/requirements'
import {isSatisfy, isVerify, requirementsOf} from '../../analysis/usages'
import {documentationOf} from '../../model/documentation'
import type {Element} from '../../model/element'
import type {Matching} from '../../model/matching'
import {describe} from '../../sysml/describe'
import {firstUnresolved} from '../../sysml/diagnostics'
import type {Finding, FindingCode} from './report'

export function findingsOf(before: ModelVersion, after: ModelVersion, matching: Matching): Finding[] {
  const finding = (code: FindingCode, side: ModelVersion, element: Element, message: string): Finding => ({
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
    const claimed = ({usages}: ModelVersion): Set<Element> =>
      new Set(usages.subjects.filter(isClaim).flatMap(requirementsOf))
    const [had, has] = [claimed(before), claimed(after)]
    const remaining = [...had].flatMap((requirement) => matching.after(requirement) ?? [])
    return remaining.filter((one) => !has.has(one)).map((one) => finding(code, after, one, `has lost its last ${word}`))
  }
  const textOf = (requirement: Element): string => documentationOf(requirement).replace(/\s+/g, ' ')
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
