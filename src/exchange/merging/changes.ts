/** Collects what an import changes. A cell that both sides have changed goes into a list of its own. */
import type {Step} from '../../analysis/edit-plan'
import type {ModelVersion} from '../../analysis/model-version'
import {cellOf, ID, NAME, type Column} from '../../analysis/requirement-columns'
import type {Declared} from '../../analysis/requirements'
import {qualifiedName} from '../../sysml/describe'
import type {Item} from '../document'
import {shortHash, valueHash, type Key} from '../keys'
import {CellWriter} from './cell-writer'
import {asName, withoutNumber} from './statements'

export interface ImportChange {
  change: 'added' | 'modified' | 'moved' | 'removed'
  kind: 'requirement' | 'heading' | 'relation'
  id: string
  name: string
  /** For a modified one: its column, with the model's value and the file's. */
  column?: string
  before?: string
  after?: string
}

/** What earlier imports in this folder have written: the hashes of each cell's values, by a hash of the cell. */
export type Memory = ReadonlyMap<string, readonly string[]>

const REMEMBERED_VALUES = 8

export class Changes {
  readonly writer: CellWriter
  readonly steps: Step[] = []
  readonly changes: ImportChange[] = []
  /** The steps that would give the file its way in the conflicts. */
  readonly contestedSteps: Step[] = []
  readonly conflicts: ImportChange[] = []
  /** What the file lacks, and only `--allow-deletion` deletes. */
  readonly missing: ImportChange[] = []
  readonly dropped: string[] = []
  readonly memory: Map<string, readonly string[]>

  /** `scope` tells the rows of this file from those of other files that have the same IDs. */
  constructor(
    readonly model: ModelVersion,
    memory: Memory,
    private readonly scope: string,
    private readonly allowsDeletion: boolean,
  ) {
    this.writer = new CellWriter(model)
    this.memory = new Map(memory)
  }

  describe({element, id}: Declared, change: ImportChange['change']): ImportChange {
    return {
      change,
      kind: this.model.requirements.of(element) ? 'requirement' : 'heading',
      id,
      name: qualifiedName(element),
    }
  }

  private cellKey({identifier, cells}: Item, title: string): string {
    return shortHash(
      [this.scope, identifier ?? (cells.get(ID) || cells.get(NAME) || cells.get('Text')), title].join('\n'),
    )
  }

  private remember(item: Item, title: string): void {
    const [key, hash] = [this.cellKey(item, title), valueHash(item.cells.get(title) ?? '')]
    this.memory.set(key, [...new Set([...(this.memory.get(key) ?? []), hash])].slice(-REMEMBERED_VALUES))
  }

  noteAdded(item: Item, name: string, list = this.changes): void {
    for (const title of item.key ? [] : item.cells.keys()) this.remember(item, title)
    list.push({change: 'added', kind: item.isHeading ? 'heading' : 'requirement', id: item.cells.get(ID) ?? '', name})
  }

  /** With no key, the base is what this folder has imported before. Where it knows of none, the file is right. */
  private winner(
    item: Item,
    title: string,
    [ours, theirs]: string[],
    key: Key | undefined,
  ): 'ours' | 'theirs' | 'neither' {
    const bases = key ? [key.hashOf(title)] : this.memory.get(this.cellKey(item, title))
    if (key && bases?.includes(theirs ?? '')) return 'ours'
    if (!bases || bases.includes(ours ?? '')) return 'theirs'
    return bases.includes(theirs ?? '') ? 'ours' : 'neither'
  }

  /** `columns` are by the titles of the item's cells. */
  mergeCells(item: Item, declared: Declared, columns: ReadonlyMap<string, Column>, key?: Key): void {
    const cells = {theirs: [] as [Column, string][], neither: [] as [Column, string][]}
    for (const [title, after] of item.cells) {
      const column = columns.get(title)
      if (!column) continue
      const before = cellOf(declared, column)
      const isName = column.title === NAME && !column.field
      // A name may have been given a number to tell it from a namesake, and an element cannot do without its name.
      const isSameName =
        isName && (asName(after) === '' || [before, key ? before : withoutNumber(before)].includes(asName(after)))
      const hashes = [before, after].map(valueHash)
      const winner = isSameName || hashes[0] === hashes[1] ? 'ours' : this.winner(item, title, hashes, key)
      if (!key && winner !== 'neither') this.remember(item, title)
      if (winner === 'ours') continue
      cells[winner].push([column, after])
      ;(winner === 'theirs' ? this.changes : this.conflicts).push({
        ...this.describe(declared, 'modified'),
        column: column.title,
        before,
        after,
      })
    }
    if (cells.theirs.length > 0) this.steps.push(...this.writer.stepsFor(declared, cells.theirs))
    if (cells.neither.length > 0) this.contestedSteps.push(...this.writer.stepsFor(declared, cells.neither))
  }

  /** For what the file no longer has. `hasChanged` says that the model has changed it since. */
  remove(change: ImportChange, steps: Step[], hasChanged = false): void {
    if (!this.allowsDeletion) return void this.missing.push(change)
    ;(hasChanged ? this.conflicts : this.changes).push(change)
    ;(hasChanged ? this.contestedSteps : this.steps).push(...steps)
  }
}
