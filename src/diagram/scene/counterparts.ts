/** SysON draws an element in every place where it could stand. This picks the one node for each box of a picture. */
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {isA} from '../../model/metamodel'
import {isEdge} from './exposure'
import type {Looked} from './first-states'
import {isDropped} from './notation'
import type {SceneNode} from './scene'
import type {SceneEdge} from './scene-edges'

/** By the picture's box. One that SysON cannot put inside its owner's box may stand further out. */
export function counterpartsOf(picture: readonly SceneNode[], nodes: readonly Looked[]): Map<SceneNode, Looked> {
  const byKey = new Map<string | undefined, Looked>(nodes.map((node) => [node.key, node]))
  const byElement = new Map<Element, Looked[]>()
  for (const node of nodes) if (node.role === 'top' || node.role === 'nested') addTo(byElement, node.element, node)
  /** The box that a node lies in. A package does not count, and a compartment that someone has closed hides the node. */
  const holderOf = (node: Looked): Looked | 'closed' | undefined => {
    const outer = byKey.get(node.outerKey)
    if (outer?.role === 'compartment') return outer.isHidden && !outer.isNew ? 'closed' : byKey.get(outer.outerKey)
    return outer && isA(outer.element, 'Package') ? holderOf(outer) : outer
  }
  const [found, taken] = [new Map<SceneNode, Looked>(), new Set<Looked>()]
  for (const box of picture.filter(({role}) => role === 'top' || role === 'nested')) {
    const holders: (Looked | undefined)[] = []
    for (let outer = box.outer; outer; outer = outer.outer) if (found.has(outer)) holders.push(found.get(outer))
    const isMarker = box.shape === 'start' || box.shape === 'done'
    const candidates = isMarker
      ? nodes.filter(({element}) => element.library !== undefined && element.attributes.declaredName === box.shape)
      : (byElement.get(box.element) ?? [])
    const [node] = [...holders, undefined].flatMap((holder) =>
      candidates.filter((one) => holderOf(one) === holder && !taken.has(one)),
    )
    if (!node) continue
    found.set(box, node)
    taken.add(node)
  }
  return found
}

/** SysON also draws what owns and what types a box. A picture of an inside has only its connections and its order. */
export function surplusEdgeTest(picture: {edges: readonly SceneEdge[]} | undefined): (element: Element) => boolean {
  const pictured = new Set(picture?.edges.map(({element}) => element))
  return (element) => !!picture && !pictured.has(element) && !isEdge(element) && !isDropped(element)
}
