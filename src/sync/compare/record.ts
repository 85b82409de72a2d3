/** Writes down what is now in step: the journals in `.syson/`, and the manifest. */
import type {Snapshot} from '../../syson/project/project-zip'
import {lineageOf, textHash} from '../../syson/project/stamp'
import type {History} from '../../workspace/git/history'
import {withSync, type Base, type Journal, type Sync} from '../../workspace/journal'
import {writeManifest, type ManifestEntry} from '../../workspace/manifest'
import {gitMarkOf} from '../../workspace/sync-mark'
import {withSettlements} from '../decide/traces'
import type {Link} from '../link/link'
import type {Comparison} from './compare'
import {isInStep, pathOf, remoteAsBase, UNKNOWN_TEXT, type FileState} from './file-state'
import {StoredLedger} from './stored-ledger'

/** What a push or pull made of a file. Without a `base`, the file and its document are both gone. */
export interface Outcome {
  documentId: string
  base?: Base
  localPath?: string
  kept?: Sync['kept']
  /** For a push: the stamp's count of pushes after it. */
  pushed?: {serial: number | undefined}
}

/** By the key of the file. */
export type Outcomes = ReadonlyMap<string, Outcome>

function isSame(first: Sync | undefined, second: Base | undefined): boolean {
  if (!second || first?.text === undefined) return first?.text === second?.text
  return (['path', 'label', 'text', 'remoteText'] as const).every((key) => first[key] === second[key])
}

/** For a file that no push or pull has touched: the version in which it is found in step, if the journal lacks that. */
export function newlyInStep(file: FileState): Pick<Outcome, 'base'> | undefined {
  const isAdopted = file.journal.length === 0 && file.base?.remoteText !== undefined
  const base = isAdopted ? file.base : remoteAsBase(file)
  return !file.isExcluded && (isAdopted || isInStep(file)) && !isSame(file.journal.at(-1), base) ? {base} : undefined
}

/** The very same journal if there is nothing to add to it. */
async function journalAfter(
  file: FileState,
  given: Outcome | undefined,
  history: History,
  ledger: StoredLedger,
): Promise<Journal> {
  const outcome: Partial<Outcome> | undefined = given ?? newlyInStep(file)
  const earlier = withSettlements(file.journal, file.local)
  if (!outcome) return earlier
  const {base, pushed, kept, documentId = file.key, localPath: path = pathOf(file)} = outcome
  const [head, branch, place] = await Promise.all([
    history.head(),
    history.branch(),
    pushed ? history.recentCommits().then((commits) => ({commits})) : gitMarkOf(history),
  ])
  const journal = withSync(file.hasGoneBack ? [] : earlier, {
    ...(base ?? {path, label: path}),
    isOwn: pushed && true,
    serial: pushed?.serial ?? lineageOf(file.document?.stamp).serial,
    ledger: ledger.markFor(documentId, path, base),
    kept,
    ...(head && {head, branch, ...place}),
  })
  // With no Git, nothing but its user changes a file.
  return head ? journal : journal.slice(-1)
}

/** For files that have neither come, gone nor moved. `stored` is the project as it is now. */
export async function recordSome(
  link: Link,
  files: FileState[],
  outcomes: Outcomes,
  history: History,
  stored: Snapshot,
): Promise<void> {
  const [journals, ledger] = [new Map<string, Journal>(), new StoredLedger(stored)]
  for (const file of files) journals.set(file.key, await journalAfter(file, outcomes.get(file.key), history, ledger))
  await link.workspace.state.settle(link.project.id, journals, new Map(files.map(({key, journal}) => [key, journal])))
}

async function recordJournals(link: Link, comparison: Comparison, outcomes: Outcomes): Promise<Comparison> {
  const {state, history, ledger} = comparison
  const ids = new Map([...state.journals].map(([id, journal]) => [journal[0], id]))
  const inUse = new Set(comparison.files.map(({journal}) => journal[0]))
  const journals = new Map(
    [...state.journals].filter(([, one]) => one.at(-1)?.text === undefined && !inUse.has(one[0])),
  )
  const files: FileState[] = []
  for (const file of comparison.files) {
    const outcome = outcomes.get(file.key)
    const id = (outcome?.base ? outcome.documentId : file.document?.id) ?? ids.get(file.journal[0]) ?? file.key
    const journal = await journalAfter(file, outcome, history, ledger)
    if (journal.some(({text}) => text !== undefined)) journals.set(id, journal)
    files.push({...file, journal})
  }
  const dropped = [...state.journals.keys()].map((id) => [id, undefined] as const)
  await link.workspace.state.settle(link.project.id, new Map([...dropped, ...journals]), state.journals)
  return {...comparison, files, state: {...state, journals}}
}

async function manifestAfter(
  link: Link,
  {files, manifest, history}: Comparison,
  outcomes: Outcomes,
): Promise<ManifestEntry> {
  const documents: Record<string, string> = {}
  const firstTexts: Record<string, string> = {}
  const listed = new Set(Object.values(manifest?.documents ?? {}))
  for (const file of files) {
    const untouched = {
      documentId: file.key,
      base: isInStep(file) && !file.isExcluded ? remoteAsBase(file) : file.base,
      localPath: file.local?.path,
    }
    const {documentId: id, base, localPath, pushed}: Outcome = outcomes.get(file.key) ?? untouched
    const path = localPath ?? base?.path ?? (file.isExcluded ? file.remote?.path : undefined)
    const hasDocument = outcomes.has(file.key) ? !!base : !!file.remote || (!!base && listed.has(id))
    if (path === undefined || !hasDocument || file.document?.isLibrary) continue
    // Every clone writes the same manifest, however its disk spells an accent.
    const isTwin = files.some((other) => other !== file && pathOf(other) === path.normalize('NFC'))
    documents[isTwin ? path : path.normalize('NFC')] = id
    const known = manifest?.firstTexts?.[id]
    const isUnstamped = base && !pushed && base.text !== UNKNOWN_TEXT && base.text !== file.document?.stamp?.text
    // Until the file is committed, a later pull may still change the text with which Git gets it.
    const isFirst =
      !listed.has(id) ||
      (known && outcomes.has(file.key) && !((await history.head()) && (await history.versionAt('HEAD', [path]))))
    const hash = isUnstamped && isFirst ? textHash(base.text) : known
    if (hash) firstTexts[id] = hash
  }
  return {project: link.project.id, documents, firstTexts}
}

/** `stored` is the project as it is now. Returns the comparison with that ledger, and the new journals and manifest. */
export async function record(
  link: Link,
  comparison: Comparison,
  outcomes: Outcomes = new Map(),
  stored = comparison.snapshot,
): Promise<Comparison> {
  const ledger = stored === comparison.snapshot ? comparison.ledger : new StoredLedger(stored)
  const recorded = await recordJournals(link, {...comparison, snapshot: stored, ledger}, outcomes)
  if (!link.isConfigured) return recorded
  const manifest = await manifestAfter(link, comparison, outcomes)
  await writeManifest(link.workspace.directory, link.remote, manifest)
  return {...recorded, manifest}
}
