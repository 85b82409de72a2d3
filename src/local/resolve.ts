/** Settles marked conflicts one element at a time: those of a pull, and those of a Git merge. It needs no server. */
import type {FileEdit} from '../analysis/edit-plan'
import {segmentsIn} from '../analysis/lookup'
import {SyncError} from '../errors'
import {languageOfPath} from '../sysml/language/language'
import {conflictBlocks, settleConflicts, type Side} from '../sysml/merge/conflicts'
import {markedConflicts, memberText, type MarkedConflict} from '../sysml/merge/marked'
import {merge} from '../sysml/merge/merge'
import {applyEdits, type Edit} from '../sysml/print/retext'
import {Lines} from '../sysml/syntax/positions'
import type {Journal} from '../workspace/journal'
import {Workspace} from '../workspace/workspace'
import {saveEdits} from './write-edits'

export interface Conflict {
  file: string
  line: number
  kind: string
  name: string
  /** The text of each version. A side that has deleted the element has none, and the base may not be known. */
  base?: string
  ours: string
  theirs: string
}

export interface ResolveOptions {
  cwd?: string
  /** Only the conflicts in these elements, or in what they hold. All by default. */
  elements?: string[]
  /** The side to keep, or a function that is asked for each conflict. A conflict that gets no answer stays. */
  choose?: Side | ((conflict: Conflict) => Promise<Side | undefined>)
}

export interface ResolveResult {
  resolved: (Conflict & {kept: Side})[]
  remaining: Conflict[]
}

interface MarkedFile {
  path: string
  before: string
  /** With one conflict for each element, even where Git has marked several as one. */
  text: string
  base?: string
  isUnmerged: boolean
}

/** The text from before the pull that marked the conflicts. */
function lastSyncedText(journals: readonly Journal[], file: string): string | undefined {
  const journal = journals.find((syncs) => syncs.at(-1)?.path === file && syncs.at(-1)?.kept)
  return journal?.at(-2)?.text
}

async function markedFiles(workspace: Workspace): Promise<MarkedFile[]> {
  const {folder, git, state} = workspace
  const [{texts}, journals] = await Promise.all([folder.list(), state.allJournals()])
  const unmerged = new Set((await git.ask('diff', '--name-only', '--relative', '--diff-filter=U', '-z'))?.split('\0'))
  const files: MarkedFile[] = []
  for (const [path, before] of texts) {
    if (conflictBlocks(before).length === 0) continue
    const isUnmerged = unmerged.has(workspace.gitPath(path))
    const base = isUnmerged ? (await workspace.history().versionAt(':1', [path]))?.text : lastSyncedText(journals, path)
    const options = {language: languageOfPath(path), markers: {ours: 'ours', theirs: 'theirs'}}
    const byMember =
      isUnmerged && base !== undefined
        ? merge(base, settleConflicts(before, 'ours'), settleConflicts(before, 'theirs'), options)
        : undefined
    files.push({path, before, text: byMember?.text ?? before, base, isUnmerged})
  }
  return files
}

function isMeant({names}: MarkedConflict, element: string): boolean {
  const wanted = `::${segmentsIn(element).join('::')}::`
  return names.some((name) => `::${segmentsIn(name).join('::')}::`.includes(wanted))
}

function conflictIn({path, text, base}: MarkedFile, marked: MarkedConflict): Conflict {
  const {kind, name, ours, theirs, start} = marked
  const old = marked.base ?? (base === undefined ? undefined : memberText(base, marked, languageOfPath(path)))
  return {
    file: path,
    line: new Lines(text).at(start).line,
    kind,
    name,
    base: old?.trimEnd(),
    ours: ours.trimEnd(),
    theirs: theirs.trimEnd(),
  }
}

/** A file with no conflict left is added to Git's merge, and a pull's choices count even if they give the committed text. */
async function finish(workspace: Workspace, files: readonly MarkedFile[], edits: readonly FileEdit[]): Promise<void> {
  const settled = edits.flatMap(({path, after = ''}) => (conflictBlocks(after).length === 0 ? {path, text: after} : []))
  const merged = settled.filter(({path}) => files.some((file) => file.path === path && file.isUnmerged))
  if (merged.length > 0)
    await workspace.git.run('--literal-pathspecs', 'add', '--', ...merged.map(({path}) => workspace.gitPath(path)))
  await workspace.state.changeJournals((journal) => {
    const last = journal.at(-1)
    const file = settled.find((one) => one.path === last?.path && !merged.includes(one))
    return last?.kept && file ? journal.with(-1, {...last, kept: {file: last.kept.file, settled: file}}) : journal
  })
}

export async function resolve({
  cwd = process.cwd(),
  elements = [],
  choose,
}: ResolveOptions = {}): Promise<ResolveResult> {
  const workspace = await Workspace.open(cwd, false)
  const files = await markedFiles(workspace)
  const marked = new Map(files.map((file) => [file, markedConflicts(file.text, languageOfPath(file.path))]))
  const all = [...marked.values()].flat()
  const unknown = elements.find((element) => !all.some((conflict) => isMeant(conflict, element)))
  if (unknown !== undefined)
    throw new SyncError('usage', `${unknown} has no marked conflict. Nothing was changed.`, [
      ['syson-sync resolve --json', 'list the conflicts'],
    ])
  const result: ResolveResult = {resolved: [], remaining: []}
  const edits: FileEdit[] = []
  for (const [file, conflicts] of marked) {
    const replacements: Edit[] = []
    for (const block of conflicts) {
      const conflict = conflictIn(file, block)
      const isChosen = elements.length === 0 || elements.some((element) => isMeant(block, element))
      const kept = isChosen ? await (typeof choose === 'function' ? choose(conflict) : choose) : undefined
      if (kept) replacements.push({start: block.start, end: block.end, text: block[kept]})
      if (kept) result.resolved.push({...conflict, kept})
      else result.remaining.push(conflict)
    }
    const after = applyEdits(file.text, {start: 0, end: file.text.length}, replacements)
    if (replacements.length > 0 || (choose && conflicts.length === 0))
      edits.push({path: file.path, before: file.before, after})
  }
  await saveEdits(workspace, 'resolve', edits, () => finish(workspace, files, edits))
  return result
}
