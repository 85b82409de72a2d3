/** Whether a file says `specializes`, `subsets` and so on, or uses their symbols. What is printed into it follows suit. */
import type {Language} from '../../model/element'
import {isA} from '../../model/metamodel'
import {KERML_KINDS} from '../language/kerml'
import {SPECIALIZATIONS, wordIn} from '../language/language'
import {tokenize, type Token} from '../syntax/tokens'

const SYMBOLS = new Map<string, string>(SPECIALIZATIONS.map(({symbol, word}) => [symbol, word]))
const WORDS = new Set([...SYMBOLS.values(), 'specializes'])
/** After these, `:>` stands for `specializes`. */
const SPECIALIZING = new Set([
  ...KERML_KINDS.flatMap((kind) => (isA(kind, 'Feature') ? [] : kind.keyword)),
  ...['def', 'subtype', 'subclassifier'],
])

/** The tokens that have both spellings, each with the word that it is or stands for. */
function choicesIn(text: string, language: Language): {token: Token; word: string}[] {
  let isDefinition = false
  return tokenize(text, language).flatMap((token) => {
    if (token.kind !== 'fixed') return []
    isDefinition = SPECIALIZING.has(token.text) || (isDefinition && ![';', '{', '}'].includes(token.text))
    const plain = ['defined', 'typed'].includes(token.text) ? 'defined by' : (SYMBOLS.get(token.text) ?? token.text)
    return WORDS.has(plain) ? {token, word: plain === 'subsets' && isDefinition ? 'specializes' : plain} : []
  })
}

export class Wording {
  /** For each word, how many more times the file has it than its symbol. */
  private leads: Map<string, number> | undefined

  constructor(
    private readonly text: string,
    private readonly language: Language = 'sysml',
  ) {}

  applyTo(printed: string): string {
    return choicesIn(printed, this.language).reduceRight(
      (text, {token: {start, end, text: symbol}, word}) =>
        SYMBOLS.has(symbol) && this.prefers(word)
          ? text.slice(0, start) + wordIn(this.language, word) + text.slice(end)
          : text,
      printed,
    )
  }

  private prefers(word: string): boolean {
    this.leads ??= choicesIn(this.text, this.language).reduce(
      (leads, one) => leads.set(one.word, (leads.get(one.word) ?? 0) + (SYMBOLS.has(one.token.text) ? -1 : 1)),
      new Map<string, number>(),
    )
    return (this.leads.get(word) ?? 0) > 0
  }
}
