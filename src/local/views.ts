/** Finds the views that a command names, and their diagram files. */
import {requireElement} from '../analysis/lookup'
import {readableTexts, type ModelVersion} from '../analysis/model-version'
import type {Arrangement} from '../diagram/file/arrangement'
import {readOrWarn, tryDiagramFile} from '../diagram/file/file'
import {segmentsOf} from '../diagram/file/keys'
import {renamed, termsOf} from '../diagram/file/renaming'
import {isView} from '../diagram/scene/shown'
import type {Diagnostic} from '../errors'
import type {Element} from '../model/element'
import {namePath} from '../model/names'
import type {Workspace} from '../workspace/workspace'
import {Names, storedModel} from './diagram-names'

export interface FiledArrangement extends Arrangement {
  path: string
}

function namesIn(workspace: Workspace, {roots, library}: ModelVersion): Names {
  return new Names(workspace, storedModel(roots, {roots: [...library], byId: new Map()}), undefined)
}

/** The diagram files that can be read, under the names that their elements have now. */
export async function arrangementsIn(
  workspace: Workspace,
  model: ModelVersion,
  diagnostics: Diagnostic[],
  commit = 'HEAD',
): Promise<FiledArrangement[]> {
  const history = workspace.history()
  const names = namesIn(workspace, model)
  const found: FiledArrangement[] = []
  for (const [file, text] of model.diagrams) {
    const read = readOrWarn(file, text)
    const past = {history, paths: [file], commit}
    if ('items' in read) found.push({...renamed(read, (await names.renamingFor(read, {past})).renaming), path: file})
    else diagnostics.push(read)
  }
  return found
}

/** The names in the diagram files that find nothing, and that Git's history shows to have been renamed. */
export async function renamedTerms(workspace: Workspace, model: ModelVersion): Promise<Set<string>> {
  const files = [...readableTexts(model.diagrams)].flatMap(([path, text]) => {
    const file = tryDiagramFile(text)
    return file && [...termsOf(file)].some((term) => !model.terms.find(term)) ? {path, file} : []
  })
  const names = files.length > 0 ? namesIn(workspace, model) : undefined
  const found = new Set<string>()
  for (const {path, file} of files) {
    const past = {history: workspace.history(), paths: [path], commit: 'HEAD'}
    for (const term of (await names?.renamingFor(file, {past}))?.renaming.keys() ?? []) found.add(term)
  }
  return found
}

/** A name that fits views means all of those, and no other element. */
export function subjectsNamed(model: ModelVersion, name: string): Element[] {
  const {terms} = model
  const views = terms.remembered(isView)
  const endsOf = (view: Element): string[] =>
    [segmentsOf(terms.of(view)), namePath(view)].flatMap((names) => names.map((_, at) => names.slice(at).join('::')))
  const exact = views.filter((view) => terms.of(view) === name)
  const found = exact.length > 0 ? exact : views.filter((view) => endsOf(view).includes(name))
  return found.length > 0 ? found : [requireElement(model, name)]
}
