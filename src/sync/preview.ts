/** A branch's own project: a duplicate of the linked one, with the branch's text pushed into it in place. */
import {SyncError} from '../errors'
import type {Change} from '../sysml/changes'
import {discard} from '../syson/project/events'
import {Project} from '../syson/project/project'
import {useLibrary} from '../syson/project/published'
import {findStamp, readStamp, textHash} from '../syson/project/stamp'
import {compare, previewSender} from './compare/compare'
import {compareDependencies} from './compare/dependencies'
import {duplicate, removeLeftCopy} from './duplicate'
import type {Link} from './link/link'
import {mergeOntoRemote} from './push/merging'
import {untilStored} from './push/push'
import {planLibraries} from './push/push-libraries'
import {send} from './push/send'
import {wholeRoute, type Choice} from './push/whole-route'
import {withDiagrams} from './push/with-diagrams'

export interface PreviewResult {
  id: string
  name: string
  /** Where it opens in a browser. */
  url: string
  changes: Change[]
  deleted: boolean
}

export interface PreviewOptions {
  /** The checked-out branch by default. */
  branch?: string
  delete?: boolean
  /** With `delete`: a branch that has no preview is no error. */
  missingOk?: boolean
}

/** Whatever the branch breaks or deletes is what its preview is to show. */
const OPTIONS = {force: true, allowDiagramLoss: true}

async function branchOf({workspace}: Link, options: PreviewOptions): Promise<string> {
  const branch = options.branch || (await workspace.git.position())?.branch
  if (branch) return branch
  throw new SyncError('usage', 'No branch is checked out, so the preview has no name.', [
    ['syson-sync preview --branch NAME', 'say which branch this is'],
  ])
}

/** Only a project whose stamps name both it and the linked one was made here; a copy of a preview has another ID. */
async function isPreview(project: Project, of: Project): Promise<boolean> {
  const stamps = (await project.snapshot()).documents.map(({annotations, name}) =>
    readStamp(findStamp(annotations) ?? '', name),
  )
  return stamps.some((stamp) => stamp?.preview?.id === project.id && stamp.preview.of === of.id)
}

/** The branch wins every conflict, but what it has not pulled, such as a new diagram, stays. Nothing to try again. */
async function pushOnce(link: Link, of: Project): Promise<Change[] | undefined> {
  const comparison = await compare(link, {original: of.id})
  const libraries = await planLibraries(link, comparison, await compareDependencies(link, comparison), {})
  for (const {library, change} of libraries.uses) await useLibrary(link.project, library, change.from !== undefined)
  if (libraries.uses.length > 0) return undefined
  const merging = await mergeOntoRemote(comparison, comparison.files, {}, 'ours')
  const ownTexts = new Map(comparison.files.map(({key, local}) => [key, local?.text]))
  const mark: Choice['preview'] = ({key}) => ({id: link.project.id, of: of.id, text: ownTexts.get(key) ?? null})
  const choice = {selected: comparison.files, libraryFiles: libraries.files, merging, preview: mark}
  const route = {...(await wholeRoute(link, comparison, choice, OPTIONS)), sender: previewSender(link.project.id)}
  const sent = await send(link, route, OPTIONS)
  if (sent) await withDiagrams(link, comparison, sent, {force: true, isSelected: () => true, isPreview: true})
  return sent?.result.changes
}

function pushInto(link: Link, of: Project): Promise<Change[]> {
  return untilStored(link, () => pushOnce(link, of))
}

export async function preview(link: Link, options: PreviewOptions = {}): Promise<PreviewResult> {
  const {project: linked, reporter} = link
  const {server} = linked
  const branch = await branchOf(link, options)
  const tag = `[${textHash(`${linked.id} ${branch}`).slice(0, 8)}]`
  const name = `${linked.name.slice(0, 100)}: preview of ${branch.slice(0, 100)} ${tag}`
  const unfinished = `Unfinished preview ${tag}`
  const projects = await server.listProjects()
  await removeLeftCopy(link, projects)
  let project: Project | undefined
  for (const info of projects.filter((one) => one.name.endsWith(tag))) {
    const isOurs = async (): Promise<boolean> =>
      info.name === unfinished || isPreview(new Project(server, info), linked)
    if (!project && (await isOurs())) project = new Project(server, {...info, name})
  }
  const result = (one: Project, changes: Change[]): PreviewResult => ({
    id: one.id,
    name: one.name,
    url: one.editorUrl,
    changes,
    deleted: !!options.delete,
  })

  if (options.delete) {
    if (!project && options.missingOk) return {id: '', name, url: '', changes: [], deleted: false}
    if (!project)
      throw new SyncError('usage', `${linked.name} has no preview of ${branch} that syson-sync made.`, [
        'Check the name of the branch. Nothing was deleted.',
      ])
    await discard(project)
    return result(project, [])
  }
  const finish = async (copy: Project): Promise<PreviewResult> => {
    const changes = await pushInto({...link, project: copy}, linked)
    if (!projects.some((one) => one.id === copy.id && one.name !== unfinished))
      await server.renameProject(copy.id, name)
    return result(copy, changes)
  }
  if (project) return finish(project)
  if ((await link.workspace.folder.list()).texts.size === 0)
    throw new SyncError('usage', 'There is no model file to preview.', ['Run this in the folder of the model.'])
  reporter.progress(`Duplicating ${linked.name}`)
  const copy = new Project(server, {id: await duplicate(link, projects), name})
  try {
    // Under this name the next run finds it, should this one not get to its end.
    await server.renameProject(copy.id, unfinished)
    return await finish(copy)
  } catch (error) {
    await discard(copy).catch(() => undefined)
    throw error
  }
}
