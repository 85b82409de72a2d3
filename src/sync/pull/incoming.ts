/** What a pull makes of one file. */
import {languageOfPath} from '../../sysml/language/language'
import {settleConflicts, type Side} from '../../sysml/merge/conflicts'
import {merge} from '../../sysml/merge/merge'
import {conflictMarkerIn} from '../../sysml/syntax/parse'
import type {FileVersion} from '../../workspace/git/history'
import type {Sync} from '../../workspace/journal'
import {localStatus, remoteAsBase, remoteBaseText, remoteStatus, type FileState} from '../compare/file-state'
import {tracesOf} from '../decide/traces'

export interface Incoming {
  /** The file after the pull; nothing if there is to be none. */
  version: FileVersion | undefined
  isConflict: boolean
  /** Why the file cannot take the remote side's changes at all, so that its base must stay. */
  obstacle?: string
}

export function hasMarkers(version: FileVersion | undefined): boolean {
  return version !== undefined && conflictMarkerIn(version.text) >= 0
}

function withDeletion(file: FileState, prefer: Side | undefined): Incoming {
  const {local, remote} = file
  if (prefer) return {version: prefer === 'ours' ? local : remote, isConflict: false}
  return {
    version: local,
    isConflict: true,
    obstacle: local ? 'deleted in SysON, changed here' : 'changed in SysON, deleted here',
  }
}

export function incomingVersion(original: FileState, prefer?: Side): Incoming {
  if (original.hasGoneBack && prefer === 'theirs') return {version: original.remote, isConflict: false}
  const settled = prefer && original.local && {...original.local, text: settleConflicts(original.local.text, prefer)}
  const file = settled ? {...original, local: settled} : original
  const {base, local, remote} = file
  if (remoteStatus(file) === 'unchanged') return {version: local, isConflict: hasMarkers(local)}
  if (hasMarkers(local)) return {version: local, isConflict: true, obstacle: 'an earlier conflict is not settled yet'}
  if (!local || !remote)
    return localStatus(file) === 'unchanged' ? {version: remote, isConflict: false} : withDeletion(file, prefer)

  const isRenamedTwice = base && new Set([base.path, local.path, remote.path]).size === 3
  if (isRenamedTwice && !prefer)
    return {version: local, isConflict: true, obstacle: `renamed to ${remote.path} in SysON`}
  const path = base?.path === local.path || (isRenamedTwice && prefer === 'theirs') ? remote.path : local.path
  const {text, conflicts} =
    file.merge?.(local.text, prefer) ??
    merge(remoteBaseText(file), local.text, remote.text, {prefer, language: languageOfPath(path)})
  return {version: {path, text}, isConflict: conflicts > 0}
}

/** The user's side of a pull that met a conflict. `committed` is the file as `HEAD` has it. */
export function keptIn({version}: Incoming, committed: string | undefined): Sync['kept'] {
  const file = version && {...version, text: settleConflicts(version.text, 'ours')}
  return {
    file,
    traces: version && hasMarkers(version) && committed !== undefined ? tracesOf(version.text, committed) : undefined,
  }
}

/** The file as it is once a pull has written this. */
export function afterPull(file: FileState, incoming: Incoming | undefined): FileState {
  if (!incoming || incoming.obstacle) return file
  const findings = file.findings?.filter(({way}) => way !== 'in')
  return {...file, local: incoming.version, base: remoteAsBase(file), strayCopy: undefined, merge: undefined, findings}
}
