/** The sandbox's answers to the cookbook's calls: commits, elements, uploads and exports. */
import {z} from 'zod'
import {addReference, addElement, addRelationship, createElement, setAttribute, type Element} from '../model/element'
import {nameOf} from '../model/names'
import {Resolver} from '../sysml/compile/resolver'
import {qualifiedName} from '../sysml/describe'
import {printDocument} from '../sysml/print/printer'
import {parseFile} from '../sysml/syntax/parse'
import {resolveNew} from './editing'
import {identify, type SandboxProject} from './project'
import {json, type Answer} from './rest'
import {writeDocument} from '../syson/project/document-json'
import type {Frozen} from './published'

const idSchema = z.object({'@id': z.string()})
const commitSchema = z.object({
  change: z.array(z.object({identity: idSchema.nullish(), payload: z.record(z.string(), z.unknown()).optional()})),
})
const uploadSchema = z.object({variables: z.object({input: z.object({id: z.string(), editingContextId: z.string()})})})

function recordOf(element: Element): object {
  const name = nameOf(element) ?? null
  return {
    '@id': element.elementId,
    '@type': element.type,
    ...element.attributes,
    name,
    qualifiedName: name && qualifiedName(element),
  }
}

/** Like SysON, it skips what it cannot do without a word. */
function commit(project: SandboxProject, {change}: z.infer<typeof commitSchema>): void {
  const known = new Map([...project.objects().values()].map((element) => [element.elementId, element]))
  const subjects = change.map(({identity, payload}) =>
    identity
      ? known.get(identity['@id'])
      : identify({...createElement(String(payload?.['@type'])), elementId: String(payload?.elementId)}),
  )
  for (const element of subjects) if (element) known.set(element.elementId, element)
  for (const [at, {payload}] of change.entries()) {
    const element = subjects[at]
    if (!element) continue
    if (!payload && element.owner) {
      for (const list of ['relationships', 'elements'] as const)
        element.owner[list] = element.owner[list].filter((one) => one !== element)
    }
    for (const [feature, value] of Object.entries(payload ?? {}).filter(
      ([key]) => !key.startsWith('@') && key !== 'elementId',
    )) {
      if (typeof value === 'string' || typeof value === 'boolean') setAttribute(element, feature, value)
      for (const target of [value]
        .flat()
        .flatMap((one) => known.get(idSchema.safeParse(one).data?.['@id'] ?? '') ?? [])) {
        if (feature.startsWith('owned'))
          (feature === 'ownedRelationship' ? addRelationship : addElement)(element, target)
        else addReference(element, {feature, target})
      }
    }
  }
  project.save('')
}

async function upload(projects: SandboxProject[], request: Request): Promise<Answer> {
  const form = await request.formData()
  const {input} = uploadSchema.parse(JSON.parse(z.string().parse(form.get('operations')))).variables
  const [project, file] = [projects.find(({contextId}) => contextId === input.editingContextId), form.get('0')]
  if (!project || !file || typeof file === 'string')
    return json(201, {data: {uploadDocument: {__typename: 'ErrorPayload'}}})
  const {root} = parseFile(file.name, await file.text())
  project.createDocument(file.name).root = root
  const report = resolveNew(project, [root]).map(
    ({reference}) => `[Warning] Unable to resolve name '${reference.spelling?.segments.join('::')}'`,
  )
  project.save(input.id)
  return json(201, {data: {uploadDocument: {__typename: 'UploadDocumentSuccessPayload', report: report.join('\n')}}})
}

/** Nothing for a request that is not one of these. */
export async function answerModel(
  request: Request,
  projects: SandboxProject[],
  published: Frozen[],
): Promise<Answer | undefined> {
  const {pathname} = new URL(request.url)
  if (pathname === '/api/graphql/upload') return upload(projects, request)
  const [, context, documentId] = /^\/api\/editingcontexts\/([^/]+)\/documents\/([^/]+)$/.exec(pathname) ?? []
  const [, projectId, elements, elementId] =
    /^\/api\/rest\/projects\/([^/]+)\/commits(\/[^/]+\/elements(?:\/([^/]+))?)?$/.exec(pathname) ?? []
  const library = published.find(({currentEditingContext}) => currentEditingContext.id === context)
  const frozen = library?.documents.find(({id}) => id === documentId)
  if (frozen) {
    const disposition = `attachment; filename*=UTF-8''${encodeURIComponent(frozen.name)}`
    return json(
      200,
      writeDocument(frozen, () => undefined),
      {'content-disposition': disposition},
    )
  }
  const project = projects.find(({id, contextId}) => id === projectId || contextId === context)
  if (!project) return undefined
  if (context) {
    const root =
      request.headers.get('accept') === 'text/html' && project.documents.find(({id}) => id === documentId)?.root
    return root
      ? {status: 200, body: printDocument(root, new Resolver(project.roots, project.library.roots), () => undefined)}
      : {status: 404}
  }
  if (elements) {
    const found = [...project.objects().values()]
      .filter((one) => !elementId || one.elementId === elementId)
      .map(recordOf)
    return elementId && !found[0] ? {status: 404} : json(200, elementId ? found[0] : found)
  }
  const only = {
    '@id': project.id,
    '@type': 'Commit',
    created: new Date(0).toISOString(),
    description: 'The sandbox keeps no history',
  }
  if (request.method !== 'POST') return json(200, [only])
  commit(project, commitSchema.parse(await request.json()))
  return json(201, only)
}
