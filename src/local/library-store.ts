/** The files in the user's cache that hold a server's libraries. */
import {isAscii} from 'node:buffer'
import {readdir, stat} from 'node:fs/promises'
import path from 'node:path'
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

export class LibraryStore {
  private readonly folder: string

  constructor(cacheFolder: string, url: string) {
    this.folder = path.join(cacheFolder, `library-${Buffer.from(textHash(url)).toString('hex').slice(0, 20)}`)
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

  /** The library that was fetched last, for work without a server. */
  async latest(): Promise<Library | undefined> {
    const keys = await readdir(this.folder).catch(() => [])
    const timeOf = async (key: string): Promise<number> => (await stat(path.join(this.folder, key))).mtimeMs
    const dated = await Promise.all(keys.map(async (key) => ({key, time: await timeOf(key)})))
    const newest = dated.sort((a, b) => b.time - a.time)[0]
    return newest && (await this.read(newest.key))?.library
  }

  /** A cache that cannot be written only costs time. */
  async write({key, absent}: StoredLibrary, packed: string): Promise<void> {
    const lines = [FORMAT, [CONFIRMED, ...absent].join(' '), textHash(packed), packed]
    await writeWhole(path.join(this.folder, key), lines.join('\n')).catch(() => undefined)
  }
}
