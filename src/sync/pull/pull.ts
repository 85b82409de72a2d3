/** Brings the changes made in SysON into the files. */
import path from 'node:path'
import {SyncError} from '../../errors'
import type {Side} from '../../sysml/merge/conflicts'
import {MANIFEST_FILE} from '../../workspace/manifest'
import {pathKey} from '../../workspace/safe-path'
import {compare, type Comparison} from '../compare/compare'
import {localStatus, pathOf, pathsOf, type FileState} from '../compare/file-state'
import type {Incoming} from './incoming'
import {exclusively, type Link} from '../link/link'
import type {Change} from '../../sysml/changes'
import {listed} from '../push/outgoing'
import {planPull} from './plan-pull'
import type {FileChange} from '../push/push-result'
import {record, type Outcome} from '../compare/record'

export interface PullOptions {
  /** Files or folders, from the link's `cwd`. All files if empty. */
  paths?: string[]
  /** Settles conflicts, also those already marked in a file, in favour of one side. */
  prefer?: Side
  /** Commit the pulled files to Git. */
  commit?: boolean
  /** False leaves the result's `changes` empty, which saves reading every pulled file as SysML. */
  listChanges?: boolean
}

export interface PullResult {
  project: string
  files: FileChange[]
  changes: Change[]
  conflicts: {path: string; reason: string}[]
  committed: boolean
}

const MAX_LISTED_CHANGES = 100

function changesFile({local}: FileState, {version}: Incoming): boolean {
  return version?.path !== local?.path || version?.text !== local?.text
}

function fileChange({local}: FileState, {version}: Incoming): FileChange {
  if (!version || !local) return {path: (version ?? local)!.path, status: version ? 'added' : 'deleted'}
  return version.path === local.path
    ? {path: local.path, status: 'modified'}
    : {path: version.path, status: 'renamed', from: local.path}
}

/** Text that a pull drops may be nowhere else, so a copy stays in `.syson/backups/`. */
async function keepCopies({workspace}: Link, writes: [FileState, Incoming][], prefer: Side | undefined): Promise<void> {
  for (const [index, [file, {version}]] of writes.entries()) {
    const isDropped = !version || (prefer === 'theirs' && localStatus(file) !== 'unchanged')
    if (file.local && isDropped)
      await workspace.state.backUp(`${index}-${path.posix.basename(file.local.path)}`, file.local.text)
  }
}

/** Returns the files that were saved again since they were read, and so were left alone. */
async function writeFiles({workspace: {folder}}: Link, writes: [FileState, Incoming][]): Promise<Set<FileState>> {
  const overtaken = new Set<FileState>()
  const expected = new Map(writes.flatMap(([{local}]) => (local ? [[pathKey(local.path), local.text]] : [])))
  const written = new Set<string>()
  const isAsRead = async (file: string): Promise<boolean> =>
    written.has(file) || [undefined, expected.get(pathKey(file))].includes(await folder.read(file))
  for (const [file, {version}] of writes) {
    const {local} = file
    const isFresh =
      (!local || written.has(local.path) || (await folder.read(local.path)) === local.text) &&
      (!version || (await isAsRead(version.path)))
    if (!isFresh) overtaken.add(file)
    else if (version && local && version.path !== local.path && pathKey(version.path) === pathKey(local.path)) {
      await folder.rename(local.path, version.path)
      await folder.write(version.path, version.text)
    } else {
      if (version) await folder.write(version.path, version.text, local?.path)
      if (version) written.add(version.path)
      if (local && !written.has(local.path)) await folder.remove(local.path)
    }
  }
  return overtaken
}

function commitMessage({project, changes}: PullResult): string {
  const lines = changes
    .slice(0, MAX_LISTED_CHANGES)
    .map(({change, kind, name, from}) => `- ${change} ${kind} ${from && from !== name ? `${from} -> ` : ''}${name}`)
  if (changes.length > lines.length) lines.push(`- and ${changes.length - lines.length} more`)
  return [`Pull changes from ${project} in SysON`, '', ...lines].join('\n').replace(/[^\n\P{Cc}]/gu, ' ')
}

/** A commit of pulled changes must not sweep up the user's own uncommitted edits to the same files. */
async function requireCommittable({workspace}: Link, files: FileState[]): Promise<void> {
  if (!(await workspace.git.top()))
    throw new SyncError('usage', 'There is no Git repository here to commit to.', [
      "Run 'git init', or pull without --commit.",
    ])
  const dirty: FileState[] = []
  for (const file of files.filter((one) => one.local && localStatus(one) !== 'unchanged')) {
    if (await workspace.git.ask('--literal-pathspecs', 'status', '--porcelain', '--', workspace.gitPath(pathOf(file))))
      dirty.push(file)
  }
  if (dirty.length === 0) return
  throw new SyncError('refused', `Not pulled: the commit would include your own edits to ${listed(dirty)}.`, [
    'Commit those first, or pull without --commit.',
  ])
}

/** The workspace must have been locked since before the comparison was made. */
export async function pullFrom(link: Link, comparison: Comparison, options: PullOptions): Promise<PullResult> {
  const {workspace, project} = link
  const isSelected = workspace.selection(link.cwd, options.paths ?? [], comparison.files.flatMap(pathsOf))
  const {incoming, changes} = await planPull(
    comparison,
    comparison.files.filter((file) => pathsOf(file).some(isSelected)),
    options.prefer,
  )
  const writes = [...incoming].filter(([file, one]) => changesFile(file, one))
  if (options.commit)
    await requireCommittable(
      link,
      writes.map(([file]) => file),
    )
  await keepCopies(link, writes, options.prefer)
  const overtaken = await writeFiles(link, writes)

  const outcomes = new Map<FileState, Outcome>()
  const conflicts: PullResult['conflicts'] = []
  for (const [file, {version, isConflict, obstacle}] of incoming) {
    const {key, remote, document} = file
    const reason = overtaken.has(file) ? 'it was saved during the pull; pull again' : obstacle
    if (isConflict || reason)
      conflicts.push({path: version?.path ?? pathOf(file), reason: reason ?? 'both sides changed the same member'})
    if (!reason)
      outcomes.set(
        file,
        remote && document ? {documentId: key, base: {...remote, label: document.label}, localPath: version?.path} : {},
      )
  }
  await record(link, comparison, outcomes)

  const files = writes.filter(([file]) => !overtaken.has(file)).map(([file, one]) => fileChange(file, one))
  const isListed = options.commit || options.listChanges !== false
  const result = {project: project.name, files, changes: isListed ? changes() : [], conflicts, committed: false}
  if (!options.commit || conflicts.length > 0 || files.length === 0) return result
  const touched = files.flatMap((file) => [file.path, file.from ?? file.path]).map((file) => workspace.gitPath(file))
  return {...result, committed: await workspace.git.commit([...new Set(touched), MANIFEST_FILE], commitMessage(result))}
}

export function pull(link: Link, options: PullOptions = {}): Promise<PullResult> {
  return exclusively(link, async () => pullFrom(link, await compare(link), options))
}
