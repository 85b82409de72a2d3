/** The timeline of a diagram or of the libraries. Unlike a text, those are synced value by value, and never as a whole. */
import type {Page} from '../../syson/project/ledger-page'
import type {FileVersion} from '../../workspace/git/history'
import type {FilePast} from '../../workspace/git/past'
import type {SyncMark} from '../../workspace/sync-mark'
import {withEvent, type Contents} from './ledger'
import {Timeline, type Reading, type Sighting, type Viewpoint} from './timeline'

export interface ValueFacts {
  /** As it is on the server. It has no event if the server has none. */
  page: Page
  present: Contents
  /** The page goes on saying what it said of the things that `present` lacks. */
  isPartial?: boolean
  /** A release that keeps no ledger has pushed since the page was written. */
  hasUnnotedPush?: boolean
  local: Contents | undefined
  /** The values on which the two sides last agreed in this clone, and its syncs. */
  record?: {base: Contents; syncs: readonly SyncMark[]}
  /** What SysON is known to have held before there was a ledger, oldest first. */
  earlier?: readonly Pick<Sighting, 'contents' | 'commits'>[]
  past: FilePast
  read: (version: FileVersion | undefined) => Contents
  isMergedBlindly?: boolean
  viewpoint: Viewpoint
}

/** Stands for the working file, whose values are known already. */
const WORKING: FileVersion = {path: '', text: ''}

export function valueTimeline(facts: ValueFacts): Timeline<Reading> {
  const {page: stored, present, isPartial, hasUnnotedPush, local, record, earlier = [], past, viewpoint} = facts
  const page = withEvent(stored, present, {commits: [], isPartial})
  const isOnPage = ({ledger}: SyncMark): boolean => ledger?.page === stored.id && ledger.time <= stored.time
  const last = record?.syncs.at(-1)
  const sightings: Sighting[] = earlier.map((seen, at) => ({
    ...seen,
    isPartial,
    time: (at + 1) / (2 * earlier.length + 2),
  }))
  const isNoted = !!last && isOnPage(last) && !last.ledger?.isBehind
  const time = (last && isOnPage(last) ? (last.ledger?.time ?? 0) : 0) + (isNoted ? 0 : 0.5)
  if (record && !isNoted) sightings.push({time, contents: record.base, isPartial, commits: last?.commits})

  const base = record && (() => ({contents: record.base}))
  const syncs = [
    ...(record?.syncs.slice(0, -1).filter(isOnPage) ?? []).map((sync) => ({...sync, time: sync.ledger?.time ?? 0})),
    ...(record ? [{commits: [], waiting: [], ...last, time}] : []),
  ]
  return new Timeline<Reading>({
    page,
    notedUntil: stored.time > 0 && !hasUnnotedPush ? stored.time : page.time,
    sightings,
    syncs: syncs.map((sync) => ({
      ...sync,
      only: base,
      kept: sync.kept === undefined ? undefined : {file: {path: '', text: sync.kept}},
    })),
    firstSynced: base && past.commits.length === 0 ? {time, commits: [], read: base} : undefined,
    lastSynced: base,
    past,
    local: local && WORKING,
    read: (version) => ({contents: version === WORKING && local ? local : facts.read(version)}),
    wasHeld: () => false,
    isMergedBlindly: facts.isMergedBlindly,
    viewpoint: {...viewpoint, isLate: viewpoint.isLate && !viewpoint.isRerun},
  })
}
