// A third person, who has `watch --pull` running all the while, and saves without waiting for it.
import {exclusively} from '../../../src/sync/link/link'
import {watch} from '../../../src/sync/watch/watch'
import {until} from '../folder'
import {Author} from './author'

export class Watcher extends Author {
  private readonly controller = new AbortController()
  events = []
  link
  done

  async start() {
    this.link = await this.folder.link()
    const onEvent = (event) => this.events.push(event)
    const pollMs = this.team.world.isLive ? 10_000 : 2000
    this.done = watch(this.link, {pull: true, pollMs, signal: this.controller.signal, onEvent})
    await until(() => this.events.length > 0)
    return this
  }

  /** Under the lock, since a pull cannot notice a save that falls between its look at a file and its write. */
  private alone(work) {
    return exclusively(this.link, async () => work())
  }

  async save() {
    await this.alone(() => {
      this.commit()
      this.edit()
    })
    await this.catchUp()
  }

  async catchUp() {
    await until(async () => {
      await this.alone(() => this.settle())
      return (await this.folder.status()).length === 0 && !(await this.alone(() => this.joinTwins()))
    }, `the watch to catch up`).catch((error) =>
      Promise.reject(new Error(`${error.message}: ${JSON.stringify(this.events.slice(-3))}`)),
    )
  }

  async stop() {
    this.controller.abort()
    await this.done
  }
}
