/**
 * Tells which of the ledger's things each member of a text is. SysON's members go by their `elementId`. Text has no
 * IDs, so there a member goes by any name that the ledger has known it under, or else by its likeness to a member of
 * the version before.
 */
import {addTo} from '../../model/groups'
import {match} from '../../model/match'
import {ownName} from '../../model/matching'
import {subjectOf} from '../../model/members'
import {languageOfPath} from '../../sysml/language/language'
import {partsOfHeader} from '../../sysml/merge/headers'
import {likeness, readMembers, type Holder, type MemberNode, type MemberTree} from '../../sysml/merge/member-tree'
import type {State} from '../../syson/project/ledger-page'
import type {FileVersion} from '../../workspace/git/history'
import type {Identities} from './identities'
import {FILE, valueHash, type Contents} from './ledger'
import {ID_LENGTH, keysIn, stateOfBody, stateOfFile, stateOfHeader, TOP} from './member-cells'
import {hasGotName, isLikelyRename, wordsOf} from './resemblance'

export interface Members {
  contents: Contents
  /** Missing for a version that lacks the file. */
  tree?: MemberTree
  /** By the ID of the thing. */
  nodes: ReadonlyMap<string, MemberNode>
  ids: ReadonlyMap<Holder, string>
  /** Second copies of a member, under a name that it had before. Git makes those when two branches pulled it. */
  twins: ReadonlyMap<MemberNode, {thing: string; key: string}>
  /** The things that may be other members, which only stand where a pulled one stood. */
  lookalikes: ReadonlySet<string>
  /** The keys that renames have left behind in the history of this version, each with the time of that. They are free for new members. */
  vacated: ReadonlyMap<string, number>
}

export const NO_MEMBERS: Members = {
  contents: new Map(),
  nodes: new Map(),
  ids: new Map(),
  twins: new Map(),
  lookalikes: new Set(),
  vacated: new Map(),
}

export interface Clues {
  /** The versions that this one was made from. */
  parents?: readonly Members[]
  /** The text of the sync before, if this version may have been made from that without a commit between. */
  synced?: () => Members
  isWorking?: boolean
  /** For a commit: its author's date, which a rebase keeps. */
  writtenAt?: number
  /** For a text of SysON's: the `elementId` of the member that starts at each offset. */
  elementIds?: ReadonlyMap<number, string>
  /** For a text that is being pushed: the things that the rule has taken its members for, by key. */
  judged?: ReadonlyMap<string, string>
}

/** The work on one text. */
class Identification {
  readonly nodes = new Map<string, MemberNode>()
  readonly ids = new Map<Holder, string>()
  readonly twins = new Map<MemberNode, {thing: string; key: string}>()
  readonly lookalikes = new Set<string>()
  readonly keys = new Map<MemberNode, string>()
  /** The members that are not known yet, in bodies that are. */
  private readonly open = new Set<MemberNode>()
  private readonly parents: readonly Members[]
  private readonly inherited = new Map<string, string[]>()
  /** The things whose elements the text still has. */
  private readonly living: Set<string | undefined>

  constructor(
    private readonly known: Identities,
    private readonly tree: MemberTree,
    private readonly clues: Clues,
  ) {
    this.parents = clues.parents ?? []
    // What seemed new on one side of a merge may turn out to be a member of the other side's, renamed.
    const isMerge = this.parents.length > 1
    for (const {contents, twins} of this.parents) {
      for (const [thing, {key}] of contents)
        if (key && (!isMerge || known.has(thing))) addTo(this.inherited, key, thing)
      for (const {thing, key} of twins.values()) addTo(this.inherited, key, thing)
    }
    this.living = new Set([...tree.nodes.values()].map((node) => this.byElement(node)))
    this.assign(tree, TOP)
    for (const parent of isMerge ? this.parents : [])
      this.matchWith(parent, (thing, like) => known.has(thing) && like !== 'none')
    for (const parent of isMerge ? this.parents : []) this.matchWith(parent, (_, like) => like === 'sure')
    // One commit may hold both a pulled value and the user's rename.
    const saysAsHeld = (thing: string, node: MemberNode): boolean => {
      const {declaration, value} = stateOfHeader(node)
      return known.hasHeld(thing, {declaration, value})
    }
    for (const parent of this.parents)
      this.matchWith(parent, (thing, like, node) => like !== 'none' || saysAsHeld(thing, node))
    for (const parent of this.parents) this.matchByPulledValue(parent, saysAsHeld)
    if (clues.synced && this.open.size > 0) this.matchWithPull(clues.synced())
    for (const node of this.open) this.assign(node, this.newId(node))
  }

