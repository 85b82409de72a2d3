import {once} from 'node:events'
import {existsSync} from 'node:fs'
import {ROVER, until} from '../support/folder'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const isZip = ({url}) => url.startsWith('/api/projects/')

let proxy, folder
const kinds = () => proxy.requests.map((request) => (isZip(request) ? 'ZIP' : 'other'))

beforeEach(async () => {
  proxy = await startProxy(world.url)
  folder = await world.linked(await world.project(), ROVER, proxy.url)
  await folder.push()
  proxy.requests.length = 0
})
afterEach(() => proxy.close())

test.each(['status', 'pull', 'push'])('%s asks for the ZIP first, and once', async (command) => {
  let wasLocked
  proxy.intercept = ({request}) => void (isZip(request) && (wasLocked = existsSync(folder.at('.syson/lock'))))
  expect(await folder.run(command, '--json')).toMatchObject({code: 0, stdout: expect.stringContaining('"files": []')})
  expect(kinds()).toEqual(['ZIP', 'other'])
  expect([wasLocked, existsSync(folder.at('.syson/lock'))]).toEqual([command !== 'status', false])
})

test('clone asks first for the ZIP of a project that it has the ID of', async () => {
  const {project} = JSON.parse(folder.read('.sysonrc'))
  const parent = world.folder()
  const {stdout} = await parent.run('clone', `${proxy.url}/`, project, 'copy', '--json')
  expect(JSON.parse(stdout).changes).toContainEqual(expect.objectContaining({change: 'added', name: 'Powertrain'}))
  expect(kinds()).toEqual(['ZIP', 'other', 'other'])
  expect(parent.read('copy/powertrain.sysml')).toBe(ROVER['powertrain.sysml'])
})

test('reads nothing ahead from the configured server when a flag names another', async () => {
  expect((await folder.run('status', '--url', world.url)).code).toBe(0)
  expect(kinds()).toEqual([])
})

test('reads nothing ahead while another process has the lock', async () => {
  const {workspace} = await folder.link()
  proxy.requests.length = 0
  const {done} = await workspace.state.locked(
    async () => {
      const run = folder.start(['pull'])
      await until(() => proxy.requests[0], 'the look-up')
      expect(kinds()).toEqual(['other'])
      return run
    },
    () => undefined,
  )
  expect((await done).code).toBe(0)
  expect(kinds()).toEqual(['other', 'ZIP'])
})

test('reads nothing ahead with a login', async () => {
  const env = {SYSON_TOKEN: 's3cret', SYSON_URL: proxy.url}
  expect((await folder.start(['status'], {env}).done).code).toBe(0)
  expect(kinds()).toEqual(['other', 'ZIP'])
  expect(proxy.requests.map(({headers}) => headers.authorization)).toEqual(['Bearer s3cret', 'Bearer s3cret'])
})

test('tries a failed early request again, as any read', async () => {
  proxy.intercept = ({response}) => proxy.requests.length === 1 && response.destroy()
  expect((await folder.run('pull')).code).toBe(0)
  expect(kinds()).toEqual(['ZIP', 'other', 'ZIP'])
})

test('gives up the request and the lock when the configuration turns out to be wrong', async () => {
  let closed
  proxy.intercept = ({response}) => !!(closed = once(response, 'close'))
  folder.replace('.sysonrc', '"url"', '"rot": "model", "url"')
  expect(await folder.run('push')).toMatchObject({code: 2, stderr: expect.stringContaining('did you mean "root"')})
  await closed
  expect(kinds()).toEqual(['ZIP'])
  expect(['lock', 'lock-owner'].filter((name) => existsSync(folder.at(`.syson/${name}`)))).toEqual([])
})
