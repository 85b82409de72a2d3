/** Reads requirements from the rows of one or more sheets. */
import {ID, NAME, TEXT} from '../../analysis/requirement-columns'
import {SyncError} from '../../errors'
import {
  DERIVED,
  LIMITS,
  parentsFirst,
  repeatedId,
  someOf,
  unreadable,
  type Item,
  type RequirementsFile,
} from '../document'
import {htmlIn} from '../files/html'
import {plainText} from '../files/rich-text'
import type {Sheet, SheetRow} from '../files/sheet'
import {unknownCells} from '../files/workbook'
import {chooseTables, keyColumnOf, textsIn, type SheetColumn, type Table} from './header'
import {describeRoles, mappingOf, requireMapped, type ColumnMap} from './roles'
import {cellOf, RowKinds} from './row-kinds'

/** The IDs that a row names as its parents, and as what it is derived from. */
type References = Map<Item, {parents: string; originals: string}>

function headingOf(name: string, place: string, parent: Item | undefined): Item {
  return {place, parent, isHeading: true, cells: new Map([[NAME, name]])}
}

class TableReader {
  readonly items: Item[] = []
  readonly skipped: string[] = []
  readonly pictures = new Set<string>()
  private readonly titles = new Map<SheetColumn, string>()
  private readonly sections = new Map<string, Item>()
  /** The last item at each level. */
  private readonly levels: Item[] = []
  private heading: Item | undefined
  private readonly kinds: RowKinds

  constructor(
    private readonly table: Table,
    map: ColumnMap,
    private readonly top: Item | undefined,
    private readonly references: References,
  ) {
    const {columns, roles, rows} = table
    this.kinds = new RowKinds(table)
    const own = new Map([
      [roles.id, ID],
      [roles.name, NAME],
      [roles.text, TEXT],
    ])
    const structure = [roles.parent, roles.derivedFrom, roles.level, roles.section, keyColumnOf(table)]
    for (const column of columns) {
      const isReserved = [ID, NAME, TEXT].some((title) => title.toLowerCase() === column.title.toLowerCase())
      const isUsed =
        mappingOf(column, map) !== 'ignore' &&
        (keyColumnOf(table) ? column !== keyColumnOf(table) : !structure.includes(column))
      if (isUsed)
        this.titles.set(column, own.get(column) ?? (isReserved ? `${column.title} ${column.alias}` : column.title))
    }
    for (const row of rows) this.read(row)
  }

  private placeOf({number}: SheetRow): string {
    return this.top ? `row ${number} of "${this.table.sheet.name}"` : `row ${number}`
  }

  private parentFor(cell: (column: SheetColumn | undefined) => string, place: string): Item | undefined {
    const {level, section} = this.table.roles
    const [depth, name, around] = [Number(cell(level)), cell(section), this.heading ?? this.top]
    if (name && !this.sections.has(name)) this.sections.set(name, headingOf(name, place, this.top))
    return this.levels.slice(0, depth).findLast(Boolean) ?? this.sections.get(name) ?? around
  }

  private read(row: SheetRow): void {
    const [{roles}, place, last] = [this.table, this.placeOf(row), this.items.at(-1)]
    const cell = (column: SheetColumn | undefined): string => cellOf(row, column)
    const [key, heading] = [cell(keyColumnOf(this.table)), this.kinds.bareHeadingIn(row)]
    const main = roles.id ?? roles.text
    if (last && main && row.continued?.has(main.index)) return this.extend(last, row)
    if (heading && !keyColumnOf(this.table)) {
      this.heading = headingOf(heading, place, this.top)
      this.levels.length = 0
      return
    }
    if (!key && this.kinds.holdsNothing(row))
      return void (textsIn(row).some((text) => /[\p{L}\d]/u.test(text)) && this.skipped.push(place))
    const known = [...this.titles].filter(([{index}]) => row.cells[index] !== null)
    const cells = new Map(known.map(([column, title]) => [title, cell(column)]))
    const item: Item = {place, cells, key: key || undefined, parent: this.parentFor(cell, place)}
    if (!keyColumnOf(this.table)) this.interpret(item, row)
    this.items.push(item)
    if (cell(roles.level)) {
      this.levels.splice(Number(cell(roles.level)), Infinity)
      this.levels[Number(cell(roles.level))] = item
    }
    if (!keyColumnOf(this.table))
      this.references.set(item, {parents: cell(roles.parent), originals: cell(roles.derivedFrom)})
  }

