/** The libraries that have been published on a server, and a project's use of them. */
import {z} from 'zod'
import {SyncError} from '../../errors'
import {OPERATIONS} from '../client/operations'
import type {Server} from '../client/server'
import {DocumentReader} from './document-json'
import {failure, type Project} from './project'
import type {StoredDocument} from './project-zip'

const PAGE_SIZE = 200

const librarySchema = z.object({
  id: z.string(),
  /** The ID of the project that it was published from. */
  namespace: z.string(),
  name: z.string(),
  version: z.string(),
  createdOn: z.string(),
  /** A project's ZIP lists its dependencies by this ID. */
  currentEditingContext: z.object({id: z.string()}),
})
const pageSchema = z.object({
  edges: z.array(z.object({node: librarySchema})),
  pageInfo: z.object({hasNextPage: z.boolean()}),
})
const listSchema = z.object({viewer: z.object({libraries: pageSchema})})

export type PublishedLibrary = z.infer<typeof librarySchema>

export async function publishedLibraries(server: Server): Promise<PublishedLibrary[]> {
  const all: PublishedLibrary[] = []
  for (let page = 0; ; page++) {
    const {viewer} = await server.graphql(OPERATIONS.libraries, {page, limit: PAGE_SIZE}, listSchema, true)
    all.push(...viewer.libraries.edges.map(({node}) => node))
    if (!viewer.libraries.pageInfo.hasNextPage || viewer.libraries.edges.length === 0) return all
  }
}

/** An upgrade moves each reference to the element with the same ID, and clears it if there is none. */
export async function useLibrary(project: Project, library: PublishedLibrary, isUpgrade: boolean): Promise<void> {
  const payload = await (isUpgrade
    ? project.mutate('updateLibrary', {libraryId: library.id})
    : project.mutate('importLibraries', {type: 'import', libraryIds: [library.id]}))
  if (payload.__typename === 'ErrorPayload') throw failure(`use ${library.name} ${library.version}`, payload)
}

function fileNameIn(disposition: string): string | undefined {
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1]
  return encoded ? decodeURIComponent(encoded) : /filename="(.*?)"(;|$)/.exec(disposition)?.[1]
}

/** Those of the documents that the library holds, or depends on. No ZIP has them, so each is downloaded. */
export async function libraryDocuments(
  {http}: Server,
  {name, currentEditingContext}: PublishedLibrary,
  documentIds: readonly string[],
): Promise<StoredDocument[]> {
  const reader = new DocumentReader()
  const documents: StoredDocument[] = []
  for (const id of documentIds) {
    const path = `/api/editingcontexts/${encodeURIComponent(currentEditingContext.id)}/documents/${encodeURIComponent(id)}`
    const reply = await http.send({method: 'GET', path, accept: 'application/json', isRead: true})
    if (reply.status === 404) continue
    const json = http.json(reply)
    try {
      documents.push({id, name: fileNameIn(reply.disposition) ?? id, ...reader.read(json)})
    } catch {
      throw new SyncError('server', `A document of the library ${name} has an unknown form.`, ['Upgrade syson-sync.'])
    }
  }
  reader.link()
  return documents
}
