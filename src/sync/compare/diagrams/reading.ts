/** Reads a diagram of SysON's as an arrangement, and remembers which of its objects each item is. */
import {VIEW, type Arrangement, type Properties} from '../../../diagram/file/arrangement'
import {compartmentStep, edgeKey, freeKey, isNameless, nodeKey} from '../../../diagram/file/keys'
import {PROPERTIES, writeNumbers} from '../../../diagram/file/properties'
import {isUpright, sideOfPort} from '../../../diagram/layout/geometry'
import {ancestorsOf} from '../../../diagram/scene/exposure'
import {edgeKindOf, isDropped} from '../../../diagram/scene/notation'
import type {Role} from '../../../diagram/scene/scene'
import type {Model} from '../../../local/diagram-names'
import type {Element} from '../../../model/element'
import {hasInsideAid} from '../../../model/members'
import {declaredName} from '../../../model/names'
import {quote} from '../../../sysml/language/quoting'
import type {Diagram} from '../../../syson/project/project-zip'
import {
  isList,
  labelOf,
  readRepresentation,
  type Drawing,
  type Edge,
  type Label,
  type Node,
  type Table,
} from '../../../syson/project/representation'
import {STYLES, stylesOf} from './styles'

interface Shape {
  key: string
  id: string
  element: Element
  isVisible: boolean
}
export interface NodeItem extends Shape {
  kind: 'node'
  node: Node
  role: Role
  outer: NodeItem | undefined
  /** It has a place that nobody is known to have chosen. */
  isLoose: boolean
}
export interface EdgeItem extends Shape {
  kind: 'edge'
  edge: Edge
  from: Drawn
  to: Drawn
}
export type Drawn = NodeItem | EdgeItem

export interface Reading extends Arrangement {
  diagram: Diagram
  owner: Element
  content: Drawing | Table
  /** By key. `items` has every one of them, hidden or not. */
  drawn: ReadonlyMap<string, Drawn>
}

type Entries = [name: string, value: string | false | undefined][]

function propertiesOf(entries: Entries): Properties {
  const isValid = (entry: Entries[number]): entry is [string, string] =>
    typeof entry[1] === 'string' && PROPERTIES.get(entry[0])?.pattern.test(entry[1]) === true
  return Object.fromEntries(entries.filter(isValid))
}

export function labelsOf(item: Drawn): [prefix: string, label: Label][] {
  const labels: [string, Label | null | undefined][] =
    item.kind === 'node'
      ? [['label.', labelOf(item.node)]]
      : [
          ['label.', item.edge.centerLabel],
          ['begin-label.', item.edge.beginLabel],
          ['end-label.', item.edge.endLabel],
        ]
  return labels.flatMap(([prefix, label]): [string, Label][] => (label ? [[prefix, label]] : []))
}

class DrawingReader {
  readonly items = new Map<string, Properties>()
  readonly drawn = new Map<string, Drawn>()
  private readonly byId = new Map<string, Drawn>()
  /** The outermost boxes, if the diagram shows their insides. */
  private readonly opened: ReadonlySet<Element>

  constructor(
    private readonly drawing: Drawing,
    private readonly model: Model,
    showsInside: boolean,
  ) {
    const tops = new Set(showsInside ? drawing.nodes.flatMap((node) => model.byId(node.targetObjectId) ?? []) : [])
    this.opened = new Set([...tops].filter((one) => !ancestorsOf(one).some((outer) => tops.has(outer))))
    for (const node of drawing.nodes) this.readNode(node, undefined, false)
    // An edge can end at another edge, which must have its key first.
    let rest = drawing.edges
    for (let count = -1; rest.length !== count; rest = rest.filter((edge) => !this.readEdge(edge))) count = rest.length
  }

  private readNode(node: Node, outer: NodeItem | undefined, isPort: boolean): void {
    const element = this.model.byId(node.targetObjectId)
    // A diagram that has not been open since an element was deleted still has its node.
    if (!element) return
    const isCompartment = !isPort && outer?.element === element && isList(outer.node)
    const role = !outer
      ? 'top'
      : isPort
        ? 'port'
        : isCompartment
          ? 'compartment'
          : isList(outer.node)
            ? 'listed'
            : 'nested'
    const step = isCompartment ? compartmentStep(labelOf(node)?.text ?? '') : this.model.terms.of(element)
    const key = freeKey(nodeKey(outer?.key, step), (one) => this.drawn.has(one))
    const layout = this.drawing.layoutData.nodeLayoutData[node.id]
    const isLoose = role === 'nested' && !layout?.movedByUser
    const isVisible = node.state !== 'Hidden'
    const item: NodeItem = {kind: 'node', key, id: node.id, element, node, role, outer, isLoose, isVisible}
    const isHidden = node.modifiers.includes('Hidden')
    this.add(item, [
      ...this.geometryOf(item),
      [
        'dropped',
        (role === 'top' || role === 'nested') &&
          (isDropped(element) || isNameless(step) || this.opened.has(element)) &&
          '',
      ],
      isCompartment ? ['shown', !isHidden && ''] : ['hidden', isHidden && ''],
      ['faded', node.modifiers.includes('Faded') && ''],
      ['pinned', node.pinned && ''],
      ['collapsed', node.collapsingState === 'COLLAPSED' && ''],
      ...stylesOf(node, STYLES.node),
    ])
    for (const child of node.borderNodes) this.readNode(child, item, true)
    for (const child of node.childNodes) this.readNode(child, item, false)
  }

