/** Where the ledger and Git stood when this clone synced something. */
import {z} from 'zod'
import type {History} from './git/history'

/** How many syncs of a diagram, or of the libraries, a clone remembers. */
const MOST_MARKS = 10

export const commitSchema = z.string().regex(/^[\da-f]+$/)

/** A page of the ledger and its last event. `isBehind` if SysON held more than that page said. */
export const ledgerMarkSchema = z.object({page: z.string(), time: z.number(), isBehind: z.boolean().optional()})

export const syncMarkSchema = z.object({
  ledger: ledgerMarkSchema.optional(),
  /** The newest commits of `HEAD`. */
  commits: z.array(commitSchema),
  /** The commits that were waiting on other branches and in stashes. */
  waiting: z.array(commitSchema),
  /** The file's text, if the user kept its values against SysON's. */
  kept: z.string().optional(),
})

export type LedgerMark = z.infer<typeof ledgerMarkSchema>
export type SyncMark = z.infer<typeof syncMarkSchema>

export async function gitMarkOf(history: History): Promise<Pick<SyncMark, 'commits' | 'waiting'>> {
  const [commits, local, fetched] = await Promise.all([
    history.recentCommits(),
    history.commitsElsewhere('--branches'),
    history.commitsElsewhere('--remotes'),
  ])
  return {commits, waiting: [...new Set([...local.commits, ...fetched.commits])]}
}

export function withMark(marks: readonly SyncMark[] = [], mark: SyncMark): SyncMark[] {
  return [...marks, mark].slice(-MOST_MARKS)
}
