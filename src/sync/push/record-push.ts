/** What a push is about to replace in SysON, for `undo`. */
import {VIEW} from '../../diagram/file/arrangement'
import {writeDiagramFile} from '../../diagram/file/file'
import {termsIn} from '../../diagram/file/keys'
import {storedModel} from '../../local/diagram-names'
import {subtrees, type Element} from '../../model/element'
import type {Snapshot} from '../../syson/project/project-zip'
import type {RecordedEdit} from '../../workspace/operations'
import {deletedBetween} from '../compare/deleted'
import {readingsOf} from '../compare/diagrams/compare-diagrams'
import {asFile} from '../compare/diagrams/reading'
import {pathOf} from '../compare/file-state'
import type {Link} from '../link/link'
import type {Outgoing} from './outgoing'
import type {PushPlan} from './plan-push'
import {storedRoots} from './safeguards'

/** The lines of the boxes that lose their places, since their elements go, move or become other objects. */
function lostBoxes({documents, diagrams}: Snapshot, plan: PushPlan): RecordedEdit[] {
  const ownerOf = (element: Element): string => `${element.id} ${element.owner?.owner?.id}`
  const staying = new Set(subtrees(diagrams.length > 0 ? plan.steps.map(({root}) => root) : []).map(ownerOf))
  const before = diagrams.length > 0 ? subtrees(storedRoots(plan.steps.map(({file}) => file))) : []
  const lost = new Set(before.filter((element) => !staying.has(ownerOf(element))))
  if (lost.size === 0) return []
  const roots = new Map(documents.flatMap(({id, root}) => (root ? [[id, root]] : [])))
  const model = storedModel(roots, {roots: [], byId: new Map()})
  const isLost = (term: string): boolean => lost.has(model.terms.find(term)!)
  return readingsOf(diagrams, model).flatMap((reading) => {
    const {view, items} = asFile(reading)
    const lines = [...items].filter(([key]) => lost.has(reading.owner) || key === VIEW || termsIn(key).some(isLost))
    return lines.length > 1 || lost.has(reading.owner)
      ? {path: '', isPartial: !lost.has(reading.owner), before: writeDiagramFile({view, items: new Map(lines)})}
      : []
  })
}

/** Returns a way to take it out of the record again, for a push that turns out not to have been made. */
export async function recordPush(
  link: Link,
  snapshot: Snapshot,
  {versions}: Outgoing,
  plan: PushPlan,
): Promise<() => Promise<void>> {
  const {recording, workspace, project} = link
  if (!recording) return () => Promise.resolve()
  const sent = [...versions].flatMap(([file, version]): RecordedEdit[] => {
    const [path, from] = [version?.path ?? pathOf(file), file.remote?.path]
    return file.isLibrary
      ? []
      : [{path, from: from === path ? undefined : from, before: file.remote?.text, after: version?.text}]
  })
  const renames = plan.changes.flatMap(({from, name}): [string, string][] =>
    from === undefined || from === name ? [] : [[from, name]],
  )
  const before = storedRoots(plan.steps.map(({file}) => file))
  const isRemoving = plan.changes.some(({change}) => change === 'removed')
  await workspace.state.identities.addDeleted(
    project.id,
    isRemoving
      ? deletedBetween(
          before,
          plan.steps.map(({root}) => root),
        )
      : [],
  )
  return recording.add({project: project.id, sent, renames, drawn: lostBoxes(snapshot, plan)})
}
