/** Decides which file is which document, through renames on either side. */
import path from 'node:path'
import type {Element} from '../../model/element'
import {ownName} from '../../model/matching'
import {allMembers, membersOf} from '../../model/members'
import {parseFile} from '../../sysml/syntax/parse'
import {distinctPath, inKnownFolders, pathKey, safePath} from '../../workspace/disk/safe-path'
import type {FileVersion} from '../../workspace/git/history'
import type {Base} from '../../workspace/journal'
import type {LinkedDocument} from './file-state'

/** A file and a document that belong together. Either may be missing. */
export interface Pairing {
  key: string
  /** The document, and the path that its name stands for. */
  remote?: {document: LinkedDocument; path: string}
  /** The last synced version, and the ID of the document that had it. */
  base?: Base & {documentId: string}
  local?: FileVersion
  strayCopy?: FileVersion
  isExcluded?: boolean
}

export interface PairingInput {
  documents: LinkedDocument[]
  /** By document ID, as is `listed`, the paths in the manifest. */
  bases: ReadonlyMap<string, Base & {documentId: string}>
  listed: ReadonlyMap<string, string>
  texts: ReadonlyMap<string, string>
}

/** The path that the server's name for each document stands for. No two are the same file on any system. */
function remotePaths({documents, bases, listed, texts}: PairingInput): Map<string, string> {
  const paths = new Map<string, string>()
  const [exact, taken] = [new Set<string>(), new Set<string>()]
  const synced = new Set([...bases.values()].map((base) => base.path))
  const settled = ({id, label}: LinkedDocument): string | undefined =>
    bases.get(id)?.label === label ? bases.get(id)?.path : undefined
  const shared = ({id, label, stamp}: LinkedDocument): string | undefined => {
    const file = bases.has(id) ? undefined : listed.get(id)
    const plain = file?.replace(/ \(\d+\)(\.\w+)$/, '$1') ?? ''
    const isAdapted = plain === inKnownFolders(safePath(label), [plain])
    return file !== undefined && (!stamp || isAdapted) && (texts.has(file) || file === safePath(file))
      ? file
      : undefined
  }
  const existing = ({label}: LinkedDocument): string | undefined => (texts.has(label) ? label : undefined)
  const fresh = ({label}: LinkedDocument): string => {
    // A file that differs from the name only in case is another file here, and must not be written over elsewhere.
    const others = [...texts.keys()].filter((file) => file !== safePath(label) && !isFormer(label, file)).map(pathKey)
    const staying = [...exact, ...[...texts.keys()].filter((file) => !synced.has(file))]
    return distinctPath(inKnownFolders(safePath(label), staying), new Set([...taken, ...others]))
  }
  const isFormer = (label: string, file: string): boolean =>
    documents.some((one) => one.label === label && bases.get(one.id)?.path === file)
  for (const choose of [settled, shared, existing, fresh]) {
    // Of two documents with one name, the one that was pushed to has the file.
    for (const document of documents
      .filter(({id}) => !paths.has(id))
      .sort((a, b) => Number(!a.stamp) - Number(!b.stamp))) {
      const file = choose(document)
      if (file === undefined || exact.has(file)) continue
      paths.set(document.id, file)
      exact.add(file)
      taken.add(pathKey(file))
    }
  }
  return paths
}

/** Top-level names count most: a file is mostly known by its package. */
function similarity(first: Element, second: Element): number {
  const share = (list: (root: Element) => Element[]): number => {
    const names = (root: Element): Set<string> => new Set(list(root).flatMap((member) => ownName(member) ?? []))
    const [left, right] = [names(first), names(second)]
    return [...left].filter((name) => right.has(name)).length / Math.max(left.size, right.size, 1)
  }
  return share(membersOf) + share(allMembers)
}

/** Gives the documents that have lost their file, or never had one here, the most similar file that has no document. */
function pairBySimilarity(lonely: Pairing[], free: Map<string, string>): void {
  if (lonely.length === 0 || free.size === 0) return
  const candidates = [...free].map(([file, text]) => ({file, text, root: parseFile(file, text).root}))
  const scores = lonely.flatMap((state) => {
    const {base, remote} = state
    if (!remote) return []
    const known = base?.text ?? remote.document.stamp?.text
    const root = known === undefined ? remote.document.root : parseFile(remote.path, known).root
    const name = path.posix.basename(base?.path ?? remote.path)
    return candidates.map(({file, text, root: other}) => {
      const score = (text === known ? 2 : similarity(root, other)) + (path.posix.basename(file) === name ? 0.4 : 0)
      return {state, file, text, score}
    })
  })
  for (const {state, file, text} of scores.filter(({score}) => score >= 0.5).sort((a, b) => b.score - a.score)) {
    if (!state.local && free.delete(file)) state.local = {path: file, text}
  }
}

/** `isExcluded` says which paths are out of bounds here. */
export async function pairFiles(
  input: PairingInput,
  isExcluded: (file: string) => Promise<boolean>,
): Promise<Pairing[]> {
  const {documents, bases, listed, texts} = input
  const paths = remotePaths(input)
  const states = documents.map((document): Pairing => ({
    key: document.id,
    base: bases.get(document.id),
    remote: {document, path: paths.get(document.id) ?? document.label},
  }))
  const free = new Map(texts)
  const take = (file: string | undefined): FileVersion | undefined => {
    const text = file === undefined ? undefined : free.get(file)
    return file !== undefined && text !== undefined && free.delete(file) ? {path: file, text} : undefined
  }
  const claim = (state: Pairing, file: string | undefined): void => void (state.local ??= take(file))
  for (const state of states) claim(state, listed.get(state.key))
  for (const state of states) claim(state, state.base?.path)
  for (const state of states) {
    const {base, remote} = state
    if (base && base.path === remote?.path && free.get(base.path) === base.text) state.strayCopy = take(base.path)
  }

  // A document that was deleted in SysON and made again under its name is the same file, with the same base.
  const gone = [...bases].filter(([id]) => !paths.has(id)).map(([key, base]): Pairing => ({key, base}))
  for (const state of states) {
    const former = gone.findIndex(({base}) => !state.base && base?.path === (state.local ?? state.remote)?.path)
    if (former >= 0) state.base = gone.splice(former, 1)[0]?.base
    claim(state, state.remote?.path)
    if (!state.base) claim(state, state.remote?.document.stamp?.path)
  }
  for (const state of gone) claim(state, state.base?.path)
  for (const state of [...states, ...gone]) {
    const relevant = [state.remote?.path, state.local ? undefined : state.base?.path].filter(
      (file) => file !== undefined,
    )
    state.isExcluded = state.remote?.document.isLibrary
    for (const file of relevant) state.isExcluded ||= file !== state.local?.path && (await isExcluded(file))
  }
  pairBySimilarity(
    states.filter((state) => !state.local && !state.isExcluded),
    free,
  )
  for (const {base, local, remote} of states) {
    // A document that was uploaded by hand has lost its folder, and takes the path of the file that it came from.
    if (local && remote && !base && !remote.document.stamp) remote.path = local.path
  }
  const idOf = new Map([...listed].filter(([id]) => !paths.has(id) && !bases.has(id)).map(([id, file]) => [file, id]))
  const added = [...free].map(([file, text]) => ({key: idOf.get(file) ?? `new:${file}`, local: {path: file, text}}))
  return [...states, ...gone, ...added]
}
