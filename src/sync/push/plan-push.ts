/** The plan of a push. It is pure: `push` and `push --dry-run` differ only in whether they carry it out. */
import {randomUUID} from 'node:crypto'
import {isDeepStrictEqual} from 'node:util'
import {SyncError, type Diagnostic} from '../../errors'
import {createElement, meaningfulReferences, rootOf, subtrees, type Element, type Link} from '../../model/element'
import {ElementMap} from '../../model/element-map'
import {seededIds} from '../../model/ids'
import type {Matching} from '../../model/matching'
import {isA} from '../../model/metamodel'
import {Rebase} from '../../model/rebase'
import {compileTrees, type Compilation} from '../../sysml/compile/compile'
import {describe} from '../../sysml/describe'
import {depthDiagnostics, firstUnresolved, Locator} from '../../sysml/diagnostics'
import {parse} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import type {Diagram} from '../../syson/project/project-zip'
import {stampHead, textHash, type Stamp} from '../../syson/project/stamp'
import {isInStep, pathOf, type FileState, type Version} from '../compare/file-state'
import {matchCompilations, modelChanges, type Change, type Matched} from '../../sysml/changes'
import type {Outgoing, PushOptions} from './outgoing'
import type {RemoteModel} from '../compare/remote-text'
import {placesIn, stampMembers} from '../compare/stamping'

/** How many earlier texts a stamp remembers. The oldest few always stay, since those are likeliest to be in Git. */
const ANCESTORS = {newest: 400, oldest: 20}

export interface PlannedDocument {
  file: FileState
  /** What the document is to hold. */
  root: Element
  /** Missing when the document keeps the one it has. */
  stamp?: Stamp
}

export interface PushPlan {
  documents: PlannedDocument[]
  changes: Change[]
  warnings: Diagnostic[]
  lostDiagrams: Diagram[]
  /** What a compiled local element is to be stored as. */
  resultOf: (element: Element) => Element | undefined
}

export interface PlanInput {
  files: FileState[]
  versions: Outgoing['versions']
  remote: Pick<RemoteModel, 'storage' | 'doubtful'> & {compilation: Pick<Compilation, 'trees'>}
  diagrams: Diagram[]
  /** What else to put into each stamp. */
  marks?: (file: FileState) => Pick<Stamp, 'preview'>
}

/** The local texts of the files, compiled and matched with the remote ones. */
export interface Edit {
  local: Compilation
  matched: Matched
  /** If the files are only a part of the project: the stored element for a compiled one of another file. */
  storedElsewhere?: (written: Element) => Element | undefined
  newElementId?: () => string
}

function ancestorsFor({document, remote}: FileState, text: string): string[] {
  const earlier = [remote?.text, document?.stamp?.text].flatMap((one) => (one === undefined ? [] : textHash(one)))
  const own = textHash(text)
  const all = [...new Set([...earlier, ...(document?.stamp?.ancestors ?? [])])].filter((hash) => hash !== own)
  return all.filter((_, at) => at < ANCESTORS.newest || at >= all.length - ANCESTORS.oldest)
}

function stampFor(
  file: FileState,
  version: Version | undefined,
  content: Pick<Stamp, 'members' | 'preview'>,
): Stamp | undefined {
  const {path, text} = version ?? {path: pathOf(file), text: ''}
  const old = file.document?.stamp
  const name = file.document && (!version || path === file.remote?.path) ? file.document.name : path
  const stamp = {path, name, text, ancestors: ancestorsFor(file, text), ...content, ...(version ? {} : {deleted: true})}
  const isCurrent =
    text === (file.remote?.text ?? '') && isDeepStrictEqual({...old, ancestors: []}, {...stamp, ancestors: []})
  return isCurrent ? undefined : stamp
}

