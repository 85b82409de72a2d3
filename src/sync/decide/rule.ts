/**
 * The one rule for who is newer. A *cell* is one thing with one value, such as a member's name or a box's place. The
 * ledger lists the values that SysON has held for it. The rule walks the cell through the history of `HEAD` and then
 * the working file, and moves along the ledger wherever it meets one of those values.
 */
import type {Pusher} from '../../syson/project/ledger-page'
import {mergeBasesOf} from './merge-bases'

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
  /** `push --merge` has sent `HEAD` already, or a commit that came after it. */
  isLate?: boolean
  /** The history that was not read cannot be had. */
  isShallow?: boolean
  /** The ledger may have known this cell up to that time, and forgotten it. */
  forgottenUntil?: number
}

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

/** How far along the ledger a version is. */
interface Progress {
  at: number
  base?: Version
  /** A commit of a pull gave it its value, so SysON has held that, even if the ledger does not say so. */
  isPulled?: boolean
  /** A merge on the way could not be judged, since its base was not read. */
  lacksBase?: boolean
}

/**
 * A push that was taken back from another branch replaced nothing, so its values may be sent again: suppose you push
 * `Horn` from a branch, and then push `main`, which lacks it. Once the branch is merged, `Horn` goes out. Only a clone
 * that got such a value from SysON follows the taking back: if it still has the value, if Git has brought that back, or if
 * a pull took it out of the file again. That last is no edit, even once someone has sent the value anew.
 */
function withoutWithdrawn(
  ledger: readonly Entry[],
  wasSynced: (value: Value, takenBackAt: number) => boolean,
): Entry[] {
  const remaining: Entry[] = []
  let withdrawn: Entry[] = []
  for (const entry of ledger) {
    const back = entry.isTakingBack ? remaining.findLastIndex(({value}) => value === entry.value) : -1
    const isWithdrawn = ({pusher, value}: Entry): boolean =>
      pusher?.clone === entry.pusher?.clone && !wasSynced(value, entry.time)
    if (back >= 0 && remaining.slice(back + 1).every(isWithdrawn)) withdrawn = remaining.splice(back + 1)
    else {
      remaining.push({...entry, sentBefore: withdrawn.filter(({value}) => value === entry.value)})
      withdrawn = []
    }
  }
  return remaining
}

/** For each version, the one that gave the cell the value which it has there. */
function writersOf({versions, valueIn}: Evidence): Map<Version, Version> {
  const writers = new Map<Version, Version>()
  for (const version of versions) {
    const heir = version.parents.find((parent) => valueIn(parent) === valueIn(version))
    writers.set(version, (heir && writers.get(heir)) ?? version)
  }
  return writers
}

function placeAt(ledger: readonly Entry[], time: number): number {
  return ledger.findLastIndex((entry) => entry.time <= time)
}

function furthest(progresses: readonly Progress[]): Progress {
  return progresses.reduce((best, progress) => (progress.at > best.at ? progress : best), progresses[0] ?? {at: 0})
}

function walk(evidence: Evidence, ledger: readonly Entry[], writers: ReadonlyMap<Version, Version>): Progress {
  const {versions, valueIn, isMergedBlindly, looksNew} = evidence
  const progresses = new Map<Version, Progress>()
  const progressOf = (version: Version): Progress => progresses.get(version) ?? {at: 0}
  let lacksBase = false
  const startOf = (version: Version, value: Value): Progress => {
    const {syncedAt} = version
    if (syncedAt !== undefined) {
      const at = ledger.findLastIndex((entry) => entry.time <= syncedAt && entry.value === value)
      return {at: Math.max(0, at), base: version}
    }
    const heirs = version.parents.filter((parent) => valueIn(parent) === value)
    const inherited = furthest(heirs.map(progressOf))
    const furthestParent = furthest(version.parents.map(progressOf))
    if (heirs.length === 0) return furthestParent
    if (furthestParent.at <= inherited.at || isMergedBlindly || ledger[inherited.at]?.value === value) return inherited
    // The other side has replaced SysON's value on purpose, so nobody is undone by whichever edit the merge keeps.
    const hasReplacedIt = (parent: Version): boolean =>
      progressOf(parent) === furthestParent &&
      !furthestParent.isPulled &&
      ledger[furthestParent.at]?.value !== valueIn(parent)
    if (version.parents.some(hasReplacedIt)) return furthestParent
    // A merge that keeps one side's edit has weighed it against the other side, but only if Git saw two changes and
    // asked. It sees none on a side that has gained a member and lost it again. And where one side has changed a member
    // beyond recognition, it sees a deletion and an addition.
    const bases = mergeBasesOf(version)
    lacksBase ||= bases.length === 0
    const isAskedAt = (base: Version, parent: Version): boolean =>
      valueIn(base) !== valueIn(parent) && !(valueIn(parent) === undefined && looksNew?.(version, base))
    const wasAsked = version.parents.some(
      (parent) => !heirs.includes(parent) && bases.length > 0 && bases.every((base) => isAskedAt(base, parent)),
    )
    return wasAsked ? furthestParent : inherited
  }
  for (const version of versions) {
    const [value, writer] = [valueIn(version), writers.get(version)]
    const start = startOf(version, value)
    // A pull that met an edit of the user's has written a merge of the two, which SysON has never held.
    const isSysons = (parent: Version): boolean =>
      !!progressOf(parent).isPulled || ledger[progressOf(parent).at]?.value === valueIn(parent)
    const isPulled =
      version === writer
        ? !!version.isPull && (version.parents.every(isSysons) || ledger.some((entry) => entry.value === value))
        : !!writer && !!progressOf(writer).isPulled
    const mayHave = ({age, time, madeOn, sentBefore}: Entry): boolean =>
      !!sentBefore?.some(mayHave) ||
      (isPulled && version === writer) ||
      age === 'unknown' ||
      (!age && (time < version.existedBy || (!!madeOn && writers.get(madeOn) === writer)))
    const at = ledger.findIndex((entry, place) => place >= start.at && entry.value === value && mayHave(entry))
    progresses.set(
      version,
      at >= 0 || isPulled ? {at: Math.max(at, start.at), base: version, isPulled} : {...start, isPulled},
    )
  }
  return {...furthest(versions.slice(-1).map(progressOf)), lacksBase}
}

