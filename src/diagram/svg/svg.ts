/** A figure in SysML's graphical notation. */
import type {Properties} from '../file/arrangement'
import {termsIn} from '../file/keys'
import type {Point} from '../file/properties'
import type {Figure, FigureNode} from '../layout/figure'
import {centreOf, grown, isUpright, sideTowards} from '../layout/geometry'
import type {Placed} from '../layout/layout'
import type {FigureEdge} from '../layout/routing'
import {PADDING} from '../layout/words'
import {LINES} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import {
  badge,
  colourOf,
  document,
  FAINT,
  INK,
  linked,
  marked,
  MARKS,
  path,
  rect,
  rounded,
  tag,
  text,
  type Attributes,
  type LinkOf,
  type Mark,
} from './svg-parts'

const DASHES: Record<string, string | undefined> = {Dash: '6 4', Dot: '2 3', Dash_Dot: '7 3 2 3'}

/** Each points right, with its tip at the origin. */
const TRIANGLE = 'M0 0-13-6V6z'
const DIAMOND = 'M0 0-8-5-16 0-8 5z'
const dots = (...columns: number[]): string => columns.map((x) => `M${x} -4v.1M${x} 4v.1`).join('')
const ARROWS: Record<string, {outline: string; fill: 'none' | 'paper' | 'ink'; dots?: string} | undefined> = {
  InputArrow: {outline: 'M-11-5 0 0-11 5', fill: 'none'},
  OutputArrow: {outline: 'M0-5-11 0 0 5', fill: 'none'},
  InputClosedArrow: {outline: TRIANGLE, fill: 'paper'},
  InputFillClosedArrow: {outline: 'M0 0-11-5V5z', fill: 'ink'},
  OutputClosedArrow: {outline: 'M-13 0 0-6V6z', fill: 'paper'},
  OutputFillClosedArrow: {outline: 'M-11 0 0-5V5z', fill: 'ink'},
  ClosedArrowWithDots: {outline: TRIANGLE, fill: 'paper', dots: dots(-17)},
  ClosedArrowWith4Dots: {outline: TRIANGLE, fill: 'paper', dots: dots(-17, -22)},
  ClosedArrowWithVerticalBar: {outline: `${TRIANGLE}M-17-6V6`, fill: 'paper'},
  Diamond: {outline: DIAMOND, fill: 'paper'},
  FillDiamond: {outline: DIAMOND, fill: 'ink'},
  InputArrowWithDiamond: {outline: 'M-11-5 0 0-11 5M-11 0-19-5-27 0-19 5z', fill: 'paper'},
  InputArrowWithFillDiamond: {outline: 'M-11-5 0 0-11 5M-11 0-19-5-27 0-19 5z', fill: 'ink'},
  Circle: {outline: 'M0 0a5 5 0 1 0 0 .1z', fill: 'paper'},
  FillCircle: {outline: 'M0 0a5 5 0 1 0 0 .1z', fill: 'ink'},
  CrossedCircle: {outline: 'M0 0a6 6 0 1 0 0 .1zM-12 0H0M-6-6V6', fill: 'paper'},
}

