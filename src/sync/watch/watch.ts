/** Pushes each save, one push at a time, and with `pull` also brings in each edit made in SysON. */
import {once} from 'node:events'
import {mkdir, realpath} from 'node:fs/promises'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {watch as watchFiles} from 'chokidar'
import {messageOf, SyncError, type Diagnostic, type NextStep} from '../../errors'
import {DIAGRAM_FILE, MODEL_FILE} from '../../workspace/disk/safe-path'
import {Folder, IGNORE_FILES, NEVER_SYNCED} from '../../workspace/folder'
import type {GitPosition} from '../../workspace/git/git'
import {localStatus, pathOf, type FileState} from '../compare/file-state'
import type {Link} from '../link/link'
import {hasPulled, SAVED_DURING_PULL, type PullResult} from '../pull/pull'
import type {PushResult} from '../push/push-result'
import {RemoteWatcher} from './remote-watcher'
import {Session} from './session'

/** Long enough for the steps of one save, and of "save all", to count as one. */
const SETTLE_MS = 80
/** A file that is gone may be an editor's save by rename, half done. */
const SETTLE_AFTER_UNLINK_MS = 600
const RETRY_MS = {first: 1000, longest: 15_000}
const POLL_MS = 15_000
const FILE_POLL_MS = 500
/** After others have changed the project and then paused for this long, it is read, so that no save waits for that. */
const QUIET_MS = 1000
/** How long the start waits for a subscription. Loading a large project takes SysON a while. */
const SUBSCRIBE_MS = 30_000

export type WatchEvent =
  | {event: 'ready'; project: string; root: string}
  | ({event: 'pushed'} & PushResult)
  | ({event: 'pulled'} & PullResult)
  | {event: 'held' | 'error'; message: string; nextSteps: NextStep[]; diagnostics: Diagnostic[]}

export interface WatchOptions {
  pull?: boolean
  /** Makes a diagram for each view that has none. */
  draw?: boolean
  /** Looks at the files again and again, for a disk that does not tell of changes. */
  pollFiles?: boolean
  /** How often to look at SysON while its subscription cannot be had, and for layout, of which that says nothing. */
  pollMs?: number
  /** Ends the watch, once any push that is under way has finished. */
  signal: AbortSignal
  onEvent: (event: WatchEvent) => void
}

class SavedAgain extends Error {}

class Watcher {
  private wantsPush = true
  private wantsPull: boolean
  private wantsPrepare = false
  /** The paths that were saved and are not pushed yet. Nothing when it could be any. */
  private unpushed: Set<string> | undefined = new Set()
  private settledAt = 0
  private timer: NodeJS.Timeout | undefined
  private beat: NodeJS.Timeout | undefined
  private running: Promise<void> | undefined
  private retryMs = RETRY_MS.first
  /** So that a reason which still holds is not repeated by every retry. */
  private lastComplaint = ''
  private readonly remote: RemoteWatcher
  private readonly session: Session

  constructor(
    private readonly link: Link,
    private readonly options: WatchOptions,
    private start: GitPosition | undefined,
  ) {
    this.wantsPull = options.pull === true
    this.remote = new RemoteWatcher(link.project, options.pollMs ?? POLL_MS, () => this.changedRemotely())
    this.session = new Session(link, this.remote, options.pull === true)
  }

  /** Resolves when the first save can be as quick as any other. Nothing is pushed or pulled before `onReady`. */
  begin(watching: Promise<void>, onReady: () => void): Promise<void> {
    const prepare = async (): Promise<void> => {
      await Promise.all([
        watching,
        this.remote.start(AbortSignal.any([this.options.signal, AbortSignal.timeout(SUBSCRIBE_MS)])),
      ])
      const mayPull = await this.prepare(true)
      // Only a whole push looks at the diagram files and the libraries.
      if ((await this.link.workspace.diagrams?.list())?.size || (await this.hasLibraries())) this.remember(undefined)
      this.wantsPull &&= mayPull
      onReady()
      if (this.options.pull && this.link.workspace.diagrams)
        this.beat = setInterval(() => this.lookAtLayout(), this.options.pollMs ?? POLL_MS)
      this.running = undefined
      this.schedule(0)
    }
    return (this.running = prepare())
  }

