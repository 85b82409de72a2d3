/** What is shown of nodes that no file has heard of: the compartments that add something, and no box that is filtered out. */
import {parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {nameOf} from '../../model/names'
import type {Wish} from '../file/arrangement'
import {isEdge, type ViewKind} from './exposure'
import type {SceneNode} from './scene'

const FREE_COMPARTMENTS: Record<string, string | undefined> = {
  InterconnectionView: 'interconnection',
  ActionFlowView: 'action flow',
  StateTransitionView: 'state transition',
}

export interface Looked extends Pick<SceneNode, 'key' | 'element' | 'role' | 'label' | 'isList'> {
  outerKey: string | undefined
  /** By itself, whatever is around it. */
  isHidden: boolean
  isNew: boolean
}

/** `unwanted` is what the view's filters keep out. */
export function firstStates(kind: ViewKind, unwanted: ReadonlySet<Element>, nodes: readonly Looked[]): Wish[] {
  const children = new Map<string | undefined, Looked[]>()
  for (const node of nodes) addTo(children, node.outerKey, node)
  const free = FREE_COMPARTMENTS[kind]
  const wishes: Wish[] = []
  const boxes = new Set<Element>()
  const lists: Looked[] = []
  const visit = (node: Looked): void => {
    const {key, element, role, label, isHidden, isNew} = node
    if (role === 'compartment' && isNew && children.has(key)) {
      if (node.isList) return void lists.push(node)
      if (label !== free && isHidden) return
      wishes.push({key, name: 'shown', value: ''})
    } else if (isHidden) return
    else if (role !== 'listed' && role !== 'compartment') {
      // `expose P::*[@M]` holds a package with no name, which SysON would draw.
      const isFilter = element.type === 'Package' && nameOf(element) === undefined
      const isUnwanted = isNew && role !== 'port' && (isFilter || unwanted.has(element))
      // Even the wish to stay visible is needed, since SysON hides the boxes of what a compartment lists as that is shown.
      wishes.push({key, name: 'hidden', value: isUnwanted ? '' : undefined})
      if (isUnwanted) return
      boxes.add(element)
    }
    children.get(key)?.forEach(visit)
  }
  children.get(undefined)?.forEach(visit)
  // A connection is a part and a transition is an action, but neither reads as one.
  const isShownAbove = ({element, label}: Looked): boolean =>
    label.startsWith('^') && boxes.has(parentOf(element) ?? element)
  const adds = ({element, label}: Looked): boolean =>
    !boxes.has(element) && label.replace(/^\^?(ref\b)?/, '').trim() !== '' && !isEdge(element)
  const adding = lists.filter(({key}) => children.get(key)?.some((row) => adds(row) && !isShownAbove(row)))
  return [...wishes, ...adding.map(({key}) => ({key, name: 'shown', value: ''}))]
}
