/** Tells the rows of someone else's sheet that are headings, or hold nothing, from those that are requirements. */
import type {SheetRow} from '../files/sheet'
import type {SheetColumn, Table} from './header'
import {looksLikeId} from './roles'

const TYPE_TITLE = /^((artifact|item|object|work ?item|issue|element) ?)?(type|typ|kind)$/i
const HEADING_TYPE = /^(heading|header|section|chapter|folder|set|überschrift)$/i
const HEADING_FLAG_TITLE = /^is ?heading$/i
const HEADING_TITLE = /heading|chapter/i

export function cellOf(row: SheetRow, column: SheetColumn | undefined): string {
  return (column && row.cells[column.index]?.trim()) ?? ''
}

export class RowKinds {
  /** Most IDs have a digit, so a word with none, such as `Total`, is no ID. */
  private readonly hasNumberedIds: boolean

  constructor(private readonly table: Table) {
    const ids = table.roles.id?.values ?? []
    this.hasNumberedIds = ids.filter(looksLikeId).length * 2 > ids.length
  }

  /** The words of a row with one cell that is neither an ID nor a requirement's text, as "3 Safety" across the table is. */
  bareHeadingIn(row: SheetRow): string | undefined {
    const {columns, roles} = this.table
    const [only, other] = columns.filter((column) => cellOf(row, column))
    const text = cellOf(row, only)
    const isRequirement =
      only === roles.text || (only === roles.id && looksLikeId(text)) || (only === roles.name && !roles.id)
    return !other && !isRequirement && /\p{L}/u.test(text) && text.length < 120 ? text : undefined
  }

  /** A heading may have an ID like any other row. Then its type says what it is, or a column for headings does. */
  isMarkedHeading(row: SheetRow): boolean {
    const {columns, roles} = this.table
    const [name, text] = [cellOf(row, roles.name), cellOf(row, roles.text)]
    const says = (title: RegExp, value: RegExp): boolean =>
      columns.some((column) => title.test(column.title) && value.test(cellOf(row, column)))
    const isMarked =
      says(TYPE_TITLE, HEADING_TYPE) ||
      says(HEADING_FLAG_TITLE, /^(true|yes)$/i) ||
      (!text && !!roles.text && HEADING_TITLE.test(roles.name?.title ?? ''))
    // A heading has no place for a text of its own.
    return isMarked && new Set([name, text].filter(Boolean)).size === 1
  }

  /** Where requirements have IDs, a word or two with none is a legend or a total. */
  holdsNothing(row: SheetRow): boolean {
    const {roles} = this.table
    const [id, name, text] = [cellOf(row, roles.id), cellOf(row, roles.name), cellOf(row, roles.text)]
    if (!roles.id) return !name && !text
    const hasId = this.hasNumberedIds ? /\d/.test(id) : !!id
    return !hasId && !name && /^\S{0,20}( \S{1,20})?$/.test(text) && !/\p{Script=Han}/u.test(text)
  }
}
