/** The corner of SysON's GraphQL schema that the sandbox answers. */
import {buildSchema, type GraphQLSchema} from 'graphql'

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
  ['insertTextualSysMLv2', 'objectId: ID!, textualContent: String!'],
  ['renameTreeItem', 'representationId: ID!, treeItemId: ID!, newLabel: String!'],
  ['uploadDocument', 'readOnly: Boolean!', 'report: String'],
  ['undo', 'inputId: ID!'],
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
    representation(representationId: ID!): Representation }
  type Representation { description: TreeDescription! }
  type TreeDescription { contextMenu(treeItemId: ID!): [Named!]! }
  type ProjectCapabilities { canEdit: Boolean!, canDownload: Boolean! }
  type Project { id: ID!, name: String!, capabilities: ProjectCapabilities!, currentEditingContext: EditingContext! }
  type Viewer { project(projectId: ID!): Project, editingContext(editingContextId: ID!): EditingContext }
  type Query { viewer: Viewer! }

  type Label { text: String! }
  type Node { id: ID!, targetObjectId: ID!, insideLabel: Label }
  type Diagram { id: ID!, nodes: [Node!]! }
  type DiagramRefreshedEventPayload { id: ID!, diagram: Diagram! }
  type TreeRefreshedEventPayload { id: ID! }
  input DiagramEventInput { id: ID!, editingContextId: ID!, diagramId: ID! }
  input ExplorerEventInput { id: ID!, editingContextId: ID!, representationId: ID! }
  type Subscription {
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
