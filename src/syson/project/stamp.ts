/** The stamp: the annotation on a document's root that holds the text which was last pushed to it. */
import {createHash} from 'node:crypto'
import {z} from 'zod'
import {SyncError} from '../../errors'

export const STAMP_PREFIX = 'syson-sync'
const VERSION = 1
const HEAD = /^syson-sync\/(\d+) ([\w-]+) /

/** The place of a member that the text does not show. */
export const NO_PLACE = -1

const stampSchema = z.object({
  path: z.string(),
  /** The document's name at that push. Another name now means that it was renamed in SysON. */
  name: z.string(),
  text: z.string(),
  /** Hashes of the texts that this one followed from, newest first. */
  ancestors: z.array(z.string()),
  /** `elementId`, offset of the statement in `text`, and fingerprint, for every member in the order stored. */
  members: z.array(z.tuple([z.string(), z.number(), z.string()])),
  /** The document was emptied in order to be deleted. */
  deleted: z.boolean().optional(),
  /** In a preview: that project's ID, the ID of the one it was copied from, and the branch's own text if it has this file. */
  preview: z.object({id: z.string(), of: z.string(), text: z.string().nullable()}).optional(),
})

export type Stamp = z.infer<typeof stampSchema>

export function textHash(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 16)
}

export function writeStamp(stamp: Stamp): string {
  const json = JSON.stringify(stamp)
  return `${STAMP_PREFIX}/${VERSION} ${textHash(json)} ${json}`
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