/** Whether a name that finds nothing in the local text stands for a reference that has a target in SysON. */
function isBroken({holder, reference}: Link, edit: Matching, storage: Matching): boolean {
  const written = edit.before(holder)
  const stored = written && storage.after(written)
  const former = written?.references.filter(({feature}) => feature === reference.feature) ?? []
  const hasTarget = ({feature, target}: Link['reference']): boolean =>
    feature === reference.feature && target !== undefined
  return former.length > 0 && former.every(hasTarget) && (stored?.references.some(hasTarget) ?? false)
}

function storedRoots(files: FileState[]): Element[] {
  return files.flatMap(({document}) => document?.root ?? [])
}

/** References to deleted elements from something that the text does not show, so that no edit of it could mend them. */
function hiddenBreaks({files, remote}: PlanInput, rebase: Rebase, fileFor: (key: string) => string): Diagnostic[] {
  const locator = new Locator(remote.compilation, fileFor)
  const holders = subtrees(storedRoots(files)).filter(({references}) => references.length > 0)
  return holders.flatMap((holder) => {
    const isHidden =
      !remote.storage.before(holder) &&
      rebase.resultOf(holder) &&
      !isA(holder, 'Expose') &&
      !holder.attributes.isImplied
    return (isHidden ? meaningfulReferences(holder) : []).flatMap(({target}): Diagnostic[] => {
      const written = target && !rebase.resultOf(target) && remote.storage.before(target)
      if (!written) return []
      const message = `${describe(written)} is still used in SysON, by something that text cannot show`
      return [{severity: 'error', code: 'unresolved', message, ...locator.placeOf(written)}]
    })
  })
}

function checkReferences(
  input: PlanInput,
  local: Compilation,
  edit: Matching,
  locator: Locator,
  options: PushOptions,
  hidden: Diagnostic[],
): Diagnostic[] {
  const unresolved = firstUnresolved(local)
  const broken = new Set(unresolved.filter((link) => isBroken(link, edit, input.remote.storage)))
  const errors = [...[...broken].map((link) => locator.unresolved(link, 'error')), ...hidden]
  if (errors.length > 0 && !options.force) {
    const steps: SyncError['nextSteps'] = [
      'Finish the rename or the deletion in those places, or:',
      ['syson-sync push --force', 'push anyway'],
    ]
    const isPushed = ({file}: Diagnostic): boolean =>
      input.files.some((one) => pathOf(one) === file && (isInStep(one) || input.versions.has(one)))
    if (!errors.every(isPushed)) steps.push(['syson-sync pull', 'get the text that has changed in SysON'])
    throw new SyncError(
      'refused',
      `Not pushed: it would break ${errors.length === 1 ? 'a reference' : `${errors.length} references`} in SysON.`,
      steps,
      errors,
    )
  }
  const pushed = new Set([...input.versions.keys()].map(({key}) => key))
  const relevant = unresolved.filter((link) => broken.has(link) || pushed.has(locator.keyOf(link.holder)))
  if (!options.strict || relevant.length === 0) return relevant.map((link) => locator.unresolved(link, 'warning'))
  const names = relevant.map((link) => locator.unresolved(link, 'error'))
  throw new SyncError(
    'invalid',
    'Not pushed: some names do not resolve.',
    ['Correct them, or push without --strict.'],
    names,
  )
}

function checkDiagrams({files, diagrams}: PlanInput, documents: PlannedDocument[], options: PushOptions): Diagram[] {
  if (diagrams.length === 0) return []
  const ids = (roots: Element[]): Set<string> => new Set(subtrees(roots).map(({id}) => id))
  const before = ids(storedRoots(files))
  const after = ids(documents.filter(({stamp}) => !stamp?.deleted).map(({root}) => root))
  const lost = diagrams.filter(({targetId}) => before.has(targetId) && !after.has(targetId))
  if (lost.length === 0 || options.allowDiagramLoss) return lost
  const names = lost.map(({name}) => `"${name}"`).join(', ')
  throw new SyncError(
    'refused',
    `Not pushed: it would delete the ${lost.length === 1 ? 'diagram' : 'diagrams'} ${names}.`,
    [
      'A diagram belongs to a view, and goes with it. Put the view back in the text, or:',
      ['syson-sync push --allow-diagram-loss', 'delete it, keeping a backup of the project'],
    ],
  )
}

