/** Leads each edge at right angles from its source to its target: through its bends, or else around the other boxes. */
import {addTo} from '../../model/groups'
import type {Properties} from '../file/arrangement'
import {readPoints, type Point} from '../file/properties'
import type {SceneNode} from '../scene/scene'
import type {SceneEdge} from '../scene/scene-edges'
import type {ShownDiagram} from '../scene/shown'
import type {FigureNode} from './figure'
import {
  centreOf,
  grown,
  intersects,
  isUpright,
  OUTWARD,
  pointOn,
  sideTowards,
  spanOf,
  unionOf,
  type Side,
} from './geometry'
import type {Placed} from './layout'
import {wordsOf, type Words} from './words'

/** How far an edge goes straight on from its ends, which leaves room for an arrowhead. */
const STUB = 24
const LANE = 10
const MAX_CHANNELS = 36
const COSTS = {box: 5000, words: 150, bend: 40, crossing: 60, shared: 6, reversal: 3000}

export interface FigureEdge {
  edge: SceneEdge
  properties: Properties
  points: Point[]
  words: Words
}

interface End {
  box: FigureNode
  side: Side
  /** Where on the side it is. Until `isFixed`, where it would like to be. */
  along: number
  isFixed: boolean
}

type Figures = ReadonlyMap<SceneNode, FigureNode>

function isInside(inner: SceneNode | undefined, outer: SceneNode | undefined): boolean {
  return !!inner?.outer && (inner.outer === outer || isInside(inner.outer, outer))
}

function endAt(
  box: FigureNode,
  other: FigureNode,
  chosen: string | undefined,
  bend: Point | undefined,
  figures: Figures,
  bias: number,
): End {
  const alongOf = (side: Side, {x, y}: Point): number => (isUpright(side) ? y : x)
  const holder = box.node.role === 'port' && box.node.outer ? figures.get(box.node.outer) : undefined
  if (holder) {
    const outward = sideTowards(grown(holder, -box.width), box)
    const isInward = other.node.outer !== holder.node && isInside(other.node, holder.node)
    const side = isInward ? ({left: 'right', right: 'left', top: 'bottom', bottom: 'top'} as const)[outward] : outward
    return {box, side, along: alongOf(side, centreOf(box)), isFixed: true}
  }
  const [offset] = readPoints(chosen)
  const side =
    (chosen?.split(' ')[0] as Side | undefined) ?? sideTowards(box, bend ? spanOf(bend, bend) : other, bend ? 1 : bias)
  if (
    box.node.shape === 'diamond' ||
    box.node.shape === 'start' ||
    box.node.shape === 'done' ||
    box.node.shape === 'actor'
  )
    return {box, side, along: alongOf(side, centreOf(box)), isFixed: true}
  if (bend) return {box, side, along: alongOf(side, bend), isFixed: true}
  if (offset) return {box, side, along: alongOf(side, {x: box.x + offset.x, y: box.y + offset.y}), isFixed: true}
  return {box, side, along: alongOf(side, centreOf(other)), isFixed: false}
}

/** The start and length of the longest part of a side that no port and no port's label takes. */
function freeStretch({box, side}: End, nodes: readonly FigureNode[]): [number, number] {
  const range = ({x, y, width, height}: Placed): [number, number] =>
    isUpright(side) ? [y, y + height] : [x, x + width]
  const taken = nodes
    .filter(
      (one) =>
        one.node.outer === box.node && one.node.role === 'port' && sideTowards(grown(box, -one.width), one) === side,
    )
    .map((port) => range(unionOf([port, port.words])))
    .sort(([a], [b]) => a - b)
  const [low, high] = range(box)
  const gaps = [low, ...taken.map(([, end]) => end)].map((start, at): [number, number] => [
    start,
    (taken[at]?.[0] ?? high) - start,
  ])
  const longest = gaps.reduce((best, gap) => (gap[1] > best[1] ? gap : best))
  return longest[1] > LANE ? longest : [low, high - low]
}

/** Ends that share a side are spread over it, in the order of where they lead. One that is alone may line up with its other end. */
function spread(pairs: [End, End][], nodes: readonly FigureNode[]): void {
  const groups = new Map<string, End[]>()
  for (const end of pairs.flat()) addTo(groups, `${end.side} ${end.box.node.key}`, end)
  const alone = new Set<End>()
  for (const group of groups.values()) {
    group.sort((a, b) => a.along - b.along)
    for (const [at, end] of group.entries()) {
      const [start, length] = freeStretch(end, nodes)
      if (!end.isFixed) end.along = Math.round(start + (length * (at + 1)) / (group.length + 1))
      const isWhole = length === (isUpright(end.side) ? end.box.height : end.box.width)
      if (!end.isFixed && group.length === 1 && isWhole) alone.add(end)
    }
  }
  for (const [first, second] of pairs.filter(
    ([a, b]) => isUpright(a.side) === isUpright(b.side) && a.side !== b.side,
  )) {
    const reaches = (end: End, along: number): boolean =>
      alone.has(end) && pointOn(end.box, end.side, along, 14)[isUpright(end.side) ? 'y' : 'x'] === along
    if (reaches(first, second.along)) first.along = second.along
    else if (reaches(second, first.along)) second.along = first.along
  }
}

