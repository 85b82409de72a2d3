/** Lays out diagrams that exist, by rewriting their files. It needs no server. */
import type {FileEdit} from '../analysis/edit-plan'
import {writeDiagramFile} from '../diagram/file/file'
import {rearranged} from '../diagram/layout/arranged'
import {pictureOfView} from '../diagram/meaning/pictures'
import {viewsIn} from '../diagram/scene/shown'
import {SyncError, type Diagnostic} from '../errors'
import {Workspace} from '../workspace/workspace'
import type {CheckOptions} from './check'
import {loadReadableVersion} from './load-version'
import {arrangementsIn, subjectsNamed} from './views'
import {saveEdits} from './write-edits'

export interface LayoutOptions extends Omit<CheckOptions, 'paths'> {
  /** By their qualified names, or the ends of those. */
  views: string[]
}

export interface LayoutResult {
  /** `file` is the diagram file's path in the model folder. */
  views: {view: string; file: string; changed: boolean}[]
}

function refusal(why: string, nextStep: string, diagnostics: Diagnostic[] = []): SyncError {
  return new SyncError('usage', `Nothing was laid out: ${why}.`, [nextStep], diagnostics)
}

export async function layout(options: LayoutOptions): Promise<LayoutResult> {
  const workspace = await Workspace.open(options.cwd ?? process.cwd(), false)
  const model = await loadReadableVersion(workspace, {...options, forDrawing: true})
  const {terms} = model
  const damaged: Diagnostic[] = []
  const all = viewsIn(terms, await arrangementsIn(workspace, model, damaged))
  const edits: (FileEdit & {view: string})[] = []
  for (const view of new Set(options.views.flatMap((name) => subjectsNamed(model, name)))) {
    const [name, files] = [terms.of(view), all.flatMap((one) => (one.view === view && one.file) || [])]
    if (files.length === 0)
      throw refusal(
        `${name} has no diagram file that can be read`,
        "'syson-sync push --draw' draws a view that has no diagram.",
        damaged,
      )
    for (const file of files) {
      const {shown} = pictureOfView(view, terms, file)
      if ('rows' in shown) throw refusal(`${name} is a table`, 'Set the place and width of its columns in its file.')
      const after = writeDiagramFile({view: file.view, items: await rearranged(shown)})
      edits.push({view: name, path: file.path, before: model.diagrams.get(file.path) as string, after})
    }
  }
  const changing = edits.flatMap(({path, before, after}) => (before === after ? [] : {path, before, after}))
  await saveEdits(workspace, 'layout', changing, () => Promise.resolve())
  return {views: edits.map(({view, path, before, after}) => ({view, file: path, changed: before !== after}))}
}
