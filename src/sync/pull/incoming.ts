/** What a pull makes of one file. */
import {settleConflicts, type Side} from '../../sysml/merge/conflicts'
import {merge} from '../../sysml/merge/merge'
import {TextChange, type MemberEdit} from '../../sysml/merge/text-change'
import {conflictMarkerIn} from '../../sysml/syntax/parse'
import {localStatus, remoteBaseText, remoteStatus, type FileState, type Version} from '../compare/file-state'
import {remoteAsBase} from '../compare/record'
import {languageOfPath} from '../../sysml/language'

export interface Incoming {
  /** The file after the pull; nothing if there is to be none. */
  version: Version | undefined
  isConflict: boolean
  /** Why the file cannot take the remote side's changes at all, so that its base must stay. */
  obstacle?: string
}

export function hasMarkers(version: Version | undefined): boolean {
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
  const {text, conflicts} = merge(remoteBaseText(file), local.text, remote.text, {
    prefer,
    language: languageOfPath(path),
  })
  return {version: {path, text}, isConflict: conflicts > 0}
}

/** The members that SysON changed, and that the user's side of the pulled text has otherwise. */
export function contestedIn(file: FileState, {version}: Incoming): string[] | undefined {
  if (!file.remote || !version) return undefined
  const base = remoteBaseText(file) ?? ''
  const change = new TextChange(base, file.remote.text, languageOfPath(version.path))
  const ours = settleConflicts(version.text, 'ours')
  const words = new Set(base.split(/\s+/))
  // A deleted member leaves its note to a neighbour, from which whoever keeps the member takes it back.
  const isLeftOver = ({aspect, after = ''}: MemberEdit): boolean =>
    aspect === 'notes' &&
    after
      .slice(1)
      .split(' ')
      .every((word) => words.has(word))
  const contested = change.edits.filter((edit) => change.stateIn(ours, edit) !== edit.after || isLeftOver(edit))
  return [...new Set(contested.map(({name}) => name))]
}

/** The file as it is once a pull has written this. */
export function afterPull(file: FileState, incoming: Incoming | undefined): FileState {
  if (!incoming || incoming.obstacle) return file
  return {...file, local: incoming.version, base: remoteAsBase(file), strayCopy: undefined}
}
