/** `syson-manifest.json`: which document each file is, for every remote, and the published libraries. It goes into Git. */
import path from 'node:path'
import {z} from 'zod'
import {decode} from '../decode'
import {SyncError} from '../errors'
import {readIfExists, readJson, writeJson} from './disk/stored-json'
import {MANIFEST_FILE} from './layout'

const VERSION = 1
const REPAIR = 'Restore it from Git, or delete it: files are then linked to documents by their paths again.'

const linkSchema = z.object({
  project: z.string(),
  documents: z.record(z.string(), z.string()),
  /** By document ID: the hash of the text with which a file came from SysON, where no stamp knows that text. */
  firstTexts: z.record(z.string(), z.string()).optional(),
})
/** A published library. `namespace` tells apart two of one name: it is the ID of the project that published it. */
export const dependencySchema = z.object({name: z.string(), version: z.string(), namespace: z.string().optional()})
const manifestSchema = z.object({
  version: z.literal(VERSION),
  libraries: z.array(dependencySchema).optional(),
  remotes: z.record(z.string(), linkSchema),
})

export type Dependency = z.infer<typeof dependencySchema>

/** A project's ID, and the ID of the document for each path. */
export type ManifestEntry = z.infer<typeof linkSchema>

function sorted<T>(record: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)))
}

type Manifest = z.infer<typeof manifestSchema>

const CONFLICT = /^<{7,} .*\n([^]*?)(?:^\|{7}.*\n[^]*?)?^={7,}\n([^]*?)^>{7,} .*(?:\n|$)/gm

function parse(text: string): Manifest | undefined {
  try {
    return manifestSchema.parse(JSON.parse(text))
  } catch {
    return undefined
  }
}

/** Two branches that add files with neighbouring names conflict in Git, though both entries simply belong there. */
function joinSides(file: string, text: string): Manifest | undefined {
  const [ours, theirs] = text.match(CONFLICT)
    ? ['$1', '$2'].map((side) =>
        parse(
          text
            .replace(CONFLICT, side)
            .replace(/,(\s*[}\]])/g, '$1')
            .replace(/(["}\]])(\n\s*["{])/g, '$1,$2'),
        ),
      )
    : []
  if (!ours || !theirs) return undefined
  const libraries = new Map((theirs.libraries ?? []).map((library) => [library.name, library]))
  for (const library of ours.libraries ?? []) {
    const {version} = libraries.get(library.name) ?? library
    if (version !== library.version)
      throw new SyncError(
        'refused',
        `${file} has a conflict: it names both ${library.version} and ${version} of ${library.name}.`,
        ['Keep one of the two versions there, then run this again.'],
      )
    libraries.set(library.name, library)
  }
  const remotes = {...theirs.remotes}
  for (const [name, own] of Object.entries(ours.remotes)) {
    const other = remotes[name]?.project === own.project ? remotes[name] : undefined
    remotes[name] = {
      ...own,
      documents: {...other?.documents, ...own.documents},
      firstTexts: {...other?.firstTexts, ...own.firstTexts},
    }
  }
  return {version: VERSION, libraries: [...libraries.values()], remotes}
}

/** A manifest with Git's conflict markers is read as both of its sides, and the next write mends it. */
async function read(folder: string): Promise<Manifest | undefined> {
  const file = path.join(folder, MANIFEST_FILE)
  const bytes = await readIfExists(file)
  return (bytes && joinSides(file, decode(bytes).text)) ?? readJson(file, VERSION, manifestSchema, REPAIR)
}

function write(folder: string, remotes: Map<string, ManifestEntry>, dependencies: Dependency[]): Promise<void> {
  const libraries = dependencies.length > 0 ? dependencies.toSorted((a, b) => (a.name < b.name ? -1 : 1)) : undefined
  return writeJson(path.join(folder, MANIFEST_FILE), {
    version: VERSION,
    libraries,
    remotes: sorted(Object.fromEntries(remotes)),
  })
}

export async function readManifest(folder: string): Promise<Map<string, ManifestEntry>> {
  return new Map(Object.entries((await read(folder))?.remotes ?? {}))
}

export async function readDependencies(folder: string): Promise<Dependency[]> {
  return (await read(folder))?.libraries ?? []
}

/** Those of a manifest's text from Git. A damaged one has none. */
export function dependenciesIn(text: string): Dependency[] {
  return parse(text)?.libraries ?? []
}

export async function writeDependencies(folder: string, dependencies: Dependency[]): Promise<void> {
  await write(folder, await readManifest(folder), dependencies)
}

export async function writeManifest(folder: string, remote: string, entry: ManifestEntry): Promise<void> {
  const {project, documents, firstTexts = {}} = entry
  const remotes = (await readManifest(folder)).set(remote, {
    project,
    documents: sorted(documents),
    firstTexts: Object.keys(firstTexts).length > 0 ? sorted(firstTexts) : undefined,
  })
  await write(folder, remotes, await readDependencies(folder))
}
