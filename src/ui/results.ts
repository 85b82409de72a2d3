/** How the results of syncing read on a terminal. */
import type {LibraryChange} from '../sync/compare/dependencies'
import type {DiagramChange} from '../sync/compare/diagrams/diagram-state'
import type {FileChange} from '../sync/compare/file-state'
import type {Why} from '../sync/decide/reasons'
import type {FileDiff} from '../sync/diff'
import type {PullResult} from '../sync/pull/pull'
import type {PushResult} from '../sync/push/push-result'
import type {FileStatus, StatusResult} from '../sync/status'
import type {Change} from '../sysml/changes'
import {count, plain, type Colours, type Terminal} from './terminal'

const MAX_NAME_COLUMN = 70

export function painted(colours: Colours, word: string): string {
  const paint =
    word === 'added' ? colours.green : word === 'removed' || word === 'deleted' ? colours.red : colours.yellow
  return paint(word.padEnd(8))
}

export function subjectOf({change, kind, name, from, excerpt}: Change): string {
  if (excerpt !== undefined) return name ? `${excerpt}  (in ${name})` : excerpt
  if (from === undefined || from === name) return `${kind} ${name}`
  const owner = from.slice(0, from.lastIndexOf('::') + 2)
  return `${kind} ${from} → ${change === 'renamed' && owner.length > 2 && name.startsWith(owner) ? name.slice(owner.length) : name}`
}

/** A comment at the top of a new file, such as its licence, is told of by that file's packages. */
function withoutFileHeaders(changes: Change[]): Change[] {
  const isAddedAtTop = ({change, name, excerpt}: Change): boolean =>
    change === 'added' && (excerpt === undefined ? !name.includes('::') : name === '')
  const newFiles = new Set(
    changes.filter((one) => isAddedAtTop(one) && one.excerpt === undefined).map(({file}) => file),
  )
  const isHeader = (one: Change): boolean => isAddedAtTop(one) && one.excerpt !== undefined && one.kind === 'comment'
  return changes.filter((one) => !isHeader(one) || !newFiles.has(one.file))
}

export function showChanges(terminal: Terminal, changes: Change[]): void {
  const subjects = changes.map((change) =>
    plain(subjectOf(change) + (change.guess ? ' (a guess)' : '')).replaceAll('\n', ' '),
  )
  const width = Math.min(
    MAX_NAME_COLUMN,
    subjects.reduce((most, {length}) => Math.max(most, length), 0),
  )
  changes.forEach(({change, file, line}, at) => {
    terminal.print(
      `  ${painted(terminal.colours, change)} ${subjects[at]?.padEnd(width)}   ${terminal.colours.dim(`${terminal.shown(file)}:${line}`)}`,
    )
  })
}

/** The files whose lot the changes do not tell already. */
export function showFiles(terminal: Terminal, files: FileChange[], changes: Change[]): void {
  const told = new Set(changes.map(({file}) => file))
  for (const {path, status, from} of files.filter(
    (file) => file.status === 'renamed' || file.status === 'deleted' || !told.has(file.path),
  )) {
    terminal.print(
      `  ${painted(terminal.colours, status)} file ${from ? `${terminal.shown(from)} → ` : ''}${terminal.shown(path)}`,
    )
  }
}

export function showDiagrams(terminal: Terminal, diagrams: DiagramChange[]): void {
  for (const {change, view, file} of diagrams)
    terminal.print(
      `  ${painted(terminal.colours, change)} diagram of ${plain(view)}   ${terminal.colours.dim(terminal.shown(file))}`,
    )
}

function libraryOf({name, version, from}: LibraryChange): string {
  return `library ${name} ${from === undefined ? '' : `${from} → `}${version}`
}

function showLibraries(terminal: Terminal, libraries: LibraryChange[]): void {
  for (const one of libraries) terminal.print(`  ${painted(terminal.colours, one.change)} ${plain(libraryOf(one))}`)
}

