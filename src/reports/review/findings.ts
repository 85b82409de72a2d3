/** What a reviewer should see first. */
import type {ModelVersion} from '../../analysis/model-version'
import {isRequirement} from '../../analysis/requirements'
import {isSatisfy, isVerify, requirementsOf} from '../../analysis/usages'
import {documentationOf} from '../../model/documentation'
import {parentOf, type Element} from '../../model/element'
import {describe} from '../../sysml/describe'
import {firstUnresolved} from '../../sysml/diagnostics'
import {namedBy} from '../../sysml/print/speller'
import type {Ties} from './marks'
import type {Finding, FindingCode} from './report'

export function findingsOf(before: ModelVersion, after: ModelVersion, {matching, causes}: Ties): Finding[] {
  const finding = (
    code: FindingCode,
    side: ModelVersion,
    element: Element,
    message: string,
    at = causes.around(element),
  ): Finding => ({
    at,
    severity: 'warning',
    code,
    message: `${describe(element)} ${message}`,
    ...side.locator.placeOf(element),
  })
  const broken = firstUnresolved(after.compilation).flatMap((link): Finding[] => {
    const former =
      matching.before(link.holder)?.references.filter(({feature}) => feature === link.reference.feature) ?? []
    const hadTarget = former.length > 0 && former.every(({target}) => target)
    const at = [...former.flatMap(({target}) => (target ? namedBy(target) : [])), link.holder]
      .map((one) => causes.of(one))
      .find((one) => one !== undefined)
    return hadTarget ? [{...after.locator.unresolved(link, 'error', ' any more'), code: 'broken-reference', at}] : []
  })
  const lost = (code: FindingCode, word: string, isClaim: (element: Element) => boolean): Finding[] => {
    const claimed = ({usages}: ModelVersion): Map<Element, Element> =>
      new Map(
        usages.subjects.filter(isClaim).flatMap((claim) => requirementsOf(claim).map((one) => [one, claim] as const)),
      )
    const has = claimed(after)
    return [...claimed(before)].flatMap(([old, claim]) => {
      const now = matching.after(old)
      return now && !has.has(now) ? finding(code, after, now, `has lost its last ${word}`, causes.of(claim)) : []
    })
  }
  // A model may keep the text in an attribute, which counts for the declaration that holds it.
  const textOf = (element: Element, {requirements}: ModelVersion): string => {
    const {text = '', textHolders = []} = requirements.of(element) ?? {}
    const isInAttribute = textHolders.some((one) => one.type !== 'Documentation' && parentOf(one) === element)
    return `${documentationOf(element)} ${isInAttribute ? text : ''}`.replace(/\s+/g, ' ').trim()
  }
  const reworded = after.usages.subjects.filter(isRequirement).filter((now) => {
    const old = matching.before(now)
    return old && textOf(old, before) !== textOf(now, after)
  })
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