  private geometryOf({id, role, outer, isVisible}: NodeItem): Entries {
    const {nodeLayoutData} = this.drawing.layoutData
    const layout = nodeLayoutData[id]
    if (!layout) return []
    const {position, size, movedByUser, resizedByUser} = layout
    const place = writeNumbers(position.x, position.y)
    const extent: Entries[number] = [
      resizedByUser ? 'size' : 'fit',
      (resizedByUser || isVisible) && writeNumbers(size.width, size.height),
    ]
    const around = outer && nodeLayoutData[outer.id]?.size
    if (role === 'port' && movedByUser && around) {
      const side = sideOfPort(position, around)
      return [['side', `${side} ${writeNumbers(isUpright(side) ? position.y : position.x)}`], extent]
    }
    // The browser puts the nodes that have no place in one row at the top, and moves ports towards their edges.
    const isChosen = role === 'nested' || (role === 'top' && (position.y !== 0 || movedByUser))
    return [isChosen ? ['at', place] : ['near', isVisible && place], extent]
  }

  /** False if an end has not been read. */
  private readEdge(edge: Edge): boolean {
    const [from, to] = [this.byId.get(edge.sourceId), this.byId.get(edge.targetId)]
    const element = this.model.byId(edge.targetObjectId)
    if (!from || !to || !element) return false
    const isOwn = element !== from.element && element !== to.element
    const name = isOwn && declaredName(element) !== undefined ? this.model.terms.of(element) : undefined
    const kind = edgeKindOf(isOwn ? element : undefined, from.element, to.element)
    const key = freeKey(edgeKey(kind, name, from.key, to.key), (one) => this.drawn.has(one))
    const {nodeLayoutData, edgeLayoutData} = this.drawing.layoutData
    const layout = edgeLayoutData[edge.id]
    const end = ({id}: Drawn, type: string): string | undefined => {
      const handle = nodeLayoutData[id]?.handleLayoutData.find((one) => one.edgeId === edge.id && one.type === type)
      if (handle) return `${handle.handlePosition} ${writeNumbers(handle.position.x, handle.position.y)}`
      const anchor = edgeLayoutData[id]?.edgeAnchorLayoutData.find((one) => one.edgeId === edge.id && one.type === type)
      return anchor && `${anchor.handlePosition} ${writeNumbers(anchor.positionRatio * 100)}%`
    }
    this.add({kind: 'edge', key, id: edge.id, element, edge, from, to, isVisible: edge.state !== 'Hidden'}, [
      ['from', end(from, 'source')],
      ['to', end(to, 'target')],
      ['bends', writeNumbers(...(layout?.bendingPoints ?? []).flatMap(({x, y}) => [x, y]))],
      ['hidden', edge.modifiers.includes('Hidden') && ''],
      ['faded', edge.modifiers.includes('Faded') && ''],
      ...stylesOf(edge, STYLES.edge),
    ])
    return true
  }

  private add(item: Drawn, entries: Entries): void {
    const ofLabels = labelsOf(item).flatMap(([prefix, label]): Entries => {
      const layout = this.drawing.layoutData.labelLayoutData[label.id]
      const place = layout && writeNumbers(layout.position.x, layout.position.y)
      return [
        layout?.movedByUser ? [`${prefix}at`, place] : [`${prefix}near`, item.isVisible && place !== '0 0' && place],
        [`${prefix}size`, layout?.resizedByUser && writeNumbers(layout.size.width, layout.size.height)],
        ...stylesOf(label, STYLES.label, prefix),
      ]
    })
    this.items.set(item.key, propertiesOf([...entries, ...ofLabels]))
    this.drawn.set(item.key, item)
    this.byId.set(item.id, item)
  }
}

export function columnKey({targetObjectId: name}: Table['columns'][number]): string {
  return `column ${/^\w+$/.test(name) ? name : quote(name, "'")}`
}

function columnsOf({columns, columnSort, columnFilters}: Table): [string, Properties][] {
  return columns
    .toSorted((a, b) => a.index - b.index)
    .map((column, at) => {
      const isMeant = ({id}: {id: string}): boolean => id === column.id || id === column.targetObjectId
      const [rank, filter] = [columnSort.findIndex(isMeant), columnFilters.find(isMeant)?.value]
      const properties = propertiesOf([
        ['place', String(at + 1)],
        ['width', String(column.width)],
        ['hidden', column.hidden && ''],
        ['sort', rank >= 0 && `${rank + 1} ${columnSort[rank]?.desc ? 'descending' : 'ascending'}`],
        ['filter', !!filter && quote(filter, "'")],
      ])
      return [columnKey(column), properties]
    })
}

/** Nothing if its view is gone, or it is neither a diagram nor a table. */
export function readDiagram(diagram: Diagram, model: Model): Reading | undefined {
  const owner = model.byId(diagram.targetId)
  const content = owner && readRepresentation(diagram.content)
  if (!owner || !content) return undefined
  const common = {diagram, owner, content, view: model.terms.of(owner)}
  const title: Entries[number] = ['title', quote(diagram.name, "'")]
  if ('nodes' in content) {
    const {items, drawn} = new DrawingReader(content, model, hasInsideAid(owner))
    return {...common, items: items.set(VIEW, propertiesOf([title])), drawn}
  }
  const own = propertiesOf([
    title,
    ['table', ''],
    ['filter', !!content.globalFilter && quote(content.globalFilter, "'")],
  ])
  return {...common, items: new Map([[VIEW, own], ...columnsOf(content)]), drawn: new Map()}
}

/** Whether an item is worth a line: it has a property, or is a box, port or edge that can be seen. */
export function isListed({items, drawn}: Reading, key: string): boolean {
  const item = drawn.get(key)
  return (
    !item ||
    Object.keys(items.get(key) ?? {}).length > 0 ||
    (item.isVisible && !(item.kind === 'node' && item.role === 'listed'))
  )
}

export function asFile(reading: Reading): Arrangement {
  return {view: reading.view, items: new Map([...reading.items].filter(([key]) => isListed(reading, key)))}
}
