/** A document's journal: the texts at which its file was last synced, and where Git stood each time. */
import {z} from 'zod'

export const JOURNAL_LENGTH = 30

export interface Version {
  path: string
  text: string
}

const commitSchema = z.string().regex(/^[\da-f]+$/)
export const baseSchema = z.object({
  path: z.string(),
  /** What the server called the document. Another name there now is a rename. */
  label: z.string(),
  text: z.string(),
  /** The remote text, where it meant the same as `text` but was written differently. */
  remoteText: z.string().optional(),
})
const syncSchema = baseSchema.extend({
  /** Missing where neither the file nor the document was there. */
  text: z.string().optional(),
  /** The text went from here to the server. Any other came from there. */
  isOwn: z.boolean().optional(),
  /** For a pull: the members whose change met one of the user's, and so was not written, or only between markers. */
  contested: z.array(z.string()).optional(),
  /** The stamp's count of pushes afterwards, and for a run of own pushes also after the first of them. */
  serial: z.number().optional(),
  firstSerial: z.number().optional(),
  /** The commit and branch that were checked out, and how many entries `HEAD`'s reflog had. */
  head: commitSchema.optional(),
  branch: z.string().optional(),
  moves: z.number().optional(),
  /** Which file on the disk this was, and when it had been written, in nanoseconds. */
  file: z.object({identity: z.string(), written: z.string().regex(/^\d+$/)}).optional(),
  /** In the first entry: a commit that has nothing which the server had not got by then. */
  anchor: commitSchema.optional(),
})

/** A text that both the file and the document descend from. */
export type Base = z.infer<typeof baseSchema>
export type Sync = z.infer<typeof syncSchema>
/** Oldest first. */
export type Journal = readonly Sync[]

/** A text is stored as lines, and as runs `[start, count]` of lines that came before, counting from those of the base. */
const packedSchema = z.array(z.union([z.string(), z.tuple([z.number(), z.number()])]))
export const packedJournalSchema = z.array(syncSchema.extend({text: packedSchema.optional()}))
type PackedJournal = z.infer<typeof packedJournalSchema>

export function baseOf(sync: Sync | undefined): Base | undefined {
  if (sync?.text === undefined) return undefined
  return {path: sync.path, label: sync.label, text: sync.text, remoteText: sync.remoteText}
}

export function withSync(journal: Journal, sync: Sync): Journal {
  const last = journal.at(-1)
  const continuesRun =
    journal.length > 1 && last?.isOwn && sync.isOwn && last.head === sync.head && last.branch === sync.branch
  if (continuesRun) return journal.with(-1, {...sync, firstSerial: last.firstSerial ?? last.serial})
  const longer = [...journal, sync]
  if (longer.length <= JOURNAL_LENGTH) return longer
  // Joining a push with a pull passes the user's own change off as SysON's, so that comes last.
  const isIdle = (at: number): boolean => longer[at]?.text === longer[at - 1]?.text && !longer[at]?.contested?.length
  const isAlike = (at: number): boolean => !longer[at]?.isOwn === !longer[at + 1]?.isOwn
  const isSameCommit = (at: number): boolean => longer[at]?.head === longer[at + 1]?.head
  const places = [...journal.keys()].slice(1, -1)
  const idle = places.find((at) => isIdle(at) && longer[at]?.path === longer[at - 1]?.path)
  if (idle !== undefined) return longer.toSpliced(idle, 1)
  // Git can tell what came before a commit, but not what happened between two.
  const at =
    places.find((one) => isSameCommit(one) && isAlike(one)) ?? places.find(isAlike) ?? places.find(isSameCommit)
  const [dropped, next] = longer.slice(at)
  return !at || !next ? longer.slice(1) : longer.toSpliced(at, 2, {...next, isOwn: dropped?.isOwn && next.isOwn})
}

export function packJournal(journal: Journal, baseText: string): PackedJournal {
  const pool = baseText.split('\n')
  const places = new Map(pool.map((line, at) => [line, at]))
  const pack = (text: string): z.infer<typeof packedSchema> => {
    const parts: z.infer<typeof packedSchema> = []
    for (const line of text.split('\n')) {
      const run = parts.at(-1)
      const place = places.get(line)
      if (Array.isArray(run) && pool[run[0] + run[1]] === line) run[1]++
      else if (place !== undefined) parts.push([place, 1])
      else {
        parts.push(line)
        places.set(line, pool.push(line) - 1)
      }
    }
    return parts
  }
  return journal.map((sync) => ({...sync, text: sync.text === undefined ? undefined : pack(sync.text)}))
}

export function unpackJournal(packed: PackedJournal, baseText: string): Journal {
  const pool = baseText.split('\n')
  const unpack = (part: string | [number, number]): string => {
    if (typeof part !== 'string') return pool.slice(part[0], part[0] + part[1]).join('\n')
    pool.push(part)
    return part
  }
  return packed.map((sync) => ({...sync, text: sync.text?.map(unpack).join('\n')}))
}
