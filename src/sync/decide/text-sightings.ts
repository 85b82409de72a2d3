/**
 * The texts that SysON is known to have held, though the ledger does not say so: those from before there was a ledger,
 * those of a teammate whose release keeps none, and those that this clone pulled with no right to write.
 */
import type {Page} from '../../syson/project/ledger-page'
import {lineageOf, serialsOf, textHash, type Stamp} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import type {FilePast} from '../../workspace/git/past'
import type {Journal, Sync} from '../../workspace/journal'
import {shortCommit} from '../../local/commits'
import {hasText} from './text-page'

export interface TextSighting {
  /** Missing if the file was not there. */
  version: FileVersion | undefined
  /** The time of the last event of the page that came before it. */
  after: number
  /** The stamp's count of pushes at that time. */
  serial: number
  commits?: readonly string[]
  /** The entry of this clone's journal, if it is one. */
  sync?: Sync
}

export interface SightingClues {
  /** It ends with what SysON holds now. */
  page: Page
  stamp: Stamp | undefined
  journal: Journal
  past: FilePast
  /** The hash of the text with which the file first came from SysON, if no stamp knows that text. */
  firstText: string | undefined
}

/** What SysON held at a sync. */
export function heldAt({path, text, remoteText}: Sync): FileVersion | undefined {
  return text === undefined ? undefined : {path, text: remoteText ?? text}
}

/** Whether the page itself says what SysON held at that sync. */
function isOnPage({ledger}: Sync, page: Page): boolean {
  return ledger?.page === page.id && !ledger.isBehind
}

/** The time of the last event before the push with this count, or with `isAfter` of the last one before the next push. */
function timeBefore({events}: Page, serial: number, isAfter: boolean): number {
  const isEarlier = (event: Page['events'][number]): boolean =>
    event.serial < serial || (isAfter && event.serial === serial && !!event.pusher)
  return events.findLast(isEarlier)?.time ?? 0
}

function ofJournal({page, stamp, journal}: SightingClues): TextSighting[] {
  const serials = serialsOf(stamp)
  let behindAt: number | undefined
  return journal.flatMap((sync) => {
    const {ledger, isOwn, text = '', head, commits = head ? [head] : []} = sync
    // After a pull that could not be noted, SysON may have gone back to what the page ends with.
    if (isOnPage(sync, page) && ledger?.time !== behindAt) return []
    const serial = sync.serial ?? serials.get(textHash(text)) ?? lineageOf(stamp).serial
    behindAt = ledger?.page === page.id ? ledger.time : undefined
    const after = behindAt ?? (ledger ? 0 : timeBefore(page, serial, !isOwn))
    return {version: heldAt(sync), after, serial, commits, sync}
  })
}

/** A stamp lists hashes of the texts that were sent before it. Git has some of those texts. */
function ofCommits({page, stamp, past, firstText}: SightingClues): TextSighting[] {
  const serials = new Map([...(firstText ? [[firstText, -Infinity] as const] : []), ...serialsOf(stamp)])
  const sentAt = new Map(lineageOf(stamp).commits)
  // Such a push came before the page began, or else the page has only the stamp that it, or a later one, left.
  const isUnnoted = (serial: number): boolean => {
    const next = page.events.find((event) => event.serial >= serial && event.pusher)
    return serial <= (page.events[0]?.serial ?? Infinity) || (!!next && next.pusher?.branch === undefined)
  }
  const found = new Map<string, TextSighting>()
  for (const {id, file} of past.commits.toReversed()) {
    const latest = file && serials.get(textHash(file.text))
    if (!file || latest === undefined || hasText(page, file.text)) continue
    // A stamp knows only the last time that a text was sent, and a revert gives the same text again.
    const serial = Math.min(latest, sentAt.get(shortCommit(id)) ?? Infinity)
    const key = `${serial} ${file.text}`
    if (isUnnoted(serial) && !found.has(key))
      found.set(key, {version: file, after: timeBefore(page, serial, false), serial, commits: [id]})
  }
  return [...found.values()]
}

/** Oldest first, each with a time that lies between two events of the page. */
export function sightingsOf(clues: SightingClues): (TextSighting & {time: number})[] {
  // What a push sent comes before what was pulled after it.
  const rank = ({sync}: TextSighting): number => (sync ? (sync.isOwn ? 0 : 2) : 1)
  const all = [...ofJournal(clues), ...ofCommits(clues)]
  all.sort((a, b) => a.after - b.after || Math.sign(a.serial - b.serial) || (a.sync && b.sync ? 0 : rank(a) - rank(b)))
  return all.map((sighting, at) => ({...sighting, time: sighting.after + (at + 1) / (all.length + 2)}))
}
