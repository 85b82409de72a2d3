import {execFileSync, spawnSync} from 'node:child_process'
import {createServer} from 'node:http'
import {createServer as createSecureServer} from 'node:https'
import {buffer} from 'node:stream/consumers'
import {gzipSync} from 'node:zlib'
import {Http} from '../../src/syson/client/http'
import {listen, startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const READ = {method: 'GET', path: '/api?a=1', isRead: true} as const
const WRITE = {method: 'POST', path: '/', json: {name: 'Größe 🚀'}, isRead: false} as const
const environment = {...process.env}
const [servers, sockets] = [[], []]

async function serve(server) {
  servers.push(await listen(typeof server === 'function' ? createServer(server) : server))
  return servers.at(-1).url
}

afterEach(async () => {
  process.env = {...environment}
  for (const socket of sockets.splice(0)) socket.destroy()
  for (const server of servers.splice(0)) await server.close()
})

function useProxy(variables) {
  for (const name of Object.keys(process.env).filter((one) => /proxy$/i.test(one))) delete process.env[name]
  Object.assign(process.env, variables)
}

const tunnel = (answer) =>
  serve(
    createServer().on(
      'connect',
      (_, socket) => sockets.push(socket.on('error', () => undefined)) && socket.write(answer),
    ),
  )

test('unpacks a compressed answer, and counts a body in bytes', async () => {
  const url = await serve(async (request, response) =>
    response.writeHead(200, {'content-encoding': 'gzip'}).end(gzipSync(await buffer(request))),
  )
  expect(JSON.parse((await new Http({url}).send(WRITE)).body.toString())).toEqual(WRITE.json)
})

test.each([
  ['is cut off', (response) => response.destroy(), 10, 'the connection was lost'],
  ['stalls', () => undefined, 0.2, 'did not answer in time'],
])('fails if the answer %s halfway', async (_, then, timeoutSeconds, cause) => {
  const url = await serve((_, response) => response.write('half', () => then(response)))
  await expect(new Http({url, timeoutSeconds}).send(WRITE)).rejects.toThrow(cause)
})

test('never writes on a connection that has been idle', async () => {
  const seen = new Set()
  const url = await serve(({socket}, response) =>
    seen.has(socket) ? socket.destroy() : seen.add(socket) && response.end(),
  )
  const http = new Http({url})
  expect([(await http.send(READ)).status, (await http.send(WRITE)).status]).toEqual([200, 200])
})

test('sends again after a 429 if the wait is short, and else tells how long it is', async () => {
  const waits = ['0', new Date(0).toUTCString(), undefined, '3600']
  const url = await serve((_, response) => {
    const wait = waits.shift()
    response.writeHead(wait ? 429 : 200, wait && {'retry-after': wait}).end()
  })
  expect((await new Http({url}).send(WRITE)).status).toBe(200)
  await expect(new Http({url}).send(READ)).rejects.toMatchObject({nextSteps: ['Try again in 3600 s, as it asks.']})
})

test('goes through HTTP_PROXY with its login, but not for a host in NO_PROXY', async () => {
  const url = await serve((request, response) =>
    response.end(`${request.url} ${request.headers['proxy-authorization']}`),
  )
  const seen = async () => (await new Http({url}).send(READ)).body.toString()
  useProxy({HTTP_PROXY: url.replace('//', '//me:s3cret@')})
  expect(await seen()).toBe(`${url}/api?a=1 Basic ${btoa('me:s3cret')}`)
  process.env.NO_PROXY = '127.0.0.1'
  expect(await seen()).toBe('/api?a=1 undefined')
})

test.each([
  ['HTTP/1.1 407 Login\r\nContent-Length: 0\r\n\r\n', /^The proxy at 127\S+ wants a login/],
  ['HTTP/1.1 403 No\r\nContent-Length: 0\r\n\r\n', /^The proxy at 127\S+ does not connect to https/],
  ['', /through the proxy at 127\S+: it did not answer in time/],
])('ends, and blames a proxy that answers a tunnel with %j', async (answer, cause) => {
  const env = {HTTPS_PROXY: (await tunnel(answer)).replace('//', '//me:s3cret@')}
  const args = ['project', 'list', '--url', world.url.replace('http', 'https'), '--timeout', '1', '--json']
  const {code, stdout} = await world.folder().start(args, {env}).done
  expect([code, JSON.parse(stdout).error.message]).toEqual([4, expect.stringMatching(cause)])
  expect(stdout).not.toContain('s3cret')
})

test.each([
  [{NO_PROXY: '127.0.0.0/8'}, 'HTTP_PROXY'],
  [{NO_PROXY: 'localhost'}, 'HTTP_PROXY'],
  [{}, 'npm_config_proxy'],
])('with %j a subscription passes by the proxy in %s, as requests do', async (env, variable) => {
  const {folder} = await world.pushed({'a.sysml': 'package A;\n'})
  const refusing = await tunnel('HTTP/1.1 403 No\r\nContent-Length: 0\r\n\r\n')
  const {stdout} = await folder.start(['doctor'], {env: {...env, [variable]: refusing}}).done
  expect(stdout).toMatch(/^ok +subscription/m)
})

test('blames a proxy that is not there', async () => {
  useProxy({HTTP_PROXY: await serve(() => undefined)})
  await servers.pop().close()
  await expect(new Http({url: world.url}).send(READ)).rejects.toThrow(/^Cannot reach the proxy at 127/)
})

const withOpenSsl = spawnSync('openssl', ['version']).status === 0 ? test : test.skip

withOpenSsl('shows a client certificate, for subscriptions too, and asks for one that is wanted', async () => {
  const {syson} = await world.pushed({'a.sysml': 'part a;'})
  const folder = world.folder()
  const openssl = (line) => execFileSync('openssl', line.split(' '), {cwd: folder.path, stdio: 'ignore'})
  openssl(
    'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1',
  )
  openssl('pkcs12 -export -in ca.pem -inkey key.pem -out client.p12 -passout pass:word')
  const tls = {key: folder.read('key.pem'), cert: folder.read('ca.pem'), ca: folder.read('ca.pem'), requestCert: true}
  const secure = await startProxy(world.url, {create: (handler) => createSecureServer(tls, handler)})
  servers.push(secure)
  const run = (args, env) => folder.start(args, {env: {NODE_EXTRA_CA_CERTS: folder.at('ca.pem'), ...env}}).done
  const init = ['init', '--url', secure.url.replace('http', 'https'), '--project', syson.project.id]
  expect(await run(init, {})).toMatchObject({code: 4, stderr: expect.stringContaining('SYSON_CLIENT_CERT')})
  openssl('pkey -in key.pem -aes256 -passout pass:word -out locked.pem')
  openssl('genrsa -out other.pem')
  for (const [SYSON_CLIENT_CERT, SYSON_CLIENT_KEY, cause] of [
    ['client.p12', '', 'its password is missing or wrong'],
    ['ca.pem', 'locked.pem', 'its password is missing or wrong'],
    ['ca.pem', '', 'no private key was found for it'],
    ['ca.pem', 'other.pem', 'the key belongs to another certificate'],
  ])
    expect(await run(init, {SYSON_CLIENT_CERT, SYSON_CLIENT_KEY})).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`cannot be used: ${cause}.`),
    })
  expect((await run(init, {SYSON_CLIENT_CERT: 'ca.pem', SYSON_CLIENT_KEY: 'key.pem'})).code).toBe(0)
  const {stdout} = await run(['doctor'], {SYSON_CLIENT_CERT: 'client.p12', SYSON_CLIENT_PASSWORD: 'word'})
  expect(stdout).toMatch(/^ok +subscription/m)
})
