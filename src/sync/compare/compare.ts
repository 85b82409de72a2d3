/** Reads both sides and lines them up. Every command starts here, and nothing here changes either side. */
import {changesBetween} from '../../model/changes'
import type {Element, Language} from '../../model/element'
import {match, type RootPair} from '../../model/match'
import {allMembers, subjectOf} from '../../model/members'
import {once} from '../../once'
import {compile, type Compilation} from '../../sysml/compile/compile'
import {languageOfPath} from '../../sysml/language/language'
import {readPiece, type ParkedPiece} from '../../syson/patch/pieces'
import type {Snapshot} from '../../syson/project/project-zip'
import {dependencyMark, findStamp, MERGE_NOTES, readStamp, stampHead, type Stamp} from '../../syson/project/stamp'
import type {ResultTable} from '../../workspace/derived-cache'
import type {Listing} from '../../workspace/folder'
import type {History} from '../../workspace/git/history'
import {baseOf, type Base, type Journal} from '../../workspace/journal'
import {readManifest, type ManifestEntry} from '../../workspace/manifest'
import type {SyncState} from '../../workspace/state'
import {elementIdsOf} from '../decide/text-page'
import type {Viewpoint} from '../decide/timeline'
import type {Link} from '../link/link'
import {isInStep, pathOf, pathsByKey, pathsOf, remoteAsBase, type FileState, type LinkedDocument} from './file-state'
import type {HeadStart} from './head-start'
import {judgeFile} from './judge-file'
import {pairFiles, type Pairing} from './pairing'
import {reachOf, wholeReach, type Reach} from './reach'
import {splicedModel, stampedModel, type RemoteModel, type RemoteSource} from './remote-text'
import {respelled, spellingOf} from './spelling'
import {isIntact, placesIn} from './stamping'
import {StoredLedger} from './stored-ledger'
import {isStubStamp, withoutStubs} from './stubs'
import {undoDamageIn} from './undo-damage'
import {UPLOAD_MARK} from './uploaded'
import {viewpointOf} from './viewpoint'

export interface CompareOptions {
  /** The comparison is for a `push --merge`. */
  isMerging?: boolean
  /** It is for a `push --force`, which sends every file that differs. */
  isForced?: boolean
  headStart?: HeadStart
  /** Compile every file, and not just those that the changes reach. */
  isWhole?: boolean
  /** What the project is known to hold, in place of a read. */
  snapshot?: Snapshot
  /** For a copy of a project: the ID of the original, whose journals then count. */
  original?: string
  /** Warn of what text cannot say of an edit in SysON, even if the edit changes no text. */
  tellsAll?: boolean
}

export interface Comparison {
  files: FileState[]
  snapshot: Snapshot
  listing: Listing
  state: SyncState
  manifest: ManifestEntry | undefined
  history: History
  ledger: StoredLedger
  viewpoint: Viewpoint
  /** What `push --merge` last noted of the whole project. */
  merged: Stamp['merged']
  /** The paths of the files that the first release wrote in place of KerML. They are not in the listing. */
  stubs: string[]
  /** What an interrupted push has left on the server. */
  parked: ParkedPiece[]
  /** The remote texts compiled, if working them out took that. */
  spliced?: Pick<Compilation, 'trees'>
  /** These are worked out when first asked for. A project that nobody has changed in SysON needs none. */
  library: () => Promise<readonly Element[]>
  reach: () => Promise<Reach>
  /** That of the files within reach, and that of all. */
  reachedModel: () => Promise<RemoteModel>
  remoteModel: () => Promise<RemoteModel>
}

/** A rename in SysON changes no text, so it must not change what language the file is taken to be in. */
function inLanguage(name: string, language: Language): string {
  return languageOfPath(name) === language ? name : `${name.replace(/\.(sysml|kerml)$/i, '')}.${language}`
}

