/** What the rule is told of one cell: the values that SysON has held, its past in Git, and this clone's pulls. */
import type {Pusher} from '../../syson/project/ledger-page'

/** Nothing where the member, property or file is not there. */
export type Value = string | undefined

/** Stands in a ledger for the values that it has forgotten. No file has it. */
export const FORGOTTEN = ' '

/** A commit, the working file, or the last synced text of a file that Git does not hold. */
export interface Version {
  parents: readonly Version[]
  /** It has parents that were not read. */
  isCut?: boolean
  /** The time of the first push or pull that had it in its history. It cannot have come from anything later. */
  existedBy: number
  /** The time of the latest push or pull whose commit it is, or descends from. */
  madeAfter: number
  /** For a synced text: the time of that sync. Its value is the last such one that SysON had held by then. */
  syncedAt?: number
  /** For a commit: its author's date, which a rebase keeps. */
  writtenAt?: number
  /** Its `SysON-Edits:` line says that its changes to this file came from this project. */
  isPull?: boolean
  /** This clone's user made it. */
  isOwn?: boolean
  /** Hashes of its author and co-authors. */
  authors?: readonly string[]
}

/** A value that SysON has held. */
export interface Entry {
  value: Value
  time: number
  /** Missing if it was made in SysON. */
  pusher?: Pusher
  /** The stamp's count of pushes at that time. */
  serial?: number
  /** This clone pushed it, and may replace it. */
  isOwn?: boolean
  /** The push only took back what its clone had pushed from another branch. */
  isTakingBack?: boolean
  /** The commit on which it was pushed or first pulled, and all the commits that that one descends from. */
  madeOn?: Version
  under?: ReadonlySet<Version>
  /** The pushes of this same value that were taken back just before it. A commit that has the value may be one of theirs. */
  sentBefore?: readonly Entry[]
  /** `unknown`: it is older than the ledger, so any commit may have it. `unpulled`: no pull has noted it, so none can. */
  age?: 'unknown' | 'unpulled'
}

export type CellEdit = [before: Value, after: Value]

/** A pull of this clone, or another sync after which the file had all that SysON held. */
export interface Pull {
  time: number
  /** The commits that `HEAD` had by then. */
  under: ReadonlySet<Version>
  /** The values that other branches and stashes had given the cell by then. */
  waiting: () => readonly Value[]
  /** The edits to the cell that have come to lie on other branches, or in stashes, since. Nothing if those are too many to read. */
  putAside: () => readonly CellEdit[] | undefined
  /** Whether a version has something else that this pull brought, and that its parents lack. Missing where that is not known. */
  showsIn?: (version: Version) => boolean
  /** Whether the user kept this value against SysON's, in settling a conflict of this pull. */
  hasKept?: (value: Value) => boolean
  /** No sync has seen the file since its conflicts were marked, so the user may have chosen SysON's side. */
  isUnconfirmed?: boolean
}

export interface Evidence {
  /** Oldest first. It starts with the cell's absence, and ends with the value that SysON holds now. */
  ledger: readonly Entry[]
  /** Parents before their children. The last is the working file. */
  versions: readonly Version[]
  valueIn: (version: Version) => Value
  pulls: readonly Pull[]
  /** The edits to the cell that lie on this clone's other branches, or in its stashes. */
  elsewhere: () => readonly CellEdit[]
  /** What the file had after this clone's last sync, if there was one. */
  synced?: () => {value: Value}
  /** The version that deleted this cell's owner, and with it whatever a pull had put into that. */
  deletedBy?: Version
  /** Whether a branch that was pushed live has been squashed into `HEAD`, ending with this value. */
  isSquashed: (branch: string, value: Value) => boolean
  /** Git's merge keeps one side of this cell without asking anybody, as for layout. */
  isMergedBlindly?: boolean
  /** Whether a merge would take the cell's member in this version for another one than it is in that base. */
  looksNew?: (version: Version, base: Version) => boolean
  /** Whether SysON has held all that this commit adds together with the cell. Otherwise someone has worked on that. */
  addsOnlyHeld: (version: Version) => boolean
  /** `push --merge` has sent `HEAD` already, or a commit that came after it. */
  isLate?: boolean
  /** The history that was not read cannot be had. */
  isShallow?: boolean
  /** The ledger may have known this cell up to that time, and forgotten it. */
  forgottenUntil?: number
}

/** The place in the ledger of what SysON held at that time. */
export function placeAt(ledger: readonly Entry[], time: number): number {
  return ledger.findLastIndex((entry) => entry.time <= time)
}
