/** The corner of SysON's GraphQL schema that the sandbox answers. */
import {buildSchema, type GraphQLSchema} from 'graphql'
import {NODE_SHAPES} from './diagram-edits'

const DIAGRAM = 'representationId: ID!'
const TABLE = `${DIAGRAM}, tableId: ID!`
const LABELS = `${DIAGRAM}, diagramElementIds: [ID!]!, labelIds: [ID!]!`
const RESET = 'propertiesToReset: [String!]!'
const BORDER = 'background: String, borderColor: String, borderRadius: Int, borderSize: Int, borderStyle: String'

/** Each mutation, the fields of its input besides the two IDs, and the fields of its own success payload if it has one. */
const MUTATIONS: [name: string, input: string, success?: string][] = [
  ['createDocument', 'stereotypeId: ID!, name: String!', 'document: Named!'],
  [
    'createRepresentation',
    'objectId: ID!, representationDescriptionId: ID!, representationName: String!',
    'representation: Named!',
  ],
  ['deleteTreeItem', 'representationId: ID!, treeItemId: ID!'],
  [
    'dropOnDiagram',
    'representationId: ID!, diagramTargetElementId: ID, objectIds: [String!]!, startingPositionX: Float!, startingPositionY: Float!',
    'id: ID',
  ],
  ['editExpression', 'elementId: ID!, newExpressionText: String!'],
  ['evaluateExpression', 'expression: String!, selectedObjectIds: [ID!]!', 'result: ExpressionResult!'],
  ['importLibraries', 'type: String!, libraryIds: [ID!]!'],
  ['publishLibraries', 'publicationKind: String!, version: String!, description: String!'],
  ['updateLibrary', 'libraryId: String!'],
  ['insertTextualSysMLv2', 'objectId: ID!, textualContent: String!'],
  ['renameTreeItem', 'representationId: ID!, treeItemId: ID!, newLabel: String!'],
  ['uploadDocument', 'readOnly: Boolean!', 'report: String'],
  ['undo', 'inputId: ID!'],
  ['deleteRepresentation', DIAGRAM, 'id: ID'],
  ['renameRepresentation', `${DIAGRAM}, newLabel: String!`],
  ['hideDiagramElement', `${DIAGRAM}, elementIds: [ID!]!, hide: Boolean!`],
  ['fadeDiagramElement', `${DIAGRAM}, elementIds: [ID!]!, fade: Boolean!`],
  ['pinDiagramElement', `${DIAGRAM}, elementIds: [ID!]!, pinned: Boolean!`],
  ['updateCollapsingState', `${DIAGRAM}, diagramElementId: ID!, collapsingState: String!`],
  ['layoutDiagram', `${DIAGRAM}, cause: String!, diagramLayoutData: DiagramLayoutDataInput!`],
  ...NODE_SHAPES.map((shape): [string, string] => [
    `edit${shape}NodeAppearance`,
    `${DIAGRAM}, nodeIds: [ID!]!, appearance: NodeAppearanceInput!`,
  ]),
  ['editEdgeAppearance', `${DIAGRAM}, edgeIds: [ID!]!, appearance: EdgeAppearanceInput!`],
  ['editLabelAppearance', `${LABELS}, appearance: LabelAppearanceInput!`],
  ['resetNodeAppearance', `${DIAGRAM}, nodeIds: [ID!]!, ${RESET}`],
  ['resetEdgeAppearance', `${DIAGRAM}, edgeIds: [ID!]!, ${RESET}`],
  ['resetLabelAppearance', `${LABELS}, ${RESET}`],
  ['resizeTableColumn', `${TABLE}, columnId: ID!, width: Int`],
  ['changeTableColumnVisibility', `${TABLE}, columnsVisibility: [ColumnVisibility!]!`],
  ['reorderTableColumns', `${TABLE}, reorderedColumnIds: [ID!]!`],
]

