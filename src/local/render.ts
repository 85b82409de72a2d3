/** Draws views and other elements from the text and the diagram files, with no server. */
import path from 'node:path'
import {requireElement} from '../analysis/lookup'
import type {ModelVersion} from '../analysis/model-version'
import type {Arrangement} from '../diagram/file/arrangement'
import {readOrWarn} from '../diagram/file/file'
import {namesOf, segmentsOf} from '../diagram/file/keys'
import {renamed} from '../diagram/file/renaming'
import {laidOut} from '../diagram/layout/figures'
import {pictureOfElement, pictureOfView} from '../diagram/meaning/pictures'
import {isView, viewsIn} from '../diagram/scene/shown'
import {figureSvg} from '../diagram/svg/svg'
import {tableSvg} from '../diagram/svg/table-svg'
import type {Diagnostic} from '../errors'
import type {Element} from '../model/element'
import {namePath} from '../model/names'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import {fileNameFor} from '../workspace/diagram-folder'
import {distinctPath, pathKey} from '../workspace/disk/safe-path'
import {writeWhole} from '../workspace/disk/stored-json'
import {Workspace} from '../workspace/workspace'
import type {CheckOptions} from './check'
import {pictureWarnings} from './check-diagrams'
import {Names, storedModel} from './diagram-names'
import {loadVersion} from './load-version'
import {pngOf} from './png'

export const DEFAULT_OUTPUT = 'pictures'

export interface RenderOptions extends Omit<CheckOptions, 'paths'> {
  /** Views or other elements, by their qualified names or the ends of those. All views if empty. */
  views?: string[]
  format?: 'svg' | 'png'
  /** The folder to write to, from `cwd`. */
  output?: string
}

export interface RenderResult {
  /** `file` is the picture's whole path. */
  views: {view: string; file: string}[]
  /** What was wrong with the files, and why a picture is empty or partial. */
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

/** A name that fits views means all of those, and no other element. */
function subjectsNamed(model: ModelVersion, name: string): Element[] {
  const {terms} = model
  const views = terms.remembered(isView)
  const endsOf = (view: Element): string[] =>
    [segmentsOf(terms.of(view)), namePath(view)].flatMap((names) => names.map((_, at) => names.slice(at).join('::')))
  const exact = views.filter((view) => terms.of(view) === name)
  const found = exact.length > 0 ? exact : views.filter((view) => endsOf(view).includes(name))
  return found.length > 0 ? found : [requireElement(model, name)]
}

export async function render(options: RenderOptions = {}): Promise<RenderResult> {
  const {cwd = process.cwd(), views: wanted = [], output = DEFAULT_OUTPUT, format = 'svg'} = options
  const workspace = await Workspace.open(cwd, false)
  const model = await loadVersion(workspace, {...options, forDrawing: true})
  const {terms} = model
  const diagnostics = [...model.compilation.trees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree))
  const all = viewsIn(terms, await arrangementsIn(workspace, model, diagnostics))
  const chosen = new Set(wanted.flatMap((name) => subjectsNamed(model, name)))
  const others = [...chosen].flatMap((view) => (all.some((one) => one.view === view) ? [] : {view, file: undefined}))
  const taken = new Set<string>()
  const views: RenderResult['views'] = []
  for (const {view, file} of [...all, ...others]) {
    const name = distinctPath(`${fileNameFor(namesOf(terms.of(view)))}.${format}`, taken)
    taken.add(pathKey(name))
    if (wanted.length > 0 && !chosen.has(view)) continue
    const picture = isView(view) ? pictureOfView(view, terms, file) : pictureOfElement(view, terms)
    const {shown} = picture
    const svg = 'rows' in shown ? tableSvg(shown) : figureSvg(await laidOut(shown))
    const target = path.resolve(cwd, output, name)
    await writeWhole(target, format === 'png' ? await pngOf(svg) : svg)
    views.push({view: shown.view, file: target})
    diagnostics.push(...pictureWarnings(model, view, picture))
  }
  return {views, diagnostics, root: workspace.folder.root}
}
