/** Lays out a whole picture. Each box is laid out before the one around it, so its size and ports are known there. */
import type {ELK, ElkNode, ElkPort, ElkShape} from 'elkjs'
import {addTo} from '../../model/groups'
import type {Point} from '../file/properties'
import {isUpward, ranks, type Direction, type Shape, type Size} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {SceneEdge} from '../scene/scene-edges'
import type {ShownDiagram} from '../scene/shown'
import {figureFrom, placeWords, type Figure, type FigureNode} from './figure'
import {loadElk, type Placed} from './layout'
import {layOutLevel, PORT_SIZE, sideOptions, type Frame, type Stretch} from './level'
import {simplified} from './routing'
import {isCaptioned, isStacked, Sizes, type Metrics} from './sizes'
import {portsOfTips, type Tip} from './tips'
import type {Words} from './words'

/** The small shapes, at which every edge ends in the middle of a side. */
const POINTS: Shape[] = ['start', 'done', 'diamond', 'junction']
const BAR_LENGTH_PER_EDGE = 26

/** Nothing stands for the top of the picture. */
type Place = SceneNode | undefined

const sizeOf = ({width, height}: Size): Size => ({width, height})
const boxOf = (node: SceneNode): SceneNode => (node.role === 'port' ? (node.outer ?? node) : node)
const holderOf = ({outer}: SceneNode): Place => (outer?.role === 'compartment' ? outer.outer : outer)
const nestingOf = (box: Place): SceneNode[] => (box ? [...nestingOf(holderOf(box)), box] : [])
const placed = ({x = 0, y = 0, width = 0, height = 0}: ElkShape, from: Point): Placed => ({
  ...{x: from.x + x, y: from.y + y, width, height},
})

class WholeLayout {
  private readonly children = new Map<Place, SceneNode[]>()
  private readonly stretches = new Map<Place, Stretch[]>()
  /** Where an edge passes the border of a box at no port. */
  private readonly crossings = new Map<Place, string[]>()
  private readonly tips = new Map<Place, Tip[]>()
  private readonly routes = new Map<SceneEdge, {place: Place; stretch: Stretch}[]>()
  private readonly levels = new Map<Place, ElkNode>()
  private readonly figures = new Map<Place, FigureNode>()

  constructor(
    private readonly shown: ShownDiagram,
    private readonly sizes: Sizes,
    private readonly elk: ELK,
    /** A line between two ports of an outermost box lies inside that, and not around it. */
    private readonly passesThrough: boolean,
  ) {
    for (const node of shown.nodes) addTo(this.children, holderOf(node), node)
    for (const edge of shown.edges) this.cut(edge)
  }

