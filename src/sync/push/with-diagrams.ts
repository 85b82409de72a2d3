/** The second half of a push: once the text is in SysON, the diagrams follow. */
import {tryDiagramFile} from '../../diagram/file'
import type {Element} from '../../model/element'
import type {Comparison} from '../compare/compare'
import {pathOf} from '../compare/file-state'
import {compareDiagrams} from '../diagrams/compare-diagrams'
import {pushDiagrams, type DiagramPush} from '../diagrams/push-diagrams'
import type {Link} from '../link/link'
import type {PushPlan} from './plan-push'
import type {PushResult} from './push-result'

/** The stored model that a plan leads to, by path. */
export function rootsAfter({steps}: PushPlan): Map<string, Element> {
  return new Map(steps.flatMap(({kind, file, root}) => (kind === 'delete' ? [] : [[pathOf(file), root]])))
}

/** Empty unless the plan adds something. */
export async function viewsWithFiles({workspace}: Link, {changes}: PushPlan): Promise<Set<string>> {
  const texts = changes.some(({change}) => change === 'added') ? await workspace.diagrams?.list() : undefined
  const files = [...(texts?.values() ?? [])].map((text) => (typeof text === 'string' ? tryDiagramFile(text) : undefined))
  return new Set(files.flatMap((file) => file?.view ?? []))
}

/** `plan` is that of the text, if any was pushed. */
export async function withDiagrams(
  link: Link,
  comparison: Comparison,
  result: PushResult,
  plan: PushPlan | undefined,
  options: DiagramPush,
): Promise<PushResult> {
  const {force: isForced, merge: isMerging, draw, dryRun} = options
  const pushed = plan && rootsAfter(plan)
  const diagrams = await compareDiagrams(link, comparison, {pushed, isForced, isMerging, isNeeded: draw})
  if (!diagrams) return result
  const {changes, drawn, deleted, backup} = await pushDiagrams(link, diagrams, comparison.snapshot, options)
  return {
    ...result,
    applied: result.applied || (!dryRun && changes.length > 0),
    deletedDiagrams: [...result.deletedDiagrams, ...deleted],
    ...(backup && !result.backup && {backup}),
    ...(draw && !dryRun && {drawn}),
    ...(changes.length > 0 && {diagrams: changes}),
  }
}
