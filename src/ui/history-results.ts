/** How the history of a model reads on a terminal. */
import {diffArrays} from 'diff'
import type {BlameResult} from '../local/history/blame'
import type {LogResult} from '../local/history/log'
import type {RestoreResult} from '../local/history/restore'
import type {DescribedChange} from '../reports/review/report'
import {painted, subjectOf} from './results'
import {count, plain, type Terminal} from './terminal'

const SHORT_COMMIT = 8
/** How many words stay on each side of a changed one. */
const CONTEXT = 6
export const SHALLOW = "This clone is shallow, so older changes are missing. Run 'git fetch --unshallow' to get them."

function oneLine(text: string): string {
  return plain(text).replace(/\s+/g, ' ')
}

interface Run {
  kept: string[]
  removed: string[]
  added: string[]
}

/** A word or two that happen to stay inside a rewritten sentence count as a part of the change. */
function runsOf(before: string, after: string): Run[] {
  const wordsOf = (text: string): string[] => oneLine(text).split(' ').filter(Boolean)
  const parts = diffArrays(wordsOf(before), wordsOf(after))
  const runs: Run[] = [{kept: [], removed: [], added: []}]
  for (const [at, {value, added, removed}] of parts.entries()) {
    const isChance = value.length <= 2 && at > 0 && at < parts.length - 1
    if (!added && !removed && !isChance) runs.push({kept: value, removed: [], added: []})
    else
      for (const side of [!added && 'removed', !removed && 'added'] as const)
        if (side) runs.at(-1)?.[side].push(...value)
  }
  return runs.filter((run) => Object.values(run).flat().length > 0)
}

/** As `git diff --word-diff` marks them, so that it reads without colour too. */
function wordDiff({colours: {red, green}}: Terminal, before: string, after: string): string {
  const shown = ({kept, removed, added}: Run, at: number): string => {
    const change =
      (removed[0] ? red(`[-${removed.join(' ')}-]`) : '') + (added[0] ? green(`{+${added.join(' ')}+}`) : '')
    const [head, tail] = [at > 0 ? kept.slice(0, CONTEXT) : [], change ? kept.slice(-CONTEXT) : []]
    return [...(kept.length > 3 * CONTEXT ? [...head, '…', ...tail] : kept), change].join(' ').trim()
  }
  return runsOf(before, after).map(shown).join(' ')
}

function showChange(terminal: Terminal, change: DescribedChange): void {
  const inside = change.count ? terminal.colours.dim(`, with ${count(change.count, 'member')}`) : ''
  const what =
    change.kind === 'diagram'
      ? `diagram of ${change.name}`
      : change.excerpt !== undefined && change.details.length > 0
        ? `the ${change.kind} in ${change.name || change.file}`
        : subjectOf(change)
  const file = change.change === 'moved' && change.from === change.name ? ` to ${terminal.shown(change.file)}` : ''
  terminal.print(`  ${painted(terminal.colours, change.change)} ${oneLine(what)}${file}${inside}`)
  for (const {aspect, before, after} of change.details) {
    const isText = ['text', 'declaration'].includes(aspect)
    const shown = isText
      ? wordDiff(terminal, before, after)
      : `${oneLine(before) || '(none)'} → ${oneLine(after) || '(none)'}`
    terminal.print(`             ${oneLine(aspect)}: ${shown}`)
  }
}

export function showLog(terminal: Terminal, {entries}: LogResult): void {
  const {yellow, bold} = terminal.colours
  if (entries.length === 0) terminal.print('No commit has changed that.')
  entries.forEach(({commit, date, author, subject, changes}, at) => {
    terminal.print(
      `${at > 0 ? '\n' : ''}${yellow(commit.slice(0, SHORT_COMMIT))}  ${date.slice(0, 10)}  ${bold(oneLine(author))}  ${oneLine(subject)}`,
    )
    // The line of a rename shows the new owner too.
    const isTold = ({change, from}: DescribedChange): boolean =>
      change === 'moved' && changes.some((other) => other.change === 'renamed' && other.from === from)
    for (const change of changes) if (!isTold(change)) showChange(terminal, change)
  })
}

export function showBlame(terminal: Terminal, {members}: BlameResult): void {
  const width = members.reduce((most, {author = ''}) => Math.max(most, oneLine(author).length), 0)
  for (const {commit = '', date = '', author = '', line, change, kind, name, excerpt} of members) {
    const who = [
      terminal.colours.yellow(commit.slice(0, SHORT_COMMIT).padEnd(SHORT_COMMIT)),
      date.slice(0, 10).padEnd(10),
      oneLine(author).padEnd(width),
    ]
    terminal.print(
      `${who.join('  ')}  ${change.padEnd(11)} ${String(line).padStart(4)}  ${oneLine(excerpt ?? `${kind} ${name}`)}`,
    )
  }
}

export function showRestore(terminal: Terminal, {restored, leftOut, files}: RestoreResult): void {
  const wordsFor = ({kind, name, excerpt}: RestoreResult['leftOut'][number]): string =>
    oneLine(excerpt === undefined ? `${kind} ${name}` : `${excerpt}  (in ${name})`)
  if (files.length === 0) return terminal.print('That is as the commit has it already.')
  for (const element of restored)
    terminal.print(`  ${wordsFor(element)}   ${terminal.colours.dim(`from ${element.commit.slice(0, SHORT_COMMIT)}`)}`)
  for (const link of leftOut)
    terminal.warn(`Not restored, since something else that it refers to is gone: ${wordsFor(link)}`)
  terminal.print(`Restored in ${files.map((file) => terminal.shown(file)).join(', ')}. Next: syson-sync sync.`)
}
