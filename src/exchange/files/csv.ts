/** CSV as spreadsheets read and write it. */
import {CsvError, parse} from 'csv-parse/sync'
import {stringify} from 'csv-stringify/sync'
import {decode} from '../../decode'
import {unreadable} from '../document'
import type {Sheet} from './sheet'

const DELIMITERS = [',', ';', '\t', '|']
const SAMPLE_ROWS = 60
/** A spreadsheet would run it as a formula. The apostrophes are those that guard such a text. */
const FORMULA = /^'*[=+\-@\t\r]/
/** A spreadsheet would turn it into another number, a date or a truth value. */
const CONVERTED =
  /^(?!(?:0|[1-9]\d{0,10})$)(?:[\d .,:/%$()+-]*\d[\d .,:/%$()+-]*(?:e[+-]?\d+| ?[ap]m?)?|true|false|[\d /-]*(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[\d /-]*)$/i

function guarded(text: string): string {
  if (text.length < 100 && CONVERTED.test(text)) return `="${text}"`
  return FORMULA.test(text) ? `'${text}` : text
}

function unguarded(text: string): string {
  return /^="([^"]*)"$/.exec(text)?.[1] ?? (text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text)
}

/** Excel reads UTF-8 only after a byte order mark. */
export function writeCsv(rows: readonly (readonly string[])[]): string {
  const options = {bom: true, record_delimiter: 'windows', quoted_match: /[\n\r;\t]/} as const
  return stringify(
    rows.map((row) => row.map(guarded)),
    options,
  )
}

function rowsIn(text: string, delimiter: string, to?: number): string[][] {
  return parse(text, {delimiter, to, record_delimiter: '\n', relax_column_count: true, relax_quotes: true})
}

/** The one that gives the most rows the same number of cells. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const counts = new Map<number, number>()
    try {
      for (const {length} of rowsIn(text, delimiter, SAMPLE_ROWS)) counts.set(length, (counts.get(length) ?? 0) + 1)
    } catch {
      return 0
    }
    return Math.max(0, ...[...counts].map(([length, rows]) => (length > 1 ? rows + length / 1000 : 0)))
  })
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ','
}

export function readCsv(bytes: Buffer): Sheet {
  const whole = decode(bytes).text
  if (whole.includes('\0'))
    throw unreadable('the file is neither a workbook, nor CSV, nor ReqIF', 'Save it as .xlsx, .csv, .reqif or .reqifz.')
  const [line = '', stated] = /^"?sep=(.)"?\n/i.exec(whole) ?? []
  const text = whole.slice(line.length)
  try {
    const rows = rowsIn(text, stated ?? delimiterOf(text))
    return {name: '', rows: rows.map((cells, at) => ({number: at + 1, cells: cells.map(unguarded)}))}
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    const why = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is not closed' : error.message
    throw unreadable(
      `the file is damaged in row ${Number(error.records) + 1}: ${why}`,
      'Correct that row, or save the file again.',
    )
  }
}
