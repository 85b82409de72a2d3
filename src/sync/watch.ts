/** Pushes each save, one push at a time, and with `pull` also brings in each edit made in SysON. */
import {once} from 'node:events'
import {mkdir} from 'node:fs/promises'
import path from 'node:path'
import {watch as watchFiles} from 'chokidar'
import {messageOf, SyncError, type Diagnostic, type NextStep} from '../errors'
import {IGNORE_FILES, NEVER_SYNCED} from '../workspace/folder'
import type {GitPosition} from '../workspace/git'
import {MODEL_FILE} from '../workspace/safe-path'
import {pathOf, type FileState} from './file-state'
import type {Link} from './link'
import {pull, type PullResult} from './pull'
import {push, type PushResult} from './push'
import {watchRemote} from './remote-watcher'

/** Long enough for the steps of one save, and of "save all", to count as one. */
const SETTLE_MS = 80
/** A file that is gone may be an editor's save by rename, half done. */
const SETTLE_AFTER_UNLINK_MS = 600
const RETRY_MS = {first: 1000, longest: 15_000}
const POLL_MS = 15_000

export type WatchEvent =
  | {event: 'ready'; project: string; root: string}
  | ({event: 'pushed'} & PushResult)
  | ({event: 'pulled'} & PullResult)
  | {event: 'held' | 'error'; message: string; nextSteps: NextStep[]; diagnostics: Diagnostic[]}

export interface WatchOptions {
  pull?: boolean
  /** How often to look at SysON while its subscription cannot be had. */
  pollMs?: number
  /** Ends the watch, once any push that is under way has finished. */
  signal: AbortSignal
  onEvent: (event: WatchEvent) => void
}

class SavedAgain extends Error {}

class Watcher {
  private wantsPush = true
  private wantsPull: boolean
  private timer: NodeJS.Timeout | undefined
  private running: Promise<void> | undefined
  private retryMs = RETRY_MS.first
  /** So that a reason which still holds is not repeated by every retry. */
  private lastComplaint = ''

  constructor(
    private readonly link: Link,
    private readonly options: WatchOptions,
    private start: GitPosition | undefined,
  ) {
    this.wantsPull = options.pull === true
  }

  saved(delay: number): void {
    this.wantsPush = true
    this.lastComplaint = ''
    this.schedule(delay)
  }

  changedRemotely(): void {
    this.wantsPull = true
    if (!this.timer) this.schedule(0)
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer)
    await this.running
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer)
    if (this.options.signal.aborted) return
    this.timer = setTimeout(() => {
      this.timer = undefined
      this.running ??= this.run().then((next) => {
        this.running = undefined
        if (!this.timer && (this.wantsPush || this.wantsPull)) this.schedule(next)
      })
    }, delay)
  }

  /** Returns how long to wait before doing whatever is still wanted. */
  private async run(): Promise<number> {
    const wanted = {push: this.wantsPush, pull: this.wantsPull}
    this.wantsPush = this.wantsPull = false
    try {
      const pause = await this.reasonToPause()
      if (pause) {
        this.complain('held', pause)
        this.wantsPush ||= wanted.push
        this.wantsPull ||= wanted.pull
        return RETRY_MS.first
      }
      const hasPulled = wanted.pull && (await this.pull())
      if (wanted.push || hasPulled) await this.push()
      this.retryMs = RETRY_MS.first
      return 0
    } catch (error) {
      if (error instanceof SavedAgain) {
        this.wantsPush = true
        return SETTLE_MS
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
    const result = await pull(this.link)
    if (result.files.length > 0) this.emit({event: 'pulled', ...result})
    const [conflict] = result.conflicts
    if (!conflict) return result.files.length > 0
    throw new SyncError('refused', `Conflict in ${conflict.path}: ${conflict.reason}.`, [
      "Settle it in the file, or with 'syson-sync pull --ours' or '--theirs'.",
    ])
  }

  private async push(): Promise<void> {
    const confirm = async (files: FileState[]): Promise<void> => {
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
    const result = await push(this.link, {}, {confirm}).catch(async (error: unknown) => {
      const mayHelp = this.options.pull && error instanceof SyncError && error.kind === 'refused'
      if (mayHelp && (await this.pull())) return push(this.link, {}, {confirm})
      throw error
    })
    if (result.applied) this.emit({event: 'pushed', ...result})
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
  const {folder, git} = link.workspace
  const watcher = new Watcher(link, options, await git.position())
  const isRelevant = (file: string): boolean => MODEL_FILE.test(file) || IGNORE_FILES.includes(path.basename(file))
  await mkdir(folder.root, {recursive: true})
  const files = watchFiles(folder.root, {
    ignoreInitial: true,
    followSymlinks: false,
    ignored: (file, stats) =>
      NEVER_SYNCED.test(folder.relative(file) ?? '') || (stats?.isFile() === true && !isRelevant(file)),
  })
  files.on('all', (kind) => watcher.saved(kind.startsWith('unlink') ? SETTLE_AFTER_UNLINK_MS : SETTLE_MS))
  files.on('error', (error) =>
    options.onEvent({
      event: 'error',
      message: `Cannot watch every file: ${messageOf(error)}`,
      nextSteps: [],
      diagnostics: [],
    }),
  )
  await new Promise<void>((resolve) => files.once('ready', resolve))
  options.onEvent({event: 'ready', project: link.project.name, root: folder.root})
  watcher.saved(0)
  const stopRemote = options.pull
    ? watchRemote(link.project, options.pollMs ?? POLL_MS, () => watcher.changedRemotely())
    : undefined
  if (!options.signal.aborted) await once(options.signal, 'abort')
  stopRemote?.()
  await Promise.all([files.close(), watcher.stop()])
}
