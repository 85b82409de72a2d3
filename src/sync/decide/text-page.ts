/** A document's page of the ledger: bringing it up to what SysON holds now, and adding a push to it. */
import type {EventOrigin, Page} from '../../syson/project/ledger-page'
import {lineageOf, textHash, type Stamp} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import {identify, type Members} from './identify'
import {Identities} from './identities'
import {FILE, presentState, withEvent, withMergedPush, type Noting} from './ledger'
import {stateOfFile} from './member-cells'
import type {Way} from './verdict'

const COMMITS_OF_STAMP = 12

/** A text of SysON's, with the `elementId` of the member that starts at each offset. */
export interface HeldText extends FileVersion {
  elementIds: () => ReadonlyMap<number, string>
}

/** A file's side in SysON. */
export interface Held {
  /** As it is on the server. It has no event if the server has none. */
  page: Page
  stamp?: Stamp
  /** Missing if there is no document. */
  text?: HeldText
  /** An earlier release sent the stamp from this clone, and did not see the answer. */
  isStampOwn?: boolean
}

export interface CurrentPage {
  /** It ends with what SysON holds now. */
  page: Page
  /** The events after this time are found only now, by a clone that knows that nobody has pulled them. */
  notedUntil: number
  /** The remote text, if working out the page took reading it. */
  remote?: Members
}

export function elementIdsOf({members}: Stamp): Map<number, string> {
  return new Map(members.map(([elementId, place]) => [place, elementId]))
}

function hasUnnotedPush({page, stamp}: Held): boolean {
  return !!stamp && !stamp.deleted && page.serial !== lineageOf(stamp).serial
}

/** Whether the page on the server says all that SysON holds. */
export function isNoted(held: Held): boolean {
  const [noted, now] = [presentState(held.page, FILE), held.text && stateOfFile(held.text)]
  return !hasUnnotedPush(held) && noted?.path === now?.path && noted?.text === now?.text
}

/** A release that keeps no ledger has pushed since the page was written. Its stamp tells what it left. */
function withStampedPush({page, text, isStampOwn}: Held, stamp: Stamp, clone: string | undefined): Page {
  const {serial, commits} = lineageOf(stamp)
  const version = {path: stamp.path === stamp.name || !text ? stamp.path : text.path, text: stamp.text}
  const {contents} = identify(new Identities(page), version, {elementIds: elementIdsOf(stamp)})
  const sent = commits.slice(0, COMMITS_OF_STAMP).map(([commit]) => commit)
  return withEvent(page, contents, {pusher: isStampOwn ? {clone} : {}, commits: sent, serial})
}

/** `commits` are those on which a pull or push is about to note what it has found. */
export function currentPage(held: Held, clone: string | undefined, commits: string[] = []): CurrentPage {
  const {stamp, text} = held
  if (isNoted(held)) return {page: held.page, notedUntil: held.page.time}
  const {serial} = lineageOf(stamp)
  const pushed = stamp && hasUnnotedPush(held) ? withStampedPush(held, stamp, clone) : held.page
  const remote = text && identify(new Identities(pushed), text, {elementIds: text.elementIds()})
  const page = {...withEvent(pushed, remote?.contents ?? new Map(), {commits, serial}), serial}
  // Whoever does not keep the ledger may have pulled anything.
  const isKeptByAll = held.page.time > 0 && !hasUnnotedPush(held)
  return {page, remote, notedUntil: isKeptByAll ? held.page.time : page.time}
}

export interface PushToNote extends EventOrigin, Pick<Noting, 'takenBack'> {
  stamp: Stamp
  /** The file's own text, where the stamp's is that merged with SysON's. */
  ownText?: string
  /** The verdicts that the push rests on. They say which thing each new or renamed member is. */
  findings?: readonly {key?: string; thing: string; way: Way}[]
}

export function pageAfterPush(held: Held, {stamp, ownText, findings = [], ...origin}: PushToNote): Page {
  const {page} = currentPage(held, origin.pusher?.clone, origin.commits)
  const {serial} = lineageOf(stamp)
  const noting = {...origin, serial}
  if (stamp.deleted) return {...withEvent(page, new Map(), noting), serial}
  const identities = new Identities(page)
  // A push keeps an element's ID on the strength of its place alone. The ledger goes by what the history has shown.
  const judged = new Map(findings.flatMap(({key, thing, way}) => (key && way !== 'in' ? [[key, thing]] : [])))
  const pushed = identify(identities, stamp, {elementIds: elementIdsOf(stamp), judged})
  if (ownText === undefined || ownText === stamp.text) return {...withEvent(page, pushed.contents, noting), serial}
  const own = identify(identities, {path: stamp.path, text: ownText}, {parents: [pushed]})
  return {...withMergedPush(page, own.contents, pushed.contents, noting), serial}
}

/** Whether SysON has held just this text, as far as the page goes back. */
export function hasText(page: Page, text: string): boolean {
  const hash = textHash(text)
  return !!page.things.get(FILE)?.some(({state}) => state?.text === hash)
}