/** Whether these edits hold what a pull brought, and do not lead on from that to the local value. */
function holdsWithout(edits: readonly CellEdit[], pulled: Value, local: Value): boolean {
  const reached = new Set([pulled])
  for (const value of reached) for (const [before, after] of edits) if (before === value) reached.add(after)
  return edits.some(([, after]) => after === pulled) && !reached.has(local)
}

function isPutAside(pull: Pull, local: Value, pulled: Value): boolean {
  const putAside = pull.putAside()
  return !putAside || holdsWithout(putAside, pulled, local)
}

/**
 * Git keeps no trace of a pull that was not committed. So a new value that this clone's user wrote after a pull counts
 * as written on top of it, unless the value was on another branch already, or the pull has been put on one since.
 */
function isWrittenOn({elsewhere}: Evidence, pull: Pull, writer: Version, local: Value, pulled: Value): boolean {
  if (!writer.isOwn || pull.under.has(writer) || pull.waiting().includes(local)) return false
  // Where another branch had the pulled value already, the user may well have dropped this pull, so the file must show it.
  const needsProof = !!pull.showsIn && holdsWithout(elsewhere(), pulled, local)
  return !isPutAside(pull, local, pulled) && (!needsProof || !!pull.showsIn?.(writer))
}

/** Suppose you pushed `mass = 40` from a branch, changed it to 42, and squash-merged. The 40 in SysON was your own. */
function isAuthorsOwn({pusher}: Entry, writer: Version, local: Value, {isSquashed}: Evidence): boolean {
  const isByPusher = writer.parents.length === 1 && !!writer.authors?.some((author) => pusher?.user?.includes(author))
  return isByPusher && !!pusher?.branch && isSquashed(pusher.branch, local)
}

/** Returns the reason, and how far along the ledger the local value is known to be. */
function reasonFor(
  evidence: Evidence,
  ledger: readonly Entry[],
  {at: walked, isPulled}: Progress,
  writer: Version,
): [Reason, number] {
  const {valueIn, pulls, versions, deletedBy, isLate, forgottenUntil = -Infinity} = evidence
  const local = valueIn(writer)
  const isEdit = ledger[walked]?.value !== local
  const reaches = (at: number, passes: (entry: Entry) => boolean): boolean => ledger.slice(at + 1).every(passes)
  const isOwn = (entry: Entry): boolean => !!entry.isOwn
  const furthestOf = (isSeen: (pull: Pull) => boolean): number =>
    Math.max(
      walked,
      ...pulls
        .filter((pull) => placeAt(ledger, pull.time) > walked && isSeen(pull))
        .map(({time}) => placeAt(ledger, time)),
    )

  // Settling a conflict outweighs whatever would hold the value back.
  const isKeptAt = (pull: Pull): boolean => {
    const [at, pulled] = [placeAt(ledger, pull.time), ledger[placeAt(ledger, pull.time)]?.value]
    const wasChosen = pulled !== local && !!pull.hasKept?.(local)
    return wasChosen && reaches(at, isOwn) && !(pull.isUnconfirmed && isPutAside(pull, local, pulled))
  }
  if ((isPulled || !reaches(walked, isOwn)) && pulls.some(isKeptAt)) return ['kept', furthestOf(isKeptAt)]
  if (isPulled) return ['pulled', walked]
  if (isLate && writer !== versions.at(-1)) return ['sent before', walked]
  if (walked === 0 && isEdit && writer.madeAfter < forgottenUntil) return ['forgotten', walked]
  if (walked === ledger.length - 1) return ['edited', walked]
  // If another branch or a stash of this clone has since undone the push in just this way, there is nothing to send again.
  // A pushed deletion has no such proof, since any commit that once added the member looks like its undoing.
  const pushed = ledger.at(-1)?.value
  const isUndoneElsewhere = (): boolean =>
    pushed !== undefined && evidence.elsewhere().some(([before, after]) => before === pushed && after === local)
  if (reaches(walked, isOwn)) return [isEdit || isUndoneElsewhere() ? 'edited own push' : 'taken back', walked]
  if (isEdit && !reaches(walked, ({pusher, under}) => !pusher || !under?.has(writer))) return ['sent before', walked]

  // SysON has come back to the very value from which the edit started.
  const isBack = ledger.at(-1)?.value === ledger[walked]?.value && reaches(walked, ({value}) => value !== FORGOTTEN)
  if (isEdit && isBack) return ['edited', walked]

  const editor = isEdit ? writer : deletedBy
  const seen = furthestOf(
    (pull) => !!editor && isWrittenOn(evidence, pull, editor, local, ledger[placeAt(ledger, pull.time)]?.value),
  )
  if (reaches(seen, isOwn)) return ['edited on a pull', seen]
  if (!isEdit) return ['replaced', walked]
  return [
    reaches(seen, (entry) => isOwn(entry) || isAuthorsOwn(entry, writer, local, evidence)) ? 'squashed' : 'both',
    seen,
  ]
}

