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

/** The header cut at its name and its value, as far as every version has those. */
function regionsOf({text, statement}: Version, all: Version[]): string[] {
  const cuts = (['name', 'value'] as const).flatMap((part) => {
    const span = statement[part]
    if (!span || !all.every((version) => version.statement[part])) return []
    const {start, end} = span
    // The space before a value goes with it, because a missing value has none.
    return [part === 'value' ? statement.start + text.slice(statement.start, start).trimEnd().length : start, end]
  })
  const offsets = [statement.start, ...cuts, statement.headerEnd]
  return offsets.slice(1).map((end, at) => text.slice(offsets[at], end))
}

/** Nothing if the two sides changed the same part of it. */
export function mergeHeader(base: Version | undefined, ours: Version, theirs: Version): string | undefined {
  const all = base ? [base, ours, theirs] : [ours, theirs]
  const [old, left, right] = [base && regionsOf(base, all), regionsOf(ours, all), regionsOf(theirs, all)]
  const merged = left.map((region, at) => mergeRegion(old?.[at], region, right[at] ?? ''))
  return merged.includes(undefined) ? undefined : merged.join('')
}
