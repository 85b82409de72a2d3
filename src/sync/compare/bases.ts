/**
 * Chooses each file's base on every run, since Git moves files too. It starts from the journal, takes out what the file
 * has lost, and adds what it has got through Git. A folder outside Git keeps its last synced text.
 */
import {textHash, type Stamp} from '../../syson/project/stamp'
import type {History} from '../../workspace/git/history'
import {baseOf, type Base} from '../../workspace/journal'
import type {ManifestEntry} from '../../workspace/manifest'
import type {Workspace} from '../../workspace/workspace'
import {FileHistory} from './file-history'
import {isInStep, pathOf, UNKNOWN_TEXT, type Descent, type FileState, type LinkedFile} from './file-state'
import {withoutLapsed} from './lapsed'
import {lineageOf, shortCommit, shortHash} from './lineage'
import {SentVersions} from './sent-versions'
import {BaseFinder} from './through-git'

export interface BaseClues {
  workspace: Workspace
  history: History
  manifest?: ManifestEntry
  /** What `push --merge` last noted of the whole project. */
  merged?: Stamp['merged']
  stamps?: Stamp[]
  /** The bases are for a `push --merge`. */
  isMerging?: boolean
  /** They are for a `push --force`, which also drops the pulled changes that a file has lost. */
  isForced?: boolean
  /** The text that a clone gives a document without a stamp. */
  printed?: (file: LinkedFile) => Promise<string>
}

/** Whether `push --merge` has sent `HEAD`, or a commit that came after it. */
export async function isMergedAlready({history, merged}: Pick<BaseClues, 'history' | 'merged'>): Promise<boolean> {
  const [newest] = merged ? await history.commits() : []
  return newest !== undefined && !!merged?.commits.includes(shortCommit(newest))
}

function listedPathOf({key}: FileState, {manifest}: BaseClues): string | undefined {
  return Object.entries(manifest?.documents ?? {}).find(([, id]) => id === key)?.[0]
}

function baseAt(file: FileState, path: string, text: string): Base {
  return {path, text, label: file.kind === 'linked' && path === file.remote.path ? file.document.label : path}
}

/** A file without a document is new, unless its document was deleted in SysON. */
async function withoutDocument(file: FileState, history: FileHistory, clues: BaseClues): Promise<Descent> {
  const {merged, isMerging, stamps = []} = clues
  const isListed = listedPathOf(file, clues) !== undefined
  if (!merged && !isListed) return {}
  const pushed = isMerging ? stamps.flatMap((stamp) => lineageOf(stamp).commits.map(([commit]) => commit)) : []
  const known = new Set(merged?.commits ?? pushed)
  const sent = (await history.git.commits()).find((commit) => known.has(shortCommit(commit)))
  const [first] = isMerging && !sent ? (await history.revisions('HEAD')).reverse() : []
  const version = await (sent ? history.at(sent) : first?.after())
  if (version && (isListed || merged?.paths.includes(shortHash(version.path))))
    return {base: baseAt(file, version.path, version.text)}
  const isAddedSince = sent && !version
  return isAddedSince || !isListed ? {} : {base: baseAt(file, pathOf(file), UNKNOWN_TEXT)}
}

/** The texts that show a base though no commit is known to be sent. */
async function withoutSentCommit(
  file: LinkedFile,
  history: FileHistory,
  sent: SentVersions,
  clues: BaseClues,
): Promise<Pick<Base, 'text' | 'remoteText'> | undefined> {
  const {local, remote, document} = file
  if (!document.stamp && clues.printed) {
    let printed: string | undefined
    for (const revision of await history.revisions('HEAD')) {
      const text = (await revision.after())?.text
      if (text !== undefined && text === (printed ??= await clues.printed(file))) return {text, remoteText: remote.text}
    }
  }
  return local && sent.serialOf(local.text) !== undefined ? {text: local.text} : undefined
}

