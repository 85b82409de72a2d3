/** The figure of an element's inside. Each box is laid out before the one around it, so its size and ports are known there. */
import type {ELK, ElkNode, ElkPort, ElkShape} from 'elkjs'
import {addTo} from '../../model/groups'
import type {Point} from '../file/properties'
import type {Direction, Shape, Size} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {SceneEdge} from '../scene/scene-edges'
import type {ShownDiagram} from '../scene/shown'
import {figureFrom, PADDING, wholeWords, type Figure, type FigureNode, type Words} from './figure'
import {loadElk, type Placed} from './layout'
import {layOutLevel, PORT_SIZE, sideOptions, type Stretch} from './level'
import {simplified} from './routing'

const LEAST_BOX = {width: 120, height: 50}
const MARKERS: Partial<Record<Shape, number>> = {start: 20, done: 24, diamond: 28, junction: 10}
const BAR = {thickness: 7, lengthPerEdge: 26, leastLength: 70}

/** Nothing stands for the top of the picture. */
type Place = SceneNode | undefined

const sizeOf = ({width, height}: Size): Size => ({width, height})
const boxOf = (node: SceneNode): SceneNode => (node.role === 'port' ? (node.outer ?? node) : node)
const nestingOf = (box: Place): SceneNode[] => (box ? [...nestingOf(box.outer), box] : [])
const placed = ({x = 0, y = 0, width = 0, height = 0}: ElkShape, from: Point): Placed => ({
  ...{x: from.x + x, y: from.y + y, width, height},
})

function wordsOn({shape, label}: SceneNode): Words {
  if (shape === 'row') return wholeWords(label, 12, 320, 'start')
  if (shape === 'port') return wholeWords(label, 11, Infinity, 'start')
  return wholeWords(label, shape === 'usage' || shape === 'definition' ? 13 : 12, 260)
}

class InsideLayout {
  private readonly children = new Map<Place, SceneNode[]>()
  private readonly stretches = new Map<Place, Stretch[]>()
  /** Where an edge passes the border of a box at no port. */
  private readonly crossings = new Map<Place, string[]>()
  private readonly routes = new Map<SceneEdge, {place: Place; stretch: Stretch}[]>()
  private readonly levels = new Map<Place, ElkNode>()
  private readonly figures = new Map<Place, FigureNode>()

  constructor(
    private readonly shown: ShownDiagram,
    private readonly elk: ELK,
    /** A line between two ports of an outermost box lies inside that, and not around it. */
    private readonly passesThrough: boolean,
  ) {
    for (const node of shown.nodes) addTo(this.children, node.outer, node)
    for (const edge of shown.edges) this.cut(edge)
  }

  private within(place: Place, ...roles: SceneNode['role'][]): SceneNode[] {
    return (this.children.get(place) ?? []).filter(({role}) => roles.includes(role))
  }

  private rowsOf(box: SceneNode): SceneNode[] {
    return this.within(box, 'compartment').flatMap((list) => this.within(list, 'listed'))
  }

  /** Cuts an edge into one stretch for each level that it passes. */
  private cut(edge: SceneEdge): void {
    const [from, to] = [nestingOf(boxOf(edge.from)), nestingOf(boxOf(edge.to))]
    const shared = from.filter((box, at) => box === to[at]).length
    const isThrough =
      this.passesThrough &&
      shared === 1 &&
      edge.from !== edge.to &&
      edge.from.role === 'port' &&
      edge.to.role === 'port'
    const isLoop = shared === from.length && shared === to.length && !isThrough
    const depth = isLoop ? shared - 1 : shared
    const crossing = (box: SceneNode, way: string): string => {
      addTo(this.crossings, box, `${edge.key} ${way} ${box.key}`)
      return `${edge.key} ${way} ${box.key}`
    }
    const stops = (end: SceneNode, nesting: SceneNode[], way: string): [id: string, next: Place][] => {
      const isAround = nesting.length === depth && end.role !== 'port'
      const own = isAround ? crossing(end, way) : end.shape in MARKERS ? `${end.key} ${way}` : end.key
      const passed = nesting.slice(depth, -1).reverse()
      return [[own, passed[0]], ...passed.map((box, at): [string, Place] => [crossing(box, way), passed[at + 1]])]
    }
    const [out, back] = [stops(edge.from, from, 'out'), stops(edge.to, to, 'in')]
    const ids = [...out, ...back.toReversed()].map(([id]) => id)
    const places = [
      ...out.slice(0, -1).map(([, next]) => next),
      from[depth - 1],
      ...back
        .slice(0, -1)
        .map(([, next]) => next)
        .reverse(),
    ]
    const route = places.map((place, at) => {
      const label = edge.label && at === out.length - 1 ? sizeOf(this.labelOf(edge)) : undefined
      const mayTurn = edge.line === 'connection' && ![edge.from, edge.to].some(({shape}) => shape in MARKERS)
      const stretch = {id: `${edge.key} ${at}`, from: ids[at] ?? '', to: ids[at + 1] ?? '', label, mayTurn}
      addTo(this.stretches, place, stretch)
      return {place, stretch}
    })
    this.routes.set(edge, route)
  }

