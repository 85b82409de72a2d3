/** `push --merge`: a pull that is only worked out, and then an ordinary push of the files as that would leave them. */
import type {SyncError} from '../../errors'
import {topNames} from '../../sysml/compile/library-texts'
import {NameFinder} from '../../sysml/compile/neighbourhood'
import type {Side} from '../../sysml/merge/conflicts'
import {parseFile} from '../../sysml/syntax/parse'
import {serialsOf, textHash, type Stamp} from '../../syson/project/stamp'
import type {Comparison} from '../compare/compare'
import {localStatus, type FileState} from '../compare/file-state'
import {shortCommit, shortHash} from '../../local/commits'
import type {PushOptions} from '../link/push-options'
import {afterPull} from '../pull/incoming'
import {planPull} from '../pull/plan-pull'
import {refusalFor} from './behind'
import {outgoing} from './outgoing'
import {MAX_COMMITS} from './stamps'

export interface Merging {
  /** Every file of the comparison, with SysON's changes in it. */
  files: FileState[]
  /** The selected files, without those that have a conflict or depend on one that has. */
  sendable: FileState[]
  conflict?: {
    refusal: SyncError
    dependants: FileState[]
    /** Whether a text uses a name from a file that waits. */
    mentions: (text: string) => boolean
  }
  /** By key: the file's own text, where SysON is to learn that it was sent. */
  ownTexts: ReadonlyMap<string, string>
  /** Missing if only some files are pushed, or if `HEAD` was sent before. */
  merged?: Stamp['merged']
}

async function mergedAfter({history, merged, files}: Comparison): Promise<Stamp['merged']> {
  const commits = (await history.commits()).map(shortCommit)
  if (commits.length === 0) return undefined
  return {
    serial: (merged?.serial ?? 0) + 1,
    commits: [...new Set([...commits, ...(merged?.commits ?? [])])].slice(0, MAX_COMMITS),
    paths: files.flatMap(({local}) => (local ? shortHash(local.path) : [])),
  }
}

/** The plain names of the members that a file adds, or else of those that it deletes. */
function namesOfMoved({findings = []}: FileState, side: 'local' | 'remote'): string[] {
  return findings.flatMap(({onlyIn, way, name}) =>
    onlyIn === side && way === 'out' ? (name.split('::').at(-1) ?? []) : [],
  )
}

/** A changed file waits if it uses a name from one that waits, or if a member has moved between the two. */
function withDependants(
  conflicts: FileState[],
  changed: FileState[],
): {waiting: Set<FileState>; mentions: (text: string) => boolean} {
  const waiting = new Set(conflicts)
  const names: string[] = []
  const mentions = (text: string): boolean => new NameFinder(names).namesIn(text).length > 0
  for (const file of waiting) {
    for (const version of [file.local, file.remote])
      if (version) names.push(...topNames(parseFile(version.path, version.text).root))
    const hasMoved = (from: FileState, to: FileState): boolean =>
      namesOfMoved(from, 'remote').some((name) => namesOfMoved(to, 'local').includes(name))
    for (const other of changed)
      if (mentions(other.local?.text ?? '') || hasMoved(other, file) || hasMoved(file, other)) waiting.add(other)
  }
  return {waiting, mentions}
}

/** With `prefer` there is no conflict. */
export async function mergeOntoRemote(
  comparison: Comparison,
  selected: FileState[],
  options: PushOptions,
  prefer?: Side,
): Promise<Merging> {
  // A syntax error is to be told with the lines of the user's own text.
  outgoing(selected, options)
  const {incoming} = await planPull(comparison, selected, prefer)
  const changed = selected.filter((file) => localStatus(file) !== 'unchanged')
  const conflicts = prefer
    ? []
    : changed.filter((file) => incoming.get(file)?.isConflict || (file.remote && !file.base))
  const {waiting, mentions} = withDependants(conflicts, changed)
  const sendable = selected.filter((file) => !waiting.has(file))
  const {isLate} = comparison.viewpoint
  const isNews = (file: FileState, text: string): boolean =>
    changed.includes(file) || (!isLate && !serialsOf(file.document?.stamp).has(textHash(text)))
  const dependants = [...waiting].filter((file) => !conflicts.includes(file))
  return {
    files: comparison.files.map((file) => (waiting.has(file) ? file : afterPull(file, incoming.get(file)))),
    sendable,
    conflict:
      conflicts.length > 0
        ? {refusal: await refusalFor(conflicts, comparison.history, true), dependants, mentions}
        : undefined,
    ownTexts: new Map(
      sendable.flatMap((file) => (file.local && isNews(file, file.local.text) ? [[file.key, file.local.text]] : [])),
    ),
    merged: isLate || prefer || sendable.length < comparison.files.length ? undefined : await mergedAfter(comparison),
  }
}
