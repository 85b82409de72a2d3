/** The stamp: the annotation on a document's root that holds the text which was last pushed to it. */
import {createHash} from 'node:crypto'
import {z} from 'zod'
import {SyncError} from '../../errors'

export const STAMP_PREFIX = 'syson-sync'
const VERSION = 1
const HEAD = /^syson-sync\/(\d+) ([\w-]+) /

/** The place of a member that the text does not show. */
export const NO_PLACE = -1

/** What `push --merge` notes of the whole project goes on this many documents, since any one may be deleted. */
export const MERGE_NOTES = 2

/** What the pushes to a document have sent. Releases that keep no ledger go by this, so every push keeps it up. */
const lineageSchema = z.object({
  /** Counts the pushes. */
  serial: z.number(),
  /** For each of the stamp's `ancestors`, the count when it was last sent or replaced. */
  serials: z.array(z.number()),
  /** The commits whose changes were sent, each with the count of the first push that had it. */
  commits: z.array(z.tuple([z.string(), z.number()])),
  /** The hash of the file's own text, where the stamp's text is that merged with SysON's. */
  sent: z.string().optional(),
  /** Newest first: the hash of a changed member's name, and the branch and user that pushed it; neither if it was changed in SysON. */
  sources: z.array(z.object({name: z.string(), branch: z.string().optional(), user: z.array(z.string()).optional()})),
  /** Newest first: the hash of a header that a member had in SysON, and the count of the first push that found it gone. */
  replaced: z.array(z.tuple([z.string(), z.number()])).optional(),
})

const stampSchema = z.object({
  path: z.string(),
  /** The document's name at that push. Another name now means that it was renamed in SysON. */
  name: z.string(),
  text: z.string(),
  /** Hashes of the texts that this one followed from, newest first. */
  ancestors: z.array(z.string()),
  /** `elementId`, offset of the statement in `text`, and fingerprint, for every member in the order stored. */
  members: z.array(z.tuple([z.string(), z.number(), z.string()])),
  lineage: lineageSchema.optional(),
  /** On two documents of a project: the commits that `push --merge` has sent whole, and hashes of the last one's paths. */
  merged: z.object({serial: z.number(), commits: z.array(z.string()), paths: z.array(z.string())}).optional(),
  /** The text is from a library folder, and is no part of the model. */
  library: z.boolean().optional(),
  /** The `dependencyMark` of the project at that push. */
  dependencies: z.string().optional(),
  /** The document was emptied in order to be deleted. */
  deleted: z.boolean().optional(),
  /** In a preview: that project's ID, the ID of the one it was copied from, and the branch's own text if it has this file. */
  preview: z.object({id: z.string(), of: z.string(), text: z.string().nullable()}).optional(),
})

export type Stamp = z.infer<typeof stampSchema>

export type Lineage = z.infer<typeof lineageSchema>
export type Source = Lineage['sources'][number]

export function textHash(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 16)
}

/** An upgrade of a published library changes names and no fingerprint, so a stamp also says which it was made with. */
export function dependencyMark(dependencies: readonly string[]): string | undefined {
  return dependencies.length > 0 ? textHash(dependencies.toSorted().join()) : undefined
}

/** A stamp of the first release has none, and counts as push 0. */
export function lineageOf(stamp: Stamp | undefined): Lineage {
  return (
    stamp?.lineage ?? {serial: 0, serials: stamp?.ancestors.map((_, at) => -1 - at) ?? [], commits: [], sources: []}
  )
}

/** For the hash of each text that the document has had or was sent, the count of pushes at that time. */
export function serialsOf(stamp: Stamp | undefined): Map<string, number> {
  const {serial, serials} = lineageOf(stamp)
  const earlier = (stamp?.ancestors ?? []).map((hash, at): [string, number] => [hash, serials[at] ?? -Infinity])
  return new Map(stamp ? [[textHash(stamp.text), serial], ...earlier] : [])
}

export function writeStamp(stamp: Stamp): string {
  const json = JSON.stringify(stamp)
  return `${STAMP_PREFIX}/${VERSION} ${textHash(json)} ${json}`
}

/** What every stamp for this path holds, and no other. */
export function pathMark(path: string): string {
  return ` {"path":${JSON.stringify(path)},`
}

export function findStamp(annotations: readonly string[]): string | undefined {
  return annotations.find((source) => source.startsWith(STAMP_PREFIX))
}

/** Enough of a stamp to tell it from any other, since it starts with a hash of the rest. */
export function stampHead(source: string | undefined): string {
  return source?.slice(0, 40) ?? ''
}

/** Nothing for a damaged stamp. */
export function readStamp(source: string, documentName: string): Stamp | undefined {
  const [head, version, hash] = HEAD.exec(source) ?? []
  if (Number(version) > VERSION) {
    throw new SyncError(
      'usage',
      `The document ${documentName} was pushed by a newer syson-sync (stamp version ${version}).`,
      ['Upgrade syson-sync, then run this again.'],
    )
  }
  const json = source.slice(head?.length)
  if (!head || textHash(json) !== hash) return undefined
  try {
    return stampSchema.parse(JSON.parse(json))
  } catch {
    return undefined
  }
}
