/** What the sandbox does for each GraphQL field. The schema has checked the inputs by the time they arrive. */
import {randomUUID} from 'node:crypto'
import {on} from 'node:events'
import {messageOf} from '../errors'
import {createElement, ownerOf} from '../model/element'
import {own} from '../sysml/syntax/shapes'
import {DIAGRAM_MUTATIONS, diagramAt, drop, openTable, type DiagramInput} from './diagram-edits'
import {emptyDrawing, emptyTable} from './diagrams'
import {insertText, objectOf, remove, rename, replaceExpression} from './editing'
import {evaluate} from './expressions'
import {identify, type SandboxProject} from './project'
import {depend, freeze, type Frozen} from './published'
import {typeStem} from './schema'

type TextField =
  | 'id'
  | 'editingContextId'
  | 'name'
  | 'objectId'
  | 'representationName'
  | 'representationId'
  | 'treeItemId'
  | 'elementId'
  | 'newExpressionText'
  | 'expression'
  | 'textualContent'
  | 'newLabel'
  | 'inputId'
  | 'diagramId'
  | 'projectId'
  | 'newName'
  | 'version'
  | 'libraryId'
  | 'representationDescriptionId'
type Input = DiagramInput & Record<TextField, string> & Record<'selectedObjectIds' | 'libraryIds', string[]>

/** Returns the fields of the mutation's own success payload, if it has one. */
type Mutate = (project: SandboxProject, input: Input) => object | void

const NO_PROJECT = {__typename: 'ErrorPayload', messages: [{body: 'There is no such project.', level: 'ERROR'}]}
const TABLE = 'Requirements Table View'
const DIAGRAM_KINDS = ['General View', 'Interconnection View', 'Action Flow View', 'State Transition View', TABLE]

const MUTATIONS: Record<string, Mutate> = {
  createDocument: (project, {name}) => ({
    document: project.createDocument(name.endsWith('.sysml') ? name : `${name}.sysml`),
  }),
  createRepresentation: (project, {id: requestId, objectId, representationName: name, representationDescriptionId}) => {
    const owner = objectOf(project, objectId)
    const view =
      owner.type === 'ViewUsage'
        ? owner
        : own(owner, 'OwningMembership', createElement('ViewUsage', {declaredName: name}))
    identify(ownerOf(view))
    const id = randomUUID()
    const diagram = {
      id,
      name,
      targetId: view.id,
      content: representationDescriptionId === TABLE ? emptyTable(id) : emptyDrawing(),
    }
    project.diagrams.push(diagram)
    project.refresh(diagram, requestId)
    return {representation: {id: diagram.id, label: name}}
  },
  deleteTreeItem: (project, {treeItemId}) => remove(project, treeItemId),
  dropOnDiagram: (project, input) => {
    drop(project, input)
    return {id: input.id}
  },
  editExpression: (project, {elementId, newExpressionText}) =>
    replaceExpression(project, objectOf(project, elementId), newExpressionText),
  evaluateExpression: (project, {id, expression, selectedObjectIds}) => ({
    result: {__typename: 'StringsExpressionResult', value: evaluate(project, id, expression, selectedObjectIds)},
  }),
  insertTextualSysMLv2: (project, {objectId, textualContent}) =>
    insertText(project, objectOf(project, objectId), textualContent),
  renameTreeItem: (project, {treeItemId, newLabel}) => rename(project, treeItemId, newLabel),
  undo: (project, {inputId}) => {
    if (project.undo?.requestId !== inputId) throw new Error('There is nothing to undo.')
    for (const step of project.undo.steps.reverse()) step()
    project.undo = undefined
  },
}

/** Like SysON, a subscription starts with an event of its own. */
async function* changes<T>(
  project: SandboxProject,
  [topic, first]: [string, string],
  signal: AbortSignal,
  event: (id: string) => T,
): AsyncGenerator<T> {
  const later = on(project.events, topic, {signal})
  yield event(first)
  for await (const [id] of later) yield event(String(id))
}

