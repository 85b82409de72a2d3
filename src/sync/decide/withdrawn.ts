/** Leaves out of a ledger the pushes that their clone took back. */
import {placeAt, type Entry, type Evidence, type Value, type Version} from './evidence'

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

/**
 * A push that was taken back from another branch replaced nothing, so its values may be sent again: suppose you push
 * `Horn` from a branch, and then push `main`, which lacks it. Once the branch is merged, `Horn` goes out. Only a clone
 * that got such a value from SysON follows the taking back: if it still has the value, if Git has brought that back, or if
 * a pull took it out of the file again. That last is no edit, even once someone has sent the value anew.
 */
export function withoutWithdrawn(evidence: Evidence, writers: ReadonlyMap<Version, Version>, writer: Version): Entry[] {
  const {ledger, valueIn, synced} = evidence
  const local = valueIn(writer)
  const wasSynced = (value: Value, takenBackAt: number): boolean =>
    value === local
      ? (!!synced && synced().value === local) || hasFollowed(evidence, writer, takenBackAt)
      : [...new Set(writers.values())].some((one) =>
          valueIn(one) === value
            ? hasFollowed(evidence, one, takenBackAt)
            : mayBeTakingBack(evidence, one, value, takenBackAt),
        )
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
