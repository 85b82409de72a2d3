/** Merges a file and its remote text as the verdicts on their cells say. There is no one text that both descend from. */
import {createEntry, SIDES, type Alignment, type Entry} from '../../sysml/merge/alignment'
import {HEADER_PARTS, type HeaderPart} from '../../sysml/merge/headers'
import type {Holder, MemberNode} from '../../sysml/merge/member-tree'
import type {Members} from './identify'
import {TOP, type MemberAspect} from './member-cells'
import type {MemberVerdicts} from './member-verdicts'
import type {TextEvidence} from './text-evidence'

function holderOf(members: Members | undefined, thing: string): Holder | undefined {
  return thing === TOP ? members?.tree : members?.nodes.get(thing)
}

/** Each cell gets the base that makes a three-way merge follow its verdict: the side that gives way, or their origin. */
export function alignByVerdicts({timeline, remote}: TextEvidence, verdicts: readonly MemberVerdicts[]): Alignment {
  const versions = {ours: timeline.local, theirs: remote}
  const top = createEntry()
  const entries = new Map<string | MemberNode, Entry>([[TOP, top]])
  for (const side of SIDES) {
    const enter = (holder: Holder, parent: Entry): void => {
      for (const node of holder.children) {
        const id = versions[side].ids.get(node) ?? node
        const entry = entries.get(id) ?? createEntry()
        entries.set(id, entry)
        entry[side] = {...node, parent}
        parent.children[side].push(entry)
        // A twin has no identity, and neither has what it holds.
        if (id === node) entry.base = entry[side]
        enter(node, entry)
      }
    }
    if (versions[side].tree) enter(versions[side].tree, top)
  }
  for (const entry of entries.values()) {
    entry.children.base = entry.children.theirs
    if (entry.ours && entry.theirs) entry.base = entry.theirs
  }
  const layouts = {base: remote.tree?.layout, ours: timeline.local.tree?.layout, theirs: remote.tree?.layout}

  for (const {thing, local, whole, cells} of verdicts) {
    const entry = entries.get(local && timeline.local.twins.has(local as MemberNode) ? (local as MemberNode) : thing)
    if (!entry) continue
    if (whole) {
      const isNew = whole.way === (local ? 'out' : 'in')
      Object.assign(entry, {
        base: isNew ? undefined : (entry.ours ?? entry.theirs),
        isContested: whole.way === 'conflict',
      })
      continue
    }
    const baseFor = (aspect: MemberAspect): Members | undefined => {
      const {way, base} = cells.get(aspect) ?? {}
      return way === 'in' ? timeline.local : way === 'conflict' ? timeline.readingOf(base) : remote
    }
    const spacing = holderOf(baseFor('spacing'), thing) ? (baseFor('spacing') ?? remote) : remote
    const gaps = holderOf(cells.has('notes') ? baseFor('notes') : spacing, thing)
    const order = baseFor('order') ?? remote
    entry.children.base = (holderOf(order, thing)?.children ?? []).flatMap(
      (child) => entries.get(order.ids.get(child) ?? '') ?? [],
    )
    if (!entry.ours || !entry.theirs) {
      layouts.base = gaps?.layout
      continue
    }
    const moved = cells.get('owner')?.way
    const parent = moved === 'in' ? entry.ours.parent : moved === 'conflict' ? createEntry() : entry.theirs.parent
    entry.base = {
      ...((gaps as MemberNode | undefined) ?? {...entry.theirs, lead: '', trail: '', layout: undefined}),
      parent,
    }
    const parts = HEADER_PARTS.filter((part) => cells.has(part))
    entry.headerBases = {
      ofParts: new Map<HeaderPart, MemberNode | undefined>(
        parts.map((part) => [part, baseFor(part)?.nodes.get(thing)]),
      ),
      otherwise: spacing.nodes.get(thing),
    }
  }
  return {top, layouts, members: [...entries.values()].filter((entry) => entry !== top)}
}
