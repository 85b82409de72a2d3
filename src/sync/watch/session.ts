/** The pushes and pulls of one `watch`. It remembers the project between them, so that a save needs no read. */
import type {Snapshot} from '../../syson/project/project-zip'
import {MODEL_FILE} from '../../workspace/disk/safe-path'
import {compare, type Comparison} from '../compare/compare'
import {localStatus, pathsOf, remoteStatus, type FileState} from '../compare/file-state'
import {HeadStart, type Expectation} from '../compare/head-start'
import {readOnlyDocuments} from '../compare/read-only'
import {record} from '../compare/record'
import {asOperation, exclusively, type Link} from '../link/link'
import {hasMarkers} from '../pull/incoming'
import {pullWith, type PullResult} from '../pull/pull'
import {push, pushFrom, type PushHooks} from '../push/push'
import type {PushResult} from '../push/push-result'
import {isUnfinished} from '../push/whole-route'
import {mayChangeDiagrams} from '../push/with-diagrams'
import {Mirror} from './mirror'
import {quickPush} from './quick-push'
import type {RemoteWatcher} from './remote-watcher'

/** After a read, the next one waits this many times as long. So SysON spends less than a third of its time on them. */
const REST = 2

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

/** The project as it was last read, with this watch's pushes since. It is turned into a mirror when there is time, or need. */
interface Reading {
  epoch: object
  snapshot: Snapshot
  /** Missing once the mirror has been made, or tried. */
  comparison?: () => Promise<Comparison>
  prepared?: Prepared
}

class Overtaken extends Error {}

export class Session {
  private reading: Reading | undefined
  /** As of the last read. */
  hasDiagrams = false
  private lastOfText: PushResult | undefined
  private expectation: Expectation | undefined
  private restedAt = 0

  constructor(
    private readonly link: Link,
    private readonly remote: RemoteWatcher,
    private readonly isPulling: boolean,
  ) {}

  /** The milliseconds until a read is due that no save needs. */
  restLeft(): number {
    return Math.max(0, Math.ceil(this.restedAt - performance.now()))
  }

  /** Gets ready for the next save, if a subscription allows that. Returns false if it saw that there is nothing to pull. */
  async prepare(): Promise<boolean> {
    const read = async (): Promise<boolean> => {
      const comparison = await this.read()
      await record(this.link, comparison)
      const hasMore =
        (this.hasDiagrams && !!this.link.workspace.diagrams) || comparison.snapshot.dependencies.length > 0
      return hasMore || comparison.files.some((file) => remoteStatus(file) !== 'unchanged' || hasMarkers(file.local))
    }
    const mayPull = !this.remote.epoch || !!this.usable() || (await exclusively(this.link, read))
    const reading = this.usable()
    if (reading?.comparison) reading.prepared = await this.mirrorOf(await reading.comparison())
    delete reading?.comparison
    return mayPull || this.reading?.epoch !== this.remote.epoch
  }

  /** Plans a dummy edit, so that the first real save runs optimised code. */
  warmUp(): void {
    this.usable()?.prepared?.mirror.warmUp()
  }

  pull(): Promise<PullResult> {
    return asOperation(this.link, 'pull', async (link) => {
      const {result, before, comparison} = await pullWith(link, () => this.read(), {})
      // The pull has added to the ledger, and the next save must build on that.
      const {snapshot, ledger} = comparison
      if (this.reading)
        this.reading = {
          epoch: this.reading.epoch,
          snapshot,
          comparison: () => Promise.resolve({...before, snapshot, ledger}),
        }
      return result
    })
  }

  /** `paths` are those of the files that were saved. Without them, any file may have been. */
  async push(paths: string[] | undefined, hooks: SaveHooks, draw?: boolean): Promise<PushResult> {
    const isText = paths?.every((path) => MODEL_FILE.test(path)) && !(draw && (await this.mayHaveView(paths)))
    const result =
      paths && isText ? ((await this.pushQuickly(paths, hooks)) ?? (await this.pushRemembered(hooks))) : undefined
    this.lastOfText = result
    if (result) return result
    this.reading = undefined
    await hooks.settle()
    return push(this.link, {draw}, hooks)
  }

