/** Puts pictures where a comment can show them: on a branch of their own on GitHub, and among the uploads on GitLab. */
import {z} from 'zod'
import {HostApi, type Environment, type Host} from './api'

const ATTEMPTS = 3
const shaSchema = z.object({sha: z.string().regex(/^[\da-f]+$/)})
const refSchema = z.object({object: shaSchema})
const commitSchema = z.object({tree: shaSchema})
const uploadSchema = z.object({url: z.string()})

class Forbidden extends Error {}

async function call<T>(api: HostApi, schema: z.ZodType<T>, method: string, path: string, data?: object): Promise<T> {
  const reply = await api.send(method, path, data)
  if (reply.status === 403) throw new Forbidden()
  const value = reply.status < 300 ? schema.safeParse(reply.data).data : undefined
  if (!value) throw api.refusal(`${method} ${path}`, reply)
  return value
}

/** Returns the commit. The branch has no history in common with the model. */
async function commitTo(api: HostApi, branch: string, files: ReadonlyMap<string, string>): Promise<string> {
  const ref = `heads/${branch.split('/').map(encodeURIComponent).join('/')}`
  const tree = [...files].map(([path, content]) => ({path, mode: '100644', type: 'blob', content}))
  for (let attempt = 1; ; attempt++) {
    const tip = refSchema.safeParse((await api.send('GET', `/git/ref/${ref}`)).data).data?.object.sha
    const base = tip && (await call(api, commitSchema, 'GET', `/git/commits/${tip}`)).tree.sha
    const made = await call(api, shaSchema, 'POST', '/git/trees', {base_tree: base, tree})
    if (tip && made.sha === base) return tip
    const commit = {message: 'Add pictures for a review', tree: made.sha, parents: tip ? [tip] : []}
    const {sha} = await call(api, shaSchema, 'POST', '/git/commits', commit)
    const moved = await (tip
      ? api.send('PATCH', `/git/refs/${ref}`, {sha})
      : api.send('POST', '/git/refs', {ref: `refs/heads/${branch}`, sha}))
    if (moved.status < 300) return sha
    if (moved.status === 403) throw new Forbidden()
    // Another pull request's job may have moved the branch. A ruleset gives the same status, every time.
    if (moved.status !== 422 || attempt === ATTEMPTS) throw api.refusal(`updating the branch ${branch}`, moved)
  }
}

/** `files` has SVG by file name. Returns the address of each, or nothing if the token may not write. */
export async function publishPictures(
  host: Host,
  branch: string,
  files: ReadonlyMap<string, string>,
  env: Environment,
): Promise<Map<string, string> | undefined> {
  const api = new HostApi(host, env, 'publish the pictures')
  const addresses = new Map<string, string>()
  try {
    const commit = host === 'github' && files.size > 0 && (await api.retrying(() => commitTo(api, branch, files)))
    for (const [name, content] of files) {
      const form = new FormData()
      form.set('file', new Blob([content], {type: 'image/svg+xml'}), name)
      // GitHub shows a private repository's picture only at an address of this form.
      const address = commit
        ? `${env.GITHUB_SERVER_URL ?? 'https://github.com'}/${env.GITHUB_REPOSITORY}/blob/${commit}/${name}?raw=true`
        : (await api.retrying(() => call(api, uploadSchema, 'POST', '/uploads', form))).url
      addresses.set(name, address)
    }
    return addresses
  } catch (error) {
    if (error instanceof Forbidden) return undefined
    throw error
  }
}
