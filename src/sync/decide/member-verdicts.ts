/** Applies the rule to each member in which a file and its remote text differ. */
import type {Holder, MemberNode} from '../../sysml/merge/member-tree'
import type {Members} from './identify'
import {FORM, keysIn, MEANING, stateOfBody, stateOfHeader, TOP, type MemberAspect} from './member-cells'
import type {Version} from './evidence'
import type {Verdict} from './verdict'
import type {TextEvidence} from './text-evidence'

/** The verdicts on one member, or on the top level of the file. */
export interface MemberVerdicts {
  thing: string
  local?: Holder
  remote?: Holder
  /** For a member that only one side has. */
  whole?: Verdict
  /** The other side lacks its owner too. */
  isInside?: boolean
  /** Otherwise: for each cell that differs. */
  cells: ReadonlyMap<MemberAspect, Verdict>
}

/**
 * A member is deleted, or brought back, only if all of its cells say so. If they disagree, one side has changed what
 * the other has deleted. But a clone that only takes back its own push gives way to what a colleague has built on that.
 */
export function jointVerdict(all: readonly Verdict[]): Verdict {
  const verdicts = all.filter(({way}) => way !== 'same')
  const isFinal = verdicts.every((verdict) => verdict.isFinal)
  const [conflict, incoming] = (['conflict', 'in'] as const).map((wanted) => verdicts.find(({way}) => way === wanted))
  const outgoing = verdicts.find(({way, reason}) => way === 'out' && reason !== 'taken back')
  if (conflict) return {...conflict, isFinal}
  if (incoming && outgoing) return {...incoming, way: 'conflict', reason: 'both', isFinal}
  return {way: 'same', reason: 'same', unseen: [], ...(incoming ?? outgoing ?? verdicts[0]), isFinal}
}

/**
 * Suppose a member was deleted in SysON, came back, and then got a new name. A history with that name has seen it come
 * back, and may delete it, though its other cells, which are as they always were, cannot show that. Likewise, one
 * cell can show that a history has seen the member's latest deletion.
 */
function withoutOutdated(cells: readonly Verdict[]): Verdict[] {
  const seenUntil = Math.max(
    ...cells.map((cell) => (cell.reason === 'edited' ? (cell.lastSeen?.time ?? -Infinity) : -Infinity)),
  )
  const isOutdated = ({way, unseen, lastHeld}: Verdict): boolean =>
    way !== 'out' &&
    unseen.length > 0 &&
    unseen.every(({time, value}) => time <= seenUntil && (value === undefined || value === lastHeld))
  return cells.filter((cell) => !isOutdated(cell))
}

/** A deletion passes the blank line above a member on to the next one. Whoever keeps the member takes that back too. */
function keepSpacingAfterKept(found: readonly MemberVerdicts[]): void {
  for (const {local, whole} of found) {
    if (whole?.reason !== 'kept' || !local || !('parent' in local)) continue
    const {children} = (local as MemberNode).parent
    const next = children[children.indexOf(local as MemberNode) + 1]
    const below = next && found.find((one) => one.local === next)
    if (below?.cells.get('spacing')?.way === 'in') below.cells = new Map(below.cells).set('spacing', whole)
  }
}

/** The members that both sides have in this body stand in another order. */
function isReordered(thing: string, local: Members, remote: Members): boolean {
  const orderIn = ({nodes, ids, tree}: Members, other: Members): string =>
    ((thing === TOP ? tree : nodes.get(thing))?.children ?? [])
      .map((child) => ids.get(child) ?? '')
      .filter((id) => other.contents.get(id)?.owner === thing)
      .join()
  return orderIn(local, remote) !== orderIn(remote, local)
}

/** A second copy of a member simply goes, unless it says something that SysON has never held. */
function verdictOnTwin(twin: MemberNode, thing: string, {identities, timeline}: TextEvidence): Verdict {
  const isKnown = (node: MemberNode, id: string): boolean => {
    const values = Object.entries({...stateOfHeader(node), notes: stateOfBody(node, []).notes})
    const isHeld = ([aspect, value]: (typeof values)[number]): boolean =>
      identities.hasHeld(id, {[aspect]: value}) || timeline.local.contents.get(id)?.[aspect] === value
    const isChildKnown = ([child, key]: [MemberNode, string]): boolean =>
      identities.withKey(key).some((other) => isKnown(child, other))
    return values.every(isHeld) && [...keysIn(node, id)].every(isChildKnown)
  }
  const verdict = isKnown(twin, thing)
    ? ({way: 'in', reason: 'twin'} as const)
    : ({way: 'conflict', reason: 'both'} as const)
  // An older commit may show that the name was left free by a rename.
  return {...verdict, unseen: [], isFinal: false}
}

