/** How nodes that no file has heard of are to look: compartments with content shown, and a free place each. */
import {filteredOut, kindOfView} from '../../diagram/exposure'
import {layOut, type Box} from '../../diagram/layout'
import {directionOf, isUpward} from '../../diagram/notation'
import {readPoints, writeNumbers} from '../../diagram/properties'
import {textWidth} from '../../diagram/text-width'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {nameOf} from '../../model/names'
import {isList, labelOf} from '../../syson/project/representation'
import type {Wish} from './edits'
import type {NodeItem, Reading} from './reading'

const FONT_SIZE = 14
const LINE_HEIGHT = 17
/** For the icon and the padding of a label. */
const LABEL_MARGIN = 50
/** The browser wraps a longer row. */
const MAX_ROW_WIDTH = 420

const FREE_COMPARTMENTS: Record<string, string | undefined> = {
  InterconnectionView: 'interconnection',
  ActionFlowView: 'action flow',
  StateTransitionView: 'state transition',
}

type IsNew = (item: NodeItem) => boolean

function childrenByNode({drawn}: Reading): Map<NodeItem | undefined, NodeItem[]> {
  const children = new Map<NodeItem | undefined, NodeItem[]>()
  for (const item of drawn.values()) if (item.kind === 'node') addTo(children, item.outer, item)
  return children
}

export function firstStates(reading: Reading, isNew: IsNew): Wish[] {
  const children = childrenByNode(reading)
  const free = FREE_COMPARTMENTS[kindOfView(reading.owner)]
  const unwanted = filteredOut(reading.owner)
  const wishes: Wish[] = []
  const boxes = new Set<Element>()
  const lists: NodeItem[] = []
  const visit = (item: NodeItem): void => {
    const {key, element, role, node} = item
    const isHidden = node.modifiers.includes('Hidden')
    if (role === 'compartment') {
      if (!isNew(item) || !children.has(item)) return isHidden ? undefined : children.get(item)?.forEach(visit)
      if (isList(node)) return void lists.push(item)
      if (labelOf(node)?.text !== free && isHidden) return
      wishes.push({key, name: 'shown', value: ''})
    } else if (role !== 'listed') {
      if (isHidden) return
      // `expose P::*[@M]` holds a package with no name, which SysON would draw.
      const isFilter = element.type === 'Package' && nameOf(element) === undefined
      const isUnwanted = isNew(item) && role !== 'port' && (isFilter || unwanted.has(element))
      // Showing a compartment hides the boxes of what it lists.
      wishes.push({key, name: 'hidden', value: isUnwanted ? '' : undefined})
      if (isUnwanted) return
      boxes.add(element)
    }
    children.get(item)?.forEach(visit)
  }
  children.get(undefined)?.forEach(visit)
  const adding = lists.filter((list) => children.get(list)?.some(({element}) => !boxes.has(element)))
  return [...wishes, ...adding.map(({key}) => ({key, name: 'shown', value: ''}))]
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
    const header = lines.length * LINE_HEIGHT * Math.ceil(widest / (width || 1)) + (role === 'listed' ? 6 : 16)
    const ports = visibleIn(item).filter((one) => one.role === 'port')
    const portLabels = [...ports.map((port) => port.node), node].flatMap(({outsideLabels}) => outsideLabels)
    const isUnplaced = !isStacked && isNew(item) && (item.isLoose || !reading.items.get(key)?.at)
    if (isUnplaced) unplaced.add(key)
    const size = pointOf(item, 'size', 'fit')
    return {
      key,
      at: isUnplaced || isStacked ? undefined : pointOf(item, 'at', 'near'),
      width: Math.max(size?.x ?? 0, width, isStacked ? 0 : (node.defaultWidth ?? 150)),
      height: Math.max(size?.y ?? 0, header, ports.length * 30, isStacked ? 0 : (node.defaultHeight ?? 70)),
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
    if (item.kind !== 'edge' || !item.isVisible) return []
    const ends = [item.from, item.to].map(
      (end) => (end.kind === 'node' && end.role === 'port' ? (end.outer ?? end) : end).key,
    )
    const [from = '', to = ''] = isUpward(item.element) ? ends.reverse() : ends
    return {from, to, labelWidth: textWidth(item.edge.centerLabel?.text ?? '', FONT_SIZE)}
  })
  const places = await layOut(boxes, links, directionOf(kindOfView(reading.owner)))
  return [...places].flatMap(([key, {x, y, width, height}]) =>
    unplaced.has(key)
      ? [
          {key, name: 'at', value: writeNumbers(x, y)},
          {key, name: 'fit', value: writeNumbers(width, height)},
        ]
      : [],
  )
}
