/** The formats that requirements are exported in, by the ending of the file's name. */
import JSZip from 'jszip'
import type {ModelVersion} from '../../analysis/model-version'
import {writeCsv} from '../files/csv'
import {writeMark} from '../keys'
import {writeReqif} from './reqif'
import type {ExportedTable} from './table'
import {writeXlsx} from './xlsx'

type Writer = (table: ExportedTable, mark: string, model: ModelVersion) => Promise<Buffer | string> | string

const WRITERS = {
  xlsx: writeXlsx,
  csv: ({titles, rows}, mark) => writeCsv([[...titles, mark], ...rows.map(({cells, key}) => [...cells, key])]),
  reqif: (table, mark, model) => writeReqif(table, model, mark, new Date()),
  reqifz: (table, mark, model) =>
    new JSZip()
      .file('requirements.reqif', writeReqif(table, model, mark, new Date()))
      .generateAsync({type: 'nodebuffer', compression: 'DEFLATE'}),
} satisfies Record<string, Writer>

export type ExportFormat = keyof typeof WRITERS
export const EXPORT_FORMATS = Object.keys(WRITERS) as ExportFormat[]

/** `commit` is `HEAD`, from which another clone can tell what was exported. */
export async function writeRequirementsFile(
  format: ExportFormat,
  table: ExportedTable,
  model: ModelVersion,
  commit?: string,
): Promise<Buffer | string> {
  return (WRITERS[format] as Writer)(table, writeMark({id: table.id, count: table.rows.length, commit}), model)
}
