/**
 * The first release could not print KerML, and wrote `x.kerml.sysml` for the document `x.kerml`, with little more than
 * its packages. Such a stub is no longer linked to that document, so nothing that happens to it reaches the server.
 */
import type {Snapshot} from '../../syson/project/project-zip'
import type {Stamp} from '../../syson/project/stamp'
import {KERML_FILE, safePath} from '../../workspace/disk/safe-path'
import type {Listing} from '../../workspace/folder'
import type {ManifestEntry} from '../../workspace/manifest'
import type {SyncState} from '../../workspace/state'

interface Known {
  journals: SyncState['journals']
  manifest: ManifestEntry | undefined
}

const STUB = /\.kerml\.sysml$/i

export function isStubStamp({path, name}: Stamp): boolean {
  return STUB.test(path) && !STUB.test(name) && KERML_FILE.test(name)
}

export function stubWarning(path: string): string {
  return `${path} is a stub for a KerML document, and is not synced. Delete it; with "kerml": true in .sysonrc, a pull writes the real text.`
}

export function withoutStubs(
  {documents}: Snapshot,
  listing: Listing,
  {journals, manifest}: Known,
): Known & {listing: Listing; stubs: string[]} {
  const inKerml = new Map(documents.flatMap(({id, name}) => (KERML_FILE.test(name) ? [[id, name]] : [])))
  const names = new Set(documents.map(({name}) => name))
  const entries = Object.entries(manifest?.documents ?? {})
  const isStub = (path: string | undefined, id: string): boolean => inKerml.has(id) && STUB.test(path ?? '')
  const paths = [
    ...[...inKerml.values()].map((name) => `${safePath(name)}.sysml`).filter((path) => !names.has(path)),
    ...entries.flatMap(([path, id]) => (isStub(path, id) ? path : [])),
  ]
  const stubs = [...new Set(paths)].filter((path) => listing.texts.has(path))
  return {
    stubs,
    listing: {...listing, texts: new Map([...listing.texts].filter(([path]) => !stubs.includes(path)))},
    journals: new Map([...journals].filter(([id, journal]) => !isStub(journal.at(-1)?.path, id))),
    manifest: manifest && {...manifest, documents: Object.fromEntries(entries.filter((entry) => !isStub(...entry)))},
  }
}
