/** Elements as a table or as an indented tree. */
import {documentationOf} from '../../model/documentation'
import {valueOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {isA} from '../../model/metamodel'
import {declaredShortName, nameOf} from '../../model/names'
import {excerptOf, kindOf} from '../../sysml/describe'
import {words} from '../../sysml/print/writer'
import type {Terms} from '../file/terms'
import {ancestorsOf} from '../scene/exposure'
import {expression} from '../scene/labels'
import type {Row, ShownTable} from '../scene/shown'
import {declarationOf, typesOf} from './wording'

const excerpt = (element: Element): string => excerptOf(element.owner ?? element) ?? ''

const COLUMNS: [title: string, cell: (element: Element) => string | undefined][] = [
  ['Name', (element) => nameOf(element) ?? excerpt(element)],
  ['ID', declaredShortName],
  ['Kind', kindOf],
  ['Type', (element) => (isA(element, 'Usage') ? typesOf(element) : undefined)],
  ['Value', (element) => expression(valueOf(element))],
  ['Text', documentationOf],
]

/** Each comes under the nearest of the others that it lies in. Notes and metadata are no rows. */
function rowsOf(elements: readonly Element[], terms: Terms, cellsOf: (element: Element) => string[]): Row[] {
  const listed = new Set(elements.filter((one) => isA(one, 'Namespace') && !isA(one, 'MetadataFeature')))
  const under = new Map<Element | undefined, Element[]>()
  for (const element of listed)
    addTo(
      under,
      ancestorsOf(element).find((one) => listed.has(one)),
      element,
    )
  const level = (outer: Element | undefined, depth: number): Row[] =>
    (under.get(outer) ?? []).flatMap((element) => [
      {key: terms.of(element), element, depth, cells: cellsOf(element)},
      ...level(element, depth + 1),
    ])
  return level(undefined, 0)
}

/** It has only the columns in which some row says something. */
export function elementTable(view: string, elements: readonly Element[], terms: Terms): ShownTable {
  const rows = rowsOf(elements, terms, (element) => COLUMNS.map(([, cell]) => cell(element) ?? ''))
  const isUsed = (_: unknown, at: number): boolean => at === 0 || rows.some(({cells}) => cells[at])
  return {
    view,
    columns: COLUMNS.filter(isUsed).map(([title]) => ({title})),
    rows: rows.map((row) => ({...row, cells: row.cells.filter(isUsed)})),
  }
}

export function elementTree(view: string, elements: readonly Element[], terms: Terms): ShownTable {
  const line = (element: Element): string => {
    const [name, short] = [nameOf(element), declaredShortName(element)]
    if (name === undefined) return excerpt(element) || `«${kindOf(element)}»`
    return words(`«${kindOf(element)}»`, short !== undefined && short !== name && `<${short}>`, declarationOf(element))
  }
  return {view, columns: [], rows: rowsOf(elements, terms, (element) => [line(element)])}
}
