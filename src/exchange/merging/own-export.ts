/** Merges a file whose rows are the model's own requirements: each cell three ways, against what was exported. */
import type {ModelVersion} from '../../analysis/model-version'
import {ID, NAME, TEXT, type Column} from '../../analysis/requirement-columns'
import {parseField} from '../../analysis/requirement-fields'
import type {Requirement} from '../../analysis/requirements'
import {successors} from '../../diagram/file/renaming'
import {SyncError} from '../../errors'
import {repeatedId, someOf, type Item, type RequirementsFile} from '../document'
import {COMPUTED_SUFFIX, readKey, readMark, valueHash, type Key} from '../keys'
import type {ColumnMap} from '../reading/roles'
import {isOwnIdentifier} from '../writing/reqif'
import {tableOf, type ExportedRow, type ExportedTable} from '../writing/table'
import type {Changes} from './changes'
import {Neighbours} from './neighbours'
import {pairBy} from './pairing'

/** The model as it was exported, with its table. */
export interface Exported {
  model: ModelVersion
  table: ExportedTable
}

const CLUES = [ID, TEXT, NAME]

/** By the titles that the file has. */
function columnsFor(
  items: readonly Item[],
  known: readonly Column[],
  map: ColumnMap,
  changes: Changes,
): Map<string, Column> {
  const columns = new Map<string, Column>()
  const unknown: string[] = []
  for (const title of new Set(items.flatMap(({cells}) => [...cells.keys()]))) {
    const field = parseField(map.get(title.toLowerCase()) ?? '')
    const column = field ? {title, field} : known.find((one) => one.title.toLowerCase() === title.toLowerCase())
    if (column) columns.set(title, column)
    else if (!isComputed(title) && items.some(({cells}) => cells.get(title))) unknown.push(title)
  }
  if (unknown.length > 0)
    changes.dropped.push(
      `Columns that the model lacks: ${someOf(unknown)}. To keep one, add --map "${unknown[0]}=doc:NAME".`,
    )
  return columns
}

function isComputed(title: string): boolean {
  return title.toLowerCase().endsWith(COMPUTED_SUFFIX)
}

/** A row that was copied has the key of its original. The one that is most like the export keeps it. */
function keysOf(items: readonly Item[]): Map<Item, Key> {
  const best = new Map<string, {item: Item; key: Key; likeness: number}>()
  for (const item of items) {
    const key = readKey(item.key)
    if (!key) continue
    const same = [ID, NAME, TEXT].map((title) => Number(valueHash(item.cells.get(title) ?? '') === key.hashOf(title)))
    const likeness = parseInt(same.join(''), 2)
    if (likeness > (best.get(key.identity)?.likeness ?? -1)) best.set(key.identity, {item, key, likeness})
  }
  return new Map([...best.values()].map(({item, key}) => [item, key]))
}

function requireDistinctIds(items: readonly Item[], keys: ReadonlyMap<Item, Key>): void {
  const isAsExported = (item: Item): boolean => keys.get(item)?.hashOf(ID) === valueHash(item.cells.get(ID) ?? '')
  const byId = new Map<string, Item>()
  for (const item of items) {
    const id = item.cells.get(ID) ?? ''
    const other = byId.get(id)
    // The model itself may have one ID in two packages.
    if (id && other && !(isAsExported(item) && isAsExported(other))) throw repeatedId(id, other, item)
    byId.set(id, item)
  }
}

/** What has become of each exported requirement, by its identity. */
function fatesOf(exported: Exported, model: ModelVersion): Map<string, Requirement | undefined> {
  const successorOf = exported.model === model ? model.terms.find : successors(exported.model, model)
  return new Map(
    exported.table.rows.map(({identity, requirement: old}) => {
      const now = model.requirements.of(successorOf(exported.model.terms.of(old.element)))
      // Two with other IDs and other texts only stand in the same place.
      return [identity, now && old.id && now.id && now.id !== old.id && now.text !== old.text ? undefined : now]
    }),
  )
}

class OwnMerge {
  private readonly items: Item[]
  private readonly keys: Map<Item, Key>
  private readonly columns: Map<string, Column>
  private readonly rows: Map<Requirement | undefined, ExportedRow>
  private readonly fates: Map<string, Requirement | undefined>
  private readonly found = new Map<Item | undefined, Requirement>()

  constructor(
    private readonly file: RequirementsFile,
    private readonly changes: Changes,
    table: ExportedTable,
    private readonly exported: Exported | undefined,
    map: ColumnMap,
  ) {
    this.items = file.items.filter(({isHeading}) => !isHeading)
    this.keys = keysOf(this.items)
    requireDistinctIds(this.items, this.keys)
    this.columns = columnsFor(this.items, [...table.columns, ...(exported?.table.columns ?? [])], map, changes)
    this.rows = new Map(table.rows.map((row) => [row.requirement, row]))
    this.fates = exported
      ? fatesOf(exported, changes.model)
      : new Map(table.rows.map((row) => [row.identity, row.requirement]))
    this.findRequirements(table)
  }

