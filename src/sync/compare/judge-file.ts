/** Gathers the evidence on one model file, has the rule judge it, and gives the file the base that follows from that. */
import {shortCommit, shortHash} from '../../local/commits'
import {languageOfPath} from '../../sysml/language/language'
import {settleConflicts} from '../../sysml/merge/conflicts'
import {merge} from '../../sysml/merge/merge'
import {parseFile} from '../../sysml/syntax/parse'
import type {Stamp} from '../../syson/project/stamp'
import type {FileVersion, History} from '../../workspace/git/history'
import {withEnoughPast} from '../../workspace/git/past'
import {baseOf, type Base, type Journal} from '../../workspace/journal'
import type {ManifestEntry} from '../../workspace/manifest'
import {FILE, liveBranches} from '../decide/ledger'
import {pathIn} from '../decide/member-cells'
import {currentPage, type Held} from '../decide/text-page'
import {ruleOnText, type TextRuling} from '../decide/text-ruling'
import type {Viewpoint} from '../decide/timeline'
import type {Link} from '../link/link'
import {isInStep, pathOf, pathsOf, UNKNOWN_TEXT, type FileState} from './file-state'
import {withoutInvalid} from './skip-invalid'
import type {StoredLedger} from './stored-ledger'
import {hasGoneBack} from './went-back'

export interface Judge {
  link: Link
  ledger: StoredLedger
  history: History
  viewpoint: Viewpoint
  manifest?: ManifestEntry
  /** What `push --merge` last noted of the whole project. */
  merged?: Stamp['merged']
  /** Hashes of the stamps that an earlier release sent from here without seeing the answer. */
  sent?: readonly string[]
  /** The journals of every project that this folder has been linked to. */
  otherSyncs?: () => Promise<Journal[]>
  /** The journals are those of the project that this one was copied from. */
  isCopy?: boolean
}

function listedPathOf({key}: FileState, {manifest}: Judge): string | undefined {
  return Object.entries(manifest?.documents ?? {}).find(([, id]) => id === key)?.[0]
}

function knownPaths(file: FileState, {page}: Held, judge: Judge): string[] {
  const known = [
    ...pathsOf(file),
    listedPathOf(file, judge),
    file.document?.stamp?.path,
    ...file.journal.map(({path}) => path),
    ...(page.things.get(FILE) ?? []).map(({state}) => pathIn(state)).reverse(),
  ]
  // The server's word must not lead out of the model's folder.
  const isInside = (path: string): boolean => path.split('/').every((segment) => !['', '.', '..'].includes(segment))
  // On macOS, Git has a name composed that the disk may have decomposed.
  const paths = known.filter((path) => path !== undefined).flatMap((path) => [path, path.normalize('NFC')])
  return [...new Set(paths.filter(isInside))]
}

/** A copy of a project knows nothing of the syncs that came after it was made. */
function journalForCopy({journal}: FileState, {page}: Held, {viewpoint}: Judge): Journal {
  const firstOwn = page.events.find(({pusher}) => pusher?.clone === viewpoint.clone)
  const until = firstOwn ? firstOwn.time - 1 : page.time
  return journal.filter(({ledger}) => ledger?.page !== page.id || ledger.time <= until)
}

/** For a file that this clone has not synced: a text that is known to have been in SysON, though no ledger says so. */
async function borrowedSync(file: FileState, held: Held, judge: Judge): Promise<FileVersion | undefined> {
  const {local, document} = file
  const {history, merged} = judge
  if (!local) return undefined
  // A duplicated or restored project has the stamps of the one that it came from.
  if (document?.stamp)
    return (await judge.otherSyncs?.())?.some((journal) => journal.at(-1)?.text === document.stamp?.text)
      ? document.stamp
      : undefined
  const wasThere = listedPathOf(file, judge) !== undefined || merged?.paths.includes(shortHash(local.path))
  if (document ?? (held.page.time > 0 || !wasThere)) return undefined
  const sent = (await history.commits()).find((commit) => merged?.commits.includes(shortCommit(commit)))
  const committed = await history.versionAt(sent ?? 'HEAD', [local.path])
  return committed ?? (sent ? undefined : {path: local.path, text: UNKNOWN_TEXT})
}

