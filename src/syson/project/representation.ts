/** A diagram or table as the project ZIP has it. Fields that older versions lack have defaults. */
import {z} from 'zod'

const point = z.object({x: z.number(), y: z.number()})
const size = z.object({width: z.number(), height: z.number()})
const flag = z.boolean().catch(false)
const list = <T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? [])
const byId = <T extends z.ZodType>(item: T): z.ZodType<Record<string, z.output<T>>> =>
  z
    .record(z.string(), item)
    .nullish()
    .transform((items) => items ?? {})

const styled = z.object({
  id: z.string(),
  style: z.custom<Record<string, unknown>>((value) => typeof value === 'object' && value !== null),
  /** The styles that a person has set. */
  customizedStyleProperties: list(z.string()),
})
const label = styled.extend({text: z.string().catch('')})
const shape = styled.extend({targetObjectId: z.string(), state: z.string(), modifiers: list(z.string())})

const ownNode = shape.extend({
  type: z.string(),
  collapsingState: z.string().optional(),
  pinned: flag,
  insideLabel: label.nullish(),
  outsideLabels: list(label),
  defaultWidth: z.number().nullish(),
  defaultHeight: z.number().nullish(),
})
export type Node = z.output<typeof ownNode> & {childNodes: Node[]; borderNodes: Node[]}
const node: z.ZodType<Node> = ownNode.extend({
  childNodes: z.lazy(() => z.array(node)),
  borderNodes: z.lazy(() => z.array(node)),
})
const edge = shape.extend({
  sourceId: z.string(),
  targetId: z.string(),
  beginLabel: label.nullish(),
  centerLabel: label.nullish(),
  endLabel: label.nullish(),
})

const end = z.object({edgeId: z.string(), handlePosition: z.string(), type: z.string()})
const labelLayout = z.object({
  id: z.string(),
  position: point,
  size: size.catch({width: 0, height: 0}),
  resizedByUser: flag,
  movedByUser: flag,
})
const nodeLayout = labelLayout.extend({
  handleLayoutData: list(end.extend({position: point})),
  minComputedSize: size.catch({width: 0, height: 0}),
})
const edgeLayout = z.object({
  id: z.string(),
  bendingPoints: list(point),
  relativePositionBendingPoints: list(point),
  edgeAnchorLayoutData: list(end.extend({positionRatio: z.number()})),
})

const drawingSchema = z.object({
  nodes: z.array(node),
  edges: z.array(edge),
  layoutData: z.object({
    nodeLayoutData: byId(nodeLayout),
    edgeLayoutData: byId(edgeLayout),
    labelLayoutData: byId(labelLayout),
  }),
})
const tableSchema = z.object({
  columns: z.array(
    z.object({id: z.string(), targetObjectId: z.string(), width: z.number(), hidden: flag, index: z.number().catch(0)}),
  ),
  globalFilter: z.string().catch(''),
  columnFilters: list(z.object({id: z.string(), value: z.string()})),
  columnSort: list(z.object({id: z.string(), desc: z.boolean()})),
})

export type Styled = z.output<typeof styled>
export type Label = z.output<typeof label>
export type Edge = z.output<typeof edge>
export type LabelLayout = z.output<typeof labelLayout>
export type NodeLayout = z.output<typeof nodeLayout>
export type EdgeLayout = z.output<typeof edgeLayout>
export type Drawing = z.output<typeof drawingSchema>
export type LayoutData = Drawing['layoutData']
export type Table = z.output<typeof tableSchema>

/** Nothing for a representation of any other kind. */
export function readRepresentation(content: unknown): Drawing | Table | undefined {
  return drawingSchema.safeParse(content).data ?? tableSchema.safeParse(content).data
}

/** Its children are stacked, wherever the layout says that they are. */
export function isList({style}: Node): boolean {
  return (style.childrenLayoutStrategy as {kind?: unknown} | null | undefined)?.kind === 'List'
}

export function labelOf({insideLabel, outsideLabels}: Node): Label | undefined {
  return insideLabel ?? outsideLabels[0]
}

/** Whether it is meant as a diagram or a table. A later SysON may have other kinds, such as a text editor. */
export function isKnownKind(content: unknown): boolean {
  return typeof content === 'object' && content !== null && ('nodes' in content || 'columns' in content)
}
