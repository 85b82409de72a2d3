/** Every GraphQL document that syson-sync sends. Users' text goes only into the variables. */

function mutation(name: string, selection = ''): string {
  const type = `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`
  return `mutation($input: ${type}!) { ${name}(input: $input) { __typename ... on ErrorPayload { messages { body } } ${selection} } }`
}

function subscription(name: string, payload: string): string {
  const type = `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`
  return `subscription($input: ${type}!) { ${name}(input: $input) { __typename ... on ${payload} { id } } }`
}

const DIAGRAM_EDITS = [
  'changeTableColumnVisibility',
  'deleteRepresentation',
  'dropOnDiagram',
  'editEdgeAppearance',
  'editImageNodeAppearance',
  'editLabelAppearance',
  'editRectangularNodeAppearance',
  'editSysMLImportedPackageNodeAppearance',
  'editSysMLNoteNodeAppearance',
  'editSysMLPackageNodeAppearance',
  'editSysMLViewFrameNodeAppearance',
  'fadeDiagramElement',
  'hideDiagramElement',
  'layoutDiagram',
  'pinDiagramElement',
  'renameRepresentation',
  'reorderTableColumns',
  'resetEdgeAppearance',
  'resetLabelAppearance',
  'resetNodeAppearance',
  'resizeTableColumn',
  'updateCollapsingState',
] as const
type DiagramEdit = (typeof DIAGRAM_EDITS)[number]

export const OPERATIONS = {
  ...(Object.fromEntries(DIAGRAM_EDITS.map((name) => [name, mutation(name)])) as Record<DiagramEdit, string>),
  project:
    'query($id: ID!) { viewer { project(projectId: $id) { name currentEditingContext { id explorerDescriptions { id } } } } }',
  rights: 'query($id: ID!) { viewer { project(projectId: $id) { capabilities { canEdit canDownload } } } }',
  object:
    'query($context: ID!, $object: ID!) { viewer { editingContext(editingContextId: $context) { object(objectId: $object) { id } } } }',
  libraries:
    'query($page: Int!, $limit: Int!) { viewer { libraries(page: $page, limit: $limit) { ' +
    'edges { node { id namespace name version createdOn currentEditingContext { id } } } pageInfo { hasNextPage } } } }',
  importLibraries: mutation('importLibraries'),
  updateLibrary: mutation('updateLibrary'),
  schema: 'query { __schema { types { name fields { name } inputFields { name } } } }',
  documentMenu:
    'query($context: ID!, $explorer: ID!, $document: ID!) { viewer { editingContext(editingContextId: $context) { ' +
    'representation(representationId: $explorer) { description { ... on TreeDescription { contextMenu(treeItemId: $document) { id } } } } } } }',
  createDocument: mutation('createDocument', '... on CreateDocumentSuccessPayload { document { id name } }'),
  diagramKinds:
    'query($context: ID!, $object: ID!) { viewer { editingContext(editingContextId: $context) { ' +
    'representationDescriptions(objectId: $object) { edges { node { id label } } } } } }',
  createRepresentation: mutation(
    'createRepresentation',
    '... on CreateRepresentationSuccessPayload { representation { id } }',
  ),
  duplicateProject: mutation('duplicateProject', '... on DuplicateProjectSuccessPayload { project { id } }'),
  renameProject: mutation('renameProject'),
  renameTreeItem: mutation('renameTreeItem'),
  deleteTreeItem: mutation('deleteTreeItem'),
  insertTextualSysMLv2: mutation('insertTextualSysMLv2'),
  uploadDocument: mutation('uploadDocument', '... on UploadDocumentSuccessPayload { report }'),
  undo: mutation('undo'),
  evaluateExpression: mutation(
    'evaluateExpression',
    '... on EvaluateExpressionSuccessPayload { result { ... on StringsExpressionResult { value } } }',
  ),
} as const

export const SUBSCRIPTIONS = {
  explorer: subscription('explorerEvent', 'TreeRefreshedEventPayload'),
  diagram: subscription('diagramEvent', 'DiagramRefreshedEventPayload'),
  table: subscription('tableEvent', 'TableRefreshedEventPayload'),
}

export type Mutation = Exclude<
  keyof typeof OPERATIONS,
  'project' | 'rights' | 'schema' | 'documentMenu' | 'diagramKinds' | 'libraries' | 'object'
>
