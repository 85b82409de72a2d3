import {execFileSync} from 'node:child_process'
import {createServer} from 'node:https'
import {ROVER} from '../support/folder'
import {startHost} from '../support/hosts'
import {branched} from '../support/reviews'
import {useServer} from '../support/server'

const world = useServer()

test.each(['github', 'gitlab'])('keeps one comment up to date on %s', async (name) => {
  const host = await startHost(name)
  const folder = branched(world.folder(ROVER))
  const comment = (env = host.env) =>
    folder.start(['review', '--comment', name, '--preview-url', 'https://syson.example.com/p'], {env}).done
  await comment()
  folder.write({'more.sysml': 'package More;'})
  expect((await comment()).code).toBe(0)
  expect(host.newComments()).toEqual([{id: 120, body: expect.stringMatching(/syson\.example\.com\/p[^]*`More`/)}])
  expect(await comment({...host.env, [`${name.toUpperCase()}_TOKEN`]: 'wrong'})).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('HTTP 401'),
  })
  await host.close()
})

test("with a fork's read-only token, the review goes into the job's summary", async () => {
  const host = await startHost('github')
  const folder = branched(world.folder(ROVER))
  const env = {...host.env, GITHUB_TOKEN: 'read-only', GITHUB_STEP_SUMMARY: folder.at('summary.md')}
  const {code, stdout} = await folder.start(['review', '--comment', 'github'], {env}).done
  expect([code, folder.read('summary.md').trim(), host.newComments()]).toEqual([0, stdout.trim(), []])
  await host.close()
})

describe('when the host fails', () => {
  let host
  afterEach(() => host.close())

  async function review(fault) {
    host = await startHost('github')
    host.faults.push({times: 1, ...fault})
    return branched(world.folder(ROVER)).start(['review', '--comment', 'github'], {env: host.env}).done
  }

  test.each([
    ['a 502', {matches: /^GET/, status: 502}],
    ['a 502 for a comment that it has added', {matches: /^POST/, status: 502, isCarriedOut: true}],
    ['a secondary rate limit', {matches: /^POST/, status: 403, headers: {'retry-after': '1'}}],
    [
      'a rate limit that is over',
      {matches: /^POST/, status: 403, headers: {'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1'}},
    ],
  ])('with %s, there is one comment in the end', async (_, fault) => {
    expect([(await review(fault)).code, host.newComments().length]).toEqual([0, 1])
  })

  test.each([
    [{status: 403, headers: {'retry-after': '1800'}, message: 'Slow down'}, /rate limit[^]*Slow down[^]*in 30 min/],
    [{status: 422, message: 'The issue is locked'}, /HTTP 422 \("The issue is locked"\)/],
  ])('for good, the report is written and the error has its words: %j', async (fault, said) => {
    expect(await review({matches: /^POST/, ...fault})).toMatchObject({
      code: 4,
      stdout: expect.stringContaining('Motor'),
      stderr: expect.stringMatching(said),
    })
  })
})

test("trusts the certificate that GitLab's runner hands to the job, and names an untrusted one", async () => {
  const keys = world.folder()
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', request.split(' '), {cwd: keys.path, stdio: 'ignore'})
  const host = await startHost('gitlab', (handler) =>
    createServer({key: keys.read('key.pem'), cert: keys.read('ca.pem')}, handler),
  )
  const folder = branched(world.folder(ROVER))
  const env = {...host.env, CI_API_V4_URL: host.env.CI_API_V4_URL.replace('http', 'https')}
  const review = (more) => folder.start(['review', '--comment', 'gitlab', '--pictures'], {env: {...env, ...more}}).done
  expect(await review({})).toMatchObject({
    stdout: expect.stringContaining('Motor'),
    stderr: expect.stringMatching(/certificate is not trusted[^]*NODE_EXTRA_CA_CERTS/),
  })
  expect([(await review({CI_SERVER_TLS_CA_FILE: keys.at('ca.pem')})).code, host.newComments().length]).toEqual([0, 1])
  await host.close()
})
