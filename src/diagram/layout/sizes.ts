/** How much room labels, rows and boxes take: in our own pictures, or in SysON's browser, which sets its text larger. */
import {addTo} from '../../model/groups'
import {LEAST_SIZES, type Shape, type Size} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {ShownDiagram} from '../scene/shown'
import {widest} from './text-width'
import {BOLD, LEADING, PADDING, wholeWords, wordsOf, type Words} from './words'

type ByShape<T> = Partial<Record<Shape, T>> & {usage: T}

/** A shape that a table leaves out is like a usage. */
export interface Metrics {
  fontSizes: ByShape<number>
  edgeFontSize: number
  /** The height of a line of text, by its font size. */
  lineHeight: (size: number) => number
  /** Left and right of a label together, with its icon. */
  sideRoom: ByShape<number>
  /** Above and below a label together. */
  padding: ByShape<number>
  /** Below the last row of a compartment. */
  afterRows: number
  /** Of a compartment in which boxes can lie anywhere. */
  leastFreeHeight: number
  leastSizes: Record<Shape, Size>
}

const square = (side: number): Size => ({width: side, height: side})
const SMALL_BOX = {width: 120, height: 50}

export const IN_PICTURES: Metrics = {
  fontSizes: {usage: 13, compartment: 11, row: 12, port: 11, diamond: 12, bar: 12, junction: 12},
  edgeFontSize: 12,
  lineHeight: (size) => size * LEADING,
  sideRoom: {usage: 2 * PADDING + 1, package: 2 * PADDING + 31, frame: 2 * PADDING + 31},
  padding: {usage: 2 * PADDING, row: 3, compartment: PADDING, import: 5 * PADDING},
  afterRows: 5,
  leastFreeHeight: 0,
  leastSizes: {
    ...LEAST_SIZES,
    ...{usage: SMALL_BOX, definition: SMALL_BOX, bar: {width: 70, height: 7}},
    ...{start: square(20), done: square(24), diamond: square(28)},
  },
}

/** Measured in Chromium. Our widths err on the wide side already, so a smaller font stands for SysON's 14 pixels. */
export const IN_SYSON: Metrics = {
  fontSizes: {usage: 12},
  edgeFontSize: 12,
  lineHeight: () => 21,
  sideRoom: {usage: 64, row: 44, compartment: 24, package: 100, frame: 100},
  padding: {usage: 18, row: 0, compartment: 13, import: 50},
  afterRows: 10,
  leastFreeHeight: 150,
  leastSizes: LEAST_SIZES,
}

/** A label that is longer than this is wrapped, where nobody has chosen a width. */
const MAX_LABEL_WIDTH = 340
const CAPTIONED: Shape[] = ['actor', 'start', 'done', 'diamond', 'bar', 'junction', 'port']

/** Its label stands beside it. */
export function isCaptioned({shape}: SceneNode): boolean {
  return CAPTIONED.includes(shape)
}

/** It lies in a stack, and is as wide as its box. */
export function isStacked({role}: SceneNode): boolean {
  return role === 'listed' || role === 'compartment'
}

export class Sizes {
  private readonly children = new Map<SceneNode | undefined, SceneNode[]>()

  constructor(
    private readonly shown: ShownDiagram,
    readonly metrics: Metrics,
  ) {
    for (const node of shown.nodes) addTo(this.children, node.outer, node)
  }

  /** With no `outer`, those at the top of the diagram. */
  childrenOf(outer: SceneNode | undefined): SceneNode[] {
    return this.children.get(outer) ?? []
  }

  private fontSizeOf(node: SceneNode): number {
    const [chosen, {fontSizes}] = [this.shown.items.get(node.key)?.['label.font-size'], this.metrics]
    return chosen ? Number(chosen) : (fontSizes[node.shape] ?? fontSizes.usage)
  }

  private sideRoomOf({shape}: SceneNode): number {
    return this.metrics.sideRoom[shape] ?? this.metrics.sideRoom.usage
  }

  private withHeight(words: Words): Words {
    return {...words, height: Math.ceil(words.lines.length * this.metrics.lineHeight(words.size))}
  }

  /** The width that its own words and its rows would like. `isTight` asks only that no word be broken. */
  widthOf(node: SceneNode, isTight = false): number {
    const [size, isProse] = [this.fontSizeOf(node), node.element.type === 'Documentation']
    const wraps = node.role !== 'listed' && node.shape !== 'package'
    const whole = Math.min(widest(node.label.split('\n'), size) * BOLD, MAX_LABEL_WIDTH)
    const longestWord = isProse ? 0 : widest(node.label.split(/\s+/), size) * BOLD
    const own = Math.max(longestWord, isTight && (wraps || isProse) ? 0 : whole) + this.sideRoomOf(node)
    const stacked = this.childrenOf(node).filter(isStacked)
    return Math.ceil(Math.max(own, ...stacked.map((child) => this.widthOf(child, isTight))))
  }

  /** Its label: in a box of that width, or wrapped to that width if it stands beside the node. */
  wordsIn(node: SceneNode, width: number): Words {
    const [size, {label, shape}] = [this.fontSizeOf(node), node]
    if (isCaptioned(node)) return this.withHeight(wholeWords(label, size, width))
    const align = shape === 'row' || shape === 'package' || shape === 'frame' ? 'start' : 'middle'
    return this.withHeight(wordsOf(label, size, width - this.sideRoomOf(node) + 1, align))
  }

  wordsOnEdge(label: string, width: number): Words {
    return this.withHeight(wholeWords(label, this.metrics.edgeFontSize, width))
  }

  /** The height of its label with the room around that, in a box of that width. */
  headerOf(node: SceneNode, width: number): number {
    const {padding} = this.metrics
    return isCaptioned(node) ? 0 : this.wordsIn(node, width).height + (padding[node.shape] ?? padding.usage)
  }

  /** Of a row, or of a compartment with its rows. */
  heightOf(node: SceneNode, width: number): number {
    const rows = this.childrenOf(node).filter(isStacked)
    const own = this.headerOf(node, width) + (rows.length > 0 ? this.metrics.afterRows : 0)
    return rows.reduce((sum, row) => sum + this.heightOf(row, width), own)
  }
}
