/** The conflicts that are marked in a text, each with the elements that it is about. */
import type {Language} from '../../model/element'
import {subjectOf} from '../../model/members'
import {ownNames} from '../../model/names'
import {kindOf} from '../describe'
import {indentAt} from '../syntax/chunks'
import {conflictBlocks, settleConflicts, type ConflictBlock, type Side} from './conflicts'
import {fullNameOf, readMembers, type MemberNode} from './member-tree'

export interface MarkedConflict extends ConflictBlock {
  kind: string
  /** The qualified name. For a member with no name, that of its owner. */
  name: string
  /** Every name by which a user may mean it, on either side. */
  names: string[]
}

/** The outermost members that start in each conflict, as one side has them, or else the member around it. */
function membersIn(text: string, blocks: readonly ConflictBlock[], side: Side, language: Language): MemberNode[][] {
  const nodes = [...readMembers(settleConflicts(text, side), language).nodes.values()]
  let shift = 0
  return blocks.map((block) => {
    const [start, end] = [block.start - shift, block.start - shift + block[side].length]
    shift += block.end - block.start - block[side].length
    const inside = nodes.filter(({statement}) => statement.start >= start && statement.start < end)
    if (inside.length > 0 || start === end) return inside.filter(({parent}) => !inside.includes(parent as MemberNode))
    return nodes.filter(({statement}) => statement.start < start && statement.end > start).slice(-1)
  })
}

export function markedConflicts(text: string, language: Language): MarkedConflict[] {
  const blocks = conflictBlocks(text)
  const [ours, theirs] = (['ours', 'theirs'] as const).map((side) => membersIn(text, blocks, side, language))
  return blocks.map((block, at) => {
    const nodes = [...(ours?.[at] ?? []), ...(theirs?.[at] ?? [])]
    const namesOf = (node: MemberNode): string[] => {
      const named =
        ownNames(subjectOf(node.member)).length > 0 || !('member' in node.parent) ? node : (node.parent as MemberNode)
      return [fullNameOf(node), ...ownNames(subjectOf(named.member))]
    }
    const [first] = nodes
    return {
      ...block,
      kind: first ? kindOf(subjectOf(first.member)) : 'note',
      name: first ? fullNameOf(first) : '',
      names: nodes.flatMap(namesOf),
    }
  })
}

/** The text of the member that a conflict is about, in a version that has no markers. */
export function memberText(text: string, {name, kind}: MarkedConflict, language: Language): string | undefined {
  const isIt = (node: MemberNode): boolean => fullNameOf(node) === name && kindOf(subjectOf(node.member)) === kind
  const node = [...readMembers(text, language).nodes.values()].find(isIt)
  return node && indentAt(text, node.statement.start) + text.slice(node.statement.start, node.statement.end)
}
