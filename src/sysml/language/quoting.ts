/** Names and strings between their written and their stored form. */
import type {Language} from '../../model/element'
import {KERML_KEYWORDS} from './kerml'
import {KEYWORDS, SOFT_KEYWORDS} from './language'

const ESCAPES: Record<string, string> = {b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', v: '\v'}
const LETTERS = new Map(Object.entries(ESCAPES).map(([letter, character]) => [character, letter]))

export function unquote(text: string): string {
  return text.slice(1, -1).replace(/\\(.)/gs, (escape, character: string) => {
    return ESCAPES[character] ?? (`\\'"`.includes(character) ? character : escape)
  })
}

export function quote(value: string, mark: '"' | "'"): string {
  const escaped = [...value].map((character) => {
    if (character === mark || character === '\\') return `\\${character}`
    return LETTERS.has(character) ? `\\${LETTERS.get(character)}` : character
  })
  return mark + escaped.join('') + mark
}

export function keywordsOf(language: Language): ReadonlySet<string> {
  return language === 'kerml' ? KERML_KEYWORDS : KEYWORDS
}

/** A name, in quotes only if it needs them. */
export function writeName(name: string, language: Language = 'sysml'): string {
  const isPlain = /^[A-Za-z_]\w*$/.test(name) && !keywordsOf(language).has(name) && !SOFT_KEYWORDS.has(name)
  return isPlain ? name : quote(name, "'")
}

export function writeQualifiedName(segments: readonly string[], language?: Language): string {
  return segments.map((name) => writeName(name, language)).join('::')
}
