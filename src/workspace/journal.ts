/** A document's journal: the texts at which its file was last synced, and where Git stood each time. */
import {z} from 'zod'
import {commitSchema, ledgerMarkSchema} from './sync-mark'

export const JOURNAL_LENGTH = 30

export const baseSchema = z.object({
  path: z.string(),
  /** What the server called the document. Another name there now is a rename. */
  label: z.string(),
  text: z.string(),
  /** The remote text, where it meant the same as `text` but was written differently. */
  remoteText: z.string().optional(),
})
const fileSchema = z.object({path: z.string(), text: z.string()})
const syncSchema = baseSchema.extend({
  /** Missing where neither the file nor the document was there. */
  text: z.string().optional(),
  /** The text went from here to the server. Any other came from there. */
  isOwn: z.boolean().optional(),
  /** The stamp's count of pushes afterwards. */
  serial: z.number().optional(),
  ledger: ledgerMarkSchema.optional(),
  /** The commit and branch that were checked out, and the newest commits of that history. */
  head: commitSchema.optional(),
  branch: z.string().optional(),
  commits: z.array(commitSchema).optional(),
  /** For a pull: the commits that were waiting on other branches and in stashes. */
  waiting: z.array(commitSchema).optional(),
  /**
   * For a pull that met a conflict: the file with the user's side of it. If that is yet to be chosen between markers,
   * `traces` show that a later text was edited from the marked one. `settled` is the first such text that a sync saw.
   */
  kept: z
    .object({file: fileSchema.optional(), traces: z.array(z.string()).optional(), settled: fileSchema.optional()})
    .optional(),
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

/** The first entry always stays, since a file that Git does not hold descends from it. */
export function withSync(journal: Journal, sync: Sync): Journal {
  const continuesRun = journal.length > 1 && journal.at(-1)?.isOwn && journal.at(-1)?.ledger && sync.isOwn
  if (continuesRun) return journal.with(-1, sync)
  return [...(journal.length < JOURNAL_LENGTH ? journal : journal.toSpliced(1, 1)), sync]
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
