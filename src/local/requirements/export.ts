/** Writes the model's requirements to a workbook, CSV or ReqIF. It needs no server. */
import path from 'node:path'
import {SyncError, type Diagnostic} from '../../errors'
import {tableOf} from '../../exchange/writing/table'
import {EXPORT_FORMATS, writeRequirementsFile} from '../../exchange/writing/write-file'
import {writeWhole} from '../../workspace/disk/stored-json'
import {Workspace} from '../../workspace/workspace'
import {loadReadableVersion, skippedRequirements, type LocalOptions} from '../load-version'
import {commitOf} from '../revisions'

export interface ExportOptions extends LocalOptions {
  /** From `cwd`. Its ending says the format: `.xlsx`, `.csv`, `.reqif` or `.reqifz`. */
  output: string
}

export interface ExportResult {
  /** Its whole path. */
  file: string
  requirements: number
  columns: string[]
  /** Syntax errors in statements about requirements, which are left out. */
  diagnostics: Diagnostic[]
}

export async function exportRequirements(options: ExportOptions): Promise<ExportResult> {
  const {cwd = process.cwd(), output} = options
  const format = EXPORT_FORMATS.find((one) => output.toLowerCase().endsWith(`.${one}`))
  if (!format)
    throw new SyncError('usage', `${output} does not say which format to write.`, [
      `End its name in ${EXPORT_FORMATS.map((one) => `.${one}`).join(', ')}.`,
    ])
  const workspace = await Workspace.open(cwd, false)
  const model = await loadReadableVersion(workspace, options)
  const [table, file] = [tableOf(model), path.resolve(cwd, output)]
  await writeWhole(file, await writeRequirementsFile(format, table, model, await commitOf(workspace, 'HEAD')))
  await workspace.state.exchanges.writeExport(table.id, model.texts)
  return {file, requirements: table.rows.length, columns: table.titles, diagnostics: skippedRequirements(model)}
}
