/** SysON's own calls for elements and text, which the cookbook commands use. Syncing uses none of them. */
import {randomUUID} from 'node:crypto'
import {z} from 'zod'
import {SyncError} from '../../errors'
import {OPERATIONS} from '../client/operations'
import type {Project} from './project'

const recordSchema = z.looseObject({
  '@id': z.string(),
  '@type': z.string(),
  name: z.string().nullish(),
  qualifiedName: z.string().nullish(),
  description: z.string().nullish(),
})
const uploadSchema = z.object({
  data: z.object({uploadDocument: z.object({__typename: z.string(), report: z.string().nullish()})}),
})

export type RestRecord = z.infer<typeof recordSchema>

/** Without `identity` it creates its payload, and without `payload` it deletes. */
export interface DataVersion {
  identity?: string
  payload?: Record<string, unknown>
}

export class RestModel {
  private readonly commitsPath: string

  constructor(private readonly project: Project) {
    this.commitsPath = `/api/rest/projects/${project.id}/commits`
  }

  commits(): Promise<RestRecord[]> {
    return this.get(z.array(recordSchema), '')
  }

  // SysON has no history: there is always one commit, with the project's ID.
  elements(): Promise<RestRecord[]> {
    return this.get(z.array(recordSchema), `/${this.project.id}/elements`)
  }

  element(elementId: string): Promise<RestRecord> {
    return this.get(recordSchema, `/${this.project.id}/elements/${encodeURIComponent(elementId)}`)
  }

  /** SysON answers 201 whatever it has done, so read back. */
  async commit(changes: DataVersion[]): Promise<void> {
    const change = changes.map(({identity, payload}) => ({
      '@type': 'DataVersion',
      identity: identity ? {'@id': identity, '@type': 'DataIdentity'} : null,
      payload,
    }))
    await this.project.server.json(recordSchema, {
      method: 'POST',
      path: this.commitsPath,
      json: {'@type': 'Commit', change},
      isRead: false,
    })
  }

  /** Returns the importer's report. */
  async upload(name: string, text: string, readOnly: boolean): Promise<string> {
    const input = {id: randomUUID(), editingContextId: (await this.project.editingContext()).id, file: null, readOnly}
    const form = new FormData()
    form.set('operations', JSON.stringify({query: OPERATIONS.uploadDocument, variables: {input}}))
    form.set('map', JSON.stringify({0: 'variables.file'}))
    form.set('0', new Blob([text]), name)
    const {uploadDocument} = (
      await this.project.server.json(uploadSchema, {method: 'POST', path: '/api/graphql/upload', form, isRead: false})
    ).data
    if (uploadDocument.__typename !== 'ErrorPayload') return uploadDocument.report ?? ''
    throw new SyncError('server', `SysON's importer refused ${name}.`, [
      ['syson-sync push', 'send it without that importer'],
    ])
  }

  async exportText(documentId: string): Promise<string> {
    const path = `/api/editingcontexts/${(await this.project.editingContext()).id}/documents/${documentId}`
    // SysON gives the text only for this media type.
    const {status, body} = await this.project.server.http.send({method: 'GET', path, accept: 'text/html', isRead: true})
    if (status !== 404) return body.toString('utf8')
    throw new SyncError('server', "SysON's exporter gave nothing for that document.", [
      ['syson-sync pull', 'get its text without that exporter'],
    ])
  }

  private get<T>(schema: z.ZodType<T>, path: string): Promise<T> {
    return this.project.server.json(schema, {method: 'GET', path: this.commitsPath + path, isRead: true})
  }
}
