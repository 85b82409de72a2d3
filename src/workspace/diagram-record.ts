/** What a clone remembers of a diagram's last sync. */
import {z} from 'zod'
import {commitSchema, syncMarkSchema} from './sync-mark'

export const diagramRecordSchema = z.object({
  path: z.string(),
  /** The `elementId` of its view. */
  view: z.string(),
  diagramId: z.string().optional(),
  /** The values on which both sides last agreed, as a diagram file. Missing once the diagram and its file are gone. */
  base: z.string().optional(),
  /** A hash of the file as it was then. */
  file: z.string(),
  /** The `elementId` for each term, empty for one that named nothing. */
  ids: z.record(z.string(), z.string()),
  /** The commit that was checked out at the first sync. */
  head: commitSchema.optional(),
  /** Its latest syncs. Releases that kept no ledger wrote none. */
  syncs: z.array(syncMarkSchema).optional(),
  /** As in the diagram's log on the server. */
  undrawn: z.array(z.string()),
})

export type DiagramRecord = z.infer<typeof diagramRecordSchema>
