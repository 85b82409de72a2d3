/** Requirements as any file has them, whatever its format. */
import {SyncError} from '../errors'

export interface Item {
  /** Where the file has it, such as `row 12`. */
  place: string
  /** By column. `ID`, `Name` and `Text` go by those titles, whatever the file calls them. One that is missing says nothing. */
  cells: Map<string, string>
  parent?: Item
  /** It only groups others, and becomes a package. */
  isHeading?: boolean
  /** From our own export: which requirement it was, and what its cells were. */
  key?: string
  /** Of its ReqIF object. */
  identifier?: string
}

/** `from` is derived from `to`, refines it, or has whatever relation `type` names. */
export interface ItemLink {
  type: string
  from: Item
  to: Item
  /** The values of its own attributes. */
  notes?: string[]
  identifier?: string
}

export interface RequirementsFile {
  /** Each comes after its parent. */
  items: Item[]
  links: ItemLink[]
  /** From our own export: which one it was. */
  mark?: string
  /** What the reader has decided by itself, in sentences. */
  chosen: string[]
  /** What the file has and the items lack, in sentences. */
  dropped: string[]
}

export const DERIVED = 'Derived from'

export const LIMITS = {
  /** Of a file, and of all that an archive unpacks to. */
  bytes: 200 * 2 ** 20,
  rows: 200_000,
  columns: 500,
  /** Requirements and headings within one another. */
  levels: 30,
  xmlLevels: 200,
}

export function unreadable(why: string, nextStep: string): SyncError {
  return new SyncError('invalid', `Nothing was imported: ${why}.`, [nextStep])
}

/** Such as `row 3, row 9 and 12 more`. */
export function someOf(names: readonly string[], most = 5): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '')
}

export function repeatedId(id: string, first: Item, second: Item): SyncError {
  return unreadable(
    `the ID "${id}" is in ${first.place} and again in ${second.place}`,
    'Give each requirement an ID of its own.',
  )
}

/** The items with each after its parent, and otherwise in their order. */
export function parentsFirst(items: readonly Item[]): Item[] {
  const sorted = new Set<Item>()
  for (const item of items) {
    const line: Item[] = []
    for (let one: Item | undefined = item; one; one = one.parent) {
      if (line.includes(one))
        throw unreadable(`${one.place} is its own parent, or lies within itself`, 'Correct its parent.')
      if (line.unshift(one) > LIMITS.levels)
        throw unreadable(`${item.place} lies more than ${LIMITS.levels} levels deep`, 'Flatten the hierarchy there.')
    }
    for (const one of line) sorted.add(one)
  }
  return [...sorted]
}
