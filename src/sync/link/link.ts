/** A workspace together with the project that it syncs with. */
import type {Diagnostic} from '../../errors'
import {Server, type ProjectInfo} from '../../syson/client/server'
import {Project} from '../../syson/project/project'
import {cacheFolder, type Environment} from '../../workspace/cache-folder'
import type {Recording} from '../../workspace/operations'
import {chooseRemote, type Overrides} from '../../workspace/remote'
import {Workspace} from '../../workspace/workspace'
import {LibraryCache} from './library-cache'
import {connectionTo} from './login'

/** Where work that is under way tells of itself. */
export interface Reporter {
  progress(activity: string): void
  warn(warning: Diagnostic | string): void
}

export interface LinkOptions extends Overrides {
  /** The folder to start from. Path arguments count from it too. */
  cwd?: string
  timeoutSeconds?: number
  /** For logins and the cache folder. */
  env?: Environment
  reporter?: Reporter
}

export interface Link {
  cwd: string
  workspace: Workspace
  remote: string
  project: Project
  /** False when a flag or variable has put another project in place of the configured one. */
  isConfigured: boolean
  libraries: LibraryCache
  reporter: Reporter
  /** Where the operation under way keeps what it replaces. */
  recording?: Recording
}

export const SILENT: Reporter = {progress: () => undefined, warn: () => undefined}

export async function serverAt(url: string, options: LinkOptions): Promise<Server> {
  const connection = await connectionTo(url, options.url !== undefined, options.env ?? process.env)
  return new Server({...connection, timeoutSeconds: options.timeoutSeconds})
}

async function open(options: LinkOptions, known?: ProjectInfo): Promise<Link> {
  const {cwd = process.cwd(), env = process.env, reporter = SILENT} = options
  const workspace = await Workspace.open(cwd)
  const remote = chooseRemote(workspace.config, options)
  const configured = (workspace.config.remotes?.[remote.name] ?? workspace.config).project
  reporter.progress(`Connecting to ${remote.url}`)
  const server = await serverAt(remote.url, options)
  const project = new Project(server, known ?? (await server.findProject(remote.project)), workspace.state.cache)
  return {
    cwd,
    workspace,
    remote: remote.name,
    project,
    isConfigured: [undefined, project.id, project.name].includes(configured),
    libraries: new LibraryCache(cacheFolder(env), remote.url),
    reporter,
  }
}

export function openLink(options: LinkOptions = {}): Promise<Link> {
  return open(options)
}

/** For a project that has just been looked up, or made. */
export function linkTo(project: ProjectInfo, options: LinkOptions): Promise<Link> {
  return open({...options, project: project.id}, project)
}

/** Runs `work` while no other process writes in the workspace. */
export function exclusively<T>({workspace, reporter}: Link, work: () => Promise<T>): Promise<T> {
  return workspace.state.locked(work, () => reporter.progress('Waiting for another syson-sync process'))
}

/** Like `exclusively`, and what `work` replaces is recorded as one operation, which `undo` can reverse. */
export function asOperation<T>(link: Link, command: string, work: (link: Link) => Promise<T>): Promise<T> {
  return exclusively(link, () => work({...link, recording: link.workspace.state.recording(command)}))
}
