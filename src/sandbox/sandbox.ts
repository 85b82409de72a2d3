/** A small stand-in for SysON on loopback, for trying the tool and for tests. */
import {once} from 'node:events'
import {createServer, type IncomingMessage} from 'node:http'
import type {AddressInfo} from 'node:net'
import {buffer} from 'node:stream/consumers'
import {graphql} from 'graphql'
import {WebSocketServer} from 'ws'
import {codeOf, messageOf, SyncError} from '../errors'
import {subtrees, type Element} from '../model/element'
import {readProjectZip} from '../syson/project/project-zip'
import {stableId, tinyLibrary} from './library'
import {SandboxProject} from './project'
import type {Frozen} from './published'
import {rootValue} from './resolvers'
import {answerRest, json, type Answer} from './rest'
import {answerModel} from './rest-model'
import {sandboxSchema} from './schema'
import {requestSchema, serveSubscriptions} from './subscriptions'

export interface SandboxOptions {
  /** Any free port if missing or 0. */
  port?: number
  /** The roots of a recorded library, in place of the sandbox's own. */
  library?: Element[]
}

export interface Sandbox {
  url: string
  /** Adds the project in a ZIP that SysON made. */
  importProject(zip: Buffer): Promise<{id: string; name: string}>
  /** Returns a function that puts the project back to how it is now, as a restored database would. */
  backUp(projectId: string): Promise<() => void>
  close(): Promise<void>
}

export async function startSandbox({port = 0, library: roots = tinyLibrary()}: SandboxOptions = {}): Promise<Sandbox> {
  const library = {roots, byId: new Map(subtrees(roots).map((element) => [element.id, element]))}
  const projects = new Map<string, SandboxProject>()
  const schema = sandboxSchema()
  const published: Frozen[] = []
  const root = rootValue(projects, published, `sandbox-${stableId(roots.map(({id}) => id).join())}`)

  const answer = async (request: IncomingMessage): Promise<Answer> => {
    const url = new URL(request.url ?? '/', `http://${request.headers.host}`)
    const {method = 'GET'} = request
    const body = await buffer(request)
    if (url.pathname !== '/api/graphql') {
      const headers = {accept: request.headers.accept ?? '', 'content-type': request.headers['content-type'] ?? ''}
      const whole = new Request(url, {method, headers, body: method === 'POST' ? body : undefined})
      return (await answerModel(whole, [...projects.values()], published)) ?? answerRest(method, url, projects, library)
    }
    const {query, variables} = requestSchema.parse(JSON.parse(body.toString('utf8')))
    return json(200, await graphql({schema, source: query, rootValue: root, variableValues: variables}))
  }
  const server = createServer((request, response) => {
    void answer(request)
      .catch((error: unknown) => json(400, {error: messageOf(error)}))
      .then(({status, headers, body}) => response.writeHead(status, headers).end(body))
  })
  // Nothing here closes an idle connection in the middle of a client's long computation.
  server.keepAliveTimeout = 0
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error)
    throw new SyncError('usage', `The sandbox cannot listen on port ${port}: ${cause}.`, [
      'Choose another with --port; 0 takes any free one.',
    ])
  })
  const sockets = new WebSocketServer({server, path: '/subscriptions'})
  sockets.on('connection', (socket) => serveSubscriptions(socket, schema, root))

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async importProject(zip) {
      const {documents, diagrams, name} = await readProjectZip(zip)
      const project = new SandboxProject(name, library, documents, diagrams)
      projects.set(project.id, project)
      return {id: project.id, name: project.name}
    },
    async backUp(projectId) {
      const project = projects.get(projectId)
      if (!project) throw new Error(`There is no project ${projectId}.`)
      const {documents, diagrams} = await readProjectZip(await project.zip())
      return () => {
        Object.assign(project, {documents, diagrams})
        project.useLibraries(project.dependencies)
        for (const socket of sockets.clients) socket.terminate()
      }
    },
    async close() {
      for (const socket of sockets.clients) socket.terminate()
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}
