/** The pieces of SVG that diagrams and tables share. It is plain SVG 1.1, with no style sheet, script or reference. */
import type {Element} from '../../model/element'
import {unquote} from '../../sysml/language/quoting'
import type {Placed} from '../layout/layout'
import {LEADING, type Words} from '../layout/words'

export const INK = '#1f2328'
export const FAINT = '#59636e'

export type Change = 'added' | 'removed' | 'modified' | 'moved'

export interface Mark {
  change: Change
  /** Where a click leads, and the ID by which one gets back. */
  href?: string
  id?: string
}

/** Each has a sign and a kind of line besides its colour. */
export const MARKS: Record<Change, {sign: string; colour: string; tint: string; dashes?: string}> = {
  added: {sign: '+', colour: '#1a7f37', tint: '#dafbe1'},
  removed: {sign: '−', colour: '#cf222e', tint: '#ffebe9', dashes: '7 4'},
  modified: {sign: 'Δ', colour: '#9a6700', tint: '#fff8c5', dashes: '10 3 2 3'},
  moved: {sign: '→', colour: '#0969da', tint: '#ddf4ff', dashes: '2 3'},
}

export function escapeXml(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\n\t\P{Cc}]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
}

export function rounded(value: number): number {
  return Math.round(value * 10) / 10 + 0
}

export type Attributes = Record<string, string | number | false | undefined>

/** `content` is markup. */
export function tag(name: string, attributes: Attributes, content?: string): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined || value === false
      ? ''
      : ` ${key}="${typeof value === 'number' ? rounded(value) : escapeXml(value)}"`,
  )
  return `<${name}${written.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`
}

export function rect({x, y, width, height}: Placed, attributes: Attributes = {}): string {
  return tag('rect', {x, y, width, height, ...attributes})
}

export function path(strings: TemplateStringsArray, ...numbers: number[]): string {
  return String.raw(strings, ...numbers.map(rounded))
}

/** Nothing for a name from SysON's theme, or for anything else that is no plain colour. */
export function colourOf(value: string | undefined): string | undefined {
  const colour = value && unquote(value)
  if (colour === 'transparent') return 'none'
  return colour && /^(#[\da-f]{3,8}|[a-z]+|rgba?\([\d\s.,%]+\))$/i.test(colour) ? colour : undefined
}

/** `styleOf` gives the attributes of one line. */
export function text(words: Words, styleOf: (line: string, at: number) => Attributes = () => ({})): string {
  const {lines, size, align, width} = words
  const x = words.x + (align === 'start' ? 0 : align === 'end' ? width : width / 2)
  const written = lines.map((line, at) => {
    const place = {
      x,
      y: words.y + size * (at * LEADING + 0.97),
      'font-size': size,
      'text-anchor': align !== 'start' && align,
    }
    return line.trim() === ''
      ? ''
      : tag('text', {...place, fill: INK, stroke: 'none', ...styleOf(line, at)}, escapeXml(line))
  })
  return written.join('')
}

export function badge({change}: Mark, x: number, y: number): string {
  const {sign, colour} = MARKS[change]
  const letter = {
    x,
    y: y + 4,
    fill: '#fff',
    stroke: 'none',
    'font-size': 12,
    'font-weight': 'bold',
    'text-anchor': 'middle',
  }
  return tag('circle', {cx: x, cy: y, r: 7.5, fill: colour, stroke: 'none'}) + tag('text', letter, sign)
}

export function marked(mark: Mark | undefined, name: string, content: string): string {
  if (!mark) return content
  const titled = tag('title', {}, escapeXml(`${mark.change}: ${name.replaceAll('\n', ' ')}`)) + content
  return tag(mark.href ? 'a' : 'g', {href: mark.href, id: mark.id, class: mark.change}, titled)
}

/** Where a click on an element's box or row leads. */
export type LinkOf = (element: Element) => string | undefined

export function linked(href: string | undefined, name: string, content: string): string {
  return href ? tag('a', {href, class: 'box', 'aria-label': name === '' && 'a member with no name'}, content) : content
}

export function document(title: string, bounds: Placed, parts: string[]): string {
  const [x, y, width, height] = [bounds.x, bounds.y, bounds.width, bounds.height].map(Math.ceil) as [
    number,
    number,
    number,
    number,
  ]
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...{width, height, viewBox: `${x} ${y} ${width} ${height}`},
    'font-family': "Roboto, 'Helvetica Neue', Arial, 'Liberation Sans', sans-serif",
  }
  const all = [
    tag('title', {}, escapeXml(title)),
    rect({x, y, width, height}, {fill: '#fff', class: 'paper'}),
    ...parts.filter(Boolean),
  ]
  return `${tag('svg', root, `\n${all.join('\n')}\n`)}\n`
}