  /** Without a `file`, more than one may have changed. */
  saved(file: string | undefined, isGone: boolean): void {
    this.wantsPush = true
    this.lastComplaint = ''
    this.remember(file === undefined ? undefined : [file])
    this.settledAt = performance.now() + (isGone ? SETTLE_AFTER_UNLINK_MS : SETTLE_MS)
    this.schedule(isGone ? SETTLE_AFTER_UNLINK_MS : 0)
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer)
    await this.running
    clearInterval(this.beat)
    this.remote.stop()
  }

  /** One that cannot be read counts, so that the push says what is wrong with it. */
  private async hasLibraries(): Promise<boolean> {
    const texts = await this.link.workspace.libraries.read().catch(() => undefined)
    return texts?.size !== 0
  }

  private lookAtLayout(): void {
    if (this.session.hasDiagrams && !this.running) this.changedRemotely()
  }

  private changedRemotely(): void {
    this.wantsPrepare = true
    if (this.options.pull) this.wantsPull = true
    if (!this.timer || !this.wantsPush) this.schedule(this.wantsPush ? 0 : this.untilRead())
  }

  /** How long until the project is read, if no save comes first. */
  private untilRead(): number {
    return Math.max(this.wantsPull ? 0 : QUIET_MS, this.session.restLeft())
  }

  private remember(paths: string[] | undefined): void {
    this.unpushed = paths && this.unpushed && new Set([...this.unpushed, ...paths])
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer)
    if (this.options.signal.aborted) return
    this.timer = setTimeout(() => {
      this.timer = undefined
      const isIdle = !this.wantsPush && !this.wantsPull
      this.running ??= (isIdle ? this.prepare().then(() => 0) : this.run()).then((next) => {
        this.running = undefined
        if (this.timer) return
        if (this.wantsPush) this.schedule(next)
        else if (this.wantsPull || this.wantsPrepare) this.schedule(Math.max(next, this.untilRead()))
      })
    }, delay)
  }

  /** Returns false if there is surely nothing to pull. What goes wrong here goes wrong in the next push too, which reports it. */
  private async prepare(isFirst = false): Promise<boolean> {
    this.wantsPrepare = false
    if (this.options.signal.aborted || (await this.reasonToPause())) return true
    try {
      const mayPull = await this.session.prepare()
      if (isFirst) this.session.warmUp()
      return mayPull
    } catch {
      return true
    }
  }

  /** Returns how long to wait before doing whatever is still wanted. */
  private async run(): Promise<number> {
    this.wantsPrepare = true
    try {
      const pause = await this.reasonToPause()
      if (pause) {
        this.complain('held', pause)
        return RETRY_MS.first
      }
      // Only now, or an edit that came while Git answered would be read twice: by this push, and by the next pull.
      const wanted = {push: this.wantsPush, pull: this.wantsPull && this.session.restLeft() === 0}
      this.wantsPush = false
      this.wantsPull &&= !wanted.pull
      const hasNewText = wanted.pull && (await this.pull())
      if (wanted.push || hasNewText) await this.push()
      this.retryMs = RETRY_MS.first
      return 0
    } catch (error) {
      if (error instanceof SavedAgain) {
        this.wantsPush = true
        this.settledAt = Math.max(this.settledAt, performance.now() + SETTLE_MS)
        return 0
      }
      const known = error instanceof SyncError ? error : new SyncError('server', messageOf(error))
      const isHeld = known.kind === 'invalid' || known.kind === 'refused'
      this.complain(isHeld ? 'held' : 'error', known)
      if (isHeld) return 0
      this.wantsPush = true
      this.wantsPull ||= this.options.pull === true
      this.retryMs = Math.min(this.retryMs * 2, RETRY_MS.longest * 2)
      return this.retryMs / 2
    }
  }

  private async reasonToPause(): Promise<SyncError | undefined> {
    const now = await this.link.workspace.git.position()
    const start = (this.start ??= now)
    if (now?.operation)
      return new SyncError('refused', `Paused: Git is in a ${now.operation}.`, [
        'Finish or abort it, and the watch goes on.',
      ])
    if (!now || now.branch === start?.branch) return undefined
    return new SyncError(
      'refused',
      `Paused: Git is now on ${now.branch || 'no branch'}, and this watch started on ${start?.branch || 'none'}.`,
      ['Switch back, or start watch again to push this branch.'],
    )
  }

  private async pull(): Promise<boolean> {
    const result = await this.session.pull()
    // A file that was saved during the pull is simply pulled again.
    const conflicts = result.conflicts.filter(({reason}) => reason !== SAVED_DURING_PULL)
    this.wantsPull ||= conflicts.length < result.conflicts.length
    if (hasPulled(result)) this.emit({event: 'pulled', ...result, conflicts})
    const [conflict] = conflicts
    if (!conflict && result.conflicts.length > 0) throw new SavedAgain()
    if (!conflict) return result.files.length > 0
    throw new SyncError('refused', `Conflict in ${conflict.path}: ${conflict.reason}.`, [
      "Settle it in the file, or with 'syson-sync pull --ours' or '--theirs'.",
    ])
  }

  private async push(): Promise<void> {
    const result = await this.pushSaves().catch(async (error: unknown) => {
      const mayHelp = this.options.pull && error instanceof SyncError && error.kind === 'refused'
      if (mayHelp && (await this.pull())) return this.pushSaves()
      throw error
    })
    if (result.applied) this.emit({event: 'pushed', ...result})
    if (await this.session.leavesDiagrams(result)) this.saved(undefined, false)
  }

  private async pushSaves(): Promise<PushResult> {
    const paths = this.unpushed && [...this.unpushed]
    this.unpushed = new Set()
    const settle = async (): Promise<void> => {
      // Planning keeps the thread busy, so the events that came meanwhile get their turn first.
      do await sleep(Math.max(0, this.settledAt - performance.now()))
      while (this.settledAt > performance.now() + 1)
      if (paths && (!this.unpushed || [...this.unpushed].some((file) => !paths.includes(file)))) throw new SavedAgain()
    }
    // What Git takes out of a file is incoming again, though SysON has not changed.
    const onCompared = (files: FileState[]): void => {
      const isStale = (file: FileState): boolean => !!file.findings?.some((finding) => finding.isStale)
      this.wantsPull ||= !!this.options.pull && files.some((file) => isStale(file) && localStatus(file) === 'unchanged')
    }
    try {
      return await this.session.push(
        paths,
        {settle, onCompared, confirm: (files) => this.confirm(files)},
        this.options.draw,
      )
    } catch (error) {
      this.remember(paths)
      throw error
    }
  }

  private async confirm(files: FileState[]): Promise<void> {
    for (const file of files) {
      // An editor may have been half way through writing, and pushing that would delete elements for good.
      if ((await this.link.workspace.folder.read(pathOf(file))) !== file.local?.text) throw new SavedAgain()
      if (file.local?.text === '' && file.remote?.text) {
        throw new SyncError('refused', `Not pushed: ${pathOf(file)} is suddenly empty.`, [
          ['syson-sync push', 'push it if that is meant'],
        ])
      }
    }
    if (await this.reasonToPause()) throw new SavedAgain()
  }

  private emit(event: WatchEvent): void {
    this.lastComplaint = ''
    this.options.onEvent(event)
  }

  private complain(event: 'held' | 'error', {message, nextSteps, diagnostics}: SyncError): void {
    if (message !== this.lastComplaint) this.options.onEvent({event, message, nextSteps, diagnostics})
    this.lastComplaint = message
  }
}

