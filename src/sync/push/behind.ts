/** The refusal of a push whose files lack something that SysON has, with its true cause. */
import {SyncError, type NextStep} from '../../errors'
import {textChanges, type Change} from '../../sysml/changes'
import type {History} from '../../workspace/git/history'
import {languageOfFile, listed, pathOf, remoteStatus, type FileState} from '../compare/file-state'
import {lineageOf, shortHash, sourceOf} from '../compare/lineage'
import {incomingVersion} from '../pull/incoming'

const MAX_FILES = 4
const MAX_CHANGES = 3
const IN_SYSON = 'has changed in SysON'

/** Whether the file already has everything that changed in SysON. */
function includesRemote(file: FileState): boolean {
  if (remoteStatus(file) === 'unchanged') return true
  const {version, isConflict} = incomingVersion(file)
  return (
    file.base !== undefined && !isConflict && version?.text === file.local?.text && version?.path === file.local?.path
  )
}

/** The remote side's changes that stand in the way: those that the file lacks, or only those that conflict with it. */
function obstacles(file: FileState, isMerging: boolean): Change[] {
  const {base, local, remote} = file
  if (!base || !remote) return []
  const ours = isMerging ? incomingVersion(file, 'ours').version : local
  const lacking = textChanges(
    ours?.text ?? '',
    incomingVersion(file, 'theirs').version?.text ?? '',
    languageOfFile(file),
  )
  const all = textChanges(base.text, remote.text, languageOfFile(file))
  const isLacking = ({name}: Change): boolean =>
    lacking.some((one) => name === one.name || name.startsWith(`${one.name}::`))
  return all.some(isLacking) ? all.filter(isLacking) : all
}

function pushedFrom(branch: string | undefined, current: string): string {
  if (branch === undefined) return 'lacks a push from another branch or clone'
  return branch && branch !== current
    ? `lacks a push from another branch (${branch})`
    : 'lacks a push from another clone'
}

/** What is to be said of the file, each with the changes that it is said for. */
function causesOf(file: FileState, current: string, isMerging: boolean): Map<string, Change[]> {
  const stamp = file.document?.stamp
  if (!file.remote) return new Map([['was deleted in SysON, or by a push from another branch or clone', []]])
  const sincePush = textChanges(stamp?.text ?? '', file.remote.text, languageOfFile(file))
  const hasSeenLastPush =
    file.journal.findLast(({text}) => text === file.base?.text)?.serial === lineageOf(stamp).serial
  const causes = new Map<string, Change[]>()
  for (const change of obstacles(file, isMerging)) {
    const source = sourceOf(stamp, change.name)
    // A push names what it removes. What came and went in SysON between two pushes is in no stamp.
    const cameAndWent = change.change === 'removed' && source && source.name !== shortHash(change.name)
    const isInSyson =
      !stamp ||
      hasSeenLastPush ||
      cameAndWent ||
      sincePush.some(({name}) => name === change.name) ||
      (source && source.branch === undefined)
    const cause = isInSyson ? IN_SYSON : pushedFrom(source?.branch, current)
    causes.set(cause, [...(causes.get(cause) ?? []), change])
  }
  if (causes.size > 0) return causes
  // What is left is the document's name, or notes and spacing, which only a push can change.
  const isInSyson = !stamp || stamp.name !== file.document.name || stamp.text !== file.remote.text
  return new Map([[isInSyson ? IN_SYSON : pushedFrom(lineageOf(stamp).sources[0]?.branch, current), []]])
}

function sentences(file: FileState, current: string, isMerging: boolean): string[] {
  return [...causesOf(file, current, isMerging)].map(([cause, changes]) => {
    const named = changes
      .slice(0, MAX_CHANGES)
      .map(({change, kind, name, excerpt}) => `${excerpt ?? `${kind} ${name}`} was ${change}`)
    if (changes.length > named.length) named.push(`and ${changes.length - named.length} more`)
    return `${pathOf(file)} ${cause}${named.length > 0 ? `: ${named.join(', ')}` : ''}.`
  })
}

async function withoutBase(files: FileState[], history: History): Promise<SyncError> {
  const start = `Not pushed: ${listed(files)} ${files.length === 1 ? 'has' : 'have'} other text in SysON, and`
  const others: NextStep[] = [
    ['syson-sync sync', 'merge the two, then push'],
    ['syson-sync push --force', "overwrite SysON's"],
  ]
  if (!(await history.isShallow()))
    return new SyncError('refused', `${start} no earlier sync or commit shows which is newer.`, others)
  return new SyncError('refused', `${start} this clone's history is too shallow to tell which is newer.`, [
    ['git fetch --unshallow', 'get the history; in CI, set the depth of the checkout to 0'],
    ...others,
  ])
}

/** With `isMerging`, these are the files that have a conflict. */
export async function refusalFor(files: FileState[], history: History, isMerging: boolean): Promise<SyncError> {
  const baseless = files.filter(({base}) => !base)
  if (baseless.length > 0) return withoutBase(baseless, history)
  const current = await history.branch()
  const lines = files.slice(0, MAX_FILES).flatMap((file) => sentences(file, current, isMerging))
  if (files.length > MAX_FILES) lines.push(`The like holds for ${files.length - MAX_FILES} more of your files.`)
  if (isMerging) lines.push('That conflicts with what was changed here.')
  return new SyncError('refused', `Not pushed: ${lines.join('\n')}`, [
    ['syson-sync sync', isMerging ? 'mark the conflict in the file, to settle it there' : 'bring that in, then push'],
    ['syson-sync push --force', 'overwrite it'],
  ])
}

export async function requireUpToDate(files: Iterable<FileState>, history: History): Promise<void> {
  const behind = [...files].filter((file) => !includesRemote(file))
  if (behind.length > 0) throw await refusalFor(behind, history, false)
}