const TYPES = `
  type Named { id: ID!, name: String, label: String }
  type Message { body: String!, level: String! }
  type ErrorPayload { messages: [Message]! }
  type SuccessPayload { id: ID }
  type StringsExpressionResult { value: [String!]! }
  union ExpressionResult = StringsExpressionResult

  input DuplicateProjectInput { id: ID!, projectId: ID! }
  input RenameProjectInput { id: ID!, projectId: ID!, newName: String! }
  type DuplicateProjectSuccessPayload { project: Named! }
  union DuplicateProjectPayload = ErrorPayload | DuplicateProjectSuccessPayload
  union RenameProjectPayload = ErrorPayload | SuccessPayload

  type Edge { node: Named! }
  type Connection { edges: [Edge!]! }
  type EditingContext { id: ID!, explorerDescriptions: [Named!]!, representationDescriptions(objectId: ID!): Connection!,
    representation(representationId: ID!): Representation, object(objectId: ID!): Named }
  type Representation { description: TreeDescription! }
  type TreeDescription { contextMenu(treeItemId: ID!): [Named!]! }
  type ProjectCapabilities { canEdit: Boolean!, canDownload: Boolean! }
  type Project { id: ID!, name: String!, capabilities: ProjectCapabilities!, currentEditingContext: EditingContext! }
  type Viewer { project(projectId: ID!): Project, editingContext(editingContextId: ID!): EditingContext,
    libraries(page: Int!, limit: Int!): Libraries! }
  type Library { id: ID!, namespace: String!, name: String!, version: String!, createdOn: String!, currentEditingContext: Named! }
  type LibraryEdge { node: Library! }
  type PageInfo { hasNextPage: Boolean! }
  type Libraries { edges: [LibraryEdge!]!, pageInfo: PageInfo! }
  type Query { viewer: Viewer! }

  input PositionInput { x: Float!, y: Float! }
  input SizeInput { width: Float!, height: Float! }
  input HandleLayoutDataInput { edgeId: ID!, position: PositionInput!, handlePosition: String!, type: String! }
  input EdgeAnchorLayoutDataInput { edgeId: ID!, positionRatio: Float!, handlePosition: String!, type: String! }
  input NodeLayoutDataInput { id: ID!, position: PositionInput!, size: SizeInput!, resizedByUser: Boolean!,
    movedByUser: Boolean!, handleLayoutData: [HandleLayoutDataInput!]!, minComputedSize: SizeInput! }
  input EdgeLayoutDataInput { id: ID!, bendingPoints: [PositionInput!]!, relativePositionBendingPoints: [PositionInput!]!,
    edgeAnchorLayoutData: [EdgeAnchorLayoutDataInput!]! }
  input LabelLayoutDataInput { id: ID!, position: PositionInput!, size: SizeInput!, resizedByUser: Boolean!, movedByUser: Boolean! }
  input DiagramLayoutDataInput { nodeLayoutData: [NodeLayoutDataInput!]!, edgeLayoutData: [EdgeLayoutDataInput!]!,
    labelLayoutData: [LabelLayoutDataInput!]!, autoLayoutState: String! }
  input NodeAppearanceInput { ${BORDER} }
  input LabelAppearanceInput { ${BORDER}, color: String, fontSize: Int, bold: Boolean, italic: Boolean, underline: Boolean,
    strikeThrough: Boolean, visibility: String }
  input EdgeAppearanceInput { size: Int, color: String, lineStyle: String, sourceArrowStyle: String,
    targetArrowStyle: String, edgeType: String }
  input ColumnVisibility { columnId: ID!, visible: Boolean! }

  type Label { text: String! }
  type Node { id: ID!, targetObjectId: ID!, insideLabel: Label }
  type Diagram { id: ID!, nodes: [Node!]! }
  type DiagramRefreshedEventPayload { id: ID!, diagram: Diagram! }
  type TreeRefreshedEventPayload { id: ID! }
  input DiagramEventInput { id: ID!, editingContextId: ID!, diagramId: ID! }
  input ExplorerEventInput { id: ID!, editingContextId: ID!, representationId: ID! }
  type TableRefreshedEventPayload { id: ID! }
  input TableEventInput { id: ID!, editingContextId: ID!, representationId: ID! }
  type Subscription {
    tableEvent(input: TableEventInput!): TableRefreshedEventPayload!
    diagramEvent(input: DiagramEventInput!): DiagramRefreshedEventPayload!
    explorerEvent(input: ExplorerEventInput!): TreeRefreshedEventPayload!
  }
`

const PROJECT_MUTATIONS =
  'duplicateProject(input: DuplicateProjectInput!): DuplicateProjectPayload! renameProject(input: RenameProjectInput!): RenameProjectPayload!'

export function typeStem(mutation: string): string {
  return mutation.charAt(0).toUpperCase() + mutation.slice(1)
}

export function sandboxSchema(): GraphQLSchema {
  const types = MUTATIONS.map(([name, input, success]) => {
    const stem = typeStem(name)
    const payload = success ? `${stem}SuccessPayload` : 'SuccessPayload'
    return `input ${stem}Input { id: ID!, editingContextId: ID!, ${input} }
      ${success ? `type ${payload} { ${success} }` : ''}
      union ${stem}Payload = ErrorPayload | ${payload}`
  })
  const fields = MUTATIONS.map(([name]) => `${name}(input: ${typeStem(name)}Input!): ${typeStem(name)}Payload!`)
  return buildSchema(`${TYPES} ${types.join('\n')} type Mutation { ${PROJECT_MUTATIONS} ${fields.join('\n')} }`)
}
