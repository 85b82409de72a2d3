/** Brings the changes made in SysON into the files. */
import type {Change} from '../../sysml/changes'
import type {Side} from '../../sysml/merge/conflicts'
import {pathKey} from '../../workspace/disk/safe-path'
import type {RecordedEdit} from '../../workspace/operations'
import {compare, selectedFiles, selection, type Comparison} from '../compare/compare'
import {deletedSinceStamps} from '../compare/deleted'
import {compareDependencies, type LibraryChange} from '../compare/dependencies'
import {compareDiagrams} from '../compare/diagrams/compare-diagrams'
import type {DiagramChange} from '../compare/diagrams/diagram-state'
import {pathOf, remoteAsBase, type FileChange, type FileState} from '../compare/file-state'
import {newlyInStep, record, type Outcome} from '../compare/record'
import {warnOfStale} from '../compare/stale'
import {stubWarning} from '../compare/stubs'
import {requireNotGoneBack} from '../compare/went-back'
import {asOperation, type Link} from '../link/link'
import {commitPull, requireCommittable, requireCommittableDiagrams} from './commit'
import {requireModelRemains} from './hold-back'
import {afterPull, keptIn, type Incoming} from './incoming'
import {notePull} from './note-pull'
import {planPull} from './plan-pull'
import {pullDiagrams} from './pull-diagrams'
import {pullLibraries} from './pull-libraries'

/** How often a pull starts again because someone else wrote to the same pages of the ledger. */
const ATTEMPTS = 4
export const SAVED_DURING_PULL = 'it was saved during the pull; pull again'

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
  /** Present only if a diagram file has changed. */
  diagrams?: DiagramChange[]
  /** Present only if a published library has changed. */
  libraries?: LibraryChange[]
}

export interface Pulled {
  result: PullResult
  /** The two sides as the pull found them, and as it has left them. */
  before: Comparison
  comparison: Comparison
}

export function hasPulled({files, diagrams, libraries}: PullResult): boolean {
  return files.length > 0 || !!diagrams || !!libraries
}

function textsAfter(files: FileState[], written: ReadonlyMap<string, Incoming>): Map<string, string> {
  const versions = files.flatMap((file) => afterPull(file, written.get(file.key)).local ?? [])
  return new Map(versions.map(({path, text}) => [path, text]))
}

function changesFile({local}: FileState, {version}: Incoming): boolean {
  return version?.path !== local?.path || version?.text !== local?.text
}

function fileChange(file: FileState, {version}: Incoming): FileChange {
  const {local} = file
  if (!version || !local) return {path: version?.path ?? pathOf(file), status: version ? 'added' : 'deleted'}
  return version.path === local.path
    ? {path: local.path, status: 'modified'}
    : {path: version.path, status: 'renamed', from: local.path}
}

function recordedEdit([{local}, {version}]: [FileState, Incoming]): RecordedEdit {
  const path = (version ?? local)?.path ?? ''
  return {path, from: local?.path === path ? undefined : local?.path, before: local?.text, after: version?.text}
}

