/** A whole new layout for SysON's browser, as the properties of a diagram file. */
import {NOTE, type Properties} from '../file/arrangement'
import {kindOfKey} from '../file/keys'
import {isGeometry, isHint, writeNumbers, type Point} from '../file/properties'
import {LEAST_SIZES} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {ShownDiagram} from '../scene/shown'
import type {Figure, FigureNode} from './figure'
import {centreOf, isUpright, sideOfPort, sideTowards, spanOf, unionOf, type Side} from './geometry'
import type {FigureEdge} from './routing'
import {IN_SYSON, isCaptioned} from './sizes'
import {wholeFigureOf} from './whole-figure'

/** The browser's handle for the end of an edge is twice this wide, and is placed by its corner. */
const HALF_HANDLE = 4
const LEAST_OFFSET = 12
const MARGIN = 50
const LABEL_PADDING = 16

/** A box is laid out around one compartment of boxes. Those in a second one keep their places in it. */
function withOneFreeCompartment(shown: ShownDiagram): ShownDiagram {
  const [first, kept] = [new Map<SceneNode | undefined, SceneNode>(), new Set<SceneNode | undefined>([undefined])]
  for (const node of shown.nodes) {
    const free = node.role === 'nested' && node.outer?.role === 'compartment' ? node.outer : undefined
    if (free && !first.has(free.outer)) first.set(free.outer, free)
    if (kept.has(node.outer) && (!free || first.get(free.outer) === free)) kept.add(node)
  }
  const edges = shown.edges.filter(({from, to}) => kept.has(from) && kept.has(to))
  return {...shown, nodes: shown.nodes.filter((node) => kept.has(node)), edges}
}

function nodeProperties({node, words, ...own}: FigureNode, outer: FigureNode | undefined): Properties {
  const at = {x: own.x - (outer?.x ?? 0), y: own.y - (outer?.y ?? 0)}
  const size = writeNumbers(own.width, own.height)
  if (node.role === 'listed') return {}
  // The browser drops the bends that lie in a box, and looks at that before it has placed the compartments.
  if (node.role === 'compartment') return node.isList ? {} : {near: writeNumbers(at.x, at.y), fit: size}
  if (node.role === 'port' && outer) {
    const side = sideOfPort(at, outer)
    return {side: `${side} ${writeNumbers(isUpright(side) ? at.y : at.x)}`}
  }
  const least = LEAST_SIZES[node.shape]
  const below = {x: own.x + (own.width - words.width) / 2, y: own.y + own.height}
  return {
    at: writeNumbers(at.x, at.y),
    [size === writeNumbers(least.width, least.height) ? 'fit' : 'size']: size,
    ...(isCaptioned(node) && node.label && {'label.at': writeNumbers(words.x - below.x, words.y - below.y)}),
  }
}

/** `next` is the edge's next point, which tells on which side it leaves. */
function handleAt(box: FigureNode, point: Point, next: Point): string {
  const side: Side = sideTowards(spanOf(point, point), spanOf(next, next))
  const [x, y] = [point.x - box.x - HALF_HANDLE, point.y - box.y - HALF_HANDLE]
  // The browser takes `0 0` for no place at all.
  const along = Math.max(1, isUpright(side) ? y : x)
  return `${side} ${isUpright(side) ? writeNumbers(0, along) : writeNumbers(along, 0)}`
}

/** The browser counts a label's place from the middle bend, or from the middle of the middle stretch. */
function middleOf(points: readonly Point[]): Point {
  const middle = (points.length - 1) / 2
  const [before = {x: 0, y: 0}, after = before] = [points[Math.floor(middle)], points[Math.ceil(middle)]]
  return centreOf(spanOf(before, after))
}

