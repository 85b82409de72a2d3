/** Which files differ from SysON, and on which side they changed. */
import {NotAllowed} from '../syson/project/project'
import {compare} from './compare/compare'
import {leftOut, type LeftOut} from './compare/left-out'
import {localStatus, pathOf, remoteStatus, type SideStatus} from './compare/file-state'
import {compareDiagrams} from './diagrams/compare-diagrams'
import {diagramStatuses, type DiagramStatus} from './diagrams/status-diagrams'
import {incomingVersion} from './pull/incoming'
import type {Link} from './link/link'
import {KERML_FILE} from '../workspace/safe-path'
import {stubWarning} from './compare/stubs'
import {changeOf, compareDependencies, type LibraryChange} from './libraries/dependencies'
import {holdsKeptText, keptFolder} from './libraries/kept-text'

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
  /** Present only if a published library differs. `side` is where it has changed. */
  libraries?: (LibraryChange & {side: 'local' | 'remote'})[]
}

export async function status(link: Link): Promise<StatusResult> {
  const comparison = await compare(link, {tellsAll: true})
  const {files, listing} = comparison
  const {config, state, libraries: folders} = link.workspace
  const unsynced = files.filter(
    ({isExcluded, base, remote, document}) =>
      isExcluded && remote && !base && !document.isLibrary && !folders.holds(remote.path),
  )
  const isKerml = (path: string): boolean => !config.kerml && KERML_FILE.test(path)
  const [kerml, ...more] = new Set([...listing.kerml, ...unsynced.map(pathOf).filter(isKerml)])
  if (kerml && config.kerml === undefined && (await state.isFirstTime('kerml')))
    link.reporter.warn(
      `KerML files are not synced: ${kerml}${more[0] ? ` and ${more.length} more` : ''}. To sync them, add "kerml": true to .sysonrc.`,
    )
  for (const stub of comparison.stubs) link.reporter.warn(stubWarning(stub))
  for (const file of listing.links) link.reporter.warn(`${file} is a symbolic link, and is not synced.`)
  for (const file of unsynced.filter((one) => !isKerml(pathOf(one)))) {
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
  const libraries = (await compareDependencies(link, comparison))
    .filter((one) => one.kind !== 'same' && !(one.local && holdsKeptText(comparison, keptFolder(one.local))))
    .map((one) => ({...changeOf(one), side: one.kind === 'outgoing' ? ('local' as const) : ('remote' as const)}))
  if (config.diagrams === undefined && comparison.snapshot.diagrams.length > 0 && (await state.isFirstTime('diagrams')))
    link.reporter.warn(`Git can hold this project's diagrams too: add "diagrams": "diagrams" to .sysonrc, and pull.`)
  const diagrams = await diagramStatuses(await compareDiagrams(link, comparison))
  return {
    ...(libraries.length > 0 && {libraries}),
    ...(diagrams.length > 0 && {diagrams}),
    files: statuses.filter(({local, remote}) => local !== 'unchanged' || remote !== 'unchanged'),
    ...(unshown.length > 0 && {leftOut: unshown}),
  }
}