export async function watch(link: Link, options: WatchOptions): Promise<void> {
  const {folder, git, diagrams} = link.workspace
  const watcher = new Watcher(link, options, await git.position())
  const isRelevant = (file: string): boolean =>
    MODEL_FILE.test(file) || (!!diagrams && DIAGRAM_FILE.test(file)) || IGNORE_FILES.includes(path.basename(file))
  await mkdir(folder.root, {recursive: true})
  // Links inside the root are not followed, but the root itself may be one.
  const real = new Folder(await realpath(folder.root))
  const files = watchFiles(real.root, {
    ignoreInitial: true,
    followSymlinks: false,
    usePolling: !!options.pollFiles,
    interval: FILE_POLL_MS,
    ignored: (file, stats) =>
      NEVER_SYNCED.test(real.relative(file) ?? '') || (stats?.isFile() === true && !isRelevant(file)),
  })
  files.on('all', (kind, file) => watcher.saved(real.relative(file), kind.startsWith('unlink')))
  files.on('error', (error) =>
    options.onEvent({
      event: 'error',
      message: `Cannot watch every file: ${messageOf(error)}`,
      nextSteps: [],
      diagnostics: [],
    }),
  )
  const watching = new Promise<void>((resolve) => files.once('ready', resolve))
  await watcher.begin(watching, () => options.onEvent({event: 'ready', project: link.project.name, root: folder.root}))
  if (!options.signal.aborted) await once(options.signal, 'abort')
  await Promise.all([files.close(), watcher.stop()])
}
