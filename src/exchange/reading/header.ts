/** Finds the header of a sheet, and the sheets of a workbook that hold requirements. */
import {letterOf, type Sheet, type SheetRow} from '../files/sheet'
import {headerScore, isKeyTitle, rolesOf, type ColumnMap, type Role, type SourceColumn} from './roles'

/** A header lies within this many rows that have anything in them. */
const SEARCHED_ROWS = 40

export interface SheetColumn extends SourceColumn {
  index: number
}

export interface Table {
  sheet: Sheet
  /** Missing if the first row is a requirement already. */
  header?: SheetRow
  rows: SheetRow[]
  columns: SheetColumn[]
  roles: Partial<Record<Role, SheetColumn>>
  score: number
}

export function textsIn({cells}: SheetRow): string[] {
  return cells.flatMap((cell) => cell?.trim() || [])
}

function headerOf(rows: readonly SheetRow[], map: ColumnMap): {header?: SheetRow; score: number} {
  const first = rows.slice(0, SEARCHED_ROWS)
  const widest = Math.max(0, ...first.map((row) => textsIn(row).length))
  // A title such as "Requirements" fills one cell.
  const candidates = first.filter((row) => textsIn(row).length >= Math.min(2, widest))
  const scores = candidates.map((row) => headerScore(textsIn(row), map) + textsIn(row).length / (widest + 1))
  const score = Math.max(0, ...scores)
  const header = candidates[scores.indexOf(score)]
  const isProse =
    header && score < 1 && textsIn(header).some((text) => text.length > 60 || /\b(shall|must)\b|\.$/.test(text))
  return {header: isProse ? undefined : header, score: Math.floor(score)}
}

function tableOf(sheet: Sheet, map: ColumnMap): Table {
  const filled = sheet.rows.filter((row) => textsIn(row).length > 0)
  const {header, score} = headerOf(filled, map)
  const titles = header && textsIn(header).join()
  // A header may be merged over two rows, or be repeated further down.
  const isHeader = (row: SheetRow): boolean =>
    textsIn(row).join() === titles || [...(row.continued ?? [])].some((at) => row.cells[at] === header?.cells[at])
  const rows = filled.filter((row) => row.number > (header?.number ?? 0) && !isHeader(row))
  const width = rows.reduce((most, {cells}) => Math.max(most, cells.length), header?.cells.length ?? 0)
  const columns: SheetColumn[] = []
  for (let index = 0; index < width; index++) {
    const [own, values] = [
      header?.cells[index]?.replace(/\s+/g, ' ').trim(),
      rows.flatMap(({cells}) => cells[index]?.trim() || []),
    ]
    const isTaken = columns.some(({title}) => title.toLowerCase() === own?.toLowerCase())
    const title = !own ? `Column ${letterOf(index)}` : isTaken ? `${own} ${letterOf(index)}` : own
    if (own || values.length > 0) columns.push({index, title, alias: letterOf(index), values})
  }
  return {sheet, header, rows, columns, roles: rolesOf(columns, map) as Table['roles'], score}
}

export function keyColumnOf({columns}: Table): SheetColumn | undefined {
  return columns.find(({title}) => isKeyTitle(title))
}

/** The sheet that looks most like requirements, and those whose columns are like its own. The rest have something else. */
export function chooseTables(sheets: readonly Sheet[], map: ColumnMap): {chosen: Table[]; others: Table[]} {
  const tables = sheets.map((sheet) => tableOf(sheet, map)).filter(({rows, header}) => header ?? rows.length > 0)
  const merit = (table: Table): number[] => [
    ...[!!keyColumnOf(table), !table.sheet.isHidden, table.rows.length > 0, !!table.roles.text && table.score > 0].map(
      Number,
    ),
    Number(!!table.roles.id && !!table.roles.text),
    table.rows.length,
  ]
  const [best] = tables.toSorted(
    (a, b) =>
      merit(b)
        .map((one, at) => one - (merit(a)[at] ?? 0))
        .find(Boolean) ?? 0,
  )
  const titleOf = (table: Table | undefined, role: Role): string | undefined => table?.roles[role]?.title.toLowerCase()
  const isAlike = (table: Table): boolean =>
    !table.sheet.isHidden &&
    table.rows.length > 0 &&
    !!keyColumnOf(table) === !!(best && keyColumnOf(best)) &&
    (['id', 'text'] as const).every((role) => titleOf(table, role) === titleOf(best, role))
  const chosen = tables.filter((table) => table === best || isAlike(table))
  return {chosen, others: tables.filter((table) => !chosen.includes(table))}
}
