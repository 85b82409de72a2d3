/** `.syson/operations/`: what each command that changed something has replaced, in the files and in SysON. */
import {readdir, rm, stat} from 'node:fs/promises'
import path from 'node:path'
import {z} from 'zod'
import {readJson, writeWhole} from './disk/stored-json'

const VERSION = 1
const LIMITS = {bytes: 50 * 2 ** 20, operations: 200}
const RECORD_FILE = /^(\d+)\.json$/

/** A missing text is a file that is not there. `from` is its former path, if it was renamed. */
const editSchema = z.object({
  path: z.string(),
  from: z.string().optional(),
  before: z.string().optional(),
  after: z.string().optional(),
  /** For a diagram: `before` has only the boxes that lost their places. */
  isPartial: z.boolean().optional(),
})
const operationSchema = z.object({
  command: z.string(),
  time: z.string(),
  /** The ID of the project, if it changed anything there. */
  project: z.string().optional(),
  /** What it did to model files and diagram files. */
  files: z.array(editSchema),
  /** What it did to SysON's documents, as text. */
  sent: z.array(editSchema),
  /** What it did to SysON's diagrams, each as its file would have it. */
  drawn: z.array(editSchema),
  /** The old and new qualified names of what it renamed or moved in SysON. */
  renames: z.array(z.tuple([z.string(), z.string()])),
  /** For an undo: the number of the operation that it reverses, and whether it got to its end. */
  undoes: z.object({number: z.number(), isFinished: z.boolean()}).optional(),
})

export type RecordedEdit = z.infer<typeof editSchema>
export type Operation = z.infer<typeof operationSchema> & {number: number}
export type OperationPart = Partial<Omit<Operation, 'number' | 'command' | 'time'>>

export class Operations {
  constructor(
    private readonly folder: string,
    private readonly limits = LIMITS,
  ) {}

  /** Newest first. */
  async numbers(): Promise<number[]> {
    const names = await readdir(this.folder).catch(() => [])
    return names.flatMap((name) => Number(RECORD_FILE.exec(name)?.[1]) || []).sort((a, b) => b - a)
  }

  async read(number: number): Promise<Operation | undefined> {
    const repair = 'Delete it. That operation can then not be undone.'
    const stored = await readJson(this.fileOf(number), VERSION, operationSchema, repair)
    return stored && {...stored, number}
  }

  async write({number, ...operation}: Operation): Promise<void> {
    await writeWhole(this.fileOf(number), `${JSON.stringify({version: VERSION, ...operation})}\n`)
  }

  async remove(number: number): Promise<void> {
    await rm(this.fileOf(number), {force: true})
  }

  /** Forgets the oldest operations that pass the limits. The latest stays, whatever its size. */
  async trim(): Promise<void> {
    const numbers = await this.numbers()
    const sizes = await Promise.all(
      numbers.map((number) =>
        stat(this.fileOf(number)).then(
          ({size}) => size,
          () => 0,
        ),
      ),
    )
    let total = 0
    for (const [at, number] of numbers.entries()) {
      total += sizes[at] ?? 0
      if (at > 0 && (total > this.limits.bytes || at >= this.limits.operations)) await this.remove(number)
    }
  }

  private fileOf(number: number): string {
    return path.join(this.folder, `${number}.json`)
  }
}

/** One command's entry in the record. It is written before each change that it tells of, so an interrupted one can be undone too. */
export class Recording {
  private operation: Operation | undefined

  constructor(
    private readonly operations: Operations,
    private readonly command: string,
    private readonly start: OperationPart = {},
  ) {}

  /** Returns a way to take the part out again, for a change that turns out not to have been made. */
  async add(part: OperationPart): Promise<() => Promise<void>> {
    const before = this.operation
    if (!(part.undoes && before) && !part.files?.[0] && !part.sent?.[0] && !part.drawn?.[0])
      return () => Promise.resolve()
    const old = before ?? {
      number: ((await this.operations.numbers())[0] ?? 0) + 1,
      command: this.command,
      time: new Date().toISOString(),
      ...{files: [], sent: [], drawn: [], renames: [], ...this.start},
    }
    this.operation = {
      ...old,
      ...part,
      files: [...old.files, ...(part.files ?? [])],
      sent: [...old.sent, ...(part.sent ?? [])],
      drawn: [...old.drawn, ...(part.drawn ?? [])],
      renames: [...old.renames, ...(part.renames ?? [])],
    }
    await this.operations.write(this.operation)
    if (!before) await this.operations.trim()
    return () => {
      this.operation = before
      return before ? this.operations.write(before) : this.operations.remove(old.number)
    }
  }
}
