/** `.syson/`: what this clone last synced, its record of operations, its lock and its backups. */
import {randomUUID} from 'node:crypto'
import {mkdir, readdir, rm} from 'node:fs/promises'
import path from 'node:path'
import {z} from 'zod'
import {DerivedCache} from './derived-cache'
import {diagramRecordSchema, type DiagramRecord} from './diagram-record'
import {withLock} from './disk/lock'
import {readIfExists, readJson, renameSoon, writeJson, writeWhole} from './disk/stored-json'
import {Exchanges} from './exchanges'
import {IdentityHints} from './identity-hints'
import {baseOf, baseSchema, packedJournalSchema, packJournal, unpackJournal, type Journal} from './journal'
import {STATE_FOLDER} from './layout'
import {dependencySchema} from './manifest'
import {Operations, Recording, type OperationPart} from './operations'
import {syncMarkSchema} from './sync-mark'

const VERSION = 1
const REPAIR = 'Delete it. The last synced texts are then looked for in Git, and no edit is overwritten.'

const baseFileSchema = z.object({
  version: z.literal(VERSION),
  base: baseSchema.extend({
    head: z
      .string()
      .regex(/^[\da-f]+$/)
      .optional()
      .catch(undefined),
  }),
  /** The first release kept the base alone. */
  journal: packedJournalSchema.min(1).optional(),
})
const librariesFileSchema = z.object({
  version: z.literal(VERSION),
  libraries: z.array(dependencySchema),
  syncs: z.array(syncMarkSchema).optional(),
})
const sentFileSchema = z.object({version: z.literal(VERSION), stamps: z.array(z.string())})
const duplicatingFileSchema = z.object({version: z.literal(VERSION), copies: z.array(z.string())})
const cloneFileSchema = z.object({version: z.literal(VERSION), id: z.string()})
const diagramsFileSchema = z.object({version: z.literal(VERSION), diagrams: z.array(diagramRecordSchema)})
/** The journal of a deleted document stays, since Git may bring its file back. */
const KINDS = ['base', 'gone'] as const
const JOURNAL_FILE = /^(base|gone)-(.*)\.json$/
/** Files are written a few at a time, since each waits for the disk. */
const BATCH = 16

type Journals = ReadonlyMap<string, Journal | undefined>

export type LibrariesRecord = Omit<z.infer<typeof librariesFileSchema>, 'version'>

export interface SyncState {
  /** By document ID. */
  journals: ReadonlyMap<string, Journal>
  /** What the ledger calls this clone. It gets that ID with its first push to the project. */
  clone: string | undefined
  /** Hashes of the stamps of a push that an earlier release sent, without seeing the answer. */
  sent: string[]
}

export class StateFolder {
  private readonly path: string
  readonly cache: DerivedCache
  readonly operations: Operations
  readonly identities: IdentityHints
  readonly exchanges: Exchanges

  constructor(parent: string) {
    this.path = path.join(parent, STATE_FOLDER)
    this.cache = new DerivedCache(path.join(this.path, 'cache'), () => this.create())
    this.operations = new Operations(path.join(this.path, 'operations'))
    this.identities = new IdentityHints(path.join(this.path, 'identities.json'))
    this.exchanges = new Exchanges(path.join(this.path, 'requirements'), () => this.create())
  }

  /** Nothing is written until a change is added to it, for which the workspace must be locked. */
  recording(command: string, start?: OperationPart): Recording {
    return new Recording(this.operations, command, start)
  }

  async read(projectId: string): Promise<SyncState> {
    const journals = new Map<string, Journal>()
    for (const name of await readdir(this.folderFor(projectId)).catch(() => [])) {
      const [, kind, encoded = ''] = JOURNAL_FILE.exec(name) ?? []
      const id = decodeURIComponent(encoded)
      const journal = id && !journals.has(id) ? await this.readJournal(projectId, id, kind) : []
      if (journal.length > 0) journals.set(id, journal)
    }
    return {journals, clone: await this.readClone(projectId), sent: await this.readSent(projectId)}
  }

  async readJournal(projectId: string, documentId: string, kind = 'base'): Promise<Journal> {
    const stored = await readJson(this.journalFile(projectId, documentId, kind), VERSION, baseFileSchema, REPAIR)
    return stored?.journal ? unpackJournal(stored.journal, stored.base.text) : stored ? [stored.base] : []
  }

  private async readSent(projectId: string): Promise<string[]> {
    return (await readJson(this.sentFile(projectId), VERSION, sentFileSchema, REPAIR))?.stamps ?? []
  }

  /** Those of every project that this folder has been linked to. */
  async allJournals(): Promise<Journal[]> {
    return [...(await this.allStates()).values()].flatMap(({journals}) => [...journals.values()])
  }

  /** `change` gives the very same journal to leave one as it is. */
  async changeJournals(change: (journal: Journal) => Journal): Promise<void> {
    for (const [projectId, {journals}] of await this.allStates())
      await this.settle(projectId, new Map([...journals].map(([id, journal]) => [id, change(journal)])), journals)
  }