  elementOf({statement}: MemberNode): string | undefined {
    const elementId = this.clues.elementIds?.get(statement.start)
    return elementId && valueHash(elementId, ID_LENGTH)
  }

  private byElement(node: MemberNode): string | undefined {
    return this.known.withElement(this.elementOf(node))
  }

  private assign(holder: Holder, thing: string): void {
    this.ids.set(holder, thing)
    if (holder !== this.tree) {
      this.nodes.set(thing, holder as MemberNode)
      this.open.delete(holder as MemberNode)
    }
    const members = [...keysIn(holder, thing)].map(([node, key]) => {
      this.keys.set(node, key)
      this.open.add(node)
      return {node, key, candidates: this.candidatesFor(node, key)}
    })
    // A name that only one member has had is the surest clue. Of two names of one member, the later one counts.
    const recency = ({key, candidates: [thing]}: (typeof members)[number]): number => this.known.recencyOf(thing, key)
    const found = members.filter(({candidates}) => candidates.length > 0)
    const isOpen = ({key}: (typeof members)[number]): number => Number(!this.clues.judged?.has(key))
    found.sort((a, b) => isOpen(a) - isOpen(b) || a.candidates.length - b.candidates.length || recency(b) - recency(a))
    const heirs = new Map(
      members.flatMap(({node, key}) => (this.inherited.get(key) ?? []).map((id) => [id, node] as const)),
    )
    // A member of another kind is not a renamed one, though both sides have happened on that name.
    const isOfKind = (node: MemberNode, id: string): boolean =>
      subjectOf((heirs.get(id) ?? node).member).type === subjectOf(node.member).type
    for (const {node, key, candidates: named} of found) {
      const candidates = named.filter((candidate) => isOfKind(node, candidate))
      const free = candidates.find((candidate) => !this.nodes.has(candidate))
      const twinOf = candidates.find((candidate) => this.isTwin(candidate, key, node))
      if (free !== undefined) this.assign(node, free)
      else if (twinOf !== undefined && this.open.delete(node)) this.twins.set(node, {thing: twinOf, key})
    }
    // In the working file, a second copy under the same name may be a paste that is about to be edited.
    if (!this.clues.isWorking && !this.clues.elementIds) this.findCopies(holder)
  }

  /** A rebase that applies a pulled rename to a twin leaves the member twice under one name. */
  private findCopies({children}: Holder): void {
    const firsts = new Map<string | undefined, string | undefined>()
    for (const node of children) {
      const name = ownName(node.member)
      const thing = name === undefined ? undefined : firsts.get(name)
      if (!firsts.has(name)) firsts.set(name, this.ids.get(node))
      if (thing !== undefined && this.open.has(node) && this.known.hasHeld(thing, stateOfHeader(node))) {
        this.open.delete(node)
        this.twins.set(node, {thing, key: this.keys.get(node) ?? ''})
      }
    }
  }

