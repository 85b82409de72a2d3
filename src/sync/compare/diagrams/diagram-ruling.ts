/** Applies the rule for who is newer to each aspect in which a diagram and its file differ. It is pure. */
import {
  differences,
  EXISTENCE,
  isLacking,
  valueAt,
  type Arrangement,
  type Aspect,
} from '../../../diagram/file/arrangement'
import {addressOf, outerKey, shortened} from '../../../diagram/file/keys'
import type {FileVersion} from '../../../workspace/git/history'
import type {FilePast} from '../../../workspace/git/past'
import {isPullCommit, shortCommit} from '../../../local/commits'
import {presentState, type Contents} from '../../decide/ledger'
import {reasonOf, type Why} from '../../decide/reasons'
import {takenBackBy, type Verdict} from '../../decide/verdict'
import type {Reading as Values, Timeline, Viewpoint} from '../../decide/timeline'
import {valueTimeline, type ValueFacts} from '../../decide/value-timeline'
import {choicesHash, type DiagramCells} from './diagram-cells'
import type {Sides, Verdicts} from './diagram-state'

export interface DiagramFacts {
  sides: Sides
  cells: DiagramCells
  past: FilePast
  /** A version of the file, in the names of the stored model. */
  read: (version: FileVersion | undefined) => Arrangement | undefined
  viewpoint: Viewpoint
}

/** An aspect whose way follows from how diagrams work, and not from who is newer. */
export type Given = Pick<Why, 'way' | 'reason'>

export interface AspectVerdict extends Given {
  isStale?: boolean
  /** It takes back what this clone pushed from another branch. */
  isTakingBack?: boolean
}

export function differingAspects({local, remote}: Sides): Aspect[] {
  // Lines for what is not drawn stay as they are, since it may come back.
  return local && remote ? differences(local, remote, remote.items.keys()) : (local ?? remote) ? [EXISTENCE] : []
}

/** SysON has made this node anew, or one around it or at its end, since it has lost its place. */
function isRemade(sides: Sides, key: string | undefined): boolean {
  const {local, remote, recorded} = sides
  if (key === undefined) return false
  const item = remote?.drawn.get(key)
  if (item?.kind === 'edge') return isRemade(sides, item.from.key) || isRemade(sides, item.to.key)
  const had = (arrangement: Arrangement | undefined): boolean => arrangement?.items.get(key)?.at !== undefined
  return (had(local) && !had(remote) && (!recorded || had(recorded.base))) || isRemade(sides, outerKey(key))
}

/** A push has begun to make the diagram, and has not got as far as its layout, which is the last step. */
function isHalfBuilt({local, remote, log}: Sides): boolean {
  const layouts = remote && 'nodes' in remote.content ? Object.values(remote.content.layoutData.nodeLayoutData) : []
  const isAsFiled = (key: string): boolean => {
    const place = local?.items.get(key)?.at
    return place !== undefined && place === remote?.items.get(key)?.at
  }
  const isLaidOut = layouts.some(({movedByUser}) => movedByUser) || [...(local?.items.keys() ?? [])].some(isAsFiled)
  return !!log?.isBuilding && !isLaidOut
}

export function givenWay(sides: Sides, aspect: Aspect, isForced: boolean | undefined): Given | undefined {
  const {local, remote, recorded, log} = sides
  if (!local) return undefined
  const forced = {way: 'out', reason: 'the push is forced'} as const
  const unfinished = {way: 'out', reason: 'an earlier push did not finish making the diagram'} as const
  if (!remote) return isForced ? forced : log?.isBuilding ? unfinished : undefined
  if (isLacking(local, aspect)) return {way: 'in', reason: 'your file says nothing of it'}
  const isSaid = local.items.has(aspect.key) || local.items.has(outerKey(aspect.key) ?? '')
  if (isSaid && isForced) return forced
  if (isSaid && isHalfBuilt(sides)) return unfinished
  const isNew = aspect.name === 'at' || isRemade(sides, aspect.key) || (!!recorded?.base && !recorded.had(aspect.key))
  return valueAt(remote, aspect) === undefined && isNew
    ? {way: 'out', reason: 'SysON has drawn it anew, with no such value'}
    : undefined
}

/** The versions that SysON has held, by what releases with no ledger left in Git and in the diagram's log. */
function heldBeforeLedger({sides: {log, remote, owner, page}, past, read, cells}: DiagramFacts): ValueFacts['earlier'] {
  if (page.time > 0 || (owner && log && log.view !== owner.elementId)) return []
  const commits = past.commits.toReversed().filter(({file}, at, all) => file && file.text !== all[at - 1]?.file?.text)
  const held = commits.filter(({id, message, file}, at) => {
    const arrangement = read(file)
    const isFirstPull = at === 0 && !log && !!remote && past.isComplete
    const isSent = log?.commits[0] === shortCommit(id) || (!!arrangement && choicesHash(arrangement) === log?.last)
    return isSent || (!!remote && (isFirstPull || isPullCommit(message)))
  })
  return held.map(({id, file}) => ({contents: cells.contentsOf(read(file)), commits: [id]}))
}

