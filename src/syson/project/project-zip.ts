/** The project ZIP: the one read that gives the whole of a project, and changes nothing. */
import {z} from 'zod'
import {messageOf, SyncError} from '../../errors'
import type {Element} from '../../model/element'
import {UPGRADE} from '../client/probe'
import {DocumentReader, type Content} from './document-json'
import {textHash} from './stamp'
import {JsonZip, type UnpackedFiles} from './zip'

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
  /** By root as it was read: a hash of its document, and of which elements its references to other documents find. */
  hashes: WeakMap<Element, string>
  zip: Buffer
}

const manifestSchema = z.object({
  documentIdsToName: z.record(z.string(), z.string()),
  representations: z.record(z.string(), z.object({targetObjectURI: z.string().default('')})).default({}),
  dependencies: z.array(z.string()).catch([]),
})
const labelledSchema = z.object({label: z.string(), representation: z.unknown().optional()})

async function readContents(bytes: Buffer, unpacked?: UnpackedFiles): Promise<Snapshot> {
  const zip = await JsonZip.open(bytes, unpacked)
  const manifestPath = zip.paths().find((path) => path.endsWith('/manifest.json'))
  if (!manifestPath) throw new Error('it has no manifest.json')
  const folder = manifestPath.slice(0, -'manifest.json'.length)
  const json = async (path: string): Promise<unknown> => (await zip.read(folder + path)).json
  const manifest = manifestSchema.parse(await json('manifest.json'))
  const reader = new DocumentReader()
  const documents: StoredDocument[] = []
  const hashes = new WeakMap<Element, string>()
  for (const [id, name] of Object.entries(manifest.documentIdsToName)) {
    const {json: stored, hash} = await zip.read(`${folder}documents/${id}.json`)
    const content = reader.read(stored)
    documents.push({id, name, ...content})
    if (hash && content.root) hashes.set(content.root, hash)
  }
  for (const [root, targets] of reader.link())
    if (hashes.has(root)) hashes.set(root, textHash(hashes.get(root) + targets.join()))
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
    hashes,
    zip: bytes,
  }
}

export async function readProjectZip(bytes: Buffer, unpacked?: UnpackedFiles): Promise<Snapshot> {
  try {
    return await readContents(bytes, unpacked)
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
