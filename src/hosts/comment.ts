/** Keeps one comment on a GitHub pull request or GitLab merge request up to date, from that host's CI. */
import {z} from 'zod'
import {codeOf, SyncError} from '../errors'
import {sendRequest, type Answer} from '../request'

export const HOSTS = ['github', 'gitlab'] as const
export type Host = (typeof HOSTS)[number]
type Environment = Readonly<Record<string, string | undefined>>

const PAGE_SIZE = 100
const MAX_PAGES = 50
const commentsSchema = z.array(z.object({id: z.number(), body: z.string().nullish()}))

interface Thread {
  headers: Record<string, string>
  /** Where comments are listed and added. */
  url: string
  update: (id: number) => [method: string, url: string]
}

function threadOn(host: Host, env: Environment): Thread {
  const need = (name: string, value = env[name]): string => {
    if (value) return value
    throw new SyncError('usage', `${name} does not say where to comment, or how.`, [
      `Run this in a ${host === 'github' ? 'pull' : 'merge'} request's pipeline, with ${name} set.`,
    ])
  }
  if (host === 'gitlab') {
    const url = `${need('CI_API_V4_URL')}/projects/${need('CI_MERGE_REQUEST_PROJECT_ID', env.CI_MERGE_REQUEST_PROJECT_ID ?? env.CI_PROJECT_ID)}/merge_requests/${need('CI_MERGE_REQUEST_IID')}/notes`
    return {url, headers: {'private-token': need('GITLAB_TOKEN')}, update: (id) => ['PUT', `${url}/${id}`]}
  }
  const issues = `${env.GITHUB_API_URL ?? 'https://api.github.com'}/repos/${need('GITHUB_REPOSITORY')}/issues`
  const number = need('GITHUB_REF', /^refs\/pull\/(\d+)\//.exec(env.GITHUB_REF ?? '')?.[1] ?? '')
  const headers = {authorization: `Bearer ${need('GITHUB_TOKEN')}`, accept: 'application/vnd.github+json'}
  return {url: `${issues}/${number}/comments`, headers, update: (id) => ['PATCH', `${issues}/comments/${id}`]}
}

function commentsIn({body}: Answer): z.infer<typeof commentsSchema> | undefined {
  try {
    return commentsSchema.parse(JSON.parse(body.toString('utf8')))
  } catch {
    return undefined
  }
}

/** `mark` is what `body` starts with, and what an earlier comment is found by. */
export async function keepComment(
  host: Host,
  mark: string,
  body: string,
  env: Environment,
): Promise<'added' | 'updated'> {
  const thread = threadOn(host, env)
  const failure = (why: string): SyncError =>
    new SyncError('server', `Cannot comment on ${host}: ${why}.`, ['Check that the token may write comments there.'])
  const send = (method: string, url: string, json?: object): Promise<Answer> =>
    sendRequest(url, {method, json, headers: thread.headers, timeoutSeconds: 60}).catch((error: unknown) =>
      Promise.reject(failure(`no answer (${codeOf(error)})`)),
    )

  for (let page = 1, isFull = true; isFull && page <= MAX_PAGES; page++) {
    const listed = await send('GET', `${thread.url}?per_page=${PAGE_SIZE}&page=${page}`)
    const comments = commentsIn(listed)
    if (!comments) throw failure(`listing the comments gave HTTP ${listed.status}`)
    for (const {id} of comments.filter((comment) => comment.body?.startsWith(mark))) {
      const updated = await send(...thread.update(id), {body})
      if (updated.status < 300) return 'updated'
      // Someone else may have copied the mark into a comment that this token cannot edit.
      if (updated.status !== 403) throw failure(`updating the comment gave HTTP ${updated.status}`)
    }
    isFull = comments.length === PAGE_SIZE
  }
  const {status} = await send('POST', thread.url, {body})
  if (status >= 300) throw failure(`adding the comment gave HTTP ${status}`)
  return 'added'
}
