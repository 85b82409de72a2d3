/** A three-way merge by member, so that edits to different members never conflict, however close they stand. */
import type {Element} from '../../model/element'
import {match} from '../../model/match'
import {ownName} from '../../model/matching'
import {subjectOf, withResultLast} from '../../model/members'
import {weave} from '../../model/weave'
import {qualifiedName} from '../describe'
import {assemble, indentAt, layoutOf, type Chunk, type Layout, type Piece} from '../syntax/chunks'
import {parse} from '../syntax/parse'
import type {Body, SyntaxTree} from '../syntax/tree'
import {markConflict, mergeLines, type Merged, type MergeOptions, type Side} from './conflicts'
import {choose, mergeHeader} from './headers'
import {fullNameOf, likeness, readMembers, type MemberTree} from './member-tree'

/** A statement in one version of the text. */
interface Node extends Chunk {
  text: string
  parent: Entry
  layout?: Layout
}

/** One member, or the file itself, across the three versions. */
interface Entry {
  base?: Node
  ours?: Node
  theirs?: Node
  /** The members that each version has in its body. */
  children: Record<Side | 'base', Entry[]>
}

const SIDES = ['ours', 'theirs'] as const
const NO_BODY: Layout = {head: '', chunks: [], tail: '', indent: undefined, isTop: false}

function createEntry(): Entry {
  return {children: {base: [], ours: [], theirs: []}}
}

function textOf({text, statement}: Node): string {
  return text.slice(statement.start, statement.end)
}

/** A statement with its notes, whatever its spacing. */
function contentOf(node: Node): string {
  return (node.lead + textOf(node) + node.trail).replace(/\s+/g, ' ').trim()
}

function ownContentOf(node: Node): string {
  return contentOf({...node, statement: {...node.statement, end: node.statement.headerEnd}})
}

/** Notes never conflict: if both sides rewrote one, both versions stay. */
function mergeGap(base: string | undefined, ours: string, theirs: string): string {
  const chosen = choose(base, ours, theirs)
  if (chosen !== undefined) return chosen
  const notes = choose(base?.trim() ?? '', ours.trim(), theirs.trim())
  if (notes !== undefined) return notes === ours.trim() ? ours : theirs
  const lines = mergeLines(base ?? '', ours, theirs)
  if (lines.conflicts === 0) return lines.text
  return ours.includes('\n') || theirs.includes('\n')
    ? `${ours.trimEnd()}${theirs.startsWith('\n') ? '' : '\n'}${theirs}`
    : ours + theirs
}

class MemberMerge {
  conflicts = 0
  private readonly top = createEntry()
  private readonly entries = new Map<Element, Entry>()
  private readonly written = new Set<Entry>()

  private readonly trees: Record<Side | 'base', SyntaxTree>

  constructor(
    versions: Record<Side | 'base', MemberTree>,
    private readonly options: MergeOptions,
  ) {
    const {base, ours, theirs} = versions
    this.trees = {base: base.syntax, ours: ours.syntax, theirs: theirs.syntax}
    const matchings = {
      ours: match([[base.syntax.root, ours.syntax.root]]),
      theirs: match([[base.syntax.root, theirs.syntax.root]]),
    }
    const isReplaced = (side: Side, old: Element): boolean => {
      const [before, after] = [base.nodes.get(old), versions[side].nodes.get(matchings[side].after(old) ?? old)]
      return !before || !after || likeness(before, after) === 'none'
    }
    this.enter('base', base.syntax.body, this.top, () => undefined)
    for (const side of SIDES) {
      const other = side === 'ours' ? 'theirs' : 'ours'
      const added = [...versions[other].nodes.values()].filter(({member}) => !matchings[other].before(member))
      const addedNames = new Set(added.filter(({member}) => ownName(member)).map(fullNameOf))
      // A member that only stands in the place of another is new, if neither side kept that or the other side added it too.
      const baseOf = (member: Element): Element | undefined => {
        const [old, node] = [matchings[side].before(member), versions[side].nodes.get(member)]
        if (old && node && addedNames.size > 0 && addedNames.has(fullNameOf(node)) && isReplaced(side, old))
          return undefined
        return old && (options.keepsDeletions ? [side] : SIDES).every((one) => isReplaced(one, old)) ? undefined : old
      }
      this.enter(side, this.trees[side].body, this.top, baseOf)
    }
  }

