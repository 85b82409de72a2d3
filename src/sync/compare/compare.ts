/** Reads both sides and lines them up. Every command starts here, and nothing here changes either side. */
import {changesBetween} from '../../model/changes'
import type {Element} from '../../model/element'
import {match, type RootPair} from '../../model/match'
import {allMembers, subjectOf} from '../../model/members'
import {compile, type Compilation} from '../../sysml/compile/compile'
import {Resolver} from '../../sysml/compile/resolver'
import {printDocument} from '../../sysml/print/printer'
import {readPiece, type ParkedPiece} from '../../syson/patch/pieces'
import {rootsOf, type Snapshot} from '../../syson/project/project-zip'
import {findStamp, readStamp, textHash} from '../../syson/project/stamp'
import type {Listing} from '../../workspace/folder'
import {readManifest} from '../../workspace/manifest'
import type {SyncState} from '../../workspace/state'
import {isInStep, pathOf, type FileState, type LinkedDocument} from './file-state'
import type {HeadStart} from './head-start'
import {baseFromHistory} from './history-base'
import type {Link} from '../link/link'
import {once} from './once'
import {pairFiles} from './pairing'
import {splicedModel, stampedModel, type RemoteModel, type RemoteSource} from './remote-text'
import {isIntact} from './stamping'
import {UPLOAD_MARK} from './uploaded'

export interface Comparison {
  files: FileState[]
  snapshot: Snapshot
  listing: Listing
  state: SyncState
  /** What an interrupted push has left on the server. */
  parked: ParkedPiece[]
  /** The remote texts compiled, if working them out took that. */
  spliced?: Pick<Compilation, 'trees'>
  /** These two are worked out when first asked for. A project that nobody has changed in SysON needs neither. */
  library(): Promise<readonly Element[]>
  remoteModel(): Promise<RemoteModel>
}

/** A base that no file's text equals. */
const UNKNOWN_TEXT = '\0'

function linkedDocuments({documents}: Snapshot, {reporter}: Link): LinkedDocument[] {
  return documents.flatMap(({id, name, root, annotations}) => {
    const stampSource = findStamp(annotations)
    const stamp = stampSource === undefined ? undefined : readStamp(stampSource, name)
    if (stampSource !== undefined && !stamp)
      reporter.warn(
        `The stamp on ${name} is damaged, so its notes come from your file alone. The next push replaces it.`,
      )
    const isUploaded = !stamp && annotations.includes(UPLOAD_MARK)
    const label = stamp?.name === name ? stamp.path : name
    return root ? {id, name, root, stamp, stampSource, label, isUploaded, isIntact: stamp && isIntact(stamp, root)} : []
  })
}

function parkedPieces({documents}: Snapshot): ParkedPiece[] {
  return documents.flatMap(({root, annotations}) =>
    annotations.flatMap((source) => readPiece(source) ?? []).map(({hash}) => ({rootId: root!.id, hash})),
  )
}

/** A document that an interrupted push made and did not fill, or emptied and did not delete. */
function isLeftOver({document, base, local}: FileState): boolean {
  const members = document ? allMembers(document.root).map(subjectOf) : []
  if (document?.stamp) return document.stamp.deleted === true && members.length === 0
  const isPristine =
    members.length === 1 && members[0]?.type === 'Package' && members[0].attributes.declaredName === 'Package1'
  return isPristine && !base && local !== undefined && document?.name === local.path
}

/** A file and a document that have no base are in step if they mean the same. */
async function adoptEquals(comparison: Comparison): Promise<void> {
  const {files} = comparison
  const open = files.filter((file) => !file.base && file.local && file.remote && file.local.text !== file.remote.text)
  if (open.length === 0) return
  const remote = (await comparison.remoteModel()).compilation
  const texts = files.flatMap((file): [string, string][] => {
    const version = open.includes(file) ? file.local : file.remote
    return version ? [[file.key, version.text]] : []
  })
  const {trees} = compile(texts, await comparison.library())
  const pairs = texts.map(([key]): RootPair => [remote.trees.get(key)?.root, trees.get(key)?.root])
  const matching = match(pairs)
  for (const file of open) {
    const pair = pairs[texts.findIndex(([key]) => key === file.key)]!
    if (trees.get(file.key)!.problems.length > 0 || changesBetween([pair], matching).length > 0) continue
    file.base = {
      path: file.remote!.path,
      label: file.document!.label,
      text: file.local!.text,
      remoteText: file.remote!.text,
    }
  }
}