function linkedDocuments(
  {documents, hashes}: Snapshot,
  {texts}: Listing,
  {reporter}: Link,
  intact: ResultTable<boolean>,
): LinkedDocument[] {
  return documents.flatMap(({id, name, root, annotations}) => {
    const stampSource = findStamp(annotations)
    const found = stampSource === undefined ? undefined : readStamp(stampSource, name)
    const stamp = found && isStubStamp(found) ? undefined : found
    if (stampSource !== undefined && !found)
      reporter.warn(
        `The stamp on ${name} is damaged, so its notes come from your file alone. The next push replaces it.`,
      )
    const isUploaded = !stamp && annotations.includes(UPLOAD_MARK)
    if (!root) return []
    root.language = languageOfPath(stamp?.path ?? name)
    const label = stamp?.name === name ? stamp.path : inLanguage(name, root.language)
    const isLibrary = stamp?.library && !texts.has(label)
    const elementIds = (): Map<number, string> => (stamp ? elementIdsOf(stamp) : new Map<number, string>())
    const hash = hashes.get(root)
    const check = (): boolean => !!stamp && isIntact(stamp, root)
    const isAsStamped = stamp && (hash ? intact(hash + stampHead(stampSource), check) : check())
    const damage = stamp && !isAsStamped ? undoDamageIn(root, stamp) : undefined
    for (const {warning} of damage?.lost ?? []) reporter.warn(warning)
    return {
      damage,
      id,
      name,
      root,
      stamp,
      stampSource,
      label,
      isUploaded,
      isLibrary,
      elementIds,
      isIntact: isAsStamped,
    }
  })
}

function parkedPieces({documents}: Snapshot): ParkedPiece[] {
  return documents.flatMap(({root, annotations}) =>
    root ? annotations.flatMap((source) => readPiece(source) ?? []).map(({hash}) => ({rootId: root.id, hash})) : [],
  )
}

/** `stamped` are the names of the documents that have been pushed to. Two clones may have made one of the same name at once. */
function isLeftOver(document: LinkedDocument, {base, local}: Pairing, stamped: ReadonlySet<string>): boolean {
  const members = allMembers(document.root).map(subjectOf)
  if (document.stamp) return document.stamp.deleted === true && members.length === 0
  const isPristine =
    members.length === 1 && members[0]?.type === 'Package' && members[0].attributes.declaredName === 'Package1'
  return isPristine && !base && (document.name === local?.path || stamped.has(document.name))
}

function sourceOf(pairing: Pairing, mark: string | undefined, stamped: ReadonlySet<string>): RemoteSource[] {
  const {key, remote, base, local} = pairing
  if (!remote || isLeftOver(remote.document, pairing, stamped)) return []
  const {root, stamp, isUploaded, isIntact, damage} = remote.document
  const seed = base?.remoteText ?? base?.text ?? local?.text
  return [
    {
      id: key,
      path: (local ?? remote).path,
      root,
      stamp,
      seed,
      isUploaded,
      isIntact,
      damage,
      hasOtherLibraries: !!stamp && stamp.dependencies !== mark,
    },
  ]
}

/** The `elementId` of the member at each offset of a spliced text. */
function splicedIds({compilation, storage}: RemoteModel, key: string): Map<number, string> {
  const tree = compilation.trees.get(key)
  const stored = (tree ? placesIn(tree) : []).map(([member, place]) => ({place, member: storage.after(member)}))
  return new Map(stored.flatMap(({place, member}) => (member ? [[place, subjectOf(member).elementId]] : [])))
}

/** Its base is still the last synced version. `text` is the remote text, if the document has one. */
function fileOf(
  pairing: Pairing,
  text: string | undefined,
  spliced: RemoteModel | undefined,
  journals: SyncState['journals'],
): FileState {
  const {key, remote, local, strayCopy, isExcluded = false} = pairing
  const path = (local ?? remote)?.path
  const isDeletedHere = (journal: Journal): boolean =>
    journal.at(-1)?.text === undefined && journal.at(-1)?.path === path
  const journal =
    (pairing.base ? journals.get(pairing.base.documentId) : [...journals.values()].find(isDeletedHere)) ?? []
  const side = {key, journal, base: baseOf(journal.at(-1)), local, strayCopy, isExcluded}
  if (!remote) return {...side, kind: 'unlinked'}
  const isSpliced = spliced?.compilation.trees.has(key)
  const document =
    spliced && isSpliced ? {...remote.document, elementIds: () => splicedIds(spliced, key)} : remote.document
  return text === undefined
    ? {...side, kind: 'left-over', document}
    : {...side, kind: 'linked', document, remote: {path: remote.path, text}}
}

