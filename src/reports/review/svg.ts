/** The sketch of the changed elements and their neighbours, as SVG. */
import type {ElkNode} from 'elkjs'
import {loadElk} from '../../diagram/layout/layout'
import {textWidth} from '../../diagram/layout/text-width'
import {escapeXml} from '../../diagram/svg/svg-parts'
import {COLOURS, shortened} from './mermaid'
import type {Picture} from './report'

const HEIGHT = 40

export async function svg({nodes, edges}: Picture): Promise<string> {
  const texts = nodes.map(
    ({kind, label, change}) => [`«${kind}»${change ? ` ${change}` : ''}`, shortened(label)] as const,
  )
  const graph: ElkNode = await (
    await loadElk()
  ).layout({
    id: '',
    layoutOptions: {
      'elk.algorithm': 'layered',
      'elk.spacing.nodeNode': '12',
      'elk.padding': '[top=4,left=4,bottom=4,right=4]',
    },
    children: texts.map(([kind, name], at) => ({
      id: String(at),
      width: Math.max(textWidth(kind, 11), textWidth(name, 13)) + 16,
      height: HEIGHT,
    })),
    edges: edges.map(({from, to, label}, at) => ({
      id: `edge ${at}`,
      sources: [String(from)],
      targets: [String(to)],
      labels: [{text: label, width: textWidth(label, 11), height: 14}],
    })),
  })

  const lines = (graph.edges ?? []).map(({sections = [], labels: [{x = 0, y = 0, width = 0, text = ''} = {}] = []}) => {
    const route = sections.flatMap(({startPoint, bendPoints = [], endPoint}) => [startPoint, ...bendPoints, endPoint])
    const points = route.map((point) => `${point.x.toFixed(1)},${point.y.toFixed(1)}`).join(' ')
    return `<polyline points="${points}" marker-end="url(#arrow)"/><text class="small verb" x="${x + width / 2}" y="${y + 10}">${escapeXml(text)}</text>`
  })
  const boxes = nodes.map(({change}, at) => {
    const {x = 0, y = 0, width = 0} = graph.children?.[at] ?? {}
    const paint = change ? ` style="fill:${COLOURS[change][0]};stroke:${COLOURS[change][1]}"` : ''
    const [kind, name] = texts[at]?.map(escapeXml) ?? []
    return (
      `<g${change ? ' class="changed"' : ''}><rect x="${x}" y="${y}" width="${width}" height="${HEIGHT}" rx="6"${paint}/>` +
      `<text class="small" x="${x + width / 2}" y="${y + 16}">${kind}</text><text x="${x + width / 2}" y="${y + 32}">${name}</text></g>`
    )
  })
  const {width = 0, height = 0} = graph
  const arrow =
    '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0 8 4 0 8z"/></marker>'
  return `<svg role="img" aria-label="The changed elements and their neighbours" width="${width}" height="${height}">${arrow}${lines.join('')}${boxes.join('')}</svg>`
}
