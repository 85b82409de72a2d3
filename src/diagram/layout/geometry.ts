/** Rectangles and their sides. */
import type {Point} from '../file/properties'
import type {Size} from '../scene/notation'
import type {Placed} from './layout'

export type Side = 'top' | 'right' | 'bottom' | 'left'

export const OUTWARD: Record<Side, Point> = {
  top: {x: 0, y: -1},
  right: {x: 1, y: 0},
  bottom: {x: 0, y: 1},
  left: {x: -1, y: 0},
}

export function isUpright(side: Side): boolean {
  return side === 'left' || side === 'right'
}

export function centreOf({x, y, width, height}: Placed): Point {
  return {x: x + width / 2, y: y + height / 2}
}

export function clamp(value: number, low: number, high: number): number {
  return low > high ? (low + high) / 2 : Math.min(Math.max(value, low), high)
}

export function intersects(a: Placed, b: Placed): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height
}

export function grown({x, y, width, height}: Placed, by: number): Placed {
  return {x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by}
}

export function spanOf(a: Point, b: Point): Placed {
  return {x: Math.min(a.x, b.x), y: Math.min(a.y, b.y), width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y)}
}

export function unionOf(all: readonly Placed[]): Placed {
  const [first = {x: 0, y: 0, width: 0, height: 0}] = all
  return all.reduce(
    (a, b) =>
      spanOf(
        {x: Math.min(a.x, b.x), y: Math.min(a.y, b.y)},
        {x: Math.max(a.x + a.width, b.x + b.width), y: Math.max(a.y + a.height, b.y + b.height)},
      ),
    first,
  )
}

/** The side of a box that has the widest gap to another. `bias` favours top and bottom. */
export function sideTowards(box: Placed, other: Placed, bias = 1): Side {
  const gaps: [Side, number][] = [
    ['bottom', (other.y - box.y - box.height) * bias],
    ['top', (box.y - other.y - other.height) * bias],
    ['right', other.x - box.x - box.width],
    ['left', box.x - other.x - other.width],
  ]
  return gaps.reduce((best, one) => (one[1] > best[1] ? one : best))[0]
}

/** The point on a side that is nearest to `along`, which is a y on an upright side and else an x. */
export function pointOn(box: Placed, side: Side, along: number, inset = 0): Point {
  const {x, y, width, height} = box
  if (isUpright(side)) return {x: side === 'left' ? x : x + width, y: clamp(along, y + inset, y + height - inset)}
  return {x: clamp(along, x + inset, x + width - inset), y: side === 'top' ? y : y + height}
}

/** `at` is the port's corner, from the corner of a box of this size. */
export function sideOfPort(at: Point, {width, height}: Size): Side {
  return at.x < 0 ? 'left' : at.y < 0 ? 'top' : width - at.x <= height - at.y ? 'right' : 'bottom'
}
