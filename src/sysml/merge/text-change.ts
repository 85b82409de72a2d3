/**
 * The change from one text to another, as separate edits to members. It tells which of them a third text has, and
 * writes the text that has just some of them.
 */
import type {Language} from '../../model/element'
import {match} from '../../model/match'
import {ownName} from '../../model/matching'
import {weave} from '../../model/weave'
import {assemble, indentAt, type Piece} from '../syntax/chunks'
import {mergeHeader} from './headers'
import {
  fullNameOf,
  headerOf,
  likeness,
  notesOf,
  readMembers,
  type Holder,
  type MemberNode,
  type MemberTree,
} from './member-tree'

/** What a text says of one thing about a member. Nothing if it lacks the member. */
export type State = string | undefined
/** Starts the state of a member that may be the one in question, or just another in its place. */
export const GUESSED = '?'

/** The file itself, or a member, in both texts. */
interface Pair<Node extends Holder = Holder> {
  before?: Node
  after?: Node
}

export interface MemberEdit {
  /** `header` is also the coming or going of a member. */
  aspect: 'header' | 'notes' | 'owner' | 'order'
  /** The qualified name; empty for the file itself. */
  name: string
  before: State
  after: State
}

/** A text in which the members of the two texts have been looked for. */
interface Sighting {
  tree: MemberTree
  nodes: Map<Pair, Holder>
  pairs: Map<Holder, Pair>
  guesses: Set<Pair>
}

const SIDES = ['after', 'before'] as const
const isMemberNode = (node: Holder | undefined): node is MemberNode => node !== undefined && 'member' in node

export class TextChange {
  readonly edits: MemberEdit[] = []
  private readonly top: Required<Pair<MemberTree>>
  private readonly members: Pair<MemberNode>[] = []
  private readonly pairOf = new Map<Holder, Pair<MemberNode>>()
  private readonly numbers = new Map<Pair | undefined, number>()
  private readonly subjects = new Map<MemberEdit, Pair>()
  private readonly sightings = new Map<string, Sighting>()

  /** A member that has changed beyond recognition in some text is still found by the name that it has in `later`. */
  constructor(
    before: string,
    after: string,
    private readonly language?: Language,
    private readonly later?: string,
  ) {
    this.top = {before: readMembers(before, language), after: readMembers(after, language)}
    const matching = match([[this.top.before.syntax.root, this.top.after.syntax.root]])
    for (const node of this.top.before.nodes.values()) {
      const partner = matching.after(node.member)
      const other = partner && this.top.after.nodes.get(partner)
      this.enter({before: node, after: other && likeness(node, other) !== 'none' ? other : undefined})
    }
    for (const node of this.top.after.nodes.values()) if (!this.pairOf.has(node)) this.enter({after: node})
    const pairs = [this.top, ...this.members]
    pairs.forEach((pair, number) => this.numbers.set(pair, number))
    for (const side of SIDES)
      this.remember(this.top[side], new Map(pairs.flatMap((pair) => (pair[side] ? [[pair, pair[side]]] : []))))
    for (const pair of pairs) this.listEdits(pair)
  }

  stateIn(text: string, edit: MemberEdit): State {
    const pair = this.subjects.get(edit)
    return pair && this.stateOf(this.sightingOf(text), pair, edit.aspect)
  }

  /** The first text, with these edits made. */
  applying(edits: readonly MemberEdit[]): string {
    if (edits.length === 0 || edits.length === this.edits.length)
      return this.top[edits.length ? 'after' : 'before'].text
    const made = new Set(edits.map((edit) => `${this.numbers.get(this.subjects.get(edit))} ${edit.aspect}`))
    return this.body(this.top, (pair, aspect) => made.has(`${this.numbers.get(pair)} ${aspect}`), '')
  }

  private enter(pair: Pair<MemberNode>): void {
    this.members.push(pair)
    for (const side of SIDES) if (pair[side]) this.pairOf.set(pair[side], pair)
  }

  private listEdits(pair: Pair): void {
    const node = pair.after ?? pair.before
    const stays = pair.before && pair.after
    for (const aspect of stays ? (['header', 'notes', 'owner', 'order'] as const) : (['header'] as const)) {
      const [after, before] = SIDES.map((side) => {
        const sighting = this.sightings.get(this.top[side].text)
        return sighting && this.stateOf(sighting, pair, aspect)
      })
      if (before === after) continue
      const edit = {aspect, name: isMemberNode(node) ? fullNameOf(node) : '', before, after}
      this.edits.push(edit)
      this.subjects.set(edit, pair)
    }
  }

  private stateOf({tree, nodes, pairs, guesses}: Sighting, pair: Pair, aspect: MemberEdit['aspect']): State {
    const node = nodes.get(pair)
    if (!node) return this.isInInvalid(tree, pair) ? 'invalid' : undefined
    if (aspect === 'notes') return `=${notesOf(node)}`
    if (aspect === 'order') {
      const stayed = (one: Pair | undefined): boolean =>
        SIDES.every((side) => isMemberNode(one?.[side]) && one[side].parent === pair[side])
      return node.children
        .map((child) => pairs.get(child))
        .filter(stayed)
        .map((one) => this.numbers.get(one))
        .join()
    }
    if (!isMemberNode(node)) return ''
    if (aspect === 'owner') return String(this.numbers.get(pairs.get(node.parent)))
    return `${guesses.has(pair) ? GUESSED : '='}${headerOf(this.sideOf(node, pair) ?? node)}`
  }

