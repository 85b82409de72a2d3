/** Writes down what is now in step: the journals in `.syson/`, and the manifest. */
import {textHash} from '../../syson/project/stamp'
import type {History} from '../../workspace/git/history'
import {withSync, type Base, type Journal, type Sync} from '../../workspace/journal'
import {writeManifest, type ManifestEntry} from '../../workspace/manifest'
import type {Link} from '../link/link'
import type {Comparison} from './compare'
import {isInStep, pathOf, UNKNOWN_TEXT, type FileState} from './file-state'
import {lineageOf} from './lineage'

/** What a push or pull made of a file. Without a `base`, the file and its document are both gone. */
export interface Outcome {
  documentId: string
  base?: Base
  localPath?: string
  contested?: Sync['contested']
  /** For a push: the text that it started from, and the stamp's count of pushes after it. */
  pushed?: {from: Base | undefined; serial: number | undefined}
}

/** By the key of the file. */
export type Outcomes = ReadonlyMap<string, Outcome>

export function remoteAsBase({remote, document}: FileState): Base | undefined {
  return remote && {...remote, label: document.label}
}

function isSame(first: Sync | undefined, second: Base | undefined): boolean {
  if (!second || first?.text === undefined) return first?.text === second?.text
  return (['path', 'label', 'text', 'remoteText'] as const).every((key) => first[key] === second[key])
}

/** The very same journal if there is nothing to add to it. */
async function journalAfter(
  {workspace}: Link,
  file: FileState,
  outcome: Outcome | undefined,
  history: History,
): Promise<Journal> {
  const {journal} = file
  const isFound = journal.length === 0 && file.base !== undefined && file.base.text !== UNKNOWN_TEXT
  const isNewlyInStep = !outcome && !file.isExcluded && isInStep(file) && !isSame(journal.at(-1), remoteAsBase(file))
  if (!outcome && !isNewlyInStep && !(isFound && file.remote)) return journal
  const path = outcome?.localPath ?? pathOf(file)
  const [head, branch, moves, mark] = await Promise.all([
    history.head(),
    history.branch(),
    history.moves(),
    workspace.folder.markOf(path),
  ])
  const entry = (base: Base | undefined, more?: Partial<Sync>): Sync => ({
    ...(base ?? {path, label: path}),
    serial: lineageOf(file.document?.stamp).serial,
    ...(head && {head, branch, moves: moves.length, file: mark}),
    ...more,
  })
  const start = isNewlyInStep ? remoteAsBase(file) : isFound ? file.base : undefined
  let next = journal.length > 0 ? journal : [entry(start, {anchor: file.anchor ?? head})]
  const arrived = outcome?.pushed ? outcome.pushed.from : outcome ? outcome.base : remoteAsBase(file)
  // A pull is noted even if it brought nothing new, since the file has all of that text again.
  const isPull = outcome && !outcome.pushed
  if (isPull || ((outcome ?? isNewlyInStep) && !isSame(next.at(-1), arrived)))
    next = withSync(next, entry(arrived, {contested: outcome?.contested}))
  if (outcome?.pushed)
    next = withSync(
      next,
      entry(outcome.base, {isOwn: true, ...(outcome.pushed.serial && {serial: outcome.pushed.serial})}),
    )
  // With no Git, nothing but its user changes a file.
  return head ? next : next.slice(-1)
}

/** For files that have neither come, gone nor moved, and whose journals are the stored ones. */
export async function recordSome(link: Link, files: FileState[], outcomes: Outcomes, history: History): Promise<void> {
  const journals = new Map<string, Journal>()
  for (const file of files) journals.set(file.key, await journalAfter(link, file, outcomes.get(file.key), history))
  await link.workspace.state.settle(link.project.id, journals, new Map(files.map(({key, journal}) => [key, journal])))
}

/** Returns the comparison with the new journals. */
export async function recordJournals(link: Link, comparison: Comparison, outcomes: Outcomes): Promise<Comparison> {
  const {state, history} = comparison
  const ids = new Map([...state.journals].map(([id, journal]) => [journal, id]))
  const inUse = new Set(comparison.files.map(({journal}) => journal))
  const journals = new Map([...state.journals].filter(([, one]) => one.at(-1)?.text === undefined && !inUse.has(one)))
  const files: FileState[] = []
  for (const file of comparison.files) {
    const outcome = outcomes.get(file.key)
    const id = (outcome?.base ? outcome.documentId : file.document?.id) ?? ids.get(file.journal) ?? file.key
    const journal = await journalAfter(link, file, outcome, history)
    if (journal.some(({text}) => text !== undefined)) journals.set(id, journal)
    files.push({...file, journal})
  }
  const dropped = [...state.journals.keys()].map((id) => [id, undefined] as const)
  await link.workspace.state.settle(link.project.id, new Map([...dropped, ...journals]), state.journals)
  return {...comparison, files, state: {journals, sent: []}}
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
    const isUnstamped = base && !pushed && base.text !== file.document?.stamp?.text
    // Until the file is committed, a later pull may still change the text with which Git gets it.
    const isFirst =
      !listed.has(id) ||
      (known && outcomes.has(file.key) && !((await history.head()) && (await history.versionAt('HEAD', [path]))))
    const hash = isUnstamped && isFirst ? textHash(base.text) : known
    if (hash) firstTexts[id] = hash
  }
  return {project: link.project.id, documents, firstTexts}
}

/** Returns the comparison with the new journals and manifest. */
export async function record(link: Link, comparison: Comparison, outcomes: Outcomes = new Map()): Promise<Comparison> {
  const recorded = await recordJournals(link, comparison, outcomes)
  if (!link.isConfigured) return recorded
  const manifest = await manifestAfter(link, comparison, outcomes)
  await writeManifest(link.workspace.directory, link.remote, manifest)
  return {...recorded, manifest}
}
