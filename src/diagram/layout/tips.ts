/** Where lines end at a box that is laid out already. ELK would lead them all to its top left corner. */
import type {ElkNode, ElkPort} from 'elkjs'
import type {Direction} from '../scene/notation'
import {PORT_PITCH, sideOptions} from './level'

/** The end of one line at the border of a box. */
export interface Tip {
  id: string
  isLeaving: boolean
}

/** Keeps a line off the rounded corners. */
const CORNER = 14

/** Places along a side: about its middle, and clear of those that are taken if there is room for that. */
function placesAlong(length: number, count: number, taken: readonly number[]): number[] {
  const middle = (length - (count % 2 === 0 ? PORT_PITCH : 0)) / 2
  const reach = Math.ceil(length / 2 / PORT_PITCH)
  const free = Array.from({length: 2 * reach + 1}, (_, step) => middle + (step - reach) * PORT_PITCH)
    .filter((at) => at >= CORNER && at <= length - CORNER)
    .filter((at) => taken.every((other) => Math.abs(other - at) >= PORT_PITCH))
    .sort((a, b) => Math.abs(a - length / 2) - Math.abs(b - length / 2))
  return free.length >= count
    ? free.slice(0, count).sort((a, b) => a - b)
    : Array.from({length: count}, (_, at) => (length * (at + 1)) / (count + 1))
}

/** Ports of no size. Lines arrive on the side where the flow comes from, and leave on the opposite one. */
export function portsOfTips(box: ElkNode, tips: readonly Tip[], direction: Direction): ElkPort[] {
  const {width = 0, height = 0, ports = []} = box
  const isDown = direction === 'DOWN'
  return [false, true].flatMap((isLeaving) => {
    const side = isDown ? (isLeaving ? 'SOUTH' : 'NORTH') : isLeaving ? 'EAST' : 'WEST'
    const own = tips.filter((tip) => tip.isLeaving === isLeaving)
    const taken = ports
      .filter(({layoutOptions}) => layoutOptions?.['elk.port.side'] === side)
      .map(({y = 0, height: size = 0}) => y + size / 2)
    const places = placesAlong(isDown ? width : height, own.length, taken)
    return own.map(({id}, at) => ({
      ...{id, width: 0, height: 0, layoutOptions: sideOptions(side, 0)},
      ...(isDown ? {x: places[at], y: isLeaving ? height : 0} : {x: isLeaving ? width : 0, y: places[at]}),
    }))
  })
}