  /** By its key, or else by what it said when it was exported, or else by what it says. */
  private findRequirements({rows, titles}: ExportedTable): void {
    for (const [item, {identity}] of this.keys) {
      const requirement = this.fates.get(identity)
      if (requirement) this.found.set(item, requirement)
    }
    const all = rows.map(({requirement}) => requirement)
    for (const title of CLUES) {
      const own = (one: Requirement): string => valueHash(this.rows.get(one)?.cells[titles.indexOf(title)] ?? '')
      // A row with an ID of its own is no other requirement, however alike they read.
      const ofItem = (item: Item): string =>
        this.keys.get(item)?.hashOf(title) ??
        (title !== ID && item.cells.get(ID) ? '' : valueHash(item.cells.get(title) ?? ''))
      pairBy(this.found, this.items, all, ofItem, own)
    }
  }

  private editedTitles(item: Item, key: Key): string[] {
    return [...item.cells].flatMap(([title, text]) => (valueHash(text) === key.hashOf(title) ? [] : title))
  }

  mergeRows(): void {
    const {changes, items, found, keys} = this
    const isEdited = (item: Item, key: Key): boolean =>
      this.editedTitles(item, key).some((title) => this.columns.has(title))
    const fresh = new Set(
      items.filter((item) => !found.has(item) && (!keys.has(item) || isEdited(item, keys.get(item) as Key))),
    )
    const neighbours = new Neighbours(changes, this.columns, found, [...fresh])
    const exportedKeys = new Map(
      this.exported?.table.rows.map(({identity, key}) => [this.fates.get(identity), readKey(key)]),
    )
    let beside = items.map((item) => found.get(item)).find(Boolean) ?? changes.model.requirements.all.at(-1)
    for (const item of items) {
      const requirement = found.get(item)
      if (requirement)
        changes.mergeCells(item, (beside = requirement), this.columns, keys.get(item) ?? exportedKeys.get(requirement))
      if (!fresh.has(item) || fresh.has(item.parent as Item)) continue
      if (!beside)
        throw new SyncError(
          'usage',
          `Nothing was imported: ${item.place} is new, and the model has no requirement to put it beside.`,
          ['Name a file for it with --into.'],
        )
      // It was deleted here, and edited there.
      if (keys.has(item)) changes.contestedSteps.push(...neighbours.stepsFor(item, beside, changes.conflicts))
      else changes.steps.push(...neighbours.stepsFor(item, beside))
    }
  }

  removeMissing(): void {
    const {changes, exported} = this
    const kept = new Set<Requirement | undefined>(this.found.values())
    // What holds a requirement that stays must stay too.
    for (const requirement of kept) kept.add(requirement?.parent)
    for (const {identity, key} of exported?.table.rows ?? []) {
      const requirement = this.fates.get(identity)
      if (!requirement || kept.has(requirement)) continue
      const [old, now] = [key, this.rows.get(requirement)?.key].map(readKey)
      const hasChanged = exported?.table.columns.some(({title}) => old?.hashOf(title) !== now?.hashOf(title))
      const steps = requirement.declarations.map((element) => ({kind: 'remove', element}) as const)
      changes.remove(changes.describe(requirement, 'removed'), steps, hasChanged)
    }
    const lacking = (readMark(this.file.mark)?.count ?? 0) - this.keys.size
    if (!exported && lacking > 0)
      changes.dropped.push(
        `The deletion of ${lacking} of the exported rows. Only the folder that exported them can tell which they were.`,
      )
  }

  nameIgnoredEdits(): void {
    const edited = [...this.keys].flatMap(([item, key]) =>
      this.editedTitles(item, key).flatMap((title) =>
        isComputed(title) || (title === NAME && !item.cells.get(NAME)) ? `"${title}" in ${item.place}` : [],
      ),
    )
    if (edited.length > 0)
      this.changes.dropped.push(`Edits to computed columns, and names that were emptied: ${someOf(edited)}.`)
    const links = this.file.links.filter(({identifier}) => !isOwnIdentifier(identifier))
    if (links.length > 0)
      this.changes.dropped.push(`New relations: ${someOf(links.map(({from, to}) => `${from.place} to ${to.place}`))}.`)
  }
}

/** `table` is the model's own, as it would be exported now. */
export function mergeOwnExport(
  file: RequirementsFile,
  changes: Changes,
  table: ExportedTable,
  exported: Exported | undefined,
  map: ColumnMap,
): void {
  const merge = new OwnMerge(file, changes, table, exported, map)
  merge.mergeRows()
  merge.removeMissing()
  merge.nameIgnoredEdits()
}

export function exportedFrom(model: ModelVersion): Exported {
  return {model, table: tableOf(model)}
}