/** Returns the files that were saved again since they were read, and so were left alone. */
async function writeFiles({workspace: {folder}}: Link, writes: [FileState, Incoming][]): Promise<Set<FileState>> {
  const overtaken = new Set<FileState>()
  const expected = new Map(
    writes.flatMap(([{local, strayCopy}]) =>
      [local, strayCopy].flatMap((one) => (one ? [[pathKey(one.path), one.text]] : [])),
    ),
  )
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

/** Nothing if it must start again from a new comparison. */
async function pullFrom(
  link: Link,
  comparison: Comparison,
  options: PullOptions,
  isLastTry: boolean,
): Promise<Pulled | undefined> {
  const selected = selectedFiles(link, comparison.files, options.paths)
  if (options.prefer !== 'theirs') requireNotGoneBack(selected, 'Not pulled')
  const {incoming, changes} = await planPull(comparison, selected, options.prefer)
  if (options.prefer !== 'theirs') requireModelRemains(comparison.files, incoming)
  const writes = [...incoming].filter(([file, one]) => changesFile(file, one))
  if (options.commit)
    await requireCommittable(
      link,
      writes.map(([file]) => file),
    )
  const diagrams = await compareDiagrams(link, comparison)
  const isSelected = selection(link, comparison.files, options.paths)
  if (options.commit && diagrams)
    await requireCommittableDiagrams(
      link,
      diagrams.diagrams.filter(({path}) => isSelected(path)),
    )
  const dependencies = await compareDependencies(link, comparison)
  const isTaken = (file: FileState): boolean =>
    incoming.has(file) ? !incoming.get(file)?.obstacle : !!newlyInStep(file)
  const chosen = diagrams && {...diagrams, diagrams: diagrams.diagrams.filter(({path}) => isSelected(path))}
  // The ledger comes first: a value that is in a file and not in the ledger would look like the user's own.
  const stored = await notePull(link, comparison, {files: selected.filter(isTaken), diagrams: chosen, dependencies})
  if (!stored && !isLastTry) return undefined
  if (!stored)
    link.reporter.warn("SysON did not keep the note of this pull. Commit it with 'pull --commit', or pull again first.")
  await link.recording?.add({files: writes.map(recordedEdit)})
  await link.workspace.state.identities.addDeleted(link.project.id, deletedSinceStamps(writes.map(([file]) => file)))
  const overtaken = await writeFiles(link, writes)

  const written = new Map<string, Incoming>()
  const outcomes = new Map<string, Outcome>()
  const conflicts: PullResult['conflicts'] = []
  for (const [file, one] of incoming) {
    const reason = overtaken.has(file) ? SAVED_DURING_PULL : one.obstacle
    if (one.isConflict || reason)
      conflicts.push({path: one.version?.path ?? pathOf(file), reason: reason ?? 'both sides changed the same member'})
    if (reason) continue
    written.set(file.key, one)
    const base = remoteAsBase(file)
    const isContested = one.isConflict || options.prefer === 'ours'
    const committed = one.isConflict ? await comparison.history.versionAt('HEAD', [pathOf(file)]) : undefined
    const kept = isContested ? keptIn(one, committed?.text) : undefined
    outcomes.set(file.key, {documentId: file.key, base, localPath: base && one.version?.path, kept})
  }
  const recorded = await record(link, comparison, outcomes, stored)
  const findings = selected.flatMap((file) => (written.has(file.key) ? (file.findings ?? []) : []))
  warnOfStale(
    link,
    [...findings, ...(chosen?.diagrams.flatMap(({why}) => why) ?? []), ...dependencies.flatMap(({why}) => why ?? [])],
    true,
  )

  const files = writes.filter(([file]) => !overtaken.has(file)).map(([file, one]) => fileChange(file, one))
  const isListed = options.commit || options.listChanges !== false
  const pulled =
    diagrams &&
    (await pullDiagrams(link, diagrams, {ledger: recorded.ledger, isSelected, prefer: options.prefer, changes}))
  const libraries = await pullLibraries(link, recorded, dependencies)
  for (const stub of comparison.stubs) link.reporter.warn(stubWarning(stub))
  const result = {
    ...{project: link.project.name, files, changes: isListed ? changes() : [], conflicts, committed: false},
    ...(libraries.changes[0] && {libraries: libraries.changes}),
    ...(pulled?.changes[0] && {diagrams: pulled.changes}),
  }
  const committed =
    !!options.commit &&
    conflicts.length === 0 &&
    hasPulled(result) &&
    (await commitPull(link, result, [...(pulled?.paths ?? []), ...libraries.paths]))
  return {
    result: {...result, committed},
    before: comparison,
    comparison: {
      ...recorded,
      listing: {...recorded.listing, texts: textsAfter(recorded.files, written)},
      files: recorded.files.map((file) => afterPull(file, written.get(file.key))),
      history: committed ? link.workspace.history() : recorded.history,
    },
  }
}

/** `read` compares the two sides. The workspace must be locked. */
export async function pullWith(link: Link, read: () => Promise<Comparison>, options: PullOptions): Promise<Pulled> {
  for (let attempt = 1; ; attempt++) {
    const before = await read()
    const pulled = await pullFrom(link, before, options, attempt === ATTEMPTS)
    if (pulled) return pulled
  }
}

export function pull(link: Link, options: PullOptions = {}): Promise<PullResult> {
  return asOperation(link, 'pull', async (recorded) => (await pullWith(recorded, () => compare(link), options)).result)
}
