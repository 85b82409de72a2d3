/** Which files differ from SysON, and on which side they changed. */
import {NotAllowed} from '../syson/project/project'
import {compare} from './compare/compare'
import {leftOut, type LeftOut} from './compare/left-out'
import {localStatus, pathOf, remoteStatus, type SideStatus} from './compare/file-state'
import {compareDiagrams} from './diagrams/compare-diagrams'
import {diagramStatuses, type DiagramStatus} from './diagrams/status-diagrams'
import {incomingVersion} from './pull/incoming'
import type {Link} from './link/link'

export interface FileStatus {
  path: string
  local: SideStatus
  remote: SideStatus
  /** A pull would not merge it cleanly, or it still has conflict markers. */
  conflict: boolean
}

export interface StatusResult {
  files: FileStatus[]
  /** What SysON holds and text cannot show, if there is any. */
  leftOut?: LeftOut[]
  /** Present only if some differ. */
  diagrams?: DiagramStatus[]
}

export async function status(link: Link): Promise<StatusResult> {
  const comparison = await compare(link, {tellsAll: true})
  const {files, listing} = comparison
  const {kerml, links} = listing
  if (kerml.length > 0)
    link.reporter.warn(
      `KerML files are not synced: ${kerml[0]}${kerml.length > 1 ? ` and ${kerml.length - 1} more` : ''}.`,
    )
  for (const file of links) link.reporter.warn(`${file} is a symbolic link, and is not synced.`)
  for (const file of files.filter(({isExcluded, base, remote}) => isExcluded && remote && !base)) {
    link.reporter.warn(
      `The document ${file.document?.name} is not synced: its path here is ignored, or leads through a link.`,
    )
  }
  const statuses = files.map((file) => ({
    path: pathOf(file),
    local: localStatus(file),
    remote: remoteStatus(file),
    conflict: incomingVersion(file).isConflict,
  }))
  const unshown = await leftOut(comparison).catch((error: unknown) => {
    if (error instanceof NotAllowed) return []
    throw error
  })
  const {config, state} = link.workspace
  if (config.diagrams === undefined && comparison.snapshot.diagrams.length > 0 && (await state.isFirstTime('diagrams')))
    link.reporter.warn(`Git can hold this project's diagrams too: add "diagrams": "diagrams" to .sysonrc, and pull.`)
  const diagrams = await diagramStatuses(await compareDiagrams(link, comparison))
  return {
    ...(diagrams.length > 0 && {diagrams}),
    files: statuses.filter(({local, remote}) => local !== 'unchanged' || remote !== 'unchanged'),
    ...(unshown.length > 0 && {leftOut: unshown}),
  }
}
