/** A three-way merge by member, so that edits to different members never conflict, however close they stand. */
import {ownName} from '../../model/matching'
import {subjectOf, withResultLast} from '../../model/members'
import {weave} from '../../model/weave'
import {qualifiedName} from '../describe'
import {assemble, indentAt, type Layout, type Piece} from '../syntax/chunks'
import {parse} from '../syntax/parse'
import {alignByBase, contentOf, SIDES, textOf, type Alignment, type Entry, type Node} from './alignment'
import {markConflict, mergeLines, type Merged, type MergeOptions} from './conflicts'
import {choose, mergeHeader} from './headers'
import {readMembers, type MemberTree} from './member-tree'

/** No text has this character. It stands before a marker until the text is put together. */
const LINE_START = '\0'
const UNINDENTED = new RegExp(`[ \\t]*${LINE_START}`, 'g')
const NO_BODY: Layout = {head: '', chunks: [], tail: '', indent: undefined, isTop: false}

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
  private readonly written = new Set<Entry>()

  constructor(
    private readonly alignment: Alignment,
    private readonly options: MergeOptions,
  ) {}

  text(): string {
    const {top, layouts} = this.alignment
    return this.body(top, layouts.base, layouts.ours, layouts.theirs, '').replace(UNINDENTED, '')
  }

  /** Whether an edit found no place, as when each side moved one member into the other. */
  lostAnEdit(): boolean {
    const isEdited = ({base, ours, theirs}: Entry): boolean =>
      [ours, theirs].some((node) => node && (!base || ownContentOf(node) !== ownContentOf(base)))
    return this.alignment.members.some((entry) => !this.written.has(entry) && isEdited(entry))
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
      return isUntouched && !entry.isContested ? undefined : this.conflict(entry, indent)
    }
    this.written.add(entry)
    const header = mergeHeader(entry.headerBases ?? {ofParts: new Map(), otherwise: base}, left, right)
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
      text: [this.marked(versions), ...rest].join('\n'),
      trail,
    }
  }

  /** A body on one line is indented when it opens, and a marker must stay at the start of its line. */
  private marked(versions: (string | undefined)[]): string {
    return markConflict(versions, this.options.markers, LINE_START)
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
    const {prefer} = this.options
    const preferred = prefer && entry[prefer]
    if (prefer) return preferred && {lead: preferred.lead, text: textOf(preferred), trail: preferred.trail}
    this.conflicts++
    const {base, ours, theirs} = entry
    const lead = ours && theirs ? mergeGap(base?.lead, ours.lead, theirs.lead) : ((ours ?? theirs)?.lead ?? '')
    const versions = [base, ours, theirs].map((node) => node && indent + textOf(node) + node.trail)
    return {lead: this.lineStart(lead), text: this.marked(versions), endsLine: true}
  }
}

/** Nothing if the result would not parse, or would lose an edit. */
export function mergeAligned(alignment: Alignment, options: MergeOptions): Merged | undefined {
  const members = new MemberMerge(alignment, options)
  const text = members.text()
  const isValid = members.conflicts > 0 || parse(text, options.language).problems.length === 0
  return isValid && !members.lostAnEdit() ? {text, conflicts: members.conflicts} : undefined
}

/** Without a base, nothing counts as deleted, and a member that differs is a conflict. */
export function merge(base: string | undefined, ours: string, theirs: string, options: MergeOptions = {}): Merged {
  const chosen = choose(base, ours, theirs)
  if (chosen !== undefined) return {text: chosen, conflicts: 0}
  const read = (text: string): MemberTree => readMembers(text, options.language)
  const trees = {base: read(base ?? ''), ours: read(ours), theirs: read(theirs)}
  const isValid = Object.values(trees).every(({syntax}) => syntax.problems.length === 0)
  return (isValid && mergeAligned(alignByBase(trees), options)) || mergeLines(base ?? '', ours, theirs, options)
}
