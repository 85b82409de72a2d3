/** Finds the commits that Git compared the two sides of a merge with. */
interface Commit<T> {
  parents: readonly T[]
}

function withAncestors<T extends Commit<T>>(commits: readonly T[]): Set<T> {
  const found = new Set(commits)
  for (const {parents} of found) for (const parent of parents) found.add(parent)
  return found
}

/** The latest commits that all of a merge's parents descend from. None if the history that was read has no such one. */
export function mergeBasesOf<T extends Commit<T>>({parents}: T): T[] {
  const [first = [], ...others] = parents.map((parent) => withAncestors([parent]))
  const common = [...first].filter((commit) => others.every((history) => history.has(commit)))
  const older = new Set(common.flatMap((commit) => commit.parents))
  return common.filter((commit) => !older.has(commit))
}
