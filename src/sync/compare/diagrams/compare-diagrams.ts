/** Lines the diagram files up with SysON's diagrams. Nothing here changes either side. */
import {EXISTENCE, VIEW, type Aspect} from '../../../diagram/file/arrangement'
import {readOrWarn, tryDiagramFile, type DiagramFile} from '../../../diagram/file/file'
import {isCompartment, isWithin, namesOf, outerKey} from '../../../diagram/file/keys'
import {isGeometry} from '../../../diagram/file/properties'
import {renamed} from '../../../diagram/file/renaming'
import {Names, storedModel, type StoredModel} from '../../../local/diagram-names'
import type {Element} from '../../../model/element'
import {readLogs, type StoredLog} from '../../../syson/patch/diagram-log'
import type {Page} from '../../../syson/project/ledger-page'
import {NotAllowed} from '../../../syson/project/project'
import type {Diagram} from '../../../syson/project/project-zip'
import {isKnownKind} from '../../../syson/project/representation'
import {textHash} from '../../../syson/project/stamp'
import type {DiagramFolder} from '../../../workspace/diagram-folder'
import type {DiagramRecord} from '../../../workspace/diagram-record'
import {pathKey} from '../../../workspace/disk/safe-path'
import type {History} from '../../../workspace/git/history'
import type {Link} from '../../link/link'
import type {Comparison} from '../compare'
import {isInStep, pathOf} from '../file-state'
import {besideFile} from './beside-file'
import {DiagramCells} from './diagram-cells'
import {takePage} from './diagram-pages'
import type {DiagramChange, DiagramState, LocalDiagram, Recorded, Sides} from './diagram-state'
import {judgeDiagram} from './judge-diagram'
import {hasLostInside} from './lost-inside'
import {readDiagram, type Reading} from './reading'

export interface DiagramComparison {
  folder: DiagramFolder | undefined
  diagrams: DiagramState[]
  model: StoredModel
  /** The model before a push that has just been made, or else the same one. */
  former: StoredModel
  names: Names
  cells: DiagramCells
  history: History
  records: DiagramRecord[]
  logs: StoredLog[]
  /** The pages of diagrams that are on neither side any more. */
  sparePages: Page[]
  /** Paths that no new file may take. */
  taken: string[]
}

export interface DiagramOptions {
  /** The file wins wherever it says something. */
  isForced?: boolean
  /** The roots by path, as a push has just left them or would. */
  pushed?: ReadonlyMap<string, Element>
  /** Go on even if there is no diagram and no file. */
  isNeeded?: boolean
  /** Texts that stand in for these files. Without a text, that diagram is to go. */
  wanted?: ReadonlyMap<string, string | undefined>
}

export function pathFor(folder: DiagramFolder | undefined, view: string, taken: readonly string[]): string {
  return folder?.pathFor(namesOf(view), taken) ?? ''
}

function take<T>(items: T[], ...tests: ((item: T) => boolean)[]): T | undefined {
  const at = tests.map((test) => items.findIndex(test)).find((index) => index >= 0)
  return at === undefined ? undefined : items.splice(at, 1)[0]
}

async function recordedIn(stored: DiagramRecord, names: Names): Promise<Recorded> {
  const file = tryDiagramFile(stored.base)
  const clues = {ids: stored.ids, isAsRecorded: true}
  const renaming = file ? (await names.renamingFor(file, clues)).renaming : new Map<string, string>()
  const base = file && renamed(file, renaming)
  return {
    stored,
    base,
    had: (key) => !!base && (base.items.has(key) || (isCompartment(key) && base.items.has(outerKey(key) ?? ''))),
  }
}

async function localDiagrams(
  files: [path: string, text: string, file: DiagramFile][],
  {records, names, history}: Pick<DiagramComparison, 'records' | 'names' | 'history'>,
): Promise<LocalDiagram[]> {
  const locals: LocalDiagram[] = []
  for (const [path, text, written] of files) {
    const record = records.find((one) => one.path === path)
    const clues = {
      ids: record?.ids,
      isAsRecorded: record?.file === textHash(text),
      past: {history, paths: [path], commit: 'HEAD'},
    }
    const {renaming, ahead} = await names.renamingFor(written, clues)
    locals.push({...renamed(written, renaming), path, text, written, ahead})
  }
  return locals
}

/** A view can have several diagrams, which go by their titles. */
function pairs(locals: LocalDiagram[], readings: Reading[], records: DiagramRecord[]): [LocalDiagram?, Reading?][] {
  const [free, found] = [[...readings], new Map<LocalDiagram, Reading | undefined>()]
  const own = ({items}: LocalDiagram | Reading, name: string): string | undefined => items.get(VIEW)?.[name]
  const tests: ((local: LocalDiagram, remote: Reading) => boolean)[] = [
    (local, remote) => records.some(({path, diagramId}) => path === local.path && diagramId === remote.diagram.id),
    (local, remote) => own(local, 'title') === own(remote, 'title'),
    () => true,
  ]
  for (const test of tests)
    for (const local of locals.filter((one) => !found.get(one))) {
      const fits = (remote: Reading): boolean =>
        remote.view === local.view && own(local, 'table') === own(remote, 'table')
      found.set(
        local,
        take(free, (remote) => fits(remote) && test(local, remote)),
      )
    }
  return [...found, ...free.map((remote): [undefined, Reading] => [undefined, remote])]
}

