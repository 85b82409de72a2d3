/** What a clone remembers of a diagram's last sync. */
import {z} from 'zod'

const commitSchema = z.string().regex(/^[\da-f]+$/)

const sourceSchema = z.union([
  /** This clone pushed it. */
  z.object({kind: z.literal('pushed')}),
  /** It came from SysON or through Git while this commit was checked out, in the place of `was`. */
  z.object({
    kind: z.literal('taken'),
    head: commitSchema.optional(),
    was: z.string().nullable().optional(),
    /** How many entries `HEAD`'s reflog had then. */
    moves: z.number().optional(),
  }),
  /** The two sides have never agreed on it here. */
  z.object({kind: z.literal('unknown')}),
])

export const diagramRecordSchema = z.object({
  path: z.string(),
  /** The `elementId` of its view. */
  view: z.string(),
  diagramId: z.string().optional(),
  /** What both sides descend from, as a diagram file. Missing once the diagram and its file are gone. */
  base: z.string().optional(),
  /** A hash of the file as it was then. */
  file: z.string(),
  /** The `elementId` for each term, empty for one that named nothing. */
  ids: z.record(z.string(), z.string()),
  /** The commit that was checked out at the first sync. */
  head: commitSchema.optional(),
  /** How each value that has changed since then got into the base: key, property, source. */
  sources: z.array(z.tuple([z.string(), z.string(), sourceSchema])),
  /** As in the diagram's log on the server. */
  undrawn: z.array(z.string()),
})

export type DiagramRecord = z.infer<typeof diagramRecordSchema>
export type Source = z.infer<typeof sourceSchema>
