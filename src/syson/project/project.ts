/** One project on a server: reading it whole, and the few writes that a push needs. */
import {randomUUID} from 'node:crypto'
import {z} from 'zod'
import {SyncError} from '../../errors'
import {subtrees, type Element} from '../../model/element'
import {writeExpression} from '../client/aql'
import {zipPath} from '../client/http'
import {OPERATIONS, type Mutation} from '../client/operations'
import {PROBE_PROGRAM, requireSupported, tooOld} from '../client/probe'
import type {ProjectInfo, Server} from '../client/server'
import {DOCUMENTS_PROGRAM, LIBRARY_PROGRAM, readLibrary} from '../library/library'
import {readProjectZip, type Snapshot} from './project-zip'
import type {UnpackedFiles} from './zip'

export interface EditingContext {
  id: string
  /** The ID of the explorer's description, which differs between versions of SysON. */
  explorer: string
}

/**
 * The explorer's folders "Libraries" and "User Libraries". An uploaded document that holds nothing but library packages,
 * or nothing at all, is filed there, and SysON finds only what is in an open folder.
 */
const LIBRARY_FOLDERS = ['ff492eac-d888-3192-a509-c9fcb34cafc8', '3c45e799-4794-30dd-80f4-90fb552aae04']

const contextSchema = z.object({
  viewer: z.object({
    project: z
      .object({
        currentEditingContext: z.object({id: z.string(), explorerDescriptions: z.array(z.object({id: z.string()}))}),
      })
      .nullable(),
  }),
})
const descriptionSchema = z.object({description: z.object({contextMenu: z.array(z.object({id: z.string()}))})})
const menuSchema = z.object({viewer: z.object({editingContext: z.object({representation: descriptionSchema})})})
const capabilitiesSchema = z.object({capabilities: z.object({canEdit: z.boolean(), canDownload: z.boolean()})})
const rightsSchema = z.object({viewer: z.object({project: capabilitiesSchema})})
const edgesSchema = z.object({edges: z.array(z.object({node: z.object({id: z.string(), label: z.string()})}))})
const kindsSchema = z.object({viewer: z.object({editingContext: z.object({representationDescriptions: edgesSchema})})})
const objectSchema = z.object({viewer: z.object({editingContext: z.object({object: z.object({id: z.string()})})})})
const payloadSchema = z.object({
  __typename: z.string(),
  messages: z.array(z.object({body: z.string()}).nullable()).nullish(),
  document: z.object({id: z.string(), name: z.string()}).optional(),
  representation: z.object({id: z.string()}).optional(),
  result: z.object({value: z.array(z.string()).optional()}).optional(),
})
export type Payload = z.infer<typeof payloadSchema>

/** The user lacks a right. */
export class NotAllowed extends SyncError {}

export function failure(
  what: string,
  {messages}: Payload,
  nextStep = "Try again; if it goes on, look at the server's log.",
): SyncError {
  const reason = messages?.[0]?.body.replace(/\.$/, '')
  return new SyncError('server', `SysON could not ${what}${reason ? `: ${reason}` : ''}.`, [nextStep])
}

export class Project {
  readonly id: string
  readonly name: string
  private context: EditingContext | undefined
  /** Every request of ours has an ID that starts with this, and SysON's events carry that ID. */
  private readonly signature = randomUUID().slice(0, 13)

  constructor(
    readonly server: Server,
    info: ProjectInfo,
    private readonly unpacked?: UnpackedFiles,
  ) {
    this.id = info.id
    this.name = info.name
  }

  /** Where it opens in a browser. */
  get editorUrl(): string {
    return `${this.server.http.url}/projects/${this.id}/edit`
  }

  isOwnRequest(requestId: string): boolean {
    return requestId.startsWith(this.signature)
  }

  async download(): Promise<Buffer> {
    const {http} = this.server
    const reply = await http.send({method: 'GET', path: zipPath(this.id), isRead: true})
    if (reply.status === 404) throw (await this.lacks('canDownload')) ? this.forbidden('download') : this.gone()
    if (reply.body.toString('latin1', 0, 2) === 'PK') return reply.body
    http.json(reply)
    throw http.notSyson()
  }