  private labelOf({label}: SceneEdge): Words {
    return wholeWords(label, 12, 230)
  }

  private headerOf(box: SceneNode): Size {
    const [title, rows] = [wordsOn(box), this.rowsOf(box).map(wordsOn)]
    const listed = rows.reduce((sum, {height}) => sum + height + 2, rows.length > 0 ? PADDING : 0)
    return {
      width: Math.max(...[title, ...rows].map(({width}) => width)) + 2 * PADDING,
      height: title.height + 2 * PADDING + listed,
    }
  }

  private portsOf(box: Place): ElkPort[] {
    const real = this.within(box, 'port').map((port): ElkPort => {
      const {direction} = port.element.attributes
      const side = direction === 'in' ? 'WEST' : direction === 'out' ? 'EAST' : undefined
      return {id: port.key, width: PORT_SIZE, height: PORT_SIZE, layoutOptions: side && sideOptions(side, PORT_SIZE)}
    })
    return [...real, ...(this.crossings.get(box) ?? []).map((id) => ({id, width: 0, height: 0}))]
  }

  private markerOf(node: SceneNode, direction: Direction): ElkNode {
    const [isDown, size, words] = [direction === 'DOWN', MARKERS[node.shape], wordsOn(node)]
    const placement = isDown ? 'OUTSIDE H_RIGHT V_CENTER' : 'OUTSIDE V_TOP H_CENTER'
    const labels = node.label
      ? [{text: ' ', ...sizeOf(words), layoutOptions: {'elk.nodeLabels.placement': placement}}]
      : []
    if (size === undefined) {
      const length = Math.max(BAR.leastLength, this.mostEdgesAt(node) * BAR.lengthPerEdge)
      return {id: node.key, labels, width: isDown ? length : BAR.thickness, height: isDown ? BAR.thickness : length}
    }
    const tip = (way: string, along: number, side: Parameters<typeof sideOptions>[0]): ElkPort => ({
      ...{id: `${node.key} ${way}`, width: 0, height: 0, layoutOptions: sideOptions(side, 0)},
      ...(isDown ? {x: size / 2, y: along} : {x: along, y: size / 2}),
    })
    const ports = [tip('in', 0, isDown ? 'NORTH' : 'WEST'), tip('out', size, isDown ? 'SOUTH' : 'EAST')]
    return {id: node.key, labels, ports, width: size, height: size, layoutOptions: {'elk.portConstraints': 'FIXED_POS'}}
  }

  private mostEdgesAt(node: SceneNode): number {
    const {edges} = this.shown
    return Math.max(edges.filter(({from}) => from === node).length, edges.filter(({to}) => to === node).length)
  }

  /** A box as the level around it sees it. */
  private closed(box: SceneNode, direction: Direction): ElkNode {
    if (box.shape !== 'usage' && box.shape !== 'definition') return this.markerOf(box, direction)
    const [level, header] = [this.levels.get(box), this.headerOf(box)]
    const ports = (level?.ports ?? this.portsOf(box)).map(({id, x, y, width, height, layoutOptions}) => {
      const port = this.within(box, 'port').find(({key}) => key === id)
      return {
        id,
        x,
        y,
        width,
        height,
        layoutOptions,
        labels: port?.label ? [{text: ' ', ...sizeOf(wordsOn(port))}] : [],
      }
    })
    const labelled = {'elk.portLabels.placement': 'OUTSIDE ALWAYS_SAME_SIDE'}
    if (level)
      return {
        id: box.key,
        ports,
        width: level.width,
        height: level.height,
        layoutOptions: {...labelled, 'elk.portConstraints': 'FIXED_POS'},
      }
    const room = this.mostEdgesAt(box) * 14
    const width = Math.max(LEAST_BOX.width, header.width, direction === 'DOWN' ? room : 0)
    const height = Math.max(LEAST_BOX.height, header.height, direction === 'DOWN' ? 0 : room)
    const growing = {
      'elk.portConstraints': 'FIXED_SIDE',
      'elk.nodeSize.constraints': 'PORTS PORT_LABELS MINIMUM_SIZE',
      'elk.nodeSize.minimum': `(${width},${height})`,
      'elk.spacing.portsSurrounding': '[top=10,bottom=10,left=10,right=10]',
    }
    return {id: box.key, ports, width, height, layoutOptions: ports.length > 0 ? {...labelled, ...growing} : {}}
  }

