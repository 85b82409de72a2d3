/** SysON makes no diagram for a view that came as text. This makes them. */
import {namingReference, relationshipsOf, type Element} from '../../model/element'
import {allMembers, subjectOf} from '../../model/members'
import {nameOf, namePath} from '../../model/names'
import {qualifiedName} from '../../sysml/describe'
import {rootsOf} from '../../syson/project/project-zip'
import type {Link} from '../link/link'

/** SysON's label for the diagram of each standard view definition that it can draw. */
const DIAGRAMS = new Map([
  ['StandardViewDefinitions::GeneralView', 'General View'],
  ['StandardViewDefinitions::InterconnectionView', 'Interconnection View'],
  ['StandardViewDefinitions::ActionFlowView', 'Action Flow View'],
  ['StandardViewDefinitions::StateTransitionView', 'State Transition View'],
])

function diagramFor(view: Element): string | undefined {
  const types = relationshipsOf(view, 'FeatureTyping').flatMap((typing) => namingReference(typing)?.target ?? [])
  return types
    .map((type) => (type.library === undefined ? undefined : DIAGRAMS.get(namePath(type).join('::'))))
    .find(Boolean)
}

export function drawableViews(roots: Element[]): Element[] {
  return roots
    .flatMap((root) => allMembers(root).map(subjectOf))
    .filter((one) => one.type === 'ViewUsage' && diagramFor(one))
}

/** Returns the qualified names of the views that had no diagram, and now have. */
export async function drawViews({project, libraries, reporter}: Link): Promise<string[]> {
  const snapshot = await project.snapshot()
  await libraries.libraryFor(project, snapshot, () => undefined)
  const drawn = new Set(snapshot.diagrams.map(({targetId}) => targetId))
  const views = drawableViews(rootsOf(snapshot.documents)).filter(({id}) => !drawn.has(id))
  for (const view of views) {
    reporter.progress(`Drawing ${qualifiedName(view)}`)
    await project.createDiagram(view.id, diagramFor(view)!, nameOf(view) ?? 'view')
  }
  return views.map(qualifiedName)
}