function segmentsOf(points: readonly Point[]): Placed[] {
  return points.slice(1).map((point, at) => spanOf(points[at] ?? point, point))
}

/** Without the points that lie on a straight line between their neighbours. */
export function simplified(points: readonly Point[]): Point[] {
  const kept: Point[] = []
  for (const point of points) {
    const [before, last] = [kept.at(-2), kept.at(-1)]
    if (last?.x === point.x && last.y === point.y) continue
    const isOnward =
      before && last && (last.x - before.x) * (point.x - last.x) + (last.y - before.y) * (point.y - last.y) > 0
    if (isOnward && (before.x === point.x || before.y === point.y)) kept.pop()
    kept.push(point)
  }
  return kept
}

function sharedLength(a: Placed, b: Placed): number {
  const [width, height] = [
    Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x),
    Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y),
  ]
  if (a.height === 0 && b.height === 0 && height > -LANE / 2) return Math.max(width, 0)
  return a.width === 0 && b.width === 0 && width > -LANE / 2 ? Math.max(height, 0) : 0
}

class Router {
  readonly used: Placed[] = []

  constructor(private readonly nodes: readonly FigureNode[]) {}

  route(from: End, to: End): Point[] {
    const [start, end] = [from, to].map(({box, side, along}) => pointOn(box, side, along, 4)) as [Point, Point]
    const gap = isUpright(from.side) ? Math.abs(end.x - start.x) : Math.abs(end.y - start.y)
    const isFacing = OUTWARD[from.side].x === -OUTWARD[to.side].x && OUTWARD[from.side].y === -OUTWARD[to.side].y
    const stub = isFacing ? Math.min(STUB, gap / 2) : STUB
    const out = (point: Point, side: Side): Point => ({
      x: point.x + OUTWARD[side].x * stub,
      y: point.y + OUTWARD[side].y * stub,
    })
    const [first, last] = [out(start, from.side), out(end, to.side)]
    const area = grown(spanOf(first, last), 400)
    const near = this.nodes.filter((one) => intersects(one, area))
    const boxes = near.filter(
      ({node}) =>
        (node.role === 'top' || node.role === 'nested') &&
        ![from, to].some(({box}) =>
          box.node.role === 'port'
            ? isInside(box.node.outer, node) || (box.node.outer === node && this.isInward(box, from, to))
            : isInside(box.node, node),
        ),
    )
    const obstacles = boxes.map((one) =>
      grown(
        one,
        [from.box, to.box].includes(one)
          ? -1
          : one.node === from.box.node.outer || one.node === to.box.node.outer
            ? 0
            : 5,
      ),
    )
    const words = near.flatMap((one) => (one.words.lines.length > 0 && !boxes.includes(one) ? [one.words] : []))
    const used = this.used.filter((one) => intersects(grown(one, 1), area))
    const channels = (axis: 'x' | 'y', extent: 'width' | 'height'): number[] => {
      const middle = Math.round((first[axis] + last[axis]) / 2)
      const beside = boxes.flatMap((box) =>
        [2, 3].flatMap((lanes) => [box[axis] - lanes * LANE, box[axis] + box[extent] + lanes * LANE]),
      )
      const all = [
        ...[0, -1, 1, -2, 2, -3, 3].map((lanes) => middle + lanes * LANE),
        first[axis],
        last[axis],
        ...beside,
      ]
      return [...new Set(all)].sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle)).slice(0, MAX_CHANNELS)
    }
    const routes = [
      [{x: first.x, y: last.y}],
      [{x: last.x, y: first.y}],
      ...channels('y', 'height').map((y) => [
        {x: first.x, y},
        {x: last.x, y},
      ]),
      ...channels('x', 'width').map((x) => [
        {x, y: first.y},
        {x, y: last.y},
      ]),
    ].map((between) => simplified([start, first, ...between, last, end]))
    let [best, least] = [[start, end], Infinity]
    for (const [at, points] of routes.entries()) {
      const segments = segmentsOf(points)
      // A route that turns at its very end is a little worse than one that turns half way.
      let cost = points.length * COSTS.bend + (at < 2 ? 1 : 0)
      for (const [index, one] of segments.entries()) {
        const next = segments[index + 1]
        cost += one.width + one.height + (next && (next.width === 0) === (one.width === 0) ? COSTS.reversal : 0)
        if (cost >= least) break
        for (const box of obstacles) if (intersects(one, box)) cost += COSTS.box
        for (const box of words) if (intersects(one, box)) cost += COSTS.words
        for (const other of used)
          cost += sharedLength(one, other) * COSTS.shared + (intersects(one, other) ? COSTS.crossing : 0)
      }
      if (cost < least) [best, least] = [points, cost]
    }
    return best
  }

  /** Whether an edge at a port stays within the port's box. */
  private isInward({node}: FigureNode, ...ends: End[]): boolean {
    return ends.some(({box}) => box.node.outer !== node.outer && isInside(box.node, node.outer))
  }
}

