/** Documents through SysON's own importer and exporter. */
import path from 'node:path'
import {SyncError} from '../errors'
import {rootOf, subtree} from '../model/element'
import {compile, type Compilation} from '../sysml/compile/compile'
import {depthDiagnostics, Locator, syntaxDiagnostics} from '../sysml/diagnostics'
import {parse} from '../sysml/syntax/parse'
import type {Project} from '../syson/project/project'
import {RestModel} from '../syson/project/rest-model'
import {SYSML_FILE} from '../workspace/disk/safe-path'
import {Folder} from '../workspace/folder'
import {dropped} from './losses'
import {theOne} from './target'

export interface DocumentResult {
  id: string
  name: string
  dropped: string[]
}

/** The keys, each after those that it refers to, as far as cycles allow. The importer resolves names only once. */
export function dependenciesFirst({trees}: Compilation): string[] {
  const keys = new Map([...trees].map(([key, {root}]) => [root, key]))
  const [order, seen] = [new Array<string>(), new Set<string>()]
  const visit = (key: string | undefined): void => {
    if (key === undefined || seen.has(key)) return
    seen.add(key)
    for (const {target} of subtree(trees.get(key)!.root).flatMap(({references}) => references))
      visit(target && keys.get(rootOf(target)))
    order.push(key)
  }
  for (const key of trees.keys()) visit(key)
  return order
}

export async function readText(file: string): Promise<string> {
  const text = await new Folder(path.dirname(file)).read(path.basename(file))
  if (text === undefined) throw new SyncError('usage', `There is no file ${file}.`, ['Check its spelling.'])
  return text
}

export async function uploadDocuments(
  project: Project,
  files: string[],
  readOnly: boolean,
): Promise<(DocumentResult & {report: string})[]> {
  const other = files.find((file) => !SYSML_FILE.test(file))
  if (other) throw new SyncError('usage', `${other} is not a .sysml file.`, ['Name only files of SysML v2 text.'])
  const compilation = compile(
    await Promise.all(files.map(async (file): Promise<[string, string]> => [file, await readText(file)])),
    [],
  )
  const errors = [...compilation.trees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree))
  if (errors.length > 0)
    throw new SyncError(
      'invalid',
      'Nothing was uploaded: SysON would drop all that follows an error.',
      ['Correct the text, then upload again.'],
      errors,
    )
  const deep = depthDiagnostics(compilation, new Locator(compilation), 'error')
  if (deep.length > 0)
    throw new SyncError(
      'invalid',
      'Nothing was uploaded: SysON would lose that whole document.',
      ['Make it shallower, then upload again.'],
      deep,
    )

  const known = new Set((await project.snapshot()).documents.map(({id}) => id))
  const results = []
  for (const file of dependenciesFirst(compilation)) {
    const {text, root} = compilation.trees.get(file)!
    // A folder in the name would break references to the document, and another letter case makes SysON refuse it.
    const name = path.basename(file).replace(SYSML_FILE, '.sysml')
    const report = await new RestModel(project).upload(name, text, readOnly)
    const document = (await project.snapshot()).documents.find((one) => !known.has(one.id) && one.name === name)
    if (!document)
      throw new SyncError('server', `SysON reported success, but has no new document ${name}.`, ['Upload it again.'])
    known.add(document.id)
    results.push({id: document.id, name, report, dropped: dropped(root, document.root)})
  }
  return results
}

export async function downloadDocument(project: Project, wanted: string): Promise<DocumentResult & {text: string}> {
  const candidates = (await project.snapshot()).documents.filter(({id, name}) => id === wanted || name === wanted)
  const {id, name, root} = theOne('document', wanted, candidates, (one) => `${one.id}  ${one.name}`)
  const text = await new RestModel(project).exportText(id)
  return {id, name, text, dropped: root ? dropped(root, parse(text).root) : []}
}
