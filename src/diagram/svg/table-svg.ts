/** A requirements table as SVG. */
import {PADDING, wordsOf} from '../layout/figure'
import {grown} from '../layout/geometry'
import type {ShownTable} from '../scene/shown'
import {badge, document, marked, MARKS, rect, text, type Mark} from './svg-parts'

const FONT_SIZE = 13
const INDENT = 16
const MIN_WIDTH = 60

export function tableSvg({view, columns, rows}: ShownTable, marks: ReadonlyMap<string, Mark> = new Map()): string {
  const widths = columns.map(({width}) => Math.max(width, MIN_WIDTH))
  const head = {key: '', depth: 0, cells: columns.map(({title}) => title)}
  let y = 0
  const parts = [head, ...rows].map((row) => {
    const mark = marks.get(row.key)
    const lefts = widths.map((_, at) => widths.slice(0, at).reduce((sum, one) => sum + one, 0))
    const cells = row.cells.map((cell, at) => {
      const [left, width] = [lefts[at] ?? 0, widths[at] ?? 0]
      const indent = at === 0 ? Math.min(row.depth * INDENT, width / 3) : 0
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
    return marked(mark, row.cells[0] ?? '', drawn.join('') + (mark ? badge(mark, -10, y - height / 2) : ''))
  })
  return document(view, grown({x: 0, y: 0, width: widths.reduce((sum, one) => sum + one, 0), height: y}, 24), parts)
}
