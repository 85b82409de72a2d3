/** Finds places for the boxes that have none. A box that has one stays there. */
import type {ELK} from 'elkjs'
import type {Point} from '../file/properties'
import type {Direction, Size} from '../scene/notation'
import {centreOf, intersects, spanOf} from './geometry'

export interface Box extends Size {
  key: string
  /** From the corner of the box around it. */
  at?: Point
  /** Its children lie anywhere in it. Otherwise they are stacked, as compartments are. */
  isFree: boolean
  /** The height of its label, above its children. */
  header: number
  /** The room that its ports and their labels need around it. */
  margin: number
  children: Box[]
}

export interface Link {
  from: string
  to: string
  labelWidth: number
}

export type Placed = Point & Size

const GAP = 50
const PADDING = 30
/** How much farther a place counts that lies on the wrong side of a neighbour, or in the way of an edge. */
const ASTRAY = 6

function overlaps(first: Placed, second: Placed): boolean {
  const apart = (a: Placed, b: Placed): boolean => a.x + a.width + GAP <= b.x || a.y + a.height + GAP <= b.y
  return !apart(first, second) && !apart(second, first)
}

/** `side` is where the new box belongs from there: 1 after it in the direction, -1 before it, and 0 anywhere. */
type Neighbour = Placed & {side: number}

/** The free place beside some box that is nearest to its neighbours, or to all boxes if it has none. */
function freePlace(
  size: Size,
  taken: Placed[],
  neighbours: Neighbour[],
  corridors: Placed[],
  corner: Point | undefined,
  direction: Direction,
): Point {
  const near = neighbours.length > 0 ? neighbours : taken.map((one) => ({...one, side: 0}))
  const distance = ({x, y}: Point): number =>
    (corridors.some((one) => intersects(one, {x, y, ...size})) ? ASTRAY : 1) *
    near.reduce((sum, one) => {
      const [right, down] = [x + (size.width - one.width) / 2 - one.x, y + (size.height - one.height) / 2 - one.y]
      const isAstray = one.side !== 0 && one.side * (direction === 'DOWN' ? down : right) < GAP
      return sum + Math.hypot(right, down) * (isAstray ? ASTRAY : 1)
    }, 0)
  const candidates = taken
    .flatMap(({x, y, width, height}) => [
      {x, y: y + height + GAP},
      {x: x + width + GAP, y},
      {x: x - size.width - GAP, y},
      {x, y: y - size.height - GAP},
    ])
    .filter(
      (at) =>
        (!corner || (at.x >= corner.x && at.y >= corner.y)) && !taken.some((one) => overlaps({...at, ...size}, one)),
    )
  const below = {x: corner?.x ?? 0, y: Math.max(corner?.y ?? 0, ...taken.map(({y, height}) => y + height + GAP))}
  return candidates.reduce((best, at) => (distance(at) < distance(best) ? at : best), below)
}

/** Moves a box the shorter way out of those before it, and out of the label of the box around it. */
function makeRoom(box: Placed, earlier: Placed[], corner: Point | undefined): void {
  if (corner) box.y = Math.max(box.y, corner.y - PADDING)
  const hit = (): Placed | undefined => earlier.find((one) => intersects(one, box))
  for (let other = hit(); other; other = hit()) {
    const [right, down] = [other.x + other.width - box.x, other.y + other.height - box.y]
    if (right < down) box.x += right + GAP / 2
    else box.y += down + GAP
  }
}

function keysIn(box: Box): string[] {
  return [box.key, ...box.children.flatMap(keysIn)]
}

/** It is slow to load, and few commands need it. */
export async function loadElk(): Promise<ELK> {
  return new (await import('elkjs/lib/elk.bundled.js')).default.default()
}

class Layout {
  readonly places = new Map<string, Placed>()
  private elk: ELK | undefined

  constructor(
    private readonly links: readonly Link[],
    private readonly direction: Direction,
    private readonly makesRoom: boolean,
  ) {}

