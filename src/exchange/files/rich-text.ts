/** Turns the XHTML of a ReqIF value, or the HTML of a cell, into text that reads well: paragraphs, lists and tables keep their lines. */
import {childrenOf, type Xml} from './xml'

/** Stand for a line break that is not doubled, and for text whose spacing counts. XML can hold neither. */
const [BLOCK, SPACE] = ['\u0001', '\u0002']
const BLOCKS = /^(p|div|h[1-6]|blockquote|ul|ol|dl|dt|dd|table|caption|address|hr)$/
const SCRIPTS: Record<string, string | undefined> = {sup: '^', sub: '_'}

function flatten(node: Xml | string, drop: (what: string) => void, isExact = false): string {
  if (typeof node === 'string') return isExact ? node.replaceAll(' ', SPACE) : node.replace(/[ \t\n]+/g, ' ')
  const {name, attributes} = node
  const inside = (parent = node): string =>
    parent.children.map((child) => flatten(child, drop, isExact || name === 'pre')).join('')
  const line = (text: string): string => text.replaceAll(BLOCK, ' ').replaceAll('\n', ' ').trim()
  if (name === 'br') return '\n'
  if (name === 'object' || name === 'img') {
    const file =
      (attributes.data ?? attributes.src ?? '')
        .replace(/^data:.*/s, '')
        .split(/[/\\]/)
        .at(-1) || 'a picture'
    drop(file)
    return `[not imported: ${file}]`
  }
  if (name === 'tr')
    return `${BLOCK}${childrenOf(node)
      .map((cell) => line(inside(cell)))
      .join(' | ')}${BLOCK}`
  if (name === 'ul' || name === 'ol') {
    const item = (child: Xml, at: number): string =>
      child.name === 'li'
        ? `${name === 'ul' ? '-' : `${at + 1}.`} ${inside(child).replace(new RegExp(`^[ ${BLOCK}]+`), '')}`
        : flatten(child, drop)
    return BLOCK + childrenOf(node).map(item).join(BLOCK) + BLOCK
  }
  const text = inside()
  if (text.trim() === '' && !BLOCKS.test(name)) return text
  if (name === 'a' && attributes.href && attributes.href !== text.trim()) return `${text} (${attributes.href})`
  // Text that is struck through says the opposite of what it would say without the line.
  if (/^(del|s|strike)$/.test(name) || /line-through/.test(attributes.style ?? '')) return `[struck out: ${line(text)}]`
  if (SCRIPTS[name]) return SCRIPTS[name] + text
  return BLOCKS.test(name) || name === 'pre' ? BLOCK + text + BLOCK : text
}

/** `drop` is told the name of each picture or other file that the text held. */
export function plainText(xhtml: Xml, drop: (what: string) => void): string {
  return flatten(xhtml, drop)
    .replace(new RegExp(`\n?[ ${BLOCK}]*${BLOCK}[ ${BLOCK}]*`, 'g'), '\n')
    .replace(/ *\n */g, '\n')
    .replace(/ {2,}/g, ' ')
    .replaceAll(SPACE, ' ')
    .trim()
}
