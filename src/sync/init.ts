/** Links a folder to a project, and clones a project into a new folder. */
import {readdir, rm, rmdir} from 'node:fs/promises'
import path from 'node:path'
import {codeOf, SyncError} from '../errors'
import type {ProjectInfo} from '../syson/client/server'
import {Project} from '../syson/project/project'
import {readConfig, writeConfig, type FoundConfig} from '../workspace/config'
import {DEFAULT_DIAGRAMS} from '../workspace/diagram-folder'
import {safePath} from '../workspace/disk/safe-path'
import {CONFIG_FILE, OWN_ENTRIES} from '../workspace/layout'
import {readManifest, writeManifest} from '../workspace/manifest'
import {checkUrl, chooseUrl, DEFAULT_REMOTE} from '../workspace/remote'
import {Workspace} from '../workspace/workspace'
import {compare} from './compare/compare'
import {record} from './compare/record'
import {exclusively, linkTo, serverAt, type LinkOptions} from './link/link'
import {pull, type PullOptions, type PullResult} from './pull/pull'

export interface InitOptions extends LinkOptions {
  project: string
  /** Make the project if the server has none of that name. */
  create?: boolean
  /** The folder of the model files, from `cwd`. */
  root?: string
}

export interface InitResult extends ProjectInfo {
  url: string
  directory: string
  created: boolean
}

/** Someone who may only look cannot probe, and can still pull what has been pushed. */
async function probe(project: Project): Promise<void> {
  if (!(await project.lacks('canEdit'))) await project.probe(await project.server.schema())
}

/** `known` is the project, if it has been looked up already. */
async function configure(options: InitOptions, known?: ProjectInfo): Promise<InitResult> {
  const directory = path.resolve(options.cwd ?? '.')
  const fresh: FoundConfig = {
    file: path.join(directory, CONFIG_FILE),
    config: {diagrams: DEFAULT_DIAGRAMS, kerml: true},
  }
  const {file, config} = (await readConfig(directory)) ?? fresh
  const remote = options.remote ?? DEFAULT_REMOTE
  const url = chooseUrl(config, options)
  const root = options.root?.split(path.sep).join('/') ?? config.root
  new Workspace({file, config: {root}})
  const manifest = await readManifest(directory)

  options.reporter?.progress(`Connecting to ${url}`)
  const server = await serverAt(url, options)
  const existing =
    known ?? (await (options.create ? server.lookUpProject(options.project) : server.findProject(options.project)))
  const project = existing ?? (await server.createProject(options.project))
  if (!known) await probe(new Project(server, project))
  // The ID rather than the name, which anyone can change or use again.
  const link = {url, project: project.id}
  await writeConfig(file, {
    ...(remote === DEFAULT_REMOTE && link),
    ...config,
    ...(remote === DEFAULT_REMOTE ? link : {remotes: {...config.remotes, [remote]: link}}),
    root,
  })
  if (manifest.get(remote)?.project !== project.id)
    await writeManifest(directory, remote, {project: project.id, documents: {}})
  return {...project, url, directory, created: !existing}
}

/** Files that already say what their documents do count as synced, so that the next edit to them can be pushed. */
export async function init(options: InitOptions): Promise<InitResult> {
  const result = await configure(options)
  const link = await linkTo(result, options)
  if (!result.created && (await link.workspace.folder.list()).texts.size > 0) {
    await exclusively(link, async () => record(link, await compare(link)))
  }
  return result
}

export interface CloneOptions extends LinkOptions, Pick<PullOptions, 'listChanges'> {
  url: string
  project: string
  /** From `cwd`. By default it is named after the project. */
  directory?: string
}

export async function clone(options: CloneOptions): Promise<InitResult & PullResult> {
  const url = checkUrl(options.url)
  options.reporter?.progress(`Connecting to ${url}`)
  const server = await serverAt(url, options)
  const project = await server.findProject(options.project)
  const name = options.directory ?? safePath(`${project.name.replace(/[/\\]/g, '-')}.sysml`).slice(0, -'.sysml'.length)
  const cwd = path.resolve(options.cwd ?? '.', name || 'model')
  const entries = await readdir(cwd).catch((error: unknown) => (codeOf(error) === 'ENOENT' ? undefined : [name]))
  if (entries?.some((entry) => entry !== '.git')) {
    throw new SyncError('usage', `${cwd} already exists and is not an empty folder.`, [
      'Name another folder, or in that one run:',
      ['syson-sync init --url URL --project PROJECT', 'link the files that are there'],
    ])
  }
  const linked = await configure({...options, cwd}, project)
  const link = await linkTo(project, {...options, cwd})
  try {
    const pulled = await pull(link, {listChanges: options.listChanges})
    // A pull probes as it fetches the library, which an empty project does not need.
    if (pulled.files.length === 0) await probe(link.project)
    return {...linked, ...pulled}
  } catch (error) {
    // A folder that has got some files stays, since a pull there gets the rest.
    if ((await link.workspace.folder.list()).texts.size > 0) throw error
    for (const own of OWN_ENTRIES) await rm(path.join(cwd, own), {recursive: true, force: true})
    if (!entries) await rmdir(cwd).catch(() => undefined)
    throw error
  }
}