  async snapshot(): Promise<Snapshot> {
    return readProjectZip(await this.download(), this.unpacked)
  }

  async editingContext(): Promise<EditingContext> {
    return this.context ?? this.askForContext()
  }

  /** SysON tells its subscribers of an edit before it has saved it. A query waits its turn, and a ZIP does not. */
  async untilSaved(): Promise<void> {
    await this.askForContext()
  }

  private async askForContext(): Promise<EditingContext> {
    const {project} = (await this.server.graphql(OPERATIONS.project, {id: this.id}, contextSchema, true)).viewer
    if (!project) throw this.gone()
    const {id, explorerDescriptions} = project.currentEditingContext
    return (this.context = {id, explorer: explorerDescriptions[0]?.id ?? ''})
  }

  /** The address of the project's explorer, which is enough to rename and delete documents and to hear of changes. */
  async explorerAddress(expanded: readonly string[] = LIBRARY_FOLDERS): Promise<string> {
    const {explorer} = await this.editingContext()
    return `explorer://?treeDescriptionId=${encodeURIComponent(explorer)}&expandedIds=[${expanded.join(',')}]&activeFilterIds=[]`
  }

  /**
   * SysON accepts a write to a read-only document and then forgets it. What the explorer's menu offers tells which those
   * are. A menu of another kind gives no answer, and then only the ZIP after a write can tell.
   */
  async isReadOnly(document: string): Promise<boolean | undefined> {
    const variables = {context: (await this.editingContext()).id, explorer: await this.explorerAddress(), document}
    const menu = await this.server.tryQuery(OPERATIONS.documentMenu, variables, menuSchema)
    const entries = menu?.viewer.editingContext.representation.description.contextMenu.map(({id}) => id) ?? []
    if (entries.some((id) => /^new/i.test(id))) return false
    return entries.length > 0 && entries.every((id) => /download|expand/i.test(id)) ? true : undefined
  }

  /** Throws unless the server has all that syson-sync relies on. `schema` is the server's. */
  async probe(schema: ReadonlyMap<string, string[]>): Promise<void> {
    const {url} = this.server.http
    if (schema.get('Mutation')?.includes('evaluateExpression') === false)
      throw tooOld(url, 'it cannot evaluate expressions, so it cannot be edited in place')
    const {payload} = await this.evaluate(writeExpression({}, PROBE_PROGRAM), [], true)
    if (payload.__typename === 'ErrorPayload') throw failure('describe its metamodel', payload)
    requireSupported(url, payload.result?.value ?? [])
  }

  libraryRows(ownDocumentIds: string[]): Promise<string[]> {
    return this.rows(LIBRARY_PROGRAM, ownDocumentIds)
  }

  /** The roots of documents that `createDocument` has just made, by document ID. */
  async newRoots(documentIds: string[]): Promise<Map<string, Element>> {
    const {roots} = readLibrary(await this.rows(DOCUMENTS_PROGRAM, documentIds))
    const found = new Map(roots.map((root) => [root.library?.split('/').at(-1) ?? '', root]))
    for (const element of subtrees(roots)) element.library = undefined
    return found
  }

  /** SysON gives it a root with one empty package, and adds `.sysml` to a name that ends otherwise. */
  async createDocument(name: string): Promise<{id: string; name: string}> {
    const payload = await this.mutate('createDocument', {stereotypeId: 'empty_sysmlv2', name})
    if (!payload.document) throw failure(`create the document ${name}`, payload)
    return payload.document
  }

