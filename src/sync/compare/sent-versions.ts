/** Finds, among a file's versions in Git, those that SysON has been sent or once had. */
import {textHash} from '../../syson/project/stamp'
import type {Revision} from '../../workspace/git/history'
import type {FileHistory} from './file-history'
import type {LinkedFile} from './file-state'
import {lineageOf, serialsOf, shortCommit} from './lineage'

export interface SentVersion {
  commit: string
  /** Nothing if the commit deleted the file. */
  text: string | undefined
  /** The file's path in the newest commit that is known to be sent. A text alone does not say that its rename was. */
  path: string | undefined
  /** The stamp's count of pushes when it was sent. */
  serial: number
}

export class SentVersions {
  readonly serial: number
  private readonly texts: Map<string, number>
  private readonly commits: Map<string, number>

  /** `firstText` is the hash of the text with which the file first came from SysON. */
  constructor(
    private readonly history: FileHistory,
    private readonly file: LinkedFile,
    firstText: string | undefined,
  ) {
    const {stamp} = file.document
    const lineage = lineageOf(stamp)
    this.serial = lineage.serial
    this.commits = new Map(lineage.commits)
    this.texts = new Map([...(firstText ? [[firstText, -Infinity] as const] : []), ...serialsOf(stamp)])
  }

  serialOf(text: string): number | undefined {
    return this.texts.get(textHash(text)) ?? (text === this.file.remote.text ? this.serial : undefined)
  }

  /**
   * The version that was sent last, of those that `tip` has and no `excluded` commit has. That need not be the newest:
   * a revert gives an old text again, which is then still to be sent.
   */
  async latest(tip: string, excluded: string[] = [], until = Infinity): Promise<SentVersion | undefined> {
    const revisions = await this.history.revisions(tip, excluded)
    const sentAt = ({commit}: Revision): number => this.commits.get(shortCommit(commit)) ?? Infinity
    const limit = Math.min(until, this.serial)
    const floor = revisions.find((revision) => sentAt(revision) <= limit)
    const path = (await floor?.after())?.path
    let best: SentVersion | undefined
    for (const revision of revisions) {
      const text = (await revision.after())?.text
      const isRemote = text === this.file.remote.text && revision !== floor && limit === this.serial
      const byText = isRemote ? this.serial : text === undefined ? undefined : this.serialOf(text)
      const serial = Math.min(byText ?? Infinity, revision === floor ? sentAt(floor) : Infinity)
      // Of two commits with one text the older counts, so that what came and went between them is seen.
      const isBetter = !best || serial > best.serial || (serial === best.serial && text === best.text)
      if (serial <= limit && isBetter) best = {commit: revision.commit, text, path, serial}
      // A stamp of the first release does not say where its past ends.
      if (revision === floor || (best?.serial === this.serial && !this.file.document.stamp?.lineage)) break
    }
    return best
  }
}
