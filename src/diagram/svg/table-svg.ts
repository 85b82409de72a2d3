/** A table or an indented tree as SVG. */
import {grown} from '../layout/geometry'
import {PADDING, wholeWords, wordsOf} from '../layout/words'
import type {Row, ShownTable} from '../scene/shown'
import {badge, document, FAINT, linked, marked, MARKS, path, rect, tag, text, type LinkOf, type Mark} from './svg-parts'

const FONT_SIZE = 13
const INDENT = 16
const MIN_WIDTH = 60
/** Text wraps here in a column that has no width of its own. */
const MAX_WIDTH = 460
const TREE = {indent: 24, row: 24}

type Marks = ReadonlyMap<string, Mark>

function neededWidth(rows: Pick<Row, 'cells' | 'depth'>[], at: number): number {
  const widths = rows.map(
    ({cells, depth}) => wholeWords(cells[at] ?? '', FONT_SIZE, MAX_WIDTH).width + (at === 0 ? depth * INDENT : 0),
  )
  return widths.reduce((most, one) => Math.max(most, one)) + 2 * PADDING + 1
}

function gridSvg({view, columns, rows}: ShownTable, marks: Marks, linkOf?: LinkOf): string {
  const head = {key: '', element: undefined, depth: 0, cells: columns.map(({title}) => title)}
  const widths = columns.map(({width}, at) => Math.max(width ?? neededWidth([head, ...rows], at), MIN_WIDTH))
  const mostIndent = columns[0]?.width === undefined ? Infinity : (widths[0] ?? 0) / 3
  let y = 0
  const parts = [head, ...rows].map((row) => {
    const mark = marks.get(row.key)
    const lefts = widths.map((_, at) => widths.slice(0, at).reduce((sum, one) => sum + one, 0))
    const cells = row.cells.map((cell, at) => {
      const [left, width] = [lefts[at] ?? 0, widths[at] ?? 0]
      const indent = at === 0 ? Math.min(row.depth * INDENT, mostIndent) : 0
      const words = wordsOf(cell, FONT_SIZE, width - 2 * PADDING - indent, 'start')
      return {left, width, words: {...words, x: left + PADDING + indent, y: y + PADDING}}
    })
    const height = Math.max(FONT_SIZE, ...cells.map(({words}) => words.height)) + 2 * PADDING
    const fill = mark ? MARKS[mark.change].tint : row === head ? '#f0f2f5' : '#fff'
    const drawn = cells.map(
      ({left, width, words}) =>
        rect({x: left, y, width, height}, {fill, stroke: '#b8c0ca'}) +
        text(words, () => ({'font-weight': row === head && 'bold'})),
    )
    y += height
    const group = linked(
      row.element && linkOf?.(row.element),
      row.cells[0] ?? '',
      tag('g', {'data-node': row.key || undefined}, drawn.join('')),
    )
    return marked(mark, row.cells[0] ?? '', group + (mark ? badge(mark, -10, y - height / 2) : ''))
  })
  return document(view, grown({x: 0, y: 0, width: widths.reduce((sum, one) => sum + one, 0), height: y}, 24), parts)
}

function treeSvg({view, rows}: ShownTable, marks: Marks, linkOf?: LinkOf): string {
  let width = 0
  const lastAtDepth: number[] = []
  const parts = rows.map(({key, element, depth, cells: [line = '']}, at) => {
    const [x, y, mark] = [depth * TREE.indent, at * TREE.row, marks.get(key)]
    const words = {...wordsOf(line, FONT_SIZE, Infinity, 'start'), x, y: y + 4}
    const outer = lastAtDepth[depth - 1]
    lastAtDepth[depth] = at
    width = Math.max(width, x + words.width)
    const d =
      outer !== undefined && path`M${x - TREE.indent + 6} ${(outer + 1) * TREE.row}V${y + TREE.row / 2}H${x - 4}`
    const ground = mark ? rect({x, y, width: words.width, height: TREE.row}, {fill: MARKS[mark.change].tint}) : ''
    const drawn = ground + (d ? tag('path', {d, fill: 'none', stroke: FAINT}) : '') + text(words)
    const group = linked(linkOf?.(element), line, tag('g', {'data-node': key}, drawn))
    return marked(mark, line, group + (mark ? badge(mark, -12, y + TREE.row / 2) : ''))
  })
  return document(view, grown({x: 0, y: 0, width, height: rows.length * TREE.row}, 24), parts)
}

export function tableSvg(table: ShownTable, marks: Marks = new Map(), linkOf?: LinkOf): string {
  return table.columns.length > 0 ? gridSvg(table, marks, linkOf) : treeSvg(table, marks, linkOf)
}