  /** `kind` is SysON's label for it, such as `General View`. Returns the diagram's ID. */
  async createDiagram(objectId: string, kind: string, representationName: string): Promise<string> {
    const variables = {context: (await this.editingContext()).id, object: objectId}
    const {viewer} = await this.server.graphql(OPERATIONS.diagramKinds, variables, kindsSchema, true)
    const kinds = viewer.editingContext.representationDescriptions.edges.map(({node}) => node)
    const representationDescriptionId = kinds.find(({label}) => label === kind)?.id
    const payload =
      representationDescriptionId &&
      (await this.mutate('createRepresentation', {objectId, representationDescriptionId, representationName}))
    if (payload && payload.representation) return payload.representation.id
    throw failure(`make the ${kind} ${representationName}`, payload || {__typename: ''})
  }

  async insertText(objectId: string, textualContent: string): Promise<void> {
    const payload = await this.mutate('insertTextualSysMLv2', {objectId, textualContent})
    if (payload.__typename === 'ErrorPayload')
      throw failure('insert the text', payload, "Put it into a file, and use 'syson-sync push'.")
  }

  async renameDocument(id: string, name: string): Promise<void> {
    const input = {representationId: await this.explorerAddress(), treeItemId: id, newLabel: name}
    const payload = await this.mutate('renameTreeItem', input)
    if (payload.__typename === 'ErrorPayload') throw failure(`rename a document to ${name}`, payload)
  }

  async deleteDocument(id: string, name: string): Promise<void> {
    const payload = await this.mutate('deleteTreeItem', {
      representationId: await this.explorerAddress(),
      treeItemId: id,
    })
    if (payload.__typename === 'ErrorPayload') throw failure(`delete the document ${name}`, payload)
  }

  /** Runs AQL, with `selection` bound to these objects. `undo` takes the ID that the request had. */
  async evaluate(
    expression: string,
    selectedObjectIds: string[],
    isRead = false,
  ): Promise<{requestId: string; payload: Payload}> {
    const id = this.requestId()
    return {
      requestId: id,
      payload: await this.mutate('evaluateExpression', {id, expression, selectedObjectIds}, isRead),
    }
  }

  async hasObject(object: string): Promise<boolean> {
    const variables = {context: (await this.editingContext()).id, object}
    return (await this.server.tryQuery(OPERATIONS.object, variables, objectSchema)) !== undefined
  }

  async undo(inputId: string): Promise<boolean> {
    return (await this.mutate('undo', {inputId})).__typename !== 'ErrorPayload'
  }

  private async rows(program: string, documentIds: string[]): Promise<string[]> {
    const {payload} = await this.evaluate(writeExpression({own: documentIds.join(';')}, program), [], true)
    if (!payload.result?.value) throw failure('list its documents', payload)
    return payload.result.value
  }

  private requestId(): string {
    return this.signature + randomUUID().slice(this.signature.length)
  }

  async lacks(right: 'canEdit' | 'canDownload'): Promise<boolean> {
    const rights = await this.server.tryQuery(OPERATIONS.rights, {id: this.id}, rightsSchema)
    return rights?.viewer.project.capabilities[right] === false
  }

  private forbidden(what: 'edit' | 'download', why = ''): SyncError {
    return new NotAllowed('server', `SysON does not let you ${what} the project "${this.name}"${why}.`, [
      `Ask its administrator for the right to ${what} it.`,
    ])
  }

  private gone(): SyncError {
    return new SyncError('usage', `The project "${this.name}" is no longer at ${this.server.http.url}.`, [
      ['syson-sync init --url URL --project PROJECT', 'link this folder to another project'],
    ])
  }

  async mutate(name: Mutation, fields: Record<string, unknown>, isRead = false): Promise<Payload> {
    const input = {id: this.requestId(), editingContextId: (await this.editingContext()).id, ...fields}
    const schema = z.object({[name]: payloadSchema})
    const payload = (await this.server.graphql(OPERATIONS[name], {input}, schema, isRead))[name]
    if (!payload) throw this.server.http.notSyson()
    if (payload.__typename !== 'ErrorPayload' || !(await this.lacks('canEdit'))) return payload
    throw this.forbidden('edit', isRead ? ', and it takes that right even to read its libraries' : '')
  }
}
