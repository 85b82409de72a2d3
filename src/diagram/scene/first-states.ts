/** What is shown of nodes that no file has heard of: the compartments that add something, and no box that is filtered out. */
import {parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import type {Wish} from '../file/arrangement'
import {counterpartsOf} from './counterparts'
import {ancestorsOf, isEdge, type ViewKind} from './exposure'
import {isDropped} from './notation'
import type {SceneNode} from './scene'

/** The compartment that holds the boxes, by the kind of view. */
export const FREE_COMPARTMENTS: Record<string, string | undefined> = {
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

/** The boxes that do not belong in a picture of an inside: a second one for an element, and a detail that it leaves out. */
function surplusIn(picture: readonly SceneNode[], nodes: readonly Looked[]): Set<Looked> {
  const chosen = new Set(counterpartsOf(picture, nodes).values())
  const pictured = new Set(picture.map(({element}) => element))
  const isAllNew = nodes.every(({isNew}) => isNew)
  const isSurplus = ({element}: Looked): boolean =>
    !isA(element, 'Package') && (isAllNew || [element, ...ancestorsOf(element)].some((one) => pictured.has(one)))
  return new Set(nodes.filter((node) => !chosen.has(node) && !isDropped(node.element) && isSurplus(node)))
}

/** `unwanted` is what the view's filters keep out. `picture` is the inside that the diagram is to show, if it shows one. */
export function firstStates(
  kind: ViewKind,
  unwanted: ReadonlySet<Element>,
  nodes: readonly Looked[],
  picture?: readonly SceneNode[],
): Wish[] {
  const surplus = picture && surplusIn(picture, nodes)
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
      const isEmpty = surplus && children.get(key)?.every((child) => surplus.has(child))
      if ((label !== free && isHidden) || isEmpty)
        return void (isHidden || wishes.push({key, name: 'shown', value: undefined}))
      wishes.push({key, name: 'shown', value: ''})
    } else if (isHidden) return
    else if (role !== 'listed' && role !== 'compartment') {
      // `expose P::*[@M]` holds a package with no name, which SysON would draw.
      const isFilter = element.type === 'Package' && nameOf(element) === undefined
      const isUnwanted = isNew && role !== 'port' && (isFilter || unwanted.has(element) || !!surplus?.has(node))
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
  const rows = picture && new Set(picture.flatMap(({role, element}) => (role === 'listed' ? element : [])))
  const matters = (row: Looked): boolean => (rows ? rows.has(row.element) : adds(row) && !isShownAbove(row))
  const adding = lists.filter(({key}) => children.get(key)?.some(matters))
  return [...wishes, ...adding.map(({key}) => ({key, name: 'shown', value: ''}))]
}
