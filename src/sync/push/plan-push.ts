/** The plan of a push. It is pure: `push` and `push --dry-run` differ only in whether they carry it out. */
import {randomUUID} from 'node:crypto'
import type {Diagnostic} from '../../errors'
import {createElement, rootOf, subtrees, type Element} from '../../model/element'
import {ElementMap} from '../../model/element-map'
import {seededIds} from '../../model/ids'
import {Rebase} from '../../model/rebase'
import {matchCompilations, modelChanges, type Change, type Matched} from '../../sysml/changes'
import {compileTrees, type Compilation} from '../../sysml/compile/compile'
import {toDrawnShapes} from '../../sysml/compile/drawn-shapes'
import {Locator} from '../../sysml/diagnostics'
import {parseFile} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import type {Diagram} from '../../syson/project/project-zip'
import {MERGE_NOTES, stampHead, textHash, type Stamp} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import type {NamePairs} from '../../workspace/identity-hints'
import {isInStep, pathOf, pathsByKey, type FileState, type LinkedDocument} from '../compare/file-state'
import type {Origin} from '../compare/origin'
import type {RemoteModel} from '../compare/remote-text'
import {placesIn, stampMembers} from '../compare/stamping'
import type {PushOptions} from '../link/push-options'
import {renamedMembers, restoreElementIds, type KnownIdentities} from './keep-identities'
import type {Merging} from './merging'
import type {Outgoing} from './outgoing'
import {checkDepth, checkDiagrams, checkReferences, hiddenBreaks, storedRoots} from './safeguards'
import {stampFor} from './stamps'

/** `root` is what the document is to hold. */
export type DocumentStep = {file: FileState; root: Element} & (
  | {kind: 'create'; stamp: Stamp}
  | {kind: 'update'; document: LinkedDocument; stamp: Stamp}
  /** It is emptied and stamped as deleted first, unless an interrupted push has done that. */
  | {kind: 'delete'; document: LinkedDocument; stamp?: Stamp}
  /** It keeps its stamp, though its references follow the objects that the push replaces. */
  | {kind: 'keep'; document: LinkedDocument; stamp?: undefined}
  | {kind: 'read-only'; document: LinkedDocument; stamp?: undefined}
)

export interface PushPlan {
  steps: DocumentStep[]
  changes: Change[]
  warnings: Diagnostic[]
  lostDiagrams: Diagram[]
  /** By key: a file's own text, where its step has that merged with SysON's. */
  ownTexts?: Merging['ownTexts']
  /** The renames that it has taken from what this clone knows. */
  knownRenames?: NamePairs
  /** What a compiled local element is to be stored as. */
  resultOf: (element: Element) => Element | undefined
}

export interface PlanInput {
  files: FileState[]
  versions: Outgoing['versions']
  remote: Pick<RemoteModel, 'storage' | 'doubtful'> & {compilation: Pick<Compilation, 'trees'>}
  diagrams: Diagram[]
  origin: Origin
  /** The mark of the published libraries that the project uses. */
  dependencies?: string
  /** The IDs of the documents that SysON does not let anyone change. */
  readOnly?: ReadonlySet<string>
  merging?: Pick<Merging, 'ownTexts' | 'merged'>
  preview?: (file: FileState) => Stamp['preview']
  identities?: KnownIdentities
}

/** The local texts of the files, compiled and matched with the remote ones. */
export interface Edit {
  local: Compilation
  matched: Matched
  /** If the files are only a part of the project: the stored element for a compiled one of another file. */
  storedElsewhere?: (written: Element) => Element | undefined
  newElementId?: () => string
}

function versionToSend({versions}: PlanInput, file: FileState): FileVersion | undefined {
  return versions.has(file) ? versions.get(file) : file.remote
}

function presentFiles(input: PlanInput): FileState[] {
  return input.files.filter((file) => file.document ?? versionToSend(input, file))
}

/** A document is stamped only with a text that its file has. */
function isStampable({versions, readOnly}: PlanInput, file: FileState): boolean {
  return !file.isExcluded && !readOnly?.has(file.key) && (versions.has(file) || isInStep(file))
}

function mergeNoteHolders(input: PlanInput): Set<FileState> {
  const staying = input.merging?.merged
    ? input.files.filter((file) => isStampable(input, file) && versionToSend(input, file))
    : []
  return new Set(
    staying.toSorted((a, b) => Number(input.versions.has(b)) - Number(input.versions.has(a))).slice(0, MERGE_NOTES),
  )
}

function stepOf(input: PlanInput, file: FileState, root: Element, stamp: Stamp | undefined): DocumentStep[] {
  const {document} = file
  if (!document) return stamp ? [{kind: 'create', file, root, stamp}] : []
  if (input.readOnly?.has(file.key)) return [{kind: 'read-only', file, root, document}]
  if (isStampable(input, file) && !versionToSend(input, file)) return [{kind: 'delete', file, root, document, stamp}]
  return [stamp ? {kind: 'update', file, root, document, stamp} : {kind: 'keep', file, root, document}]
}

