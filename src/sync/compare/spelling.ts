/** An accent is one character (NFC) or two (NFD, as on macOS). Paths from elsewhere take the spelling that the disk has. */
import type {Journal} from '../../workspace/journal'
import type {ManifestEntry} from '../../workspace/manifest'

export type Spelling = (path: string) => string

/** What a folder remembers of a project. */
export interface Known {
  journals: ReadonlyMap<string, Journal>
  manifest: ManifestEntry | undefined
}

export function spellingOf(files: ReadonlyMap<string, unknown>): Spelling {
  const composed = new Map([...files.keys()].map((path) => [path.normalize('NFC'), path]))
  return (path) => (files.has(path) ? path : (composed.get(path.normalize('NFC')) ?? path))
}

export function respelled({journals, manifest}: Known, spelled: Spelling): Known {
  const journalOf = (journal: Journal): Journal =>
    journal.map((sync) => ({...sync, path: spelled(sync.path), label: spelled(sync.label)}))
  const documents = Object.entries(manifest?.documents ?? {}).map(([path, id]): [string, string] => [spelled(path), id])
  return {
    journals: new Map([...journals].map(([id, journal]) => [id, journalOf(journal)])),
    manifest: manifest && {...manifest, documents: Object.fromEntries(documents)},
  }
}
