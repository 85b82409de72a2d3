/** Adds events to a page of the ledger, and keeps the page within its bounds. */
import {hash} from 'node:crypto'
import type {EventOrigin, LedgerEvent, Page, Row, State} from '../../syson/project/ledger-page'

/** A page keeps each thing's present state, and as many earlier ones as it has things, and this many more. */
const SPARE_ROWS = 400
/** A copy that is kept on other documents has only the latest rows. */
const EXCERPT_ROWS = 40
/** Only the latest events keep their whole list of commits. */
const COMMIT_LISTS = {events: 50, shortened: 2}

/** The thing that stands for a file as a whole. */
export const FILE = 'file'

/** The state of each thing in one version of a file, by the thing's ID. */
export type Contents = ReadonlyMap<string, State>

export interface Noting extends EventOrigin {
  serial?: number
  /** The things that the push only takes back from another branch. */
  takenBack?: ReadonlySet<string>
  /** Things that the contents lack stay as they are, and are not gone. */
  isPartial?: boolean
}

/** Short, since a page holds several for each member, and compares one only with the other values of its cell. */
export function valueHash(text: string, length = 6): string {
  return text === '' ? '-' : hash('sha1', text, 'base64url').slice(0, length)
}

export function emptyPage(kind: Page['kind'], id: string): Page {
  return {kind, id, time: 0, events: [], things: new Map()}
}

export function presentState({things}: Page, thing: string): State | undefined {
  return things.get(thing)?.at(-1)?.state
}

function isSame(first: State = {}, second: State = {}): boolean {
  return [...Object.keys(first), ...Object.keys(second)].every((aspect) => first[aspect] === second[aspect])
}

/** The very same page if it has these contents already. */
export function withEvent(page: Page, contents: Contents, noting: Noting): Page {
  const {pusher, commits, serial = 0, takenBack, isPartial} = noting
  const time = page.time + 1
  const things = new Map(page.things)
  let isChanged = false
  for (const thing of new Set([...contents.keys(), ...(isPartial ? [] : things.keys())])) {
    const state = isSame(contents.get(thing), undefined) ? undefined : contents.get(thing)
    if (isSame(presentState(page, thing), state)) continue
    things.set(thing, [...(things.get(thing) ?? []), {time, state, isTakingBack: takenBack?.has(thing)}])
    isChanged = true
  }
  return isChanged ? {...page, time, things, events: [...page.events, {time, serial, pusher, commits}]} : page
}

/**
 * For a push whose contents are a merge of its file's with SysON's. A value that was merged from both sides was never
 * in the file, so the file's own is noted first: a later push of the same file then knows that it has been sent.
 */
export function withMergedPush(page: Page, own: Contents, merged: Contents, noting: Noting): Page {
  const sent = [...merged].map(([thing, state]): [string, State] => {
    const [old, ownState = state] = [presentState(page, thing), own.get(thing)]
    const values = Object.entries(state).map(([aspect, value]) => [
      aspect,
      value === old?.[aspect] ? value : ownState[aspect],
    ])
    return [thing, Object.fromEntries(values) as State]
  })
  return withEvent(withEvent(page, new Map(sent), noting), merged, {...noting, pusher: undefined, takenBack: undefined})
}

function withoutUnusedEvents(page: Page): Page {
  const used = new Set([...page.things.values()].flatMap((rows) => rows.map(({time}) => time)))
  const shortened = (event: LedgerEvent): LedgerEvent =>
    event.time > page.time - COMMIT_LISTS.events
      ? event
      : {...event, commits: event.commits.slice(0, COMMIT_LISTS.shortened)}
  return {...page, events: page.events.filter(({time}) => used.has(time)).map(shortened)}
}

function lastRows(rows: readonly Row[], count: number): readonly Row[] {
  return count >= rows.length
    ? rows
    : rows.slice(-count).map((row, at) => (at === 0 ? {...row, isAfterGap: true} : row))
}

/** Forgets the states that were replaced longest ago, until the page is within its bounds. */
export function bounded(page: Page, spareRows = SPARE_ROWS): Page {
  const all = [...page.things.values()]
  const replacedAt = all.flatMap((rows) => rows.slice(1).map(({time}) => time)).sort((a, b) => b - a)
  const limit = replacedAt[all.filter((rows) => rows.at(-1)?.state).length + spareRows]
  // What the last event replaced always stays, however much that is.
  const until = Math.min(limit ?? 0, page.time - 1)
  const things = new Map<string, readonly Row[]>()
  let {forgottenUntil} = page
  for (const [thing, rows] of page.things) {
    const last = rows.at(-1)
    if (last && !last.state && last.time <= until) forgottenUntil = Math.max(forgottenUntil ?? 0, last.time)
    else things.set(thing, lastRows(rows, rows.slice(1).filter(({time}) => time > until).length + 1))
  }
  return withoutUnusedEvents({...page, things, forgottenUntil})
}

/** What a document's page says of its file as a whole. */
export function fileExcerpt(page: Page): Page {
  const things = new Map([[FILE, lastRows(page.things.get(FILE) ?? [], EXCERPT_ROWS)]])
  return withoutUnusedEvents({...page, kind: 'file', things, forgottenUntil: undefined})
}

/** The branches from which the page's values were pushed. */
export function liveBranches({events}: Page): string[] {
  return [...new Set(events.flatMap(({pusher}) => pusher?.branch || []))]
}
