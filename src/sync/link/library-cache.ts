/** The libraries of a server, fetched once and kept per user. */
import {isAscii} from 'node:buffer'
import {readdir, stat} from 'node:fs/promises'
import path from 'node:path'
import {subtrees} from '../../model/element'
import {linkLibrary, readLibrary, type Library} from '../../syson/library/library'
import {packLibrary, unpackLibrary} from '../../syson/library/packed-library'
import type {Project} from '../../syson/project/project'
import {rootsOf, type Snapshot} from '../../syson/project/project-zip'
import {textHash} from '../../syson/project/stamp'
import {readIfExists, writeWhole} from '../../workspace/disk/stored-json'

const FORMAT = 'syson-sync library 3'

interface Cached {
  key: string
  library: Library
  /** IDs that projects refer to and the server did not have either, so that they cause no second fetch. */
  absent: Set<string>
}

async function readCached(file: string): Promise<Cached | undefined> {
  const bytes = await readIfExists(file).catch(() => undefined)
  const text = bytes?.toString(isAscii(bytes) ? 'latin1' : 'utf8')
  const [format, absent = '', hash, packed = ''] = text?.split('\n') ?? []
  if (format !== FORMAT || hash !== textHash(packed)) return undefined
  return {key: path.basename(file), library: unpackLibrary(packed), absent: new Set(absent.split(' '))}
}

function libraryTargets(snapshot: Snapshot): string[] {
  const ids = new Set<string>()
  for (const {references} of subtrees(rootsOf(snapshot.documents)))
    for (const {target} of references) if (target?.library !== undefined) ids.add(target.id)
  return [...ids]
}

export class LibraryCache {
  private current: Cached | undefined
  private mustRefetch = false
  private schema: Map<string, string[]> | undefined
  private readonly folder: string

  constructor(cacheFolder: string, url: string) {
    this.folder = path.join(cacheFolder, `library-${Buffer.from(textHash(url)).toString('hex').slice(0, 20)}`)
  }

  /** For when the server may have been upgraded. */
  refetchOnNextUse(): void {
    this.mustRefetch = true
    this.schema = undefined
  }

  /** The library that was fetched last, for work without a server. */
  async offline(): Promise<Library | undefined> {
    const files = (await readdir(this.folder).catch(() => [])).map((name) => path.join(this.folder, name))
    const dated = await Promise.all(files.map(async (file) => ({file, time: (await stat(file)).mtimeMs})))
    const newest = dated.sort((a, b) => b.time - a.time)[0]
    return newest && (await readCached(newest.file))?.library
  }

  async schemaOf(project: Project): Promise<Map<string, string[]>> {
    return (this.schema ??= await project.server.schema())
  }

  /** Also points the snapshot's references at the library's elements. A server is probed before its library is fetched. */
  async libraryFor(project: Project, snapshot: Snapshot, onFetch: () => void): Promise<Library> {
    const {explorer} = await project.editingContext()
    // SysON does not tell its version, for which its schema stands.
    const schema = await this.schemaOf(project)
    const key = Buffer.from(textHash(JSON.stringify([explorer, JSON.stringify(snapshot.dependencies), [...schema]])))
      .toString('hex')
      .slice(0, 20)
    const file = path.join(this.folder, key)
    let cached = this.current?.key === key ? this.current : await readCached(file)
    const targets = libraryTargets(snapshot)
    const isKnown = (id: string): boolean => !!cached && (!!cached.library.byId.get(id) || cached.absent.has(id))
    if (!cached || this.mustRefetch || !targets.every(isKnown)) {
      onFetch()
      await project.probe(schema)
      const packed = packLibrary(readLibrary(await project.libraryRows(snapshot.documents.map(({id}) => id))).roots)
      const library = unpackLibrary(packed)
      const absent = [...(cached?.absent ?? []), ...targets].filter((id) => !library.byId.get(id))
      cached = {key, library, absent: new Set(absent)}
      this.mustRefetch = false
      // A cache that cannot be written only costs time.
      await writeWhole(file, [FORMAT, [...cached.absent].join(' '), textHash(packed), packed].join('\n')).catch(
        () => undefined,
      )
    }
    this.current = cached
    linkLibrary(rootsOf(snapshot.documents), cached.library)
    return cached.library
  }
}
