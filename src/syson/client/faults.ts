/** What to tell the user when a request fails: whose fault it is, and what to do next. */
import type {ClientRequest} from 'node:http'
import {TLSSocket} from 'node:tls'
import type {AxiosResponse} from 'axios'
import {codeOf, messageOf, SyncError} from '../../errors'
import {proxyFor} from './proxy'

const PASSING_FAULTS = ['ECONNRESET', 'EPIPE', 'EAI_AGAIN']
const NO_CONNECTION = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH', 'ENETUNREACH']
const CHECK_URL = 'Check the URL (--url, SYSON_URL or .sysonrc): it is the address at which SysON opens in a browser.'
const CHECK_PROXY = "Check HTTPS_PROXY and HTTP_PROXY, or list SysON's host in NO_PROXY."
const LOGIN = 'Set SYSON_TOKEN, or SYSON_USER and SYSON_PASSWORD, or SYSON_HEADERS.'
const CERTIFICATE = 'Set SYSON_CLIENT_CERT, and SYSON_CLIENT_KEY if the key is in a file of its own.'

export class RequestTooLarge extends SyncError {}

/** A proxy does not let this user make the request. */
export class RequestForbidden extends SyncError {}
/** The request may have arrived, or not. */
export class RequestCut extends SyncError {}

export function isPassingFault(error: unknown): boolean {
  return PASSING_FAULTS.includes(codeOf(error) ?? '') || messageOf(error) === 'stream has been aborted'
}

export class Faults {
  constructor(
    private readonly url: string,
    private readonly loginAdvice?: string,
  ) {}

  notSyson(): SyncError {
    return this.ofServer('does not answer as SysON does', CHECK_URL)
  }

  wantsLogin(what: string): SyncError {
    return this.ofServer(what, this.loginAdvice ?? LOGIN)
  }

  /** `waitMs` is what the answer's `Retry-After` asks for. */
  refused({status, headers, data, request}: AxiosResponse<Buffer>, waitMs: number | undefined): SyncError {
    const proxy = this.proxy()
    if (status === 407) {
      const message = `The proxy${proxy ? ` at ${proxy}` : ''} wants a login, or did not accept this one (HTTP 407).`
      return new SyncError('server', message, [
        'Give it in HTTPS_PROXY or HTTP_PROXY, as http://USER:PASSWORD@HOST:PORT.',
      ])
    }
    // A proxy that opens no tunnel answers by itself, in the clear.
    if (proxy && this.url.startsWith('https:') && !((request as ClientRequest).socket instanceof TLSSocket))
      return new SyncError('server', `The proxy at ${proxy} does not connect to ${this.url} (HTTP ${status}).`, [
        CHECK_PROXY,
      ])
    if (status < 400) {
      // Without the request's own path, it is a URL that the user can give.
      const target = String(headers.location ?? 'another address').replace(
        /(\/api\/(rest|graphql|projects)\b|[?#]).*/,
        '',
      )
      const next = `If that is SysON, use it as the URL. If it is a login page: ${this.loginAdvice ?? LOGIN}`
      return this.ofServer(`redirects to ${target}`, next)
    }
    if (status === 401) return this.wantsLogin('wants a login, or did not accept this one (HTTP 401)')
    if (status === 403)
      return this.ofServer(
        'forbids this request (HTTP 403)',
        this.loginAdvice ?? 'Ask its administrator for access to the project.',
        RequestForbidden,
      )
    if (status === 413)
      return this.ofServer(
        'refused the request as too large (HTTP 413)',
        'Raise the body limit of the proxy in front of SysON.',
        RequestTooLarge,
      )
    if (status === 400 && /SSL certificate/.test(data.toString('latin1', 0, 1000))) return this.wantsCertificate()
    if (status < 500 && status !== 429) return this.notSyson()
    if (waitMs !== undefined)
      return this.ofServer(`is busy (HTTP ${status})`, `Try again in ${Math.ceil(waitMs / 1000)} s, as it asks.`)
    if (proxy && this.url.startsWith('http:') && [502, 503, 504].includes(status))
      return this.ofServer(
        `failed, or the proxy at ${proxy} cannot reach it (HTTP ${status})`,
        `Try again. ${CHECK_PROXY}`,
      )
    return this.ofServer(`failed (HTTP ${status})`, "Try again; if it goes on, look at the server's log.")
  }

  unreachable(error: unknown): SyncError {
    const [code, proxy] = [codeOf(error) ?? '', this.proxy()]
    const fail = (why: string, next: string, Kind = SyncError): SyncError =>
      new Kind('server', `Cannot reach SysON at ${this.url}${proxy ? ` through the proxy at ${proxy}` : ''}: ${why}.`, [
        next,
      ])
    if (proxy && NO_CONNECTION.includes(code))
      return new SyncError('server', `Cannot reach the proxy at ${proxy} (${code}).`, [CHECK_PROXY])
    if (['ERR_CANCELED', 'ABORT_ERR', 'ETIMEDOUT'].includes(code))
      return fail('it did not answer in time', 'Try again, with a longer --timeout if the project is large.')
    if (/alert (bad certificate|certificate \w+|unknown ca)/.test(messageOf(error))) return this.wantsCertificate()
    if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
      return fail(
        `its certificate is not trusted (${code})`,
        "If it is from your own CA, set NODE_EXTRA_CA_CERTS to that CA's PEM file.",
      )
    if (code === 'ECONNREFUSED') return fail('nothing is listening there', `Start SysON. ${CHECK_URL}`)
    if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return fail('that host name is unknown', CHECK_URL)
    if (/maxContentLength/.test(messageOf(error))) return fail('its answer is larger than the limit of 1 GB', CHECK_URL)
    if (isPassingFault(error))
      return fail('the connection was lost', 'Run the command again; it picks up where this one stopped.', RequestCut)
    return fail(messageOf(error).split('\n')[0] || code, CHECK_URL)
  }

  private wantsCertificate(): SyncError {
    return this.ofServer('wants a client certificate, or did not accept this one', this.loginAdvice ?? CERTIFICATE)
  }

  private ofServer(what: string, next: string, Kind = SyncError): SyncError {
    return new Kind('server', `The server at ${this.url} ${what}.`, [next])
  }

  /** Its host and port, without its login. */
  private proxy(): string | undefined {
    return URL.parse(proxyFor(this.url) ?? '')?.host
  }
}
