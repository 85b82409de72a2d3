/** The files in the user's cache that hold a server's libraries. */
import {isAscii} from 'node:buffer'
import {readdir, stat} from 'node:fs/promises'
import path from 'node:path'
import {isPublished, type Element} from '../model/element'
import type {Library} from '../syson/library/library'
import {unpackLibrary} from '../syson/library/packed-library'
import {textHash} from '../syson/project/stamp'
import {readIfExists, writeWhole} from '../workspace/disk/stored-json'

const FORMAT = 'syson-sync library 3'
/** Earlier releases took one listing's word that an element is absent. Their lists lack this mark, and do not count. */
const CONFIRMED = 'confirmed'

export interface StoredLibrary {
  key: string
  library: Library
  /** IDs that projects refer to and the server did not have either, so that they cause no second fetch. */
  absent: Set<string>
}

function fileName(text: string): string {
  return Buffer.from(textHash(text)).toString('hex').slice(0, 20)
}

export class LibraryStore {
  private readonly folder: string

  constructor(cacheFolder: string, url: string) {
    this.folder = path.join(cacheFolder, `library-${fileName(url)}`)
  }

  /** Nothing if the file is missing or damaged. */
  async read(key: string): Promise<StoredLibrary | undefined> {
    const bytes = await readIfExists(path.join(this.folder, key)).catch(() => undefined)
    const text = bytes?.toString(isAscii(bytes) ? 'latin1' : 'utf8')
    const [format, absent = '', hash, packed = ''] = text?.split('\n') ?? []
    if (format !== FORMAT || hash !== textHash(packed)) return undefined
    return {
      key,
      library: unpackLibrary(packed),
      absent: new Set(absent.startsWith(CONFIRMED) ? absent.split(' ').slice(1) : []),
    }
  }

  /** For work without a server: the libraries of that project, or else the standard ones that were fetched last. */
  async rootsFor(project: string | undefined): Promise<Element[]> {
    const key = project && (await this.keyOf(project))
    const own = key && (await this.read(key))
    if (own) return own.library.roots
    const keys = await readdir(this.folder).catch(() => [])
    const timeOf = async (key: string): Promise<number> => (await stat(path.join(this.folder, key))).mtimeMs
    const dated = await Promise.all(keys.map(async (key) => ({key, time: await timeOf(key)})))
    const newest = dated.sort((a, b) => b.time - a.time)[0]
    const roots = newest && (await this.read(newest.key))?.library.roots
    return roots?.filter((root) => !isPublished(root)) ?? []
  }

  /** Notes which libraries a project uses. `project` is its ID or name, as the configuration has it. */
  async noteUse(project: string, key: string): Promise<void> {
    if ((await this.keyOf(project)) !== key) await writeWhole(this.useFile(project), key).catch(() => undefined)
  }

  /** A cache that cannot be written only costs time. */
  async write({key, absent}: StoredLibrary, packed: string): Promise<void> {
    const lines = [FORMAT, [CONFIRMED, ...absent].join(' '), textHash(packed), packed]
    await writeWhole(path.join(this.folder, key), lines.join('\n')).catch(() => undefined)
  }

  private async keyOf(project: string): Promise<string | undefined> {
    return (await readIfExists(this.useFile(project)).catch(() => undefined))?.toString()
  }

  private useFile(project: string): string {
    return path.join(`${this.folder}-projects`, fileName(project))
  }
}
