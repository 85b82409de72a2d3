/** Lays out one level of a nested picture with ELK: the boxes in one box, their ports, and the lines between them. */
import type {ELK, ElkExtendedEdge, ElkNode, ElkPort, LayoutOptions} from 'elkjs'
import type {Direction, Size} from '../scene/notation'

export const PORT_SIZE = 10
/** From one port to the next, with room for a label between them. */
export const PORT_PITCH = 26
const PADDING = 18
/** A level that is longer than this, against its breadth, is turned or folded. */
const LONGEST = 3.3
/** What a picture adds around a level. */
const MARGINS = 48
/** A shorter chain reads better whole than folded. */
const LEAST_FOLDED = 1000

/** The part of an edge that lies in one level. Its ends are the IDs of boxes or ports. */
export interface Stretch {
  id: string
  from: string
  to: string
  label?: Size
  /** It has no direction, so either end may come first. */
  mayTurn: boolean
  /** Its target belongs before its source, as a supertype stands above its subtypes. */
  runsBack: boolean
}

/** What the box around a level needs for its own label and its lists. */
export interface Frame {
  width: number
  above: number
  below: number
  leastHeight: number
}

export interface Level {
  /** The ports on the border of the box around the level. */
  ports: ElkPort[]
  frame: Frame
  boxes: (direction: Direction) => ElkNode[]
  stretches: Stretch[]
  /** The first is preferred. */
  directions: Direction[]
}

export function sideOptions(side: 'WEST' | 'EAST' | 'NORTH' | 'SOUTH', size: number): LayoutOptions {
  return {'elk.port.side': side, 'elk.port.borderOffset': String(-size / 2)}
}

const sideOf = (port: ElkPort): string | undefined => port.layoutOptions?.['elk.port.side']

/** Turns lines with no direction so that each port has all of them leaving it, or all arriving, where that can be. */
function oriented({stretches, ports}: Level, boxes: ElkNode[]): Stretch[] {
  const leaves = new Map<string, boolean>()
  const inner = boxes.flatMap((box) => box.ports ?? [])
  const portIds = new Set([...ports, ...inner].map(({id}) => id))
  for (const port of inner) if (sideOf(port)) leaves.set(port.id, sideOf(port) === 'EAST')
  for (const port of ports) if (sideOf(port)) leaves.set(port.id, sideOf(port) === 'WEST')
  const waiting = stretches
    .map((one) => (one.runsBack ? {...one, from: one.to, to: one.from} : one))
    .sort((a, b) => Number(a.mayTurn) - Number(b.mayTurn))
  const done: Stretch[] = []
  while (waiting.length > 0) {
    const next = waiting.findIndex(({mayTurn, from, to}) => !mayTurn || leaves.has(from) || leaves.has(to))
    const [one] = waiting.splice(Math.max(next, 0), 1) as [Stretch]
    const wish = (id: string): number => (leaves.has(id) ? (leaves.get(id) ? 1 : -1) : 0)
    const turned = one.mayTurn && wish(one.from) < wish(one.to) ? {...one, from: one.to, to: one.from} : one
    if (portIds.has(turned.from) && !leaves.has(turned.from)) leaves.set(turned.from, true)
    if (portIds.has(turned.to) && !leaves.has(turned.to)) leaves.set(turned.to, false)
    done.push(turned)
  }
  return stretches.map((one) => done.find(({id}) => id === one.id) ?? one)
}

/** Gives each port that has no side yet the one on which most of its lines are. */
function withSides(ports: ElkPort[] = [], stretches: Stretch[], isAround: boolean): ElkPort[] {
  return ports.map((port) => {
    const leaving = stretches.filter(({from}) => from === port.id).length
    const arriving = stretches.filter(({to}) => to === port.id).length
    const isWest = isAround ? leaving > arriving : arriving > leaving
    return {...port, layoutOptions: {...sideOptions(isWest ? 'WEST' : 'EAST', port.width ?? 0), ...port.layoutOptions}}
  })
}

function onTopOrBottom(port: ElkPort): ElkPort {
  return {...port, layoutOptions: sideOptions(sideOf(port) === 'WEST' ? 'NORTH' : 'SOUTH', port.width ?? 0)}
}

function isUsed({id}: ElkPort, {stretches}: Level): boolean {
  return stretches.some(({from, to}) => from === id || to === id)
}

/** ELK would put the ports that have no line in this level on top of each other. */
function addUnusedPorts(around: ElkNode, level: Level): void {
  const ports = (around.ports ??= [])
  for (const port of withSides(level.ports, [], true).filter((one) => !isUsed(one, level))) {
    let y = PADDING
    const isInTheWay = (other: ElkPort): boolean =>
      sideOf(other) === sideOf(port) && Math.abs((other.y ?? 0) - y) < PORT_PITCH
    while (ports.some(isInTheWay)) y += 2
    ports.push({...port, y, x: (sideOf(port) === 'WEST' ? 0 : (around.width ?? 0)) - (port.width ?? 0) / 2})
    around.height = Math.max(around.height ?? 0, y + PORT_PITCH)
  }
}

/** With no box in a level, ELK leads the lines between its ports through the label. */
function moveBelowLabel(around: ElkNode, {frame}: Level): void {
  const sections = (around.edges ?? []).flatMap((edge) => edge.sections ?? [])
  const points = sections.flatMap(({startPoint, bendPoints = [], endPoint}) => [startPoint, ...bendPoints, endPoint])
  const parts = [...points, ...(around.ports ?? []), ...(around.edges ?? []).flatMap((edge) => edge.labels ?? [])]
  const shift = Math.max(0, frame.above - Math.min(frame.above, ...parts.map(({y = 0}) => y)))
  for (const part of parts) part.y = (part.y ?? 0) + shift
  around.height = Math.max(around.height ?? 0, ...parts.map(({y = 0}) => y + PORT_PITCH + frame.below))
}

