/** The mutations that give the items of a diagram or table their states and styles. Places are not among them. */
import {VIEW, type Wish} from '../../../diagram/file/arrangement'
import type {Element} from '../../../model/element'
import {unquote} from '../../../sysml/language/quoting'
import type {Mutation} from '../../../syson/client/operations'
import type {TableQuery} from '../../../syson/project/open-diagram'
import type {Table} from '../../../syson/project/representation'
import {columnKey, labelsOf, type Drawn, type Reading} from '../../compare/diagrams/reading'
import {inputValue, STYLES} from '../../compare/diagrams/styles'

export type Edit = [name: Mutation, fields: Record<string, unknown>]

const NODE_APPEARANCE: Record<string, Mutation | undefined> = {
  'node:rectangle': 'editRectangularNodeAppearance',
  'node:image': 'editImageNodeAppearance',
  'customnode:sysmlpackage': 'editSysMLPackageNodeAppearance',
  'customnode:sysmlimportedpackage': 'editSysMLImportedPackageNodeAppearance',
  'customnode:sysmlnote': 'editSysMLNoteNodeAppearance',
  'customnode:sysmlviewframe': 'editSysMLViewFrameNodeAppearance',
}

type Schema = ReadonlyMap<string, string[]>

function styleEdit(item: Drawn, {name, value}: Wish, schema: Schema): Edit[] {
  const [prefix = '', label] = labelsOf(item).find(([one]) => name.startsWith(one)) ?? []
  const style = STYLES[label ? 'label' : item.kind].find((one) => prefix + one.name === name)
  if (!style) return []
  const [edit, reset, ids]: [Mutation | undefined, Mutation, object] = label
    ? ['editLabelAppearance', 'resetLabelAppearance', {diagramElementIds: [item.id], labelIds: [label.id]}]
    : item.kind === 'edge'
      ? ['editEdgeAppearance', 'resetEdgeAppearance', {edgeIds: [item.id]}]
      : [NODE_APPEARANCE[item.node.type], 'resetNodeAppearance', {nodeIds: [item.id]}]
  if (value === undefined) return [[reset, {...ids, propertiesToReset: [style.mark]}]]
  // Not every shape has every style, and SysON refuses the whole request for one that it lacks.
  const fields = edit && schema.get(`${edit.slice('edit'.length)}Input`)
  return edit && fields?.includes(style.input) !== false
    ? [[edit, {...ids, appearance: {[style.input]: inputValue(value)}}]]
    : []
}

function itemEdit(item: Drawn, wish: Wish, schema: Schema): Edit[] {
  const [elementIds, isSet] = [[item.id], wish.value !== undefined]
  switch (wish.name) {
    case 'hidden':
      return [['hideDiagramElement', {elementIds, hide: isSet}]]
    case 'shown':
      return [['hideDiagramElement', {elementIds, hide: !isSet}]]
    case 'faded':
      return [['fadeDiagramElement', {elementIds, fade: isSet}]]
    case 'pinned':
      return [['pinDiagramElement', {elementIds, pinned: isSet}]]
    case 'collapsed':
      return [['updateCollapsingState', {diagramElementId: item.id, collapsingState: isSet ? 'COLLAPSED' : 'EXPANDED'}]]
    default:
      return styleEdit(item, wish, schema)
  }
}

/** `targetId` is a node's, or the diagram's. */
export function dropEdit({id}: Element, targetId: string): Edit {
  return [
    'dropOnDiagram',
    {diagramTargetElementId: targetId, objectIds: [id], startingPositionX: 0, startingPositionY: 0},
  ]
}

/** One request does the same to many items. */
function joined(edits: Edit[]): Edit[] {
  const isIds = (name: string): boolean => name.endsWith('Ids')
  const groups = new Map<string, Edit>()
  for (const [name, fields] of edits) {
    const key = JSON.stringify([name, Object.entries(fields).filter(([field]) => !isIds(field))])
    const earlier = groups.get(key)?.[1] ?? {}
    const entries = Object.entries(fields).map(([field, value]): [string, unknown] => [
      field,
      isIds(field) ? [earlier[field] ?? [], value].flat() : value,
    ])
    groups.set(key, [name, Object.fromEntries(entries)])
  }
  return [...groups.values()]
}

function valueIn({items}: Reading, wishes: readonly Wish[], key: string, name: string): string | undefined {
  const wish = wishes.find((one) => one.key === key && one.name === name)
  return wish ? wish.value : items.get(key)?.[name]
}

function tableEdits(reading: Reading, {columns}: Table, wishes: readonly Wish[]): Edit[] {
  const edits = columns.flatMap((column) =>
    wishes.flatMap(({key, name, value}): Edit[] => {
      if (key !== columnKey(column)) return []
      if (name === 'width') return [['resizeTableColumn', {columnId: column.id, width: Number(value)}]]
      const columnsVisibility = [{columnId: column.id, visible: value === undefined}]
      return name === 'hidden' ? [['changeTableColumnVisibility', {columnsVisibility}]] : []
    }),
  )
  if (!wishes.some(({name}) => name === 'place')) return edits
  const place = (column: Table['columns'][number]): number =>
    Number(valueIn(reading, wishes, columnKey(column), 'place'))
  const reorderedColumnIds = columns.toSorted((a, b) => place(a) - place(b)).map(({id}) => id)
  return [...edits, ['reorderTableColumns', {reorderedColumnIds}]]
}

export function editsFor(reading: Reading, wishes: readonly Wish[], schema: Schema): Edit[] {
  const title = wishes.find(({name}) => name === 'title')?.value
  const own: Edit[] = title ? [['renameRepresentation', {newLabel: unquote(title)}]] : []
  if ('columns' in reading.content) return [...tableEdits(reading, reading.content, wishes), ...own]
  const ofItems = wishes.flatMap((wish) => {
    const item = reading.drawn.get(wish.key)
    return item ? itemEdit(item, wish, schema) : []
  })
  return [...joined(ofItems), ...own]
}

export const UNFIT_FILTER = /[,:]/

/** Nothing for a diagram. */
export function tableQuery(reading: Reading, wishes: readonly Wish[]): TableQuery | undefined {
  if (!('columns' in reading.content)) return undefined
  const values = (name: string): [id: string, value: string][] =>
    (reading.content as Table).columns.flatMap((column): [string, string][] => {
      const value = valueIn(reading, wishes, columnKey(column), name)
      return value === undefined ? [] : [[column.id, value]]
    })
  return {
    filter: unquote(valueIn(reading, wishes, VIEW, 'filter') ?? "''"),
    // SysON cannot open a table whose filter for a column is empty or has a comma, and cuts one at a colon.
    filters: values('filter').flatMap(([id, value]): [string, string][] =>
      value === "''" || UNFIT_FILTER.test(value) ? [] : [[id, unquote(value)]],
    ),
    sort: values('sort')
      .sort(([, a], [, b]) => parseInt(a) - parseInt(b))
      .map(([id, value]) => [id, value.endsWith('descending')]),
  }
}