  text(): string {
    const [base, ours, theirs] = (['base', ...SIDES] as const).map((side) =>
      layoutOf(this.trees[side].text, this.trees[side].body),
    )
    return this.body(this.top, base, ours, theirs, '')
  }

  /** Whether an edit found no place, as when each side moved one member into the other. */
  lostAnEdit(): boolean {
    const isEdited = ({base, ours, theirs}: Entry): boolean =>
      [ours, theirs].some((node) => node && (!base || ownContentOf(node) !== ownContentOf(base)))
    return [...this.entries.values()].some((entry) => !this.written.has(entry) && isEdited(entry))
  }

  private enter(
    side: Side | 'base',
    body: Body,
    parent: Entry,
    baseOf: (member: Element) => Element | undefined,
  ): Layout {
    const {text} = this.trees[side]
    const layout = layoutOf(text, body)
    const keyOf = (node: Node): string =>
      (node.statement.member && ownName(node.statement.member)) ?? contentOf({...node, lead: '', trail: ''})
    // A member that both sides added is one member.
    const added = new Map(
      parent.children.ours.flatMap((entry) =>
        side === 'theirs' && !entry.base && entry.ours ? [[keyOf(entry.ours), entry]] : [],
      ),
    )
    for (const chunk of layout.chunks) {
      const {member} = chunk.statement
      if (!member) continue
      const node: Node = {...chunk, text, parent}
      const old = baseOf(member)
      const twin = added.size > 0 ? added.get(keyOf(node)) : undefined
      const entry = (old && this.entries.get(old)) ?? (twin?.theirs ? undefined : twin) ?? createEntry()
      entry[side] = node
      this.entries.set(member, entry)
      parent.children[side].push(entry)
      if (chunk.statement.body) node.layout = this.enter(side, chunk.statement.body, entry, baseOf)
    }
    return layout
  }

  /** The body in which a member ends up: where a side moved it, and where ours did if both did. */
  private placeOf({base, ours, theirs}: Entry): Entry | undefined {
    const isTheirMove = theirs && (!ours || (base && ours.parent === base.parent))
    return (isTheirMove ? theirs : ours)?.parent
  }

  private order(parent: Entry): Entry[] {
    const here = (list: Entry[]): Entry[] => list.filter((entry) => this.placeOf(entry) === parent)
    const [base, ours, theirs] = [here(parent.children.base), here(parent.children.ours), here(parent.children.theirs)]
    const [inBase, inOurs] = [new Set(base), new Set(ours)]
    const kept = base.filter((entry) => inOurs.has(entry))
    const isOursReordered = ours.filter((entry) => inBase.has(entry)).some((entry, at) => entry !== kept[at])
    const [leading, other] = isOursReordered ? [ours, theirs] : [theirs, ours]
    const placed = new Set(leading)
    const order = weave(leading, other, new Set(other.filter((entry) => !placed.has(entry))))
    return withResultLast(order, ({ours, theirs}) => (ours ?? theirs)?.statement.member)
  }

  private body(
    entry: Entry,
    base: Layout | undefined,
    ours: Layout | undefined,
    theirs: Layout | undefined,
    outer: string,
  ): string {
    const gap = (part: 'head' | 'tail'): string =>
      ours && theirs ? mergeGap(base?.[part], ours[part], theirs[part]) : ((ours ?? theirs)?.[part] ?? '')
    const shape = (ours?.chunks.length ? ours : theirs) ?? ours ?? NO_BODY
    const indent = shape.indent ?? theirs?.indent ?? (shape.isTop ? '' : `${outer}    `)
    const pieces = this.order(entry).flatMap((child) => this.piece(child, indent) ?? [])
    return assemble({...shape, head: gap('head'), tail: gap('tail')}, pieces, indent, outer)
  }