function timelineOf(facts: DiagramFacts, present: Contents): Timeline<Values> {
  const {sides, cells, past, read, viewpoint} = facts
  const {local, recorded, owner, page, log} = sides
  const isOfThisView = !owner || !recorded?.base || recorded.stored.view === owner.elementId
  const {syncs, head} = recorded?.stored ?? {}
  const base = cells.contentsOf(recorded?.base)
  const isAsLastPushed =
    page.time === 0 && local && choicesHash(local) === log?.last && (!owner || log.view === owner.elementId)
  return valueTimeline({
    ...{page, present, past, viewpoint, isPartial: true, isMergedBlindly: true},
    hasUnnotedPush: !!log && !log.isNoted,
    local: local && cells.contentsOf(local),
    record: recorded && isOfThisView ? {base, syncs: syncs ?? [{commits: head ? [head] : [], waiting: []}]} : undefined,
    earlier: [...(heldBeforeLedger(facts) ?? []), ...(isAsLastPushed ? [{contents: cells.contentsOf(local)}] : [])],
    read: (version) => cells.contentsOf(read(version)),
  })
}

/** The side that has changed a diagram keeps it, though the other has deleted it. */
function verdictOnExistence(facts: DiagramFacts, timeline: Timeline<Values>): Verdict {
  const {sides, cells} = facts
  const {local, remote, recorded, page} = sides
  const verdict = timeline.verdictOn(...cells.cellOf(EXISTENCE))
  const nothing = {view: '', items: new Map()}
  if (remote && verdict.way === 'out') {
    const all = differences(nothing, remote).map((aspect) =>
      timeline.verdictOn(...cells.cellOf(aspect), verdict.writer),
    )
    const isKnown = (aspect: Aspect): boolean => !recorded?.base || recorded.had(aspect.key)
    const unseen = differences(nothing, remote).findIndex((aspect, at) => isKnown(aspect) && all[at]?.way !== 'out')
    return all[unseen] ? {...all[unseen], way: 'in', reason: 'replaced'} : verdict
  }
  if (!local || verdict.way === 'out') return verdict
  const isKnown = (aspect: Aspect): boolean =>
    !!presentState(page, cells.cellOf(aspect)[0]) || !!recorded?.had(aspect.key)
  const isEdited = (aspect: Aspect): boolean => {
    const {way, reason} = timeline.verdictOn(...cells.cellOf(aspect))
    return way === 'conflict' || (way === 'out' && reason !== 'taken back')
  }
  return differences(local, nothing).filter(isKnown).some(isEdited)
    ? {...verdict, way: 'out', reason: 'edited'}
    : verdict
}

export function verdictsOf(sides: Sides, ways: ReadonlyMap<Aspect, AspectVerdict>): Verdicts {
  const going = (...wanted: Why['way'][]): Aspect[] =>
    [...ways].flatMap(([aspect, {way}]) => (wanted.includes(way) ? aspect : []))
  const why = [...ways].map(([{key, name}, {way, reason, isStale = false}]): Why => {
    const item = addressOf(shortened(key)) || `the diagram of ${sides.view}`
    const line = sides.local?.written.lines.get(key) ?? 1
    return {file: sides.path, line, what: name ? `"${name}" of ${item}` : item, way, reason, isStale}
  })
  const takenBack = [...ways].flatMap(([aspect, {isTakingBack}]) => (isTakingBack ? aspect : []))
  // For layout, SysON wins a conflict.
  return {outgoing: going('out'), incoming: going('in', 'conflict'), contested: going('conflict'), takenBack, why}
}

export function ruleOnDiagram(
  facts: DiagramFacts,
  aspects: readonly Aspect[],
): {isFinal: boolean; verdicts: Map<Aspect, AspectVerdict>} {
  const {sides, cells, past} = facts
  const {local, remote, recorded, page} = sides
  const timeline = timelineOf(facts, cells.contentsOf(remote))
  const isRelated = !!recorded || !local || !remote || past.commits.some(({file}) => file)
  const verdicts = new Map<Aspect, AspectVerdict>()
  // Without a ledger, only the whole history shows what SysON has held.
  let isFinal = page.time > 0 || !!recorded
  for (const aspect of aspects) {
    const verdict =
      aspect === EXISTENCE ? verdictOnExistence(facts, timeline) : timeline.verdictOn(...cells.cellOf(aspect))
    const way =
      !isRelated || verdict.way === 'same' || (aspect === EXISTENCE && verdict.way === 'conflict') ? 'in' : verdict.way
    const isArrival = recorded
      ? valueAt(recorded.base, aspect) !== valueAt(local, aspect)
      : timeline.isLatest(verdict.writer)
    const isThere = {here: valueAt(local, aspect) !== undefined, inSyson: valueAt(remote, aspect) !== undefined}
    const words = isRelated
      ? reasonOf(verdict, isThere, past.branch)
      : 'no earlier sync or commit shows which side is newer'
    isFinal &&= verdict.isFinal
    verdicts.set(aspect, {
      way,
      reason: words,
      isTakingBack: takenBackBy(verdict, past.branch).length > 0,
      isStale: way === 'in' && isArrival && isRelated,
    })
  }
  return {isFinal, verdicts}
}
