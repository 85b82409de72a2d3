import {execFileSync, spawnSync} from 'node:child_process'
import {readdirSync, readFileSync, statSync} from 'node:fs'
import {createServer} from 'node:http'
import {createServer as createSecureServer} from 'node:https'
import {connect} from 'node:net'
import path from 'node:path'
import {Server} from '../../src/syson/client/server'
import {listen, startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const FILES = {'a.sysml': 'part a;'}
const hasOpenSsl = spawnSync('openssl', ['version']).status === 0

test.each([
  [{SYSON_TOKEN: 's3cret'}, {authorization: 'Bearer s3cret'}],
  [{SYSON_USER: 'me', SYSON_PASSWORD: 's3cret'}, {authorization: `Basic ${btoa('me:s3cret')}`}],
  [{SYSON_HEADERS: 'X-Key: s3cret\nCookie: a=b'}, {'x-key': 's3cret', cookie: 'a=b'}],
])('sends the login in %j with every request, under a sub-path, and writes it nowhere', async (login, headers) => {
  const proxy = await startProxy(world.url, {prefix: '/tools/syson'})
  const folder = world.folder(FILES)
  Object.assign(folder, {env: {...world.env, ...login}})
  await (await folder.init(proxy.url, (await world.project()).project.id)).push()
  await proxy.close()
  expect(proxy.requests.map((request) => request.headers)).toEqual(
    proxy.requests.map(() => expect.objectContaining(headers)),
  )
  const files = [folder.path, world.env.SYSON_CACHE_DIR].flatMap((top) =>
    readdirSync(top, {recursive: true}).map((file) => path.join(top, String(file))),
  )
  expect(files.filter((file) => statSync(file).isFile() && readFileSync(file, 'utf8').includes('s3cret'))).toEqual([])
})

test('does not send a login to a URL that only .sysonrc names, or after a redirect', async () => {
  const seen = []
  const other = await listen(
    createServer((request, response) => response.writeHead(seen.push(request.headers.authorization) && 401).end()),
  )
  const redirecting = await listen(
    createServer((_, response) => response.writeHead(302, {location: `${other.url}/login?state=private`}).end()),
  )
  const folder = world.folder({'.sysonrc': JSON.stringify({url: other.url, project: 'Rover'})})
  const env = {...world.env, SYSON_TOKEN: 's3cret'}
  await expect(folder.link({env})).rejects.toMatchObject({
    nextSteps: [expect.stringContaining('Your login was not sent')],
  })
  await expect(folder.link({env, url: redirecting.url})).rejects.toMatchObject({
    message: `The server at ${redirecting.url} redirects to ${other.url}/login.`,
  })
  expect(seen).toEqual([undefined])
  await Promise.all([other.close(), redirecting.close()])
})

test('a server that has moved is named by a URL that works', async () => {
  const moved = await listen(
    createServer(({url}, response) => response.writeHead(301, {location: world.url + url}).end()),
  )
  const folder = world.folder({'.sysonrc': JSON.stringify({url: moved.url, project: 'Rover'})})
  await expect(folder.link()).rejects.toMatchObject({
    message: `The server at ${moved.url} redirects to ${world.url}.`,
  })
  await moved.close()
})

test.each([
  [200, '<form><input type="password"></form>', 'answered with a login page'],
  [401, '', 'wants a login'],
  [403, '', 'forbids this request'],
  [413, '', 'too large'],
  [502, '', 'failed (HTTP 502)'],
])('names the cause of a %i %s', async (status, body, cause) => {
  const server = await listen(createServer((_, response) => response.writeHead(status).end(body)))
  await expect(new Server({url: server.url}).listProjects()).rejects.toMatchObject({
    exitCode: 4,
    message: expect.stringContaining(cause),
  })
  await server.close()
})

test('tries a read again, gives up on a silent server, and reads every page of projects', async () => {
  for (let number = 0; number < 45; number++) await world.project(`project ${number}`)
  const proxy = await startProxy(world.url)
  proxy.intercept = ({response}) => proxy.requests.length <= 2 && response.writeHead(503).end()
  expect(await new Server({url: proxy.url}).listProjects()).toHaveLength(45)
  proxy.intercept = () => true
  await expect(new Server({url: proxy.url, timeoutSeconds: 0.05}).listProjects()).rejects.toMatchObject({
    message: expect.stringContaining('did not answer in time'),
  })
  await proxy.close()
})
;(hasOpenSsl ? test : test.skip)(
  'trusts a private CA only when told of it, and tunnels through HTTPS_PROXY, for subscriptions too',
  async () => {
    const {syson} = await world.pushed(FILES)
    const folder = world.folder()
    const request =
      'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=test -addext subjectAltName=DNS:localhost'
    execFileSync('openssl', request.split(' '), {cwd: folder.path, stdio: 'ignore'})
    const secure = await startProxy(world.url, {
      create: (handler) => createSecureServer({key: folder.read('key.pem'), cert: folder.read('ca.pem')}, handler),
    })
    const url = secure.url.replace('http://127.0.0.1', 'https://localhost')
    const [tunnelled, sockets] = [[], []]
    const tunnel = createServer().on('connect', (incoming, socket) => {
      tunnelled.push(incoming.url)
      sockets.push(socket)
      const upstream = connect(Number(new URL(url).port), '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'))
      socket
        .on('error', () => upstream.destroy())
        .pipe(upstream.on('error', () => socket.destroy()))
        .pipe(socket)
    })
    const forward = await listen(tunnel)
    const run = (args, env) => folder.start(args, {env}).done
    const init = ['init', '--url', url, '--project', syson.project.id]

    expect(await run(init, {})).toMatchObject({code: 4, stderr: expect.stringContaining('NODE_EXTRA_CA_CERTS')})
    const env = {NODE_EXTRA_CA_CERTS: folder.at('ca.pem'), HTTPS_PROXY: forward.url}
    expect((await run(init, env)).code).toBe(0)
    secure.requests.length = tunnelled.length = 0
    expect((await run(['doctor'], env)).stdout).toMatch(/^ok +subscription/m)
    expect(tunnelled).toEqual(Array(secure.requests.length + 1).fill(new URL(url).host))
    for (const socket of sockets) socket.destroy()
    await Promise.all([secure.close(), forward.close()])
  },
)