async function modelsOf(link: Link, {files, snapshot}: Comparison, {pushed}: DiagramOptions): Promise<StoredModel[]> {
  const onFetch = (): void => link.reporter.progress("Fetching the server's libraries, this once")
  const library = await link.libraries.libraryFor(link.project, snapshot, onFetch)
  const roots = new Map(files.flatMap((file) => (file.document ? [[pathOf(file), file.document.root]] : [])))
  const former = storedModel(roots, library)
  return [former, pushed ? storedModel(pushed, library) : former]
}

export function readingsOf(diagrams: readonly Diagram[], model: StoredModel): Reading[] {
  const sorted = diagrams.toSorted((a, b) => (a.name + a.id < b.name + b.id ? -1 : 1))
  return sorted.flatMap((diagram) => readDiagram(diagram, model) ?? [])
}

/** Nothing if diagram files are switched off, or there is no diagram on either side and was none. */
export async function compareDiagrams(
  link: Link,
  comparison: Comparison,
  options: DiagramOptions = {},
): Promise<DiagramComparison | undefined> {
  const {workspace, project, reporter} = link
  const {snapshot, history, listing, ledger, viewpoint} = comparison
  const folder = workspace.diagrams
  const texts = (await folder?.list()) ?? new Map<string, string>()
  for (const [path, text] of options.wanted ?? [])
    void (text === undefined ? texts.delete(path) : texts.set(path, text))
  const records = folder ? await workspace.state.readDiagrams(project.id) : []
  const isAny = texts.size + snapshot.diagrams.length > 0 || records.some(({base}) => base)
  if (!options.isNeeded && !(folder && isAny)) return undefined
  const [former, model] = await modelsOf(link, comparison, options).catch((error: unknown) => {
    if (!(error instanceof NotAllowed)) throw error
    reporter.warn(`The diagrams are left out. ${error.message}`)
    return []
  })
  if (!former || !model) return undefined
  const isAhead = !comparison.files.every((file) => file.isExcluded || isInStep(file))
  const names = new Names(
    workspace,
    model,
    isAhead ? listing.texts : undefined,
    former === model ? undefined : former.terms,
  )
  const logs = readLogs(snapshot.documents)
  for (const {id, name, content} of folder ? snapshot.diagrams : [])
    if (!isKnownKind(content) && (await workspace.state.isFirstTime(`unknown-kind-${encodeURIComponent(id)}`)))
      reporter.warn(
        `"${name}" in SysON is neither a diagram nor a table. It stays there as it is, and Git does not hold it.`,
      )

  const files: [string, string, DiagramFile][] = []
  const damaged = new Set<string>()
  for (const [path, text] of texts) {
    const file = readOrWarn(path, text)
    if ('items' in file) files.push([path, text as string, file])
    else reporter.warn(file)
    if (!('items' in file)) damaged.add(pathKey(path))
  }
  const taken = files.map(([path]) => path)
  const [freeRecords, freeLogs, freePages] = [[...records], [...logs], ledger.diagramPages()]
  const cells = new DiagramCells(model.terms)
  const judge = {history, names, cells, viewpoint, isForced: options.isForced}
  const diagrams: DiagramState[] = []
  const lost = comparison.files.flatMap(({document}) => document?.damage?.lost.map(({name}) => name) ?? [])
  const locals = await localDiagrams(files, {records, names, history})
  for (const [local, reading] of pairs(locals, folder ? readingsOf(snapshot.diagrams, model) : [], records)) {
    const view = (local ?? reading)?.view ?? ''
    const stored = take(
      freeRecords,
      (one) => !!reading && one.diagramId === reading.diagram.id,
      (one) => one.path === local?.path,
    )
    const path = local?.path ?? (stored && !taken.includes(stored.path) ? stored.path : pathFor(folder, view, taken))
    if (!local) taken.push(path)
    if (damaged.has(pathKey(path)) || (!local && (await folder?.files().isExcluded(path)))) continue
    const owner = reading?.owner ?? model.terms.find(view)
    const log = take(
      freeLogs,
      (one) => one.path === path,
      (one) => one.view === owner?.elementId && !texts.has(one.path),
    )
    const paths = [...new Set([path, stored?.path ?? path, log?.path ?? path])]
    const sides: Sides = {
      ...{view, owner, path, local, log},
      remote: reading && besideFile(reading, local),
      recorded: stored && (await recordedIn(stored, names)),
      hasLostInside: hasLostInside(local, reading, model.terms),
      paths,
      page: takePage(freePages, owner, path, new Set(taken)),
    }
    // A view that an undo has removed by mistake is no deletion. Once it is back, so is its diagram.
    const isMistake = !reading && lost.some((name) => isWithin(view, name))
    if (isMistake && !owner) continue
    const isUnwanted = !local && options.wanted?.has(path)
    const verdicts =
      isUnwanted || isMistake
        ? {outgoing: [EXISTENCE], incoming: [], contested: [], takenBack: [], why: []}
        : await judgeDiagram(sides, judge)
    diagrams.push({...sides, ...verdicts})
  }
  return {
    folder,
    diagrams,
    model,
    former,
    names,
    cells,
    history,
    records,
    logs,
    sparePages: freePages,
    taken: [...taken, ...damaged],
  }
}

/** What these aspects amount to for the side that gets them. `isThere` says whether the other side has the diagram. */
export function changeOf({view, path}: Sides, aspects: readonly Aspect[], isThere: boolean): DiagramChange {
  const isMoved = aspects.length > 0 && aspects.every(({name}) => isGeometry(name))
  const change = aspects.includes(EXISTENCE) ? (isThere ? 'added' : 'removed') : isMoved ? 'rearranged' : 'modified'
  return {view, change, file: path}
}

export function isDeletedByPush({former, model}: DiagramComparison, elementId: string): boolean {
  return !!former.byElementId(elementId) && !model.byElementId(elementId)
}
