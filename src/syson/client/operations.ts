/** Every GraphQL document that syson-sync sends. Users' text goes only into the variables. */

function mutation(name: string, selection = ''): string {
  const type = `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`
  return `mutation($input: ${type}!) { ${name}(input: $input) { __typename ... on ErrorPayload { messages { body } } ${selection} } }`
}

export const OPERATIONS = {
  project:
    'query($id: ID!) { viewer { project(projectId: $id) { name currentEditingContext { id explorerDescriptions { id } } } } }',
  rights: 'query($id: ID!) { viewer { project(projectId: $id) { capabilities { canEdit canDownload } } } }',
  schema: 'query { __schema { types { name fields { name } } } }',
  documentMenu:
    'query($context: ID!, $explorer: ID!, $document: ID!) { viewer { editingContext(editingContextId: $context) { ' +
    'representation(representationId: $explorer) { description { ... on TreeDescription { contextMenu(treeItemId: $document) { id } } } } } } }',
  createDocument: mutation('createDocument', '... on CreateDocumentSuccessPayload { document { id name } }'),
  diagramKinds:
    'query($context: ID!, $object: ID!) { viewer { editingContext(editingContextId: $context) { ' +
    'representationDescriptions(objectId: $object) { edges { node { id label } } } } } }',
  createRepresentation: mutation('createRepresentation'),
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

export const SUBSCRIPTION =
  'subscription($input: ExplorerEventInput!) { explorerEvent(input: $input) { __typename ... on TreeRefreshedEventPayload { id } } }'

export type Mutation = Exclude<
  keyof typeof OPERATIONS,
  'project' | 'rights' | 'schema' | 'documentMenu' | 'diagramKinds'
>
