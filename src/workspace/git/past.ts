/** Gathers all that Git knows of one file, so that the rule for who is newer need not ask Git anything. */
import type {Commit, FileVersion, History} from './history'

/** Most verdicts need only `HEAD`. Each further look goes this many times as far back. */
const GROWTH = 16

export interface PastCommit extends Commit {
  /** Nothing if the commit lacks the file. */
  file: FileVersion | undefined
}

export interface FilePast {
  /** The latest commits of `HEAD`, children before their parents. None outside Git. */
  commits: PastCommit[]
  /** There are no more to be had. */
  isComplete: boolean
  /** That is because the clone is shallow. */
  isShallow: boolean
  user: string | undefined
  branch: string
  /** The commits on this clone's other branches and in its stashes. */
  elsewhere: string[]
  /** The oldest commit on other branches that is listed, if there may be more. */
  elsewhereCutAt?: string
  /** What those commits, and the ones that were asked for, did to the file. */
  editsElsewhere: Map<string, {before?: FileVersion; after?: FileVersion}>
  tips: {branch: string; holdsHead: boolean; file: FileVersion | undefined}[]
}

export interface PastQuestion {
  /** Every path that the file is known to have had. */
  paths: readonly string[]
  /** Commits outside the history of `HEAD`, and branches, that may matter. */
  commits: readonly string[]
  branches: readonly string[]
}

async function gather(history: History, question: PastQuestion, depth: number): Promise<FilePast> {
  const [log, user, branch, {commits: elsewhere, cutAt}, allTips] = await Promise.all([
    history.log(depth),
    history.user(),
    history.branch(),
    history.commitsElsewhere('--branches'),
    // Only a commit can be a squash, and `HEAD` alone does not show what a commit has changed.
    depth > 1 && question.branches.length > 0 ? history.tips() : [],
  ])
  const tips = allTips.filter((tip) => question.branches.includes(tip.branch))
  const others = log.length > 0 ? [...new Set([...elsewhere, ...question.commits])] : []
  const filesAt = (commits: string[]): Promise<(FileVersion | undefined)[]> =>
    history.versionsAt(commits, question.paths)
  const [files, before, after, atTips] = await Promise.all([
    filesAt(log.map(({id}) => id)),
    filesAt(others.map((commit) => `${commit}^`)),
    filesAt(others),
    filesAt(tips.map(({commit}) => commit)),
  ])
  const isComplete = log.length < depth || log[0]?.parents.length === 0
  return {
    commits: log.map((commit, at) => ({...commit, file: files[at]})),
    isComplete,
    isShallow: isComplete && (await history.isShallow()),
    user,
    branch,
    elsewhere,
    elsewhereCutAt: cutAt,
    editsElsewhere: new Map(others.map((commit, at) => [commit, {before: before[at], after: after[at]}])),
    tips: tips.map((tip, at) => ({...tip, file: atTips[at]})),
  }
}

/** Gives `judge` more and more of the history, until older commits could not change what it finds. */
export async function withEnoughPast<Ruling extends {isFinal: boolean}>(
  history: History,
  question: PastQuestion,
  judge: (past: FilePast) => Ruling | Promise<Ruling>,
): Promise<Ruling> {
  for (let depth = 1; ; depth *= GROWTH) {
    const past = await gather(history, question, depth)
    const ruling = await judge(past)
    if (ruling.isFinal || past.isComplete) return ruling
  }
}