function arrowhead(name: string, [tip, before]: Point[], ink: string): string {
  const arrow = Object.hasOwn(ARROWS, name) ? ARROWS[name] : undefined
  if (!arrow || !tip || !before) return ''
  const angle = rounded((Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI)
  const head = tag('path', {d: arrow.outline, fill: {none: 'none', paper: '#fff', ink}[arrow.fill]})
  const spots = arrow.dots ? tag('path', {d: arrow.dots, 'stroke-width': 3, 'stroke-linecap': 'round'}) : ''
  return tag('g', {transform: `translate(${rounded(tip.x)} ${rounded(tip.y)}) rotate(${angle})`}, head + spots)
}

function fontOf(properties: Properties): Attributes {
  const is = (name: string): boolean => properties[`label.${name}`] === 'true'
  const decoration = [is('underline') && 'underline', is('strike-through') && 'line-through'].filter(Boolean).join(' ')
  const chosen = {
    fill: colourOf(properties['label.color']),
    'font-weight': is('bold') && 'bold',
    'font-style': is('italic') && 'italic',
    'text-decoration': decoration,
  }
  return Object.fromEntries(Object.entries(chosen).filter(([, value]) => value))
}

function labelOf(
  {words, properties}: FigureNode | FigureEdge,
  styleOf: (line: string) => Attributes = () => ({}),
): string {
  if (properties['label.visibility'] === 'hidden' || words.lines.length === 0) return ''
  const [fill, stroke] = [
    colourOf(properties['label.background']),
    Number(properties['label.border-size']) > 0 && (colourOf(properties['label.border-color']) ?? INK),
  ]
  const ground = (fill ?? stroke) ? rect(grown(words, 1), {fill: fill ?? 'none', stroke: stroke || 'none'}) : ''
  return ground + text(words, (line) => ({...styleOf(line), ...fontOf(properties)}))
}

/** The small arrow in a port that has a direction. */
function flowIn(port: FigureNode, box: Placed | undefined): string {
  const {direction} = port.node.element.attributes
  if (!direction || !box) return ''
  const side = sideTowards(grown(box, -port.width), port)
  const {x, y} = centreOf(port)
  const angle = (isUpright(side) ? 0 : 90) + ((side === 'left' || side === 'top') === (direction === 'out') ? 180 : 0)
  const d = direction === 'inout' ? 'M-1-2.5-3.5 0-1 2.5M1-2.5 3.5 0 1 2.5' : 'M-3 0H3M0-3 3 0 0 3'
  return tag('path', {d, fill: 'none', transform: `translate(${rounded(x)} ${rounded(y)}) rotate(${angle})`})
}

function outlineOf(figure: FigureNode, outer: FigureNode | undefined): string {
  const {node, properties, words, x, y, width, height} = figure
  const {x: cx, y: cy} = centreOf(figure)
  const [tabWidth, tabHeight] = [Math.min(words.width + 2 * PADDING + 10, width), words.height + 2 * PADDING - 2]
  const radius = Number(properties['border-radius'] ?? (node.shape === 'definition' ? 0 : 10))
  const line = (d: string, more: Attributes = {}): string => tag('path', {d, ...more})
  switch (node.shape) {
    case 'definition':
    case 'usage':
      return rect(figure, {rx: radius})
    case 'frame':
      return rect(figure, {rx: radius}) + line(path`M${x} ${y + tabHeight}h${tabWidth - 8}l8-8V${y}`, {fill: 'none'})
    case 'package':
      return line(
        path`M${x} ${y + tabHeight}V${y}h${tabWidth}v${tabHeight}M${x} ${y + tabHeight}h${width}V${y + height}H${x}z`,
      )
    case 'import':
      return line(path`M${x} ${y + 24}V${y}h56v24M${x} ${y + 24}h${width}V${y + height}H${x}z`, {
        'stroke-dasharray': DASHES.Dash,
      })
    case 'note':
      return (
        line(path`M${x} ${y}h${width - 12}l12 12V${y + height}H${x}z`) +
        line(path`M${x + width - 12} ${y}v12h12`, {fill: 'none'})
      )
    case 'actor':
      return (
        tag('circle', {cx, cy: y + height * 0.15, r: height * 0.14}) +
        line(
          path`M${cx} ${y + height * 0.29}V${y + height * 0.66}L${x} ${y + height}M${cx} ${y + height * 0.66}L${x + width} ${y + height}M${x} ${y + height * 0.5}h${width}`,
          {fill: 'none'},
        )
      )
    case 'lifeline':
      return (
        line(path`M${cx} ${y}v${height}`, {'stroke-dasharray': DASHES.Dash, stroke: FAINT}) +
        rect({x, y, width, height: words.height + 2 * PADDING})
      )
    case 'junction':
    case 'start':
      return tag('circle', {cx, cy, r: width / 2, fill: INK})
    case 'done':
      return tag('circle', {cx, cy, r: width / 2}) + tag('circle', {cx, cy, r: width / 3, fill: INK})
    case 'diamond':
      return line(path`M${cx} ${y}L${x + width} ${cy} ${cx} ${y + height} ${x} ${cy}z`)
    case 'bar':
      return rect(figure, {fill: colourOf(properties.background) ?? INK})
    case 'port':
      return rect(figure, {rx: node.element.type === 'PortUsage' ? 0 : 2}) + flowIn(figure, outer)
    case 'compartment':
      return line(path`M${x} ${y}h${width}`, {stroke: colourOf(outer?.properties['border-color'])})
    case 'row':
      return ''
  }
}

function nameOfNode({shape, key}: SceneNode): string | undefined {
  if (shape === 'compartment') return undefined
  return shape === 'start' || shape === 'done' ? shape : termsIn(key).at(-1)
}

function nodeSvg(figure: FigureNode, outer: FigureNode | undefined, mark: Mark | undefined): string {
  const {node, properties, x, y, width} = figure
  const look = mark && MARKS[mark.change]
  const isBox = node.role === 'top' || node.role === 'nested'
  const styleOf = (line: string): Attributes =>
    node.shape === 'compartment'
      ? {'font-style': 'italic', fill: FAINT}
      : /^«[^«]*»$/.test(line)
        ? {fill: FAINT}
        : {'font-weight': isBox && !['note', 'diamond', 'bar', 'junction'].includes(node.shape) && 'bold'}
  const paint = {
    'data-node': nameOfNode(node),
    fill:
      look && mark.change !== 'moved'
        ? look.tint
        : (colourOf(properties.background) ?? (node.shape === 'note' ? '#fffef0' : '#fff')),
    stroke: colourOf(properties['border-color']) ?? INK,
    'stroke-width': properties['border-size'],
    'stroke-dasharray': DASHES[properties['border-style'] ?? ''],
    opacity: 'faded' in properties && 0.4,
  }
  const band =
    look && node.shape === 'row' ? rect({...grown(figure, -1), height: figure.words.height + 2}, {stroke: 'none'}) : ''
  const ring =
    look && node.shape !== 'row'
      ? rect(grown(figure, isBox || node.role === 'port' ? 4 : -3), {
          rx: 5,
          fill: 'none',
          stroke: look.colour,
          'stroke-width': 2,
          'stroke-dasharray': look.dashes,
        })
      : ''
  const corner = node.role === 'port' ? {x: x - 7, y: y + 17} : {x: x + width + 2, y: y - 2}
  const spot = node.shape === 'row' ? {x: x - 9, y: y + 8} : corner
  const sign = mark ? badge(mark, spot.x, spot.y) : ''
  return marked(
    mark,
    node.label,
    tag('g', paint, band + outlineOf(figure, outer) + labelOf(figure, styleOf)) + ring + sign,
  )
}

function edgeSvg(figure: FigureEdge, mark: Mark | undefined): string {
  const {edge, properties, points} = figure
  const {style, source, target} = LINES[edge.line]
  const look = mark && MARKS[mark.change]
  const ink = look?.colour ?? colourOf(properties.color) ?? INK
  const d = points.map(({x, y}, at) => (at === 0 ? 'M' : 'L') + path`${x} ${y}`).join('')
  const parts = [
    look ? tag('path', {d, fill: 'none', stroke: look.tint, 'stroke-width': 9}) : '',
    tag('path', {d, fill: 'none', 'stroke-dasharray': DASHES[properties['line-style'] ?? style]}),
    arrowhead(properties['source-arrow'] ?? source, points, ink),
    arrowhead(properties['target-arrow'] ?? target, points.toReversed(), ink),
    labelOf(figure),
  ]
  const half = Math.floor((points.length - 1) / 2)
  const [a = {x: 0, y: 0}, b = a] = points.slice(half)
  const paint = {
    'data-edge': /\[(.*?)\]/.exec(edge.key)?.[1],
    stroke: ink,
    'stroke-width': properties.thickness,
    opacity: 'faded' in properties && 0.4,
  }
  const sign = mark ? badge(mark, a.x * 0.75 + b.x * 0.25, a.y * 0.75 + b.y * 0.25) : ''
  return marked(mark, `edge ${edge.label}`, tag('g', paint, parts.join('')) + sign)
}

export interface SvgOptions {
  /** By key. */
  marks?: ReadonlyMap<string, Mark>
  /** Two figures that are to be laid over each other get the same. */
  bounds?: Placed
  linkOf?: LinkOf
}

export function figureSvg(
  figure: Figure,
  {marks = new Map(), bounds = figure.bounds, linkOf}: SvgOptions = {},
): string {
  const byNode = new Map(figure.nodes.map((one) => [one.node, one]))
  const draw = (one: FigureNode): string => {
    const {key, outer, element, role, label} = one.node
    const svg = nodeSvg(one, outer && byNode.get(outer), marks.get(key))
    return linked(role === 'compartment' ? undefined : linkOf?.(element), label, svg)
  }
  return document(figure.view, bounds, [
    ...figure.nodes.filter(({node}) => node.role !== 'port').map(draw),
    ...figure.edges.map((one) => edgeSvg(one, marks.get(one.edge.key))),
    ...figure.nodes.filter(({node}) => node.role === 'port').map(draw),
  ])
}
