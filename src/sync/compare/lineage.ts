/** What a stamp tells of the pushes before it: which texts and commits were sent, when, and who changed what. */
import {textHash, type Lineage, type Source, type Stamp} from '../../syson/project/stamp'

/** Enough to tell the commits of one repository apart. */
export function shortCommit(commit: string): string {
  return commit.slice(0, 12)
}

export function shortHash(text: string): string {
  return textHash(text).slice(0, 8)
}

/** A stamp of the first release has none, and counts as push 0. */
export function lineageOf(stamp: Stamp | undefined): Lineage {
  return (
    stamp?.lineage ?? {serial: 0, serials: stamp?.ancestors.map((_, at) => -1 - at) ?? [], commits: [], sources: []}
  )
}

/** For the hash of each text that the document has had or was sent, the count of pushes at that time. */
export function serialsOf(stamp: Stamp | undefined): Map<string, number> {
  const {serial, serials} = lineageOf(stamp)
  const earlier = (stamp?.ancestors ?? []).map((hash, at): [string, number] => [hash, serials[at] ?? -Infinity])
  return new Map(stamp ? [[textHash(stamp.text), serial], ...earlier] : [])
}

/** Hashes of the name and of the address in each `Name <address>`, either of which tells a person. */
export function userHashes(text: string): string[] {
  const users = [...text.matchAll(/^(?:[\w-]+:)?[ \t]*([^<\n]*?)[ \t]*<([^<>\s]+)>/gm)]
  return users
    .flatMap((user) => user.slice(1))
    .filter(Boolean)
    .map((part) => shortHash(part.toLowerCase()))
}

/** Who last changed a member, or else the nearest one that holds it. `name` is a qualified name. */
export function sourceOf(stamp: Stamp | undefined, name: string): Source | undefined {
  const {sources} = lineageOf(stamp)
  const names = name.split('::').map((_, at, all) => shortHash(all.slice(0, all.length - at).join('::')))
  return names.map((hash) => sources.find((source) => source.name === hash)).find(Boolean)
}

/** Tells a header from an equal one in another owner. `name` is the member's qualified name. */
export function headerHash(name: string, header: string): string {
  return shortHash(`${name.slice(0, Math.max(name.lastIndexOf('::'), 0))} ${header}`)
}

const PULL_TRAILER = 'SysON-Edits:'

/** The same for one change to a file wherever it is applied, so it outlives a rebase or a squash, and not an amendment. */
export function changeHash(before = '', after = ''): string {
  const counts = new Map<string, number>()
  const count = (text: string, step: number): void => {
    for (const line of text.split('\n')) counts.set(line.trim(), (counts.get(line.trim()) ?? 0) + step)
  }
  count(before, -1)
  count(after, 1)
  return shortHash(
    [...counts]
      .filter(([line, sum]) => line && sum)
      .sort()
      .join('\n'),
  )
}

/** The last line of a pull's commit. It tells other clones that these changes were SysON's. */
export function pullTrailer(hashes: string[]): string {
  return [PULL_TRAILER, ...hashes].join(' ')
}

export function isPullCommit(message: string): boolean {
  return message.split('\n').some((line) => line.trim().startsWith(PULL_TRAILER))
}

export function pulledHashes(message: string): string[] {
  const lines = message.split('\n').map((line) => line.trim())
  return lines.filter((line) => line.startsWith(PULL_TRAILER)).flatMap((line) => line.split(' ').slice(1))
}
