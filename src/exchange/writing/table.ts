/** A model's requirements as the table that every export writes. */
import type {ModelVersion} from '../../analysis/model-version'
import {cellOf, columnsOf, COMPUTED, type Column} from '../../analysis/requirement-columns'
import type {Requirement} from '../../analysis/requirements'
import {COMPUTED_SUFFIX, shortHash, writeKey} from '../keys'

export interface ExportedRow {
  requirement: Requirement
  /** A hash of its qualified name. */
  identity: string
  cells: string[]
  key: string
}

export interface ExportedTable {
  /** The same for two tables only if they say the same. */
  id: string
  /** Those that can be edited. Computed ones follow them in `titles`. */
  columns: Column[]
  titles: string[]
  rows: ExportedRow[]
}

/** They show a gap even where no requirement has anything in them. */
const ALWAYS = ['Satisfied by', 'Verified by']

export function tableOf(model: ModelVersion): ExportedTable {
  const [{all}, columns] = [model.requirements, columnsOf(model)]
  const computed = Object.entries(COMPUTED)
    .map(([title, cell]) => ({title, cells: all.map((requirement) => cell(requirement, model))}))
    .filter(({title, cells}) => ALWAYS.includes(title) || cells.some(Boolean))
  const titles = [...columns.map(({title}) => title), ...computed.map(({title}) => title + COMPUTED_SUFFIX)]
  const rows = all.map((requirement, at) => {
    const identity = shortHash(model.terms.of(requirement.element))
    const cells = [
      ...columns.map((column) => cellOf(requirement, column)),
      ...computed.map((one) => one.cells[at] ?? ''),
    ]
    const key = writeKey(
      identity,
      titles.map((title, place) => [title, cells[place] ?? '']),
    )
    return {requirement, identity, cells, key}
  })
  return {id: shortHash(rows.map(({key}) => key).join()), columns, titles, rows}
}
