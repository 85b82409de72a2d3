/** Git's conflict markers, and the merge by lines that is used when a side does not parse. */
import {diff3Merge} from 'node-diff3'

export type Side = 'ours' | 'theirs'

export interface MergeOptions {
  /** Settles every conflict in favour of one side. */
  prefer?: Side
  /** A member that one side deleted goes, whatever the other did to it. */
  keepsDeletions?: boolean
  labels?: Record<Side, string>
}

export interface Merged {
  text: string
  conflicts: number
}

const LABELS = {ours: 'local', theirs: 'SysON'}
const CONFLICT = /^<{7} .*\n([^]*?)(?:^\|{7}.*\n[^]*?)?^={7}\n([^]*?)^>{7} .*(?:\n|$)/gm

/** The lines of a conflict, without a final newline. A side that deleted the text is missing. */
export function markConflict(ours: string | undefined, theirs: string | undefined, labels = LABELS): string {
  const lines = [`<<<<<<< ${labels.ours}`, ours, '=======', theirs, `>>>>>>> ${labels.theirs}`]
  return lines.filter((line) => line !== undefined).join('\n')
}

/** Keeps one side of each conflict that is marked in a text. */
export function settleConflicts(text: string, side: Side): string {
  return text.replace(CONFLICT, side === 'ours' ? '$1' : '$2')
}

export function mergeLines(base: string, ours: string, theirs: string, {prefer, labels}: MergeOptions = {}): Merged {
  const joined = (lines: string[]): string | undefined => (lines.length > 0 ? lines.join('\n') : undefined)
  const regions = diff3Merge(ours.split('\n'), base.split('\n'), theirs.split('\n'))
  const lines = regions.flatMap(({ok, conflict}) => {
    if (!conflict) return ok ?? []
    if (prefer) return prefer === 'ours' ? conflict.a : conflict.b
    return markConflict(joined(conflict.a), joined(conflict.b), labels)
  })
  return {text: lines.join('\n'), conflicts: prefer ? 0 : regions.filter(({conflict}) => conflict).length}
}
