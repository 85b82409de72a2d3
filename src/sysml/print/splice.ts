/** Brings texts in line with a stored model. Text that already says what the model holds is left byte for byte. */
import {ownerOf, type Element} from '../../model/element'
import {isMember, isTag, membersOf, subjectOf, withResultLast} from '../../model/members'
import {inTextOrder, isSequence} from '../../model/positions'
import {
  assemble,
  indentAt,
  indentUnit,
  isThen,
  layoutOf,
  reindent,
  splitNotes,
  type Chunk,
  type Layout,
  type Piece,
} from '../syntax/chunks'
import type {Body, SyntaxTree} from '../syntax/tree'
import {HeaderSplicer, type SpliceContext} from './header-splice'
import {withNeighboursMended, type Neighbour} from './neighbours'
import {DEFAULT_INDENT, Printer, spellWith} from './printer'
import {applyEdits} from './retext'
import {Wording} from './wording'

interface Written {
  text: string
  chunk: Chunk
}

const EMPTY_BODY: Layout = {head: '', chunks: [], tail: '', indent: undefined, isTop: false}

function withSpace(lead: string, isWanted: boolean | undefined): string {
  if (isWanted === undefined) return lead
  return lead.replace(/^\s*\n/, isWanted ? '\n\n' : '\n')
}

export class Splicer {
  private readonly headers: HeaderSplicer
  private readonly layouts = new Map<Body, Layout>()
  /** By compiled member. */
  private readonly written = new Map<Element, Written>()
  private unit = DEFAULT_INDENT
  private wording = new Wording('')

  constructor(
    trees: Iterable<SyntaxTree>,
    private readonly context: SpliceContext,
  ) {
    this.headers = new HeaderSplicer(context)
    for (const {text, body} of trees) this.index(text, body)
  }

  /** The text for a stored root. Without a tree it is printed whole, but for members that came from other texts. */
  document(tree: SyntaxTree | undefined, root: Element): string {
    this.unit = (tree && indentUnit(tree.text)) ?? DEFAULT_INDENT
    this.wording = new Wording(tree?.text ?? '', root.language)
    if (!tree) return this.printer().lines(membersOf(root), '')
    const layout = this.layouts.get(tree.body) ?? EMPTY_BODY
    return assemble(
      layout,
      this.pieces(tree.text, layout, membersOf(root), layout.indent ?? ''),
      layout.indent ?? '',
      '',
    )
  }

  private inOwnWords(printed: string | undefined): string | undefined {
    return printed && this.wording.applyTo(printed)
  }

  private index(text: string, body: Body): void {
    const layout = layoutOf(text, body)
    this.layouts.set(body, layout)
    for (const chunk of layout.chunks) {
      if (chunk.statement.member) this.written.set(chunk.statement.member, {text, chunk})
      if (chunk.statement.body) this.index(text, chunk.statement.body)
    }
  }

  private writtenFor(stored: Element): Written | undefined {
    const member = this.context.matching.before(stored)
    return member && this.written.get(member)
  }

  private printer(except?: Element): Printer {
    const existing = (member: Element, indent: string): string | undefined => {
      const moved = member === except ? undefined : this.moved(member, indent)
      return moved && `${moved.text}${moved.trail}`
    }
    return new Printer({spell: spellWith(this.context.resolver), omit: this.context.omit, unit: this.unit, existing})
  }

  /** A member that was written somewhere else brings its text and notes along. */
  private moved(stored: Element, indent: string): Piece | undefined {
    const written = this.writtenFor(stored)
    if (!written) return undefined
    const {text, chunk} = written
    const whole = splitNotes(chunk.lead)[1] + this.statement(written, stored)
    return {text: reindent(whole, indentAt(text, chunk.statement.start), indent), trail: chunk.trail}
  }

  private statement({text, chunk: {statement}}: Written, stored: Element): string {
    const outer = indentAt(text, statement.start)
    const header = this.headers.splice({text, statement, stored, unit: this.unit, wording: this.wording})
    if (!header) return this.printer(stored).member(stored, outer) ?? text.slice(statement.start, statement.end)
    const members = membersOf(subjectOf(stored)).filter((member) => !header.tags.includes(member))
    const {body} = statement
    const edits = [...header.edits]
    if (body ?? (members.length > 0 && statement.end > statement.headerEnd)) {
      const layout = (body && this.layouts.get(body)) ?? EMPTY_BODY
      const indent = layout.indent ?? outer + this.unit
      const inner = assemble(layout, this.pieces(text, layout, members, indent), indent, outer)
      const space = /\s/.test(text[statement.end - 2] ?? '') ? '' : ' '
      if (body) edits.push({start: body.start, end: body.end, text: inner})
      else if (inner) edits.push({start: statement.end - 1, end: statement.end, text: `${space}{${inner}}`})
    }
    return applyEdits(text, statement, edits)
  }