  async layOut(place: Place): Promise<void> {
    const boxes = this.within(place, 'top', 'nested')
    if (boxes.length === 0 && !this.stretches.has(place)) return
    for (const box of boxes) await this.layOut(box)
    // The labels of ports have most room left and right.
    const hasPorts = [place, ...boxes].some((box) => this.portsOf(box).length > 0)
    const directions: Direction[] =
      !hasPorts && this.shown.kind === 'ActionFlowView' ? ['DOWN', 'RIGHT'] : ['RIGHT', 'DOWN']
    const level = await layOutLevel(this.elk, {
      ports: this.portsOf(place),
      header: place ? this.headerOf(place) : {width: 0, height: 0},
      boxes: (direction) => boxes.map((box) => this.closed(box, direction)),
      stretches: this.stretches.get(place) ?? [],
      directions: boxes.length > 1 ? directions : directions.slice(0, 1),
    })
    this.levels.set(place, level)
  }

  private put(node: SceneNode, at: Placed, wordsAt: (words: Words) => Point): void {
    const words = wordsOn(node)
    const {x, y} = wordsAt(words)
    this.figures.set(node, {...at, node, properties: {}, words: {...words, x, y}})
  }

  private putBox(box: SceneNode, laid: ElkNode, at: Placed): void {
    const [rows, [caption]] = [this.rowsOf(box), laid.labels ?? []]
    const isFull = rows.length > 0 || this.levels.has(box)
    this.put(box, at, ({width, height}) =>
      caption
        ? placed(caption, at)
        : {x: at.x + (at.width - width) / 2, y: at.y + (isFull ? PADDING : (at.height - height) / 2)},
    )
    let y = at.y + wordsOn(box).height + 2 * PADDING
    for (const list of this.within(box, 'compartment')) this.put(list, {...at, y, height: 0}, () => at)
    for (const row of rows) {
      const {height} = wordsOn(row)
      this.put(row, {...at, y: y + PADDING / 2, height}, () => ({x: at.x + PADDING, y: y + PADDING / 2}))
      y += height + 2
    }
    for (const port of this.within(box, 'port')) {
      const shape = laid.ports?.find(({id}) => id === port.key) ?? {}
      const own = placed(shape, at)
      this.put(port, own, () => placed((shape as ElkPort).labels?.[0] ?? {}, own))
      const {words} = this.figures.get(port) as FigureNode
      if (words.x < own.x) words.align = 'end'
    }
  }

  private putAll(place: Place): void {
    for (const box of this.within(place, 'top', 'nested')) {
      const laid = this.levels.get(place)?.children?.find(({id}) => id === box.key) ?? {id: ''}
      this.putBox(box, laid, placed(laid, this.cornerOf(place)))
      this.putAll(box)
    }
  }

  private cornerOf(place: Place): Point {
    return this.figures.get(place) ?? {x: 0, y: 0}
  }

  figure(): Figure {
    this.putAll(undefined)
    const edges = [...this.routes].map(([edge, route]) => {
      let words: Words | undefined
      const points = route.flatMap(({place, stretch}) => {
        const corner = this.cornerOf(place)
        const {
          sections = [],
          labels = [],
          sources = [],
        } = this.levels.get(place)?.edges?.find(({id}) => id === stretch.id) ?? {}
        if (labels[0]) words = {...this.labelOf(edge), ...placed(labels[0], corner)}
        const own = sections.flatMap(({startPoint, bendPoints = [], endPoint}) => [startPoint, ...bendPoints, endPoint])
        return (sources[0] === stretch.from ? own : own.toReversed()).map(({x, y}) => ({
          x: corner.x + x,
          y: corner.y + y,
        }))
      })
      return {edge, properties: {}, points: simplified(points), words: words ?? {...this.labelOf(edge), ...points[0]}}
    })
    return figureFrom(
      this.shown.view,
      this.shown.nodes.flatMap((node) => this.figures.get(node) ?? []),
      edges,
    )
  }
}

export async function insideFigureOf(shown: ShownDiagram): Promise<Figure> {
  const elk = await loadElk()
  const figure = async (passesThrough: boolean): Promise<Figure> => {
    const layout = new InsideLayout(shown, elk, passesThrough)
    await layout.layOut(undefined)
    return layout.figure()
  }
  // ELK refuses some lines between two ports on the same side.
  return figure(true).catch(() => figure(false))
}
