/** The second half of a push: once the text is in SysON, the diagrams follow. */
import type {Arrangement} from '../../diagram/file/arrangement'
import {tryDiagramFile} from '../../diagram/file/file'
import {isWithin, termsIn} from '../../diagram/file/keys'
import {termsOf} from '../../diagram/file/renaming'
import type {Element} from '../../model/element'
import type {Change} from '../../sysml/changes'
import type {Comparison} from '../compare/compare'
import {compareDiagrams} from '../compare/diagrams/compare-diagrams'
import {pathOf, type FileState} from '../compare/file-state'
import type {Link} from '../link/link'
import {pushDiagrams, type DiagramPush} from './diagrams/push-diagrams'
import type {PushPlan} from './plan-push'
import type {PushResult} from './push-result'
import type {Sent} from './send'

/** The stored model that a plan leads to, by path. `files` are all of the project's, if the plan is of only some. */
export function rootsAfter({steps}: PushPlan, files: readonly FileState[] = []): Map<string, Element> {
  const planned = new Set(steps.map(({file}) => file.key))
  return new Map(
    [
      ...files.flatMap((file) =>
        file.kind === 'linked' && !planned.has(file.key) ? [[pathOf(file), file.document.root] as const] : [],
      ),
      ...steps.flatMap(({kind, file, root}) => (kind === 'delete' ? [] : [[pathOf(file), root] as const])),
    ].sort(([a], [b]) => (a < b ? -1 : 1)),
  )
}

async function diagramFiles({workspace}: Link): Promise<Arrangement[]> {
  const texts = [...((await workspace.diagrams?.list())?.values() ?? [])]
  return texts.flatMap((text) => (typeof text === 'string' && tryDiagramFile(text)) || [])
}

/** Empty unless the plan adds a view, or something that may hold one. */
export async function viewsWithFiles(link: Link, {changes}: PushPlan): Promise<Set<string>> {
  const files = changes.some(({change, kind}) => change === 'added' && kind !== 'attribute')
    ? await diagramFiles(link)
    : []
  return new Set(files.map(({view}) => view))
}

/** False if these changes to the text surely leave every diagram file, and every node's place, as it is. */
export async function mayChangeDiagrams(link: Link, changes: readonly Change[]): Promise<boolean> {
  const files = changes.length > 0 ? await diagramFiles(link) : []
  if (files.length === 0) return false
  const keys = files.flatMap(({items}) => [...items].flatMap(([key, {at}]) => (at ? key : [])))
  const placed = new Set(keys.map((key) => termsIn(key).at(-1)))
  const named = files.flatMap((file) => [...termsOf(file)])
  return changes.some(({change, kind, name, from = name}) => {
    if (['view', 'expose', 'filter', 'metadata'].includes(kind)) return true
    if (change === 'modified') return placed.has(name) || kind === 'comment'
    return change === 'added'
      ? !['attribute', 'doc'].includes(kind)
      : change === 'moved' || named.some((term) => isWithin(term, from))
  })
}

export async function withDiagrams(
  link: Link,
  comparison: Comparison,
  {result, plan, stored}: Sent,
  options: DiagramPush,
): Promise<PushResult> {
  const {force: isForced, draw, dryRun} = options
  const pushed = plan && rootsAfter(plan, comparison.files)
  const diagrams = await compareDiagrams(link, comparison, {
    pushed,
    isForced,
    isNeeded: draw || !!options.wanted,
    wanted: options.wanted,
  })
  if (!diagrams) return result
  const {changes, drawn, links, deleted, backup} = await pushDiagrams(
    link,
    diagrams,
    {before: comparison.snapshot, stored},
    options,
  )
  return {
    ...result,
    applied: result.applied || (!dryRun && changes.length > 0),
    deletedDiagrams: [...result.deletedDiagrams, ...deleted],
    ...(backup && !result.backup && {backup}),
    ...(draw && !dryRun && {drawn}),
    ...(links.length > 0 && {links}),
    ...(changes.length > 0 && {diagrams: changes}),
  }
}