  /** Only a whole push draws a view. With no paths, as at the start, any file may have one. */
  private async mayHaveView(paths: string[]): Promise<boolean> {
    const {texts} = await this.link.workspace.folder.listSome(paths)
    return paths.length === 0 || [...texts.values()].some((text) => /\bview\b/.test(text))
  }

  /** A push with no read sends only text. This tells whether a whole one should follow it, for the diagrams. */
  async leavesDiagrams(result: PushResult): Promise<boolean> {
    return result === this.lastOfText && mayChangeDiagrams(this.link, result.changes)
  }

  private async pushQuickly(paths: string[], hooks: SaveHooks): Promise<PushResult | undefined> {
    // Only a whole push looks at the renames that a script's edit has noted.
    if ((await this.link.workspace.state.identities.read()).renames.length > 0) return undefined
    await this.prepare()
    const {epoch, prepared} = this.usable() ?? {}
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
    const {mirror, unpushed} = prepared
    const all = {confirm, isCurrent, isPulling: this.isPulling, wasHeard: this.wasHeard}
    const result = await asOperation(this.link, 'push', (link) =>
      quickPush(link, mirror, [...new Set([...paths, ...unpushed])], all),
    )
    if (!result) return undefined
    this.reading = {epoch, snapshot: mirror.snapshot, prepared: {mirror, unpushed: []}}
    this.expectation = mirror.expectation()
    return result
  }

  /** The push that the command makes, but on the project as it is remembered. Nothing if anyone else has changed it. */
  private async pushRemembered(hooks: SaveHooks): Promise<PushResult | undefined> {
    const {epoch, snapshot, prepared} = this.reading ?? {}
    await hooks.settle()
    if (!epoch || !snapshot || !prepared || !(await this.remote.isStill(epoch))) return undefined
    const confirm = async (files: FileState[]): Promise<void> => {
      await hooks.confirm(files)
      this.reading = undefined
      if (!(await this.remote.isStill(epoch))) throw new Overtaken()
    }
    const onStored = (after: Snapshot): void => {
      this.reading = {epoch, snapshot: after, comparison: () => compare(this.link, {snapshot: after, isWhole: true})}
    }
    const work = async (link: Link): Promise<PushResult | undefined> => {
      const comparison = await compare(this.link, {snapshot})
      const remembered = {wasHeard: this.wasHeard, onStored}
      return pushFrom(link, {comparison, selected: comparison.files, options: {}}, {...hooks, confirm, remembered})
    }
    return asOperation(this.link, 'push', work).catch((error: unknown) => {
      if (error instanceof Overtaken) return undefined
      throw error
    })
  }

  private readonly wasHeard = (requestId: string): Promise<boolean> => this.remote.hasHeard(requestId)

  private async read(): Promise<Comparison> {
    const {epoch} = this.remote
    const start = performance.now()
    this.reading = undefined
    if (epoch) await this.link.project.untilSaved()
    const headStart = this.expectation && new HeadStart(this.expectation)
    const comparison = await compare(this.link, {headStart, isWhole: true}).finally(() => headStart?.stop())
    this.reading = epoch && {epoch, snapshot: comparison.snapshot, comparison: () => Promise.resolve(comparison)}
    this.hasDiagrams = comparison.snapshot.diagrams.length > 0
    this.restedAt = performance.now() + REST * (performance.now() - start)
    return comparison
  }

  /** Without `--pull`, a file that has changed in SysON holds its push, and only a read can tell which has. */
  private usable(): Reading | undefined {
    const {epoch} = this.remote
    if (!epoch || (!this.isPulling && this.reading?.epoch !== epoch)) this.reading = undefined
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
