/** `.syson/`: what this clone last synced, its lock and its backups. */
import {mkdir, readdir, rm} from 'node:fs/promises'
import path from 'node:path'
import {isDeepStrictEqual} from 'node:util'
import {z} from 'zod'
import {STATE_FOLDER} from './layout'
import {withLock} from './lock'
import {readIfExists, readJson, writeJson, writeWhole} from './stored-json'

const VERSION = 1
const REPAIR = 'Delete it. The last synced texts are then looked for in Git, and no edit is overwritten.'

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
const baseFileSchema = z.object({version: z.literal(VERSION), base: baseSchema})
const sentFileSchema = z.object({version: z.literal(VERSION), stamps: z.array(z.string())})
const BASE_FILE = /^base-(.*)\.json$/
/** Files are written a few at a time, since each waits for the disk. */
const BATCH = 16

export type Base = z.infer<typeof baseSchema>

type Bases = ReadonlyMap<string, Base | undefined>

export interface SyncState {
  /** By document ID. */
  bases: Map<string, Base>
  /** Hashes of the stamps of a push that was sent, but whose answer has not been seen. */
  sent: string[]
}

export class StateFolder {
  private readonly path: string

  constructor(parent: string) {
    this.path = path.join(parent, STATE_FOLDER)
  }

  async read(projectId: string): Promise<SyncState> {
    const bases = new Map<string, Base>()
    for (const name of await readdir(this.folderFor(projectId)).catch(() => [])) {
      const id = decodeURIComponent(BASE_FILE.exec(name)?.[1] ?? '')
      const base = id ? await this.readBase(projectId, id) : undefined
      if (base) bases.set(id, base)
    }
    return {bases, sent: await this.readSent(projectId)}
  }

  async readBase(projectId: string, documentId: string): Promise<Base | undefined> {
    return (await readJson(this.baseFile(projectId, documentId), VERSION, baseFileSchema, REPAIR))?.base
  }

  private async readSent(projectId: string): Promise<string[]> {
    return (await readJson(this.sentFile(projectId), VERSION, sentFileSchema, REPAIR))?.stamps ?? []
  }

  /** The last synced texts of every project that this folder has been linked to. */
  async allTexts(): Promise<string[]> {
    const files = await readdir(path.join(this.path, 'projects')).catch(() => [])
    const states = await Promise.all(files.map((file) => this.read(decodeURIComponent(file)).catch(() => undefined)))
    return states.flatMap((state) => [...(state?.bases.values() ?? [])].map(({text}) => text))
  }

  async addSent(projectId: string, hashes: string[]): Promise<void> {
    await this.create()
    const stamps = [...(await this.readSent(projectId)), ...hashes]
    await writeJson(this.sentFile(projectId), {version: VERSION, stamps})
  }

  /** Sets or removes the bases that differ from the `former` ones. Only then does it forget what was sent. */
  async settle(projectId: string, bases: Bases, former: Bases): Promise<void> {
    await this.create()
    const write = ([id, base]: [string, Base | undefined]): Promise<void> => {
      const file = this.baseFile(projectId, id)
      return base ? writeJson(file, {version: VERSION, base}) : rm(file, {force: true})
    }
    const flat = (base: Base | undefined): unknown[] => [
      base?.path,
      base?.label,
      base?.text,
      base?.remoteText,
      base?.head,
    ]
    const rest = [...bases].filter(([id, base]) => !isDeepStrictEqual(flat(base), flat(former.get(id))))
    while (rest.length > 0) await Promise.all(rest.splice(0, BATCH).map(write))
    await rm(this.sentFile(projectId), {force: true})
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
    return withLock(this.path, work, onWait)
  }

  private folderFor(projectId: string): string {
    return path.join(this.path, 'projects', encodeURIComponent(projectId).replaceAll('.', '%2E'))
  }

  /** Each document has a file of its own, so that syncing one takes no longer in a large project. */
  private baseFile(projectId: string, documentId: string): string {
    return path.join(this.folderFor(projectId), `base-${encodeURIComponent(documentId)}.json`)
  }

  private sentFile(projectId: string): string {
    return path.join(this.folderFor(projectId), 'sent.json')
  }

  private async create(): Promise<void> {
    await mkdir(this.path, {recursive: true})
    const ignoreFile = path.join(this.path, '.gitignore')
    if (!(await readIfExists(ignoreFile))) await writeWhole(ignoreFile, '*\n')
  }
}