  private within(place: Place, ...roles: SceneNode['role'][]): SceneNode[] {
    return (this.children.get(place) ?? []).filter(({role}) => roles.includes(role))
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
      const own = isAround ? crossing(end, way) : POINTS.includes(end.shape) ? `${end.key} ${way}` : end.key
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
      const mayTurn =
        (edge.line === 'connection' || !ranks(edge.element, this.shown.kind)) &&
        ![edge.from, edge.to].some(({shape}) => POINTS.includes(shape))
      const stretch = {
        id: `${edge.key} ${at}`,
        from: ids[at] ?? '',
        to: ids[at + 1] ?? '',
        label,
        mayTurn,
        runsBack: isUpward(edge.element),
      }
      addTo(this.stretches, place, stretch)
      return {place, stretch}
    })
    this.routes.set(edge, route)
  }

  private labelOf({label}: SceneEdge): Words {
    return this.sizes.wordsOnEdge(label, 230)
  }

  /** Ports lie too close together for labels of several lines. */
  private captionOf(node: SceneNode): Words {
    return this.sizes.wordsIn(node, node.role === 'port' ? Infinity : 260)
  }

  /** The compartment that holds its boxes, if they do not lie in the box itself. */
  private freeCompartmentOf(box: SceneNode): SceneNode | undefined {
    const outer = this.within(box, 'nested')[0]?.outer
    return outer === box ? undefined : outer
  }

  /** What a box needs for its own label and its lists, above and below the boxes in it. */
  private frameOf(box: SceneNode): Frame {
    const {sizes} = this
    const width = Math.max(sizes.metrics.leastSizes[box.shape].width, sizes.widthOf(box))
    const [stack, free] = [sizes.childrenOf(box).filter(isStacked), this.freeCompartmentOf(box)]
    const heightOf = (nodes: SceneNode[]): number => nodes.reduce((sum, one) => sum + this.stackedHeight(one, width), 0)
    const count = free ? stack.indexOf(free) : stack.length
    const top = sizes.headerOf(box, width) + heightOf(stack.slice(0, count))
    const below = heightOf(stack.slice(count + 1))
    const least = free ? top + sizes.metrics.leastFreeHeight + below : sizes.metrics.leastSizes[box.shape].height
    return {width, above: top + (free ? sizes.headerOf(free, width) : 0), below, leastHeight: least}
  }

  private stackedHeight(node: SceneNode, width: number): number {
    const isFree = node.role === 'compartment' && !node.isList && this.sizes.childrenOf(node).length === 0
    return Math.max(this.sizes.heightOf(node, width), isFree ? this.sizes.metrics.leastFreeHeight : 0)
  }

  /** Nothing leaves the choice to the level in which the port's lines lie. */
  private sideOf(port: SceneNode): 'WEST' | 'EAST' | undefined {
    const box = boxOf(port)
    const linesIn = (place: Place): Stretch[] =>
      (this.stretches.get(place) ?? []).filter(({from, to}) => from === port.key || to === port.key)
    const sideFor = (lines: Stretch[]): 'WEST' | 'EAST' | undefined => {
      const [side, other] = new Set(lines.map(({to}) => (to === port.key ? 'WEST' : 'EAST')))
      return other ? undefined : side
    }
    const [outside, {direction}] = [linesIn(holderOf(box)), port.element.attributes]
    // A box with an inside is laid out first, and that level knows nothing of the lines around it.
    const isFixedEarly = this.within(box, 'nested').length > 0 && linesIn(box).length === 0
    return (
      sideFor(outside.filter(({mayTurn}) => !mayTurn)) ??
      (direction === 'in' ? 'WEST' : direction === 'out' ? 'EAST' : isFixedEarly ? sideFor(outside) : undefined)
    )
  }

  private portsOf(box: Place): ElkPort[] {
    const real = this.within(box, 'port').map((port): ElkPort => {
      const side = this.sideOf(port)
      return {id: port.key, width: PORT_SIZE, height: PORT_SIZE, layoutOptions: side && sideOptions(side, PORT_SIZE)}
    })
    return [...real, ...(this.crossings.get(box) ?? []).map((id) => ({id, width: 0, height: 0}))]
  }

  private markerOf(node: SceneNode, direction: Direction): ElkNode {
    const [isDown, least] = [direction === 'DOWN', this.sizes.metrics.leastSizes[node.shape]]
    const placement = isDown ? 'OUTSIDE H_RIGHT V_CENTER' : 'OUTSIDE V_TOP H_CENTER'
    const labels = node.label
      ? [{text: ' ', ...sizeOf(this.captionOf(node)), layoutOptions: {'elk.nodeLabels.placement': placement}}]
      : []
    if (node.shape === 'bar') {
      const length = Math.max(least.width, this.mostEdgesAt(node) * BAR_LENGTH_PER_EDGE)
      return {id: node.key, labels, width: isDown ? length : least.height, height: isDown ? least.height : length}
    }
    if (!POINTS.includes(node.shape)) return {id: node.key, labels, ...least}
    const size = least.width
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
    if (isCaptioned(box)) return this.markerOf(box, direction)
    const [level, frame] = [this.levels.get(box), this.frameOf(box)]
    const ports = (level?.ports ?? this.portsOf(box)).map(({id, x, y, width, height, layoutOptions}) => {
      const port = this.within(box, 'port').find(({key}) => key === id)
      return {
        id,
        x,
        y,
        width,
        height,
        layoutOptions,
        labels: port?.label ? [{text: ' ', ...sizeOf(this.captionOf(port))}] : [],
      }
    })
    const labelled = {'elk.portLabels.placement': 'OUTSIDE ALWAYS_SAME_SIDE'}
    if (level)
      return {
        id: box.key,
        ports: [...ports, ...portsOfTips(level, this.tips.get(box) ?? [], direction)],
        width: level.width,
        height: level.height,
        layoutOptions: {...labelled, 'elk.portConstraints': 'FIXED_POS'},
      }
    const room = this.mostEdgesAt(box) * 14
    const width = Math.max(frame.width, direction === 'DOWN' ? room : 0)
    const height = Math.max(frame.leastHeight, frame.above, direction === 'DOWN' ? 0 : room)
    const growing = {
      'elk.portConstraints': 'FIXED_SIDE',
      'elk.nodeSize.constraints': 'PORTS PORT_LABELS MINIMUM_SIZE',
      'elk.nodeSize.minimum': `(${width},${height})`,
      'elk.spacing.portsSurrounding': '[top=10,bottom=10,left=10,right=10]',
    }
    return {id: box.key, ports, width, height, layoutOptions: ports.length > 0 ? {...labelled, ...growing} : {}}
  }

  /** Gives each line that ends at the box itself an end of its own. */
  private addTips(box: SceneNode): void {
    for (const stretch of this.stretches.get(holderOf(box)) ?? [])
      for (const end of ['from', 'to'] as const) {
        if (stretch[end] !== box.key) continue
        stretch[end] = `${stretch.id} ${end}`
        addTo(this.tips, box, {id: stretch[end], isLeaving: (end === 'from') !== stretch.runsBack})
      }
  }

  async layOut(place: Place): Promise<void> {
    const boxes = this.within(place, 'top', 'nested')
    if (boxes.length === 0 && !this.stretches.has(place)) return
    for (const box of boxes) await this.layOut(box)
    // The labels of ports have most room left and right.
    const hasPorts = [place, ...boxes].some((box) => this.portsOf(box).length > 0)
    for (const box of boxes) if (this.levels.has(box)) this.addTips(box)
    const {kind} = this.shown
    const directions: Direction[] =
      kind === 'GeneralView' || (!hasPorts && kind === 'ActionFlowView') ? ['DOWN', 'RIGHT'] : ['RIGHT', 'DOWN']
    const level = await layOutLevel(this.elk, {
      ports: this.portsOf(place),
      frame: place ? this.frameOf(place) : {width: 0, above: 0, below: 0, leastHeight: 0},
      boxes: (direction) => boxes.map((box) => this.closed(box, direction)),
      stretches: this.stretches.get(place) ?? [],
      directions: boxes.length > 1 ? directions : directions.slice(0, 1),
    })
    this.levels.set(place, level)
  }

  private put(node: SceneNode, at: Placed, caption?: Point): void {
    const [own, words] = [
      {...at, node, properties: {}},
      isCaptioned(node) ? this.captionOf(node) : this.sizes.wordsIn(node, at.width),
    ]
    const isFull = this.sizes.childrenOf(node).some(({role}) => role !== 'port') || this.levels.has(node)
    const align = node.role === 'port' ? ((caption?.x ?? 0) < at.x ? 'end' : 'start') : words.align
    const put = caption ? {...words, x: caption.x, y: caption.y, align} : placeWords(own, words, isFull)
    this.figures.set(node, {...own, words: put})
  }

  /** The compartment with boxes in it takes the height that the others leave. */
  private putStack(outer: SceneNode, at: Placed): void {
    const free = outer.role === 'compartment' ? undefined : this.freeCompartmentOf(outer)
    // The rows were measured for the width that they wanted, and the box may have grown since.
    const {width, below} = this.frameOf(outer.role === 'compartment' ? (outer.outer ?? outer) : outer)
    let y = at.y + this.sizes.headerOf(outer, width)
    for (const node of this.sizes.childrenOf(outer).filter(isStacked)) {
      const height = node === free ? at.y + at.height - below - y : this.stackedHeight(node, width)
      this.put(node, {...at, y, height})
      this.putStack(node, {...at, y, height})
      y += height
    }
  }

  private putBox(box: SceneNode, laid: ElkNode, at: Placed): void {
    const [caption] = laid.labels ?? []
    this.put(box, at, caption && placed(caption, at))
    this.putStack(box, at)
    for (const port of this.within(box, 'port')) {
      const shape: ElkPort = laid.ports?.find(({id}) => id === port.key) ?? {id: ''}
      const own = placed(shape, at)
      this.put(port, own, placed(shape.labels?.[0] ?? {}, own))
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
    const nodes = this.shown.nodes.flatMap((node) => this.figures.get(node) ?? [])
    const places = nodes.map(({node, x, y}): [string, Point] => {
      const corner = this.cornerOf(node.outer)
      return [node.key, {x: x - corner.x, y: y - corner.y}]
    })
    return figureFrom(this.shown.view, nodes, edges, new Map(places))
  }
}

export async function wholeFigureOf(shown: ShownDiagram, metrics: Metrics): Promise<Figure> {
  const elk = await loadElk()
  const figure = async (passesThrough: boolean): Promise<Figure> => {
    const layout = new WholeLayout(shown, new Sizes(shown, metrics), elk, passesThrough)
    await layout.layOut(undefined)
    return layout.figure()
  }
  // ELK refuses some lines between two ports on the same side.
  return figure(true).catch(() => figure(false))
}
