/** The project ZIP: the one read that gives the whole of a project, and changes nothing. */
import {z} from 'zod'
import {messageOf, SyncError} from '../../errors'
import type {Element} from '../../model/element'
import {UPGRADE} from '../client/probe'
import {DocumentReader, type Content} from './document-json'
import {JsonZip} from './zip'

export interface StoredDocument extends Content {
  id: string
  name: string
}

export interface Diagram {
  id: string
  name: string
  /** The object ID of the element that it belongs to, and goes with. */
  targetId: string
  /** For `readRepresentation`. It is as it was when the diagram was last open. */
  content: unknown
}

export interface Snapshot {
  name: string
  documents: StoredDocument[]
  diagrams: Diagram[]
  /** The IDs of the editing contexts of the published libraries that the project uses. */
  dependencies: string[]
  /** The classes and features in it that only a newer SysON has. */
  unknown: string[]
  zip: Buffer
}

const manifestSchema = z.object({
  documentIdsToName: z.record(z.string(), z.string()),
  representations: z.record(z.string(), z.object({targetObjectURI: z.string().default('')})).default({}),
  dependencies: z.array(z.string()).catch([]),
})
const labelledSchema = z.object({label: z.string(), representation: z.unknown().optional()})

async function readContents(bytes: Buffer): Promise<Snapshot> {
  const zip = await JsonZip.open(bytes)
  const manifestPath = zip.paths().find((path) => path.endsWith('/manifest.json'))
  if (!manifestPath) throw new Error('it has no manifest.json')
  const folder = manifestPath.slice(0, -'manifest.json'.length)
  const json = (path: string): Promise<unknown> => zip.read(folder + path)
  const manifest = manifestSchema.parse(await json('manifest.json'))
  const reader = new DocumentReader()
  const documents: StoredDocument[] = []
  for (const [id, name] of Object.entries(manifest.documentIdsToName)) {
    documents.push({id, name, ...reader.read(await json(`documents/${id}.json`))})
  }
  reader.link()
  const diagrams: Diagram[] = []
  for (const [id, {targetObjectURI}] of Object.entries(manifest.representations)) {
    const stored = labelledSchema.safeParse(await json(`representations/${id}.json`).catch(() => undefined)).data
    diagrams.push({
      id,
      name: stored?.label ?? id,
      content: stored?.representation,
      targetId: targetObjectURI.split('#').at(-1) ?? '',
    })
  }
  documents.sort((a, b) => (a.name + a.id < b.name + b.id ? -1 : 1))
  return {
    name: folder.slice(0, -1),
    documents,
    diagrams,
    dependencies: manifest.dependencies,
    unknown: [...reader.unknown],
    zip: bytes,
  }
}

export async function readProjectZip(bytes: Buffer): Promise<Snapshot> {
  try {
    return await readContents(bytes)
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'its JSON has an unknown form' : messageOf(error)
    throw new SyncError('server', `The project ZIP cannot be read: ${cause}.`, [
      `Check that the project downloads from SysON in a browser. ${UPGRADE}`,
    ])
  }
}

export function rootsOf(documents: readonly Content[]): Element[] {
  return documents.flatMap(({root}) => root ?? [])
}