  /** Reads what other tools mean by their cells. Those of our own export stay as they are. */
  private interpret(item: Item, row: SheetRow): void {
    const {cells} = item
    for (const [title, cell] of cells) {
      const html = htmlIn(cell)
      if (html)
        cells.set(
          title,
          plainText(html, (name) => this.pictures.add(name)),
        )
    }
    if (this.kinds.isMarkedHeading(row)) {
      cells.set(NAME, cells.get(NAME) || (cells.get(TEXT) ?? '')).delete(TEXT)
      item.isHeading = true
      // With no levels to say how headings nest, each holds the rows up to the next one.
      if (!this.table.roles.level) [item.parent, this.heading] = [this.top, item]
    } else if (cells.get(ID) && cells.get(NAME) === cells.get(TEXT)) cells.delete(NAME)
  }

  /** A requirement whose ID is merged over several rows has the cells of all of them. */
  private extend({cells}: Item, row: SheetRow): void {
    for (const [{index}, title] of this.titles) {
      const text = row.cells[index]?.trim()
      if (text && !row.continued?.has(index)) cells.set(title, `${cells.get(title) ?? ''}\n${text}`.trim())
    }
  }
}

/** In an outline, `2.1.3` lies in `2.1`. */
function outlineParentOf(item: Item, byId: ReadonlyMap<string, Item>): Item | undefined {
  const [, outer] = /^(.*\d)\.\d+$/.exec(item.cells.get(ID) ?? '') ?? []
  return outer === undefined ? undefined : byId.get(outer)
}

/** A row's first parent holds it. Any further one is something that it is derived from. */
function followReferences(file: RequirementsFile, references: References): void {
  const byId = new Map<string, Item>()
  for (const item of references.keys()) {
    const id = item.cells.get(ID)
    const other = id && byId.get(id)
    if (other) throw repeatedId(id, other, item)
    if (id) byId.set(id, item)
  }
  for (const [item, {parents, originals}] of references) {
    const found = (cell: string, title: string): Item[] => {
      const ids = byId.has(cell) ? [cell] : cell.split(/\s*[,;\n]\s*/).filter(Boolean)
      const elsewhere = ids.filter((id) => !byId.has(id))
      // What it names outside this file stays as text.
      if (elsewhere.length > 0) item.cells.set(title, elsewhere.join(', '))
      return ids.flatMap((id) => byId.get(id) ?? [])
    }
    const [parent, ...more] = found(parents, 'Parent')
    item.parent = parent ?? outlineParentOf(item, byId) ?? item.parent
    for (const to of [...more, ...found(originals, DERIVED)]) file.links.push({type: DERIVED, from: item, to})
  }
}

function requireText({roles, columns, sheet}: Table): void {
  if (roles.text ?? roles.name) return
  const titles = columns.map(({title}) => `"${title}"`).join(', ')
  throw new SyncError(
    'usage',
    `Nothing was imported: it is not clear which column${sheet.name && ` of "${sheet.name}"`} holds the text.`,
    [`Name it, as in --map "${columns.at(-1)?.title}=text". The columns are ${titles}.`],
  )
}

export function readSheets(sheets: readonly Sheet[], map: ColumnMap): RequirementsFile {
  if (sheets.reduce((sum, {rows}) => sum + rows.length, 0) > LIMITS.rows)
    throw unreadable(`the file has more than the limit of ${LIMITS.rows} rows`, 'Split it into smaller files.')
  const {chosen, others} = chooseTables(sheets, map)
  if (chosen.length === 0) throw unreadable('the file has no rows', 'Check that this is the file that you mean.')
  requireMapped(
    map,
    chosen.flatMap(({columns}) => columns),
  )
  const file: RequirementsFile = {items: [], links: [], chosen: [], dropped: []}
  const references: References = new Map()
  for (const table of chosen) {
    const {sheet, header, roles, rows} = table
    file.mark ??= keyColumnOf(table)?.title
    if (!file.mark) requireText(table)
    const top = chosen.length > 1 ? headingOf(sheet.name, `the sheet "${sheet.name}"`, undefined) : undefined
    const {items, skipped, pictures} = new TableReader(table, map, top, references)
    file.items = file.items.concat(items)
    const start = `${sheet.name ? `The sheet "${sheet.name}"` : 'The file'} has ${header ? `its header in row ${header.number}` : 'no header'}`
    if (!file.mark) file.chosen.push(`${start}. It takes ${describeRoles(roles)}.`)
    if (skipped.length > 0) file.dropped.push(`Rows that hold no requirement: ${someOf(skipped)}.`)
    if (pictures.size > 0) file.dropped.push(`Pictures and other embedded files: ${someOf([...pictures])}.`)
    const unknown = unknownCells(rows)
    if (unknown.length > 0)
      file.dropped.push(`Cells with an error, or a formula with no stored result: ${someOf(unknown)}.`)
  }
  for (const {sheet} of others)
    file.dropped.push(
      `The sheet "${sheet.name}", which is ${sheet.isHidden ? 'hidden' : 'not like the one with the requirements'}.`,
    )
  followReferences(file, references)
  return {...file, items: parentsFirst(file.items)}
}