function amount(changes: Change[], files: FileChange[], diagrams: unknown[], {length}: unknown[]): string {
  const text = changes.length > 0 ? count(changes.length, 'change') : `the text of ${count(files.length, 'file')}`
  return [
    files.length > 0 && text,
    diagrams.length > 0 && count(diagrams.length, 'diagram'),
    length > 0 && `${length} ${length === 1 ? 'library' : 'libraries'}`,
  ]
    .filter(Boolean)
    .join(' and ')
}

/** The last words of a command that has deleted something. */
export function showDeletions(terminal: Terminal, ...results: (PushResult | PullResult | undefined)[]): void {
  const deleted = (result: PushResult | PullResult): string | false => {
    const diagrams =
      'deletedDiagrams' in result
        ? result.deletedDiagrams
        : (result.diagrams ?? []).filter(({change}) => change === 'removed')
    const counts = {
      element: result.changes.filter(({change}) => change === 'removed').length,
      file: result.files.filter(({status}) => status === 'deleted').length,
      diagram: diagrams.length,
    }
    const parts = Object.entries(counts).flatMap(([noun, number]) => (number > 0 ? count(number, noun) : []))
    return parts.length > 0 && `${parts.join(' and ')} ${'applied' in result ? 'in SysON' : 'here'}`
  }
  const all = results.flatMap(
    (result) => (result && (!('applied' in result) || result.applied) && deleted(result)) || [],
  )
  if (all.length > 0)
    terminal.print(`That deleted ${all.join(', and ')}. If it was an accident, run 'syson-sync undo'.`)
}

export function showPush(terminal: Terminal, result: PushResult, isDryRun = false): void {
  const changes = withoutFileHeaders(result.changes)
  const {files, deletedDiagrams, backup, diagrams = [], libraries = [], resolved} = result
  const drawn = (result.drawn ?? []).filter((name) => !diagrams.some(({view}) => view === name))
  const project = plain(result.project)
  showLibraries(terminal, libraries)
  showChanges(terminal, changes)
  showFiles(terminal, files, changes)
  showDiagrams(terminal, diagrams)
  // Those whose files were deleted come last, and have just been listed.
  for (const name of deletedDiagrams.slice(
    0,
    deletedDiagrams.length - diagrams.filter(({change}) => change === 'removed').length,
  ))
    terminal.print(`  ${painted(terminal.colours, 'removed')} diagram ${plain(name)}`)
  for (const name of drawn) terminal.print(`  ${painted(terminal.colours, 'added')} diagram of ${plain(name)}`)
  for (const {view, url} of result.links ?? []) terminal.print(plain(`Open ${view} at ${url}`))
  if (backup) terminal.print(`The project as it was is in ${plain(backup)}.`)
  const pushed = amount(changes, files, [...diagrams, ...drawn], libraries)
  if (resolved)
    terminal.print(
      `${isDryRun ? 'Would set' : 'Set'} ${count(resolved, 'reference')} that had no target in ${project}.`,
    )
  if (pushed) terminal.print(`${isDryRun ? 'Would push' : 'Pushed'} ${pushed} to ${project}.`)
  else if (!resolved)
    terminal.print(
      result.applied ? `Stored the files' text in ${project}. No element changed.` : `Nothing to push to ${project}.`,
    )
}

export function showLeftOut(terminal: Terminal, leftOut: NonNullable<StatusResult['leftOut']>): void {
  if (leftOut.length > 0)
    terminal.print('These are only in SysON, since text cannot say them. Open each link, and complete or delete it:')
  for (const {element, url, file, line} of leftOut)
    terminal.print(
      `  ${plain(element)}   ${terminal.colours.dim(`${terminal.shown(file)}:${line}`)}\n    ${plain(url)}`,
    )
}

