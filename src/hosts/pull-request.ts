/** Keeps one pull or merge request from a branch into the one that the pipeline runs on. */
import {z} from 'zod'
import {HostApi, type Environment, type Host} from './api'

export interface Proposal {
  title: string
  description: string
}

export type RequestOutcome = 'opened' | 'updated' | 'closed' | 'needless' | 'forbidden'

/** How a host spells each call. */
interface Dialect {
  path: string
  updateMethod: string
  search: Record<string, string>
  branches: object
  text: (proposal: Proposal) => object
  closing: object
}

const listSchema = z.array(
  z.union([
    z.object({iid: z.int()}).transform(({iid}) => iid),
    z.object({number: z.int()}).transform(({number}) => number),
  ]),
)

function dialectOf(api: HostApi, branch: string): Dialect {
  if (api.host === 'gitlab') {
    const branches = {source_branch: branch, target_branch: api.need('CI_COMMIT_BRANCH')}
    const search = {...branches, state: 'opened'}
    return {
      path: '/merge_requests',
      updateMethod: 'PUT',
      search,
      branches,
      text: (proposal) => proposal,
      closing: {state_event: 'close'},
    }
  }
  const [owner] = api.need('GITHUB_REPOSITORY').split('/')
  const base = api.need('GITHUB_REF_NAME')
  return {
    path: '/pulls',
    updateMethod: 'PATCH',
    search: {head: `${owner}:${branch}`, base, state: 'open'},
    branches: {head: branch, base},
    text: ({title, description}) => ({title, body: description}),
    closing: {state: 'closed'},
  }
}

async function writeRequest(api: HostApi, branch: string, proposal: Proposal | undefined): Promise<RequestOutcome> {
  const {path, updateMethod, search, branches, text, closing} = dialectOf(api, branch)
  const listed = await api.send('GET', `${path}?${new URLSearchParams(search).toString()}`)
  if (listed.status === 403) return 'forbidden'
  const numbers = listSchema.safeParse(listed.data).data
  if (!numbers) throw api.refusal('listing the requests', listed)
  const [open] = numbers
  if (open === undefined && !proposal) return 'needless'
  const fields = proposal ? text(proposal) : closing
  const written = await (open === undefined
    ? api.send('POST', path, {...branches, ...fields})
    : api.send(updateMethod, `${path}/${open}`, fields))
  if (written.status === 403) return 'forbidden'
  if (written.status >= 300) throw api.refusal('writing the request', written)
  return open === undefined ? 'opened' : proposal ? 'updated' : 'closed'
}

/** With nothing to propose, an open request is closed. */
export function keepRequest(
  host: Host,
  branch: string,
  proposal: Proposal | undefined,
  env: Environment,
): Promise<RequestOutcome> {
  const api = new HostApi(host, env, 'open a request')
  return api.retrying(() => writeRequest(api, branch, proposal))
}
