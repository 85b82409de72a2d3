/** The sandbox's answers outside GraphQL: the list of projects, and their ZIPs. */
import type {Library} from '../syson/library/library'
import {SandboxProject} from './project'

const PAGE_SIZE = 20

export const NOTICE =
  'This is the syson-sync sandbox, not SysON. It keeps projects in memory, draws nothing, and answers only what syson-sync asks.'

export interface Answer {
  status: number
  body?: string | Buffer
  headers?: Record<string, string>
}

export function json(status: number, value: unknown, headers: Record<string, string> = {}): Answer {
  return {status, body: JSON.stringify(value), headers: {'content-type': 'application/json', ...headers}}
}

function described({id, name}: SandboxProject): object {
  return {'@id': id, '@type': 'Project', defaultBranch: {'@id': id}, description: null, name}
}

function page(url: URL, all: SandboxProject[]): Answer {
  // SysON's own links hold raw brackets, which it then refuses.
  if (/[[\]]/.test(url.search)) return {status: 400}
  const size = Number(url.searchParams.get('page[size]') ?? PAGE_SIZE)
  const start = all.findIndex(({id}) => id === url.searchParams.get('page[after]')) + 1
  const shown = all.slice(start, start + size)
  const link = `<${url.origin}${url.pathname}?page[after]=${shown.at(-1)?.id}&page[size]=${size}>; rel="next"`
  return json(200, shown.map(described), start + size < all.length ? {link} : {})
}

export async function answerRest(
  method: string,
  url: URL,
  projects: Map<string, SandboxProject>,
  library: Library,
): Promise<Answer> {
  const [, route, id = ''] = /^(.*?\/projects)(?:\/([^/]+))?$/.exec(url.pathname) ?? []
  const project = projects.get(id)
  if (url.pathname === '/') return {status: 200, body: NOTICE, headers: {'content-type': 'text/plain'}}
  if (route === '/api/projects' && project)
    return {status: 200, body: await project.zip(), headers: {'content-type': 'application/zip'}}
  if (route !== '/api/rest/projects' || (id !== '' && !project)) return {status: 404}
  if (project) {
    if (method === 'DELETE') projects.delete(id)
    return json(200, described(project))
  }
  if (method !== 'POST') return page(url, [...projects.values()])
  const name = url.searchParams.get('name')
  if (!name) return {status: 400}
  const created = new SandboxProject(name, library)
  projects.set(created.id, created)
  return json(201, described(created))
}
