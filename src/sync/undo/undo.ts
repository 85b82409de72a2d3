/** Reverses a recorded operation as a new edit. So it keeps what was done since, and can itself be undone. */
import {editsBetween, type FileEdit} from '../../analysis/edit-plan'
import {readableTexts} from '../../analysis/model-version'
import {SyncError} from '../../errors'
import {cachedLibrary} from '../../local/load-version'
import {summaryOfOperation, type OperationSummary} from '../../local/operations'
import {sourcesAt} from '../../local/revisions'
import {writeEdits} from '../../local/write-edits'
import {compileLibrary} from '../../sysml/compile/library-texts'
import {DIAGRAM_FILE} from '../../workspace/disk/safe-path'
import type {Operation, RecordedEdit} from '../../workspace/operations'
import {Workspace} from '../../workspace/workspace'
import {compare} from '../compare/compare'
import {listedPaths, type FileChange} from '../compare/file-state'
import {record} from '../compare/record'
import {openLink, SILENT, type Link, type LinkOptions} from '../link/link'
import {untilStored} from '../push/push'
import type {PushResult} from '../push/push-result'
import {reverse, type Texts} from './reverse'
import {reversedInSyson, undoInSyson} from './undo-in-syson'

export interface UndoOptions extends LinkOptions {
  /** As `undo --list` shows it. The latest operation by default. */
  number?: number
}

export interface UndoResult {
  undone: OperationSummary
  /** The files that it changed here. */
  files: FileChange[]
  /** What it changed in SysON. Missing if the operation had changed nothing there. */
  push?: PushResult
}

/** An undo that was interrupted is finished, and not undone. */
async function chosenOperation({state: {operations}}: Workspace, number: number | undefined): Promise<Operation> {
  const [latest] = await operations.numbers()
  const last = number === undefined && latest !== undefined ? await operations.read(latest) : undefined
  const wanted = number ?? (last?.undoes && !last.undoes.isFinished ? last.undoes.number : latest)
  const operation = wanted === undefined ? undefined : await operations.read(wanted)
  if (operation) return operation
  throw new SyncError(
    'usage',
    wanted === undefined ? 'There is nothing to undo in this folder.' : `The record has no operation ${wanted}.`,
    [
      wanted === undefined
        ? ['syson-sync restore ELEMENT', 'bring an element back from Git']
        : ['syson-sync undo --list', 'see the operations that can be undone'],
    ],
  )
}

function requireNoConflict(conflicts: readonly string[], where: string, {number, command}: Operation): void {
  if (conflicts.length === 0) return
  throw new SyncError(
    'refused',
    `Nothing was undone: what ${command} ${number} changed in ${listedPaths(conflicts)} has been changed again ${where}.`,
    ['Undo the later change first, or make the edit by hand.', ['syson-sync undo --list', 'see the operations since']],
  )
}

/** What was pushed leaves the files too, or the next push would send it again. An undo has recorded that itself. */
function editsHere({command, files, sent, drawn}: Operation, texts: Texts): RecordedEdit[] {
  if (command === 'undo') return files
  const moved = drawn.filter(
    ({path, before}) => (before === undefined ? !files.some((edit) => edit.path === path) : true) && path !== '',
  )
  const isPushMade = (edit: RecordedEdit): boolean =>
    sent.length + drawn.length > 0 && DIAGRAM_FILE.test(edit.path) && texts.has(edit.path)
  return [...files.filter((edit) => !isPushMade(edit)), ...sent, ...moved, ...files.filter(isPushMade)]
}

async function reversedHere(workspace: Workspace, operation: Operation, options: LinkOptions): Promise<FileEdit[]> {
  const [sources, cached] = await Promise.all([sourcesAt(workspace, undefined), cachedLibrary(workspace, options)])
  const current = new Map([...sources.texts, ...readableTexts(sources.diagrams)])
  const edits = editsHere(operation, current).filter(
    ({path}) => !DIAGRAM_FILE.test(path) || workspace.diagrams?.holds(path),
  )
  const {texts, conflicts} = reverse(edits, current, compileLibrary(sources.lent, cached))
  requireNoConflict(conflicts, 'in your files', operation)
  return editsBetween(current, texts)
}

async function linkFor(operation: Operation, options: LinkOptions): Promise<Link> {
  const link = await openLink(options)
  if (link.project.id === operation.project) return link
  throw new SyncError('usage', `That ${operation.command} went to another project than ${link.project.name}.`, [
    'Run undo with the same --remote, --url or --project as that had.',
  ])
}

export async function undo(options: UndoOptions = {}): Promise<UndoResult> {
  const {cwd = process.cwd(), reporter = SILENT} = options
  const workspace = await Workspace.open(cwd, false)
  const work = async (): Promise<UndoResult> => {
    const operation = await chosenOperation(workspace, options.number)
    const edits = await reversedHere(workspace, operation, options)
    const undoes = {number: operation.number, isFinished: false}
    const recording = workspace.state.recording('undo', {undoes})
    const link = operation.project === undefined ? undefined : {...(await linkFor(operation, options)), recording}
    const push =
      link &&
      (await untilStored(link, async () => {
        const comparison = await compare(link, {isWhole: true})
        const reversed = await reversedInSyson(comparison, operation)
        requireNoConflict(reversed.conflicts, 'in SysON', operation)
        return undoInSyson(link, comparison, reversed, operation)
      }))
    await writeEdits(workspace, edits, recording)
    if (link) await recordAgreement(link)
    await recording.add({undoes: {...undoes, isFinished: true}})
    const files = edits.map(({path, before, after}): FileChange => ({
      path,
      status: before === undefined ? 'added' : after === undefined ? 'deleted' : 'modified',
    }))
    return {undone: summaryOfOperation(operation), files, ...(push && {push})}
  }
  return workspace.state.locked(work, () => reporter.progress('Waiting for another syson-sync process'))
}

/** Notes the files that are in step again as synced. */
async function recordAgreement(link: Link): Promise<void> {
  await record(link, await compare(link))
}
