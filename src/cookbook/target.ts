/** The server and project that a cookbook command works on: the linked folder's, or those that the flags name. */
import {SyncError} from '../errors'
import {serverAt, type LinkOptions} from '../sync/link/link'
import type {Server} from '../syson/client/server'
import {Project} from '../syson/project/project'
import {findConfig} from '../workspace/config'
import {chooseRemote, chooseUrl} from '../workspace/remote'

export async function openServer(options: LinkOptions): Promise<Server> {
  return serverAt(chooseUrl((await findConfig(options.cwd ?? '.'))?.config ?? {}, options), options)
}

export async function openProject(options: LinkOptions): Promise<Project> {
  const found = await findConfig(options.cwd ?? '.')
  if (!found && !options.project)
    throw new SyncError('usage', 'No project is named.', ['Run this in a linked folder, or give --url and --project.'])
  const server = await openServer(options)
  options.reporter?.progress(`Connecting to ${server.http.url}`)
  return new Project(server, await server.findProject(chooseRemote(found?.config ?? {}, options).project))
}

/** The one candidate that a name or ID stands for. */
export function theOne<T>(kind: string, wanted: string, candidates: T[], describe: (candidate: T) => string): T {
  if (candidates.length === 1) return candidates[0]!
  if (candidates.length > 1)
    throw new SyncError(
      'usage',
      `"${wanted}" could be ${candidates.length} ${kind}s. Give the ID of one:`,
      candidates.map(describe),
    )
  throw new SyncError('usage', `The project has no ${kind} "${wanted}".`, [
    [`syson-sync ${kind} ${kind === 'element' ? 'tree' : 'list'}`, 'see what it has'],
  ])
}