  /** Returns the far corner of the boxes. `corner` is where they may start, if they lie in another box. */
  async place(boxes: readonly Box[], corner?: Point): Promise<Size> {
    const sizes = new Map<Box, Size>()
    for (const box of boxes) sizes.set(box, await this.measure(box))
    const holders = new Map(boxes.flatMap((box) => keysIn(box).map((key) => [key, box.key])))
    const links = this.links.flatMap((link) => {
      const [from, to] = [holders.get(link.from), holders.get(link.to)]
      return from && to && from !== to ? {...link, from, to} : []
    })
    if (boxes.some(({at}) => at)) this.fillIn(sizes, links, corner)
    else if (boxes.length > 0) await this.arrange(sizes, links, corner ?? {x: GAP, y: GAP})
    const placed = boxes.flatMap(({key}) => this.places.get(key) ?? [])
    return {
      width: Math.max(0, ...placed.map(({x, width}) => x + width)),
      height: Math.max(0, ...placed.map(({y, height}) => y + height)),
    }
  }

  private async measure(box: Box): Promise<Size> {
    if (box.children.length === 0) return {width: box.width, height: box.height}
    if (box.isFree) {
      const far = await this.place(box.children, {x: PADDING, y: box.header + PADDING})
      return {width: Math.max(box.width, far.width + PADDING), height: Math.max(box.height, far.height + PADDING)}
    }
    const sizes: Size[] = []
    for (const child of box.children) sizes.push(await this.measure(child))
    const width = Math.max(box.width, ...sizes.map((size) => size.width))
    let y = box.header
    for (const [at, {key}] of box.children.entries()) {
      const height = sizes[at]?.height ?? 0
      this.places.set(key, {x: 0, y, width, height})
      y += height
    }
    return {width, height: Math.max(box.height, y)}
  }

  private fillIn(sizes: Map<Box, Size>, links: Link[], corner: Point | undefined): void {
    const fixed = [...sizes].flatMap(([{key, at}, size]) => (at ? {key, place: {...at, ...size}} : []))
    for (const [at, {key, place}] of fixed.sort((a, b) => a.place.y - b.place.y).entries()) {
      if (this.makesRoom)
        makeRoom(
          place,
          fixed.slice(0, at).map((one) => one.place),
          corner,
        )
      this.places.set(key, place)
    }
    for (const [{key}, size] of [...sizes].filter(([{at}]) => !at)) {
      const taken = [...sizes.keys()].flatMap((box) => this.places.get(box.key) ?? [])
      const corridors = links.flatMap((link) => {
        const [from, to] = [this.places.get(link.from), this.places.get(link.to)]
        return from && to ? spanOf(centreOf(from), centreOf(to)) : []
      })
      const neighbours = links.flatMap(({from, to}) => {
        const place = this.places.get(from === key ? to : to === key ? from : '')
        return place ? {...place, side: from === key ? -1 : 1} : []
      })
      this.places.set(key, {...freePlace(size, taken, neighbours, corridors, corner, this.direction), ...size})
    }
  }

  private async arrange(sizes: Map<Box, Size>, links: Link[], corner: Point): Promise<void> {
    this.elk ??= await loadElk()
    const {children = []} = await this.elk.layout({
      id: '',
      layoutOptions: {
        'elk.algorithm': 'layered',
        'elk.direction': this.direction,
        'elk.padding': '[top=0,left=0,bottom=0,right=0]',
        'elk.spacing.nodeNode': String(GAP),
        'elk.spacing.componentComponent': String(GAP),
        'elk.layered.spacing.nodeNodeBetweenLayers': String(GAP * 1.8),
        'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
      },
      children: [...sizes].map(([{key, margin}, {width, height}]) => ({
        id: key,
        width: width + 2 * margin,
        height: height + margin,
      })),
      edges: links.map(({from, to, labelWidth}, at) => ({
        id: String(at),
        sources: [from],
        targets: [to],
        labels: labelWidth > 0 ? [{text: ' ', width: labelWidth, height: 20}] : [],
      })),
    })
    const found = new Map(children.map((child) => [child.id, child]))
    for (const [{key, margin}, size] of sizes) {
      const {x = 0, y = 0} = found.get(key) ?? {}
      this.places.set(key, {x: Math.round(corner.x + x + margin), y: Math.round(corner.y + y + margin / 2), ...size})
    }
  }
}

/**
 * The place and size of every box, by key. A link's `from` comes before its `to` in the direction. `makesRoom` lets even
 * a box that has a place give way to a neighbour that has grown.
 */
export async function layOut(
  boxes: readonly Box[],
  links: readonly Link[],
  direction: Direction,
  makesRoom = false,
): Promise<Map<string, Placed>> {
  const layout = new Layout(links, direction, makesRoom)
  await layout.place(boxes)
  return layout.places
}
