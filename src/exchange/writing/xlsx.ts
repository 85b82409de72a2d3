/** The table of requirements as a workbook to send to a customer. */
import writeExcelFile, {type CellObject, type Feature} from 'write-excel-file/node'
import {SyncError} from '../../errors'
import {letterOf} from '../files/sheet'
import type {ExportedTable} from './table'

const MOST_CHARACTERS = 32_767
const WIDTHS = {least: 10, most: 40, prose: 70}
const [LINE_HEIGHT, MOST_HEIGHT] = [15, 409]
/** The format `@` keeps what someone types as text, so that `007` stays that. */
const CELL = {
  type: String,
  format: '@',
  wrap: true,
  alignVertical: 'top',
  borderStyle: 'thin',
  borderColor: '#D1D9E0',
} as const
const HEADER = {fontWeight: 'bold', textColor: '#FFFFFF', backgroundColor: '#1F3A5F', alignVertical: 'center'} as const
const COMPUTED = {cell: {backgroundColor: '#F0F2F4', textColor: '#454C54'}, header: {backgroundColor: '#59636E'}}

/** A workbook writes a control character as `_x000B_`, so a text that looks like that is written so too. */
function encoded(text: string): string {
  const code = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).padStart(4, '0').toUpperCase()}_`
  return text.replace(/_(?=x[0-9a-f]{4}_)|[^\n\t\P{Cc}]/giu, code)
}

/** Wide enough for nine cells in ten, and for the title's longest word beside the filter's button. */
function widthOf(title: string, cells: string[]): number {
  const lengths = cells.filter(Boolean).map((cell) => Math.max(...cell.split('\n').map(({length}) => length)))
  const usual = lengths.sort((a, b) => a - b)[Math.floor(lengths.length * 0.9)] ?? 0
  const longestWord = Math.max(...title.split(' ').map(({length}) => length))
  return Math.max(
    WIDTHS.least,
    longestWord + 5,
    usual > WIDTHS.prose ? WIDTHS.prose : Math.min(usual + 3, WIDTHS.most + 15),
  )
}

/** Excel does not fit rows to wrapped text when it opens a file. */
function heightOf(cells: readonly string[], widths: readonly number[]): number {
  const linesOf = (cell: string, width: number): number =>
    cell.split('\n').reduce((sum, {length}) => sum + Math.max(1, Math.ceil(length / width)), 0)
  return Math.min(
    MOST_HEIGHT,
    4 + LINE_HEIGHT * Math.max(...widths.map((width, at) => linesOf(cells[at] ?? '', width))),
  )
}

/** The filter takes in the hidden column of keys, so that sorting keeps each key in its row. */
function filterAndPage<Content>(columns: number, rows: number): Feature<Content> {
  const last = `${letterOf(columns - 1)}${rows}`
  const sheet = (xml: string): string =>
    xml
      .replace('</sheetData>', `$&<autoFilter ref="A1:${last}"/>`)
      .replace(new RegExp(`<col min="${columns}"`), '$& hidden="1"')
      .replace(/<worksheet[^>]*>/, '$&<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>')
      .replace(/<pageSetup /, '$&fitToHeight="0" ')
  return {files: {transform: {'xl/worksheets/sheet{id}.xml': {transform: sheet}}}}
}

export async function writeXlsx({titles, columns, rows}: ExportedTable, mark: string): Promise<Buffer> {
  const long = rows.find(({cells}) => cells.some(({length}) => length > MOST_CHARACTERS))
  if (long)
    throw new SyncError(
      'refused',
      `${long.cells[0] || long.cells[1]} has a text of more than ${MOST_CHARACTERS} characters, which Excel cannot hold.`,
      ['Shorten it, or export as .csv or .reqif.'],
    )
  const widths = titles.map((title, at) =>
    widthOf(
      title,
      rows.map(({cells}) => cells[at] ?? ''),
    ),
  )
  const rowOf = (cells: string[], isHeader: boolean): CellObject[] =>
    cells.map((text, at) => ({
      ...CELL,
      ...(isHeader && HEADER),
      ...(at >= columns.length && (isHeader ? COMPUTED.header : COMPUTED.cell)),
      ...(at === 0 && {height: heightOf(cells, isHeader ? widths.map((width) => width - 4) : widths)}),
      wrap: at < titles.length,
      value: text === '' ? undefined : encoded(text),
    }))
  const data = [rowOf([...titles, mark], true), ...rows.map(({cells, key}) => rowOf([...cells, key], false))]
  const sheet = {
    ...({sheet: 'Requirements', stickyRowsCount: 1, stickyColumnsCount: 1, orientation: 'landscape'} as const),
    columns: [...widths, WIDTHS.least].map((width) => ({width})),
  }
  return writeExcelFile(data, sheet, {
    fontFamily: 'Calibri',
    fontSize: 11,
    features: [filterAndPage(titles.length + 1, data.length)],
  }).toBuffer()
}
