// What Git does to the one member of the small world. A step gives nothing where Git would refuse or has nothing to do.
import {commitOf, eachProperty, edited, historyOf, isThere, joined, PROPERTIES, textOf} from './world'

const isSame = (first, second) => textOf(first) === textOf(second)
export const isClean = ({file, head}) => isSame(file, head.version)

/** Git's three-way merge, by property as the merge driver does it. Nothing for a conflict. */
function merged(base, ours, theirs) {
  const from = (side) => ({
    ...eachProperty((property) => joined(joined(side[property], ours[property]), theirs[property])),
    twin: side.twin,
  })
  if (isSame(ours, theirs) || isSame(base, theirs)) return from(ours)
  if (isSame(base, ours)) return from(theirs)
  if (base.twin || ours.twin || theirs.twin || !isThere(ours) || !isThere(theirs)) return undefined
  // Git cannot know that what two branches added under two names is one member.
  if (!isThere(base)) return ours.name.is === theirs.name.is ? undefined : {...ours, twin: theirs}
  const sideOf = (property) =>
    ours[property].is === base[property].is
      ? theirs
      : [base, ours].some((side) => side[property].is === theirs[property].is) && ours
  return PROPERTIES.every(sideOf) ? eachProperty((property) => from(sideOf(property))[property]) : undefined
}

/**
 * A rebase, a squash or a popped stash writes a change again on top of another history. If that history has gone on from
 * the very same change, the new commit undoes it just as a revert does, and is an edit of its own.
 */
function reapplied(before, after, onto, count) {
  const version = merged(before, onto, after)
  const isRedone = (property) =>
    version[property].is !== onto[property].is && onto[property].past.includes(version[property].last)
  if (!version || version.twin) return version
  return edited(
    version,
    Object.fromEntries(PROPERTIES.filter(isRedone).map((property) => [property, version[property].is])),
    count,
  )
}

const forkOf = (first, second) => historyOf(first).find(({id}) => historyOf(second).some((commit) => commit.id === id))
const at = (clone, head) => ({...clone, head, file: head.version})

export function commit(clone) {
  return isClean(clone) ? undefined : at(clone, commitOf([clone.head], clone.file, clone.name))
}

export function merge(clone, other) {
  const fork = forkOf(clone.head, other)
  if (fork.id === other.id) return clone
  if (fork.id === clone.head.id) return at(clone, other)
  const version = merged(fork.version, clone.head.version, other.version)
  return version && at(clone, commitOf([clone.head, other], version, clone.name))
}

export function rebase(clone, onto, count) {
  const known = new Set(historyOf(onto).map(({id}) => id))
  let head = onto
  for (const {id, parents, version, author} of historyOf(clone.head).reverse()) {
    const again =
      known.has(id) || parents.length > 1 ? head.version : reapplied(parents[0].version, version, head.version, count)
    if (!again) return undefined
    if (!isSame(again, head.version)) head = commitOf([head], again, author)
  }
  return at(clone, head)
}

export const LOCAL_STEPS = {
  commit,
  restore: (clone) => !isClean(clone) && at(clone, clone.head),
  stash: (clone) => !isClean(clone) && !clone.stash && {...at(clone, clone.head), stash: commit(clone).head},
  pop(clone, count) {
    const file =
      clone.stash && isClean(clone) && reapplied(clone.stash.parents[0].version, clone.stash.version, clone.file, count)
    return file && {...clone, file, stash: undefined}
  },
  revert(clone, count) {
    const [parent, second] = clone.head.parents
    if (!parent || second || !isClean(clone) || parent.version.twin || clone.file.twin) return undefined
    const changed = PROPERTIES.filter((property) => parent.version[property].is !== clone.file[property].is)
    return commit({
      ...clone,
      file: edited(
        clone.file,
        Object.fromEntries(changed.map((property) => [property, parent.version[property].is])),
        count,
      ),
    })
  },
  switch: (clone) =>
    isClean(clone) && {
      ...at(clone, clone.other ?? clone.head),
      other: clone.head,
      branch: clone.branch === 'main' ? 'topic' : 'main',
    },
  squash(clone, count) {
    if (clone.branch !== 'main' || !clone.other || !isClean(clone)) return undefined
    const file = reapplied(forkOf(clone.head, clone.other).version, clone.other.version, clone.file, count)
    return file && commit({...clone, file, other: undefined})
  },
}
