/**
 * Brings a base forward over what the file and SysON have both got by way of Git: commits that someone else has sent,
 * and edits from SysON that someone else has pulled. A fresh clone finds its whole base so.
 */
import {merge} from '../../sysml/merge/merge'
import {TextChange, type MemberEdit, type State} from '../../sysml/merge/text-change'
import type {Revision} from '../../workspace/git/history'
import type {FileHistory} from './file-history'
import {languageOfFile, type Descent, type LinkedFile} from './file-state'
import {changeHash, headerHash, lineageOf, pulledHashes, sourceOf, userHashes} from './lineage'
import type {SentVersion, SentVersions} from './sent-versions'

/** How many merged branches that were each sent by themselves are followed, and how many earlier syncs are read. */
const MAX_BRANCHES = 8
const MAX_SYNCS = 10

/** A commit, and the state that it gave a member. */
interface Making {
  revision: Revision
  state: State
}

/** A member that came by an edit is in the file whatever has been done to it since. */
function isInFile({before, after}: MemberEdit, state: State): boolean {
  return state === after || (before === undefined && state !== undefined)
}

export class BaseFinder {
  /** Commits whose changes the base accounts for already. */
  private readonly covered: string[] = []

  /** `isMerging` lets a merged commit replace what its author pushed from a branch that is gone. */
  constructor(
    private readonly file: LinkedFile,
    private readonly history: FileHistory,
    private readonly sent: SentVersions,
    private readonly isMerging: boolean,
  ) {}

  /** For a file with no journal: the version that was sent last, and the base that follows from it. */
  async fromHistory(): Promise<{anchor: SentVersion; text: string} | undefined> {
    const anchor = await this.sent.latest('HEAD')
    if (anchor?.text === undefined) return undefined
    this.covered.push(anchor.commit)
    return {anchor, text: await this.advance(await this.withBranches(anchor.text, anchor), anchor.serial)}
  }

  /** For a base from the journal, and the path under which the file was sent since, if that is known. */
  async fromJournal(base: string): Promise<{text: string; path?: string}> {
    const {head, text: synced, serial = this.sent.serialOf(synced ?? '')} = this.file.journal.at(-1) ?? {}
    const hasMoved = head !== (await this.history.git.head()) || serial !== this.sent.serial
    const known = hasMoved && serial !== undefined ? await this.sentByThen(head ?? 'HEAD', serial) : undefined
    const latest = known && (await this.sent.latest('HEAD'))
    let text = base
    if (known && latest) {
      this.covered.push(known.commit, latest.commit)
      text = await this.withBranches(await this.withSent(base, known, latest), latest)
    }
    if (head) this.covered.push(head)
    return {text: await this.advance(text, serial), path: latest?.path === known?.path ? undefined : latest?.path}
  }

  /**
   * Git may give the file a member as a commit has it that was sent, though this clone never saw SysON hold just that.
   * Such a member is no change of the user's. Nor is the lack of what holds a lapsed member.
   */
  async withCommitted(base: string, {lapsedNames = [], undonePushes = []}: Descent): Promise<string> {
    const {local} = this.file
    const committed = local && local.text !== base ? (await this.fromHistory())?.text : undefined
    if (!local || committed === undefined || committed === base) return base
    const own = new Set(undonePushes.flatMap(({names}) => names))
    const holders = [...own].filter((name) =>
      lapsedNames.some((lapsed) => lapsed === name || lapsed.startsWith(`${name}::`)),
    )
    const change = new TextChange(base, committed, languageOfFile(this.file))
    const isTaken = (edit: MemberEdit): boolean =>
      isInFile(edit, change.stateIn(local.text, edit)) &&
      (own.has(edit.name)
        ? holders.some((name) => `${edit.name}::`.startsWith(`${name}::`))
        : edit.after !== undefined || lapsedNames.includes(edit.name))
    return change.applying(change.edits.filter(isTaken))
  }

  /** A stamp knows only the last time that a text was sent, so the journal's own texts count too. */
  private async sentByThen(head: string, serial: number): Promise<SentVersion | undefined> {
    const known = await this.sent.latest(head, [], serial)
    const synced = new Set(this.file.journal.map(({text}) => text))
    for (const {commit, after} of known ? [] : await this.history.revisions(head)) {
      const text = (await after())?.text
      if (text !== undefined && synced.has(text)) return {commit, text, path: undefined, serial}
    }
    return known
  }

  /** Adds what `next` has beyond its fork from `former`, unless this clone has seen that in SysON, and so later things too. */
  private async withSent(base: string, former: SentVersion, next: SentVersion): Promise<string> {
    const fork =
      former.commit === next.commit ? undefined : await this.history.git.mergeBase(former.commit, next.commit)
    const start = fork && (await this.history.at(fork))?.text
    if (start === undefined || next.text === undefined || start === next.text) return base
    if (start === base && this.file.journal.length <= 1) return next.text
    const change = new TextChange(start, next.text, languageOfFile(this.file))
    const synced = this.file.journal.slice(-MAX_SYNCS).flatMap(({text}) => text ?? [])
    // What this clone has seen go may have been sent again since.
    const since =
      this.sent.serial > (this.file.journal.at(-1)?.serial ?? Infinity) ? this.file.document.stamp : undefined
    const isIn = (text: string, edit: MemberEdit): boolean => change.stateIn(text, edit) === edit.after
    const news = change.edits.filter(
      (edit) => (!!since && !!edit.after && isIn(since.text, edit)) || !synced.some((text) => isIn(text, edit)),
    )
    return merge(start, base, change.applying(news), {
      prefer: 'theirs',
      keepsDeletions: true,
      language: languageOfFile(this.file),
    }).text
  }

