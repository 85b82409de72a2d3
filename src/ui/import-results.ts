/** The summary of `requirements import`. */
import type {ImportChange, ImportResult} from '../local/requirements/import'
import {count, plain, type Terminal} from './terminal'

const MOST_LINES = 25
const MOST_CHARACTERS = 50

/** Both texts from a little before where they first differ. */
function difference(before: string, after: string): string {
  const [old = '', now = ''] = [before, after].map((text) => text.replace(/\s+/g, ' '))
  let same = 0
  while (same < old.length && old[same] === now[same]) same++
  const start = same > MOST_CHARACTERS / 2 ? old.lastIndexOf(' ', same - 10) + 1 : 0
  const excerpt = (text: string): string =>
    `"${start > 0 ? '…' : ''}${text.slice(start, start + MOST_CHARACTERS)}${text.length > start + MOST_CHARACTERS ? '…' : ''}"`
  return `${excerpt(old)} → ${excerpt(now)}`
}

function showLines(terminal: Terminal, changes: readonly ImportChange[], word?: string): void {
  for (const {change, kind, id, name, column, before = '', after = ''} of changes.slice(0, MOST_LINES)) {
    const detail = column ? `   ${column}: ${difference(before, after)}` : ''
    terminal.print(
      plain(`  ${(word ?? change).padEnd(8)} ${kind === 'requirement' ? '' : `${kind} `}${id || name}${detail}`),
    )
  }
  if (changes.length > MOST_LINES) terminal.print(`  and ${changes.length - MOST_LINES} more; --json lists them all`)
}

function tally(changes: readonly ImportChange[]): string {
  const parts = (['added', 'modified', 'moved', 'removed'] as const).flatMap((change) => {
    const counts = (['requirement', 'heading', 'relation'] as const).flatMap((kind) => {
      const own = changes.filter((one) => one.change === change && one.kind === kind)
      const total = change === 'modified' ? new Set(own.map(({name}) => name)).size : own.length
      return total > 0 ? count(total, kind) : []
    })
    return counts.length > 0 ? `${counts.join(', ')} ${change}` : []
  })
  return parts.join('; ')
}

export function showImport(terminal: Terminal, result: ImportResult): void {
  const {changes, conflicts, missing, files, applied} = result
  for (const sentence of result.chosen) terminal.print(plain(sentence))
  showLines(terminal, changes)
  showLines(terminal, conflicts, 'conflict')
  showLines(terminal, missing, 'missing')
  for (const sentence of result.dropped) terminal.print(plain(`Not imported: ${sentence}`))
  for (const diagnostic of result.diagnostics.slice(0, MOST_LINES)) terminal.warn({...diagnostic, severity: 'warning'})
  if (missing.length > 0)
    terminal.print('What is missing from the file stays in the model. --allow-deletion deletes it.')
  const where = files.length > 3 ? count(files.length, 'file') : files.map((file) => terminal.shown(file)).join(', ')
  if (changes.length > 0) terminal.print(`${applied ? 'Imported' : 'Would import'} into ${where}: ${tally(changes)}.`)
  if (files.length === 0) terminal.print('Nothing to import: the model says all that the file does.')
  if (conflicts.length > 0)
    terminal.print(
      `Both sides changed ${count(conflicts.length, 'value')}. ${applied ? "They are marked in the text: 'syson-sync resolve' settles them." : ''}`.trim(),
    )
  if (applied) terminal.print("'git diff' shows the change, and 'syson-sync undo' takes it back.")
}
