/** The refusal of a push whose files lack something that SysON has, with the reason for each member. */
import {SyncError, type Diagnostic, type NextStep} from '../../errors'
import {addTo} from '../../model/groups'
import type {History} from '../../workspace/git/history'
import {listed, pathOf, remoteStatus, type FileState} from '../compare/file-state'
import type {Finding} from '../decide/findings'
import {obstacleOf, sourceOf} from '../decide/reasons'
import {incomingVersion} from '../pull/incoming'

const MAX_FILES = 4
const MAX_CHANGES = 3
const MAX_REASONS = 20
const IN_SYSON = 'has changed in SysON'

/** Whether the file already has everything that changed in SysON. */
function includesRemote(file: FileState): boolean {
  if (remoteStatus(file) === 'unchanged') return true
  const {version, isConflict} = incomingVersion(file)
  return (
    file.base !== undefined && !isConflict && version?.text === file.local?.text && version?.path === file.local?.path
  )
}

/** What stands in the way: all that the file lacks, or only what conflicts with it. */
function obstacles({findings = []}: FileState, isMerging: boolean): Finding[] {
  const lacking = findings.filter(({way}) => way === 'conflict' || (way === 'in' && !isMerging))
  return lacking.some(({isForm}) => !isForm) ? lacking.filter(({isForm}) => !isForm) : lacking
}

function sentences(file: FileState, branch: string, isMerging: boolean): string[] {
  if (!file.remote) return [`${pathOf(file)} was deleted in SysON, or by a push from another branch or clone.`]
  const causes = new Map<string, Finding[]>()
  for (const finding of obstacles(file, isMerging)) {
    const entry = obstacleOf(finding.verdict)
    addTo(causes, entry?.pusher ? `lacks ${sourceOf(entry, branch)}` : IN_SYSON, finding)
  }
  if (causes.size === 0) return [`${pathOf(file)} ${IN_SYSON}.`]
  return [...causes].map(([cause, findings]) => {
    const changes = [...new Set(findings.flatMap(({change}) => change ?? []))]
    const named = changes.slice(0, MAX_CHANGES)
    if (changes.length > named.length) named.push(`and ${changes.length - named.length} more`)
    return `${pathOf(file)} ${cause}${named.length > 0 ? `: ${named.join(', ')}` : ''}.`
  })
}

function reasons(files: FileState[], isMerging: boolean): Diagnostic[] {
  const findings = files.flatMap((file) => obstacles(file, isMerging)).slice(0, MAX_REASONS)
  return findings.map(({file, line, what, reason}) => ({
    severity: 'error',
    code: 'behind',
    message: `${what}: ${reason}`,
    file,
    line,
    column: 1,
  }))
}

async function withoutProof(files: FileState[], history: History): Promise<SyncError> {
  const start = `Not pushed: ${listed(files)} ${files.length === 1 ? 'has' : 'have'} other text in SysON, and`
  const others: NextStep[] = [
    ['syson-sync sync', 'merge the two, then push'],
    ['syson-sync push --force', "overwrite SysON's"],
  ]
  if (!(await history.isShallow()))
    return new SyncError('refused', `${start} no earlier sync or commit shows which is newer.`, others)
  const steps: NextStep[] = [
    ['git fetch --unshallow', 'get the history; in CI, set the depth of the checkout to 0'],
    ...others,
  ]
  return new SyncError(
    'refused',
    `${start} this clone's history is too shallow to tell which is newer.`,
    steps,
    reasons(files, true),
  )
}

/** With `isMerging`, these are the files that have a conflict. */
export async function refusalFor(files: FileState[], history: History, isMerging: boolean): Promise<SyncError> {
  const unproven = files.filter(
    ({base, findings}) => !base || findings?.some(({verdict}) => verdict.reason === 'shallow'),
  )
  if (unproven.length > 0) return withoutProof(unproven, history)
  const branch = await history.branch()
  const lines = files.slice(0, MAX_FILES).flatMap((file) => sentences(file, branch, isMerging))
  if (files.length > MAX_FILES) lines.push(`The like holds for ${files.length - MAX_FILES} more of your files.`)
  if (isMerging) lines.push('That conflicts with what was changed here.')
  const steps: NextStep[] = [
    ['syson-sync sync', isMerging ? 'mark the conflict in the file, to settle it there' : 'bring that in, then push'],
    ['syson-sync push --force', 'overwrite it'],
  ]
  if (files.some(({findings}) => findings?.some(({way}) => way === 'conflict')))
    steps.splice(1, 0, ['syson-sync sync --ours', 'keep your side of each conflict, and bring in the rest'])
  return new SyncError('refused', `Not pushed: ${lines.join('\n')}`, steps, reasons(files, isMerging))
}

export async function requireUpToDate(files: Iterable<FileState>, history: History): Promise<void> {
  const behind = [...files].filter((file) => !includesRemote(file))
  if (behind.length > 0) throw await refusalFor(behind, history, false)
}
