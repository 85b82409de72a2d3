/**
 * Whether the working file descends from an edit that was synced earlier. It does while it has that edit, and once the
 * history of `HEAD` has it. A file that says a third thing there descends from it if that was written on top of it.
 */
import {GUESSED, type State} from '../../sysml/merge/text-change'
import type {Journal, Sync} from '../../workspace/journal'
import type {FileHistory} from './file-history'
import type {Version} from './file-state'
import {once} from './once'

/** One thing that a sync changed: about a member, or the file's path, or that there is a file at all. */
export interface Edit {
  before: State
  after: State
  stateIn: (version: Version | undefined) => State
  /** Whether a version has another edit of the same sync. */
  hasSibling?: (version: Version | undefined) => boolean
}

/** What became of an edit in the commits that were made here since. */
interface Trail {
  /** The states that were committed on top of it. */
  successors: Set<State>
  /** Nothing shows that Git has since taken it out of the file. */
  isUnbroken: boolean
}

function versionOf(sync: Sync | undefined): Version | undefined {
  return sync?.text === undefined ? undefined : {path: sync.path, text: sync.text}
}

export class EditTracer {
  private readonly last: Sync | undefined

  /** `mark` is what the working file is on the disk now. */
  constructor(
    private readonly history: FileHistory,
    private readonly journal: Journal,
    private readonly local: Version | undefined,
    private readonly mark: Sync['file'],
  ) {
    this.last = journal.at(-1)
  }

  /** Whether every change to the file since the last sync was made by its user, and none by Git. */
  readonly isHandEdited = once(async (): Promise<boolean> => {
    const {last, history} = this
    if (this.isSameFile()) return true
    if (last?.moves === undefined) return last?.head === (await history.git.head())
    // Many editors also save by making a new file.
    const [moves, placed] = await Promise.all([history.git.moves(), this.placedByGit()])
    return !placed && moves.length >= last.moves && moves.slice(last.moves).every(({isCommit}) => isCommit)
  })

  /** `at` is the entry of the journal that made the edit. `isDoubted` leaves out the evidence that is only circumstantial. */
  async has(edit: Edit, at: number, isDoubted = false): Promise<boolean> {
    const now = edit.stateIn(this.local)
    const synced = edit.stateIn(versionOf(this.last))
    if (now === edit.after || now === synced) return true
    const committed = async (): Promise<State> => edit.stateIn(await this.history.at('HEAD'))
    const isThird = now !== edit.before && !isDoubted
    const earlier = (): Set<State> => new Set([edit.before, ...this.runBefore(at).map((one) => edit.stateIn(one))])
    if (isThird && (await this.isHandEdited()) && !(await this.isLeftFromEarlier(edit, at, now))) return true

    const good = new Set([edit.after, ...(synced === edit.before ? [] : [synced])])
    if (good.has(await committed()) || (await this.isInHistory(edit, at, good, earlier))) return true
    if (isDoubted) return false
    const {successors, isUnbroken} = await this.follow(edit, at, good)
    if (successors.has(now) || (successors.size > 0 && (await this.isInHistory(edit, at, successors, earlier))))
      return true
    if (!isThird || now?.startsWith(GUESSED) || now === (await committed())) return false
    const placed = await this.placedByGit()
    return isUnbroken && !(placed && edit.stateIn(await placed()) === (await committed()))
  }

  /** Whether the file's state is no edit, but the one from which an earlier pull started that it lacks as well. */
  private async isLeftFromEarlier(edit: Edit, at: number, now: State): Promise<boolean> {
    const stateAt = (index: number): State => edit.stateIn(versionOf(this.journal[index]))
    for (let index = at - 1; now !== undefined && index > 0 && !this.journal[index]?.isOwn; index--) {
      if (stateAt(index - 1) === now && stateAt(index) !== now)
        return !(await this.has({...edit, before: now, after: stateAt(index)}, index))
    }
    return false
  }

  private isSameFile(): boolean {
    return this.mark !== undefined && this.mark.identity === this.last?.file?.identity
  }

  /** The text of Git's index, if Git has seen just that in the file since the last sync. */
  private async placedByGit(): Promise<(() => Promise<Version | undefined>) | undefined> {
    const entry = this.local && !this.isSameFile() ? await this.history.git.indexEntry(this.local.path) : undefined
    return entry && entry.written > BigInt(this.last?.file?.written ?? entry.written) ? entry.version : undefined
  }

  /** The texts from which the pulls started that came one after another up to this entry. */
  private runBefore(at: number): (Version | undefined)[] {
    const earlier = this.journal.slice(0, at)
    const start = earlier.findLastIndex(({isOwn}) => isOwn)
    return earlier.slice(Math.max(start, 0)).flatMap((sync) => versionOf(sync) ?? [])
  }

  /** A commit from before the sync counts only if nothing had undone it by then: it may be long past. */
  private async isInHistory(edit: Edit, at: number, good: Set<State>, earlier: () => Set<State>): Promise<boolean> {
    const head = this.journal[at]?.head
    for (const revision of await this.history.revisions('HEAD', head ? [head] : [])) {
      const state = edit.stateIn(await revision.after())
      if (good.has(state) && state !== edit.stateIn(await revision.before())) return true
    }
    const fork = head && (await this.history.git.mergeBase(head, 'HEAD'))
    if (!fork || !good.has(edit.stateIn(await this.history.at(fork)))) return false
    for (const revision of await this.history.revisions(fork)) {
      const state = edit.stateIn(await revision.before())
      if (!revision.isMerge && state !== edit.stateIn(await revision.after())) return earlier().has(state)
    }
    return false
  }

  /** Walks through `HEAD`'s reflog from the sync on. Each later sync put the edit into the file again. */
  private async follow(edit: Edit, at: number, good: Set<State>): Promise<Trail> {
    const moves = await this.history.git.moves()
    // Git drops old entries of the reflog, after which the counts are wrong.
    const syncs = this.journal.slice(at).filter(({moves: count = 0, head}) => head && moves[count - 1]?.commit === head)
    const starts = new Set(syncs.map((sync) => sync.moves))
    const trail: Trail = {successors: new Set(), isUnbroken: true}
    const descends = (state: State): boolean => good.has(state) || trail.successors.has(state)
    const first = (syncs[0]?.moves ?? Infinity) - 1
    const versions = await this.history.atEach(moves.slice(first).map(({commit}) => commit))
    for (const [index, {isCommit}] of [...moves.entries()].slice(first)) {
      const [older, newer] = [versions[index - first - 1], versions[index - first]]
      const [previous, state] = [edit.stateIn(older), edit.stateIn(newer)]
      // A restore leaves no trace, so a commit must show that it was made on the pulled text.
      const isOnPulled = descends(previous) || (!!edit.hasSibling?.(newer) && !edit.hasSibling(older))
      const isNew = state !== previous && state !== edit.before && !state?.startsWith(GUESSED)
      if (index > first && isCommit && trail.isUnbroken && isOnPulled && isNew) trail.successors.add(state)
      // Until it is committed, the edit goes along with the working file, as long as Git leaves that alone.
      if (index > first && newer?.text !== older?.text) trail.isUnbroken = descends(state)
      if (starts.has(index + 1)) trail.isUnbroken = true
    }
    return trail
  }
}
