/** A figure: a shown diagram with a place for every node, edge and word. */
import {addTo} from '../../model/groups'
import type {Properties} from '../file/arrangement'
import {readPoints, type Point} from '../file/properties'
import {directionOf, isUpward, LEAST_SIZES, ranks, type Shape} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {ShownDiagram} from '../scene/shown'
import {grown, intersects, spanOf, unionOf} from './geometry'
import {layOut, type Box, type Placed} from './layout'
import {placePorts} from './ports'
import {routeEdges, type FigureEdge} from './routing'
import {textWidth, widest, wrapped} from './text-width'

export const PADDING = 8
export const LEADING = 1.25
const FONT_SIZES: Partial<Record<Shape, number>> = {compartment: 11, row: 12, port: 11, diamond: 12, bar: 12}
const FONT_SIZE = 13
/** A label that is longer than this is wrapped, where nobody has chosen a width. */
const MAX_LABEL_WIDTH = 340
const BOLD = 1.12
const CAPTIONED: Shape[] = ['actor', 'start', 'done', 'diamond', 'bar', 'port']
const MARGIN = 24

export interface Words extends Placed {
  lines: string[]
  size: number
  align: 'start' | 'middle' | 'end'
}

export interface FigureNode extends Placed {
  node: SceneNode
  properties: Properties
  words: Words
}

export interface Figure {
  view: string
  nodes: FigureNode[]
  edges: FigureEdge[]
  bounds: Placed
  /** The place of each box within the one around it, by key. */
  places: ReadonlyMap<string, Point>
}

/** Wrapped to the width, with no place yet. */
export function wordsOf(text: string, size: number, width: number, align: Words['align'] = 'middle'): Words {
  const lines = text === '' ? [] : wrapped(text, width / BOLD, size)
  return {
    x: 0,
    y: 0,
    width: Math.ceil(widest(lines, size) * BOLD),
    height: Math.ceil(lines.length * size * LEADING),
    lines,
    size,
    align,
  }
}

/** Likewise, but wider where a single word needs that. */
export function wholeWords(text: string, size: number, width: number, align?: Words['align']): Words {
  return wordsOf(text, size, Math.max(width, widest(text.split(/\s+/), size) * BOLD + 1), align)
}

export function figureFrom(
  view: string,
  nodes: FigureNode[],
  edges: FigureEdge[],
  places: Figure['places'] = new Map(),
): Figure {
  const parts = [
    ...nodes.flatMap((one) => [one, one.words]),
    ...edges.flatMap(({points, words}) => [...points.map((point) => spanOf(point, point)), words]),
  ]
  return {view, nodes, edges, places, bounds: grown(unionOf(parts), MARGIN)}
}

class Measure {
  readonly words = new Map<SceneNode, Words>()
  private readonly children = new Map<SceneNode | undefined, SceneNode[]>()

  constructor(
    private readonly shown: ShownDiagram,
    private readonly suggested: Figure['places'] | undefined,
  ) {
    for (const node of shown.nodes) addTo(this.children, node.outer, node)
  }

  boxesIn(outer: SceneNode | undefined, width = 0): Box[] {
    return (this.children.get(outer) ?? []).flatMap((node) => (node.role === 'port' ? [] : this.boxOf(node, width)))
  }

  private sizeOf(node: SceneNode): number {
    const chosen = this.shown.items.get(node.key)?.['label.font-size']
    return chosen ? Number(chosen) : (FONT_SIZES[node.shape] ?? FONT_SIZE)
  }

  /** The width that its own words and its rows would like. `isTight` asks only that no word be broken. */
  private wanted(node: SceneNode, isTight: boolean): number {
    const pieces = node.label.split(isTight && node.role !== 'listed' && node.shape !== 'package' ? /\s+/ : '\n')
    const isProse = isTight && node.element.type === 'Documentation'
    const own = isProse ? 0 : Math.min(widest(pieces, this.sizeOf(node)) * BOLD, MAX_LABEL_WIDTH) + 2 * PADDING + 1
    const stacked = node.isList ? (this.children.get(node) ?? []).filter(({role}) => role !== 'port') : []
    return Math.ceil(Math.max(own, ...stacked.map((child) => this.wanted(child, isTight))))
  }