/** The browser straightens an edge whose ends are nearly in line, even through a box. So a detour's ends are moved apart. */
function withoutNearMiss(points: readonly Point[]): Point[] {
  const [first, second, beforeLast, last] = [points[0], points[1], points.at(-2), points.at(-1)]
  if (!first || !second || !beforeLast || !last || points.length < 4) return [...points]
  const [axis, along] = Math.abs(first.y - second.y) < 1 ? (['y', 'x'] as const) : (['x', 'y'] as const)
  const gap = last[axis] - first[axis]
  if (Math.abs(beforeLast[axis] - last[axis]) >= 1 || Math.abs(gap) >= LEAST_OFFSET) return [...points]
  const isJog = points.length === 4 && (first[along] - second[along]) * (beforeLast[along] - last[along]) > 0
  if (isJog) return [first, {...last, [axis]: first[axis]}]
  const shift = ((gap < 0 ? -1 : 1) * (LEAST_OFFSET - Math.abs(gap))) / 2
  return points.map((point, at) => ({
    ...point,
    [axis]: point[axis] + (at < 2 ? -shift : at >= points.length - 2 ? shift : 0),
  }))
}

function edgeProperties(
  {edge, words, ...route}: FigureEdge,
  figures: Map<SceneNode | undefined, FigureNode>,
): Properties {
  const points = withoutNearMiss(route.points)
  const [from, to] = [figures.get(edge.from), figures.get(edge.to)]
  const [[first, second], [last, beforeLast]] = [points, points.toReversed()]
  if (!from || !to || !first || !second || !last || !beforeLast) return {}
  const [bends, middle] = [points.slice(1, -1), middleOf(points)]
  return {
    from: handleAt(from, first, second),
    to: handleAt(to, last, beforeLast),
    ...(bends.length > 0 && {bends: writeNumbers(...bends.flatMap(({x, y}) => [x, y]))}),
    ...(edge.label && {'label.at': writeNumbers(words.x - middle.x, words.y - middle.y)}),
    // The browser wraps only a label that has a size.
    ...(words.lines.length > 1 && {'label.size': writeNumbers(words.width + LABEL_PADDING, words.height)}),
  }
}

function atMargin({nodes, edges}: Figure): Pick<Figure, 'nodes' | 'edges'> {
  const corner = unionOf(nodes)
  const moved = <T extends Point>(one: T): T => ({...one, x: one.x + MARGIN - corner.x, y: one.y + MARGIN - corner.y})
  return {
    nodes: nodes.map((node) => ({...moved(node), words: moved(node.words)})),
    edges: edges.map((edge) => ({...edge, points: edge.points.map(moved), words: moved(edge.words)})),
  }
}

/** The places, sizes, sides and bends of what is shown, by key. */
export async function arranged(shown: ShownDiagram): Promise<Map<string, Properties>> {
  const {nodes, edges} = atMargin(await wholeFigureOf(withOneFreeCompartment(shown), IN_SYSON))
  const figures = new Map<SceneNode | undefined, FigureNode>(nodes.map((one) => [one.node, one]))
  return new Map([
    ...nodes.map((one): [string, Properties] => [one.node.key, nodeProperties(one, figures.get(one.node.outer))]),
    ...edges.map((one): [string, Properties] => [one.edge.key, edgeProperties(one, figures)]),
  ])
}

/** Its file's lines with a whole new layout. Styles, notes and what is hidden stay as they are. */
export async function rearranged(shown: ShownDiagram): Promise<Map<string, Properties>> {
  const [items, fresh] = [new Map(shown.items), await arranged(shown)]
  const isKept = ([name]: [string, string]): boolean => name === NOTE || !(isGeometry(name) || isHint(name))
  // An edge that is hidden would keep bends that lead to where its boxes were.
  for (const key of new Set([...fresh.keys(), ...[...items.keys()].filter((one) => kindOfKey(one) === 'edge')])) {
    const line = {...Object.fromEntries(Object.entries(items.get(key) ?? {}).filter(isKept)), ...fresh.get(key)}
    if (items.has(key) || Object.keys(line).length > 0) items.set(key, line)
  }
  return items
}
