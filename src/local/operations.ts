/** The record of operations, as `undo --list` shows it. */
import {textChanges, type Change} from '../sysml/changes'
import {languageOfPath} from '../sysml/language/language'
import {MODEL_FILE} from '../workspace/disk/safe-path'
import type {Operation, RecordedEdit} from '../workspace/operations'
import {Workspace} from '../workspace/workspace'

export interface OperationSummary {
  number: number
  /** Such as `push`, `pull`, `sync`, `restore` or `undo`. */
  command: string
  time: string
  /** For an undo, the number of what it reversed. */
  undoes?: number
  /** What it changed in the files, and what in SysON. Renames show only within one file. */
  here: {paths: string[]; changes: Change[]}
  inSyson: {paths: string[]; changes: Change[]}
}

function sideOf(edits: readonly RecordedEdit[]): OperationSummary['here'] {
  const changes = edits.flatMap(({path, before = '', after = ''}) =>
    MODEL_FILE.test(path)
      ? textChanges(before, after, languageOfPath(path)).map((change) => ({...change, file: path}))
      : [],
  )
  return {paths: [...new Set(edits.map(({path}) => path).filter(Boolean))], changes}
}

export function summaryOfOperation({number, command, time, undoes, files, sent, drawn}: Operation): OperationSummary {
  return {number, command, time, undoes: undoes?.number, here: sideOf(files), inSyson: sideOf([...sent, ...drawn])}
}

/** Newest first. */
export async function listOperations({cwd = process.cwd()}: {cwd?: string} = {}): Promise<OperationSummary[]> {
  const {operations} = (await Workspace.open(cwd, false)).state
  const summaries: OperationSummary[] = []
  for (const number of await operations.numbers()) {
    const operation = await operations.read(number)
    if (operation) summaries.push(summaryOfOperation(operation))
  }
  return summaries
}
