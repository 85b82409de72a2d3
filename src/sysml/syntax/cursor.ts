/** The parser's place in the tokens. */
import type {Language, Spelling} from '../../model/element'
import {unquote} from '../language/quoting'
import {tokenize, type Token} from './tokens'
import type {SyntaxProblem} from './tree'

export const MAX_NESTING = 256

export class SyntaxFault extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message)
  }
}

export interface Mark {
  position: number
  end: number
  problems: number
  comment: number
}

function describe({kind, text}: Token): string {
  if (kind === 'end') return 'the end of the file'
  if (kind === 'broken' && text.startsWith('/*')) return 'a comment that is never closed'
  if (kind === 'broken' && /^["']/.test(text)) return 'a quote that is never closed'
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text
  return /^["']/.test(text) ? shown : `'${shown}'`
}

export class Cursor {
  readonly problems: SyntaxProblem[] = []
  /** The end of the last token taken. */
  end = 0
  private readonly tokens: Token[]
  /** Kept apart, because a comment is an element between statements and mere spacing inside one. */
  private readonly comments: Token[]
  private position = 0
  private comment = 0
  private depth = 0

  constructor(
    readonly text: string,
    readonly language: Language,
  ) {
    const all = tokenize(text, language)
    this.comments = all.filter((token) => token.kind === 'comment')
    this.tokens = all.filter((token) => token.kind !== 'comment')
    this.tokens.push({kind: 'end', text: '', start: text.length, end: text.length})
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.tokens.at(-1)!
  }

  next(): Token {
    const token = this.peek()
    if (token.kind === 'end') return token
    this.position++
    this.end = token.end
    return token
  }

  /** Whether the next tokens are these keywords or symbols, such as `use case`. */
  at(words: string, ahead = 0): boolean {
    const {text} = this.peek(ahead)
    if (text === words) return true
    const hasMore = words[text.length] === ' ' && words.startsWith(text)
    return hasMore && this.at(words.slice(text.length + 1), ahead + 1)
  }

  atName(ahead = 0): boolean {
    return this.peek(ahead).kind === 'name'
  }

  atQualifiedName(ahead = 0): boolean {
    return this.atName(ahead) || this.at('$', ahead)
  }

  accept(words: string): boolean {
    // Most tries fail, and nearly all of those at the first letter.
    if (this.tokens[this.position]?.text[0] !== words[0] || !this.at(words)) return false
    for (let left = words.length; left > 0;) left -= this.next().text.length + 1
    return true
  }

  acceptAny(choices: readonly string[]): string | undefined {
    return choices.find((words) => this.accept(words))
  }

  expect(words: string): void {
    if (!this.accept(words)) this.fail(`'${words}'`)
  }

  fail(expected: string): never {
    const token = this.peek()
    const hint =
      expected.includes('name') && /^[a-z]+$/.test(token.text) ? ' (a keyword needs quotes to be a name)' : ''
    const offset = token.kind === 'end' ? this.end : token.start
    throw new SyntaxFault(offset, `expected ${expected}, found ${describe(token)}${hint}`)
  }

  name(): string {
    if (!this.atName()) this.fail('a name')
    const {text} = this.next()
    return text.startsWith("'") ? unquote(text) : text
  }

  string(): string {
    if (this.peek().kind !== 'string') this.fail('a string in double quotes')
    return unquote(this.next().text)
  }

  qualifiedName(): Spelling {
    const {start} = this.peek()
    const global = this.accept('$ ::')
    let segments = [this.name()]
    while (this.at('::') && !this.at('*', 1) && !this.at('**', 1)) {
      this.next()
      segments = segments.concat(this.name())
    }
    return {segments, start, end: this.end, global}
  }

  /** How many tokens ahead the name or feature chain that starts `ahead` tokens ahead ends. */
  pastName(ahead = 0): number {
    let at = ahead + (this.at('$', ahead) ? 2 : 0)
    while (this.atName(at) && (this.at('::', at + 1) || this.at('.', at + 1))) at += 2
    return this.atName(at) ? at + 1 : at
  }

  /** How many tokens ahead the `[…]` that may start `ahead` tokens ahead ends. */
  pastBrackets(ahead = 0): number {
    if (!this.at('[', ahead)) return ahead
    let at = ahead
    while (!this.at(']', at) && !this.at(';', at) && this.peek(at).kind !== 'end') at++
    return at + 1
  }

  /** The comment that comes before the next token. */
  pendingComment(): Token | undefined {
    while ((this.comments[this.comment]?.start ?? Infinity) < this.end) this.comment++
    const comment = this.comments[this.comment]
    return comment && comment.start < this.peek().start ? comment : undefined
  }

  commentBody(): string {
    const comment = this.pendingComment() ?? this.fail('a comment /* … */')
    this.end = comment.end
    return comment.text.slice(2, -2).trim()
  }

  mark(): Mark {
    return {position: this.position, end: this.end, problems: this.problems.length, comment: this.comment}
  }

  reset(mark: Mark): void {
    this.position = mark.position
    this.end = mark.end
    this.problems.length = mark.problems
    this.comment = mark.comment
  }

  nested<T>(parse: () => T): T {
    if (this.depth >= MAX_NESTING) throw new SyntaxFault(this.peek().start, `nested more than ${MAX_NESTING} deep`)
    this.depth++
    try {
      return parse()
    } finally {
      this.depth--
    }
  }
}
