// The reference data beside the project, read in place.
import {randomUUID} from 'node:crypto'
import {readFileSync} from 'node:fs'
import path from 'node:path'
import {z} from 'zod'
import {readLibraryZip} from '../../src/sandbox/library-zip'
import {Server} from '../../src/syson/client/server'
import {modelFiles, PROJECT_ROOT} from './folder'

const SHARED = process.env.SYSON_SHARED ?? path.resolve(PROJECT_ROOT, '../shared')
let library

export const sharedPath = (name) => path.join(SHARED, name)
export const sharedModel = (name) => modelFiles(sharedPath(name))
export const sharedJson = (name) => JSON.parse(readFileSync(sharedPath(name), 'utf8'))
export const standardLibrary = () =>
  (library ??= readLibraryZip(readFileSync(sharedPath('syson/standard-library.zip'))))

async function upload(world, query, input, name, content) {
  const body = new FormData()
  body.set('operations', JSON.stringify({query, variables: {input: {id: randomUUID(), file: null, ...input}}}))
  body.set('map', JSON.stringify({0: 'variables.file'}))
  body.set('0', new Blob([content]), name)
  return (await (await fetch(`${world.url}/api/graphql/upload`, {method: 'POST', body})).json()).data
}

/** Restores a project ZIP as a new project. */
export async function restored(world, zip) {
  if (!world.isLive) return world.adopt(await world.sandbox.importProject(zip))
  const query =
    'mutation($input: UploadProjectInput!) { uploadProject(input: $input) { ... on UploadProjectSuccessPayload { project { id name } } } }'
  return world.adopt((await upload(world, query, {}, 'project.zip', zip)).uploadProject.project)
}

export async function uploadReadOnly(world, {project}, name, text) {
  const query = 'mutation($input: UploadDocumentInput!) { uploadDocument(input: $input) { __typename } }'
  await upload(world, query, {editingContextId: (await project.editingContext()).id, readOnly: true}, name, text)
}

/** SysON's restore leaves out a document with a dangling reference, as Batmobile's is, so there it comes from its template. */
export async function batmobile(world) {
  if (!world.isLive) return restored(world, readFileSync(sharedPath('made-in-syson/Batmobile.zip')))
  const query =
    'mutation($input: CreateProjectInput!) { createProject(input: $input) { ... on CreateProjectSuccessPayload { project { id name } } } }'
  const input = {id: randomUUID(), name: 'Batmobile', templateId: 'batmobile-template', libraryIds: []}
  return world.adopt((await new Server({url: world.url}).graphql(query, {input}, z.any(), false)).createProject.project)
}
