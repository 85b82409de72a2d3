/** Prints members and whole documents from the model alone. */
import {relationshipsOf, type Element, type Link} from '../../model/element'
import {isTag, membersOf, subjectOf, withResultLast} from '../../model/members'
import type {Resolver} from '../compile/resolver'
import {isThen} from '../syntax/chunks'
import {printHeader, takesTags} from './headers'
import {withNeighboursMended} from './neighbours'
import {shortestName, writeReference} from './speller'
import {headerText, pathOf, Unprintable, words, type Header, type Writer} from './writer'

export const DEFAULT_INDENT = '    '

export interface PrinterOptions {
  spell: (link: Link) => string | undefined
  omit: (element: Element, reason: string) => void
  /** One level of indentation. */
  unit: string
  explicit?: boolean
  isDetached?: boolean
  /** Gives the text of a member that already has some, which is then used as it is. */
  existing?: (member: Element, indent: string) => string | undefined
}

export class Printer {
  constructor(private readonly options: PrinterOptions) {}

  /** Throws `Unprintable`. */
  header(member: Element, indent: string, tags: Element[] = []): Header {
    const writer = this.writer(indent)
    const prefixes = tags.map((tag) => `#${pathOf(writer, relationshipsOf(subjectOf(tag), 'FeatureTyping')[0])}`)
    return printHeader(writer, member, prefixes.join(' '))
  }

  /** A statement with its body, to stand after `indent`. Nothing for a member that has no textual form. */
  member(member: Element, indent: string): string | undefined {
    const existing = this.options.existing?.(member, indent)
    if (existing !== undefined) return existing
    const subject = subjectOf(member)
    const members = membersOf(subject)
    const tags = this.prefixTags(member, members)
    try {
      const header = this.header(member, indent, tags)
      const inner = members.filter((child) => !tags.includes(child))
      const text = headerText(header)
      if (header.ending === 'body') {
        const body = this.block(inner, indent)
        const isParallel = subject.attributes.isParallel === true
        return body || isParallel ? words(text, body || '{}') : `${text};`
      }
      for (const child of inner) this.options.omit(subjectOf(child), 'text has no place for it there')
      return header.ending === ';' ? `${text};` : text
    } catch (error) {
      if (!(error instanceof Unprintable)) throw error
      this.options.omit(subject, error.message)
      return undefined
    }
  }

  /** The statement in a form that needs no neighbour. */
  detached(member: Element, indent: string): string | undefined {
    const existing: PrinterOptions['existing'] = (one, at) =>
      one === member ? undefined : this.options.existing?.(one, at)
    return new Printer({...this.options, existing, isDetached: true}).member(member, indent)
  }

  /** The members, each on a line of its own, and those with a body set apart. */
  lines(members: Element[], indent: string): string {
    const statements: string[] = []
    let lead = ''
    const printed = withResultLast(members, (one) => one).map((member) => ({member, text: this.member(member, indent)}))
    const mended = this.options.explicit ? printed : withNeighboursMended(printed, (one) => this.detached(one, indent))
    for (const text of mended.flatMap((one) => one.text ?? [])) {
      if (!isThen(text)) statements.push(words(lead, text))
      lead = isThen(text) ? text : ''
    }
    const isBlock = (text: string | undefined): boolean => !!text?.includes('\n') && text.endsWith('}')
    const gap = (index: number): string =>
      index > 0 && (isBlock(statements[index - 1]) || isBlock(statements[index])) ? '\n' : ''
    return statements.map((text, index) => `${gap(index)}${indent}${text}\n`).join('')
  }

  private block(members: Element[], indent: string): string {
    const lines = this.lines(members, indent + this.options.unit)
    if (lines === '') return ''
    const isShort =
      members.length === 1 && members[0]?.type === 'ResultExpressionMembership' && !lines.trim().includes('\n')
    return isShort ? `{ ${lines.trim()} }` : `{\n${lines}${indent}}`
  }

  /** The tags that come after every other member, which is where a prefix puts them. */
  private prefixTags(member: Element, members: Element[]): Element[] {
    if (!takesTags(member)) return []
    const needsOne = ['Usage', 'Definition'].includes(subjectOf(member).type)
    const trailing = members.slice(needsOne ? 0 : members.findLastIndex((child) => !isTag(child)) + 1)
    const typeOf = (tag: Element): Element | undefined => relationshipsOf(subjectOf(tag), 'FeatureTyping')[0]
    return trailing.filter((tag) => isTag(tag) && pathOf(this.writer(''), typeOf(tag)) !== undefined)
  }

  writer(indent: string): Writer {
    const {spell, omit, explicit = false, isDetached} = this.options
    return {spell, omit, explicit, isDetached, indent, braces: (owner) => this.block(membersOf(owner), indent) || '{}'}
  }
}

/** A reference that never resolved keeps the name that it was written with. */
export function spellWith(resolver: Resolver): PrinterOptions['spell'] {
  return (link) => {
    const name = shortestName(resolver, link) ?? link.reference.spelling
    return name && writeReference(name, link.holder)
  }
}

export function printDocument(root: Element, resolver: Resolver, omit: PrinterOptions['omit']): string {
  return new Printer({spell: spellWith(resolver), omit, unit: DEFAULT_INDENT}).lines(membersOf(root), '')
}
