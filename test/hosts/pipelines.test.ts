// The scripts of the action and of the GitLab example, run by bash on fresh clones.
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {readFileSync, symlinkSync} from 'node:fs'
import {createServer} from 'node:http'
import path from 'node:path'
import {load} from 'js-yaml'
import {Server} from '../../src'
import {BIN, PROJECT_ROOT, ROVER} from '../support/folder'
import {garage, set} from '../support/garage'
import {startHost} from '../support/hosts'
import {listen} from '../support/proxy'
import {branched} from '../support/reviews'
import {useServer} from '../support/server'

const world = useServer()
const onUnix = process.platform === 'win32' ? describe.skip : describe
const yaml = (file) => load(readFileSync(path.join(PROJECT_ROOT, file), 'utf8'))
const projectCount = async () => (await new Server({url: world.url}).listProjects()).length
let host

afterEach(() => host.close())

async function bash(clone, script, env) {
  const options = {cwd: clone.path, env: clone.processEnv({...host.env, ...env}), stdio: 'ignore' as const}
  return (await once(spawn('bash', ['-eo', 'pipefail', '-c', script], options), 'close'))[0]
}

function action(clone, COMMAND, env = {}, temp = world.folder()) {
  symlinkSync(PROJECT_ROOT, temp.at('syson-sync'))
  const inputs = {COMMAND, PREVIEW: 'true', FAIL_ON: 'broken-reference', BRANCH: 'syson-edits', NUMBER: '7'}
  const refs = {GITHUB_HEAD_REF: 'edit', GITHUB_BASE_REF: 'main', GITHUB_REF_NAME: 'main', GITHUB_SERVER_URL: host.url}
  const runner = {RUNNER_TEMP: temp.path, TMPDIR: temp.path, GITHUB_STEP_SUMMARY: temp.at('summary.md')}
  return bash(clone, yaml('action.yml').runs.steps.findLast(({run}) => run).run, {
    ...inputs,
    ...refs,
    ...runner,
    ...env,
  })
}

function job(clone, name, env = {}) {
  const script = [`syson-sync() { node '${BIN}' "$@"; }`, ...yaml('examples/ci/gitlab-ci.yml')[name].script]
  const variables = {
    CI_COMMIT_SHA: clone.git('rev-parse', 'HEAD').trim(),
    CI_COMMIT_BRANCH: 'main',
    CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: 'edit',
    CI_SERVER_HOST: '127.0.0.1',
    CI_SERVER_URL: host.url,
    CI_PROJECT_PATH: 'acme/model',
  }
  // The mock serves no Git, so the address that the job must put together, port and all, leads to the clone's origin.
  const address = `${host.url.replace('//', `//oauth2:${env.GITLAB_TOKEN ?? 't'}@`)}/acme/model.git`
  clone.git('config', `url.${clone.git('remote', 'get-url', 'origin').trim()}.insteadOf`, address)
  return bash(clone, script.join('\n'), {...variables, ...env})
}

onUnix.each([
  ['github', action, 'body', {head: 'syson-edits', base: 'main'}, {state: 'closed'}],
  ['gitlab', job, 'description', {source_branch: 'syson-edits', target_branch: 'main'}, {state_event: 'close'}],
])('on %s', (name, run, description, branches, closed) => {
  beforeEach(async () => (host = await startHost(name)))

  test("a push goes on top of SysON's edits, and one request proposes those until they are merged", async () => {
    const {syson, folder, fresh, addGearbox, has, value} = await garage(world)
    await addGearbox()
    set(folder, 'cells', 9).commit()
    expect([await run(fresh(), 'push'), await has('Gearbox'), await value('cells')]).toEqual([0, true, 9])

    expect(await run(fresh(), 'pull', {[`${name.toUpperCase()}_TOKEN`]: 'read-only'})).toBe(0)
    expect([folder.git('log', '-1', '--format=%B', 'syson-edits'), host.requests]).toEqual([
      expect.stringContaining('Gearbox'),
      [],
    ])
    expect(await run(fresh(), 'pull')).toBe(0)
    await syson.rename('Car::Seat', 'Bench')
    expect(await run(fresh(), 'pull')).toBe(0)
    expect(host.requests).toMatchObject([{...branches, [description]: expect.stringMatching(/Bench/)}])
    folder.git('merge', 'syson-edits')
    expect([await run(fresh(), 'pull'), host.requests]).toMatchObject([0, [closed]])
  })

  test('closing a request deletes its preview, if it has one', async () => {
    const origin = branched((await world.pushed(ROVER)).folder)
    const clone = world.folder().cloneOf(origin)
    expect([await run(clone, name === 'github' ? 'review' : 'preview'), await projectCount()]).toEqual([0, 2])
    expect([await run(clone, 'delete-preview'), await run(clone, 'delete-preview'), await projectCount()]).toEqual([
      0, 0, 1,
    ])
  })
})

