/** What Git knows of one diagram file, in today's names. */
import {chosenIn, valueAt, type Arrangement, type Aspect} from '../../diagram/arrangement'
import {tryDiagramFile} from '../../diagram/file'
import {renamed} from '../../diagram/renaming'
import type {DiagramLog} from '../../syson/project/diagram-log'
import {textHash} from '../../syson/project/stamp'
import type {History, Revision} from '../../workspace/git/history'
import type {Version} from '../../workspace/journal'
import {isPullCommit, shortCommit} from '../compare/lineage'
import type {NameClues, Names} from './names'

/** A hash of what was chosen, whatever the hints and notes. */
export function choicesHash({items}: Arrangement): string {
  const choices = [...items].flatMap(([key, one]) => chosenIn(one).map((name) => `${key} ${name} ${one[name]}`))
  return textHash(choices.sort().join('\n'))
}

function commitsOf(revisions: Revision[]): Set<string> {
  return new Set(revisions.map(({commit}) => commit))
}

export interface Edit {
  revision: Revision
  from: string | undefined
  to: string | undefined
  addsFile: boolean
}

export class Past {
  private readonly read = new Map<string, Promise<Arrangement | undefined>>()

  /** `paths` are those that the file has had. */
  constructor(
    private readonly history: History,
    private readonly names: Names,
    private readonly paths: string[],
    private readonly ids: NameClues['ids'],
  ) {}

  /** Newest first. A merge only repeats what its parents did. */
  async revisions(since?: string): Promise<Revision[]> {
    if (!(await this.history.head())) return []
    return (await this.history.revisions(this.paths, 'HEAD', since ? [since] : [])).filter(({isMerge}) => !isMerge)
  }

  /** The revisions that changed this aspect, newest first. */
  async *edits(aspect: Aspect, since?: string): AsyncGenerator<Edit> {
    for (const revision of await this.revisions(since)) {
      const [before, after] = [await this.before(revision), await this.after(revision)]
      const [from, to] = [valueAt(before, aspect), valueAt(after, aspect)]
      if (from !== to) yield {revision, from, to, addsFile: !before}
    }
  }

  async at(commit: string): Promise<Arrangement | undefined> {
    return (await this.history.head())
      ? this.inTodaysNames(await this.history.versionAt(commit, this.paths), commit)
      : undefined
  }

  private async after(revision: Revision): Promise<Arrangement | undefined> {
    return this.inTodaysNames(await revision.after(), revision.commit)
  }

  private async before(revision: Revision): Promise<Arrangement | undefined> {
    return this.inTodaysNames(await revision.before(), `${revision.commit}^`)
  }

  /** Whether an edit of the file that SysON has not had took an aspect on from this value. */
  async leadsOnFrom(
    value: string | undefined,
    aspect: Aspect,
    local: Arrangement | undefined,
    log?: DiagramLog,
  ): Promise<boolean> {
    const committed = await this.at('HEAD')
    if (committed && valueAt(committed, aspect) === value && !(local && choicesHash(local) === log?.last)) return true
    const sent = await this.sent(log)
    for await (const {revision, from, to, addsFile} of this.edits(aspect)) {
      if (sent.has(revision.commit) || isPullCommit(revision.message)) return false
      // The commit that added the file says nothing of what SysON had.
      if (!addsFile && from === value && (await this.isKept(to, aspect))) return true
    }
    return false
  }

  /** Whether `HEAD` has this value, or one that commits made of it. A merge may have dropped it for the other side's. */
  async isKept(value: string | undefined, aspect: Aspect): Promise<boolean> {
    const committed = valueAt(await this.at('HEAD'), aspect)
    if (value === committed) return true
    const edits: Edit[] = []
    for await (const edit of this.edits(aspect)) edits.push(edit)
    const line = new Set([committed])
    for (const later of line) for (const {from, to} of edits) if (to === later) line.add(from)
    const isChosenInMerge = committed !== undefined && line.size === 1
    return line.has(value) || isChosenInMerge
  }

  /** The revisions that the log lists, and those up to the first that says what was last pushed. */
  private async sent(log: DiagramLog | undefined): Promise<Set<string>> {
    const revisions = await this.revisions()
    const listed = revisions.filter(({commit}) => log?.commits.includes(shortCommit(commit)))
    const recent = listed[0] ? revisions.slice(0, revisions.indexOf(listed[0]) + 1) : revisions
    for (const revision of log ? recent.toReversed() : []) {
      const version = await this.after(revision)
      if (version && choicesHash(version) === log?.last)
        return commitsOf([...listed, ...revisions.slice(revisions.indexOf(revision))])
    }
    return commitsOf(listed)
  }

  private inTodaysNames(version: Version | undefined, commit: string): Promise<Arrangement | undefined> {
    const revisions = (): Promise<Revision[]> => this.history.revisions(this.paths, commit)
    const translate = async (): Promise<Arrangement | undefined> => {
      const file = tryDiagramFile(version?.text)
      return file && renamed(file, (await this.names.renamingFor(file, {ids: this.ids, revisions})).renaming)
    }
    const known = this.read.get(version?.text ?? '') ?? translate()
    this.read.set(version?.text ?? '', known)
    return known
  }
}
