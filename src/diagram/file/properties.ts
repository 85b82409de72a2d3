/** The properties that a diagram file can give an item, in the order in which they are written. */

export type ItemKind = 'view' | 'node' | 'edge' | 'column'

export interface Form {
  pattern: RegExp
  /** For an error message. */
  example: string
}

export interface Property extends Form {
  kinds: ItemKind[]
  /** SysON's browser worked it out. It is put back with its node, and never counts as a difference. */
  isHint?: boolean
}

const INTEGER = '-?\\d{1,7}'
export const QUOTED = "'(?:[^'\\\\]|\\\\.)*'"
const SIDE = '(?:top|right|bottom|left)'

function form(source: string, example: string): Form {
  return {pattern: new RegExp(`^(?:${source})$`), example}
}

const FLAG = form('', '')
const COUNT = form('\\d{1,7}', '2')
const TEXT = form(QUOTED, "'text'")
const COLOUR = form(QUOTED, "'#ff0000'")
const POINT = form(`${INTEGER} ${INTEGER}`, '120 -40')
const SIZE = form('\\d{1,7} \\d{1,7}', '200 80')
const LINE = form('Solid|Dash|Dot|Dash_Dot', 'Dash')
const ARROW = form('[A-Z]\\w*', 'InputArrow')

export const NODE_STYLES = {
  background: COLOUR,
  'border-color': COLOUR,
  'border-size': COUNT,
  'border-radius': COUNT,
  'border-style': LINE,
}
export const EDGE_STYLES = {
  color: COLOUR,
  thickness: COUNT,
  'line-style': LINE,
  'source-arrow': ARROW,
  'target-arrow': ARROW,
  routing: form('Manhattan|SmartManhattan|Oblique', 'Oblique'),
}
const SWITCH = form('true|false', 'true')
export const LABEL_STYLES = {
  ...NODE_STYLES,
  color: COLOUR,
  'font-size': COUNT,
  bold: SWITCH,
  italic: SWITCH,
  underline: SWITCH,
  'strike-through': SWITCH,
  visibility: form('visible|hidden', 'hidden'),
}

function of(kinds: ItemKind[], forms: Record<string, Form>, isHint = false): [string, Property][] {
  return Object.entries(forms).map(([name, one]) => [name, {...one, kinds, isHint}])
}

function label(prefix: string, kinds: ItemKind[]): [string, Property][] {
  const all = [...of(kinds, {at: POINT, size: SIZE, ...LABEL_STYLES}), ...of(kinds, {near: POINT}, true)]
  return all.map(([name, property]) => [`${prefix}.${name}`, property])
}

const END = form(`${SIDE} (?:${INTEGER} ${INTEGER}|\\d{1,3}%)`, 'left 0 30')

export const PROPERTIES: ReadonlyMap<string, Property> = new Map([
  ...of(['view'], {title: TEXT, table: FLAG}),
  ...of(['node'], {at: POINT, side: form(`${SIDE} ${INTEGER}`, 'left 20')}),
  ...of(['node'], {near: POINT}, true),
  ...of(['node'], {size: SIZE}),
  ...of(['node'], {fit: SIZE}, true),
  ...of(['edge'], {from: END, to: END, bends: form(`${INTEGER} ${INTEGER}(?: ${INTEGER} ${INTEGER})*`, '10 20 90 20')}),
  ...of(['column'], {place: COUNT, width: COUNT, sort: form('\\d{1,2} (?:ascending|descending)', '1 ascending')}),
  ...of(['view', 'column'], {filter: TEXT}),
  ...of(['node'], {dropped: FLAG, shown: FLAG}),
  ...of(['node', 'edge', 'column'], {hidden: FLAG}),
  ...of(['node', 'edge'], {faded: FLAG}),
  ...of(['node'], {pinned: FLAG, collapsed: FLAG, ...NODE_STYLES}),
  ...of(['edge'], EDGE_STYLES),
  ...label('label', ['node', 'edge']),
  ...label('begin-label', ['edge']),
  ...label('end-label', ['edge']),
])

/** So is all that is no property of the diagram, such as a note. */
export function isHint(name: string): boolean {
  return PROPERTIES.get(name)?.isHint ?? true
}

/** Whether it only says where something is, or how large. */
export function isGeometry(name: string): boolean {
  return /^(?:[a-z-]+\.)?(?:at|side|size|from|to|bends|place|width)$/.test(name)
}

export interface Point {
  x: number
  y: number
}

export function writeNumbers(...numbers: number[]): string {
  return numbers.map((number) => Math.round(number) + 0).join(' ')
}

export function readPoints(value: string | undefined): Point[] {
  const numbers = value?.match(/-?\d+/g)?.map(Number) ?? []
  return numbers.flatMap((x, at) => (at % 2 === 0 ? {x, y: numbers[at + 1] ?? 0} : []))
}
