/** The pushes and pulls of one `watch`. While a subscription vouches for its mirror, a save needs no read. */
import {compare, type Comparison} from '../compare/compare'
import {localStatus, pathsOf, remoteStatus, type FileState} from '../compare/file-state'
import {HeadStart, type Expectation} from '../compare/head-start'
import {hasMarkers} from '../pull/incoming'
import {exclusively, type Link} from '../link/link'
import {Mirror} from './mirror'
import {pullFrom, type PullResult} from '../pull/pull'
import {isUnfinished, push, type PushHooks} from '../push/push'
import {readOnlyDocuments} from '../push/read-only'
import type {PushResult} from '../push/push-result'
import {mayChangeDiagrams} from '../push/with-diagrams'
import {quickPush} from './quick-push'
import {record} from '../compare/record'
import type {RemoteWatcher} from './remote-watcher'

export interface SaveHooks extends Pick<PushHooks, 'onCompared'> {
  /** Resolves when no file has been written for a moment. */
  settle(): Promise<void>
  /** It may throw to stop a push, which has changed nothing by then. */
  confirm(files: FileState[]): Promise<void>
}

interface Prepared {
  mirror: Mirror
  /** The paths that had something to push when the server was read. */
  unpushed: string[]
}

/** The last read of the server. It is turned into a mirror when there is time, or need. */
interface Reading {
  epoch: object
  comparison?: Comparison
  prepared?: Prepared
}

export class Session {
  private reading: Reading | undefined
  /** As of the last read. */
  hasDiagrams = false
  private lastQuick: PushResult | undefined
  private expectation: Expectation | undefined

  constructor(
    private readonly link: Link,
    private readonly remote: RemoteWatcher,
  ) {}

  /** Gets ready for the next save, if a subscription allows that. Returns false if it saw that there is nothing to pull. */
  async prepare(): Promise<boolean> {
    const read = async (): Promise<boolean> => {
      const comparison = await this.read()
      await record(this.link, comparison)
      const hasDiagrams = this.hasDiagrams && !!this.link.workspace.diagrams
      return (
        hasDiagrams ||
        comparison.snapshot.dependencies.length > 0 ||
        comparison.files.some((file) => remoteStatus(file) !== 'unchanged' || hasMarkers(file.local))
      )
    }
    const mayPull = !this.remote.epoch || !!this.current() || (await exclusively(this.link, read))
    const reading = this.current()
    if (reading?.comparison) reading.prepared = await this.mirrorOf(reading.comparison)
    delete reading?.comparison
    return mayPull || !this.current()
  }

  /** Plans a dummy edit, so that the first real save runs optimised code. */
  warmUp(): void {
    this.current()?.prepared?.mirror.warmUp()
  }

  pull(): Promise<PullResult> {
    return exclusively(this.link, async () => (await pullFrom(this.link, await this.read(), {})).result)
  }

  /** `paths` are those of the files that were saved. Without them, any file may have been. */
  async push(paths: string[] | undefined, hooks: SaveHooks): Promise<PushResult> {
    const result = paths && (await this.pushQuickly(paths, hooks))
    this.lastQuick = result
    if (result) return result
    this.reading = undefined
    await hooks.settle()
    return push(this.link, {}, hooks)
  }

  /** A quick push sends only text. This tells whether a whole one should follow it, for the diagrams. */
  async leavesDiagrams(result: PushResult): Promise<boolean> {
    return result === this.lastQuick && mayChangeDiagrams(this.link, result.changes)
  }

  private async pushQuickly(paths: string[], hooks: SaveHooks): Promise<PushResult | undefined> {
    await this.prepare()
    const {epoch, prepared} = this.current() ?? {}
    if (!epoch || !prepared) return undefined
    const confirm = async (files: FileState[]): Promise<void> => {
      await hooks.settle()
      await hooks.confirm(files)
    }
    const isCurrent = (): Promise<boolean> => {
      // From here on the server may hold more than the mirror does, unless all goes well.
      this.reading = undefined
      return this.remote.isStill(epoch)
    }
    const wasHeard = (requestId: string): Promise<boolean> => this.remote.hasHeard(requestId)
    const {mirror, unpushed} = prepared
    const result = await exclusively(this.link, () =>
      quickPush(this.link, mirror, [...new Set([...paths, ...unpushed])], {confirm, isCurrent, wasHeard}),
    )
    if (!result) return undefined
    this.reading = {epoch, prepared: {mirror, unpushed: []}}
    this.expectation = mirror.expectation()
    return result
  }

  private async read(): Promise<Comparison> {
    const {epoch} = this.remote
    this.reading = undefined
    if (epoch) await this.link.project.untilSaved()
    const headStart = this.expectation && new HeadStart(this.expectation)
    const comparison = await compare(this.link, {headStart}).finally(() => headStart?.stop())
    this.reading = epoch && {epoch, comparison}
    this.hasDiagrams = comparison.snapshot.diagrams.length > 0
    return comparison
  }

  private current(): Reading | undefined {
    if (this.reading?.epoch !== this.remote.epoch) this.reading = undefined
    return this.reading
  }

  /** Nothing while there is work that only a whole push does. */
  private async mirrorOf(comparison: Comparison): Promise<Prepared | undefined> {
    const {files, parked} = comparison
    const {readOnly} = await readOnlyDocuments(this.link, files)
    const mirror =
      parked.length > 0 || files.some((file) => isUnfinished(file, readOnly)) ? undefined : await Mirror.of(comparison)
    this.expectation = mirror?.expectation()
    const changed = files.filter((file) => localStatus(file) !== 'unchanged')
    return mirror && {mirror, unpushed: changed.flatMap(pathsOf)}
  }
}