async function withoutJournal(
  file: LinkedFile,
  history: FileHistory,
  sent: SentVersions,
  clues: BaseClues,
): Promise<Descent> {
  const {local, remote, document} = file
  const found = await new BaseFinder(file, history, sent, !!clues.isMerging).fromHistory()
  const stampedPath = document.stamp?.path === local?.path ? local?.path : undefined
  const former = found?.anchor.path ?? listedPathOf(file, clues) ?? stampedPath ?? remote.path
  const at = (text: string): Base => baseAt(file, local?.path === remote.path ? remote.path : former, text)
  const isUncommitted = found?.anchor.serial !== sent.serial
  const isOwnText = local && (local.text === remote.text || (local.text === document.stamp?.text && isUncommitted))
  if (isOwnText) return {base: at(local.text)}
  // A duplicated or restored project has the stamps of the one that it came from.
  const elsewhere = local && file.journal.length === 0 ? await clues.workspace.state.allTexts() : []
  const copied = elsewhere.find((text) => sent.serialOf(text) === sent.serial)
  if (found && (copied === undefined || found.anchor.serial === sent.serial))
    return {base: at(found.text), anchor: found.anchor.commit}
  const other = copied === undefined ? await withoutSentCommit(file, history, sent, clues) : {text: copied}
  return other ? {base: {...at(other.text), ...other}} : {}
}

export async function chooseBase(file: FileState, clues: BaseClues): Promise<Descent> {
  const {workspace, manifest, isMerging} = clues
  if (file.isExcluded || isInStep(file)) return {base: baseOf(file.journal.at(-1))}
  const history = new FileHistory(clues.history, file, listedPathOf(file, clues))
  if (isMerging && (await isMergedAlready(clues))) {
    const committed = await history.at('HEAD')
    if (file.journal.length === 0 || committed?.text === file.local?.text)
      return {base: committed && baseAt(file, committed.path, committed.text)}
  }
  const mark = file.local && (await workspace.folder.markOf(file.local.path))
  const own = file.journal.length > 0 ? await withoutLapsed(file, history, {mark, keepsOwnPushes: isMerging}) : {}
  if (clues.isForced && own.withoutLapsed !== undefined) return {...own, base: baseOf(file.journal.at(-1))}
  if (file.kind === 'left-over') return own
  if (file.kind === 'unlinked') return file.journal.length > 0 ? own : withoutDocument(file, history, clues)

  const firstTexts = manifest?.firstTexts ?? {}
  const sent = new SentVersions(
    history,
    file,
    firstTexts[file.key] ?? firstTexts[manifest?.documents[pathOf(file)] ?? ''],
  )
  const {base} = own
  if (!base) return {...own, ...(await withoutJournal(file, history, sent, clues))}
  if (file.local?.text === file.remote.text)
    return {...own, base: {...base, text: file.local.text, remoteText: undefined}}
  const isSettled =
    (base.remoteText ?? base.text) === file.remote.text && file.journal.at(-1)?.head === (await history.git.head())
  const isPlaced = own.isPlacedByGit || own.withoutLapsed !== undefined
  if ((isSettled && !isPlaced) || !(await history.git.head())) return own
  const finder = (): BaseFinder => new BaseFinder(file, history, sent, !!isMerging)
  const start = isPlaced ? await finder().withCommitted(base.text, own) : base.text
  const {text, path = base.path} = await finder().fromJournal(start)
  const moved = path === base.path ? base : baseAt(file, path, base.text)
  return {...own, base: text === base.text ? moved : {path, label: moved.label, text}}
}

/** The last push reached the server if its stamp is there, though its answer never came back. */
export function withAnswer(file: FileState, unanswered: readonly string[]): FileState {
  const {stamp, stampSource = ''} = file.document ?? {}
  if (file.kind !== 'linked' || !stamp || !unanswered.includes(textHash(stampSource))) return file
  const {head, branch} = file.journal.at(-1) ?? {}
  const sync = {path: stamp.path, label: stamp.path, text: stamp.text, serial: stamp.lineage?.serial, head, branch}
  return {
    ...file,
    journal: [
      ...(file.journal.length > 0 ? file.journal : [{path: stamp.path, label: stamp.path}]),
      {...sync, isOwn: true},
    ],
  }
}
