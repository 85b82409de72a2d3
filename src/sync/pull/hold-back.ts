/** Stops a pull that looks like an accident in SysON. */
import {SyncError} from '../../errors'
import {allMembers} from '../../model/members'
import {parseFile} from '../../sysml/syntax/parse'
import type {FileVersion} from '../../workspace/git/history'
import type {FileState} from '../compare/file-state'
import {WAYS_OUT} from '../compare/went-back'
import type {Incoming} from './incoming'

/** Below this many members, only the loss of all of them counts, and only in a clone that has been syncing them. */
const FEW = 10

function countOf(versions: readonly (Partial<FileVersion> | undefined)[]): number {
  const members = ({path = '', text = ''}: Partial<FileVersion> = {}): number =>
    allMembers(parseFile(path, text).root).length
  return versions.reduce((sum, version) => sum + members(version), 0)
}

/** Most of the model must both leave the files, and have left SysON since this clone's last sync. */
export function requireModelRemains(all: readonly FileState[], incoming: ReadonlyMap<FileState, Incoming>): void {
  const files = all.filter(({isExcluded}) => !isExcluded)
  const after = (file: FileState): FileVersion | undefined =>
    incoming.has(file) ? incoming.get(file)?.version : file.local
  // Counting takes parsing, so it is done only if the pull changes a good part of the text, and shortens it.
  const length = (version: FileVersion | undefined): number => version?.text.length ?? 0
  const shrinking = files.filter((file) => length(after(file)) < length(file.local))
  const lengthOf = (some: readonly FileState[]): number => some.reduce((sum, {local}) => sum + length(local), 0)
  if (lengthOf(shrinking) * 4 <= lengthOf(files)) return
  const hasSynced = files.some(({journal}) => journal.length > 0)
  const isMost = (before: number, rest: number): boolean =>
    rest * 2 < before && (before - rest >= FEW || (rest === 0 && hasSynced))
  const [here, left] = [countOf(files.map(({local}) => local)), countOf(files.map(after))]
  if (!isMost(here, left)) return
  const synced = countOf(files.map(({journal, local}) => journal.at(-1) ?? local))
  if (!isMost(synced, countOf(files.map(({remote}) => remote)))) return
  const share = left === 0 ? 'the whole model' : `most of the model: ${here - left} of its ${here} elements`
  throw new SyncError(
    'refused',
    `Not pulled: that would remove ${share}. Someone may have deleted it in SysON by accident.`,
    WAYS_OUT,
  )
}