  private piece(entry: Entry, indent: string): Piece | undefined {
    const {base, ours, theirs} = entry
    const [left, right] = [ours ?? theirs, theirs ?? ours]
    if (!left || !right) return undefined
    if (left === right && base) {
      const isUntouched = contentOf(left) === contentOf(base) && left.parent === base.parent && !this.isNeeded(left)
      return isUntouched || this.options.keepsDeletions ? undefined : this.conflict(entry, indent)
    }
    this.written.add(entry)
    const header = mergeHeader(base, left, right)
    const isMovedTwice =
      base && left.parent !== right.parent && ![left, right].some(({parent}) => parent === base.parent)
    const {prefer} = this.options
    const lead = mergeGap(base?.lead, left.lead, right.lead)
    const trail = mergeGap(base?.trail, left.trail, right.trail)
    const hasLongBodies = [left, right].every(({layout}) => layout?.indent !== undefined && layout.head === '')
    if (isMovedTwice || (header === undefined && !prefer && !hasLongBodies)) return this.conflict(entry, indent)
    const headerOf = ({text, statement}: Node): string => text.slice(statement.start, statement.headerEnd)
    const ending = this.ending(entry, left, right)
    if (header !== undefined || prefer)
      return {lead, text: (header ?? headerOf(prefer === 'ours' ? left : right)) + ending, trail}
    // The markers go around the first line alone, so that the body can still merge.
    const [opening, ...rest] = ending.split('\n')
    const versions = [base, left, right].map((node) => node && indent + headerOf(node) + opening)
    this.conflicts++
    return {
      lead: this.lineStart(lead),
      text: [markConflict(versions, this.options.markers), ...rest].join('\n'),
      trail,
    }
  }

  private isNeeded({statement: {member}}: Node): boolean {
    const name = member && this.options.needed && ownName(member) && qualifiedName(subjectOf(member))
    return !!name && !!this.options.needed?.some((one) => `${one}::`.startsWith(`${name}::`))
  }

  /** The `;` or the body. */
  private ending(entry: Entry, left: Node, right: Node): string {
    const plain = ({text, statement}: Node): string =>
      text.slice(statement.headerEnd, statement.body?.start ?? statement.end)
    const braced = [left, right].find(({layout}) => layout)
    if (!braced) return mergeGap(entry.base && plain(entry.base), plain(left), plain(right))
    const inner = this.body(
      entry,
      entry.base?.layout,
      entry.ours?.layout,
      entry.theirs?.layout,
      indentAt(braced.text, braced.statement.start),
    )
    const bare = [left, right].find(({layout}) => !layout)
    if (bare && entry.base?.layout && inner.trim() === '') return plain(bare)
    return `${bare ? plain(braced) : mergeGap(entry.base?.layout && plain(entry.base), plain(left), plain(right))}${inner}}`
  }

  private lineStart(lead: string): string {
    return lead.includes('\n') ? lead.replace(/[ \t]*$/, '') : `${lead.trimEnd()}\n`
  }

  private conflict(entry: Entry, indent: string): Piece | undefined {
    const cover = (covered: Entry): void => {
      this.written.add(covered)
      for (const side of SIDES) covered.children[side].filter((child) => this.placeOf(child) === covered).forEach(cover)
    }
    cover(entry)
    const {prefer, markers} = this.options
    const preferred = prefer && entry[prefer]
    if (prefer) return preferred && {lead: preferred.lead, text: textOf(preferred), trail: preferred.trail}
    this.conflicts++
    const {base, ours, theirs} = entry
    const lead = ours && theirs ? mergeGap(base?.lead, ours.lead, theirs.lead) : ((ours ?? theirs)?.lead ?? '')
    const versions = [base, ours, theirs].map((node) => node && indent + textOf(node) + node.trail)
    return {lead: this.lineStart(lead), text: markConflict(versions, markers), endsLine: true}
  }
}

/** Without a base, nothing counts as deleted, and a member that differs is a conflict. */
export function merge(base: string | undefined, ours: string, theirs: string, options: MergeOptions = {}): Merged {
  const chosen = choose(base, ours, theirs)
  if (chosen !== undefined) return {text: chosen, conflicts: 0}
  const read = (text: string): MemberTree => readMembers(text, options.language)
  const trees = {base: read(base ?? ''), ours: read(ours), theirs: read(theirs)}
  if (Object.values(trees).every(({syntax}) => syntax.problems.length === 0)) {
    const members = new MemberMerge(trees, options)
    const text = members.text()
    const isValid = members.conflicts > 0 || parse(text, options.language).problems.length === 0
    if (isValid && (options.keepsDeletions || !members.lostAnEdit())) return {text, conflicts: members.conflicts}
  }
  return mergeLines(base ?? '', ours, theirs, options)
}
