/** What the sandbox does for the mutations on diagrams and tables. */
import {isDropped} from '../diagram/scene/notation'
import type {Diagram} from '../syson/project/project-zip'
import {
  labelOf,
  readRepresentation,
  type Drawing,
  type Edge,
  type LayoutData,
  type Node,
  type Styled,
  type Table,
} from '../syson/project/representation'
import {allNodes} from './diagrams'
import {expose, objectOf} from './editing'
import type {SandboxProject} from './project'

type Ids = 'elementIds' | 'nodeIds' | 'edgeIds' | 'labelIds' | 'objectIds' | 'reorderedColumnIds' | 'propertiesToReset'
type Texts = 'id' | 'representationId' | 'diagramElementId' | 'collapsingState' | 'cause' | 'columnId' | 'newLabel'

export interface DiagramInput
  extends Record<Ids, string[]>, Record<Texts, string>, Record<'hide' | 'fade' | 'pinned', boolean> {
  width: number
  appearance: Record<string, unknown>
  diagramTargetElementId?: string | null
  columnsVisibility: {columnId: string; visible: boolean}[]
  diagramLayoutData: Record<keyof LayoutData, {id: string}[]>
}

type Edit<T> = (content: T, input: DiagramInput) => void

function shapes({nodes, edges}: Drawing, ids: readonly string[]): (Node | Edge)[] {
  return [...allNodes(nodes), ...edges].filter(({id}) => ids.includes(id))
}

function modify(modifier: string, flag: 'hide' | 'fade'): Edit<Drawing> {
  return (drawing, input) => {
    for (const shape of shapes(drawing, input.elementIds))
      shape.modifiers = [...shape.modifiers.filter((one) => one !== modifier), ...(input[flag] ? [modifier] : [])]
  }
}

function styledIn(drawing: Drawing, {nodeIds, edgeIds, labelIds}: Partial<DiagramInput>): Styled[] {
  if (!labelIds) return shapes(drawing, nodeIds ?? edgeIds ?? [])
  const labels = [...allNodes(drawing.nodes).map(labelOf), ...drawing.edges.map(({centerLabel}) => centerLabel)]
  return labels.flatMap((label) => (label && labelIds.includes(label.id) ? label : []))
}

const restyle: Edit<Drawing> = (drawing, input) => {
  for (const styled of styledIn(drawing, input))
    for (const [name, value] of Object.entries(input.appearance)) {
      const field = name.replace(/ArrowStyle$/, 'Arrow')
      const mark = field === 'lineStyle' ? 'LINESTYLE' : field.replace(/[A-Z]/g, '_$&').toUpperCase()
      styled.style = {...styled.style, [field]: value}
      styled.customizedStyleProperties = [...new Set([...styled.customizedStyleProperties, mark])]
    }
}

const reset: Edit<Drawing> = (drawing, input) => {
  for (const styled of styledIn(drawing, input))
    styled.customizedStyleProperties = styled.customizedStyleProperties.filter(
      (one) => !input.propertiesToReset.includes(one),
    )
}

export const NODE_SHAPES = [
  'Rectangular',
  'Image',
  'SysMLPackage',
  'SysMLImportedPackage',
  'SysMLNote',
  'SysMLViewFrame',
]

const DRAWING_EDITS: Record<string, Edit<Drawing>> = {
  hideDiagramElement: modify('Hidden', 'hide'),
  fadeDiagramElement: modify('Faded', 'fade'),
  pinDiagramElement: (drawing, {elementIds, pinned}) =>
    shapes(drawing, elementIds).forEach((one) => Object.assign(one, {pinned})),
  updateCollapsingState: (drawing, {diagramElementId, collapsingState}) =>
    shapes(drawing, [diagramElementId]).forEach((one) => Object.assign(one, {collapsingState})),
  ...Object.fromEntries(
    [...NODE_SHAPES.map((one) => `${one}Node`), 'Edge', 'Label'].map((one) => [`edit${one}Appearance`, restyle]),
  ),
  ...Object.fromEntries(['Node', 'Edge', 'Label'].map((one) => [`reset${one}Appearance`, reset])),
  layoutDiagram: (drawing, {diagramLayoutData}) => {
    for (const name of ['nodeLayoutData', 'edgeLayoutData', 'labelLayoutData'] as const)
      Object.assign(drawing.layoutData, {
        [name]: Object.fromEntries(diagramLayoutData[name].map((one) => [one.id, one])),
      })
  },
}

