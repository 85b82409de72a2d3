/** The picture as SVG, laid out by dagre. */
import {graphlib, layout} from '@dagrejs/dagre'
import {COLOURS, shortened} from './mermaid'
import type {Picture} from './report'

const HEIGHT = 40

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[^\n\t\P{Cc}]/gu, '\ufffd')
}

/** No font is at hand to measure with, so this errs on the wide side. */
function widthOf(text: string, size: number): number {
  return [...text].reduce((width, character) => width + size * (character > '\u2e80' ? 1.05 : 0.64), 0)
}

export function svg({nodes, edges}: Picture): string {
  const graph = new graphlib.Graph().setGraph({rankdir: 'LR', nodesep: 12, ranksep: 30, marginx: 4, marginy: 4})
  const texts = nodes.map(
    ({kind, label, change}) => [`«${kind}»${change ? ` ${change}` : ''}`, shortened(label)] as const,
  )
  texts.forEach(([kind, name], at) =>
    graph.setNode(String(at), {width: Math.max(widthOf(kind, 11), widthOf(name, 13)) + 16, height: HEIGHT}),
  )
  for (const {from, to, label} of edges)
    graph.setEdge(String(from), String(to), {width: widthOf(label, 11), height: 14})
  layout(graph)

  const lines = edges.map(({from, to, label}) => {
    const edge = graph.edge(String(from), String(to)) as {points: {x: number; y: number}[]; x: number; y: number}
    const points = edge.points.map(({x, y}) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ')
    return `<polyline points="${points}" marker-end="url(#arrow)"/><text class="small verb" x="${edge.x}" y="${edge.y + 4}">${escapeHtml(label)}</text>`
  })
  const boxes = nodes.map(({change}, at) => {
    const {x, y, width} = graph.node(String(at))
    const paint = change ? ` style="fill:${COLOURS[change][0]};stroke:${COLOURS[change][1]}"` : ''
    const [kind, name] = texts[at]?.map(escapeHtml) ?? []
    return (
      `<g${change ? ' class="changed"' : ''}><rect x="${x - width / 2}" y="${y - HEIGHT / 2}" width="${width}" height="${HEIGHT}" rx="6"${paint}/>` +
      `<text class="small" x="${x}" y="${y - 4}">${kind}</text><text x="${x}" y="${y + 12}">${name}</text></g>`
    )
  })
  const {width = 0, height = 0} = graph.graph()
  const arrow =
    '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0 8 4 0 8z"/></marker>'
  return `<svg role="img" aria-label="The changed elements and their neighbours" width="${width}" height="${height}">${arrow}${lines.join('')}${boxes.join('')}</svg>`
}
