// The calls of GitHub's and GitLab's REST APIs for comments, requests and pictures, as their documentation gives them.
import {hash} from 'node:crypto'
import {createServer} from 'node:http'
import {buffer, json} from 'node:stream/consumers'
import {listen} from './proxy'

const DIALECTS = {
  github: {
    repository: '/repos/acme/model',
    comments: '/issues/7/comments',
    comment: '/issues/comments',
    requests: '/pulls',
    update: 'PATCH',
    key: 'number',
    token: ({authorization}) => authorization?.replace('Bearer ', ''),
    isFound: (one, query) => one.state !== 'closed' && query.get('head') === `acme:${one.head}`,
    env: (url) => ({
      GITHUB_API_URL: url,
      GITHUB_REPOSITORY: 'acme/model',
      GITHUB_REF: 'refs/pull/7/merge',
      GITHUB_TOKEN: 't',
    }),
  },
  gitlab: {
    repository: '/api/v4/projects/3',
    comments: '/merge_requests/7/notes',
    comment: '/merge_requests/7/notes',
    requests: '/merge_requests',
    update: 'PUT',
    key: 'iid',
    token: (headers) => headers['private-token'],
    isFound: (one, query) => one.state_event !== 'close' && query.get('source_branch') === one.source_branch,
    env: (url) => ({CI_API_V4_URL: `${url}/api/v4`, CI_PROJECT_ID: '3', CI_MERGE_REQUEST_IID: '7', GITLAB_TOKEN: 't'}),
  },
}

/** The token `t` may write, and `read-only` may not. `faults` answer the requests that they match, each `times` times. */
export async function startHost(name, create = createServer) {
  const faults = []
  const dialect = DIALECTS[name]
  const comments = Array.from({length: 120}, (_, id) => ({id, body: 'Looks good.'}))
  const requests = []
  /** By address. */
  const pictures = new Map()
  const [objects, branches] = [new Map(), new Map()]
  const git = (method, path, body): [number, object] => {
    const store = (value): [number, object] => {
      const sha = hash('sha1', JSON.stringify(value))
      objects.set(sha, value)
      return [201, {sha}]
    }
    const branch = (body.ref ?? path).replace(/^refs?\/heads\//, '')
    if (method === 'GET' && path.startsWith('commits/')) return [200, {tree: {sha: objects.get(path.slice(8)).tree}}]
    if (method === 'GET') return branches.has(branch) ? [200, {object: {sha: branches.get(branch)}}] : [404, {}]
    if (path === 'trees')
      return store({
        ...objects.get(body.base_tree),
        ...Object.fromEntries(body.tree.map((one) => [one.path, one.content])),
      })
    if (path === 'commits') return store(body)
    const {parents, tree} = objects.get(body.sha)
    if ((method === 'POST') === branches.has(branch) || parents[0] !== branches.get(branch)) return [422, {}]
    branches.set(branch, body.sha)
    for (const [file, content] of Object.entries(objects.get(tree)))
      pictures.set(`https://github.com/acme/model/blob/${body.sha}/${file}?raw=true`, content)
    return [200, {}]
  }
  const server = create(async (request, response) => {
    const {method} = request
    const {pathname, searchParams: query} = new URL(request.url, 'http://host')
    const is = (path) => pathname === dialect.repository + path
    const fault = faults.find((one) => one.matches.test(`${method} ${pathname}`) && one.times-- > 0)
    const answer = (status, value) =>
      response
        .writeHead(fault?.status ?? status, {'content-type': 'application/json', ...fault?.headers})
        .end(JSON.stringify(fault ? {message: fault.message} : value))
    if (fault && !fault.isCarriedOut) return answer(0, {})
    const add = async (list, key) => answer(201, list[list.push({[key]: list.length, ...(await json(request))}) - 1])
    const [page, size] = [Number(query.get('page') ?? 1), Number(query.get('per_page') ?? 20)]
    const item =
      comments.find(({id}) => is(`${dialect.comment}/${id}`)) ??
      requests.find((_, at) => is(`${dialect.requests}/${at}`))
    const token = dialect.token(request.headers)
    if (!['t', 'read-only'].includes(token)) answer(401, {message: 'Unauthorized'})
    else if (method !== 'GET' && token !== 't') answer(403, {message: 'Forbidden'})
    else if (is(dialect.comments) && method === 'GET') answer(200, comments.slice((page - 1) * size, page * size))
    else if (is(dialect.requests) && method === 'GET')
      answer(
        200,
        requests.filter((one) => dialect.isFound(one, query)),
      )
    else if (is(dialect.comments) && method === 'POST') await add(comments, 'id')
    else if (is(dialect.requests) && method === 'POST') await add(requests, dialect.key)
    else if (is('/uploads') && method === 'POST') {
      const form = await new Response(await buffer(request), {
        headers: {'content-type': request.headers['content-type']},
      }).formData()
      const file = form.get('file') as File
      pictures.set(`/uploads/0a1b/${file.name}`, await file.text())
      answer(201, {url: `/uploads/0a1b/${file.name}`})
    } else if (pathname.startsWith(`${dialect.repository}/git/`))
      answer(
        ...git(
          method,
          pathname.slice(`${dialect.repository}/git/`.length),
          method === 'GET' ? {} : await json(request),
        ),
      )
    else if (item && method === dialect.update) answer(200, Object.assign(item, await json(request)))
    else answer(404, {message: 'Not Found'})
  })
  const {url, close} = await listen(server)
  return {
    url,
    close,
    faults,
    requests,
    pictures,
    branches,
    env: dialect.env(url),
    newComments: () => comments.slice(120),
  }
}
