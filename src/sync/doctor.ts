/** Tries the connection, each thing that syson-sync needs of a server, and the Git setup. It changes no element. */
import {EXIT, SyncError, type NextStep} from '../errors'
import {isDriverInPlace, readGitSetup} from '../local/git-setup'
import {emptyPatch} from '../model/patch'
import {OPERATIONS} from '../syson/client/operations'
import {UPGRADE} from '../syson/client/probe'
import {PatchSender} from '../syson/patch/patch-sender'
import {visit} from '../syson/project/events'
import type {Project} from '../syson/project/project'
import {compare} from './compare/compare'
import {openLink, type Link, type LinkOptions} from './link/link'

export interface Finding {
  name: string
  /** A `warning` is about something that syson-sync can do without. */
  status: 'ok' | 'warning' | 'failed'
  message: string
  nextSteps: NextStep[]
}

export interface DoctorResult {
  checks: Finding[]
  exitCode: number
}

const MUTATIONS = Object.entries(OPERATIONS).flatMap(([name, query]) => (query.startsWith('mutation') ? name : []))

async function tryMutations({server}: Project): Promise<string> {
  const fields = (await server.schema()).get('Mutation')
  if (!fields) throw new SyncError('refused', 'Not tried, because the server does not show its schema.')
  const missing = MUTATIONS.filter((name) => !fields.includes(name))
  if (missing.length === 0) return `all ${MUTATIONS.length} are there`
  throw new SyncError('server', `The server lacks ${missing.join(', ')}.`, [UPGRADE])
}

/** Runs the patch program with a guard that holds and nothing to write. */
async function tryPatch(project: Project, rootId: string | undefined): Promise<string> {
  if (!rootId)
    throw new SyncError('refused', 'Not tried, because the project is empty.', ['Run this again after the first push.'])
  if (await new PatchSender(project).apply({...emptyPatch(), referrers: [rootId]}, [])) return 'the patch program runs'
  throw new SyncError('server', "SysON does not find the project's elements by their IDs.", [UPGRADE])
}

async function trySubscription(project: Project): Promise<string> {
  if (await visit(project)) return 'changes arrive'
  throw new SyncError(
    'refused',
    "No WebSocket gets through, so no diagram can be pushed, 'watch' reads the project for each save, and '--pull' polls.",
    ['Let the proxy in front of SysON pass WebSockets to /subscriptions.'],
  )
}

async function tryGit({workspace}: Link): Promise<string> {
  const {attributes, mergeDriver, hunkHeaders} = await readGitSetup(workspace)
  if (mergeDriver && !(await isDriverInPlace(workspace))) {
    throw new SyncError('refused', 'The merge driver names a Node or a syson-sync that is no longer there.', [
      ['syson-sync git setup', 'name this one'],
    ])
  }
  if ((await workspace.git.ask('rev-parse', '--is-shallow-repository')) === 'true') {
    throw new SyncError('refused', 'This clone is shallow, so the last synced texts may be missing from it.', [
      ['git fetch --unshallow', 'get the history'],
    ])
  }
  if (attributes && mergeDriver && hunkHeaders) return 'merges by member'
  throw new SyncError('refused', 'Git merges .sysml files by line.', [
    ['syson-sync git setup', 'make it merge by member'],
  ])
}

export async function doctor(options: LinkOptions): Promise<DoctorResult> {
  const result: DoctorResult = {checks: [], exitCode: 0}
  const attempt = async <T>(
    name: string,
    work: () => Promise<T>,
    describe: (value: T) => string = String,
    isOptional = false,
  ): Promise<T | undefined> => {
    try {
      const value = await work()
      result.checks.push({name, status: 'ok', message: describe(value), nextSteps: []})
      return value
    } catch (error) {
      if (!(error instanceof SyncError)) throw error
      const isWarning = isOptional || error.exitCode === EXIT.refused
      result.checks.push({
        name,
        status: isWarning ? 'warning' : 'failed',
        message: error.message,
        nextSteps: error.nextSteps,
      })
      result.exitCode ||= isWarning ? 0 : error.exitCode
      return undefined
    }
  }
  const link = await attempt(
    'connection',
    () => openLink(options),
    ({project}) => `${project.name} at ${project.server.http.url}`,
  )
  if (!link) return result
  const {project} = link
  link.libraries.refetchOnNextUse()
  const comparison = await attempt(
    'project',
    () => compare(link),
    ({snapshot}) => `documents: ${snapshot.documents.length}, diagrams: ${snapshot.diagrams.length}`,
  )
  await attempt('mutations', () => tryMutations(project))
  if (comparison) {
    await attempt(
      'library',
      () => comparison.library(),
      (roots) => `documents: ${roots.length}, now cached`,
    )
    await attempt('patch', () => tryPatch(project, comparison.files.find(({document}) => document)?.document?.root.id))
  }
  await attempt('subscription', () => trySubscription(project))
  await attempt('git', () => tryGit(link), String, true)
  return result
}
