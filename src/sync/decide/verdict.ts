/** What the rule says of one cell. */
import type {Entry, Value, Version} from './evidence'

/** Where the local value goes: `out` to SysON, or nowhere because SysON's comes `in`. */
export const WAYS = {
  same: 'same',
  edited: 'out',
  'edited on a pull': 'out',
  kept: 'out',
  'edited own push': 'out',
  'taken back': 'out',
  squashed: 'out',
  replaced: 'in',
  pulled: 'in',
  'sent before': 'in',
  twin: 'in',
  both: 'conflict',
  shallow: 'conflict',
  forgotten: 'conflict',
  lookalike: 'conflict',
} as const

export type Reason = keyof typeof WAYS
export type Way = (typeof WAYS)[Reason]

export interface Verdict {
  way: Way
  reason: Reason
  /** SysON's values that came after the last one which the local value descends from. */
  unseen: readonly Entry[]
  /** That last one. */
  lastSeen?: Entry
  /** Its value, or if it is a deletion, the value that was deleted. */
  lastHeld?: Value
  /** The version that gave the cell its local value. */
  writer?: Version
  /** The last version that had one of SysON's values. Both sides descend from it. */
  base?: Version
  /** False if commits that were not read could change the verdict. */
  isFinal: boolean
}

/** The pushes of this clone from other branches that an outgoing value takes back. */
export function takenBackBy({reason, unseen}: Verdict, branch: string): Entry[] {
  return reason === 'taken back' ? unseen.filter(({pusher}) => (pusher?.branch ?? branch) !== branch) : []
}
