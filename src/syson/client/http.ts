/** Requests to a SysON server, and what to tell the user when one fails. */
import {setTimeout as sleep} from 'node:timers/promises'
import {codeOf, messageOf, SyncError} from '../../errors'
import {sendRequest, type Answer} from '../../request'

export interface Connection {
  url: string
  /** Sent with every request, and never to another origin. */
  headers?: Record<string, string>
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
  /** Only a request that changes nothing is tried again. */
  isRead: boolean
}

export interface Reply {
  status: number
  body: Buffer
  link: string
}

export const DEFAULT_TIMEOUT_SECONDS = 120
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
const RETRY_DELAYS_MS = [200, 800]
const PASSING_FAULTS = ['ECONNRESET', 'EPIPE', 'EAI_AGAIN']
const CHECK_URL = 'Check the URL (--url, SYSON_URL or .sysonrc): it is the address at which SysON opens in a browser.'
const LOGIN = 'Set SYSON_TOKEN, or SYSON_USER and SYSON_PASSWORD, or SYSON_HEADERS.'

export class RequestTooLarge extends SyncError {}
/** The request may have arrived, or not. */
export class RequestCut extends SyncError {}

export function zipPath(projectId: string): string {
  return `/api/projects/${encodeURIComponent(projectId)}`
}

export class Http {
  readonly url: string
  readonly headers: Record<string, string>

  constructor(private readonly connection: Connection) {
    this.url = connection.url.replace(/\/+$/, '')
    this.headers = connection.headers ?? {}
  }

  /** Gives any successful reply, and a 404. Everything else is an error. */
  async send(request: Request): Promise<Reply> {
    for (let attempt = 0; ; attempt++) {
      const delay = request.isRead ? RETRY_DELAYS_MS[attempt] : undefined
      let response: Answer | undefined
      try {
        response = await this.once(request)
      } catch (error) {
        if (delay === undefined || !PASSING_FAULTS.includes(codeOf(error) ?? '')) throw this.unreachable(error)
      }
      const isPassing = !response || response.status >= 500 || response.status === 429
      if (response && (delay === undefined || !isPassing)) return this.checked(response)
      await sleep(delay)
    }
  }

  json(reply: Reply): unknown {
    const text = reply.body.toString('utf8')
    try {
      return JSON.parse(text)
    } catch {
      throw /type=["']?password|\b(log|sign) ?[io]n\b/i.test(text)
        ? this.wantsLogin('answered with a login page')
        : this.notSyson()
    }
  }

  notSyson(): SyncError {
    return new SyncError('server', `The server at ${this.url} does not answer as SysON does.`, [CHECK_URL])
  }

  private once({method, path, json, form, accept = '*/*'}: Request): Promise<Answer> {
    const {timeoutSeconds = DEFAULT_TIMEOUT_SECONDS} = this.connection
    return sendRequest(this.url + path, {method, json, form, headers: {accept, ...this.headers}, timeoutSeconds})
  }

  private wantsLogin(what: string): SyncError {
    return new SyncError('server', `The server at ${this.url} ${what}.`, [this.connection.loginAdvice ?? LOGIN])
  }

  private checked({status, body, headers}: Answer): Reply {
    if (status < 300 || status === 404) return {status, body, link: String(headers.link ?? '')}
    const fail = (what: string, next: string): SyncError =>
      new SyncError('server', `The server at ${this.url} ${what}.`, [next])
    if (status < 400) {
      const target = (headers.location ?? 'another address').replace(/[?#].*/, '')
      throw fail(
        `redirects to ${target}`,
        `If that is SysON, use it as the URL. If it is a login page: ${this.connection.loginAdvice ?? LOGIN}`,
      )
    }
    if (status === 401 || status === 407)
      throw this.wantsLogin(`wants a login, or did not accept this one (HTTP ${status})`)
    if (status === 403)
      throw fail(
        'forbids this request (HTTP 403)',
        this.connection.loginAdvice ?? 'Ask its administrator for access to the project.',
      )
    if (status === 413) {
      throw new RequestTooLarge('server', `The server at ${this.url} refused the request as too large (HTTP 413).`, [
        'Raise the body limit of the proxy in front of SysON.',
      ])
    }
    if (status < 500 && status !== 429) throw this.notSyson()
    throw fail(`failed (HTTP ${status})`, "Try again; if it goes on, look at the server's log.")
  }

  private unreachable(error: unknown): SyncError {
    const code = codeOf(error) ?? ''
    const fail = (why: string, next: string, Kind = SyncError): SyncError =>
      new Kind('server', `Cannot reach SysON at ${this.url}: ${why}.`, [next])
    if (code === 'ETIMEDOUT')
      return fail('it did not answer in time', 'Try again, with a longer --timeout if the project is large.')
    if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
      return fail(
        `its certificate is not trusted (${code})`,
        "If it is from your own CA, set NODE_EXTRA_CA_CERTS to that CA's PEM file.",
      )
    }
    if (code === 'ECONNREFUSED') return fail('nothing is listening there', `Start SysON. ${CHECK_URL}`)
    if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return fail('that host name is unknown', CHECK_URL)
    if (PASSING_FAULTS.includes(code))
      return fail('the connection was lost', 'Run the command again; it picks up where this one stopped.', RequestCut)
    return fail(messageOf(error).split('\n')[0] || code, CHECK_URL)
  }
}
