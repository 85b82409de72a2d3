/**
 * `.syson/cache/`: what has been derived from a document or a file, so that it need not be derived again. It is only ever
 * a short cut. An entry that is missing, damaged, or from other content or another version of ours is simply made anew.
 */
import {createHash} from 'node:crypto'
import {readFileSync} from 'node:fs'
import {mkdir, readdir, readFile, rm, stat, writeFile} from 'node:fs/promises'
import path from 'node:path'
import {crc32} from 'node:zlib'

const UNUSED_MS = 30 * 24 * 60 * 60 * 1000
const VERSION = (JSON.parse(readFileSync(path.join(__dirname, '../../package.json'), 'utf8')) as {version: string})
  .version

function digest(...parts: string[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 32)
}

function headerFor(content: string, bytes: Buffer): Buffer {
  return Buffer.from(digest(VERSION, content, `${bytes.length} ${crc32(bytes)}`))
}

export class DerivedCache {
  private prepared: Promise<void> | undefined

  /** `create` makes the folder above, with its `.gitignore`. */
  constructor(
    private readonly folder: string,
    private readonly create: () => Promise<void>,
  ) {}

  /** A `slot` holds one entry, so a new version of a document takes the place of the old. `content` is a hash of the source. */
  async read(slot: string, content: string): Promise<Buffer | undefined> {
    const stored = await readFile(path.join(this.folder, digest(slot))).catch(() => undefined)
    const [header, bytes] = [stored?.subarray(0, 32), stored?.subarray(32)]
    return bytes && header?.equals(headerFor(content, bytes)) ? bytes : undefined
  }

  /** A cache that cannot be written only costs time. */
  async write(slot: string, content: string, bytes: Buffer): Promise<void> {
    await (this.prepared ??= this.prepare())
      .then(() => writeFile(path.join(this.folder, digest(slot)), [headerFor(content, bytes), bytes]))
      .catch(() => undefined)
  }

  /** For many small results, each under a hash of its source. Those that `work` does not ask for are dropped. */
  async withTable<T, Result>(slot: string, work: (table: ResultTable<T>) => Result | Promise<Result>): Promise<Result> {
    const stored = (await this.read(slot, ''))?.toString()
    const known = new Map<string, T>(stored ? (JSON.parse(stored) as [string, T][]) : [])
    const used = new Map<string, T>()
    const result = await work((key, derive) => {
      used.set(key, known.has(key) ? (known.get(key) as T) : derive())
      return used.get(key) as T
    })
    if ([...used.keys()].some((key) => !known.has(key)))
      await this.write(slot, '', Buffer.from(JSON.stringify([...used])))
    return result
  }

  private async prepare(): Promise<void> {
    await this.create()
    await mkdir(this.folder, {recursive: true})
    for (const name of await readdir(this.folder)) {
      const file = path.join(this.folder, name)
      if ((await stat(file)).mtimeMs < Date.now() - UNUSED_MS) await rm(file, {force: true})
    }
  }
}

/** Gives what `derive` gives, or gave for that key. */
export type ResultTable<T> = (key: string, derive: () => T) => T