  private async withBranches(base: string, first: SentVersion): Promise<string> {
    let text = base
    for (let count = 0; count < MAX_BRANCHES; count++) {
      const next = await this.sent.latest('HEAD', this.covered)
      // A revert is found too, though it is not what was sent.
      if (!next || (await this.sent.latest(next.commit))?.commit !== next.commit) break
      text = await this.withSent(text, first, next)
      this.covered.push(next.commit)
    }
    return text
  }

  /** `serial` is the stamp's count of pushes at the base. */
  private async advance(base: string, serial = Infinity): Promise<string> {
    const {remote} = this.file
    const revisions = await this.history.revisions('HEAD', this.covered)
    let text = base
    for (const revision of revisions.toReversed()) text = await this.withPulled(text, revision)
    if (text === remote.text) return text
    for (const revision of revisions) if ((await revision.after())?.text === remote.text) return remote.text
    if (revisions.length === 0) return text
    text = await this.withOvertaken(text, serial)
    const change = new TextChange(text, remote.text, languageOfFile(this.file))
    const taken: MemberEdit[] = []
    for (const edit of change.edits) {
      const madeBy = await this.changesOf(change, edit, revisions)
      if (madeBy.some(({state}) => state === edit.after) || (await this.isSuperseded(change, edit, madeBy)))
        taken.push(edit)
    }
    return change.applying(taken)
  }

  /** A committed header that SysON has had since the base, and has gone on from, is not to be sent again. */
  private async withOvertaken(base: string, serial: number): Promise<string> {
    const {document, remote} = this.file
    const gone = new Set(lineageOf(document.stamp).replaced?.flatMap(([hash, when]) => (when > serial ? hash : [])))
    const committed = gone.size > 0 ? await this.history.at('HEAD') : undefined
    if (!committed) return base
    const change = new TextChange(base, committed.text, languageOfFile(this.file))
    // Where SysON is back at the base, the push was taken back.
    const isOvertaken = (edit: MemberEdit): boolean =>
      gone.has(headerHash(edit.name, edit.after ?? '')) && change.stateIn(remote.text, edit) !== edit.before
    return change.applying(change.edits.filter(isOvertaken))
  }

  /** A commit of `pull --commit` holds edits that SysON had, even if it has since gone on from them. */
  private async withPulled(base: string, revision: Revision): Promise<string> {
    const hashes = pulledHashes(revision.message)
    const [before, after] = hashes.length > 0 ? [await revision.before(), await revision.after()] : []
    if (!before || !after || !hashes.includes(changeHash(before.text, after.text))) return base
    return merge(before.text, base, after.text, {
      prefer: 'ours',
      keepsDeletions: true,
      language: languageOfFile(this.file),
    }).text
  }

  /** The commits that changed what this edit is about, newest first. */
  private async changesOf(change: TextChange, edit: MemberEdit, revisions: Revision[]): Promise<Making[]> {
    const found = []
    for (const revision of revisions) {
      const state = change.stateIn((await revision.after())?.text ?? '', edit)
      if (state !== change.stateIn((await revision.before())?.text ?? '', edit)) found.push({revision, state})
    }
    return found
  }

  /** A squash hides that a branch went on from what it pushed. Its author's last word on that member then stands. */
  private async isSuperseded(change: TextChange, edit: MemberEdit, madeBy: Making[]): Promise<boolean> {
    const {document, local} = this.file
    const {branch, user = []} = sourceOf(document.stamp, edit.name) ?? {}
    // A merge brings in the words of others, and a commit that only reaches the base says nothing new.
    const isByPusher = ({revision, state}: Making): boolean =>
      !revision.isMerge &&
      state !== edit.before &&
      state === change.stateIn(local?.text ?? '', edit) &&
      userHashes(`${revision.author}\n${revision.message}`).some((hash) => user.includes(hash))
    if (
      !branch ||
      !document.stamp ||
      change.stateIn(document.stamp.text, edit) !== edit.after ||
      !madeBy.some(isByPusher)
    )
      return false
    const {git} = this.history
    const tips = await git.tipsOf(branch)
    // A branch that is not here may also never have been published. That is too little to delete a member on.
    let isMerged = tips.length === 0 && this.isMerging && change.stateIn(local?.text ?? '', edit) !== undefined
    for (const tip of tips) {
      // A branch that holds `HEAD` is the one that is merged into, which many people push from.
      if ((await git.mergeBase(tip, 'HEAD')) === (await git.head())) return false
      isMerged ||=
        change.stateIn((await this.history.at(tip))?.text ?? '', edit) === change.stateIn(local?.text ?? '', edit)
    }
    return isMerged
  }
}
