/** Reads the cells of an `.xlsx` file. The small readers on npm give neither merged cells, nor number formats, nor hidden sheets. */
import {LIMITS, someOf, unreadable} from '../document'
import type {Archive} from './archive'
import {columnOf, letterOf, type Sheet, type SheetRow} from './sheet'
import {childrenOf, parseXml, textOf, type Xml} from './xml'

export const WORKBOOK = 'xl/workbook.xml'
const DAY_MS = 86_400_000
/** The number formats that a workbook need not spell out, as far as they matter here. */
const BUILT_IN: Record<string, string | undefined> = {
  2: '0.00',
  9: '0%',
  10: '0%',
  14: 'y',
  15: 'y',
  16: 'y',
  17: 'y',
  22: 'y',
}

interface Context {
  strings: string[]
  /** By the number of a cell's style. */
  formats: string[]
  epoch: number
}

/** Its runs, without the phonetic ones. */
function stringOf(item: Xml | undefined): string {
  return [...childrenOf(item, 't'), ...childrenOf(item, 'r', 't')]
    .map(textOf)
    .join('')
    .replace(/_x([0-9a-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?/g, '\n')
}

/** As the sheet shows it, so that 7 in the format `000` is `007`, but never rounded. */
function numberText(value: number, format: string, epoch: number): string {
  const exact = (number: number): string => String(Number(number.toPrecision(15)))
  const signs = format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')
  if (/[yd]/i.test(signs) && Math.abs(value) < 3e6)
    return new Date(epoch + Math.round(value * 86_400) * 1000).toISOString().replace(/T00:00:00\.000Z|\.000Z/, '')
  if (signs.endsWith('%')) return `${exact(value * 100)}%`
  const [, before = '', whole, decimals = ''] = /^((?:"[^"]*"|\\.|-)*)(0+)(?:\.(0+))?$/.exec(format) ?? []
  if (!whole || value < 0 || Number(value.toFixed(decimals.length)) !== value) return exact(value)
  const width = whole.length + (decimals ? decimals.length + 1 : 0)
  return before.replace(/["\\]/g, '') + value.toFixed(decimals.length).padStart(width, '0')
}

function cellText(cell: Xml, {strings, formats, epoch}: Context): string | null {
  const [{t: type, s: style}, value] = [cell.attributes, textOf(childrenOf(cell, 'v')[0])]
  if (type === 'inlineStr') return stringOf(childrenOf(cell, 'is')[0])
  if (type === 'e') return null
  if (value === '') return type !== 'str' && childrenOf(cell, 'f').length > 0 ? null : ''
  if (type === 's') return strings[Number(value)] ?? null
  if (type === 'b') return value === '1' ? 'true' : 'false'
  return type === 'str' || type === 'd' ? value : numberText(Number(value), formats[Number(style ?? 0)] ?? '', epoch)
}

function rowsOf(sheet: Xml, name: string, context: Context): SheetRow[] {
  const rows = new Map<number, SheetRow>()
  let number = 0
  for (const row of childrenOf(sheet, 'sheetData', 'row')) {
    const cells: SheetRow['cells'] = []
    number = Number(row.attributes.r ?? number + 1)
    let column = -1
    for (const cell of childrenOf(row, 'c')) {
      column = cell.attributes.r ? columnOf(cell.attributes.r.replace(/\d+/, '')) : column + 1
      const text = cellText(cell, context)
      if (text === '') continue
      if (column >= LIMITS.columns)
        throw unreadable(
          `row ${number} of the sheet "${name}" goes beyond the limit of ${LIMITS.columns} columns`,
          'Delete the columns that you do not need.',
        )
      cells[column] = text
    }
    if (cells.length > 0) rows.set(number, {number, cells})
  }
  for (const {attributes} of childrenOf(sheet, 'mergeCells', 'mergeCell')) {
    const [, letters = '', first, last] = /^([A-Z]+)(\d+):[A-Z]+(\d+)$/.exec(attributes.ref ?? '') ?? []
    const [column, text] = [columnOf(letters), rows.get(Number(first))?.cells[columnOf(letters)]]
    for (let at = Number(first) + 1; text && at <= Math.min(Number(last), number); at++) {
      const row = rows.get(at)
      if (!row) continue
      row.cells[column] = text
      ;(row.continued ??= new Set()).add(column)
    }
  }
  return [...rows.values()]
}

function lossesIn({paths}: Archive): string[] {
  const pictures = paths.filter((path) => path.startsWith('xl/media/')).map((path) => path.slice('xl/media/'.length))
  return [
    ...(pictures.length > 0 ? [`The pictures in the workbook: ${someOf(pictures)}.`] : []),
    ...(paths.some((path) => /^xl\/(comments|threadedComments)/.test(path)) ? ['The comments on cells.'] : []),
  ]
}

/** The addresses of the cells whose values are not known. */
export function unknownCells(rows: readonly SheetRow[]): string[] {
  return rows.flatMap(({number, cells}) =>
    cells.flatMap((cell, at) => (cell === null ? `${letterOf(at)}${number}` : [])),
  )
}

export async function readWorkbook(archive: Archive): Promise<{sheets: Sheet[]; dropped: string[]}> {
  const read = async (path: string): Promise<Xml | undefined> => {
    const bytes = await archive.read(path)
    return bytes && parseXml(bytes, `the workbook's ${path}`)
  }
  const [workbook, styles] = [await read(WORKBOOK), await read('xl/styles.xml')]
  const targets = childrenOf(await read('xl/_rels/workbook.xml.rels')).map(({attributes: {Id, Type, Target = ''}}) => ({
    ...{id: Id, type: Type?.split('/').at(-1)},
    path: Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`,
  }))
  const own = new Map(
    childrenOf(styles, 'numFmts', 'numFmt').map(({attributes}) => [attributes.numFmtId, attributes.formatCode]),
  )
  const from1904 = /^(1|true)$/.test(childrenOf(workbook, 'workbookPr')[0]?.attributes.date1904 ?? '')
  const context = {
    strings: childrenOf(await read(targets.find(({type}) => type === 'sharedStrings')?.path ?? ''), 'si').map(stringOf),
    formats: childrenOf(styles, 'cellXfs', 'xf').map(
      ({attributes: {numFmtId = ''}}) => own.get(numFmtId) ?? BUILT_IN[numFmtId] ?? '',
    ),
    epoch: from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1900, 0, 1) - 2 * DAY_MS,
  }
  const sheets: Sheet[] = []
  for (const {attributes} of childrenOf(workbook, 'sheets', 'sheet')) {
    const [{name = '', state = 'visible'}, id] = [
      attributes,
      Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1],
    ]
    const sheet = await read(targets.find((target) => target.id === id)?.path ?? '')
    if (!sheet) throw unreadable(`the file is damaged (it lacks the sheet "${name}")`, 'Save or download it again.')
    sheets.push({name, isHidden: state !== 'visible', rows: rowsOf(sheet, name, context)})
  }
  return {sheets, dropped: lossesIn(archive)}
}