/** Whether one pull of this clone had the writer's value from SysON, and the next, made on that writer, had its taking back. */
function hasFollowed({ledger, pulls, valueIn}: Evidence, writer: Version, takenBackAt: number): boolean {
  const at = pulls.findIndex(({time}) => time >= takenBackAt)
  const [before, next] = [pulls[at - 1], pulls[at]]
  return !!before && !!next?.under.has(writer) && ledger[placeAt(ledger, before.time)]?.value === valueIn(writer)
}

/** Whether a commit makes the same change as a taking back, and may have pulled that, but is older than the value's return. */
function mayBeTakingBack(
  {ledger, valueIn}: Evidence,
  version: Version,
  withdrawn: Value,
  takenBackAt: number,
): boolean {
  const returned = ledger.find(({time, value}) => time > takenBackAt && value === withdrawn)
  return (
    !!returned &&
    takenBackAt < version.existedBy &&
    version.existedBy < returned.time &&
    valueIn(version) === ledger[placeAt(ledger, takenBackAt)]?.value &&
    version.parents.some((parent) => valueIn(parent) === withdrawn)
  )
}

export function decide(evidence: Evidence): Verdict {
  const {versions, valueIn, synced, isShallow} = evidence
  const working = versions.at(-1)
  if (!working || valueIn(working) === evidence.ledger.at(-1)?.value)
    return {way: 'same', reason: 'same', unseen: [], isFinal: true}
  const local = valueIn(working)
  const writers = writersOf(evidence)
  const writer = writers.get(working) ?? working
  const wasSynced = (value: Value, takenBackAt: number): boolean =>
    value === local
      ? (!!synced && synced().value === local) || hasFollowed(evidence, writer, takenBackAt)
      : [...new Set(writers.values())].some((one) =>
          valueIn(one) === value
            ? hasFollowed(evidence, one, takenBackAt)
            : mayBeTakingBack(evidence, one, value, takenBackAt),
        )
  const ledger = withoutWithdrawn(evidence.ledger, wasSynced)
  const progress = walk(evidence, ledger, writers)
  const {at, base} = progress
  const [found, seen] = reasonFor(evidence, ledger, progress, writer)

  // An older commit that was not read may have had one of the values that the walk has not reached.
  const unread = versions.filter(({isCut}) => isCut)
  const mayHaveBeenSeen = ({age, time}: Entry): boolean =>
    unread.some(({existedBy}) => age === 'unknown' || (time < existedBy && !(age === 'unpulled' && isShallow)))
  const isOpen = WAYS[found] !== 'out' && found !== 'sent before' && ledger.slice(at + 1).some(mayHaveBeenSeen)
  const reason = isOpen && isShallow ? 'shallow' : found
  const isEdit = WAYS[found] === 'out' && found !== 'taken back'
  const isWriterUnknown = !!writer.isCut || (!!writer.isPull && writer.parents.some(({isCut}) => isCut))
  // A deletion in an older commit would make it an edit, which other clones must not send again.
  const mayBeEdit = found === 'taken back' && ledger.slice(at + 1).some(mayHaveBeenSeen)
  const needsWriter = (isEdit && isWriterUnknown) || (found === 'forgotten' && unread.length > 0)
  return {
    way: WAYS[reason],
    reason,
    unseen: ledger.slice(seen + 1),
    lastSeen: ledger[seen],
    lastHeld: ledger.slice(0, seen + 1).findLast(({value}) => value !== undefined)?.value,
    writer,
    base,
    isFinal: !isOpen && !mayBeEdit && !needsWriter && !(progress.lacksBase && WAYS[found] !== 'out'),
  }
}

/** The pushes of this clone from other branches that an outgoing value takes back. */
export function takenBackBy({reason, unseen}: Verdict, branch: string): Entry[] {
  return reason === 'taken back' ? unseen.filter(({pusher}) => (pusher?.branch ?? branch) !== branch) : []
}