onUnix('a review is of the request alone', () => {
  const OF_THE_BRANCH = [{id: 120, body: expect.stringMatching(/^(?![^]*Later)[^]*Motor/)}]

  test("with a link to its preview on GitHub's pull_request", async () => {
    host = await startHost('github')
    expect(await action(world.folder().cloneOf(branched((await world.pushed(ROVER)).folder)), 'review')).toBe(0)
    expect([host.newComments(), host.newComments()[0].body]).toEqual([
      OF_THE_BRANCH,
      expect.stringContaining(`${world.url}/projects/`),
    ])
  })

  test('on pull_request_target, where the base branch is checked out', async () => {
    host = await startHost('github')
    const origin = branched(world.folder(ROVER))
    origin.git('update-ref', 'refs/pull/7/head', 'edit')
    const event = world.folder({'event.json': JSON.stringify({pull_request: {number: 7}})}).at('event.json')
    const env = {GITHUB_EVENT_NAME: 'pull_request_target', GITHUB_REF: 'refs/heads/main', GITHUB_EVENT_PATH: event}
    expect(await action(world.folder().cloneOf(origin, '--branch=main'), 'review', env)).toBe(0)
    expect(host.newComments()).toEqual(OF_THE_BRANCH)
  })

  test("in GitLab's merged results pipeline", async () => {
    host = await startHost('gitlab')
    const clone = world.folder().cloneOf(branched(world.folder(ROVER)), '--branch=main')
    const [target, fork] = clone.git('rev-parse', 'HEAD', 'HEAD~1').split('\n')
    clone.git('merge', '--no-edit', 'origin/edit')
    expect(
      await job(clone, 'review', {CI_MERGE_REQUEST_TARGET_BRANCH_SHA: target, CI_MERGE_REQUEST_DIFF_BASE_SHA: fork}),
    ).toBe(0)
    expect(host.newComments()).toEqual(OF_THE_BRANCH)
  })
})

onUnix('the site for Pages', () => {
  test('is written by the action, into the folder that its output names', async () => {
    host = await startHost('github')
    const temp = world.folder()
    expect(await action(world.folder(ROVER).commit(), 'publish', {}, temp)).toBe(0)
    expect(
      temp.read(`${yaml('action.yml').outputs.site.value.replace('${{ runner.temp }}', '.')}/index.html`),
    ).toContain('Powertrain')
  })

  test("is written by GitLab's job, into the folder that it hands over", async () => {
    host = await startHost('gitlab')
    const clone = world.folder().cloneOf(world.folder(ROVER).commit())
    expect(await job(clone, 'pages', {CI_PROJECT_TITLE: 'Our rover'})).toBe(0)
    expect(clone.read(`${yaml('examples/ci/gitlab-ci.yml').pages.artifacts.paths[0]}/index.html`)).toContain(
      'Our rover',
    )
  })
})

onUnix('the action', () => {
  test("pushes with the token that it is given, and not with the checkout's", async () => {
    host = await startHost('github')
    const {fresh, addGearbox} = await garage(world)
    await addGearbox()
    const [clone, logins] = [fresh(), []]
    const server = await listen(
      createServer(
        (request, response) =>
          logins.push(request.rawHeaders.filter((one) => /^basic /i.test(one))) && response.writeHead(403).end(),
      ),
    )
    clone.git('remote', 'set-url', 'origin', `${server.url}/acme/model`)
    clone.git('config', `http.${server.url}/.extraheader`, 'AUTHORIZATION: basic b2xk')
    await action(clone, 'pull', {GITHUB_SERVER_URL: server.url})
    await server.close()
    expect(logins).toEqual([[`Basic ${btoa('x-access-token:t')}`]])
  })
})
