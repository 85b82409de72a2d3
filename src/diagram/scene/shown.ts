/** What a person sees of a view: its scene, with its file's choices applied. It has no places yet but those of the file. */
import {documentationOf} from '../../model/documentation'
import type {Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {declaredName, declaredShortName} from '../../model/names'
import {unquote} from '../../sysml/language/quoting'
import {VIEW, withValue, type Arrangement, type Properties} from '../file/arrangement'
import type {Terms} from '../file/terms'
import {surplusEdgeTest} from './counterparts'
import {exposedBy, exposedInSyson, filteredOut, framesOf, isBox, kindOfView, type ViewKind} from './exposure'
import {firstStates} from './first-states'
import {sceneOf, type SceneNode, type Subject} from './scene'
import type {SceneEdge} from './scene-edges'

export interface ShownDiagram {
  view: string
  kind: ViewKind
  /** Set for a picture that is made from the model's meaning, and has no places of its own. */
  layout?: 'inside' | 'sequence'
  nodes: SceneNode[]
  edges: SceneEdge[]
  /** By key. */
  items: ReadonlyMap<string, Properties>
}

export interface Row {
  key: string
  element: Element
  depth: number
  cells: string[]
}

export interface ShownTable {
  view: string
  /** A tree has none. One with no width is as wide as its words need. */
  columns: {title: string; width?: number}[]
  rows: Row[]
}

export type Shown = ShownDiagram | ShownTable

const COLUMNS: [name: string, title: string, width: number, cell: (requirement: Element) => string | undefined][] = [
  ['DeclaredName', 'Name', 250, declaredName],
  ['ReqId', 'ID', 150, declaredShortName],
  ['Documentation', 'Text', 400, documentationOf],
]

function tableOf(view: Element, terms: Terms, {items}: Arrangement): ShownTable {
  const columns = COLUMNS.map(([name, title, width, cell], at) => {
    const own = items.get(`column ${name}`) ?? {}
    return {
      own,
      title,
      place: Number(own.place ?? at + 1),
      width: Number(own.width ?? width),
      cell: (one: Element) => cell(one) ?? '',
    }
  }).sort((a, b) => a.place - b.place)
  const visible = columns.filter(({own}) => !('hidden' in own))
  const has = (text: string, filter: string | undefined): boolean => !filter || text.includes(unquote(filter))
  const passes = (one: Element): boolean =>
    columns.every(({own, cell}) => has(cell(one), own.filter)) &&
    columns.some(({cell}) => has(cell(one), items.get(VIEW)?.filter))
  const sorting = columns
    .filter(({own}) => own.sort)
    .sort((a, b) => parseInt(a.own.sort ?? '') - parseInt(b.own.sort ?? ''))
  const order = (a: Element, b: Element): number =>
    sorting.reduce(
      (found, {own, cell}) =>
        found || (cell(a) === cell(b) ? 0 : cell(a) < cell(b) === own.sort?.endsWith('ascending') ? -1 : 1),
      0,
    )
  const all = new Set([...exposedBy(view), ...exposedInSyson(view)].filter((one) => isA(one, 'RequirementUsage')))
  const rowsOf = (level: Element[], depth: number): Row[] =>
    level.toSorted(order).flatMap((element) => [
      ...(passes(element)
        ? [{key: terms.of(element), element, depth, cells: visible.map(({cell}) => cell(element))}]
        : []),
      ...rowsOf(
        [...all].filter((one) => one.owner?.owner === element),
        depth + 1,
      ),
    ])
  const rows = rowsOf(
    [...all].filter(({owner}) => !all.has(owner?.owner as Element)),
    0,
  )
  return {view: terms.of(view), columns: visible.map(({title, width}) => ({title, width})), rows}
}

/** The elements that a picture of an inside has as boxes. */
export function boxesOf({nodes}: ShownDiagram): Element[] {
  return nodes.flatMap(({role, element, shape}) =>
    (role === 'top' || role === 'nested') && shape !== 'start' && shape !== 'done' && isBox(element) ? element : [],
  )
}

/**
 * What SysON shows of a view. With no file, it also has the boxes that SysON lacks. `inside` is the picture that a push
 * has made SysON show, if it has.
 */
export function shownIn(view: Element, terms: Terms, file: Arrangement | undefined, inside?: ShownDiagram): Shown {
  if (file?.items.get(VIEW)?.table !== undefined) return tableOf(view, terms, file)
  const written = [...framesOf(view), ...exposedInSyson(view), ...exposedBy(view).filter(isBox)]
  const exposed = new Set([...written, ...(inside ? boxesOf(inside) : [])])
  const subject = {kind: inside?.kind ?? kindOfView(view), exposed, terms}
  return diagramOf(terms.of(view), subject, filteredOut(view), file, inside)
}

/** Boxes as a general view would show them. */
export function generalPicture(name: string, boxes: readonly Element[], terms: Terms): ShownDiagram {
  return diagramOf(name, {kind: 'GeneralView', exposed: new Set(boxes), terms}, new Set(), undefined)
}

function diagramOf(
  view: string,
  subject: Omit<Subject, 'dropped'>,
  unwanted: ReadonlySet<Element>,
  file: Arrangement | undefined,
  inside?: ShownDiagram,
): ShownDiagram {
  const {kind} = subject
  const items = new Map(file?.items)
  const scene = sceneOf({
    ...subject,
    showsAll: !file,
    dropped: [...items].flatMap(([key, line]) => ('dropped' in line ? key : [])),
  })
  const isNew = (node: SceneNode): boolean =>
    !file?.items.has(node.key) && (node.role !== 'compartment' || !node.outer || isNew(node.outer))
  const isHidden = (node: SceneNode): boolean => {
    const line = items.get(node.key) ?? {}
    return node.role === 'compartment' ? !('shown' in line) && (!isNew(node) || node.isHiddenAtFirst) : 'hidden' in line
  }
  const looked = scene.nodes.map((node) => ({
    ...node,
    outerKey: node.outer?.key,
    isHidden: isHidden(node),
    isNew: isNew(node),
  }))
  for (const {key, name, value} of firstStates(kind, unwanted, looked, inside?.nodes))
    if (value !== undefined) items.set(key, withValue(items.get(key), name, value))
  const isSurplus = surplusEdgeTest(inside)
  const visible = new Set<SceneNode>()
  for (const node of scene.nodes) {
    const {outer, role} = node
    const isInSight =
      !outer || (visible.has(outer) && (role === 'port' || items.get(outer.key)?.collapsed === undefined))
    if (isInSight && !isHidden(node)) visible.add(node)
  }
  const edges = scene.edges.filter(
    ({key, from, to, element}) =>
      visible.has(from) &&
      visible.has(to) &&
      (file?.items.has(key) ? items.get(key)?.hidden === undefined : !isSurplus(element)),
  )
  return {view, kind, nodes: [...visible], edges, items}
}

export function isView({type}: Element): boolean {
  return type === 'ViewUsage'
}

/** Each file with its view, and then the views that expose something and have no file. */
export function viewsIn<T extends Arrangement>(terms: Terms, files: readonly T[]): {view: Element; file?: T}[] {
  const filed = files.flatMap((file) => {
    const view = terms.find(file.view)
    return view ? {view, file} : []
  })
  const known = new Set(filed.map(({view}) => view))
  const exposes = ({relationships}: Element): boolean => relationships.some((one) => isA(one, 'Expose'))
  return [...filed, ...terms.remembered(isView).flatMap((view) => (!known.has(view) && exposes(view) ? {view} : []))]
}