/** `lending` are files that do not change, and that the others take names from. They are compiled and no more. */
export function planPush(
  input: PlanInput & {
    library: readonly Element[]
    projectId: string
    parsed?: Outgoing['parsed']
    lending?: FileState[]
  },
  options: PushOptions,
): PushPlan {
  const treeOf = (file: FileState): SyntaxTree =>
    input.parsed?.get(file.key) ??
    parseFile((versionToSend(input, file) ?? file.remote)?.path ?? '', versionToSend(input, file)?.text ?? '')
  // Of two top-level members with one name the first counts, so both sides are compiled in one order.
  const inOrder = [...presentFiles(input), ...(input.lending ?? [])].sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1))
  const local = compileTrees(new Map(inOrder.map((file) => [file.key, treeOf(file)])), input.library)
  const sent = [...input.versions].map(([{document}, version]) => [stampHead(document?.stampSource), version])
  const stored = subtrees(storedRoots(input.files))
  const ids = seededIds(textHash(JSON.stringify([input.projectId, sent])), new Set(stored.map((one) => one.elementId)))
  const {pairs, used} = renamedMembers(input.identities?.renames ?? [], input.remote.compilation, local)
  const matched = matchCompilations(input.remote.compilation, local, pairs)
  return {...planEdit(input, {local, matched, newElementId: () => ids.next().value}, options), knownRenames: used}
}

export function planEdit(input: PlanInput, edit: Edit, options: PushOptions): PushPlan {
  const {files, remote, origin, merging} = input
  const {local, matched, storedElsewhere, newElementId = randomUUID} = edit
  const fileFor = pathsByKey(files)
  const locator = new Locator(local, fileFor)
  checkDepth(local, locator)
  const inside = new Set([...files.map(({document}) => document?.root), ...matched.roots.flat()])
  const elsewhere = (element: Element): Element | undefined =>
    inside.has(rootOf(element)) ? undefined : element.id === '' ? storedElsewhere?.(element) : element
  const discarded = new Set(files.flatMap(({document}) => document?.damage?.emptied ?? []))
  const rebase = new Rebase({
    discarded,
    storage: remote.storage,
    edit: matched.matching,
    elsewhere,
    newElementId,
    keepsTextOrder: options.force,
  })
  const rebased = presentFiles(input).flatMap((file) => {
    const tree = local.trees.get(file.key)
    return tree ? {file, tree, result: rebase.document(tree.root)} : []
  })
  rebase.finish()
  restoreElementIds(input.identities?.deleted ?? [], local, rebase.resultOf)
  for (const {file, result} of rebased.filter((one) => input.versions.has(one.file))) {
    // The first release stored the importer's shapes, and its stamps have no lineage.
    const stamp = file.document?.stamp
    toDrawnShapes(result, newElementId, !!stamp && !stamp.lineage)
  }
  const changes = modelChanges(remote.compilation, local, fileFor, matched)
  const holders = mergeNoteHolders(input)

  const steps = rebased.flatMap(({file, tree, result}) => {
    const version = versionToSend(input, file)
    // A document that is to be deleted also loses what its text could not show.
    const root = version ? result : {...createElement('Namespace'), attributes: result.attributes}
    if (file.document) Object.assign(root, {id: file.document.root.id, elementId: file.document.root.elementId})
    if (!isStampable(input, file)) return stepOf(input, file, root, undefined)
    const places = new ElementMap<number>()
    for (const [member, place] of placesIn(tree)) {
      const stored = rebase.resultOf(member)
      if (stored) places.set(stored, place)
    }
    const stamp = stampFor({
      file,
      version,
      origin,
      members: stampMembers(root, (member) => places.get(member), remote.doubtful),
      changed: input.versions.has(file)
        ? changes.flatMap((change) => (change.file === pathOf(file) ? change.name : []))
        : [],
      isForced: options.force,
      ownText: merging?.ownTexts.get(file.key),
      marks: {
        preview: input.preview?.(file),
        library: file.isLibrary,
        dependencies: input.dependencies,
        ...(holders.has(file) && {merged: merging?.merged}),
      },
    })
    return stepOf(input, file, root, stamp)
  })
  const hidden = hiddenBreaks(input, rebase, fileFor)
  return {
    steps,
    warnings: checkReferences(input, local, matched.matching, locator, options, hidden),
    lostDiagrams: checkDiagrams(input, steps, options),
    changes,
    ownTexts: merging?.ownTexts,
    resultOf: rebase.resultOf,
  }
}