/** A forced push makes SysON equal to the files, whichever side is newer. */
function forced(file: FileState): FileState {
  return file.isExcluded || isInStep(file) ? file : {...file, base: remoteAsBase(file), merge: undefined}
}

/** A file and a document that nothing shows a common past for are in step if they mean the same. */
async function withEqualsAdopted(
  files: FileState[],
  {remoteModel, library}: Pick<Comparison, 'remoteModel' | 'library'>,
): Promise<FileState[]> {
  const isOpen = ({base, local, remote, journal, findings}: FileState): boolean =>
    !!local &&
    !!remote &&
    local.text !== remote.text &&
    (!base || (journal.length === 0 && !!findings?.some(({way}) => way === 'conflict')))
  if (!files.some(isOpen)) return files
  const remote = (await remoteModel()).compilation
  const texts = files.flatMap((file): [string, string][] => {
    const version = isOpen(file) ? file.local : file.remote
    return version ? [[file.key, version.text]] : []
  })
  const {trees} = compile(texts, await library(), pathsByKey(files))
  const pairOf = (key: string): RootPair => [remote.trees.get(key)?.root, trees.get(key)?.root]
  const matching = match(texts.map(([key]) => pairOf(key)))
  return files.map((file) => {
    if (!isOpen(file) || file.kind !== 'linked' || !file.local) return file
    if (trees.get(file.key)?.problems[0] ?? changesBetween([pairOf(file.key)], matching)[0]) return file
    const {path, text: remoteText} = file.remote
    return {
      ...file,
      base: {path, label: file.document.label, text: file.local.text, remoteText},
      findings: undefined,
      merge: undefined,
    }
  })
}

/** SysON gives a document that it cannot read as an empty one. That is no deletion, so its file counts as new. */
function withoutUnreadable(
  {documents}: Snapshot,
  known: {journals: SyncState['journals']; manifest: ManifestEntry | undefined},
  {reporter}: Link,
): typeof known {
  const {journals, manifest} = known
  const unreadable = new Set(documents.flatMap(({id, root}) => (root ? [] : id)))
  const entries = Object.entries(manifest?.documents ?? {})
  for (const {id, name} of documents) {
    if (unreadable.has(id) && (journals.has(id) || entries.some(([, listed]) => listed === id)))
      reporter.warn(
        `SysON shows nothing in the document ${name}. Your file stays, and a push makes a new document of it.`,
      )
  }
  return {
    journals: new Map([...journals].filter(([id]) => !unreadable.has(id))),
    manifest: manifest && {...manifest, documents: Object.fromEntries(entries.filter(([, id]) => !unreadable.has(id)))},
  }
}

/** In the ledger of a preview, every push is by one sender, whichever clone makes it. */
export function previewSender(previewId: string): string {
  return `preview of ${previewId.slice(0, 8)}`
}

