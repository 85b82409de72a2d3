/** Draws views as SVG from the text and the diagram files, with no server. */
import path from 'node:path'
import {closest} from 'fastest-levenshtein'
import type {ModelVersion} from '../analysis/model-version'
import type {Arrangement} from '../diagram/file/arrangement'
import {readOrWarn} from '../diagram/file/file'
import {namesOf, segmentsOf} from '../diagram/file/keys'
import {renamed} from '../diagram/file/renaming'
import {figureOf} from '../diagram/layout/figure'
import {isView, shownIn, viewsIn} from '../diagram/scene/shown'
import {figureSvg} from '../diagram/svg/svg'
import {tableSvg} from '../diagram/svg/table-svg'
import {SyncError, type Diagnostic} from '../errors'
import type {Element} from '../model/element'
import {nameOf, namePath} from '../model/names'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import {fileNameFor} from '../workspace/diagram-folder'
import {distinctPath, pathKey} from '../workspace/disk/safe-path'
import {writeWhole} from '../workspace/disk/stored-json'
import {Workspace} from '../workspace/workspace'
import type {CheckOptions} from './check'
import {Names, storedModel} from './diagram-names'
import {loadVersion} from './load-version'

export const DEFAULT_OUTPUT = 'pictures'

export interface RenderOptions extends Omit<CheckOptions, 'paths'> {
  /** Qualified names, or their ends. All views if empty. */
  views?: string[]
  /** The folder to write to, from `cwd`. */
  output?: string
}

export interface RenderResult {
  /** `file` is the picture's whole path. */
  views: {view: string; file: string}[]
  /** What was wrong with the files, and so is not drawn. */
  diagnostics: Diagnostic[]
  /** The folder that the diagnostics' paths count from. */
  root: string
}

async function arrangementsIn(
  workspace: Workspace,
  model: ModelVersion,
  diagnostics: Diagnostic[],
): Promise<Arrangement[]> {
  const history = workspace.history()
  const names = new Names(workspace, storedModel(model.roots, {roots: [...model.library], byId: new Map()}), undefined)
  const found: Arrangement[] = []
  for (const [file, text] of model.diagrams) {
    const read = readOrWarn(file, text)
    const past = {history, paths: [file], commit: 'HEAD'}
    if ('items' in read) found.push(renamed(read, (await names.renamingFor(read, {past})).renaming))
    else diagnostics.push(read)
  }
  return found
}

function chosenViews({terms}: ModelVersion, wanted: readonly string[]): Set<Element> {
  const views = terms.remembered(isView)
  const endsOf = (view: Element): string[] =>
    [segmentsOf(terms.of(view)), namePath(view)].flatMap((names) => names.map((_, at) => names.slice(at).join('::')))
  const chosen = wanted.flatMap((name) => {
    const exact = views.filter((view) => terms.of(view) === name)
    const found = exact.length > 0 ? exact : views.filter((view) => endsOf(view).includes(name))
    if (found.length > 0) return found
    const known = views.flatMap((view) => [terms.of(view), nameOf(view) ?? []].flat())
    throw new SyncError('usage', `The model has no view ${name}.`, [
      known.length > 0 ? `Did you mean ${closest(name, known)}?` : 'Write one, such as: view overview { expose P::*; }',
    ])
  })
  return new Set(chosen)
}

export async function render(options: RenderOptions = {}): Promise<RenderResult> {
  const {cwd = process.cwd(), views: wanted = [], output = DEFAULT_OUTPUT} = options
  const workspace = await Workspace.open(cwd, false)
  const model = await loadVersion(workspace, {...options, forDrawing: true})
  const diagnostics = [...model.compilation.trees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree))
  const all = viewsIn(model.terms, await arrangementsIn(workspace, model, diagnostics))
  const chosen = chosenViews(model, wanted)
  const empty = [...chosen].flatMap((view) => (all.some((one) => one.view === view) ? [] : {view, file: undefined}))
  const taken = new Set<string>()
  const views: RenderResult['views'] = []
  for (const {view, file} of [...all, ...empty]) {
    const name = distinctPath(`${fileNameFor(namesOf(model.terms.of(view)))}.svg`, taken)
    taken.add(pathKey(name))
    if (wanted.length > 0 && !chosen.has(view)) continue
    const shown = shownIn(view, model.terms, file)
    const target = path.resolve(cwd, output, name)
    await writeWhole(target, 'rows' in shown ? tableSvg(shown) : figureSvg(await figureOf(shown)))
    views.push({view: shown.view, file: target})
  }
  return {views, diagnostics, root: workspace.folder.root}
}
