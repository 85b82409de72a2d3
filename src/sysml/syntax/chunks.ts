/** A body as a list of chunks, each a statement with the spacing and notes around it, and the way back to text. */
import {tokenize} from './tokens'
import type {Body, Statement} from './tree'

export interface Chunk {
  /** From the end of the line above: blank lines, notes and indentation. */
  lead: string
  statement: Statement
  /** The rest of the statement's last line, if no other statement stands there. */
  trail: string
}

export interface Layout {
  /** What follows the opening brace on its line. */
  head: string
  chunks: Chunk[]
  tail: string
  /** The indentation of the statements, if any of them starts a line. */
  indent: string | undefined
  isTop: boolean
  /** Nothing in it, not even a statement, has a line break. */
  isUnbroken?: boolean
}

/** A statement to put into a body. Without `lead` it gets a line of its own; without `text` it is being removed. */
export interface Piece {
  lead?: string
  text?: string
  trail?: string
  /** Nothing may follow it on its line. */
  endsLine?: boolean
}

const REST_OF_LINE = /^[ \t]*(\/\/(?!\*)[^\n]*)?(?=\n|$)/

export function layoutOf(text: string, body: Body): Layout {
  const isTop = body.start === 0
  const gaps = [body.start, ...body.statements.map(({end}) => end)].map((start, index) => {
    const gap = text.slice(start, body.statements[index]?.start ?? body.end)
    // The top of a file counts as the start of a line like any other.
    if (isTop && index === 0) return {rest: '', lead: `\n${gap}`}
    const endsLine = gap.includes('\n') || (isTop && index === body.statements.length)
    const rest = (endsLine && REST_OF_LINE.exec(gap)?.[0]) || ''
    return {rest, lead: gap.slice(rest.length)}
  })
  const chunks = body.statements.map((statement, at) => ({
    lead: gaps[at]?.lead ?? '',
    statement,
    trail: gaps[at + 1]?.rest ?? '',
  }))
  const indent = chunks.map(({lead}) => /\n([ \t]*)$/.exec(lead)?.[1]).find((found) => found !== undefined)
  const isUnbroken = indent === undefined && !text.slice(body.start, body.end).includes('\n')
  return {head: gaps[0]?.rest ?? '', chunks, tail: gaps.at(-1)?.lead ?? '', indent, isTop, isUnbroken}
}

/** The indentation of the line that holds `offset`. */
export function indentAt(text: string, offset: number): string {
  const start = text.lastIndexOf('\n', offset - 1) + 1
  return /^[ \t]*/.exec(text.slice(start, offset))?.[0] ?? ''
}

/** One level of a text's own indentation. */
export function indentUnit(text: string): string | undefined {
  return /^\S.*\{[ \t]*(?:\/\/.*)?\n+([ \t]+)\S/m.exec(text)?.[1]
}

export function hasEmptyLine(lead: string): boolean {
  return /^[ \t]*\n[ \t]*\n/.test(lead)
}

/** Splits a lead into what stays behind when its statement moves, and the notes directly above the statement. */
export function splitNotes(lead: string): [stays: string, notes: string] {
  const lines = lead.split('\n')
  let first = lines.length - 1
  while (first > 1 && /^[ \t]*\/\/(?!\*)/.test(lines[first - 1] ?? '') && !lead.includes('//*')) first--
  const notes = lines.slice(first).join('\n').trimStart()
  return lead.includes('\n') ? [lead.slice(0, lead.length - notes.length), notes] : [lead, '']
}

/** Changes the indentation of every line but the first. Strings and code in comments keep theirs. */
export function reindent(text: string, from: string, to: string): string {
  if (from === to) return text
  const verbatim = tokenize(text).filter(
    ({kind}, at, tokens) => kind === 'string' || (kind === 'comment' && tokens[at - 2]?.text === 'language'),
  )
  return text.replace(/\n([ \t]*)(?=\S)/g, (line, indent: string, at: number) => {
    const isKept = !indent.startsWith(from) || verbatim.some(({start, end}) => start < at && at < end)
    return isKept ? line : `\n${to}${indent.slice(from.length)}`
  })
}

/** A bare `then`, which leads into the next statement. */
export function isThen(text: string | undefined): boolean {
  return text !== undefined && /^then\s*(\[[^\]]*\])?$/.test(text)
}

/** Whatever is not added, removed or changed comes out as it was. `outer` is the indentation of the braces. */
export function assemble(layout: Layout, given: readonly Piece[], indent: string, outer: string): string {
  const isOneLine = !layout.isTop && layout.chunks.length > 0 && layout.indent === undefined
  const statements = given.filter(({text}) => text !== undefined)
  // A body on one line opens when it gains members, or one of its members gains lines.
  const hasGained = statements.length > layout.chunks.length && statements.some(({lead}) => lead === undefined)
  const opens = isOneLine && (hasGained || (!!layout.isUnbroken && statements.some(({text}) => text?.includes('\n'))))
  const onOwnLine = (piece: Piece): Piece =>
    piece.lead === undefined || piece.lead.trim()
      ? piece
      : {...piece, lead: undefined, text: piece.text && reindent(piece.text, outer, indent)}
  const pieces = opens ? statements.map(onOwnLine) : given
  let text = layout.head
  let endsInNote = layout.head.includes('//')
  let hasNewLine = false
  /** The lead of a removed statement, for one that shared its line. */
  let vacated: string | undefined
  let previous: Piece | undefined
  const write = (lead: string, newLine: string): void => {
    text += endsInNote && !lead.startsWith('\n') ? newLine + lead.trimStart() : lead
  }
  const settle = (): void => {
    const kept = vacated?.replace(/\n?[ \t]*$/, '')
    if (kept) {
      write(kept, `\n${indent}`)
      endsInNote = /\/\/[^\n]*$/.test(kept)
    }
    vacated = undefined
  }
  pieces.forEach((piece, at) => {
    const sharesLine = piece.lead !== undefined && !piece.lead.includes('\n')
    if (piece.text === undefined) {
      if (sharesLine) return
      settle()
      vacated = piece.lead
      return
    }
    let lead = sharesLine && vacated ? vacated : piece.lead
    if (sharesLine) vacated = undefined
    settle()
    if (previous?.lead === undefined && isThen(previous?.text) && lead?.trim() === '') lead = ' '
    if (lead === undefined) {
      const next = pieces[at + 1]?.lead
      if (isThen(previous?.text) || (isOneLine && !opens && !piece.text.includes('\n'))) lead = ' '
      else lead = isThen(piece.text) && next?.trim() === '' ? next : `\n${indent}`
      hasNewLine ||= lead !== ' '
    }
    write(lead + piece.text + (piece.trail ?? ''), `\n${indent}`)
    endsInNote = piece.endsLine ?? piece.trail?.includes('//') ?? false
    previous = piece
  })
  settle()
  if (!layout.isTop) {
    write(hasNewLine && !layout.tail.includes('\n') ? `\n${outer}${layout.tail.trim()}` : layout.tail, `\n${outer}`)
    return text
  }
  // In a file that had no statement, new ones go below its notes.
  if (layout.chunks.length === 0 && text) return `${layout.tail.trimEnd()}${text}\n`.slice(1)
  return (text + layout.tail).replace(/^\n/, '')
}