  /** A header that was edited in another part, such as its name and not its value, still has this edit or lacks it. */
  private sideOf(node: MemberNode, {before, after}: Pair): MemberNode | undefined {
    if (!isMemberNode(before) || !isMemberNode(after)) return undefined
    if (new Set([before, after, node].map(headerOf)).size < 3) return undefined
    const merged = mergeHeader(before, node, after)
    if (merged === undefined) return undefined
    return merged === node.text.slice(node.statement.start, node.statement.headerEnd) ? after : before
  }

  /** A member that is being typed is not gone. */
  private isInInvalid({text, syntax}: MemberTree, {before, after}: Pair): boolean {
    const node = after ?? before
    const name = isMemberNode(node) && syntax.problems.length > 0 ? ownName(node.member) : undefined
    return (
      name !== undefined && syntax.problems.some(({skipped}) => text.slice(skipped?.start, skipped?.end).includes(name))
    )
  }

  private sightingOf(text: string): Sighting {
    return this.sightings.get(text) ?? this.lookIn(text)
  }

  private lookIn(text: string): Sighting {
    const tree = readMembers(text, this.language)
    const matchings = SIDES.map((side) => ({side, matching: match([[this.top[side].syntax.root, tree.syntax.root]])}))
    const nodes = new Map<Pair, Holder>([[this.top, tree]])
    const [guesses, claimed] = [new Set<Pair>(), new Set<Holder>()]
    for (const wanted of ['sure', 'guess', 'none']) {
      for (const pair of this.members.filter((one) => !nodes.has(one))) {
        // A member that came or went must not be taken for whichever other stands in its place.
        if (wanted !== 'sure' && (!pair.after || (!pair.before && wanted === 'none'))) continue
        const candidates = matchings.flatMap(({side, matching}) => {
          const partner = pair[side] && matching.after(pair[side].member)
          const node = partner && tree.nodes.get(partner)
          return node && pair[side] && !claimed.has(node) && likeness(pair[side], node) === wanted ? node : []
        })
        if (!candidates[0]) continue
        nodes.set(pair, candidates[0])
        claimed.add(candidates[0])
        if (wanted !== 'sure' && !pair.before) guesses.add(pair)
      }
    }
    if (this.later !== undefined && this.later !== text) {
      const unclaimed = [...tree.nodes.values()].filter((node) => !claimed.has(node) && ownName(node.member))
      const byName = new Map(unclaimed.map((node) => [fullNameOf(node), node]))
      for (const [pair, known] of this.sightingOf(this.later).nodes) {
        const node = !nodes.has(pair) && isMemberNode(known) && byName.get(fullNameOf(known))
        if (node) nodes.set(pair, node)
        if (node && !pair.before) guesses.add(pair)
      }
    }
    return this.remember(tree, nodes, guesses)
  }

  private remember(tree: MemberTree, nodes: Map<Pair, Holder>, guesses = new Set<Pair>()): Sighting {
    const sighting = {tree, nodes, guesses, pairs: new Map([...nodes].map(([pair, node]) => [node, pair]))}
    this.sightings.set(tree.text, sighting)
    return sighting
  }

  private body(pair: Pair, isMade: (pair: Pair, aspect: MemberEdit['aspect']) => boolean, outer: string): string {
    const pick = <Node extends Holder>(one: Pair<Node>, aspect: MemberEdit['aspect']): Node | undefined =>
      isMade(one, aspect) || !one.before ? one.after : one.before
    const isHere = (child: Pair<MemberNode>): boolean =>
      !!child[isMade(child, 'header') ? 'after' : 'before'] &&
      SIDES.some((side) => pair[side] === pick(child, 'owner')?.parent)
    const [after = [], before = []] = SIDES.map((side) =>
      (pair[side]?.children ?? []).flatMap((node) => this.pairOf.get(node) ?? []).filter(isHere),
    )
    const [leading, other] = isMade(pair, 'order') ? [after, before] : [before, after]
    const placed = new Set(leading)
    const layouts = [pick(pair, 'notes')?.layout, pair.after?.layout, pair.before?.layout].filter(
      (one) => one !== undefined,
    )
    const indent = layouts.find((one) => one.indent !== undefined)?.indent ?? (pair === this.top ? '' : `${outer}    `)
    const children = weave(leading, other, new Set(other.filter((child) => !placed.has(child))))
    const pieces = children.flatMap((child): Piece[] => {
      const [node, notes] = [pick(child, 'header'), pick(child, 'notes')]
      if (!node) return []
      const {text, statement} = node
      const header = text.slice(statement.start, statement.headerEnd)
      const inner = this.body(child, isMade, indentAt(text, statement.start))
      const ending =
        inner.trim() === '' ? (statement.body ? ';' : text.slice(statement.headerEnd, statement.end)) : ` {${inner}}`
      return [{lead: notes?.lead, text: header + ending, trail: notes?.trail}]
    })
    const shape = layouts.find(({chunks}) => chunks.length > 0)
    return layouts[0]
      ? assemble({...(shape ?? layouts[0]), head: layouts[0].head, tail: layouts[0].tail}, pieces, indent, outer)
      : ''
  }
}
