/** Keeps one comment on a GitHub pull request or GitLab merge request up to date, from that host's CI. */
import {appendFile, readFile} from 'node:fs/promises'
import {z} from 'zod'
import {HostApi, type Environment, type Host} from './api'

const PAGE_SIZE = 100
const MAX_PAGES = 50
const commentsSchema = z.array(z.object({id: z.number(), body: z.string().nullish()}))
const eventSchema = z.object({pull_request: z.object({number: z.int()})})

type CommentOutcome = 'added' | 'updated' | 'forbidden'

interface Thread {
  /** Where comments are listed and added. */
  path: string
  update: (id: number) => [method: string, path: string]
}

/** On `pull_request_target` the ref is the base branch, and only the event has the number. */
async function pullRequestNumber({GITHUB_REF = '', GITHUB_EVENT_PATH = ''}: Environment): Promise<string> {
  const fromEvent = async (): Promise<string> =>
    String(eventSchema.parse(JSON.parse(await readFile(GITHUB_EVENT_PATH, 'utf8'))).pull_request.number)
  return /^refs\/pull\/(\d+)\//.exec(GITHUB_REF)?.[1] ?? fromEvent().catch(() => '')
}

async function threadOn(api: HostApi): Promise<Thread> {
  if (api.host === 'gitlab') {
    const path = `/merge_requests/${api.need('CI_MERGE_REQUEST_IID')}/notes`
    return {path, update: (id) => ['PUT', `${path}/${id}`]}
  }
  const number = api.need('GITHUB_REF', await pullRequestNumber(api.env))
  return {path: `/issues/${number}/comments`, update: (id) => ['PATCH', `/issues/comments/${id}`]}
}

async function writeComment(api: HostApi, mark: string, body: string): Promise<CommentOutcome> {
  const thread = await threadOn(api)
  for (let page = 1, isFull = true; isFull && page <= MAX_PAGES; page++) {
    const listed = await api.send('GET', `${thread.path}?per_page=${PAGE_SIZE}&page=${page}`)
    const comments = commentsSchema.safeParse(listed.data).data
    if (!comments) throw api.refusal('listing the comments', listed)
    for (const {id} of comments.filter((comment) => comment.body?.startsWith(mark))) {
      const updated = await api.send(...thread.update(id), {body})
      if (updated.status < 300) return 'updated'
      // Someone else may have copied the mark into a comment that this token cannot edit.
      if (updated.status !== 403) throw api.refusal('updating the comment', updated)
    }
    isFull = comments.length === PAGE_SIZE
  }
  const added = await api.send('POST', thread.path, {body})
  if (added.status < 300) return 'added'
  if (added.status !== 403 || api.host !== 'github') throw api.refusal('adding the comment', added)
  if (api.env.GITHUB_STEP_SUMMARY) await appendFile(api.env.GITHUB_STEP_SUMMARY, `${body}\n`)
  return 'forbidden'
}

/**
 * `mark` is what `body` starts with, and what an earlier comment is found by. GitHub gives forks and Dependabot a token
 * that cannot write, and then the text goes into the job's summary.
 */
export function keepComment(host: Host, mark: string, body: string, env: Environment): Promise<CommentOutcome> {
  const api = new HostApi(host, env, 'comment')
  return api.retrying(() => writeComment(api, mark, body))
}
