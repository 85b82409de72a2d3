/** How the diagram files differ from SysON, for `status` and `diff`. */
import {EXISTENCE, withAspects} from '../diagram/file/arrangement'
import {writeDiagramFile} from '../diagram/file/file'
import {changeOf, type DiagramComparison} from './compare/diagrams/compare-diagrams'
import type {DiagramChange, DiagramState} from './compare/diagrams/diagram-state'
import {fileFor} from './compare/diagrams/record-diagrams'
import type {SideStatus} from './compare/file-state'
import {pulledFile} from './pull/pull-diagrams'

export interface DiagramStatus extends DiagramChange {
  local: SideStatus
  remote: SideStatus
}

export interface DiagramTexts {
  path: string
  local: string | undefined
  remote: string | undefined
}

/** Without the files whose view is nowhere, which `check` warns of. */
async function living({diagrams, names}: DiagramComparison): Promise<DiagramState[]> {
  const orphans = diagrams.filter(({owner, outgoing}) => !owner && outgoing.length > 0)
  const written = orphans.length > 0 ? await names.local() : undefined
  return diagrams.filter((state) => !orphans.includes(state) || written?.terms.find(state.view))
}

export async function diagramStatuses(comparison: DiagramComparison | undefined): Promise<DiagramStatus[]> {
  if (!comparison) return []
  return (await living(comparison)).flatMap((state) => {
    const {local, remote, outgoing, incoming, contested} = state
    const isRenamed = !!local && fileFor(comparison, state, local).text !== local.text
    if (outgoing.length + incoming.length === 0 && !isRenamed) return []
    const side = (aspects: typeof outgoing, isThere: boolean): SideStatus =>
      aspects.includes(EXISTENCE) ? (isThere ? 'added' : 'deleted') : aspects.length > 0 ? 'modified' : 'unchanged'
    return {
      ...changeOf(state, [...outgoing, ...incoming], outgoing.length > 0 ? !!local : !!remote),
      local: side([...outgoing, ...contested], !!local),
      remote: isRenamed && incoming.length === 0 ? 'modified' : side(incoming, !!remote),
    }
  })
}

/** SysON's side is written as the file would be if it said the same. */
export async function diagramTexts(comparison: DiagramComparison | undefined): Promise<DiagramTexts[]> {
  if (!comparison) return []
  return (await living(comparison)).flatMap((state) => {
    const {local, remote, path} = state
    const aspects = [...state.outgoing, ...state.incoming]
    const theirs = local && remote ? withAspects(local, remote, aspects) : remote && pulledFile(state, [EXISTENCE])
    return aspects.length > 0 ? {path, local: local?.text, remote: theirs && writeDiagramFile(theirs)} : []
  })
}
