/** A SysON server: its projects, and its GraphQL endpoint. */
import {randomUUID} from 'node:crypto'
import {z} from 'zod'
import {SyncError} from '../../errors'
import {Http, UUID, type Connection, type Request} from './http'
import {OPERATIONS} from './operations'
import {UPGRADE} from './probe'

export interface ProjectInfo {
  id: string
  name: string
}

const projectSchema = z
  .object({'@id': z.string(), name: z.string()})
  .transform((one) => ({id: one['@id'], name: one.name}))
const graphqlSchema = z.object({
  data: z.unknown().optional(),
  errors: z.array(z.object({message: z.string()})).optional(),
})

const named = z.object({name: z.string()})
const introspectionSchema = z.object({
  __schema: z.object({
    types: z.array(named.extend({fields: z.array(named).nullable(), inputFields: z.array(named).nullish()})),
  }),
})

export class Server {
  readonly http: Http

  constructor(connection: Connection) {
    this.http = new Http(connection)
  }

  async listProjects(): Promise<ProjectInfo[]> {
    const projects = new Map<string, ProjectInfo>()
    for (let query: string | undefined = ''; query !== undefined;) {
      const reply = await this.http.send({method: 'GET', path: `/api/rest/projects${query}`, isRead: true})
      const known = projects.size
      for (const project of this.parsed(z.array(projectSchema), this.http.json(reply)))
        projects.set(project.id, project)
      // Only the query is taken from the link: its host may be one behind a proxy, and its brackets need encoding.
      const next: string | undefined = /<[^>?]*(\?[^>]*)>;\s*rel="next"/.exec(reply.link)?.[1]
      query = projects.size > known ? next?.replaceAll('[', '%5B').replaceAll(']', '%5D') : undefined
    }
    return [...projects.values()]
  }

  /** Nothing if no project has this ID or name. */
  async lookUpProject(nameOrId: string): Promise<ProjectInfo | undefined> {
    if (UUID.test(nameOrId)) {
      const reply = await this.http.send({method: 'GET', path: `/api/rest/projects/${nameOrId}`, isRead: true})
      if (reply.status !== 404) return this.parsed(projectSchema, this.http.json(reply))
    }
    const found = (await this.listProjects()).filter(({id, name}) => name === nameOrId || id === nameOrId)
    if (found.length <= 1) return found[0]
    throw new SyncError('usage', `${found.length} projects at ${this.http.url} are named "${nameOrId}".`, [
      `Give the ID of the one that you mean: ${found.map(({id}) => id).join(', ')}.`,
    ])
  }

  async findProject(nameOrId: string): Promise<ProjectInfo> {
    const found = await this.lookUpProject(nameOrId)
    if (found) return found
    const names = (await this.listProjects()).map(({name}) => `"${name}"`)
    const shown = names.slice(0, 10).join(', ') + (names.length > 10 ? ` and ${names.length - 10} more` : '')
    throw new SyncError('usage', `There is no project "${nameOrId}" at ${this.http.url}.`, [
      ...(names.length > 0 ? [`Check the name or ID. That server has ${shown}.`] : []),
      ['syson-sync init --url URL --project NAME --create', 'make a new project and link this folder to it'],
    ])
  }

  createProject(name: string): Promise<ProjectInfo> {
    return this.json(projectSchema, {
      method: 'POST',
      path: `/api/rest/projects?name=${encodeURIComponent(name)}`,
      isRead: false,
    })
  }

  /** Returns the ID of the copy, which has new object IDs but the same `elementId`s, stamps and diagrams. */
  async duplicateProject(projectId: string): Promise<string> {
    const schema = z.object({duplicateProject: z.object({project: z.object({id: z.string()}).optional()})})
    const {project} = (
      await this.graphql(OPERATIONS.duplicateProject, {input: {id: randomUUID(), projectId}}, schema, false)
    ).duplicateProject
    if (project) return project.id
    throw new SyncError('server', 'SysON could not duplicate the project.', [
      "Check that you may, and look at the server's log.",
    ])
  }

  async renameProject(projectId: string, newName: string): Promise<void> {
    const schema = z.object({renameProject: z.object({__typename: z.string()})})
    const {renameProject} = await this.graphql(
      OPERATIONS.renameProject,
      {input: {id: randomUUID(), projectId, newName}},
      schema,
      false,
    )
    if (renameProject.__typename === 'ErrorPayload')
      throw new SyncError('server', `SysON could not name a project "${newName}".`, ["Look at the server's log."])
  }

  async deleteProject(id: string): Promise<void> {
    const path = `/api/rest/projects/${encodeURIComponent(id)}`
    // SysON answers 200 when it has deleted a project, and 204 when it has not.
    if ((await this.http.send({method: 'DELETE', path, isRead: false})).status !== 204) return
    if (!(await this.lookUpProject(id))) return
    throw new SyncError('server', `SysON did not delete the project ${id}.`, [
      "Check that you may delete it, and look at the server's log.",
    ])
  }

  /** The fields of each type in its GraphQL schema, which differ in nearly every version. Empty if it hides them. */
  async schema(): Promise<Map<string, string[]>> {
    const {data} = await this.ask(OPERATIONS.schema, {}, true)
    const types = introspectionSchema.safeParse(data).data?.__schema.types ?? []
    return new Map(
      types.map(({name, fields, inputFields}) => [name, (fields ?? inputFields ?? []).map((one) => one.name)]),
    )
  }

  /** Nothing if this version of SysON does not understand the query. */
  async tryQuery<T>(query: string, variables: unknown, schema: z.ZodType<T>): Promise<T | undefined> {
    return schema.safeParse((await this.ask(query, variables, true)).data).data
  }

  async graphql<T>(query: string, variables: unknown, schema: z.ZodType<T>, isRead: boolean): Promise<T> {
    const {data, errors} = await this.ask(query, variables, isRead)
    if (!errors?.[0]) return this.parsed(schema, data)
    throw new SyncError('server', `SysON refused a request: ${errors[0].message}`, [
      `Look at the server's log. ${UPGRADE}`,
    ])
  }

  async json<T>(schema: z.ZodType<T>, request: Request): Promise<T> {
    return this.parsed(schema, this.http.json(await this.http.send(request)))
  }

  private ask(query: string, variables: unknown, isRead: boolean): Promise<z.infer<typeof graphqlSchema>> {
    return this.json(graphqlSchema, {method: 'POST', path: '/api/graphql', json: {query, variables}, isRead})
  }

  private parsed<T>(schema: z.ZodType<T>, value: unknown): T {
    const result = schema.safeParse(value)
    if (!result.success) throw this.http.notSyson()
    return result.data
  }
}