  /** A damaged one is left out. A command that uses that project says what is wrong with it. */
  private async allStates(): Promise<Map<string, SyncState>> {
    const ids = (await readdir(path.join(this.path, 'projects')).catch(() => [])).map(decodeURIComponent)
    const states = await Promise.all(ids.map((id) => this.read(id).catch(() => undefined)))
    return new Map(states.flatMap((state, at) => (state ? [[ids[at] ?? '', state]] : [])))
  }

  async readClone(projectId: string): Promise<string | undefined> {
    return (await readJson(this.cloneFile(projectId), VERSION, cloneFileSchema, REPAIR))?.id
  }

  /** Gives this clone an ID if it has none yet. */
  async requireClone(projectId: string): Promise<string> {
    const known = await this.readClone(projectId)
    if (known !== undefined) return known
    const id = randomUUID().replaceAll('-', '').slice(0, 12)
    await this.create()
    await writeJson(this.cloneFile(projectId), {version: VERSION, id})
    return id
  }

  /** Sets or removes the journals that are not the `former` ones. */
  async settle(projectId: string, journals: Journals, former: Journals): Promise<void> {
    await this.create()
    const write = async ([id, journal = []]: [string, Journal | undefined]): Promise<void> => {
      const last = journal.findLast(({text}) => text !== undefined)
      const base = baseOf(last)
      const kind = base && (last === journal.at(-1) ? 'base' : 'gone')
      if (base && kind) {
        const stored = {version: VERSION, base: {...base, head: last?.head}, journal: packJournal(journal, base.text)}
        await writeWhole(this.journalFile(projectId, id, kind), `${JSON.stringify(stored)}\n`)
      }
      for (const other of KINDS) if (other !== kind) await rm(this.journalFile(projectId, id, other), {force: true})
    }
    const rest = [...journals].filter(([id, journal]) => journal !== former.get(id))
    while (rest.length > 0) await Promise.all(rest.splice(0, BATCH).map(write))
  }

  async readDiagrams(projectId: string): Promise<DiagramRecord[]> {
    return (await readJson(this.diagramsFile(projectId), VERSION, diagramsFileSchema, REPAIR))?.diagrams ?? []
  }

  async writeDiagrams(projectId: string, diagrams: DiagramRecord[]): Promise<void> {
    await this.create()
    await writeJson(this.diagramsFile(projectId), {version: VERSION, diagrams})
  }

  /** The published libraries as of the last sync. */
  readLibraries(projectId: string): Promise<LibrariesRecord | undefined> {
    return readJson(this.librariesFile(projectId), VERSION, librariesFileSchema, REPAIR)
  }

  async writeLibraries(projectId: string, record: LibrariesRecord): Promise<void> {
    await this.create()
    await writeJson(this.librariesFile(projectId), {version: VERSION, ...record})
  }

  /** If a request to duplicate the project has had no answer: the IDs of the copies that there were before it. */
  async readDuplicating(projectId: string): Promise<string[] | undefined> {
    return (await readJson(this.duplicatingFile(projectId), VERSION, duplicatingFileSchema, 'Delete it.'))?.copies
  }

  async noteDuplicating(projectId: string, copies: string[] | undefined): Promise<void> {
    await this.create()
    const file = this.duplicatingFile(projectId)
    await (copies ? writeJson(file, {version: VERSION, copies}) : rm(file, {force: true}))
  }

  /** A path at which nothing lies, for putting a folder together before it is moved into place. */
  async scratchFolder(name: string): Promise<string> {
    const folder = path.join(this.path, `new-${name}`)
    await rm(folder, {recursive: true, force: true})
    return folder
  }

  async moveToBackups(folder: string): Promise<void> {
    await this.create()
    const copy = this.backupFile(path.basename(folder))
    await mkdir(path.dirname(copy), {recursive: true})
    await renameSoon(folder, copy)
  }

  /** True the first time that it is asked in this clone. */
  async isFirstTime(topic: string): Promise<boolean> {
    const file = path.join(this.path, 'told', topic)
    if (await readIfExists(file)) return false
    await this.create()
    await writeWhole(file, '')
    return true
  }

  /** Returns the path of the copy. */
  async backUp(name: string, content: Buffer | string): Promise<string> {
    await this.create()
    const file = this.backupFile(name)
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
  private journalFile(projectId: string, documentId: string, kind: string): string {
    return path.join(this.folderFor(projectId), `${kind}-${encodeURIComponent(documentId)}.json`)
  }

  private diagramsFile(projectId: string): string {
    return path.join(this.folderFor(projectId), 'diagrams.json')
  }

  private librariesFile(projectId: string): string {
    return path.join(this.folderFor(projectId), 'libraries.json')
  }

  private backupFile(name: string): string {
    return path.join(this.path, 'backups', `${new Date().toISOString().replaceAll(':', '-')}-${name}`)
  }

  private cloneFile(projectId: string): string {
    return path.join(this.folderFor(projectId), 'clone.json')
  }

  private duplicatingFile(projectId: string): string {
    return path.join(this.folderFor(projectId), 'duplicating.json')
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