/** `explorerId` stands for the server's version, on which clients key their caches. */
export function rootValue(projects: Map<string, SandboxProject>, published: Frozen[], explorerId: string): object {
  const libraryOf = (id: string | undefined): Frozen | undefined => published.find((one) => one.id === id)
  const mutations: Record<string, Mutate> = {
    ...MUTATIONS,
    publishLibraries: (project, {version}) => void published.push(freeze(project, version)),
    importLibraries: (project, {libraryIds}) => depend(project, libraryOf(libraryIds[0]), false),
    updateLibrary: (project, {libraryId}) => depend(project, libraryOf(libraryId), true),
  }
  const byContext = (id: string): SandboxProject | undefined =>
    [...projects.values()].find(({contextId}) => contextId === id)
  const required = ({editingContextId}: Input): SandboxProject => {
    const project = byContext(editingContextId)
    if (!project) throw new Error(`There is no editing context ${editingContextId}.`)
    return project
  }
  const context = (project: SandboxProject | undefined): object | undefined =>
    project && {
      id: project.contextId,
      explorerDescriptions: [{id: explorerId, label: 'Sandbox explorer'}],
      representation: {description: {contextMenu: [{id: 'download-document'}, {id: 'new-root-object'}]}},
      object: ({objectId: id}: Input) =>
        project.annotationIds.includes(id) || project.objects().has(id) ? {id} : null,
      representationDescriptions: {edges: DIAGRAM_KINDS.map((label) => ({node: {id: label, label}}))},
    }
  const mutation =
    (name: string, mutate: Mutate) =>
    ({input}: {input: Input}): object => {
      try {
        const payload = mutate(required(input), input)
        return {__typename: payload ? `${typeStem(name)}SuccessPayload` : 'SuccessPayload', ...payload}
      } catch (error) {
        return {__typename: 'ErrorPayload', messages: [{body: messageOf(error), level: 'ERROR'}]}
      } finally {
        if (name in mutations) byContext(input.editingContextId)?.save(input.id)
      }
    }
  return {
    ...Object.fromEntries(
      Object.entries({...mutations, ...DIAGRAM_MUTATIONS}).map(([name, mutate]) => [name, mutation(name, mutate)]),
    ),
    duplicateProject: async ({input}: {input: Input}) => {
      const project = await projects.get(input.projectId)?.duplicate()
      if (project) projects.set(project.id, project)
      return project ? {__typename: 'DuplicateProjectSuccessPayload', project} : NO_PROJECT
    },
    renameProject: ({input}: {input: Input}) => {
      const project = projects.get(input.projectId)
      if (project) project.name = input.newName
      return project ? {__typename: 'SuccessPayload'} : NO_PROJECT
    },
    viewer: {
      project: ({projectId}: {projectId: string}) => {
        const project = projects.get(projectId)
        const capabilities = {canEdit: true, canDownload: true}
        return project && {id: project.id, name: project.name, capabilities, currentEditingContext: context(project)}
      },
      libraries: ({page, limit}: {page: number; limit: number}) => ({
        edges: published.slice(page * limit, (page + 1) * limit).map((node) => ({node})),
        pageInfo: {hasNextPage: published.length > (page + 1) * limit},
      }),
      editingContext: ({editingContextId}: Input) => context(byContext(editingContextId)),
    },
    explorerEvent: ({input}: {input: Input}, signal: AbortSignal) =>
      changes(required(input), ['change', input.id], signal, (id) => ({explorerEvent: {id}})),
    diagramEvent: ({input}: {input: Input}, signal: AbortSignal) => {
      const project = required(input)
      const diagram = diagramAt(project, input.diagramId)
      if (project.events.listenerCount(diagram.id) === 0) project.refresh(diagram, input.id)
      return changes(project, [diagram.id, project.revisionOf(diagram) ?? ''], signal, (id) => ({
        diagramEvent: {id, diagram: {id: diagram.id, ...(diagram.content as object)}},
      }))
    },
    tableEvent: ({input}: {input: Input}, signal: AbortSignal) => {
      const project = required(input)
      const table = diagramAt(project, input.representationId)
      openTable(table, input.representationId)
      return changes(project, [table.id, input.id], signal, (id) => ({tableEvent: {id}}))
    },
  }
}
