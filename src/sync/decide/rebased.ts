/**
 * Suppose that two branches pulled `Horn`, and one of them has since deleted it. Rebase the other onto that, and Git adds
 * `Horn` again without asking. The text is that of a revert, but the commit keeps its date, which is before the deletion.
 */
import type {Evidence, Version} from './evidence'

/** The commits that bring the cell back, just as SysON once held it, and that were written before its deletion. */
export function rebasedAdditions({versions, valueIn, addsOnlyHeld}: Evidence): Set<Version> {
  /** For a version without the cell: when it was deleted. Where several branches did that, the first of them counts. */
  const deletions = new Map<Version, number>()
  const additions = new Set<Version>()
  for (const version of versions) {
    const {parents, writtenAt = Infinity} = version
    const earlier = parents.flatMap((parent) => deletions.get(parent) ?? [])
    if (valueIn(version) !== undefined) {
      if (parents.length === 1 && earlier.some((date) => writtenAt < date) && addsOnlyHeld(version))
        additions.add(version)
    } else if (earlier.length > 0) deletions.set(version, Math.min(...earlier))
    else if (parents.some((parent) => valueIn(parent) !== undefined)) deletions.set(version, writtenAt)
  }
  return additions
}
