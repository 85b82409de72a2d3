/** Draws views and other elements from the text and the diagram files, with no server. */
import path from 'node:path'
import {namesOf} from '../diagram/file/keys'
import {laidOut} from '../diagram/layout/figures'
import {pictureOfElement, pictureOfView} from '../diagram/meaning/pictures'
import {isView, viewsIn} from '../diagram/scene/shown'
import {figureSvg} from '../diagram/svg/svg'
import {tableSvg} from '../diagram/svg/table-svg'
import type {Diagnostic} from '../errors'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import {fileNameFor} from '../workspace/diagram-folder'
import {distinctPath, pathKey} from '../workspace/disk/safe-path'
import {writeWhole} from '../workspace/disk/stored-json'
import {Workspace} from '../workspace/workspace'
import type {CheckOptions} from './check'
import {pictureWarnings} from './check-diagrams'
import {loadVersion} from './load-version'
import {pngOf} from './png'
import {arrangementsIn, subjectsNamed} from './views'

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
