/** A branch's own project: a duplicate of the linked one, with the branch's text pushed into it in place. */
import {SyncError} from '../errors'
import {merge} from '../sysml/merge/merge'
import {discard} from '../syson/client/events'
import {Project} from '../syson/project/project'
import {findStamp, readStamp, textHash} from '../syson/project/stamp'
import {compare} from './compare/compare'
import {languageOfFile, type FileState} from './compare/file-state'
import {compareDiagrams} from './diagrams/compare-diagrams'
import {pushDiagrams} from './diagrams/push-diagrams'
import type {Link} from './link/link'
import {outgoing} from './push/outgoing'
import {planPush} from './push/plan-push'
import {readOnlyDocuments} from './push/read-only'
import {apply} from './push/apply'
import {rootsAfter} from './push/with-diagrams'
import type {Change} from '../sysml/changes'
import {useLibrary} from '../syson/library/published'
import {dependencyMark} from '../syson/project/stamp'
import {compareDependencies} from './libraries/dependencies'
import {planLibraries, withLibraryFiles} from './libraries/push-libraries'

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

const ATTEMPTS = 3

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

/** What the branch's text is compared with: the text that it last had in the preview, or else its base. */
function previewBase(file: FileState): string | undefined {
  const {document, base, journal, withoutLapsed} = file
  const previewed = document?.stamp?.preview
  if (!previewed) return base?.text
  const synced = journal.at(-1)?.text
  if (previewed.text === null || (withoutLapsed !== undefined && !base)) return undefined
  if (withoutLapsed === undefined || synced === undefined) return previewed.text
  return merge(synced, previewed.text, withoutLapsed, {
    prefer: 'ours',
    keepsDeletions: true,
    language: languageOfFile(file),
  }).text
}

/** The branch wins, but what it has not pulled, such as a new diagram, stays. */
function previewed(file: FileState): FileState['local'] {
  const {local, remote} = file
  const base = previewBase(file)
  if (!local) return base === undefined ? remote : undefined
  return {
    path: local.path,
    text: remote
      ? merge(base ?? file.document.stamp?.text, local.text, remote.text, {
          prefer: 'ours',
          language: languageOfFile(file),
        }).text
      : local.text,
  }
}

async function pushInto(link: Link, of: Project): Promise<Change[]> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const comparison = await compare(link, {original: of.id})
    const libraries = await planLibraries(link, comparison, await compareDependencies(link, comparison), {})
    for (const {library, change} of libraries.uses) await useLibrary(link.project, library, change.from !== undefined)
    if (libraries.uses.length > 0) continue
    const files = withLibraryFiles(comparison.files, libraries.files).filter((file) => file.document ?? file.local)
    outgoing(
      files.map(({key, local}) => ({kind: 'unlinked', key, local, journal: [], isExcluded: false})),
      {},
    )
    const {readOnly} = await readOnlyDocuments(link, files)
    const input = {
      files,
      readOnly,
      versions: new Map(
        files
          .filter(({isExcluded, key}) => !isExcluded && !readOnly.has(key))
          .map((file) => [file, libraries.files.get(file) ?? previewed(file)]),
      ),
      remote: await comparison.remoteModel(),
      library: await comparison.library(),
      diagrams: [],
      dependencies: dependencyMark(comparison.snapshot.dependencies),
      projectId: link.project.id,
      origin: {branch: '', commits: []},
      preview: ({local}: FileState) => ({id: link.project.id, of: of.id, text: local?.text ?? null}),
    }
    const plan = planPush(input, {force: true})
    plan.warnings.forEach((warning) => link.reporter.warn(warning))
    if (!(await apply(link, plan, {parked: comparison.parked}))) continue
    const diagrams = await compareDiagrams(link, comparison, {pushed: rootsAfter(plan), isForced: true})
    if (diagrams) await pushDiagrams(link, diagrams, comparison.snapshot, {isSelected: () => true, isPreview: true})
    return plan.changes
  }
  throw new SyncError('refused', 'The preview keeps changing in SysON.', ['Wait a moment, then run this again.'])
}

export async function preview(link: Link, options: PreviewOptions = {}): Promise<PreviewResult> {
  const {project: linked, reporter} = link
  const {server} = linked
  const branch = await branchOf(link, options)
  const tag = `[${textHash(`${linked.id} ${branch}`).slice(0, 8)}]`
  const name = `${linked.name.slice(0, 100)}: preview of ${branch.slice(0, 100)} ${tag}`
  let project: Project | undefined
  for (const info of (await server.listProjects()).filter((one) => one.name.endsWith(tag))) {
    if (!project && (await isPreview(new Project(server, info), linked))) project = new Project(server, info)
  }
  const result = (one: Project, changes: Change[]): PreviewResult => ({
    id: one.id,
    name: one.name,
    url: `${server.http.url}/projects/${one.id}/edit`,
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
  if (project) return result(project, await pushInto({...link, project}, linked))
  if ((await link.workspace.folder.list()).texts.size === 0)
    throw new SyncError('usage', 'There is no model file to preview.', ['Run this in the folder of the model.'])
  reporter.progress(`Duplicating ${linked.name}`)
  const copy = new Project(server, {id: await server.duplicateProject(linked.id), name})
  try {
    const changes = await pushInto({...link, project: copy}, linked)
    await server.renameProject(copy.id, name)
    return result(copy, changes)
  } catch (error) {
    await discard(copy).catch(() => undefined)
    throw error
  }
}
