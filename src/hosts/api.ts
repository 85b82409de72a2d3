/** The REST API of GitHub or GitLab, as that host's CI describes it in the environment. */
import axios, {type AxiosResponse} from 'axios'
import {codeOf, SyncError} from '../errors'

export const HOSTS = ['github', 'gitlab'] as const
export type Host = (typeof HOSTS)[number]
export type Environment = Readonly<Record<string, string | undefined>>

const TIMEOUT_MS = 60_000
const MAX_REPLY_BYTES = 50 * 2 ** 20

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

  failure(why: string): SyncError {
    return new SyncError('server', `Cannot ${this.task} on ${this.host}: ${why}.`, [
      'Check that the token may do that there.',
    ])
  }

  /** `path` counts from the repository. It gives the answer whatever its status, and follows no redirect. */
  async send(method: string, path: string, data?: object): Promise<AxiosResponse<unknown>> {
    const {url, headers} = this.repository()
    const guards = {maxRedirects: 0, maxContentLength: MAX_REPLY_BYTES, signal: AbortSignal.timeout(TIMEOUT_MS)}
    return axios
      .request({
        method,
        url: url + path,
        data,
        headers: {...headers, 'user-agent': 'syson-sync'},
        validateStatus: null,
        ...guards,
      })
      .catch((error: unknown) => Promise.reject(this.failure(`no answer (${codeOf(error)})`)))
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
