/** Places for the nodes that no file has heard of: a whole layout for a new diagram, and else a free place for each. */
import {withValue, type Wish} from '../../../diagram/file/arrangement'
import {writeNumbers} from '../../../diagram/file/properties'
import {arranged} from '../../../diagram/layout/arranged'
import {freePlacesIn} from '../../../diagram/layout/figure'
import {IN_SYSON} from '../../../diagram/layout/sizes'
import {kindOfView, standardKindOf} from '../../../diagram/scene/exposure'
import {LEAST_SIZES, shapeOf, type Shape} from '../../../diagram/scene/notation'
import type {Role, SceneNode} from '../../../diagram/scene/scene'
import type {SceneEdge} from '../../../diagram/scene/scene-edges'
import type {ShownDiagram} from '../../../diagram/scene/shown'
import {namingReference} from '../../../model/element'
import {isDrawingAid} from '../../../model/members'
import {isList, labelOf} from '../../../syson/project/representation'
import type {Drawn, NodeItem, Reading} from '../../compare/diagrams/reading'
import type {IsNew} from './first-look'

const SHAPES: Partial<Record<Role, Shape>> = {port: 'port', compartment: 'compartment', listed: 'row'}
const UNDIRECTED = ['ConnectionUsage', 'InterfaceUsage', 'BindingConnectorAsUsage', 'FeatureValue']

/** What can be seen of SysON's diagram, with SysON's own labels. */
function shownOf({view, owner, drawn}: Reading, items: ShownDiagram['items']): ShownDiagram {
  const nodes = new Map<Drawn | undefined, SceneNode>()
  const edges: SceneEdge[] = []
  for (const item of [...drawn.values()].filter(({isVisible}) => isVisible)) {
    const {key, element} = item
    if (item.kind === 'node') {
      const {role, node} = item
      const looks = {
        shape: SHAPES[role] ?? shapeOf(element),
        label: labelOf(node)?.text.trim() ?? '',
        isList: isList(node),
      }
      nodes.set(item, {key, element, role, ...looks, outer: nodes.get(item.outer), isHiddenAtFirst: false})
      continue
    }
    const [from, to, label] = [nodes.get(item.from), nodes.get(item.to), item.edge.centerLabel?.text ?? '']
    if (from && to && from.role !== 'listed' && to.role !== 'listed')
      edges.push({key, element, from, to, label, line: UNDIRECTED.includes(element.type) ? 'connection' : 'arrow'})
  }
  const aided = owner.relationships.filter(isDrawingAid).map((aid) => standardKindOf(namingReference(aid)?.target))
  return {view, kind: aided.find(Boolean) ?? kindOfView(owner), nodes: [...nodes.values()], edges, items}
}

export async function firstPlaces(reading: Reading, isNew: IsNew, wishes: readonly Wish[]): Promise<Wish[]> {
  const boxes = [...reading.drawn.values()].filter(
    (item): item is NodeItem => item.kind === 'node' && item.isVisible && ['top', 'nested'].includes(item.role),
  )
  const unplaced = boxes.filter((item) => isNew(item) && (item.isLoose || !reading.items.get(item.key)?.at))
  if (unplaced.length === 0) return []
  const items = new Map(reading.items)
  for (const {key, name, value} of wishes) items.set(key, withValue(items.get(key), name, value))
  for (const {key} of unplaced) items.set(key, withValue(withValue(items.get(key), 'at', undefined), 'near', undefined))
  const shown = shownOf(reading, items)
  if (unplaced.length === boxes.length)
    return [...(await arranged(shown))].flatMap(([key, line]) =>
      Object.entries(line).map(([name, value]) => ({key, name, value})),
    )
  const places = await freePlacesIn(shown, IN_SYSON)
  return unplaced.flatMap(({key, element, node}) => {
    const least = LEAST_SIZES[shapeOf(element)]
    const {x, y, width, height} = places.get(key) ?? {x: 0, y: 0, ...least}
    // The browser would wrap the rows to its narrow default.
    const name = isList(node) && width > least.width ? 'size' : 'fit'
    return [
      {key, name: 'at', value: writeNumbers(x, y)},
      {key, name, value: writeNumbers(width, height)},
    ]
  })
}