async function settleBases(comparison: Comparison, listed: ReadonlyMap<string, string>, link: Link): Promise<void> {
  for (const file of comparison.files) {
    const {document, remote} = file
    // The last push reached the server, though its answer never came back.
    if (document?.stamp && remote && comparison.state.sent.includes(textHash(document.stampSource!))) {
      file.base = {
        path: document.stamp.path,
        label: document.stamp.path,
        text: document.stamp.text,
        head: file.base?.head,
      }
    }
    const printed = async (): Promise<string> => {
      const resolver = new Resolver(rootsOf(comparison.snapshot.documents), await comparison.library())
      return printDocument(document!.root, resolver, () => undefined)
    }
    file.base = (await baseFromHistory(file, link.workspace, {listedPath: listed.get(file.key), printed})) ?? file.base
    // The manifest names a document that is gone: it was deleted in SysON, from a text that this clone never saw.
    const isDeleted = !document && !file.base && listed.has(file.key)
    if (isDeleted) file.base = {path: pathOf(file), label: pathOf(file), text: UNKNOWN_TEXT}
  }
  await adoptEquals(comparison)
}

export async function compare(link: Link, headStart?: HeadStart): Promise<Comparison> {
  const {workspace, project, reporter} = link
  reporter.progress(`Reading ${project.name}`)
  const [snapshot, listing, state, manifest] = await Promise.all([
    project.snapshot(),
    workspace.folder.list(),
    workspace.state.read(project.id),
    readManifest(workspace.directory),
  ])
  const entry = manifest.get(link.remote)
  const listed = new Map(
    Object.entries(entry?.project === project.id ? entry.documents : {}).map(([file, id]) => [id, file]),
  )
  const bases = new Map(state.bases)
  // SysON gives a document that it cannot read as an empty one. That is no deletion, so its file counts as new.
  for (const {id, name} of snapshot.documents.filter(({root}) => !root)) {
    const wasLinked = [bases.delete(id), listed.delete(id)].includes(true)
    if (wasLinked)
      reporter.warn(
        `SysON shows nothing in the document ${name}. Your file stays, and a push makes a new document of it.`,
      )
  }
  const input = {documents: linkedDocuments(snapshot, link), bases, listed, texts: listing.texts}
  const files = await pairFiles(input, (file) => workspace.folder.isExcluded(file))
  for (const file of files.filter(isLeftOver)) file.remote = undefined
  files.sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1))

  const sources = files.flatMap(({key, document, base, local, remote}): RemoteSource[] =>
    document && remote
      ? [
          {
            id: key,
            path: (local ?? remote).path,
            root: document.root,
            stamp: document.stamp,
            seed: base?.remoteText ?? base?.text ?? local?.text,
            isUploaded: document.isUploaded,
            isIntact: document.isIntact,
          },
        ]
      : [],
  )
  const isUntouched = sources.every((source) => source.isIntact)
  const library = once(async () => {
    const onFetch = (): void => reporter.progress("Fetching the server's libraries, this once")
    return (await link.libraries.libraryFor(project, snapshot, onFetch)).roots
  })
  const remoteModel = once(async () => (isUntouched ? stampedModel : splicedModel)(sources, await library(), headStart))
  const trees = isUntouched ? undefined : (await remoteModel()).compilation.trees
  for (const {key, remote, document} of files) if (remote) remote.text = (trees?.get(key) ?? document!.stamp!).text

  const comparison = {
    files,
    spliced: trees && {trees},
    parked: parkedPieces(snapshot),
    snapshot,
    listing,
    state,
    library,
    remoteModel,
  }
  await settleBases(comparison, listed, link)
  if (trees) {
    // What text cannot say is told when it is news, not on every run.
    const changed = new Set(files.filter((file) => !isInStep(file) || !file.base).map(pathOf))
    for (const warning of (await remoteModel()).warnings)
      if (warning.code === 'differs' || changed.has(warning.file)) reporter.warn(warning)
  }
  return comparison
}
