/** The sandbox's diagrams: a view's scene in SysON's form. As there, one is drawn anew only while it is open. */
import {compartmentStep, nodeKey} from '../diagram/file/keys'
import {namedBy, type Terms} from '../diagram/file/terms'
import {exposedInSyson, framesOf, standardKindOf} from '../diagram/scene/exposure'
import {isDropped, LEAST_SIZES, LINES, type Shape} from '../diagram/scene/notation'
import {sceneOf, type SceneNode} from '../diagram/scene/scene'
import {namingReference, type Element} from '../model/element'
import {isDrawingAid} from '../model/members'
import type {Drawing, Edge, Label, Node, Table} from '../syson/project/representation'
import {stableId} from './library'

const TYPES: Partial<Record<Shape, string>> = {
  package: 'customnode:sysmlpackage',
  import: 'customnode:sysmlimportedpackage',
  frame: 'customnode:sysmlviewframe',
  note: 'customnode:sysmlnote',
  row: 'node:icon-label',
  actor: 'node:image',
  start: 'node:image',
  done: 'node:image',
  diamond: 'node:image',
}

export function emptyDrawing(): Drawing {
  return {nodes: [], edges: [], layoutData: {nodeLayoutData: {}, edgeLayoutData: {}, labelLayoutData: {}}}
}

export function emptyTable(id: string): Table {
  const columns = Object.entries({DeclaredName: 250, ReqId: 150, Documentation: 400}).map(([name, width], index) => ({
    ...{id: stableId(id + name), targetObjectId: name},
    ...{width, index, hidden: false},
  }))
  return {columns, globalFilter: '', columnFilters: [], columnSort: []}
}

export function allNodes(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node) => [node, ...allNodes([...node.borderNodes, ...node.childNodes])])
}

export interface Model {
  terms: Terms
  byId: (id: string) => Element | undefined
}

/** An element that is being dropped, and the ID of the node that it is dropped on. */
export type Drop = [element: Element, targetId: string]

function droppedKeys(
  nodes: readonly Node[],
  {terms, byId}: Model,
  drops: readonly Drop[],
  outer?: [Node, string],
): string[] {
  return nodes.flatMap((node) => {
    const element = byId(node.targetObjectId)
    if (!element) return []
    const isCompartment = outer?.[0].targetObjectId === node.targetObjectId
    const key = nodeKey(outer?.[1], isCompartment ? compartmentStep(node.insideLabel?.text ?? '') : terms.of(element))
    const added = drops.flatMap(([one, targetId]) => (targetId === node.id ? nodeKey(key, terms.of(one)) : []))
    const own = isDropped(element) && node.type !== 'node:icon-label' ? [key] : []
    return [...own, ...added, ...droppedKeys(node.childNodes, {terms, byId}, drops, [node, key])]
  })
}

/** A node whose element, kind and surroundings are the same keeps its ID, and with that all that was set on it. */
export function refreshed(id: string, old: Drawing, view: Element, model: Model, drops: readonly Drop[] = []): Drawing {
  const {terms} = model
  const aided = view.relationships.filter((one) => isDrawingAid(one) && one.type === 'MembershipExpose')
  const typing = view.relationships.find(({type}) => type === 'FeatureTyping')
  const scene = sceneOf({
    kind: standardKindOf(typing && namingReference(typing)?.target) ?? 'GeneralView',
    exposed: new Set([...framesOf(view), ...exposedInSyson(view), ...aided.flatMap((aid) => namedBy(aid) ?? [])]),
    dropped: [
      ...droppedKeys(old.nodes, model, drops),
      ...drops.flatMap(([element, targetId]) => (targetId === id ? nodeKey(undefined, terms.of(element)) : [])),
    ],
    terms,
  })
  const formerNodes = new Map(allNodes(old.nodes).map((node) => [node.id, node]))
  const formerEdges = new Map(old.edges.map((edge) => [edge.id, edge]))
  const labelled = (ownerId: string, text: string, former: Label | null | undefined): Label => ({
    ...(former ?? {id: stableId(`${ownerId} label`), style: {}, customizedStyleProperties: []}),
    text,
  })
  const stateOf = (modifiers: string[], ...around: (Node | undefined)[]): string =>
    modifiers.includes('Hidden') || around.some((one) => one?.state === 'Hidden')
      ? 'Hidden'
      : modifiers.includes('Faded')
        ? 'Faded'
        : 'Normal'

  const made = new Map<SceneNode | undefined, Node>()
  const nodes: Node[] = []
  for (const one of scene.nodes) {
    const {element, role, shape, label, isList} = one
    const outer = made.get(one.outer)
    const siblings = outer ? (role === 'port' ? outer.borderNodes : outer.childNodes) : nodes
    const before = outer ? formerNodes.get(outer.id) : {borderNodes: [], childNodes: old.nodes}
    // A recorded diagram has SysON's own IDs.
    const former = before?.[role === 'port' ? 'borderNodes' : 'childNodes'].find(
      (node) => node.targetObjectId === element.id && (role !== 'compartment' || node.insideLabel?.text === label),
    )
    const nodeId = former?.id ?? stableId([outer?.id ?? id, role, role === 'compartment' && label, element.id].join())
    const modifiers = former?.modifiers ?? (one.isHiddenAtFirst ? ['Hidden'] : [])
    const node: Node = {
      ...{
        type: TYPES[shape] ?? 'node:rectangle',
        pinned: false,
        collapsingState: 'EXPANDED',
        customizedStyleProperties: [],
      },
      ...former,
      ...{id: nodeId, targetObjectId: element.id, modifiers, state: stateOf(modifiers, outer)},
      ...{defaultWidth: LEAST_SIZES[shape].width, defaultHeight: LEAST_SIZES[shape].height},
      style: {...former?.style, childrenLayoutStrategy: {kind: isList ? 'List' : 'FreeForm'}},
      insideLabel: labelled(nodeId, label, former?.insideLabel ?? former?.outsideLabels[0]),
      ...{outsideLabels: [], childNodes: [], borderNodes: []},
    }
    siblings.push(node)
    made.set(one, node)
  }
  const edges = scene.edges.map(({element, line, label, from, to}): Edge => {
    const [source, target] = [made.get(from), made.get(to)]
    const ends = {sourceId: source?.id ?? '', targetId: target?.id ?? '', targetObjectId: element.id}
    const edgeId = stableId(JSON.stringify(ends))
    const former =
      formerEdges.get(edgeId) ??
      old.edges.find((edge) => Object.entries(ends).every(([name, value]) => edge[name as keyof typeof ends] === value))
    const modifiers = former?.modifiers ?? []
    return {
      ...{id: edgeId, style: {lineStyle: LINES[line].style}, customizedStyleProperties: []},
      ...former,
      ...{...ends, modifiers, state: stateOf(modifiers, source, target)},
      centerLabel: labelled(edgeId, label, former?.centerLabel),
    }
  })
  // The layout of what is gone goes too.
  const ids = new Set([...made.values(), ...edges].map((one) => one.id))
  const living = <T>(entries: Record<string, T>): Record<string, T> =>
    Object.fromEntries(Object.entries(entries).filter(([key]) => ids.has(key)))
  const {nodeLayoutData, edgeLayoutData, labelLayoutData} = old.layoutData
  return {
    nodes,
    edges,
    layoutData: {nodeLayoutData: living(nodeLayoutData), edgeLayoutData: living(edgeLayoutData), labelLayoutData},
  }
}