  /** The likeliest first. */
  private candidatesFor(node: MemberNode, key: string): string[] {
    const named = this.known.withKey(key)
    const judged = this.clues.judged?.get(key)
    if (judged !== undefined) return [judged]
    if (this.clues.elementIds) {
      // A member that is deleted and made again under its name is the same thing, though it is another element.
      const own = this.byElement(node)
      const former = named.find((thing) => !this.living.has(thing))
      return [own !== undefined && named.includes(own) ? own : (former ?? own)].filter((thing) => thing !== undefined)
    }
    const inherited = this.inherited.get(key) ?? []
    // Where the history has renamed a member, its old name is that of a new one.
    const isLeft = (thing: string): boolean =>
      this.parents.some(({vacated}) => vacated.has(key)) &&
      this.known.recencyOf(thing, key) < this.known.recencyOf(thing, undefined)
    const all = [...new Set([...inherited, ...named])]
    if (all.length < 2) return all
    const rank = (thing: string): number =>
      Number(!inherited.includes(thing)) * 4 +
      Number(isLeft(thing)) * 2 +
      Number(!this.known.hasHeld(thing, stateOfHeader(node)))
    return all.sort((a, b) => rank(a) - rank(b))
  }

  /** Otherwise the user has given a new member the name that a rename left free. */
  private isTwin(thing: string, key: string, node: MemberNode): boolean {
    if (this.clues.elementIds || this.nodes.get(thing)?.parent !== node.parent) return false
    const hasIt = ({contents}: Members): boolean => contents.get(thing)?.key === key
    if (this.parents.some(({twins}) => [...twins.values()].some((twin) => twin.key === key))) return true
    if (this.parents.length > 1 && this.parents.some(hasIt)) return true
    // A commit that has the member just as it was, beside its new name, is more likely a rebase's work.
    const isRenamedHere =
      this.known.wasRenamedHere(thing, key) &&
      (!!this.clues.isWorking || !this.known.hasHeld(thing, stateOfHeader(node)))
    const isRenamedByPull =
      this.parents.some(hasIt) && !!this.clues.isWorking && !!this.clues.synced && !hasIt(this.clues.synced())
    // A commit that was written before the rename, and rebased onto it, cannot have meant a new member.
    const isFree = ({vacated}: Members): boolean => (vacated.get(key) ?? NaN) <= (this.clues.writtenAt ?? Infinity)
    return !isRenamedByPull && !this.parents.some(isFree) && !isRenamedHere
  }

  /** Pairs the open members with the members of an earlier version that have not been found. */
  private matchWith(
    earlier: Members,
    isSame: (thing: string, like: ReturnType<typeof likeness>, node: MemberNode) => boolean,
  ): void {
    const lost = (): [string, MemberNode][] => [...earlier.nodes].filter(([thing]) => !this.nodes.has(thing))
    if (!earlier.tree || this.open.size === 0 || lost().length === 0) return
    const pairs = [...this.nodes].flatMap(([thing, {member}]) => {
      const before = earlier.nodes.get(thing)?.member
      return before ? [[before, member] as [typeof member, typeof member]] : []
    })
    const matching = match([[earlier.tree.syntax.root, this.tree.syntax.root]], pairs)
    const unnamed = lost().filter(([, {member}]) => !ownName(member))
    // Outer members come first, and each that is found opens its body.
    for (const node of this.tree.nodes.values()) {
      if (!this.open.has(node)) continue
      const partner = matching.before(node.member)
      const before = partner && earlier.tree.nodes.get(partner)
      const thing = before && earlier.ids.get(before)
      const isNamed = ([id, old]: [string, MemberNode]): boolean =>
        !this.nodes.has(id) && earlier.ids.get(old.parent) === this.ids.get(node.parent) && hasGotName(old, node)
      const [namedThing] = unnamed.find(isNamed) ?? []
      if (before && thing && !this.nodes.has(thing) && isSame(thing, likeness(before, node), node))
        this.assign(node, thing)
      else if (namedThing) this.assign(node, namedThing)
    }
  }

