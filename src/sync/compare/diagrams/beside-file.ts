/** SysON's browser writes a whole layout whenever it shows a diagram. What it works out by itself is no difference. */
import {withValue, type Arrangement, type Properties} from '../../../diagram/file/arrangement'
import {readPoints} from '../../../diagram/file/properties'
import type {Size} from '../../../diagram/scene/notation'
import {isList, type Node, type NodeLayout} from '../../../syson/project/representation'
import type {NodeItem, Reading} from './reading'

/** A nested node that had no place gets one, so such a place counts only if the file has one too, or no line at all. */
function placeBeside({isLoose, isVisible}: NodeItem, own: Properties, line: Properties | undefined): Properties {
  const {at, ...rest} = own
  if (!isLoose || at === undefined || line?.at !== undefined || (!line && isVisible)) return own
  return isVisible ? {...rest, near: at} : rest
}

type Layouts = Record<string, NodeLayout | undefined>

/** What the browser leaves around the content of a box, at most. */
const PADDING = 12

/** The least size that holds all that is in a node, where that lies now. */
function neededBy(node: Node, layouts: Layouts): Size {
  const {width = 0, height = 0} = layouts[node.id]?.minComputedSize ?? {}
  const children = node.childNodes.flatMap((child) => {
    const layout = child.state === 'Hidden' ? undefined : layouts[child.id]
    return layout ? {...layout.position, ...(isList(node) ? neededBy(child, layouts) : layout.size)} : []
  })
  const bottoms = isList(node)
    ? [children.reduce((sum, child) => sum + child.height, children[0]?.y ?? 0)]
    : children.map((child) => child.y + child.height + PADDING)
  return {
    width: Math.max(width, ...children.map((child) => child.x + child.width + PADDING)),
    height: Math.max(height, ...bottoms, children.length > 0 ? (node.defaultHeight ?? 0) : 0),
  }
}

/** A box grows to hold what is in it. */
function hasOnlyGrown(node: Node, layouts: Layouts, filed: string): boolean {
  const [{x: width, y: height} = {x: NaN, y: NaN}] = readPoints(filed)
  const [size, least] = [layouts[node.id]?.size, neededBy(node, layouts)]
  const fits = (now: number, chosen: number, needed: number): boolean =>
    Math.round(now) === chosen || (now > chosen && now < needed + 2)
  return !!size && fits(size.width, width, least.width) && fits(size.height, height, least.height)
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
    const line = file?.items.get(item.key)
    let own = items.get(item.key) ?? {}
    if (item.kind === 'node') own = placeBeside(item, own, line)
    if (own.size && line?.size && item.kind === 'node' && hasOnlyGrown(item.node, layouts, line.size))
      own = withValue(own, 'size', line.size)
    if (own.bends && line?.bends && own.routing !== 'Oblique' && courseOf(own.bends) === courseOf(line.bends))
      own = withValue(own, 'bends', line.bends)
    // A box stays when its view is changed into one that shows no inside.
    if (line?.dropped !== undefined) own = withValue(own, 'dropped', '')
    items.set(item.key, own)
  }
  return {...reading, items}
}
