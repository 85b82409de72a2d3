/** Which files differ from SysON, and on which side they changed. */
import {NotAllowed} from '../syson/project/project'
import {KERML_FILE} from '../workspace/disk/safe-path'
import {compare} from './compare/compare'
import {changeOf, compareDependencies, type LibraryChange} from './compare/dependencies'
import {compareDiagrams} from './compare/diagrams/compare-diagrams'
import {isInStep, localStatus, pathOf, remoteStatus, type FileState, type SideStatus} from './compare/file-state'
import {leftOut, type LeftOut} from './compare/left-out'
import {stubWarning} from './compare/stubs'
import {goneBackMessage} from './compare/went-back'
import type {Why} from './decide/reasons'
import type {Link} from './link/link'
import {incomingVersion} from './pull/incoming'
import {holdsKeptText, keptFolder} from './pull/kept-text'
import {diagramStatuses, type DiagramStatus} from './status-diagrams'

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
  /** With `why`: the reason for each member, property, path and library that differs. */
  why?: Why[]
}

export interface StatusOptions {
  why?: boolean
}

/** A file with no finding has no past in common with its document, or has not been in SysON at all. */
function whyOf(file: FileState): Why[] {
  const findings = (file.findings ?? []).map(({file, line, what, way, reason, isStale}) => ({
    file,
    line,
    what,
    way,
    reason,
    isStale,
  }))
  const [local, remote] = [localStatus(file) !== 'unchanged', remoteStatus(file) !== 'unchanged']
  if (findings.length > 0 || !(local || remote)) return findings
  const [way, reason]: [Why['way'], string] =
    local && remote
      ? ['conflict', 'no earlier sync or commit shows which side is newer']
      : local
        ? ['out', file.remote ? 'you changed it since the last sync' : 'you added it']
        : ['in', 'it has changed in SysON since the last sync']
  return [{file: pathOf(file), line: 1, what: 'the file', way, reason, isStale: false}]
}

export async function status(link: Link, options: StatusOptions = {}): Promise<StatusResult> {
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
  const lost = files.filter((file) => file.hasGoneBack && !isInStep(file))
  if (lost.length > 0) link.reporter.warn(`${goneBackMessage(lost)} 'syson-sync push --force' sends it again.`)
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
  const unshown = await leftOut(comparison, link.project).catch((error: unknown) => {
    if (error instanceof NotAllowed) return []
    throw error
  })
  const dependencies = (await compareDependencies(link, comparison)).filter(
    (one) => one.kind !== 'same' && !(one.local && holdsKeptText(comparison, keptFolder(one.local))),
  )
  const libraries = dependencies.map((one) => ({
    ...changeOf(one),
    side: one.kind === 'outgoing' ? ('local' as const) : ('remote' as const),
  }))
  if (config.diagrams === undefined && comparison.snapshot.diagrams.length > 0 && (await state.isFirstTime('diagrams')))
    link.reporter.warn(`Git can hold this project's diagrams too: add "diagrams": "diagrams" to .sysonrc, and pull.`)
  const compared = await compareDiagrams(link, comparison)
  const diagrams = await diagramStatuses(compared)
  const why = (): Why[] => [
    ...files.flatMap(whyOf),
    ...(compared?.diagrams.flatMap((diagram) => diagram.why) ?? []),
    ...dependencies.flatMap((dependency) => dependency.why ?? []),
  ]
  return {
    ...(libraries.length > 0 && {libraries}),
    ...(diagrams.length > 0 && {diagrams}),
    files: statuses.filter(({local, remote}) => local !== 'unchanged' || remote !== 'unchanged'),
    ...(unshown.length > 0 && {leftOut: unshown}),
    ...(options.why && {why: why()}),
  }
}
