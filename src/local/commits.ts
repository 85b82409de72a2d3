/** What a commit says of itself: who made it, and which of its changes came from SysON. */
import {textHash} from '../syson/project/stamp'

export const PULL_SUBJECT = 'Pull changes from'
const PULL_TRAILER = 'SysON-Edits:'
const PROJECT = 'project='

/** Enough to tell the commits of one repository apart. */
export function shortCommit(commit: string): string {
  return commit.slice(0, 12)
}

export function shortHash(text: string): string {
  return textHash(text).slice(0, 8)
}

/** Hashes of the name and of the address in `Name <address>`, either of which tells a person. */
export function userHashes(user: string): string[] {
  const parts = /^\s*([^<]*?)\s*<([^<>\s]+)>/.exec(user)?.slice(1) ?? []
  return parts.filter(Boolean).map((part) => shortHash(part.toLowerCase()))
}

/** Those of a commit's author and its `Co-authored-by` lines. A reviewer is no author. */
export function authorHashes(author: string, message: string): string[] {
  const others = [...message.matchAll(/^[ \t]*Co-authored-by:(.*)$/gim)].map(([, user = '']) => user)
  return [author, ...others].flatMap(userHashes)
}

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

/** The last line of a pull's commit. It tells other clones that these changes were SysON's, where the ledger cannot. */
export function pullTrailer(projectId: string, hashes: string[]): string {
  return [PULL_TRAILER, ...hashes, PROJECT + projectId].join(' ')
}

export function isPullCommit(message: string): boolean {
  return message.split('\n').some((line) => line.startsWith(PULL_TRAILER))
}

/** The changes that came from this project. A line of an earlier release names none, and counts if there is only one. */
export function pulledHashes(message: string, projectId: string, isOnlyProject: boolean): string[] {
  const lines = message.split('\n').map((line) => line.trim().split(' '))
  return lines.flatMap(([first, ...words]) => {
    const project = words.find((word) => word.startsWith(PROJECT))
    return first === PULL_TRAILER && (project ? project === PROJECT + projectId : isOnlyProject) ? words : []
  })
}