export async function compare(link: Link, options: CompareOptions = {}): Promise<Comparison> {
  const {workspace, project, reporter} = link
  reporter.progress(`Reading ${project.name}`)
  const [snapshot, found, state, entries] = await Promise.all([
    options.snapshot ?? project.snapshot(),
    workspace.folder.list(),
    workspace.state.read(options.original ?? project.id),
    readManifest(workspace.directory),
  ])
  if (snapshot.unknown.length > 0)
    reporter.warn(
      `This SysON stores what syson-sync does not know: ${snapshot.unknown.join(', ')}. That stays as it is there; a newer syson-sync may show it.`,
    )
  const entry = entries.get(link.remote)
  const known = {
    journals: state.journals,
    manifest: entry?.project === (options.original ?? project.id) ? entry : undefined,
  }
  const {listing, stubs, ...current} = withoutStubs(snapshot, found, known)
  const spelled = spellingOf(listing.texts)
  const {journals, manifest} = withoutUnreadable(snapshot, respelled(current, spelled), link)
  const bases = new Map<string, Base & {documentId: string}>()
  for (const [documentId, journal] of journals) {
    const base = baseOf(journal.at(-1))
    if (base) bases.set(documentId, {...base, documentId})
  }
  const linked = await workspace.state.cache.withTable(`intact ${project.id}`, (intact: ResultTable<boolean>) =>
    linkedDocuments(snapshot, listing, link, intact),
  )
  const documents = linked.map((one) => ({...one, label: spelled(one.label)}))
  const listed = new Map(Object.entries(manifest?.documents ?? {}).map(([file, id]) => [id, file]))
  const pathIn = ({local, remote, base}: Pairing): string => (local ?? remote ?? base)?.path ?? ''
  const pairings = await pairFiles({documents, bases, listed, texts: listing.texts}, (file) =>
    workspace.folder.isExcluded(file),
  )
  pairings.sort((a, b) => (pathIn(a) < pathIn(b) ? -1 : 1))

  const mark = dependencyMark(snapshot.dependencies)
  const stamped = new Set(documents.flatMap(({stamp, name}) => (stamp && !stamp.deleted ? name : [])))
  const sources = pairings.flatMap((pairing) => sourceOf(pairing, mark, stamped))
  const isUntouched = sources.every((source) => source.isIntact && !source.hasOtherLibraries)
  const library = once(async () => {
    const onFetch = (): void => reporter.progress("Fetching the server's libraries, this once")
    return (await link.libraries.libraryFor(project, snapshot, onFetch)).roots
  })
  const modelOf = async (some: RemoteSource[]): Promise<RemoteModel> =>
    (isUntouched ? stampedModel : splicedModel)(some, await library(), options.headStart)
  const remoteModel = once(() => modelOf(sources))
  const reach = once(async () =>
    options.isWhole
      ? wholeReach(pairings)
      : reachOf(pairings, mark, await library(), options.isMerging ? MERGE_NOTES : 0),
  )
  const reachedModel = once(async () => {
    const {all} = await reach()
    return all.size === pairings.length ? remoteModel() : modelOf(sources.filter(({id}) => all.has(id)))
  })
  const spliced = isUntouched ? undefined : await reachedModel()
  const trees = spliced?.compilation.trees
  const texts = new Map(sources.map(({id, stamp}) => [id, (trees?.get(id) ?? stamp)?.text]))

  const history = workspace.history()
  const [merged] = documents.flatMap(({stamp}) => stamp?.merged ?? []).sort((a, b) => b.serial - a.serial)
  const ledger = new StoredLedger(snapshot)
  const isCopy = options.original !== undefined
  const viewpoint = await viewpointOf(
    link,
    isCopy ? previewSender(project.id) : state.clone,
    options.isMerging ? {history, merged, ledger} : undefined,
  )
  const judge = {
    link,
    ledger,
    history,
    viewpoint,
    manifest,
    merged,
    sent: state.sent,
    isCopy,
    otherSyncs: once(() => workspace.state.allJournals()),
  }
  const judged = await Promise.all(
    pairings.map((pairing) => judgeFile(fileOf(pairing, texts.get(pairing.key), spliced, journals), judge)),
  )
  const files = await withEqualsAdopted(options.isForced ? judged.map(forced) : judged, {remoteModel, library})
  if (trees) {
    // What text cannot say is told when it is news, not on every run.
    const changed = new Set(files.filter((file) => !isInStep(file) || !file.base).map(pathOf))
    for (const warning of (await reachedModel()).warnings)
      if (options.tellsAll || warning.code !== 'not-in-text' || changed.has(warning.file)) reporter.warn(warning)
  }
  const parked = parkedPieces(snapshot)
  return {
    files,
    spliced: trees && {trees},
    parked,
    stubs,
    snapshot,
    listing,
    state: {...state, journals: new Map([...state.journals, ...journals])},
    manifest,
    history,
    ledger,
    viewpoint,
    merged,
    library,
    reach,
    reachedModel,
    remoteModel,
  }
}

/** A test for the paths of model files and diagram files that a user's path arguments mean. */
export function selection(
  {workspace, cwd}: Link,
  files: FileState[],
  paths: readonly string[] = [],
): (path: string) => boolean {
  return workspace.selection(cwd, paths, files.flatMap(pathsOf))
}

/** The files that a user's path arguments mean. With none, that is all of them. */
export function selectedFiles(link: Link, files: FileState[], paths: readonly string[] = []): FileState[] {
  const isSelected = selection(link, files, paths)
  return files.filter((file) => paths.length === 0 || pathsOf(file).some(isSelected))
}
