/** Merges three versions of one statement's header. */
import {wordsOf, type Word} from '../print/retext'
import type {Statement} from '../syntax/tree'
import {mergeLines} from './conflicts'

export interface Version {
  text: string
  statement: Statement
}

/** The version that changed, or nothing if both did, differently. */
export function choose(base: string | undefined, ours: string, theirs: string): string | undefined {
  return ours === theirs || theirs === base ? ours : ours === base ? theirs : undefined
}

function meaning(text: string): string {
  return wordsOf(text)
    .map(({gap, key}) => gap.trim() + key)
    .join(' ')
}

/** Redoes on `other` a change that only replaced names, as a rename does to references. */
function withRenames(base: Word[], renamed: Word[], other: string): string | undefined {
  if (base.length !== renamed.length) return undefined
  const renames = new Map<string, string>()
  for (const [at, word] of base.entries()) {
    const now = renamed[at]
    if (now?.gap.trim() !== word.gap.trim()) return undefined
    if (now.key === word.key) continue
    if (!word.key.startsWith('name ') || !now.key.startsWith('name ')) return undefined
    renames.set(word.key, now.text)
  }
  const words = wordsOf(other)
  const count = (list: Word[], key: string): number => list.filter((word) => word.key === key).length
  const isConsistent = base.every((word, at) => [undefined, renamed[at]?.text].includes(renames.get(word.key)))
  if (!isConsistent || [...renames.keys()].some((key) => count(words, key) < count(base, key))) return undefined
  const written = words.map(({gap, key, text}) => gap + (renames.get(key) ?? text)).join('')
  return written + other.slice(words.reduce((length, {gap, text}) => length + gap.length + text.length, 0))
}

function mergeRegion(base: string | undefined, ours: string, theirs: string): string | undefined {
  const chosen = choose(base, ours, theirs)
  if (chosen !== undefined || meaning(ours) === meaning(theirs)) return chosen ?? ours
  if (base === undefined) return undefined
  const words = wordsOf(base)
  const renamed = withRenames(words, wordsOf(theirs), ours) ?? withRenames(words, wordsOf(ours), theirs)
  // The lines of a comment are as independent as those of any text.
  const lines = renamed === undefined && base.endsWith('*/') ? mergeLines(base, ours, theirs) : undefined
  return lines?.conflicts === 0 ? lines.text : renamed
}

/** The parts of a header that merge apart from each other. The declaration is all but the name and the value. */
export const HEADER_PARTS = ['name', 'declaration', 'value'] as const
export type HeaderPart = (typeof HEADER_PARTS)[number]

/** What each part of a header was before the two sides changed it. A part may have no such version. */
export interface HeaderBases {
  ofParts: ReadonlyMap<HeaderPart, Version | undefined>
  /** For the parts that are not listed. */
  otherwise: Version | undefined
}

const SPANS = ['name', 'value'] as const
type Span = (typeof SPANS)[number]

/** The header cut before and after each of these spans. */
function regionsOf({text, statement}: Version, spans: readonly Span[]): string[] {
  const cuts = spans.flatMap((part) => {
    const {start = 0, end = 0} = statement[part] ?? {}
    // The space before a value goes with it, because a missing value has none.
    return [part === 'value' ? statement.start + text.slice(statement.start, start).trimEnd().length : start, end]
  })
  const offsets = [statement.start, ...cuts, statement.headerEnd]
  return offsets.slice(1).map((end, at) => text.slice(offsets[at], end))
}

export function partsOfHeader(version: Version): Record<HeaderPart, string> {
  const spans = SPANS.filter((span) => version.statement[span])
  const parts = {name: '', declaration: '', value: ''}
  regionsOf(version, spans).forEach((region, at) => (parts[spans[(at - 1) / 2] ?? 'declaration'] += region))
  return parts
}

/** Nothing if the two sides changed the same part of it. */
export function mergeHeader({ofParts, otherwise}: HeaderBases, ours: Version, theirs: Version): string | undefined {
  const all = [ours, theirs, otherwise, ...ofParts.values()].filter((version) => version !== undefined)
  const spans = SPANS.filter((span) => all.every(({statement}) => statement[span]))
  // A name or a value that some version lacks cannot be cut out, so it merges with the declaration.
  const uncut = HEADER_PARTS.filter((part) => !spans.some((span) => span === part))
  const baseAt = (at: number): string | undefined => {
    const span = spans[(at - 1) / 2]
    const bases = new Set((span ? [span] : uncut).flatMap((part) => (ofParts.has(part) ? [ofParts.get(part)] : [])))
    const [base] = bases.size === 0 ? [otherwise] : bases
    return base && bases.size <= 1 ? regionsOf(base, spans)[at] : undefined
  }
  const right = regionsOf(theirs, spans)
  const merged = regionsOf(ours, spans).map((region, at) => mergeRegion(baseAt(at), region, right[at] ?? ''))
  return merged.includes(undefined) ? undefined : merged.join('')
}
