/** How `undo` and its record read on a terminal. */
import type {OperationSummary} from '../local/operations'
import type {UndoResult} from '../sync/undo/undo'
import {showChanges, showDiagrams, showFiles, subjectOf} from './results'
import {count, plain, type Terminal} from './terminal'

const MOST_NAMED = 3

export function localTime(time: string): string {
  return new Date(time).toLocaleString('sv-SE').slice(0, -':00'.length)
}

function inBrief({paths, changes}: OperationSummary['here']): string {
  const all = changes.length > 0 ? changes.map((change) => `${change.change} ${subjectOf(change)}`) : paths
  const more = all.length > MOST_NAMED ? `, and ${all.length - MOST_NAMED} more` : ''
  return plain(all.slice(0, MOST_NAMED).join(', ') + more).replaceAll('\n', ' ')
}

export function showOperations(terminal: Terminal, operations: OperationSummary[]): void {
  if (operations.length === 0) return terminal.print('Nothing has been recorded in this folder yet.')
  for (const {number, command, time, undoes, here, inSyson} of operations) {
    terminal.print(
      `${terminal.colours.bold(String(number).padStart(3))}  ${localTime(time)}  ${plain(command)}${undoes ? ` of ${undoes}` : ''}`,
    )
    if (here.paths.length > 0) terminal.print(`       here      ${inBrief(here)}`)
    if (inSyson.paths.length > 0) terminal.print(`       in SysON  ${inBrief(inSyson)}`)
  }
}

export function showUndo(terminal: Terminal, {undone, files, push}: UndoResult): void {
  if (push) {
    showChanges(terminal, push.changes)
    showDiagrams(terminal, push.diagrams ?? [])
  }
  showFiles(terminal, files, [])
  const places = [
    push?.applied && `in ${plain(push.project)}`,
    files.length > 0 && `in ${count(files.length, 'file')}`,
  ].filter(Boolean)
  const name = `${plain(undone.command)} ${undone.number} of ${localTime(undone.time)}`
  if (places.length === 0) return terminal.print(`Nothing of ${name} was left to undo.`)
  terminal.print(`Undid ${name}, ${places.join(' and ')}. 'syson-sync undo' takes that back.`)
  if (['pull', 'sync'].includes(undone.command) && undone.here.paths.length > 0)
    terminal.print("SysON keeps what was pulled. To make SysON like your files, run 'syson-sync push --force'.")
}
