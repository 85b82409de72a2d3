// Edits an exported CSV file as a person with a spreadsheet would.
import {readFileSync} from 'node:fs'
import {parse} from 'csv-parse/sync'
import {stringify} from 'csv-stringify/sync'
import {exportRequirements, importRequirements} from '../../src'

export const exporting = (folder, output = 'out.csv') => exportRequirements({cwd: folder.path, env: folder.env, output})
export const importing = (folder, file = 'out.csv', options = {}) =>
  importRequirements({cwd: folder.path, env: folder.env, file, ...options})

/** `change` gets the rows as objects by title, and may return others. */
export function editSheet(folder, change, file = 'out.csv') {
  const rows = parse(readFileSync(folder.at(file)), {bom: true, columns: true}) as Record<string, string>[]
  const byId = (id) => rows.find((row) => row.ID === id || row.Name === id)
  const changed = change(byId, rows)
  const result = Array.isArray(changed) ? changed : rows
  return folder.write({
    [file]: stringify(result, {header: true, columns: [...new Set(result.flatMap(Object.keys))] as string[]}),
  })
}

export const told = (changes) =>
  changes.map(({change, id, name, column}) => [change, id || name, column].filter(Boolean).join(' '))
