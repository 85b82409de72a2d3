/** One HTTP request, on Node's own client. A library such as axios takes longer to load than Node takes to start. */
import http, {type IncomingHttpHeaders, type IncomingMessage} from 'node:http'
import {gunzipSync} from 'node:zlib'
import {getProxyForUrl} from 'proxy-from-env'

export interface RequestOptions {
  method: string
  headers: Record<string, string>
  json?: unknown
  form?: FormData
  /** For the whole exchange. Running over it is an error with the code `ETIMEDOUT`. */
  timeoutSeconds: number
  signal?: AbortSignal
  onSent?: () => void
}

export interface Answer {
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
}

async function contentOf({json, form}: RequestOptions): Promise<{type: string; bytes: Buffer} | undefined> {
  if (json !== undefined) return {type: 'application/json', bytes: Buffer.from(JSON.stringify(json))}
  const encoded = form && new Response(form)
  return encoded && {type: encoded.headers.get('content-type')!, bytes: Buffer.from(await encoded.arrayBuffer())}
}

async function proxyAgent(proxy: string, isSecure: boolean, signal: AbortSignal): Promise<http.Agent> {
  return isSecure
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, {signal})
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy, {signal})
}

async function exchange(url: string, options: RequestOptions, signal: AbortSignal): Promise<Answer> {
  const isSecure = new URL(url).protocol === 'https:'
  const client = isSecure ? await import('node:https') : http
  const proxy = getProxyForUrl(url)
  const content = await contentOf(options)
  const headers = {
    'user-agent': 'syson-sync',
    'accept-encoding': 'gzip',
    ...(content && {'content-type': content.type, 'content-length': content.bytes.length}),
    ...options.headers,
  }
  const agent = proxy ? await proxyAgent(proxy, isSecure, signal) : undefined
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    client
      .request(url, {method: options.method, headers, agent, signal}, resolve)
      .on('error', reject)
      .end(content?.bytes, options.onSent)
  })
  const body = Buffer.concat((await response.toArray()) as Buffer[])
  const isPacked = response.headers['content-encoding'] === 'gzip' && body.length > 0
  return {status: response.statusCode!, headers: response.headers, body: isPacked ? gunzipSync(body) : body}
}

/** Gives the answer whatever its status. A redirect is not followed: it could take a login elsewhere, or repeat a write. */
export async function sendRequest(url: string, options: RequestOptions): Promise<Answer> {
  const timeout = AbortSignal.timeout(Math.ceil(options.timeoutSeconds * 1000))
  try {
    return await exchange(url, options, options.signal ? AbortSignal.any([timeout, options.signal]) : timeout)
  } catch (error) {
    throw timeout.aborted ? Object.assign(new Error('no answer in time'), {code: 'ETIMEDOUT'}) : error
  }
}
