/** How nodes that no file has heard of are to look: compartments with content shown, and a free place each. */
import type {Wish} from '../../../diagram/file/arrangement'
import {readPoints, writeNumbers} from '../../../diagram/file/properties'
import {layOut, type Box} from '../../../diagram/layout/layout'
import {textWidth} from '../../../diagram/layout/text-width'
import {filteredOut, kindOfView} from '../../../diagram/scene/exposure'
import {firstStates} from '../../../diagram/scene/first-states'
import {directionOf, isUpward, ranks} from '../../../diagram/scene/notation'
import {addTo} from '../../../model/groups'
import {isList, labelOf} from '../../../syson/project/representation'
import type {NodeItem, Reading} from '../../compare/diagrams/reading'

const FONT_SIZE = 14
const LINE_HEIGHT = 21
/** Of a compartment in which nodes can lie anywhere. */
const LEAST_FREE_HEIGHT = 170
/** For the icon and the padding of a label. */
const LABEL_MARGIN = 50
/** The browser wraps a longer row. */
const MAX_ROW_WIDTH = 420

type IsNew = (item: NodeItem) => boolean

function childrenByNode({drawn}: Reading): Map<NodeItem | undefined, NodeItem[]> {
  const children = new Map<NodeItem | undefined, NodeItem[]>()
  for (const item of drawn.values()) if (item.kind === 'node') addTo(children, item.outer, item)
  return children
}

export function firstShown({owner, drawn}: Reading, isNew: IsNew): Wish[] {
  const nodes = [...drawn.values()].filter((item) => item.kind === 'node')
  const looked = nodes.map((item) => {
    const {node, outer} = item
    const state = {isList: isList(node), isHidden: node.modifiers.includes('Hidden'), isNew: isNew(item)}
    return {...item, ...state, label: labelOf(node)?.text ?? '', outerKey: outer?.key}
  })
  return firstStates(kindOfView(owner), filteredOut(owner), looked)
}

export async function firstPlaces(reading: Reading, isNew: IsNew, wishes: readonly Wish[]): Promise<Wish[]> {
  const children = childrenByNode(reading)
  const visibleIn = (item: NodeItem | undefined): NodeItem[] =>
    children.get(item)?.filter(({isVisible}) => isVisible) ?? []
  const wished = new Map(wishes.map(({key, name, value}) => [`${name} ${key}`, value]))
  const pointOf = ({key}: NodeItem, ...names: string[]): ReturnType<typeof readPoints>[number] | undefined =>
    readPoints(names.map((name) => wished.get(`${name} ${key}`) ?? reading.items.get(key)?.[name]).find(Boolean))[0]
  const unplaced = new Set<string>()
  const boxOf = (item: NodeItem): Box => {
    const {key, node, role} = item
    const lines = node.insideLabel?.text.split('\n') ?? []
    const widest = Math.max(0, ...lines.map((line) => textWidth(line, FONT_SIZE) + LABEL_MARGIN))
    const isStacked = role === 'listed' || role === 'compartment'
    const width = isStacked ? Math.min(widest, MAX_ROW_WIDTH) : widest
    const header = lines.length * LINE_HEIGHT * Math.ceil(widest / (width || 1)) + (role === 'listed' ? 4 : 20)
    const ports = visibleIn(item).filter((one) => one.role === 'port')
    const portLabels = [...ports.map((port) => port.node), node].flatMap(({outsideLabels}) => outsideLabels)
    const isUnplaced = !isStacked && isNew(item) && (item.isLoose || !reading.items.get(key)?.at)
    if (isUnplaced) unplaced.add(key)
    const size = pointOf(item, 'size', 'fit')
    return {
      key,
      at: isUnplaced || isStacked ? undefined : pointOf(item, 'at', 'near'),
      width: Math.max(size?.x ?? 0, width, isStacked ? 0 : (node.defaultWidth ?? 150)),
      height: Math.max(
        size?.y ?? 0,
        header,
        ports.length * 30,
        role === 'compartment' && !isList(node) ? LEAST_FREE_HEIGHT : isStacked ? 0 : (node.defaultHeight ?? 70),
      ),
      header,
      margin: Math.max(0, ...portLabels.map(({text}) => textWidth(text, FONT_SIZE) / 2 + 20)),
      isFree: !isList(node),
      children: visibleIn(item)
        .filter((one) => one.role !== 'port')
        .map(boxOf),
    }
  }
  const boxes = visibleIn(undefined).map(boxOf)
  if (unplaced.size === 0) return []
  const links = [...reading.drawn.values()].flatMap((item) => {
    if (item.kind !== 'edge' || !item.isVisible || !ranks(item.element, kindOfView(reading.owner))) return []
    const ends = [item.from, item.to].map(
      (end) => (end.kind === 'node' && end.role === 'port' ? (end.outer ?? end) : end).key,
    )
    const [from = '', to = ''] = isUpward(item.element) ? ends.reverse() : ends
    return {from, to, labelWidth: textWidth(item.edge.centerLabel?.text ?? '', FONT_SIZE)}
  })
  const places = await layOut(boxes, links, directionOf(kindOfView(reading.owner)))
  return [...places].flatMap(([key, {x, y, width, height}]) => {
    const item = reading.drawn.get(key)
    if (!unplaced.has(key) || item?.kind !== 'node') return []
    const {defaultWidth, defaultHeight} = item.node
    // The browser would wrap the rows to its narrow default. It does make a box as high as it has to be.
    const isWide = isList(item.node) && width > (defaultWidth ?? width)
    const size = isWide
      ? {name: 'size', value: writeNumbers(width, defaultHeight ?? 0)}
      : {name: 'fit', value: writeNumbers(width, height)}
    return [
      {key, name: 'at', value: writeNumbers(x, y)},
      {key, ...size},
    ]
  })
}