  /** What becomes of a chunk whose member is not among those stored in its body. */
  private leftover(text: string, {lead, statement, trail}: Chunk): Piece {
    const {member} = statement
    const stored = member && this.context.matching.after(member)
    if (stored && isMember(member)) return {lead: splitNotes(lead)[0]}
    const isDeleted = member && isMember(member) && this.context.wasStored(member)
    return isDeleted ? {lead: splitNotes(lead)[0]} : {lead, text: text.slice(statement.start, statement.end), trail}
  }

  /** A push stores members in another order than the text's, where that keeps their positions. */
  private asInText(members: Element[], written: Element[]): Element[] {
    const {stampedPlace} = this.context
    const known = written.filter((member) => stampedPlace?.(member) !== undefined)
    const stamped = known.toSorted((a, b) => (stampedPlace?.(a) ?? 0) - (stampedPlace?.(b) ?? 0))
    const isAsStored = stamped.every((member, at) => member === known[at]) || isSequence(ownerOf(known[0]!), members)
    return isAsStored ? members : inTextOrder(members, stamped, known)
  }

  /** The stored members in their order, but with tags where they were written, since their place means nothing. */
  private ordered(members: Element[], chunks: Chunk[]): Element[] {
    const here = new Set(members)
    const written = chunks.flatMap(({statement: {member}}) => (member && this.context.matching.after(member)) ?? [])
    const placed = written.filter((member) => here.has(member))
    const tags = new Set(placed.filter(isTag))
    const order = this.asInText(members, placed).filter((member) => !tags.has(member))
    placed.forEach((member, at) => {
      if (tags.has(member)) order.splice(order.findIndex((one) => one === placed[at - 1]) + 1, 0, member)
    })
    return withResultLast(order, (member) => member)
  }

  private pieces(text: string, {chunks}: Layout, members: Element[], indent: string): Piece[] {
    const staying = new Set(members.map((member) => this.writtenFor(member)?.chunk))
    // Each chunk that has no member here follows the nearest one above it that has.
    const followers = new Map<Chunk, Piece[]>()
    const pieces: Piece[] = []
    let current = pieces
    for (const chunk of chunks) {
      if (staying.has(chunk)) followers.set(chunk, (current = []))
      else current.push(this.leftover(text, chunk))
    }
    const places = new Map(chunks.map((chunk, place) => [chunk, place]))
    const statements = this.ordered(members, chunks).map((member): Piece & Neighbour & {following?: Piece[]} => {
      const written = this.writtenFor(member)
      if (!written || !places.has(written.chunk)) {
        const {text, trail} = this.moved(member, indent) ?? {
          text: this.inOwnWords(this.printer().member(member, indent)),
        }
        return {member, text, trail, lead: this.context.hasSpaceAbove?.(member) ? `\n\n${indent}` : undefined}
      }
      const {chunk} = written
      const kept = {formerPlace: places.get(chunk), following: followers.get(chunk)}
      return {
        member,
        lead: withSpace(chunk.lead, this.context.hasSpaceAbove?.(member)),
        text: this.statement(written, member),
        trail: chunk.trail,
        ...kept,
      }
    })
    let isAfterThen = false
    for (const one of withNeighboursMended(statements, (member) => this.printer().detached(member, indent))) {
      // A bare `then` that has become a whole statement no longer shares its line with the next.
      if (one.text !== undefined || one.lead !== undefined)
        pieces.push(isAfterThen && one.lead === ' ' ? {...one, lead: undefined} : one)
      const {start, end} = chunks[one.formerPlace ?? -1]?.statement ?? {}
      isAfterThen = start !== undefined && isThen(text.slice(start, end)) && !!one.text && !isThen(one.text)
      for (const piece of one.following ?? []) pieces.push(piece)
    }
    return pieces
  }
}
