/** Git's conflict markers, and the merge by lines that is used when a side does not parse. */
import {diff3Merge} from 'node-diff3'
import type {Language, Span} from '../../model/element'

export type Side = 'ours' | 'theirs'

/** The label of each side, and the options that Git has for its own markers. */
export interface Markers extends Record<Side, string> {
  size?: number
  showsBase?: boolean
}

export interface MergeOptions {
  language?: Language
  /** Settles every conflict in favour of one side. */
  prefer?: Side
  /** The qualified names of members whose deletion is a conflict, even if the other side has not touched them. */
  needed?: readonly string[]
  markers?: Markers
}

export interface Merged {
  text: string
  conflicts: number
}

const CONFLICT = /^<{7,} .*\n([^]*?)(?:^\|{7}.*\n([^]*?))?^={7,}\n([^]*?)^>{7,} .*(?:\n|$)/gm

/** The lines of a conflict, without a final newline. A version that lacks the text is missing. */
export function markConflict(
  [base, ours, theirs]: (string | undefined)[],
  markers: Markers = {ours: 'local', theirs: 'SysON'},
  prefix = '',
): string {
  const bar = (sign: string): string => prefix + sign.repeat(markers.size ?? 7)
  const middle = markers.showsBase ? [`${bar('|')} base`, base] : []
  const lines = [`${bar('<')} ${markers.ours}`, ours, ...middle, bar('='), theirs, `${bar('>')} ${markers.theirs}`]
  return lines.filter((line) => line !== undefined).join('\n')
}

export interface ConflictBlock extends Span, Record<Side, string> {
  /** Only in Git's styles `diff3` and `zdiff3`. */
  base?: string
}

export function conflictBlocks(text: string): ConflictBlock[] {
  return [...text.matchAll(CONFLICT)].map(({0: whole, 1: ours = '', 2: base, 3: theirs = '', index: start}) => ({
    start,
    end: start + whole.length,
    ours,
    base,
    theirs,
  }))
}

/** Keeps one side of each conflict that is marked in a text. */
export function settleConflicts(text: string, side: Side): string {
  return text.replace(CONFLICT, side === 'ours' ? '$1' : '$3')
}

export function mergeLines(base: string, ours: string, theirs: string, {prefer, markers}: MergeOptions = {}): Merged {
  const joined = (lines: string[]): string | undefined => (lines.length > 0 ? lines.join('\n') : undefined)
  const regions = diff3Merge(ours.split('\n'), base.split('\n'), theirs.split('\n'))
  const lines = regions.flatMap(({ok, conflict}) => {
    if (!conflict) return ok ?? []
    if (prefer) return prefer === 'ours' ? conflict.a : conflict.b
    return markConflict([conflict.o, conflict.a, conflict.b].map(joined), markers)
  })
  return {text: lines.join('\n'), conflicts: prefer ? 0 : regions.filter(({conflict}) => conflict).length}
}
