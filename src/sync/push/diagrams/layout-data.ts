/** Writes places, sizes and bends into a copy of SysON's layout, and leaves all else in it as it is. */
import type {Wish} from '../../../diagram/file/arrangement'
import {readPoints} from '../../../diagram/file/properties'
import {isUpright, type Side} from '../../../diagram/layout/geometry'
import type {EdgeLayout, LabelLayout, LayoutData, NodeLayout} from '../../../syson/project/representation'
import {labelsOf, type Drawn, type EdgeItem, type NodeItem} from '../../compare/diagrams/reading'

const ORIGIN = {x: 0, y: 0}
/** How far a port reaches into its box. */
const SUNK = 5
const BORDER = 1
const NO_SIZE = {width: 0, height: 0}

function nodeEntry({nodeLayoutData}: LayoutData, {id, node}: NodeItem): NodeLayout {
  const size = {width: node.defaultWidth ?? 150, height: node.defaultHeight ?? 70}
  const unchosen = {resizedByUser: false, movedByUser: false, handleLayoutData: [], minComputedSize: NO_SIZE}
  return (nodeLayoutData[id] ??= {id, position: ORIGIN, size, ...unchosen})
}

function edgeEntry({edgeLayoutData}: LayoutData, id: string): EdgeLayout {
  return (edgeLayoutData[id] ??= {id, bendingPoints: [], relativePositionBendingPoints: [], edgeAnchorLayoutData: []})
}

function setBounds(entry: LabelLayout, name: string, value: string | undefined): void {
  const [point] = readPoints(value)
  if (name === 'at' || name === 'near') entry.position = point ?? ORIGIN
  else if (point) entry.size = {width: point.x, height: point.y}
  if (name === 'at') entry.movedByUser = !!point
  if (name === 'size') entry.resizedByUser = !!point
}

function setSide(layout: LayoutData, port: NodeItem, value: string | undefined): void {
  const entry = nodeEntry(layout, port)
  const [side, along] = [value?.split(' ')[0] as Side, Number(value?.split(' ')[1])]
  entry.movedByUser = value !== undefined
  if (value === undefined || !port.outer) return
  const {width, height} = nodeEntry(layout, port.outer).size
  const across = {
    left: SUNK - entry.size.width,
    top: SUNK - entry.size.height,
    right: width - SUNK,
    bottom: height - SUNK,
  }[side]
  entry.position = isUpright(side) ? {x: across, y: along} : {x: along, y: across}
}

/** Where an edge ends is kept with the node or edge that it ends at. */
function setEnd(layout: LayoutData, {id: edgeId, from, to}: EdgeItem, {name, value}: Wish): void {
  const [end, type] = name === 'from' ? [from, 'source'] : [to, 'target']
  const own = {edgeId, type, handlePosition: value?.split(' ')[0] ?? ''}
  const isOther = (one: {edgeId: string; type: string}): boolean => one.edgeId !== edgeId || one.type !== type
  const [position] = readPoints(value)
  if (end.kind === 'node') {
    const entry = nodeEntry(layout, end)
    entry.handleLayoutData = [...entry.handleLayoutData.filter(isOther), ...(position ? [{...own, position}] : [])]
  } else {
    const entry = edgeEntry(layout, end.id)
    const anchors = position ? [{...own, positionRatio: position.x / 100}] : []
    entry.edgeAnchorLayoutData = [...entry.edgeAnchorLayoutData.filter(isOther), ...anchors]
  }
}

/** The browser first wraps a row to the width that is stored for it, and a box that has grown for that stays so high. */
function fitStacks(layout: LayoutData, drawn: ReadonlyMap<string, Drawn>, resized: ReadonlySet<string>): void {
  for (const item of drawn.values()) {
    if (item.kind !== 'node' || !item.isVisible || (item.role !== 'compartment' && item.role !== 'listed')) continue
    const box = item.role === 'listed' ? item.outer?.outer : item.outer
    const entry = box && resized.has(box.key) && nodeEntry(layout, item)
    if (entry && !entry.resizedByUser)
      entry.size = {...entry.size, width: nodeEntry(layout, box).size.width - 2 * BORDER}
  }
}

export function withGeometry(
  stored: LayoutData,
  drawn: ReadonlyMap<string, Drawn>,
  wishes: readonly Wish[],
): LayoutData {
  const layout = structuredClone(stored)
  // A port's place follows from the size of its box.
  for (const wish of wishes.toSorted((a, b) => Number(a.name === 'side') - Number(b.name === 'side'))) {
    const {key, name, value} = wish
    const item = drawn.get(key)
    if (!item) continue
    const [prefix = '', label] = labelsOf(item).find(([one]) => name.startsWith(one)) ?? []
    if (label) {
      const unchosen = {id: label.id, position: ORIGIN, size: NO_SIZE, resizedByUser: false, movedByUser: false}
      setBounds((layout.labelLayoutData[label.id] ??= unchosen), name.slice(prefix.length), value)
    } else if (name.includes('.')) continue
    else if (item.kind === 'node' && name === 'side') setSide(layout, item, value)
    else if (item.kind === 'node') setBounds(nodeEntry(layout, item), name, value)
    else if (name !== 'bends') setEnd(layout, item, wish)
    // The browser works the relative points out again.
    else
      Object.assign(edgeEntry(layout, item.id), {bendingPoints: readPoints(value), relativePositionBendingPoints: []})
  }
  fitStacks(layout, drawn, new Set(wishes.flatMap(({key, name}) => (name === 'size' ? key : []))))
  return layout
}