function throughBends(from: End, to: End, bends: Point[], isOblique: boolean): Point[] {
  const [start, end] = [from, to].map(({box, side, along}) => pointOn(box, side, along, 4)) as [Point, Point]
  const points = [start]
  for (const [at, next] of [...bends, end].entries()) {
    const last = points.at(-1) ?? start
    const goesAcrossFirst = at === bends.length ? !isUpright(to.side) : isUpright(from.side) === (at % 2 === 0)
    if (!isOblique) points.push(goesAcrossFirst ? {x: next.x, y: last.y} : {x: last.x, y: next.y})
    points.push(next)
  }
  return simplified(points)
}

/** Beside a long segment, where it covers least. */
function placeLabel(words: Words, points: readonly Point[], taken: readonly Placed[], lines: readonly Placed[]): Words {
  const segments = segmentsOf(points).sort((a, b) => b.width + b.height - a.width - a.height)
  const places = segments.flatMap(({x, y, width, height}) =>
    [0.5, 0.3, 0.7].flatMap((share) => {
      const at = {x: x + width * share, y: y + height * share}
      return width >= height
        ? [at.y - words.height - 2, at.y + 3].map((top) => ({...words, x: at.x - words.width / 2, y: top}))
        : [at.x + 4, at.x - 4 - words.width].map((left, side): Words => ({
            ...words,
            x: left,
            y: at.y - words.height / 2,
            align: side ? 'end' : 'start',
          }))
    }),
  )
  if (words.lines.length === 0) return {...words, ...points[0]}
  const cost = (place: Words): number =>
    taken.filter((one) => intersects(one, place)).length * 4 + lines.filter((one) => intersects(one, place)).length
  return places.reduce((best, place) => (cost(place) < cost(best) ? place : best), places[0] ?? words)
}

export function routeEdges(figures: Figures, {edges, items, kind}: ShownDiagram): FigureEdge[] {
  const nodes = [...figures.values()]
  const planned = edges.flatMap((edge) => {
    const [from, to, properties] = [figures.get(edge.from), figures.get(edge.to), items.get(edge.key) ?? {}]
    if (!from || !to) return []
    // Bends that a grown box has swallowed say nothing any more.
    const filed = readPoints(properties.bends)
    const bends = filed.some((bend) => [from, to].some((box) => intersects(box, spanOf(bend, bend)))) ? [] : filed
    const bias = kind === 'GeneralView' || kind === 'ActionFlowView' ? 20 : 0.05
    const ends: [End, End] = [
      endAt(from, to, from === to ? (properties.from ?? 'right') : properties.from, bends[0], figures, bias),
      endAt(to, from, from === to ? (properties.to ?? 'top') : properties.to, bends.at(-1), figures, bias),
    ]
    return {edge, properties, bends, ends}
  })
  spread(
    planned.map(({ends}) => ends),
    nodes,
  )
  const router = new Router(nodes)
  const routed = planned.map(({edge, properties, bends, ends}) => {
    const isOblique = properties.routing === 'Oblique'
    const points = bends.length > 0 || isOblique ? throughBends(...ends, bends, isOblique) : router.route(...ends)
    router.used.push(...segmentsOf(points))
    return {edge, properties, points}
  })
  const labels: Placed[] = []
  return routed.map((one) => {
    const {edge, properties, points} = one
    const boxes = nodes.flatMap((figure) =>
      isInside(edge.from, figure.node) && isInside(edge.to, figure.node) ? [figure.words] : [figure, figure.words],
    )
    const unplaced = wordsOf(edge.label, Number(properties['label.font-size'] ?? 12), 220)
    const words = placeLabel(unplaced, points, edge.label ? [...boxes, ...labels] : [], router.used)
    if (edge.label) labels.push(words)
    return {...one, words}
  })
}
