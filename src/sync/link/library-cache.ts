/** The libraries of a server, fetched once and kept per user. */
import {LibraryStore, type StoredLibrary} from '../../local/library-store'
import {subtrees} from '../../model/element'
import {linkLibrary, readLibrary, type Library} from '../../syson/library/library'
import {packLibrary, unpackLibrary} from '../../syson/library/packed-library'
import type {Project} from '../../syson/project/project'
import {rootsOf, type Snapshot} from '../../syson/project/project-zip'
import {textHash} from '../../syson/project/stamp'

function libraryTargets(snapshot: Snapshot): string[] {
  const ids = new Set<string>()
  for (const {references} of subtrees(rootsOf(snapshot.documents)))
    for (const {target} of references) if (target?.library !== undefined) ids.add(target.id)
  return [...ids]
}

const MOST_LISTINGS = 4

/** A busy server has been seen to leave elements out. So one that is missing counts as absent only if two listings agree. */
async function completeListing(list: () => Promise<string[]>, targets: readonly string[]): Promise<Library> {
  let rows = await list()
  for (let count = 1; ; count++) {
    const library = readLibrary(rows)
    if (count === MOST_LISTINGS || targets.every((id) => library.byId.get(id))) return library
    const again = await list()
    if (again.length === rows.length) return library
    if (again.length > rows.length) rows = again
  }
}

export class LibraryCache {
  private current: StoredLibrary | undefined
  private mustRefetch = false
  private schema: Map<string, string[]> | undefined
  private readonly store: LibraryStore

  constructor(cacheFolder: string, url: string) {
    this.store = new LibraryStore(cacheFolder, url)
  }

  /** For when the server may have been upgraded. */
  refetchOnNextUse(): void {
    this.mustRefetch = true
    this.schema = undefined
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
    let cached = this.current?.key === key ? this.current : await this.store.read(key)
    const targets = libraryTargets(snapshot)
    const isKnown = (id: string): boolean => !!cached && (!!cached.library.byId.get(id) || cached.absent.has(id))
    if (!cached || this.mustRefetch || !targets.every(isKnown)) {
      onFetch()
      await project.probe(schema)
      const list = (): Promise<string[]> => project.libraryRows(snapshot.documents.map(({id}) => id))
      const packed = packLibrary((await completeListing(list, targets)).roots)
      const library = unpackLibrary(packed)
      const absent = [...(cached?.absent ?? []), ...targets].filter((id) => !library.byId.get(id))
      cached = {key, library, absent: new Set(absent)}
      this.mustRefetch = false
      await this.store.write(cached, packed)
    }
    if (this.current !== cached) for (const name of [project.id, project.name]) await this.store.noteUse(name, key)
    this.current = cached
    linkLibrary(rootsOf(snapshot.documents), cached.library)
    return cached.library
  }
}
