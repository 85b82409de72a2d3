/** Splits text into tokens. Spacing and `//` notes are what lies between them. */
import type {Language, Span} from '../../model/element'
import {keywordsOf} from '../language/quoting'

/** `fixed` is a keyword or a symbol. `broken` is something unfinished or unknown. */
export type TokenKind = 'name' | 'fixed' | 'number' | 'string' | 'comment' | 'broken' | 'end'

export interface Token extends Span {
  kind: TokenKind
  text: string
}

const WORD = /[\p{L}_][\p{L}\p{N}\p{M}_]*/uy
const NUMBER = /(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/y
const SYMBOL = /::>|:>>|===|!==|::|:>|:=|=>|==|!=|<=|>=|->|\.\.|\.\?|\*\*|\?\?|@@|[{}()[\];,.:=<>+\-*/%^&|~@#?$]/y
const SPACE = /\s+/y
const REST_OF_LINE = /[^\r\n]*/y

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start
  return pattern.test(text) ? pattern.lastIndex : start
}

/** The end of a quoted name or string, or -1. Only a string may run over several lines. */
function endOfQuoted(text: string, start: number): number {
  const mark = text[start]
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === mark) return at + 1
    if (text[at] === '\\') at++
    else if (mark === "'" && text[at] === '\n') break
  }
  return -1
}

/** The kind and end of what starts at `start`; no kind for spacing and notes. */
function scan(text: string, start: number, keywords: ReadonlySet<string>): [kind: TokenKind | undefined, end: number] {
  const first = text[start]
  if (first === '/' && (text[start + 1] === '/' || text[start + 1] === '*')) {
    const isNote = text[start + 1] === '/'
    if (isNote && text[start + 2] !== '*') return [undefined, endOf(REST_OF_LINE, text, start)]
    const close = text.indexOf('*/', start + (isNote ? 3 : 2))
    if (close >= 0) return [isNote ? undefined : 'comment', close + 2]
    // A rule of stars that is never closed, `//*****`, is an ordinary note.
    return isNote ? [undefined, endOf(REST_OF_LINE, text, start)] : ['broken', text.length]
  }
  if (first === "'" || first === '"') {
    const end = endOfQuoted(text, start)
    return end < 0 ? ['broken', endOf(REST_OF_LINE, text, start)] : [first === '"' ? 'string' : 'name', end]
  }
  let end: number
  if ((end = endOf(SPACE, text, start)) > start) return [undefined, end]
  if ((end = endOf(WORD, text, start)) > start) return [keywords.has(text.slice(start, end)) ? 'fixed' : 'name', end]
  if ((end = endOf(NUMBER, text, start)) > start) return ['number', end]
  if ((end = endOf(SYMBOL, text, start)) > start) return ['fixed', end]
  return ['broken', start + String.fromCodePoint(text.codePointAt(start) ?? 0).length]
}

export function tokenize(text: string, language: Language = 'sysml'): Token[] {
  const keywords = keywordsOf(language)
  const tokens: Token[] = []
  for (let start = 0; start < text.length;) {
    const [kind, end] = scan(text, start, keywords)
    if (kind) tokens.push({kind, text: text.slice(start, end), start, end})
    start = end
  }
  return tokens
}
