/** Follows a cell through the history, and finds how far along the ledger the working file is. */
import type {Entry, Evidence, Value, Version} from './evidence'
import {mergeBasesOf} from './merge-bases'
import {rebasedAdditions} from './rebased'

/** How far along the ledger a version is. */
export interface Progress {
  at: number
  base?: Version
  /** A commit of a pull gave it its value, so SysON has held that, even if the ledger does not say so. */
  isPulled?: boolean
  /** How far its history was before a rebase brought the cell back. A new deletion goes on from there. */
  beforeRebase?: number
  /** A merge on the way could not be judged, since its base was not read. */
  lacksBase?: boolean
}

/** For each version, the one that gave the cell the value which it has there. */
export function writersOf({versions, valueIn}: Evidence): Map<Version, Version> {
  const writers = new Map<Version, Version>()
  for (const version of versions) {
    const heir = version.parents.find((parent) => valueIn(parent) === valueIn(version))
    writers.set(version, (heir && writers.get(heir)) ?? version)
  }
  return writers
}

function furthest(progresses: readonly Progress[]): Progress {
  return progresses.reduce((best, progress) => (progress.at > best.at ? progress : best), progresses[0] ?? {at: 0})
}

export function walk(evidence: Evidence, ledger: readonly Entry[], writers: ReadonlyMap<Version, Version>): Progress {
  const {versions, valueIn, isMergedBlindly, looksNew} = evidence
  const progresses = new Map<Version, Progress>()
  const progressOf = (version: Version): Progress => progresses.get(version) ?? {at: 0}
  const rebased = rebasedAdditions(evidence)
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
    // Such a commit has not seen the deletion, though it stands after that.
    if (rebased.has(version) && ledger.some((entry) => entry.value === value))
      return {at: 0, beforeRebase: furthestParent.at}
    if (heirs.length === 0 && value === undefined)
      return {...furthestParent, at: Math.max(furthestParent.at, furthestParent.beforeRebase ?? 0)}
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
      at >= 0 || isPulled ? {...start, at: Math.max(at, start.at), base: version, isPulled} : {...start, isPulled},
    )
  }
  return {...furthest(versions.slice(-1).map(progressOf)), lacksBase}
}