  private boxOf(node: SceneNode, outerWidth: number): Box {
    const {key, role, shape, label} = node
    const line = this.shown.items.get(key) ?? {}
    const isStacked = role === 'listed' || role === 'compartment'
    const [known] = readPoints(line.size ?? (isStacked ? undefined : line.fit))
    const least = known ? {width: known.x, height: line.size || !node.isList ? known.y : 0} : LEAST_SIZES[shape]
    const ports = this.children.get(node)?.filter((child) => child.role === 'port') ?? []
    for (const port of ports) this.words.set(port, wordsOf(port.label, this.sizeOf(port), 160))
    const isCaptioned = CAPTIONED.includes(shape)
    const room = shape === 'package' || shape === 'frame' ? 30 : 0
    const width = isStacked
      ? outerWidth
      : isCaptioned
        ? least.width
        : Math.max(least.width, this.wanted(node, !!known) + room)
    const words = wordsOf(
      label,
      this.sizeOf(node),
      isCaptioned ? 180 : width - 2 * PADDING - room,
      shape === 'row' || room ? 'start' : 'middle',
    )
    this.words.set(node, words)
    const padding =
      shape === 'row' ? 3 : shape === 'compartment' ? PADDING : shape === 'import' ? 5 * PADDING : 2 * PADDING
    const header = isCaptioned ? 0 : words.height + padding
    const children = this.boxesIn(node, width)
    const last = children.at(-1)
    if (last && node.isList && shape === 'compartment') last.height += 5
    const captions = [...ports, ...(isCaptioned ? [node] : [])].map((one) => this.words.get(one)?.width ?? 0)
    return {
      ...{key, width, header, children, isFree: !node.isList},
      at: isStacked
        ? undefined
        : (readPoints(line.at ?? (role === 'nested' ? line.near : undefined))[0] ?? this.suggested?.get(key)),
      height: Math.max(
        least.height,
        header,
        isCaptioned || isStacked || line.size ? 0 : Math.max(LEAST_SIZES[shape].height, ports.length * 26),
      ),
      margin: Math.max(0, ...captions.map((one) => one / 2 + 16)),
    }
  }
}

function placeWords({node, x, y, width, height}: Omit<FigureNode, 'words'>, words: Words, hasChildren: boolean): Words {
  const centred = {...words, x: x + (width - words.width) / 2}
  if (node.shape === 'diamond' || node.shape === 'bar')
    return {...words, align: 'start', x: x + width + 4, y: y - words.height + 6}
  if (CAPTIONED.includes(node.shape)) return {...centred, y: y + height + 3}
  if (words.align === 'start') return {...words, x: x + PADDING, y: y + (node.shape === 'row' ? 1 : PADDING)}
  if (node.shape === 'compartment') return {...centred, y: y + PADDING / 2}
  if (node.shape === 'import') return {...centred, y: y + 24 + (height - 24 - words.height) / 2}
  return {...centred, y: hasChildren ? y + PADDING : y + Math.min((height - words.height) / 2, 3 * PADDING)}
}

/** `suggested` has places for boxes to which the file gives none. */
export async function figureOf(shown: ShownDiagram, suggested?: Figure['places']): Promise<Figure> {
  const measure = new Measure(shown, suggested)
  const boxKey = (node: SceneNode): string => (node.role === 'port' ? (node.outer ?? node) : node).key
  const links = shown.edges
    .filter(({element}) => ranks(element, shown.kind))
    .map(({element, label, from, to}) => {
      const [first, second] = isUpward(element) ? [to, from] : [from, to]
      return {from: boxKey(first), to: boxKey(second), labelWidth: Math.min(textWidth(label, 12), 200)}
    })
  const places = await layOut(measure.boxesIn(undefined), links, directionOf(shown.kind), true)
  const holders = new Set(shown.nodes.flatMap(({outer, role}) => (role === 'port' ? [] : outer)))
  const placed = new Map<SceneNode, FigureNode>()
  for (const node of shown.nodes) {
    const [outer, words] = [node.outer && placed.get(node.outer), measure.words.get(node) ?? wordsOf('', 0, 0)]
    const {x, y, ...size} = places.get(node.key) ?? {x: 0, y: 0, ...LEAST_SIZES.port}
    const isStacked = node.role === 'listed' || node.role === 'compartment'
    const own = {
      node,
      properties: shown.items.get(node.key) ?? {},
      x: x + (outer?.x ?? 0),
      y: y + (outer?.y ?? 0),
      ...size,
    }
    if (isStacked && outer) own.width = outer.width
    placed.set(node, {...own, words: placeWords(own, words, holders.has(node))})
  }
  placePorts(placed, shown)
  const nodes = [...placed.values()]
  for (const {words, properties, node} of nodes) {
    const [offset] = readPoints(node.role === 'port' ? undefined : properties['label.at'])
    const moved = offset && {...words, x: words.x + offset.x, y: words.y + offset.y}
    if (moved && !nodes.some((one) => one.node.role === node.role && intersects(one, moved)))
      Object.assign(words, moved)
  }
  return figureFrom(shown.view, nodes, routeEdges(placed, shown), places)
}
