/** Lines up the members of the versions that a merge joins. */
import type {Element} from '../../model/element'
import {match} from '../../model/match'
import {ownName} from '../../model/matching'
import {layoutOf, type Chunk, type Layout} from '../syntax/chunks'
import type {Body} from '../syntax/tree'
import type {Side} from './conflicts'
import type {HeaderBases} from './headers'
import {fullNameOf, likeness, type MemberTree} from './member-tree'

export const SIDES = ['ours', 'theirs'] as const

/** A statement in one version of the text. */
export interface Node extends Chunk {
  text: string
  parent: Entry
  layout?: Layout
}

/** One member, or the file itself, across the three versions. */
export interface Entry {
  base?: Node
  ours?: Node
  theirs?: Node
  /** The members that each version has in its body. */
  children: Record<Side | 'base', Entry[]>
  /** Where the parts of its header do not all descend from `base`. */
  headerBases?: HeaderBases
  /** One side has deleted it and the other has changed it, though `base` does not show how. */
  isContested?: boolean
}

export interface Alignment {
  top: Entry
  /** The notes and spacing at the top level of each version. */
  layouts: Partial<Record<Side | 'base', Layout>>
  members: Entry[]
}

export function createEntry(): Entry {
  return {children: {base: [], ours: [], theirs: []}}
}

export function textOf({text, statement}: Node): string {
  return text.slice(statement.start, statement.end)
}

/** A statement with its notes, whatever its spacing. */
export function contentOf(node: Node): string {
  return (node.lead + textOf(node) + node.trail).replace(/\s+/g, ' ').trim()
}

/** Finds which member is which by matching each side with the base. */
export function alignByBase(versions: Record<Side | 'base', MemberTree>): Alignment {
  const {base, ours, theirs} = versions
  const top = createEntry()
  const entries = new Map<Element, Entry>()
  const keyOf = (node: Node): string =>
    (node.statement.member && ownName(node.statement.member)) ?? contentOf({...node, lead: '', trail: ''})
  const enter = (
    side: Side | 'base',
    body: Body,
    parent: Entry,
    baseOf: (member: Element) => Element | undefined,
  ): Layout => {
    const {text} = versions[side]
    const layout = layoutOf(text, body)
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
      const entry = (old && entries.get(old)) ?? (twin?.theirs ? undefined : twin) ?? createEntry()
      entry[side] = node
      entries.set(member, entry)
      parent.children[side].push(entry)
      if (chunk.statement.body) node.layout = enter(side, chunk.statement.body, entry, baseOf)
    }
    return layout
  }

  const matchings = {
    ours: match([[base.syntax.root, ours.syntax.root]]),
    theirs: match([[base.syntax.root, theirs.syntax.root]]),
  }
  const isReplaced = (side: Side, old: Element): boolean => {
    const [before, after] = [base.nodes.get(old), versions[side].nodes.get(matchings[side].after(old) ?? old)]
    return !before || !after || likeness(before, after) === 'none'
  }
  const layouts: Alignment['layouts'] = {base: enter('base', base.syntax.body, top, () => undefined)}
  for (const side of SIDES) {
    const other = side === 'ours' ? 'theirs' : 'ours'
    const added = [...versions[other].nodes.values()].filter(({member}) => !matchings[other].before(member))
    const addedNames = new Set(added.filter(({member}) => ownName(member)).map(fullNameOf))
    // A member that only stands in the place of another is new, if neither side kept that or the other side added it too.
    const baseOf = (member: Element): Element | undefined => {
      const [old, node] = [matchings[side].before(member), versions[side].nodes.get(member)]
      if (old && node && addedNames.size > 0 && addedNames.has(fullNameOf(node)) && isReplaced(side, old))
        return undefined
      return old && SIDES.every((one) => isReplaced(one, old)) ? undefined : old
    }

    layouts[side] = enter(side, versions[side].syntax.body, top, baseOf)
  }
  return {top, layouts, members: [...entries.values()]}
}