/** A member that is between conflict markers, or half typed, counts as SysON has it. */
function judgedVersion({local, remote, journal}: FileState): FileVersion | undefined {
  if (!local || !remote) return local
  const tree = parseFile(local.path, settleConflicts(local.text, 'theirs'))
  const text = tree.problems.length === 0 ? tree.text : withoutInvalid(tree, remote.text)
  return {path: local.path, text: text ?? journal.at(-1)?.text ?? UNKNOWN_TEXT}
}

function withRuling(file: FileState, judged: FileVersion | undefined, ruling: TextRuling): FileState {
  const {local, remote, document, journal} = file
  const {findings} = ruling
  const baseAt = (path: string, text: string): Base => ({
    path,
    text,
    label:
      document && path === remote?.path
        ? document.label
        : (journal.findLast((sync) => sync.path === path)?.label ?? path),
  })
  if (!judged || !remote) {
    const isNew = ruling.path === (local ? 'out' : 'in')
    const text = ruling.path === 'conflict' ? UNKNOWN_TEXT : ((local ?? remote)?.text ?? '')
    return {...file, findings, base: isNew ? undefined : baseAt(pathOf(file), text)}
  }
  if (!ruling.isRelated) return {...file, base: undefined}
  const path = {same: remote.path, out: remote.path, in: judged.path, conflict: journal.at(-1)?.path ?? UNKNOWN_TEXT}[
    ruling.path
  ]
  if (ruling.text !== 'conflict')
    return {...file, findings, base: baseAt(path, ruling.text === 'in' ? judged.text : remote.text)}
  const mergeByRule: FileState['merge'] = (text, prefer) => {
    const merged = ruling.merge(prefer)
    const rest = merge(judged.text, text, merged.text, {prefer, language: languageOfPath(judged.path)})
    return {text: rest.text, conflicts: merged.conflicts + rest.conflicts}
  }
  return {...file, findings, base: baseAt(path, UNKNOWN_TEXT), merge: mergeByRule}
}

/** The file's base is its last synced version to begin with. */
export async function judgeFile(unjudged: FileState, judge: Judge): Promise<FileState> {
  if (unjudged.isExcluded || (isInStep(unjudged) && unjudged.base?.text === unjudged.local?.text)) return unjudged
  const {history, viewpoint, manifest} = judge
  const held = judge.ledger.heldFor(unjudged, judge.sent)
  if (!judge.isCopy && hasGoneBack(unjudged, held, judge.ledger.hasPages)) {
    const path = pathOf(unjudged)
    return {...unjudged, hasGoneBack: true, base: {path, label: path, text: UNKNOWN_TEXT}}
  }
  if (isInStep(unjudged)) return unjudged
  const file = judge.isCopy ? {...unjudged, journal: journalForCopy(unjudged, held, judge)} : unjudged
  const last = file.journal.at(-1)
  // The two texts were written differently and meant the same, and the file is still as it was then.
  if (last?.remoteText !== undefined && last.text === file.local?.text) return {...file, base: baseOf(last)}
  const borrowed = last ? undefined : await borrowedSync(file, held, judge)
  const journal = borrowed ? [{path: borrowed.path, label: borrowed.path, text: borrowed.text}] : file.journal
  if (!file.remote && journal.length === 0 && held.page.time === 0) return {...file, base: undefined}

  const local = judgedVersion(file)
  if (local?.text === UNKNOWN_TEXT) return {...file, base: undefined}
  const firstText = manifest?.firstTexts?.[file.key] ?? manifest?.firstTexts?.[manifest.documents[pathOf(file)] ?? '']
  const facts = {local, held, current: currentPage(held, viewpoint.clone), journal, firstText, viewpoint}
  const question = {
    paths: knownPaths(file, held, judge),
    commits: journal.flatMap(({waiting = []}) => waiting),
    branches: liveBranches(held.page),
  }
  return withRuling(file, local, await withEnoughPast(history, question, (past) => ruleOnText({...facts, past})))
}