  /**
   * A squash may also change the neighbours, by which a renamed member is otherwise found. Then it is enough that
   * just one missing member of that body has had this very value in SysON, and that just one new member has it.
   */
  private matchByPulledValue(earlier: Members, saysAsHeld: (thing: string, node: MemberNode) => boolean): void {
    if (this.open.size === 0) return
    // Most members have only ever had one value, and comparing all of them with all new ones would take long.
    const lost = [...earlier.nodes].filter(
      ([thing]) => !this.nodes.has(thing) && this.known.hasHeldSeveral(thing, 'value'),
    )
    const pairs = lost.flatMap(([thing, before]) => {
      const fits = (node: MemberNode): boolean =>
        earlier.ids.get(before.parent) === this.ids.get(node.parent) &&
        ![partsOfHeader(before).value, ''].includes(partsOfHeader(node).value) &&
        saysAsHeld(thing, node)
      return [...this.open].filter(fits).map((node) => ({thing, node}))
    })
    for (const {thing, node} of pairs)
      if (pairs.filter((pair) => pair.thing === thing || pair.node === node).length === 1) this.assign(node, thing)
  }

  /**
   * A member that a pull brought may have been edited since. But Git may also have taken the pull away, and the user
   * may have written another member in that place. So its place alone counts only in the working file, if more of the pull is there,
   * and not at all if more of it is missing than the new members could stand for.
   */
  private matchWithPull(synced: Members): void {
    const {isWorking} = this.clues
    const isPulled = (thing: string): boolean => !this.parents.some(({nodes}) => nodes.has(thing))
    const isMissing = ([thing, {parent}]: [string, MemberNode]): boolean =>
      isPulled(thing) &&
      !this.nodes.has(thing) &&
      (parent === synced.tree || this.nodes.has(synced.ids.get(parent) ?? ''))
    const mayBeThere = isWorking && [...synced.nodes].filter(isMissing).length <= this.open.size
    this.matchWith(synced, (thing, like, node) => {
      const before = synced.nodes.get(thing)
      const isAlike = like === 'guess' && (mayBeThere || wordsOf(node).length > 0)
      return like === 'sure' || isAlike || (!!before && isLikelyRename(before, node))
    })
    if (!isWorking) return
    const isStillThere = (thing: string): boolean =>
      isPulled(thing) && this.nodes.has(thing) && !this.known.wasAddedHere(thing)
    const isPullThere = [...synced.nodes.keys()].some(isStillThere)
    this.matchWith(synced, (thing) => {
      if (!this.known.isInSyson(thing) || !(isPullThere || mayBeThere)) return false
      if (!isPullThere) this.lookalikes.add(thing)
      return true
    })
  }

  /** It follows from the key, so that a member which two versions have each added is one thing. */
  private newId(node: MemberNode): string {
    const isTaken = (id: string): boolean =>
      this.known.has(id) || this.nodes.has(id) || this.parents.some(({nodes}) => nodes.has(id))
    let id = this.keys.get(node) ?? ''
    while (isTaken(id)) id = valueHash(id, ID_LENGTH)
    return id
  }
}

export function identify(known: Identities, version: FileVersion, clues: Clues = {}): Members {
  const tree = readMembers(version.text, languageOfPath(version.path))
  const found = new Identification(known, tree, clues)
  const {nodes, ids, twins, keys} = found
  const bodyOf = (holder: Holder): State =>
    stateOfBody(
      holder,
      holder.children.flatMap((child) => ids.get(child) ?? []),
    )
  const contents = new Map([
    [FILE, stateOfFile(version)],
    [TOP, bodyOf(tree)],
  ])
  for (const [thing, node] of nodes) {
    const place = {key: keys.get(node), element: found.elementOf(node), owner: ids.get(node.parent)}
    contents.set(thing, {...place, ...stateOfHeader(node), ...bodyOf(node)})
  }
  const vacated = new Map(clues.parents?.flatMap((parent) => [...parent.vacated]))
  for (const parent of clues.parents ?? [])
    for (const [thing, {key}] of parent.contents)
      if (key && contents.has(thing) && contents.get(thing)?.key !== key) vacated.set(key, clues.writtenAt ?? 0)
  return {contents, tree, nodes, ids, twins, lookalikes: found.lookalikes, vacated}
}
