import {createServer} from 'node:http'
import {buffer} from 'node:stream/consumers'
import {gzipSync} from 'node:zlib'
import {sendRequest} from '../../src/request'
import {listen} from '../support/proxy'

const GET = {method: 'GET', headers: {}, timeoutSeconds: 10}
const environment = {...process.env}
let server

afterEach(async () => {
  process.env = {...environment}
  await server.close()
})

function useProxy(variables) {
  for (const name of Object.keys(process.env).filter((one) => /proxy$/i.test(one))) delete process.env[name]
  Object.assign(process.env, variables)
}

test('unpacks a compressed answer, and counts a body in bytes', async () => {
  server = await listen(
    createServer(async (request, response) =>
      response.writeHead(200, {'content-encoding': 'gzip'}).end(gzipSync(await buffer(request))),
    ),
  )
  const {body} = await sendRequest(server.url, {...GET, method: 'POST', json: {name: 'Größe 🚀'}})
  expect(JSON.parse(body.toString())).toEqual({name: 'Größe 🚀'})
})

test.each([
  ['is cut off', (response) => response.destroy(), 10, 'ECONNRESET'],
  ['stalls', () => undefined, 0.2, 'ETIMEDOUT'],
])('fails if the answer %s halfway', async (_, then, timeoutSeconds, code) => {
  server = await listen(createServer((_, response) => response.write('half', () => then(response))))
  await expect(sendRequest(server.url, {...GET, timeoutSeconds})).rejects.toMatchObject({code})
})

test('goes through HTTP_PROXY with its login, but not for a host in NO_PROXY', async () => {
  server = await listen(
    createServer(({url, headers}, response) => response.end(`${url} ${headers['proxy-authorization']}`)),
  )
  const seen = async () => (await sendRequest(`${server.url}/api?a=1`, GET)).body.toString()
  useProxy({HTTP_PROXY: server.url.replace('//', '//me:s3cret@')})
  expect(await seen()).toBe(`${server.url}/api?a=1 Basic ${btoa('me:s3cret')}`)
  process.env.NO_PROXY = '127.0.0.1'
  expect(await seen()).toBe('/api?a=1 undefined')
})

test('gives up on a proxy that never opens the tunnel', async () => {
  const sockets = []
  server = await listen(createServer().on('connect', (_, socket) => sockets.push(socket.on('error', () => undefined))))
  useProxy({HTTPS_PROXY: server.url})
  await expect(sendRequest(server.url.replace('http', 'https'), {...GET, timeoutSeconds: 0.2})).rejects.toMatchObject({
    code: 'ETIMEDOUT',
  })
  for (const socket of sockets) socket.destroy()
})
