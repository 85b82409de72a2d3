/** Writes the model as a static site. It needs no server. */
import path from 'node:path'
import type {ModelVersion} from '../../analysis/model-version'
import {publicDiagnostic, SyncError, type Diagnostic} from '../../errors'
import {tableOf} from '../../exchange/writing/table'
import {writeRequirementsFile} from '../../exchange/writing/write-file'
import {siteFiles} from '../../reports/site/site'
import {syntaxDiagnostics} from '../../sysml/diagnostics'
import {Workspace} from '../../workspace/workspace'
import {recentLog} from '../history/log'
import {loadReadableVersion, type LocalOptions} from '../load-version'
import {commitOf, requireCommit} from '../revisions'
import {arrangementsIn} from '../views'
import {SiteFolder} from './site-folder'

/** The pages tell of no older commits than these. */
const LOGGED_COMMITS = 200

export interface PublishOptions extends LocalOptions {
  /** A commit, a tag or a branch. The working tree by default. */
  revision?: string
  /** The folder to write to, from `cwd`. It must be empty, or hold an earlier site. */
  output: string
  /** By default, the name of the repository's folder. */
  title?: string
}

export interface PublishResult {
  /** The whole path of the first page. */
  index: string
  pages: number
  /** Statements with a syntax error, and diagram files that are damaged. The site lacks what they say. */
  diagnostics: Diagnostic[]
}

async function versionOf({git}: Workspace, revision: string | undefined, commit: string | undefined): Promise<string> {
  if (!commit) return 'working copy'
  const stamp = await git.ask('log', '-1', '--no-show-signature', '--format=%h of %cs', commit, '--')
  const isEdited =
    revision === undefined && !!(await git.ask('status', '--porcelain', '--', '*.sysml', '*.kerml', '*.diagram'))
  const name = revision !== undefined && revision !== 'HEAD' && !commit.startsWith(revision) ? `${revision}, ` : ''
  return `${name}commit ${stamp}${isEdited ? ', with later edits' : ''}`
}

/** Returns its name. A text that is too long for a workbook still fits into CSV. */
async function writeDownload(
  site: SiteFolder,
  model: ModelVersion,
  commit: string | undefined,
): Promise<string | undefined> {
  const table = tableOf(model)
  const write = async (format: 'xlsx' | 'csv'): Promise<string> => {
    await site.write(`requirements.${format}`, await writeRequirementsFile(format, table, model, commit))
    return `requirements.${format}`
  }
  return table.rows.length === 0
    ? undefined
    : write('xlsx').catch((error: unknown) =>
        error instanceof SyncError ? write('csv') : Promise.reject(error as Error),
      )
}

export async function publish(options: PublishOptions): Promise<PublishResult> {
  const {cwd = process.cwd(), revision, output} = options
  const workspace = await Workspace.open(cwd, false)
  const commit = revision === undefined ? undefined : await requireCommit(workspace, revision)
  const model = await loadReadableVersion(workspace, {...options, commit, forDrawing: true})
  const head = commit ?? (await commitOf(workspace, 'HEAD'))
  const site = await SiteFolder.open(path.resolve(cwd, output))
  const diagnostics = [...model.compilation.trees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree))
  const files = siteFiles({
    model,
    title: options.title ?? path.basename((await workspace.git.top()) ?? workspace.directory),
    version: await versionOf(workspace, revision, head),
    arrangements: await arrangementsIn(workspace, model, diagnostics, head),
    log: head ? await recentLog(workspace, head, LOGGED_COMMITS) : [],
    download: await writeDownload(site, model, head),
  })
  let pages = 0
  for await (const [file, content] of files) {
    await site.write(file, content)
    pages += Number(file.endsWith('.html'))
  }
  await site.finish()
  return {index: path.join(site.path, 'index.html'), pages, diagnostics: diagnostics.map(publicDiagnostic)}
}
