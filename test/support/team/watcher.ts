// A third person, under `watch --pull`. The seed says when that pulls, where the command goes by the clock.
import {RemoteWatcher} from '../../../src/sync/watch/remote-watcher'
import {Session} from '../../../src/sync/watch/session'
import {Author, FILE_OF} from './author'

const HOOKS = {settle: async () => undefined, confirm: async () => undefined}

export class Watcher extends Author {
  remote
  session

  async start() {
    const link = await this.folder.link()
    this.remote = new RemoteWatcher(link.project, 60_000, () => undefined)
    this.session = new Session(link, this.remote, true)
    await this.remote.start(AbortSignal.timeout(60_000))
    await this.session.prepare()
    return this
  }

  async pull() {
    await this.team.pulling(this, () => this.session.pull())
  }

  /** The save goes out on what the watch remembers, whatever has happened in SysON since. If that fails, it pulls first. */
  async save() {
    this.commit()
    this.edit()
    const push = () => this.team.pushing(this, () => this.session.push(Object.values(FILE_OF), HOOKS))
    if (await push()) return
    await this.pull()
    expect(await push()).toBe(true)
  }

  stop() {
    this.remote?.stop()
  }
}
