/** `.syson/`: what this clone last synced, its lock and its backups. */
import {mkdir, readdir, readFile, rm, writeFile} from 'node:fs/promises'
import {hostname} from 'node:os'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {lock} from 'proper-lockfile'
import {z} from 'zod'
import {codeOf, SyncError} from '../errors'
import {readIfExists, readJson, writeJson, writeWhole} from './stored-json'

const VERSION = 1
const REPAIR = 'Delete it. The last synced texts are then looked for in Git, and no edit is overwritten.'
const LOCK_WAIT_MS = 60_000
const LOCK_STALE_MS = 45_000

const baseSchema = z.object({
  path: z.string(),
  /** What the server called the document. Another name there now is a rename. */
  label: z.string(),
  text: z.string(),
  /** The remote text, where it meant the same as `text` but was written differently. */
  remoteText: z.string().optional(),
  /** The commit that was checked out when this became the base. */
  head: z.string().optional(),
})
const stateSchema = z.object({
  version: z.literal(VERSION),
  /** By document ID. */
  bases: z.record(z.string(), baseSchema),
  /** Hashes of the stamps of a push that was sent, but whose answer has not been seen. */
  sent: z.array(z.string()),
})

export type Base = z.infer<typeof baseSchema>

export interface SyncState {
  bases: Map<string, Base>
  sent: string[]
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) !== 'ESRCH'
  }
}

export class StateFolder {
  private readonly path: string

  constructor(parent: string) {
    this.path = path.join(parent, '.syson')
  }

  async read(projectId: string): Promise<SyncState> {
    const stored = await readJson(this.fileFor(projectId), VERSION, stateSchema, REPAIR)
    return {bases: new Map(Object.entries(stored?.bases ?? {})), sent: stored?.sent ?? []}
  }

  /** The last synced texts of every project that this folder has been linked to. */
  async allTexts(): Promise<string[]> {
    const files = await readdir(path.join(this.path, 'projects')).catch(() => [])
    const states = await Promise.all(
      files.map((file) => this.read(decodeURIComponent(path.parse(file).name)).catch(() => undefined)),
    )
    return states.flatMap((state) => [...(state?.bases.values() ?? [])].map(({text}) => text))
  }

  async write(projectId: string, {bases, sent}: SyncState): Promise<void> {
    await this.create()
    await writeJson(this.fileFor(projectId), {version: VERSION, bases: Object.fromEntries(bases), sent})
  }

  /** Returns the path of the copy. */
  async backUp(name: string, content: Buffer | string): Promise<string> {
    await this.create()
    const file = path.join(this.path, 'backups', `${new Date().toISOString().replaceAll(':', '-')}-${name}`)
    await writeWhole(file, content)
    return file
  }

  /** Runs `work` while no other syson-sync process writes in this folder. */
  async locked<T>(work: () => Promise<T>, onWait: () => void): Promise<T> {
    await this.create()
    const release = await this.acquire(onWait)
    try {
      await writeFile(path.join(this.path, 'lock-owner'), `${hostname()} ${process.pid}`)
      return await work()
    } finally {
      await rm(path.join(this.path, 'lock-owner'), {force: true})
      await release().catch(() => undefined)
    }
  }

  private async acquire(onWait: () => void): Promise<() => Promise<void>> {
    const lockfilePath = path.join(this.path, 'lock')
    const ownerFile = path.join(this.path, 'lock-owner')
    for (const deadline = Date.now() + LOCK_WAIT_MS; Date.now() < deadline; await sleep(100)) {
      try {
        // A lock that was taken from us for being stale does no harm to the server, whose guard still holds.
        return await lock(this.path, {lockfilePath, stale: LOCK_STALE_MS, onCompromised: () => undefined})
      } catch (error) {
        if (codeOf(error) !== 'ELOCKED') throw error
      }
      const [host, pid] = (await readFile(ownerFile, 'utf8').catch(() => '')).split(' ')
      if (host !== hostname() || isRunning(Number(pid))) onWait()
      else
        await rm(ownerFile).then(
          () => rm(lockfilePath, {recursive: true, force: true}),
          () => undefined,
        )
    }
    throw new SyncError('refused', 'Another syson-sync process is at work in this folder.', [
      'Wait for it to finish, then run this again.',
    ])
  }

  private fileFor(projectId: string): string {
    return path.join(this.path, 'projects', `${encodeURIComponent(projectId)}.json`)
  }

  private async create(): Promise<void> {
    await mkdir(this.path, {recursive: true})
    const ignoreFile = path.join(this.path, '.gitignore')
    if (!(await readIfExists(ignoreFile))) await writeWhole(ignoreFile, '*\n')
  }
}
