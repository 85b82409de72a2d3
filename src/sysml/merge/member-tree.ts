/** A text as a tree of members, each with the notes around it, for comparing members across the versions of a file. */
import type {Element, Language} from '../../model/element'
import {ownName} from '../../model/matching'
import {subjectOf} from '../../model/members'
import {qualifiedName} from '../describe'
import {layoutOf, type Chunk, type Layout} from '../syntax/chunks'
import {parse} from '../syntax/parse'
import type {Body, SyntaxTree} from '../syntax/tree'

/** The file itself, or a member. */
export interface Holder {
  text: string
  layout?: Layout
  children: MemberNode[]
}

export interface MemberNode extends Holder, Chunk {
  member: Element
  parent: Holder
}

export interface MemberTree extends Holder {
  syntax: SyntaxTree
  nodes: Map<Element, MemberNode>
}

const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim()

export function readMembers(text: string, language?: Language): MemberTree {
  const tree: MemberTree = {text, syntax: parse(text, language), nodes: new Map(), children: []}
  const enter = (parent: Holder, body: Body): void => {
    parent.layout = layoutOf(text, body)
    for (const chunk of parent.layout.chunks) {
      const {member, body: inner} = chunk.statement
      if (!member) continue
      const node = {...chunk, text, member, parent, children: []}
      parent.children.push(node)
      tree.nodes.set(member, node)
      if (inner) enter(node, inner)
    }
  }
  enter(tree, tree.syntax.body)
  return tree
}

export function fullNameOf({member}: MemberNode): string {
  return qualifiedName(subjectOf(member))
}

export function headerOf({text, statement}: MemberNode): string {
  return squeezed(text.slice(statement.start, statement.headerEnd))
}

export function notesOf(node: Holder & Partial<Chunk>): string {
  return squeezed([node.lead, node.layout?.head, node.layout?.tail, node.trail].join(' '))
}

/** How much there is to say that two members are one. Matching also pairs members just for standing in one place. */
export function likeness(first: MemberNode, second: MemberNode): 'sure' | 'guess' | 'none' {
  const [name, otherName] = [ownName(first.member), ownName(second.member)]
  if (name === undefined ? headerOf(first) === headerOf(second) : name === otherName) return 'sure'
  const keyOf = (child: MemberNode): string => ownName(child.member) ?? headerOf(child)
  const keys = new Set(second.children.map(keyOf))
  const shared = first.children.filter((child) => keys.has(keyOf(child))).length
  if (shared > 0 && shared * 2 >= first.children.length) return 'sure'
  const nameless = ({text, statement: {start, headerEnd, name: span}}: MemberNode): string =>
    squeezed(text.slice(start, span?.start ?? start) + text.slice(span?.end ?? start, headerEnd))
  return name === undefined || nameless(first) === nameless(second) ? 'guess' : 'none'
}
