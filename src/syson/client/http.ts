/** Requests to a SysON server: what is sent, through what, and when it is tried again. */
import {Agent} from 'node:http'
import {Agent as SecureAgent} from 'node:https'
import {setTimeout as sleep} from 'node:timers/promises'
import axios, {type AxiosInstance, type AxiosResponse} from 'axios'
import type {SyncError} from '../../errors'
import {Faults, isPassingFault} from './faults'

/** A client certificate: in PEM with its key, or as PKCS #12. */
export interface ClientCertificate {
  cert?: Buffer
  key?: Buffer
  pfx?: Buffer
  passphrase?: string
}

export interface Connection {
  url: string
  /** Sent with every request, and never to another origin. */
  headers?: Record<string, string>
  certificate?: ClientCertificate
  timeoutSeconds?: number
  /** What to suggest when the server asks for a login. */
  loginAdvice?: string
}

export interface Request {
  method: 'GET' | 'POST' | 'DELETE'
  path: string
  json?: unknown
  form?: FormData
  accept?: string
  /** Only a request that changes nothing is tried again, unless the server says that it did not take it. */
  isRead: boolean
}

export interface Reply {
  status: number
  body: Buffer
  link: string
  /** Its `Content-Disposition`, which names a download. */
  disposition: string
}

export const DEFAULT_TIMEOUT_SECONDS = 120
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
const RETRY_DELAYS_MS = [200, 800]
const MAX_RETRY_AFTER_MS = 60_000
const MAX_REPLY_BYTES = 2 ** 30

export function zipPath(projectId: string): string {
  return `/api/projects/${encodeURIComponent(projectId)}`
}

/** The wait that a server asks for, in seconds or as a date. */
function retryAfterMs({headers}: AxiosResponse): number | undefined {
  const value = String(headers['retry-after'] ?? '')
  const wait = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0)
}

export class Http {
  readonly url: string
  readonly headers: Record<string, string>
  readonly certificate: ClientCertificate | undefined
  private readonly client: AxiosInstance
  private readonly faults: Faults
  private readonly timeoutMs: number

  constructor({url, headers = {}, certificate, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS, loginAdvice}: Connection) {
    this.url = url.replace(/\/+$/, '')
    this.headers = headers
    this.certificate = certificate
    this.timeoutMs = Math.ceil(timeoutSeconds * 1000)
    this.faults = new Faults(this.url, loginAdvice)
    this.client = axios.create({
      adapter: 'http',
      // A redirect could take a login elsewhere, or repeat a write.
      maxRedirects: 0,
      maxContentLength: MAX_REPLY_BYTES,
      responseType: 'arraybuffer',
      validateStatus: null,
    })
  }

  /** Gives any successful reply, and a 404. Everything else is an error. */
  async send(request: Request): Promise<Reply> {
    for (let attempt = 0; ; attempt++) {
      const delay = RETRY_DELAYS_MS[attempt]
      const response = await this.once(request).catch((error: unknown) => {
        if (request.isRead && delay !== undefined && isPassingFault(error)) return undefined
        throw this.faults.unreachable(error)
      })
      const asked = response && retryAfterMs(response)
      if (response) {
        const {status, data: body, headers} = response
        if (status < 300 || status === 404)
          return {
            status,
            body,
            link: String(headers.link ?? ''),
            disposition: String(headers['content-disposition'] ?? ''),
          }
        const isPassing = status === 429 || (status >= 500 && request.isRead)
        const isTooLong = (asked ?? 0) > Math.min(MAX_RETRY_AFTER_MS, this.timeoutMs)
        if (!isPassing || isTooLong || delay === undefined) throw this.faults.refused(response, asked)
      }
      await sleep(asked ?? delay)
    }
  }

  json(reply: Reply): unknown {
    const text = reply.body.toString('utf8')
    try {
      return JSON.parse(text)
    } catch {
      throw /type=["']?password|\b(log|sign) ?[io]n\b/i.test(text)
        ? this.faults.wantsLogin('answered with a login page')
        : this.notSyson()
    }
  }

  notSyson(): SyncError {
    return this.faults.notSyson()
  }

  private once({method, path, json, form, accept = '*/*'}: Request): Promise<AxiosResponse<Buffer>> {
    const data = json ?? form
    // axios's own time-out ends neither an answer that trickles in, nor a tunnel that never opens.
    const signal = AbortSignal.timeout(this.timeoutMs)
    const socketOptions = {...this.certificate, signal}
    return this.client.request({
      url: this.url + path,
      method,
      data,
      // Left to itself, axios calls an empty body a form.
      headers: {accept, 'user-agent': 'syson-sync', ...(!data && {'content-type': false}), ...this.headers},
      signal,
      // No connection is used twice: a proxy closes one that is idle, and a write that is lost so cannot be sent again.
      httpAgent: new Agent(),
      httpsAgent: new SecureAgent(socketOptions),
    })
  }
}
