/** Whether a file says `specializes`, `subsets` and so on, or uses their symbols. What is printed into it follows suit. */
import {SPECIALIZATIONS} from '../language'
import {tokenize, type Token} from '../syntax/tokens'

const SYMBOLS = new Map<string, string>(SPECIALIZATIONS.map(({symbol, word}) => [symbol, word]))
const WORDS = new Set([...SYMBOLS.values(), 'specializes'])

/** The tokens that have both spellings, each with the word that it is or stands for. */
function choicesIn(text: string): {token: Token; word: string}[] {
  let isDefinition = false
  return tokenize(text).flatMap((token) => {
    if (token.kind !== 'fixed') return []
    if (['def', ';', '{', '}'].includes(token.text)) isDefinition = token.text === 'def'
    const plain = token.text === 'defined' ? 'defined by' : (SYMBOLS.get(token.text) ?? token.text)
    return WORDS.has(plain) ? {token, word: plain === 'subsets' && isDefinition ? 'specializes' : plain} : []
  })
}

export class Wording {
  /** For each word, how many more times the file has it than its symbol. */
  private leads: Map<string, number> | undefined

  constructor(private readonly text: string) {}

  applyTo(printed: string): string {
    return choicesIn(printed).reduceRight(
      (text, {token: {start, end, text: symbol}, word}) =>
        SYMBOLS.has(symbol) && this.prefers(word) ? text.slice(0, start) + word + text.slice(end) : text,
      printed,
    )
  }

  private prefers(word: string): boolean {
    this.leads ??= choicesIn(this.text).reduce(
      (leads, one) => leads.set(one.word, (leads.get(one.word) ?? 0) + (SYMBOLS.has(one.token.text) ? -1 : 1)),
      new Map<string, number>(),
    )
    return (this.leads.get(word) ?? 0) > 0
  }
}
