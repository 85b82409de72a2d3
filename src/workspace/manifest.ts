/** `syson-manifest.json`: which document each file is, for every remote. It goes into Git. */
import path from 'node:path'
import {z} from 'zod'
import {MANIFEST_FILE} from './layout'
import {readJson, writeJson} from './stored-json'

const VERSION = 1
const REPAIR = 'Restore it from Git, or delete it: files are then linked to documents by their paths again.'

const linkSchema = z.object({
  project: z.string(),
  documents: z.record(z.string(), z.string()),
  /** By document ID: the hash of the text with which a file came from SysON, where no stamp knows that text. */
  firstTexts: z.record(z.string(), z.string()).optional(),
})
const manifestSchema = z.object({version: z.literal(VERSION), remotes: z.record(z.string(), linkSchema)})

/** A project's ID, and the ID of the document for each path. */
export type ManifestEntry = z.infer<typeof linkSchema>

function sorted<T>(record: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)))
}

export async function readManifest(folder: string): Promise<Map<string, ManifestEntry>> {
  const manifest = await readJson(path.join(folder, MANIFEST_FILE), VERSION, manifestSchema, REPAIR)
  return new Map(Object.entries(manifest?.remotes ?? {}))
}

export async function writeManifest(folder: string, remote: string, entry: ManifestEntry): Promise<void> {
  const {project, documents, firstTexts = {}} = entry
  const remotes = (await readManifest(folder)).set(remote, {
    project,
    documents: sorted(documents),
    firstTexts: Object.keys(firstTexts).length > 0 ? sorted(firstTexts) : undefined,
  })
  await writeJson(path.join(folder, MANIFEST_FILE), {version: VERSION, remotes: sorted(Object.fromEntries(remotes))})
}
