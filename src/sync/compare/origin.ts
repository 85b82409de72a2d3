/** The branch, user and commits that a push comes from. */
import type {EventOrigin} from '../../syson/project/ledger-page'
import type {History} from '../../workspace/git/history'
import {shortCommit, userHashes} from '../../local/commits'

export interface Origin {
  /** Empty when none is checked out. */
  branch: string
  user?: string[]
  /** The commits of `HEAD` that changed the model. */
  commits: string[]
  /** The newest commits of `HEAD`, whatever they changed. */
  recent: string[]
}

export async function originOf(history: History): Promise<Origin> {
  const [branch, user, commits, recent] = await Promise.all([
    history.branch(),
    history.user(),
    history.commits(),
    history.recentCommits(),
  ])
  return {branch, user: user === undefined ? undefined : userHashes(user), commits: commits.map(shortCommit), recent}
}

export function eventOriginOf({branch, user, recent}: Origin, clone: string, isMerging = false): EventOrigin {
  return {pusher: {clone, branch, user, ...(isMerging && {isMerging})}, commits: recent}
}
