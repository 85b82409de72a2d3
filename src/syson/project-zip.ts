/** The project ZIP: the one read that gives the whole of a project, and changes nothing. */
import JSZip from 'jszip'
import {z} from 'zod'
import {messageOf, SyncError} from '../errors'
import type {Element} from '../model/element'
import {DocumentReader, type Content} from './document-json'

const MAX_UNPACKED_BYTES = 2 ** 31

export interface StoredDocument extends Content {
  id: string
  name: string
}

export interface Diagram {
  id: string
  name: string
  /** The object ID of the element that it belongs to, and goes with. */
  targetId: string
}

export interface Snapshot {
  name: string
  documents: StoredDocument[]
  diagrams: Diagram[]
  /** The published libraries that the project uses, in a form that can be compared. */
  dependencies: string
  zip: Buffer
}

const manifestSchema = z.object({
  documentIdsToName: z.record(z.string(), z.string()),
  representations: z.record(z.string(), z.object({targetObjectURI: z.string().default('')})).default({}),
  dependencies: z.unknown().optional(),
})
const labelSchema = z.object({label: z.string()})

function unpackedSize(zip: JSZip): number {
  // JSZip knows the sizes from the archive's directory, but has no public way to ask.
  const entries = Object.values(zip.files) as {_data?: {uncompressedSize?: number}}[]
  return entries.reduce((sum, entry) => sum + ((entry._data?.uncompressedSize ?? 0) >>> 0), 0)
}

async function readContents(bytes: Buffer): Promise<Snapshot> {
  const zip = await JSZip.loadAsync(bytes)
  if (unpackedSize(zip) > MAX_UNPACKED_BYTES) throw new Error('it unpacks to more than the limit of 2 GB')
  const manifestPath = Object.keys(zip.files).find((path) => path.endsWith('/manifest.json'))
  if (!manifestPath) throw new Error('it has no manifest.json')
  const folder = manifestPath.slice(0, -'manifest.json'.length)
  const json = async (path: string): Promise<unknown> => {
    const entry = zip.file(folder + path)
    if (!entry) throw new Error(`it lacks ${path}`)
    return JSON.parse((await entry.async('nodebuffer')).toString('utf8'))
  }
  const manifest = manifestSchema.parse(await json('manifest.json'))
  const reader = new DocumentReader()
  const documents: StoredDocument[] = []
  for (const [id, name] of Object.entries(manifest.documentIdsToName)) {
    documents.push({id, name, ...reader.read(await json(`documents/${id}.json`))})
  }
  reader.link()
  const diagrams: Diagram[] = []
  for (const [id, {targetObjectURI}] of Object.entries(manifest.representations)) {
    const label = labelSchema.safeParse(await json(`representations/${id}.json`).catch(() => undefined))
    diagrams.push({id, name: label.data?.label ?? id, targetId: targetObjectURI.split('#').at(-1) ?? ''})
  }
  documents.sort((a, b) => (a.name + a.id < b.name + b.id ? -1 : 1))
  return {
    name: folder.slice(0, -1),
    documents,
    diagrams,
    dependencies: JSON.stringify(manifest.dependencies ?? []),
    zip: bytes,
  }
}

export async function readProjectZip(bytes: Buffer): Promise<Snapshot> {
  try {
    return await readContents(bytes)
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'its JSON has an unknown form' : messageOf(error)
    throw new SyncError('server', `The project ZIP cannot be read: ${cause}.`, [
      'Check that the project downloads from SysON in a browser, and that the server runs SysON 2026.7 or later.',
    ])
  }
}

export function rootsOf(documents: readonly Content[]): Element[] {
  return documents.flatMap(({root}) => root ?? [])
}
