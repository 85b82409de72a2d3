/** SysON's browser writes a whole layout whenever it shows a diagram. What it works out by itself is no difference. */
import {withValue, type Arrangement, type Properties} from '../../../diagram/file/arrangement'
import {readPoints} from '../../../diagram/file/properties'
import type {NodeLayout} from '../../../syson/project/representation'
import type {NodeItem, Reading} from './reading'

/** A nested node that had no place gets one, so such a place counts only if the file has one too, or no line at all. */
function placeBeside({isLoose, isVisible}: NodeItem, own: Properties, line: Properties | undefined): Properties {
  const {at, ...rest} = own
  if (!isLoose || at === undefined || line?.at !== undefined || (!line && isVisible)) return own
  return isVisible ? {...rest, near: at} : rest
}

/** A box grows to hold what is in it. */
function hasOnlyGrown({size, minComputedSize: least}: NodeLayout, filed: string): boolean {
  const [{x: width, y: height} = {x: NaN, y: NaN}] = readPoints(filed)
  const fits = (now: number, chosen: number, needed: number): boolean =>
    Math.abs(now - Math.max(chosen, needed)) < 1 || Math.round(now) === chosen
  return fits(size.width, width, least.width) && fits(size.height, height, least.height)
}

/** The first and the last bend of a line at right angles slide along with the boxes at its ends. */
function courseOf(bends: string): string {
  const points = readPoints(bends)
  const held = points.map(({x, y}, at) => {
    const inner = at === 0 ? points[1] : at === points.length - 1 ? points[at - 1] : undefined
    return points.length === 1 ? [] : inner?.x === x ? [x] : inner?.y === y ? ['', y] : [x, y]
  })
  return held.join(';')
}

/** The reading as it is to be compared with a file. */
export function besideFile(reading: Reading, file: Arrangement | undefined): Reading {
  const items = new Map(reading.items)
  const layouts = 'nodes' in reading.content ? reading.content.layoutData.nodeLayoutData : {}
  for (const item of reading.drawn.values()) {
    const [line, layout] = [file?.items.get(item.key), layouts[item.id]]
    let own = items.get(item.key) ?? {}
    if (item.kind === 'node') own = placeBeside(item, own, line)
    if (own.size && line?.size && layout && hasOnlyGrown(layout, line.size)) own = withValue(own, 'size', line.size)
    if (own.bends && line?.bends && own.routing !== 'Oblique' && courseOf(own.bends) === courseOf(line.bends))
      own = withValue(own, 'bends', line.bends)
    items.set(item.key, own)
  }
  return {...reading, items}
}
