/** Reads XML into a plain tree. Prefixes are dropped from names, and no entity is ever expanded. */
import {SaxesParser} from 'saxes'
import {decode} from '../../decode'
import {messageOf, SyncError} from '../../errors'
import {LIMITS, unreadable} from '../document'

export interface Xml {
  name: string
  attributes: Record<string, string | undefined>
  children: (Xml | string)[]
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(':') + 1)

/** `what` names the file in an error. */
export function parseXml(bytes: Buffer, what: string): Xml {
  const top: Xml = {name: '', attributes: {}, children: []}
  const [open, parser] = [[top], new SaxesParser()]
  const addText = (text: string): void => void open.at(-1)?.children.push(text)
  parser.on('doctype', (text) => {
    if (text.includes('<!ENTITY'))
      throw unreadable(`${what} declares XML entities, which are never expanded`, 'Export it again without a DOCTYPE.')
  })
  parser.on('opentag', ({name, attributes}) => {
    const element = {name: withoutPrefix(name), attributes, children: []}
    open.at(-1)?.children.push(element)
    if (open.push(element) > LIMITS.xmlLevels)
      throw unreadable(
        `${what} is nested more than ${LIMITS.xmlLevels} levels deep, at line ${parser.line}`,
        'Flatten it there.',
      )
  })
  parser.on('closetag', () => void open.pop())
  parser.on('text', addText)
  parser.on('cdata', addText)
  try {
    parser.write(decode(bytes).text.trimStart()).close()
  } catch (error) {
    if (error instanceof SyncError) throw error
    const why = messageOf(error).replace(/^(\d+):\d+: (.*?)\.?$/s, 'line $1: $2')
    throw unreadable(`${what} is damaged (${why})`, 'Export or download it again.')
  }
  return childrenOf(top)[0] ?? top
}

/** With a path of names, the elements at its end. */
export function childrenOf(parent: Xml | undefined, ...path: string[]): Xml[] {
  const [name, ...rest] = path
  const children = (parent?.children ?? []).filter(
    (child): child is Xml => typeof child !== 'string' && (name === undefined || child.name === name),
  )
  return rest.length > 0 ? children.flatMap((child) => childrenOf(child, ...rest)) : children
}

export function descendantsOf(parent: Xml, into: Xml[] = []): Xml[] {
  for (const child of childrenOf(parent)) descendantsOf(child, (into.push(child), into))
  return into
}

export function textOf(node: Xml | string | undefined): string {
  return typeof node === 'string' ? node : (node?.children.map(textOf).join('') ?? '')
}

/** For text and for the values of attributes. XML has no way to write most control characters. */
export function escaped(text: string): string {
  return text
    .replace(/[&<>"\n\t]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
}