export function showPull(terminal: Terminal, result: PullResult): void {
  const changes = withoutFileHeaders(result.changes)
  const {project, files, conflicts, committed, diagrams = [], libraries = []} = result
  showLibraries(terminal, libraries)
  showChanges(terminal, changes)
  showFiles(terminal, files, changes)
  showDiagrams(terminal, diagrams)
  if (files.length + diagrams.length + libraries.length > 0)
    terminal.print(
      `Pulled ${amount(changes, files, diagrams, libraries)} from ${plain(project)}${committed ? ', and committed them' : ''}.`,
    )
  else if (conflicts.length === 0) terminal.print(`Nothing to pull from ${plain(project)}.`)
}

export function showConflicts(terminal: Terminal, {conflicts}: PullResult, command: 'pull' | 'sync'): void {
  terminal.fail(conflicts.map(({path, reason}) => `Conflict in ${terminal.shown(path)}: ${reason}.`).join('\n'), [
    command === 'pull'
      ? 'Settle it in the file and push, or:'
      : 'Nothing was pushed. Settle it in the file and sync again, or:',
    ['syson-sync resolve', 'choose for each element'],
    [`syson-sync ${command} --ours`, 'keep your side'],
    [`syson-sync ${command} --theirs`, "keep SysON's side"],
  ])
}

const WAY_WORDS = {out: 'to push', in: 'to pull', conflict: 'on both sides'}

function showWhy(terminal: Terminal, reasons: Why[] = []): void {
  for (const {what, way, reason} of reasons)
    terminal.print(
      `      ${terminal.colours.dim(WAY_WORDS[way].padEnd(13))}   ${plain(`${what}: ${reason}`).replaceAll('\n', ' ')}`,
    )
}

export function showStatus(terminal: Terminal, project: string, result: StatusResult): void {
  const ofDiagrams = (result.diagrams ?? []).map(({file, local, remote}) => ({
    path: file,
    local,
    remote,
    conflict: false,
  }))
  const files: FileStatus[] = [...result.files, ...ofDiagrams]
  const libraries = (result.libraries ?? []).map((one) => ({
    local: 'unchanged',
    remote: 'unchanged',
    [one.side]: one.change,
    name: libraryOf(one),
  }))
  if (files.length + libraries.length === 0) return terminal.print(`In step with ${plain(project)}.`)
  const side = (status: string): string => (status === 'unchanged' ? ' '.repeat(8) : painted(terminal.colours, status))
  terminal.print(terminal.colours.dim('  here     in SysON'))
  for (const {path, local, remote, conflict} of files) {
    terminal.print(
      `  ${side(local)} ${side(remote)}   ${terminal.shown(path)}${conflict ? terminal.colours.red('   conflict') : ''}`,
    )
    showWhy(
      terminal,
      result.why?.filter(({file}) => file === path),
    )
  }
  for (const {local, remote, name} of libraries) terminal.print(`  ${side(local)} ${side(remote)}   ${plain(name)}`)
  showWhy(
    terminal,
    result.why?.filter(({file}) => !files.some(({path}) => path === file)),
  )
  const steps = (['pull', 'push'] as const).filter((step) =>
    [...files, ...libraries].some((file) => file[step === 'pull' ? 'remote' : 'local'] !== 'unchanged'),
  )
  const next = steps.length > 1 ? 'sync' : steps[0]
  terminal.print(
    `${files.length > 0 ? count(files.length, 'file') : 'Libraries'} out of step with ${plain(project)}. Next: syson-sync ${next}.`,
  )
}

export function showDiff(terminal: Terminal, files: FileDiff[]): void {
  const {bold, cyan, green, red} = terminal.colours
  for (const {diff} of files) {
    const lines = plain(diff).replace(/\n$/, '').split('\n')
    const paint = (line: string, at: number): string =>
      (at < 2 ? bold : line[0] === '+' ? green : line[0] === '-' ? red : line[0] === '@' ? cyan : String)(line)
    terminal.print(lines.map(paint).join('\n'))
  }
}