const TABLE_EDITS: Record<string, Edit<Table>> = {
  resizeTableColumn: ({columns}, {columnId, width}) =>
    void Object.assign(columns.find(({id}) => id === columnId) ?? {}, {width}),
  changeTableColumnVisibility: ({columns}, {columnsVisibility}) => {
    for (const {columnId, visible} of columnsVisibility)
      Object.assign(columns.find(({id}) => id === columnId) ?? {}, {hidden: !visible})
  },
  reorderTableColumns: ({columns}, {reorderedColumnIds}) => {
    for (const column of columns) column.index = reorderedColumnIds.indexOf(column.id)
  },
}

/** Throws for an unknown one. A table's address has more after its ID. */
export function diagramAt(project: SandboxProject, address: string): Diagram {
  const diagram = project.diagrams.find(({id}) => id === address.split('?')[0])
  if (!diagram) throw new Error(`There is no representation ${address}.`)
  return diagram
}

/** A table takes its filters and sorting from the address at which it is opened. */
export function openTable(diagram: Diagram, address: string): void {
  const table = readRepresentation(diagram.content)
  if (!table || !('columns' in table)) throw new Error(`${diagram.name} is no table.`)
  const query = new URLSearchParams(address.split('?')[1])
  const pairs = (name: string): {id: string; value: string}[] =>
    (query.get(name) ?? '')
      .slice(1, -1)
      .split(',')
      .flatMap((entry) => {
        const [columnId, value = ''] = entry.split(':')
        const id = table.columns.find((column) => column.id === columnId)?.targetObjectId
        return id === undefined ? [] : {id, value}
      })
  const columnSort = pairs('columnSort').map(({id, value}) => ({id, desc: value === 'true'}))
  diagram.content = {
    ...table,
    globalFilter: query.get('globalFilter') ?? '',
    columnFilters: pairs('columnFilters'),
    columnSort,
  }
}

function editing(name: string): (project: SandboxProject, input: DiagramInput) => void {
  return (project, input) => {
    const diagram = diagramAt(project, input.representationId)
    if (name === 'layoutDiagram' && input.cause !== 'layout' && input.id !== project.revisionOf(diagram)) return
    const content = readRepresentation(diagram.content)
    if (content && 'nodes' in content) DRAWING_EDITS[name]?.(content, input)
    else if (content) TABLE_EDITS[name]?.(content, input)
    diagram.content = content
    project.refresh(diagram, input.id)
  }
}

/** These change no model. */
export const DIAGRAM_MUTATIONS: Record<string, (project: SandboxProject, input: DiagramInput) => object | void> = {
  ...Object.fromEntries(Object.keys({...DRAWING_EDITS, ...TABLE_EDITS}).map((name) => [name, editing(name)])),
  renameRepresentation: (project, {representationId, newLabel}) =>
    void (diagramAt(project, representationId).name = newLabel),
  deleteRepresentation: (project, {id, representationId}) => {
    const diagram = diagramAt(project, representationId)
    project.diagrams = project.diagrams.filter((one) => one !== diagram)
    return {id}
  },
}

export function drop(
  project: SandboxProject,
  {id, representationId, objectIds, diagramTargetElementId}: DiagramInput,
): void {
  const diagram = diagramAt(project, representationId)
  const elements = objectIds.map((objectId) => project.library.byId.get(objectId) ?? objectOf(project, objectId))
  for (const element of elements) if (!isDropped(element)) expose(objectOf(project, diagram.targetId), element)
  project.refresh(
    diagram,
    id,
    elements.filter(isDropped).map((element) => [element, diagramTargetElementId ?? diagram.id]),
  )
}
