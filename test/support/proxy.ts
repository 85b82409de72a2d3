// A proxy on loopback that counts requests, and can spoil any one of them.
import {once} from 'node:events'
import {createServer, request as httpRequest} from 'node:http'
import {connect} from 'node:net'
import {buffer} from 'node:stream/consumers'

export async function listen(server, port = 0) {
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    port: server.address().port,
    async close() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}

/** `intercept` may answer a request itself, and calls `forward` to have the server handle it. */
export async function startProxy(target, {prefix = '', sockets = true, create = createServer} = {}) {
  const open = new Set<ReturnType<typeof connect>>()
  const proxy = {
    requests: [],
    intercept: undefined,
    /** For each WebSocket, how many others were open when it came. */
    socketsBeside: [],
    /** The requests that could change a project. */
    writes: () => proxy.requests.filter(({body}) => body.includes('"mutation') && !/aql:let (own|kinds) =/.test(body)),
    /** The connections that are open now carry nothing more, and nobody is told. */
    freezeSockets: () => open.forEach((socket) => socket.unpipe()),
    cutSockets: () => open.forEach((socket) => socket.destroy()),
  }
  const server = create(async (incoming, response) => {
    const bytes = await buffer(incoming).catch(() => Buffer.alloc(0))
    const request = {method: incoming.method, url: incoming.url, headers: incoming.headers, body: bytes.toString()}
    const forward = async () => {
      const outgoing = httpRequest(target + request.url.slice(prefix.length), {
        method: request.method,
        headers: request.headers,
        agent: false,
      })
      try {
        const [answer] = await once(outgoing.end(bytes), 'response')
        const body = await buffer(answer)
        return () => response.writeHead(answer.statusCode, answer.headers).end(body)
      } catch {
        // A request that was held up can outlive the server, and its test.
        return () => response.destroy()
      }
    }
    proxy.requests.push(request)
    if (!request.url.startsWith(prefix)) response.writeHead(404).end()
    else if (!(await proxy.intercept?.({request, response, forward}))) (await forward())()
  })
  server.keepAliveTimeout = 0
  server.on('upgrade', (request, socket) => {
    if (!sockets) return socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    proxy.socketsBeside.push([...open].filter(({destroyed}) => !destroyed).length / 2)
    const upstream = connect(Number(new URL(target).port), '127.0.0.1')
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`)
    upstream.write(`GET ${request.url.slice(prefix.length)} HTTP/1.1\r\n${headers.join('')}\r\n`)
    for (const [from, to] of [
      [socket, upstream],
      [upstream, socket],
    ]) {
      open.add(from.on('error', () => to.destroy()).on('close', () => to.destroy()))
      from.pipe(to)
    }
  })
  let listening = await listen(server)
  return Object.assign(proxy, {
    url: listening.url + prefix,
    async close() {
      proxy.cutSockets()
      if (server.listening) await listening.close()
    },
    async reopen() {
      listening = await listen(server, listening.port)
    },
  })
}
