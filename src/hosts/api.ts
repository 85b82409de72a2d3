/** The REST API of GitHub or GitLab, as that host's CI describes it in the environment. */
import {readFile} from 'node:fs/promises'
import {Agent} from 'node:https'
import {setTimeout as sleep} from 'node:timers/promises'
import {rootCertificates} from 'node:tls'
import axios, {type AxiosResponse} from 'axios'
import {z} from 'zod'
import {codeOf, SyncError} from '../errors'

export const HOSTS = ['github', 'gitlab'] as const
export type Host = (typeof HOSTS)[number]
export type Environment = Readonly<Record<string, string | undefined>>
export type Reply = AxiosResponse<unknown>

const TIMEOUT_MS = 60_000
const MAX_REPLY_BYTES = 50 * 2 ** 20
const RETRY_DELAYS_MS = [500, 2000, 8000]
/** GitHub asks for a minute's wait after a rate limit that names no time. */
const RATE_LIMIT_WAIT_MS = 60_000
const MAX_WAIT_MS = 120_000
const MAX_MESSAGE_LENGTH = 400

const faultSchema = z.object({
  message: z.unknown().optional(),
  error: z.string().optional(),
  errors: z.array(z.union([z.string(), z.object({message: z.string().optional()})])).optional(),
})

/** A fault that may be over soon. `waitMs` is what the host asked for. */
class PassingFault extends SyncError {
  constructor(
    error: SyncError,
    readonly waitMs?: number,
  ) {
    super(error.kind, error.message, error.nextSteps)
  }
}

/** The status, and what the host said about it. */
export function describeReply({status, data}: Reply): string {
  const {message, error, errors = []} = faultSchema.safeParse(data).data ?? {}
  const details = errors.map((detail) => (typeof detail === 'string' ? detail : detail.message))
  const said = [typeof message === 'object' ? JSON.stringify(message) : message, error, ...details]
    .filter((part) => typeof part === 'string')
    .join(' ')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
  return `HTTP ${status}${said && ` ("${said.slice(0, MAX_MESSAGE_LENGTH)}")`}`
}

/** How long a rate limit lasts. Nothing if the reply is about something else. GitHub tells of one with 403 too. */
function rateLimitMs(reply: Reply): number | undefined {
  const {status, headers} = reply
  if (status !== 403 && status !== 429) return undefined
  const header = (name: string): number => Number(headers[name] ?? NaN)
  if (header('retry-after') >= 0) return header('retry-after') * 1000
  if (header('x-ratelimit-remaining') === 0 && header('x-ratelimit-reset') > 0)
    return Math.max(0, header('x-ratelimit-reset') * 1000 - Date.now())
  return status === 429 || /rate limit/i.test(describeReply(reply)) ? RATE_LIMIT_WAIT_MS : undefined
}

export class HostApi {
  /** `task` completes "Cannot …" in an error. */
  constructor(
    readonly host: Host,
    readonly env: Environment,
    private readonly task: string,
  ) {}

  need(name: string, value = this.env[name]): string {
    if (value) return value
    throw new SyncError('usage', `Cannot ${this.task} on ${this.host}: ${name} does not say where, or how.`, [
      `Run this in the host's pipeline for that, with ${name} set.`,
    ])
  }

  /** `step` is what was tried, such as "adding the comment". */
  refusal(step: string, reply: Reply): SyncError {
    const nextStep = [401, 403, 404].includes(reply.status)
      ? 'Check that the token may do that there.'
      : "Put right what the host says, such as a rule of the repository's, and run the job again."
    return this.failure(`${step} gave ${describeReply(reply)}`, nextStep)
  }

  /**
   * Starts `work` afresh after a rate limit, a server error or a lost connection. The host may have carried out the
   * request that failed, so `work` must look at what is there before it adds anything.
   */
  async retrying<T>(work: () => Promise<T>): Promise<T> {
    for (const delay of RETRY_DELAYS_MS) {
      try {
        return await work()
      } catch (error) {
        if (!(error instanceof PassingFault) || (error.waitMs ?? 0) > MAX_WAIT_MS) throw error
        await sleep(error.waitMs ?? delay)
      }
    }
    return work()
  }

  /** `path` counts from the repository. It follows no redirect, and throws for a fault that `retrying` takes up. */
  async send(method: string, path: string, data?: object): Promise<Reply> {
    const {url, headers} = this.repository()
    const httpsAgent = await this.trustingAgent()
    const guards = {maxRedirects: 0, maxContentLength: MAX_REPLY_BYTES, signal: AbortSignal.timeout(TIMEOUT_MS)}
    const reply: Reply = await axios
      .request({
        method,
        url: url + path,
        data,
        headers: {...headers, 'user-agent': 'syson-sync'},
        validateStatus: null,
        httpsAgent,
        ...guards,
      })
      .catch((error: unknown) => Promise.reject(this.unreachable(codeOf(error) ?? '', url)))
    const waitMs = rateLimitMs(reply)
    if (waitMs !== undefined) {
      const nextStep = `Run the job again in ${Math.ceil(waitMs / 60_000)} min.`
      throw new PassingFault(this.failure(`its rate limit is reached, ${describeReply(reply)}`, nextStep), waitMs)
    }
    if (reply.status < 500) return reply
    throw new PassingFault(this.failure(`it failed with ${describeReply(reply)}`, 'Run the job again later.'))
  }

  private failure(why: string, nextStep: string): SyncError {
    return new SyncError('server', `Cannot ${this.task} on ${this.host}: ${why}.`, [nextStep])
  }

  private unreachable(code: string, url: string): SyncError {
    if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
      return this.failure(
        `its certificate is not trusted (${code})`,
        "If it is from your own CA, set NODE_EXTRA_CA_CERTS to that CA's PEM file.",
      )
    const error = this.failure(`no answer (${code})`, `Check that the job can reach ${URL.parse(url)?.host ?? url}.`)
    return ['ECONNRESET', 'EPIPE', 'EAI_AGAIN'].includes(code) ? new PassingFault(error) : error
  }

  /** A GitLab runner hands each job the certificates by which it trusts its server. */
  private async trustingAgent(): Promise<Agent | undefined> {
    const {CI_SERVER_TLS_CA_FILE: given, NODE_EXTRA_CA_CERTS: extra} = this.env
    if (this.host !== 'gitlab' || !given) return undefined
    const certificates = await Promise.all([given, extra ?? []].flat().map((file) => readFile(file).catch(() => [])))
    return new Agent({ca: [...rootCertificates, ...certificates.flat()]})
  }

  private repository(): {url: string; headers: Record<string, string>} {
    const {env} = this
    if (this.host === 'gitlab') {
      const project = this.need('CI_PROJECT_ID', env.CI_MERGE_REQUEST_PROJECT_ID ?? env.CI_PROJECT_ID)
      return {
        url: `${this.need('CI_API_V4_URL')}/projects/${project}`,
        headers: {'private-token': this.need('GITLAB_TOKEN')},
      }
    }
    return {
      url: `${env.GITHUB_API_URL ?? 'https://api.github.com'}/repos/${this.need('GITHUB_REPOSITORY')}`,
      headers: {authorization: `Bearer ${this.need('GITHUB_TOKEN')}`, accept: 'application/vnd.github+json'},
    }
  }
}
