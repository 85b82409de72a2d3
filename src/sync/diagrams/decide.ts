/** Tells, for each aspect in which a diagram and its file differ, which side has the newer value. */
import {differences, EXISTENCE, isLacking, valueAt, type Arrangement, type Aspect} from '../../diagram/arrangement'
import {outerKey} from '../../diagram/keys'
import type {History} from '../../workspace/git/history'
import type {Source} from '../../workspace/diagram-record'
import type {Sides, Verdicts} from './diagram-state'
import {choicesHash} from './past'

type Verdict = 'outgoing' | 'incoming' | 'contested'

export interface DecideOptions {
  history: History
  /** The file wins wherever it says something. */
  isForced?: boolean
  /** The files may be those of any commit, so this clone's last sync counts only for edits that are in none. */
  isMerging?: boolean
}

/** The commits that were made after this many of `HEAD`'s moves, until Git went to another commit. */
async function committedStraightAfter(count: number, history: History): Promise<string[]> {
  const moves = await history.moves()
  const away = moves.findIndex(({commit, isCommit}, at) => at >= count && !isCommit && commit !== moves[at - 1]?.commit)
  return moves.slice(count, away < 0 ? undefined : away).flatMap(({commit, isCommit}) => (isCommit ? commit : []))
}

/** SysON has the value that was last synced. The file's descends from that, or Git has put an older one in its place. */
async function verdictOnDescent(
  {local, past}: Sides,
  aspect: Aspect,
  value: string | undefined,
  source: Source,
  history: History,
): Promise<Verdict> {
  if (source.kind !== 'taken' || !(await history.head())) return 'outgoing'
  const [own, committed] = [valueAt(local, aspect), await past.at('HEAD')]
  const isNew = source.was === undefined || own !== (source.was ?? undefined)
  if (isNew && (own !== valueAt(committed, aspect) || (local && !committed))) return 'outgoing'
  const fork = source.head && (await history.mergeBase(source.head, 'HEAD'))
  let [isCommitted, isOwnEdit] = [false, false]
  for await (const {revision, from, to, addsFile} of past.edits(aspect, fork)) {
    const goesOn = (!addsFile || aspect === EXISTENCE) && from === value
    if (goesOn && (await past.isKept(to, aspect))) return 'outgoing'
    isCommitted ||= to === value
    isOwnEdit ||= to === own && revision.author === (await history.user())
  }
  // A value that a merge has dropped is incoming again.
  if (!isNew || !isOwnEdit || isCommitted || fork !== source.head) return 'incoming'
  // The user has edited the pulled value before committing it, or has switched to a branch that never saw it.
  for (const commit of source.moves === undefined ? [] : await committedStraightAfter(source.moves, history))
    if (valueAt(await past.at(commit), aspect) === own) return 'outgoing'
  return 'contested'
}

/** SysON has made this node anew, or one around it or at its end, since it has lost its place. */
function isRemade(sides: Sides, key: string | undefined): boolean {
  const {local, remote, recorded} = sides
  if (key === undefined) return false
  const item = remote?.drawn.get(key)
  if (item?.kind === 'edge') return isRemade(sides, item.from.key) || isRemade(sides, item.to.key)
  const had = (one: Arrangement | undefined): boolean => one?.items.get(key)?.at !== undefined
  return (had(local) && !had(remote) && (!recorded || had(recorded.base))) || isRemade(sides, outerKey(key))
}

async function verdictOn(sides: Sides, aspect: Aspect, history: History): Promise<Verdict> {
  const {local, remote, recorded, past, log} = sides
  const [own, theirs] = [valueAt(local, aspect), valueAt(remote, aspect)]
  if (isLacking(local, aspect)) return 'incoming'
  if (aspect.name === 'at' && theirs === undefined) return 'outgoing'
  if (aspect !== EXISTENCE && theirs === undefined && isRemade(sides, aspect.key)) return 'outgoing'
  const source = recorded?.sourceOf(aspect)
  const isKnown = source && source.kind !== 'unknown' && (aspect === EXISTENCE || recorded?.base)
  if (isKnown && aspect !== EXISTENCE && !recorded?.had(aspect.key) && theirs === undefined) return 'outgoing'
  if (isKnown) {
    const base = valueAt(recorded?.base, aspect)
    if (base === own) return 'incoming'
    if (base === theirs) return verdictOnDescent(sides, aspect, base, source, history)
  }
  if (await past.leadsOnFrom(theirs, aspect, local, log)) return 'outgoing'
  return isKnown ? 'contested' : 'incoming'
}

/** For a file whose diagram is not there. Unless it was deleted in SysON just as the file has it, it is to be made. */
async function verdictOnFile(sides: Sides, local: Arrangement, history: History): Promise<Verdict> {
  const {recorded, log, owner} = sides
  if (recorded && !recorded.base) return verdictOn(sides, EXISTENCE, history)
  const formerView = recorded?.stored.view ?? log?.view
  if (log?.isBuilding || (owner && formerView !== owner.elementId)) return 'outgoing'
  const {base} = recorded ?? {}
  const drawn = base && [...local.items.keys()].filter((key) => base.items.has(key))
  const isAsSynced = base ? differences(local, base, drawn).length === 0 : choicesHash(local) === log?.last
  return isAsSynced ? 'incoming' : 'outgoing'
}

async function verdictOnDiagram(sides: Sides, remote: Arrangement, history: History): Promise<Verdict> {
  const base = sides.recorded?.base
  const drawn = base && [...remote.items.keys()].filter((key) => base.items.has(key))
  if (base && differences(remote, base, drawn).length > 0) return 'incoming'
  return (await verdictOn(sides, EXISTENCE, history)) === 'outgoing' ? 'outgoing' : 'incoming'
}

export async function decide(all: Sides, {history, isForced, isMerging}: DecideOptions): Promise<Verdicts> {
  const {local, remote} = all
  // Lines for what is not drawn stay as they are, since it may come back.
  const aspects =
    local && remote ? differences(local, remote, remote.items.keys()) : (local ?? remote) ? [EXISTENCE] : []
  const verdicts: Verdicts = {outgoing: [], incoming: [], contested: []}
  if (aspects.length === 0) return verdicts
  const committed = isMerging ? await all.past.at('HEAD') : undefined
  const sides =
    committed && local && choicesHash(committed) === choicesHash(local) ? {...all, recorded: undefined} : all
  const judge = async (aspect: Aspect): Promise<Verdict> => {
    if (!local) return remote ? verdictOnDiagram(sides, remote, history) : 'incoming'
    if (!remote) return isForced ? 'outgoing' : verdictOnFile(sides, local, history)
    const isSaid = local.items.has(aspect.key) || local.items.has(outerKey(aspect.key) ?? '')
    return (isForced || sides.log?.isBuilding) && isSaid && !isLacking(local, aspect)
      ? 'outgoing'
      : verdictOn(sides, aspect, history)
  }
  for (const aspect of aspects) {
    const verdict = await judge(aspect)
    verdicts[verdict].push(aspect)
    if (verdict === 'contested') verdicts.incoming.push(aspect)
  }
  return verdicts
}