/** The things that a file has twice, and those that the second copies hold. */
function thingsInTwins({identities, timeline}: TextEvidence): Set<string> {
  const within = (node: MemberNode, thing: string): string[] => [
    thing,
    ...[...keysIn(node, thing)].flatMap(([child, key]) => identities.withKey(key).flatMap((id) => within(child, id))),
  ]
  return new Set([...timeline.local.twins].flatMap(([node, {thing}]) => within(node, thing)))
}

/** `deletedBy` is the version that deleted the whole file, if it is gone. Outer members come before their own. */
export function memberVerdicts(evidence: TextEvidence, deletedBy?: Version): MemberVerdicts[] {
  const {timeline, remote, identities} = evidence
  const inTwins = thingsInTwins(evidence)
  const {local} = timeline
  const verdictOn = (thing: string, aspect: MemberAspect, deleter?: Version): Verdict => {
    const verdict = timeline.verdictOn(thing, aspect, deleter)
    // The copy with the newer name may be the older one in other ways, and that is no revert.
    const value = local.contents.get(thing)?.[aspect]
    if (
      inTwins.has(thing) &&
      verdict.way === 'out' &&
      (value === undefined || identities.hasHeld(thing, {[aspect]: value}))
    )
      return {...verdict, way: 'in', reason: 'twin'}
    const isDoubted = local.lookalikes.has(thing) && verdict.way === 'out' && verdict.reason !== 'kept'
    return isDoubted ? {...verdict, way: 'conflict', reason: 'lookalike', base: undefined} : verdict
  }
  const found: MemberVerdicts[] = []
  const onBothSides = (thing: string, own: Holder, theirs: Holder): void => {
    const [first, second] = [local.contents.get(thing), remote.contents.get(thing)]
    const differing = [...MEANING, ...FORM].filter(
      (aspect) => first?.[aspect] !== second?.[aspect] && (aspect !== 'order' || isReordered(thing, local, remote)),
    )
    const cells = new Map(differing.map((aspect) => [aspect, verdictOn(thing, aspect)]))
    if (cells.size > 0) found.push({thing, local: own, remote: theirs, cells})
  }
  /** Returns the verdict on a member that the other side lacks, which takes in all that it holds. */
  const visit = (side: 'local' | 'remote', node: MemberNode, deleter: Version | undefined): Verdict | undefined => {
    const [here, there] = side === 'local' ? [local, remote] : [remote, local]
    const twin = here.twins.get(node)
    const thing = here.ids.get(node) ?? ''
    const partner = there.nodes.get(thing)
    if (twin) {
      found.push({thing: twin.thing, local: node, whole: verdictOnTwin(node, twin.thing, evidence), cells: new Map()})
      return undefined
    }
    if (partner) {
      if (side === 'local') onBothSides(thing, node, partner)
      for (const child of node.children) visit(side, child, undefined)
      return undefined
    }
    const cells = MEANING.map((aspect) => verdictOn(thing, aspect, deleter))
    const own = jointVerdict(withoutOutdated(cells))
    const member: MemberVerdicts = {
      thing,
      [side]: node,
      whole: own,
      isInside: !there.contents.has(here.ids.get(node.parent) ?? ''),
      cells: new Map(),
    }
    const start = found.push(member)
    const isDeletion = side === 'remote' && own.way === 'out' && own.reason !== 'taken back'
    const inner = node.children.flatMap(
      (child) => visit(side, child, isDeletion ? (deleter ?? own.writer) : undefined) ?? [],
    )
    member.whole = jointVerdict([own, ...inner])
    // A member that stays, or goes, does so with all that it holds.
    for (const held of found.slice(start))
      if (held.whole && held.whole.way !== member.whole.way) held.whole = member.whole
    return member.whole
  }
  if (local.tree && remote.tree) onBothSides(TOP, local.tree, remote.tree)
  for (const node of local.tree?.children ?? []) visit('local', node, undefined)
  for (const node of remote.tree?.children ?? []) visit('remote', node, deletedBy)
  keepSpacingAfterKept(found)
  return found
}

export function verdictsIn({whole, cells}: MemberVerdicts): Verdict[] {
  return whole ? [whole] : [...cells.values()]
}
