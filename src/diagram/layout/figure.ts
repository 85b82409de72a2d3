/** A figure: a shown diagram with a place for every node, edge and word. */
import type {Properties} from '../file/arrangement'
import {readPoints, type Point} from '../file/properties'
import {directionOf, isUpward, LEAST_SIZES, ranks} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {ShownDiagram} from '../scene/shown'
import {grown, intersects, spanOf, unionOf} from './geometry'
import {layOut, type Box, type Placed} from './layout'
import {placePorts} from './ports'
import {routeEdges, type FigureEdge} from './routing'
import {IN_PICTURES, isCaptioned, isStacked, Sizes, type Metrics} from './sizes'
import {textWidth} from './text-width'
import {PADDING, wordsOf, type Words} from './words'

const MARGIN = 24
const CAPTION_WIDTH = 170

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
  private readonly sizes: Sizes

  constructor(
    private readonly shown: ShownDiagram,
    private readonly suggested: Figure['places'] | undefined,
    metrics: Metrics,
  ) {
    this.sizes = new Sizes(shown, metrics)
  }

  boxesIn(outer: SceneNode | undefined, width = 0): Box[] {
    return this.sizes.childrenOf(outer).flatMap((node) => (node.role === 'port' ? [] : this.boxOf(node, width)))
  }

  private boxOf(node: SceneNode, outerWidth: number): Box {
    const [{key, role, shape}, {sizes}] = [node, this]
    const line = this.shown.items.get(key) ?? {}
    const [known] = readPoints(line.size ?? (isStacked(node) ? undefined : line.fit))
    const least = known ? {width: known.x, height: line.size || !node.isList ? known.y : 0} : LEAST_SIZES[shape]
    const ports = sizes.childrenOf(node).filter((child) => child.role === 'port')
    const wanted = isCaptioned(node) ? 0 : sizes.widthOf(node, !!known)
    const width = isStacked(node) ? outerWidth : Math.max(least.width, wanted)
    for (const one of [node, ...ports])
      this.words.set(one, sizes.wordsIn(one, isCaptioned(one) ? CAPTION_WIDTH : width))
    const header = sizes.headerOf(node, width)
    const children = this.boxesIn(node, width)
    const last = children.at(-1)
    if (last && node.isList && shape === 'compartment') last.height += sizes.metrics.afterRows
    const captions = [node, ...ports].filter(isCaptioned).map((one) => this.words.get(one)?.width ?? 0)
    const isSized = isCaptioned(node) || isStacked(node) || line.size
    return {
      ...{key, width, header, children, isFree: !node.isList},
      at: isStacked(node)
        ? undefined
        : (readPoints(line.at ?? (role === 'nested' ? line.near : undefined))[0] ?? this.suggested?.get(key)),
      height: Math.max(
        least.height,
        header,
        shape === 'compartment' && !node.isList ? sizes.metrics.leastFreeHeight : 0,
        isSized ? 0 : Math.max(LEAST_SIZES[shape].height, ports.length * 26),
      ),
      margin: Math.max(0, ...captions.map((one) => one / 2 + 16)),
    }
  }
}

export function placeWords(
  {node, properties, x, y, width, height}: Omit<FigureNode, 'words'>,
  words: Words,
  hasChildren: boolean,
): Words {
  const centred = {...words, x: x + (width - words.width) / 2}
  // A label that someone has moved counts from SysON's place for it, which is below the node.
  if ((node.shape === 'diamond' || node.shape === 'bar') && !properties['label.at'])
    return {...words, align: 'start', x: x + width + 4, y: y - words.height + 6}
  if (isCaptioned(node)) return {...centred, y: y + height + 3}
  if (words.align === 'start') return {...words, x: x + PADDING, y: y + (node.shape === 'row' ? 1 : PADDING)}
  if (node.shape === 'compartment') return {...centred, y: y + PADDING / 2}
  if (node.shape === 'import') return {...centred, y: y + 24 + (height - 24 - words.height) / 2}
  return {...centred, y: hasChildren ? y + PADDING : y + Math.min((height - words.height) / 2, 3 * PADDING)}
}

function placesIn(shown: ShownDiagram, measure: Measure, makesRoom: boolean): Promise<Map<string, Placed>> {
  const boxKey = (node: SceneNode): string => (node.role === 'port' ? (node.outer ?? node) : node).key
  const links = shown.edges
    .filter(({element}) => ranks(element, shown.kind))
    .map(({element, label, from, to}) => {
      const [first, second] = isUpward(element) ? [to, from] : [from, to]
      return {from: boxKey(first), to: boxKey(second), labelWidth: Math.min(textWidth(label, 12), 200)}
    })
  return layOut(measure.boxesIn(undefined), links, directionOf(shown.kind), makesRoom)
}

/** The place and size of every box, by key, where those that have a place keep it. */
export function freePlacesIn(shown: ShownDiagram, metrics: Metrics): Promise<Map<string, Placed>> {
  return placesIn(shown, new Measure(shown, undefined, metrics), false)
}

/** `suggested` has places for boxes to which the file gives none. */
export async function figureOf(shown: ShownDiagram, suggested?: Figure['places']): Promise<Figure> {
  const measure = new Measure(shown, suggested, IN_PICTURES)
  const places = await placesIn(shown, measure, true)
  const holders = new Set(shown.nodes.flatMap(({outer, role}) => (role === 'port' ? [] : outer)))
  const placed = new Map<SceneNode, FigureNode>()
  for (const node of shown.nodes) {
    const [outer, words] = [node.outer && placed.get(node.outer), measure.words.get(node) ?? wordsOf('', 0, 0)]
    const {x, y, ...size} = places.get(node.key) ?? {x: 0, y: 0, ...LEAST_SIZES.port}
    const own = {
      node,
      properties: shown.items.get(node.key) ?? {},
      x: x + (outer?.x ?? 0),
      y: y + (outer?.y ?? 0),
      ...size,
    }
    if (isStacked(node) && outer) own.width = outer.width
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
