/** Brings a workbook, CSV or ReqIF into the text, as a change that can be reviewed and undone. It needs no server. */
import {readFile} from 'node:fs/promises'
import path from 'node:path'
import {findElement} from '../../analysis/lookup'
import {ModelVersion} from '../../analysis/model-version'
import {codeOf, publicDiagnostic, SyncError, type Diagnostic} from '../../errors'
import {readMark, type Mark} from '../../exchange/keys'
import type {ImportChange} from '../../exchange/merging/changes'
import {exportedFrom, type Exported} from '../../exchange/merging/own-export'
import type {Target} from '../../exchange/merging/package'
import {planImport, type ImportPlan} from '../../exchange/merging/plan-import'
import {readRequirementsFile} from '../../exchange/reading/read-file'
import {parseMap} from '../../exchange/reading/roles'
import type {Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {STANDARD_PACKAGE} from '../../sysml/validate/unresolved'
import {Workspace} from '../../workspace/workspace'
import {diagnosticsOf} from '../check'
import {loadReadableVersion, type LocalOptions} from '../load-version'
import {commitOf, sourcesAt} from '../revisions'
import {saveEdits} from '../write-edits'

export type {ImportChange}

export interface ImportOptions extends LocalOptions {
  file: string
  /** For someone else's file: the `.sysml` file, the folder or the package that takes it. */
  into?: string
  /** Each is `COLUMN=FIELD`. */
  map?: string[]
  dryRun?: boolean
  allowDeletion?: boolean
}

export interface ImportResult {
  applied: boolean
  changes: ImportChange[]
  /** Both sides changed these. They are marked in the files. */
  conflicts: ImportChange[]
  /** The file lacks these, and they stay, since deletion was not allowed. */
  missing: ImportChange[]
  /** What the import has decided by itself, and what of the file it has left out, in sentences. */
  chosen: string[]
  dropped: string[]
  /** The paths of the files that change. */
  files: string[]
  /** What `check` finds now, and did not before. */
  diagnostics: Diagnostic[]
}

/** From the name of a file. One that the standard library has would lose to that in SysON. */
function packageNameFor(file: string): string {
  const words = path.parse(file).name.match(/[\p{L}\p{N}]+/gu) ?? []
  const name = words.map((word) => word.replace(/^./, (first) => first.toUpperCase())).join('')
  return name === '' || STANDARD_PACKAGE.test(name) ? `Imported${name}` : name
}

function packagesIn(owner: Element | undefined): Element[] {
  return (owner ? membersOf(owner) : []).map(subjectOf).filter((one) => isA(one, 'Package'))
}

function targetOf({folder}: Workspace, model: ModelVersion, {file, into, cwd = process.cwd()}: ImportOptions): Target {
  const isFile = into?.toLowerCase().endsWith('.sysml')
  const name = packageNameFor(into && isFile ? into : file)
  const named = into !== undefined && !isFile && !/[/\\]/.test(into) ? findElement(model, into) : undefined
  if (named && !isA(named, 'Package'))
    throw new SyncError('usage', `${into} is no package.`, ['Give --into a package, a folder or a .sysml file.'])
  if (named) return {name: nameOf(named) ?? name, existing: named}
  const owner =
    into === undefined ? `${name}.sysml` : folder.relative(path.resolve(cwd, into, isFile ? '' : `${name}.sysml`))
  if (!owner)
    throw new SyncError('usage', `${into} lies outside the model folder.`, ['Give --into a path in the model folder.'])
  const [only, other] = packagesIn(model.roots.get(owner))
  const existing =
    (isFile && !other ? only : undefined) ??
    [...model.roots.values()].flatMap(packagesIn).find((one) => nameOf(one) === name)
  return existing ? {name: nameOf(existing) ?? name, existing} : {name, owner}
}

/** The model as it was exported: as it is now, as this folder has kept it, or as the export's commit has it. */
async function findExported(
  workspace: Workspace,
  now: Exported,
  mark: Mark | undefined,
): Promise<Exported | undefined> {
  if (!mark || mark.id === now.table.id) return mark && now
  const commit = mark.commit && (await commitOf(workspace, mark.commit))
  const texts =
    (await workspace.state.exchanges.readExport(mark.id)) ??
    (commit ? (await sourcesAt(workspace, commit)).texts : undefined)
  const found = texts && exportedFrom(ModelVersion.of(texts, now.model.library).withColumns(now.model.columnSettings))
  const isRight = found && (found.table.id === mark.id || (await workspace.state.exchanges.readExport(mark.id)))
  return isRight ? found : undefined
}

function newFindings(workspace: Workspace, model: ModelVersion, {edit}: ImportPlan): Diagnostic[] {
  const found = edit ? diagnosticsOf(edit.result, workspace) : []
  const known = new Set(found.length > 0 ? diagnosticsOf(model, workspace).map(({code, file}) => code + file) : [])
  return found.filter(({code, file}) => !known.has(code + file)).map(publicDiagnostic)
}

export async function importRequirements(options: ImportOptions): Promise<ImportResult> {
  const {cwd = process.cwd(), file: name, dryRun} = options
  const map = parseMap(options.map ?? [])
  const bytes = await readFile(path.resolve(cwd, name)).catch((error: unknown) => {
    throw codeOf(error) === 'ENOENT' ? new SyncError('usage', `There is no file ${name}.`, ['Check its path.']) : error
  })
  const file = await readRequirementsFile(bytes, path.extname(name).toLowerCase(), map)
  const workspace = await Workspace.open(cwd, false)
  const {state} = workspace
  const now = exportedFrom(await loadReadableVersion(workspace, options))
  const plan = planImport(file, {
    ...now,
    map,
    exported: await findExported(workspace, now, readMark(file.mark)),
    target: targetOf(workspace, now.model, options),
    isTargetChosen: options.into !== undefined,
    memory: await state.exchanges.readImported(),
    allowsDeletion: !!options.allowDeletion,
    label: path.basename(name),
  })
  const {changes, conflicts, missing, dropped, memory} = plan.changes
  if (!dryRun)
    await saveEdits(workspace, 'requirements import', plan.files, async () => {
      if (plan.edit) await state.identities.addRenames(plan.edit.renames, plan.edit.nameAfter)
      if (memory.size > 0) await state.exchanges.writeImported(memory)
    })
  return {
    ...{applied: !dryRun && plan.files.length > 0, changes, conflicts, missing, chosen: plan.chosen},
    dropped: [...file.dropped, ...dropped],
    files: plan.files.map((one) => one.path),
    diagnostics: newFindings(workspace, now.model, plan),
  }
}