interface Attempt {
  direction: Direction
  isFolded: boolean
  /** More room at either side, for a header that is wider than the level. */
  inset: number
}

function graphOf(level: Level, {direction, isFolded, inset}: Attempt): ElkNode {
  const boxes = level.boxes(direction)
  const stretches = oriented(level, boxes)
  const side = PADDING + inset
  const edges = stretches.map(({id, from, to, label}): ElkExtendedEdge => ({
    ...{id, sources: [from], targets: [to]},
    // Otherwise ELK would leave a line between two ports of the box to the level around it.
    layoutOptions: {
      'elk.insideSelfLoops.yo': String([from, to].every((end) => level.ports.some((port) => port.id === end))),
    },
    labels: label ? [{text: ' ', width: label.width, height: label.height}] : [],
  }))
  const layoutOptions = {
    'elk.algorithm': 'layered',
    'elk.direction': direction,
    'elk.padding': `[top=${level.frame.above + PADDING / 2 + 1},left=${side},bottom=${level.frame.below + PADDING},right=${side}]`,
    'elk.portConstraints': 'FIXED_SIDE',
    'elk.insideSelfLoops.activate': 'true',
    'elk.aspectRatio': String(direction === 'RIGHT' ? 1.8 : 1.3),
    'elk.spacing.nodeNode': '28',
    'elk.spacing.edgeNode': '16',
    'elk.spacing.edgeEdge': '12',
    'elk.spacing.edgeLabel': '3',
    'elk.spacing.portPort': String(PORT_PITCH - PORT_SIZE),
    'elk.spacing.nodeSelfLoop': '22',
    'elk.spacing.labelPortHorizontal': '3',
    'elk.spacing.labelPortVertical': direction === 'DOWN' ? '1' : '-3',
    'elk.spacing.componentComponent': '28',
    'elk.layered.spacing.nodeNodeBetweenLayers': stretches.some(({label}) => label) ? '22' : '36',
    'elk.layered.spacing.edgeNodeBetweenLayers': '18',
    'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
    'elk.layered.nodePlacement.strategy': boxes.length < 40 ? 'NETWORK_SIMPLEX' : 'BRANDES_KOEPF',
    'elk.layered.wrapping.strategy': isFolded ? 'MULTI_EDGE' : 'OFF',
  }
  const children = boxes.map((box, at) => {
    const ports = withSides(box.ports, stretches, false)
    const layoutOptions = {
      ...box.layoutOptions,
      'elk.layered.edgeRouting.selfLoopDistribution': 'EQUALLY',
      // Boxes with no line between them keep the order of the text. ELK would sort them by size.
      'elk.priority': String(boxes.length - at),
    }
    const isFree = box.layoutOptions?.['elk.portConstraints'] === 'FIXED_SIDE'
    return {...box, layoutOptions, ports: isFree && direction === 'DOWN' ? ports.map(onTopOrBottom) : ports}
  })
  const ports = withSides(level.ports, stretches, true)
  const around = {id: 'level', layoutOptions, ports: ports.filter((port) => isUsed(port, level)), children, edges}
  // ELK writes into its graph, and fails on a property that is undefined.
  return JSON.parse(
    JSON.stringify({id: 'root', layoutOptions: {'elk.algorithm': 'fixed'}, children: [around]}),
  ) as ElkNode
}

async function attempted(elk: ELK, level: Level, attempt: Attempt): Promise<ElkNode> {
  const graph = graphOf(level, attempt)
  const [around = graph] = (await elk.layout(graph)).children ?? []
  if (!around.children?.length) moveBelowLabel(around, level)
  addUnusedPorts(around, level)
  around.height = Math.max(around.height ?? 0, level.frame.leastHeight)
  const lacking = level.frame.width - (around.width ?? 0)
  return lacking > 0 && attempt.inset === 0
    ? attempted(elk, level, {...attempt, inset: Math.ceil(lacking / 2)})
    : around
}

/** The box around the level, with all in it placed from its corner. An edge may run from its `to` to its `from`. */
export async function layOutLevel(elk: ELK, level: Level): Promise<ElkNode> {
  const lengthOf = ({width = 0, height = 0}: ElkNode): number => Math.max(width, height)
  const ratioOf = (node: ElkNode): number =>
    (lengthOf(node) + MARGINS) / (Math.min(node.width ?? 0, node.height ?? 0) + MARGINS)
  const [preferred = 'RIGHT', ...others] = level.directions
  let best = await attempted(elk, level, {direction: preferred, isFolded: false, inset: 0})
  const alternatives = [
    ...others.map((direction) => ({direction, isFolded: false})),
    ...level.directions.map((direction) => ({direction, isFolded: true})),
  ]
  for (const alternative of alternatives) {
    if (ratioOf(best) <= LONGEST || (alternative.isFolded && lengthOf(best) < LEAST_FOLDED)) break
    // ELK cannot turn or fold every graph, and then the picture stays long.
    const other = await attempted(elk, level, {...alternative, inset: 0}).catch(() => best)
    if (ratioOf(other) < ratioOf(best)) best = other
  }
  return best
}
