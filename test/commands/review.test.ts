import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {readFileSync} from 'node:fs'
import {createServer} from 'node:http'
import path from 'node:path'
import {json} from 'node:stream/consumers'
import {load} from 'js-yaml'
import {PROJECT_ROOT, ROVER, summary} from '../support/folder'
import {listen} from '../support/proxy'
import {EDITED} from '../support/reviews'
import {useServer} from '../support/server'

const world = useServer()
const changesOf = async (folder, ...args) => summary(JSON.parse((await folder.run(...args, '--json')).stdout).changes)

/** A branch with the edit, and a `main` that has moved on since. */
function branched(folder = world.folder(ROVER)) {
  folder.commit().git('branch', 'edit')
  folder.write({'later.sysml': 'package Later;'}).commit().git('switch', 'edit')
  return folder.write(EDITED).commit()
}

/** The comment calls of GitHub's and GitLab's REST APIs, as their documentation gives them. */
async function commentHost(list, item, update, isAuthorized) {
  const comments = Array.from({length: 120}, (_, id) => ({id, body: 'Looks good.'}))
  const server = createServer(async (request, response) => {
    const {pathname, searchParams} = new URL(request.url, 'http://host')
    const answer = (status, value) =>
      response.writeHead(status, {'content-type': 'application/json'}).end(JSON.stringify(value))
    const [page, size] = [Number(searchParams.get('page') ?? 1), Number(searchParams.get('per_page') ?? 20)]
    const comment = comments.find(({id}) => pathname === `${item}/${id}`)
    if (!isAuthorized(request.headers)) answer(401, {message: 'Unauthorized'})
    else if (pathname === list && request.method === 'GET') answer(200, comments.slice((page - 1) * size, page * size))
    else if (pathname === list && request.method === 'POST')
      answer(201, comments[comments.push({id: comments.length, ...(await json(request))}) - 1])
    else if (comment && request.method === update) answer(200, Object.assign(comment, await json(request)))
    else answer(404, {message: 'Not Found'})
  })
  return {comments, ...(await listen(server))}
}

const HOSTS = {
  github: async () => {
    const issues = '/repos/acme/model/issues'
    const host = await commentHost(
      `${issues}/7/comments`,
      `${issues}/comments`,
      'PATCH',
      ({authorization}) => authorization === 'Bearer t',
    )
    return {
      host,
      env: {
        GITHUB_API_URL: host.url,
        GITHUB_REPOSITORY: 'acme/model',
        GITHUB_REF: 'refs/pull/7/merge',
        GITHUB_TOKEN: 't',
      },
    }
  },
  gitlab: async () => {
    const notes = '/api/v4/projects/3/merge_requests/7/notes'
    const host = await commentHost(notes, notes, 'PUT', (headers) => headers['private-token'] === 't')
    return {
      host,
      env: {
        CI_API_V4_URL: `${host.url}/api/v4`,
        CI_MERGE_REQUEST_PROJECT_ID: '3',
        CI_MERGE_REQUEST_IID: '7',
        GITLAB_TOKEN: 't',
      },
    }
  },
}

test('compares revisions and the working tree, from the merge base by default, with no link', async () => {
  const folder = branched().write({'draft.sysml': 'package Draft;'})
  const committed = await changesOf(folder, 'diff', 'HEAD~1..HEAD', '--model')
  expect(committed).toHaveLength(6)
  expect(await changesOf(folder, 'review', 'main...HEAD')).toEqual(committed)
  expect(await changesOf(folder, 'review')).toEqual(['added Draft', ...committed])
  expect(await changesOf(folder, 'review', 'main..HEAD')).toEqual([...committed, 'removed Later'])
  expect(await changesOf(folder, 'diff', 'HEAD', '--model')).toEqual(['added Draft'])
  expect(await folder.run('review', 'nothing')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Git has no revision "nothing"'),
  })
})

test('fails only on the findings that are named, and gives SARIF paths from the top of the repository', async () => {
  const inModel = (files) =>
    Object.fromEntries(Object.entries(files).map(([file, text]) => [`docs/model/${file}`, text]))
  const folder = world
    .folder({...inModel(ROVER), 'docs/.sysonrc': 'root: model'})
    .commit()
    .write(inModel({...EDITED, 'bad.sysml': 'part'}))
  const review = (...args) => folder.start(['review', ...args], {cwd: 'docs'}).done
  expect((await review('--fail-on', 'broken-reference,diagram-loss')).code).toBe(0)
  const {code, stdout} = await review('--fail-on', 'lost-satisfy', '--format', 'sarif')
  const results = JSON.parse(stdout).runs[0].results.map(
    ({ruleId, locations}) => `${ruleId} ${locations[0].physicalLocation.artifactLocation.uri}`,
  )
  const limits = 'docs/model/requirements/limits.sysml'
  expect([code, ...results]).toEqual([
    1,
    `lost-satisfy ${limits}`,
    `requirement-text ${limits}`,
    'syntax docs/model/bad.sysml',
  ])
})

test.each(Object.keys(HOSTS))('keeps one comment up to date on %s', async (name) => {
  const {host, env} = await HOSTS[name]()
  const folder = branched()
  const comment = (variables = env) =>
    folder.start(['review', '--comment', name, '--preview-url', 'https://syson.example.com/p'], {env: variables}).done
  await comment()
  folder.write({'more.sysml': 'package More;'})
  expect((await comment()).code).toBe(0)
  expect(host.comments.slice(120)).toEqual([{id: 120, body: expect.stringMatching(/syson\.example\.com\/p[^]*`More`/)}])
  expect(await comment({...env, [`${name.toUpperCase()}_TOKEN`]: 'wrong'})).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('HTTP 401'),
  })
  await host.close()
})

const onUnix = process.platform === 'win32' ? test.skip : test

onUnix("the action's script reviews with a preview, pushes, and pulls to a branch", async () => {
  const {syson, folder: origin} = await world.pushed(ROVER)
  branched(origin)
  const {host, env} = await HOSTS.github()
  const script = load(readFileSync(path.join(PROJECT_ROOT, 'action.yml'), 'utf8')).runs.steps.at(-1).run
  const action = async (COMMAND) => {
    const clone = world.folder().cloneOf(origin)
    const settings = {
      COMMAND,
      PREVIEW: 'true',
      FAIL_ON: 'broken-reference',
      BRANCH: 'syson-edits',
      GITHUB_HEAD_REF: 'edit',
      GITHUB_BASE_REF: 'main',
    }
    const variables = {
      ...env,
      ...settings,
      GITHUB_ACTION_PATH: PROJECT_ROOT,
      GITHUB_STEP_SUMMARY: clone.at('summary.md'),
    }
    return (
      await once(
        spawn('bash', ['-eo', 'pipefail', '-c', script], {
          cwd: clone.path,
          env: clone.processEnv(variables),
          stdio: 'ignore',
        }),
        'close',
      )
    )[0]
  }
  expect([await action('review'), host.comments[120].body]).toEqual([
    0,
    expect.stringContaining(`${world.url}/projects/`),
  ])
  expect([await action('delete-preview'), await action('push')]).toEqual([0, 0])
  await syson.rename('Powertrain::Motor', 'Drive')
  expect(await action('pull')).toBe(0)
  expect(origin.git('log', '-1', '--format=%b', 'syson-edits')).toContain('Powertrain::Motor -> Powertrain::Drive')
  await host.close()
})
