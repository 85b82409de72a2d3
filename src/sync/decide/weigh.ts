/** Weighs the local value against those of SysON's that the walk has not reached. */
import {
  FORGOTTEN,
  placeAt,
  type CellEdit,
  type Entry,
  type Evidence,
  type Pull,
  type Value,
  type Version,
} from './evidence'
import type {Reason} from './verdict'
import type {Progress} from './walk'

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
export function reasonFor(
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
