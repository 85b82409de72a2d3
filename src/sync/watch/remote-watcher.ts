/** Tells when a project may have changed: by subscription, or by a slow beat for as long as that cannot be had. */
import {EventEmitter, once} from 'node:events'
import {subscribe, type Subscription} from '../../syson/project/events'
import type {Project} from '../../syson/project/project'

const FIRST_RETRY_MS = 1000
/** SysON tells its subscribers of a request before it answers that request, so this is seldom waited for. */
const ECHO_MS = 1000

export class RemoteWatcher {
  /** While the subscription is open: a value that changes whenever someone else may have changed the project. */
  epoch: object | undefined
  private subscription: Subscription | undefined
  private delay = FIRST_RETRY_MS
  private isStopped = false
  private timer: NodeJS.Timeout | undefined
  private lastEcho: string | undefined
  private readonly events = new EventEmitter()

  /** `pollMs` is the longest pause between two tries to subscribe. */
  constructor(
    private readonly project: Project,
    private readonly pollMs: number,
    private readonly onChange: () => void,
  ) {}

  /** Resolves once the first try to subscribe has worked, or failed, or outlasted `patience`. */
  async start(patience: AbortSignal): Promise<void> {
    const settled = this.next('settled', patience)
    void this.subscribe()
    await settled
  }

  stop(): void {
    this.isStopped = true
    clearTimeout(this.timer)
    this.subscription?.end()
  }

  /** The line is tried first, because a dead one is silent too. */
  async isStill(epoch: object): Promise<boolean> {
    return this.epoch === epoch && !!(await this.subscription?.ping()) && this.epoch === epoch
  }

  /** Whether the subscription has told of this request of ours, and is open even now. */
  async hasHeard(requestId: string): Promise<boolean> {
    const {subscription} = this
    if (this.epoch && this.lastEcho !== requestId) await this.next('echo', AbortSignal.timeout(ECHO_MS))
    return this.lastEcho === requestId && !!(await subscription?.ping()) && this.lastEcho === requestId
  }

  private async next(name: string, signal: AbortSignal): Promise<void> {
    await once(this.events, name, {signal}).catch(() => undefined)
  }

  private async subscribe(): Promise<void> {
    const listener = {onChange: (requestId?: string) => this.heard(requestId), onClose: () => this.closed()}
    this.subscription = await subscribe(this.project, listener).catch(() => void this.closed())
    if (this.isStopped) this.subscription?.end()
  }

  private heard(requestId: string | undefined): void {
    this.delay = FIRST_RETRY_MS
    if (this.epoch && requestId && this.project.isOwnRequest(requestId)) {
      this.lastEcho = requestId
      this.events.emit('echo')
    } else {
      this.epoch = {}
      this.events.emit('settled')
      this.onChange()
    }
  }

  private closed(): void {
    this.epoch = this.lastEcho = undefined
    this.events.emit('settled')
    if (this.isStopped) return
    const retry = (): void => {
      if (this.delay >= this.pollMs) this.onChange()
      this.delay *= 2
      void this.subscribe()
    }
    this.timer = setTimeout(retry, Math.min(this.delay, this.pollMs))
  }
}
