/** Changes one text into another token by token, keeping the spacing, notes and spelling of what the two share. */
import {diffArrays} from 'diff'
import type {Span} from '../../model/element'
import {commentText} from '../../model/equality'
import {SPECIALIZATIONS} from '../language/language'
import {unquote} from '../language/quoting'
import {tokenize, type Token} from '../syntax/tokens'

export interface Edit extends Span {
  text: string
}

export interface Word {
  /** What lies between this token and the one before. */
  gap: string
  text: string
  /** Equal for tokens that mean the same. */
  key: string
}

const SYNONYMS = new Map<string, string>([
  ...SPECIALIZATIONS.map(({word, symbol}) => [word, symbol] as const),
  ['specializes', ':>'],
  ['readonly', 'constant'],
  ['conjugates', '~'],
])

function keyOf({kind, text}: Token): string {
  if (kind === 'number') return `${/^\d+$/.test(text)} ${Number(text)}`
  if (kind === 'comment') return `comment ${commentText(text.slice(2, -2))}`
  return SYNONYMS.get(text) ?? (kind === 'name' ? `name ${text.startsWith("'") ? unquote(text) : text}` : text)
}

/** Outside braces, a comment in a header is mere spacing, unless the statement is that comment. */
function withoutAsides(tokens: Token[]): Token[] {
  let depth = 0
  return tokens.filter(({kind, text}) => {
    depth += Number(text === '{') - Number(text === '}')
    return kind !== 'comment' || depth > 0
  })
}

export function wordsOf(text: string, isComment = true): Word[] {
  const words: Word[] = []
  let end = 0
  let start: number | undefined
  const tokens = isComment ? tokenize(text) : withoutAsides(tokenize(text))
  tokens.forEach((token, at) => {
    start ??= token.start
    // The model does not know `new`, so it stays or goes with the name after it.
    if (token.text === 'new' && tokens[at + 1]?.kind === 'name') return
    words.push({gap: text.slice(end, start), text: text.slice(start, token.end), key: keyOf(token)})
    end = token.end
    start = undefined
  })
  return words
}

export function retext(old: string, fresh: string): string {
  const [before, after] = [wordsOf(old, fresh.endsWith('*/')), wordsOf(fresh)]
  let [from, to, result] = [0, 0, '']
  /** The gaps of the old tokens passed since the last token was written. */
  let passed: string[] = []
  let isAfterChange = false
  const write = (text: string, freshGap: string): void => {
    const notes = passed.filter((gap) => gap.trim() !== '').join('')
    const [oldGap] = isAfterChange ? passed.slice(-1) : passed
    const fits =
      oldGap !== undefined && (!isAfterChange || oldGap.includes('\n') || (oldGap === '') === (freshGap === ''))
    result += (notes || (result === '' ? '' : fits ? oldGap : freshGap)) + text
    passed = []
  }
  const keys = (words: Word[]): string[] => words.map(({key}) => key)
  for (const {added, removed, count} of diffArrays(keys(before), keys(after))) {
    for (let step = 0; step < count; step++) {
      if (!added) passed.push(before[from]!.gap)
      isAfterChange ||= added || removed
      if (!removed) write((added ? after[to] : before[from])!.text, after[to]!.gap)
      isAfterChange = added || removed
      from += Number(!added)
      to += Number(!removed)
    }
  }
  const end = old.length - before.reduce((sum, {gap, text}) => sum + gap.length + text.length, 0)
  return result + passed.filter((gap) => gap.trim() !== '').join('') + old.slice(old.length - end)
}

/** The text of `span` after the edits, which lie within it and do not overlap. */
export function applyEdits(text: string, span: Span, edits: readonly Edit[]): string {
  let result = ''
  let at = span.start
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(at, edit.start) + edit.text
    at = edit.end
  }
  return result + text.slice(at, span.end)
}
