/** Puts each port on the border of its box: where the file has it, or else facing what it is connected to. */
import {addTo} from '../../model/groups'
import {readPoints} from '../file/properties'
import type {SceneNode} from '../scene/scene'
import type {ShownDiagram} from '../scene/shown'
import type {FigureNode} from './figure'
import {centreOf, intersects, isUpright, pointOn, sideOfPort, sideTowards, type Side} from './geometry'

const INSET = 16
const GAP = 3

type Figures = ReadonlyMap<SceneNode, FigureNode>

function wishOf(port: FigureNode, box: FigureNode, figures: Figures, {edges}: ShownDiagram): [Side, number] {
  const others = edges.flatMap(({from, to}) => (from === port.node ? to : to === port.node ? from : []))
  const other = others
    .map((one) => figures.get(one.role === 'port' ? (one.outer ?? one) : one))
    .find((one) => one && one !== box)
  const [chosen, offset] = port.properties.side?.split(' ') ?? []
  const along = (side: Side, from: number): [Side, number] => [
    side,
    (isUpright(side) ? box.y : box.x) + from + port.width / 2,
  ]
  if (chosen) return along(chosen as Side, Number(offset))
  const [filed] = readPoints(other ? undefined : port.properties.near)
  if (filed) {
    // The box may have grown since.
    const [size = {x: box.width, y: box.height}] = readPoints(box.properties.size ?? box.properties.fit)
    const side = sideOfPort(filed, {width: size.x, height: size.y})
    return along(side, isUpright(side) ? filed.y : filed.x)
  }
  const isIn = port.node.element.attributes.direction === 'in'
  if (!other) return [isIn ? 'left' : 'right', box.y]
  const centre = centreOf(other)
  const isInside = centre.x > box.x && centre.x < box.x + box.width && centre.y > box.y && centre.y < box.y + box.height
  const side =
    isInside && other.width < box.width ? (centre.x < centreOf(box).x ? 'left' : 'right') : sideTowards(box, other, 0.6)
  const own = centreOf(box)
  return [side, isUpright(side) ? (isInside ? centre.y : (centre.y + own.y) / 2) : (centre.x + own.x) / 2]
}

function put(port: FigureNode, box: FigureNode, side: Side, along: number): void {
  const {x, y} = pointOn(box, side, along)
  Object.assign(port, {x: x - port.width / 2, y: y - port.height / 2})
  const {words} = port
  // Beside the line that leaves the port, not on it.
  const left = side === 'left' ? port.x - GAP - words.width : port.x + port.width + GAP
  const top = side === 'bottom' ? y + GAP : y - GAP - 1 - words.height
  Object.assign(words, {x: left, y: top, align: side === 'left' ? 'end' : 'start'})
}

export function placePorts(figures: Figures, shown: ShownDiagram): void {
  const groups = new Map<string, {port: FigureNode; box: FigureNode; side: Side; along: number}[]>()
  for (const port of figures.values()) {
    const box = port.node.role === 'port' && port.node.outer && figures.get(port.node.outer)
    if (!box) continue
    const [side, along] = wishOf(port, box, figures, shown)
    addTo(groups, `${side} ${box.node.key}`, {port, box, side, along})
  }
  for (const group of groups.values()) {
    group.sort((a, b) => a.along - b.along)
    const [{box, side}] = group as [(typeof group)[number]]
    const [low, high] = isUpright(side)
      ? [box.y + INSET, box.y + box.height - INSET / 2]
      : [box.x + INSET, box.x + box.width - INSET]
    const needs = group.map(({port: {words}}) => (isUpright(side) ? Math.max(words.height + 10, 20) : words.width + 20))
    const between = isUpright(side) ? needs.slice(1) : needs.slice(0, -1)
    const squeeze = Math.min(1, (high - low) / (between.reduce((sum, one) => sum + one, 0) || 1))
    let [next, rest] = [low, between.reduce((sum, one) => sum + one * squeeze, 0)]
    for (const [at, {port, along}] of group.entries()) {
      const place = Math.min(Math.max(along, next), high - rest)
      put(port, box, side, place)
      next = place + (between[at] ?? 0) * squeeze
      rest -= (between[at] ?? 0) * squeeze
    }
  }
  // Where two ports face each other across a narrow gap, the second label goes below the line.
  const labels = [...groups.values()]
    .flat()
    .filter(({side}) => isUpright(side))
    .map(({port}) => port.words)
  for (const [at, words] of labels.entries())
    if (labels.slice(0, at).some((other) => other.align !== words.align && intersects(other, words)))
      words.y += words.height + 2 * GAP + 2
}