function versionToSend({versions}: PlanInput, file: FileState): Version | undefined {
  return versions.has(file) ? versions.get(file) : file.remote
}

function presentFiles(input: PlanInput): FileState[] {
  return input.files.filter((file) => file.document ?? versionToSend(input, file))
}

export function planPush(
  input: PlanInput & {library: readonly Element[]; projectId: string; parsed?: Outgoing['parsed']},
  options: PushOptions,
): PushPlan {
  const treeOf = (file: FileState): SyntaxTree =>
    input.parsed?.get(file.key) ?? parse(versionToSend(input, file)?.text ?? '')
  const local = compileTrees(new Map(presentFiles(input).map((file) => [file.key, treeOf(file)])), input.library)
  const sent = [...input.versions].map(([{document}, version]) => [stampHead(document?.stampSource), version])
  const stored = subtrees(storedRoots(input.files))
  const ids = seededIds(textHash(JSON.stringify([input.projectId, sent])), new Set(stored.map((one) => one.elementId)))
  const matched = matchCompilations(input.remote.compilation, local)
  return planEdit(input, {local, matched, newElementId: () => ids.next().value}, options)
}

export function planEdit(input: PlanInput, edit: Edit, options: PushOptions): PushPlan {
  const {files, versions, remote} = input
  const {local, matched, storedElsewhere, newElementId = randomUUID} = edit
  const versionOf = (file: FileState): Version | undefined => versionToSend(input, file)
  const present = presentFiles(input)
  const paths = new Map(files.map((file) => [file.key, pathOf(file)]))
  const fileFor = (key: string): string => paths.get(key) ?? key
  const locator = new Locator(local, fileFor)
  const deep = depthDiagnostics(local, locator, 'error')
  if (deep.length > 0)
    throw new SyncError(
      'invalid',
      'Not pushed: SysON would lose that whole document.',
      ['Make it shallower, then push again.'],
      deep,
    )
  const inside = new Set([...files.map(({document}) => document?.root), ...matched.roots.flat()])
  const elsewhere = (element: Element): Element | undefined =>
    inside.has(rootOf(element)) ? undefined : element.id === '' ? storedElsewhere?.(element) : element
  const rebase = new Rebase({storage: remote.storage, edit: matched.matching, elsewhere, newElementId})
  const roots = present.map(({key}) => rebase.document(local.trees.get(key)!.root))
  rebase.finish()

  const documents = present.map((file, at): PlannedDocument => {
    // A document that is to be deleted also loses what its text could not show.
    const root = versionOf(file) ? roots[at]! : {...createElement('Namespace'), attributes: roots[at]!.attributes}
    if (file.document) Object.assign(root, {id: file.document.root.id, elementId: file.document.root.elementId})
    if (file.isExcluded || file.isReadOnly || !(versions.has(file) || isInStep(file))) return {file, root}
    const places = new ElementMap<number>()
    for (const [member, place] of placesIn(local.trees.get(file.key)!)) {
      const result = rebase.resultOf(member)
      if (result) places.set(result, place)
    }
    return {
      file,
      root,
      stamp: stampFor(file, versionOf(file), {
        members: stampMembers(root, (member) => places.get(member), remote.doubtful),
        ...input.marks?.(file),
      }),
    }
  })
  const hidden = hiddenBreaks(input, rebase, fileFor)
  return {
    documents,
    warnings: checkReferences(input, local, matched.matching, locator, options, hidden),
    lostDiagrams: checkDiagrams(input, documents, options),
    changes: modelChanges(remote.compilation, local, fileFor, matched),
    resultOf: rebase.resultOf,
  }
}
