/** Which server and project a command is about, by the configuration and what overrides it. */
import {SyncError} from '../errors'
import type {Config} from './config'
import {CONFIG_FILE} from './layout'

export const DEFAULT_URL = 'http://localhost:8080'
export const DEFAULT_REMOTE = 'default'

/** What a flag or the environment says. Each beats the file. */
export interface Overrides {
  url?: string
  project?: string
  remote?: string
}

export interface Remote {
  name: string
  url: string
  project: string
}

/** Gives the URL without a final slash. */
export function checkUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.username || url?.password) {
    throw new SyncError('usage', 'The URL holds a login, which would end up in files and logs.', [
      'Take it out, and set SYSON_USER and SYSON_PASSWORD.',
    ])
  }
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new SyncError('usage', `"${text}" is not the URL of a server.`, [
      `Give it with http:// or https://, such as ${DEFAULT_URL}.`,
    ])
  }
  return (url.origin + url.pathname).replace(/\/+$/, '')
}

export function chooseUrl(config: Config, {url, remote = DEFAULT_REMOTE}: Overrides): string {
  return checkUrl(url ?? config.remotes?.[remote]?.url ?? config.url ?? DEFAULT_URL)
}

export function chooseRemote(config: Config, overrides: Overrides): Remote {
  const name = overrides.remote ?? DEFAULT_REMOTE
  const remotes = new Map(Object.entries({[DEFAULT_REMOTE]: config, ...config.remotes}))
  const chosen = remotes.get(name)
  if (!chosen) {
    throw new SyncError('usage', `${CONFIG_FILE} has no remote "${name}". It has: ${[...remotes.keys()].join(', ')}.`, [
      [`syson-sync init --remote ${name} --url URL --project PROJECT`, 'add it'],
    ])
  }
  const project = overrides.project ?? chosen.project
  if (!project) {
    throw new SyncError('usage', `${CONFIG_FILE} names no project.`, [
      ['syson-sync init --url URL --project PROJECT', 'link this folder to one'],
    ])
  }
  return {name, url: chooseUrl(config, overrides), project}
}
