/** The model files as Git has them. */
import {existsSync} from 'node:fs'
import path from 'node:path'
import type {DiagramTexts} from '../analysis/model-version'
import {SyncError} from '../errors'
import {KERML_FILE, MODEL_FILE} from '../workspace/disk/safe-path'
import {Folder} from '../workspace/folder'
import {Git} from '../workspace/git/git'
import {KEPT_FILE} from '../workspace/libraries'
import type {Workspace} from '../workspace/workspace'

const DEFAULT_BRANCHES = ['origin/HEAD', 'origin/main', 'origin/master', 'main', 'master']

/** The files of one version of a model, by path. */
export interface Sources {
  texts: Map<string, string>
  /** The files that only lend their names: libraries, and KerML that is not switched on. */
  lent: Map<string, string>
  diagrams: DiagramTexts
}

export interface Range {
  title: string
  start: string
  /** Missing for the working tree. */
  end?: string
}

export function commitOf({git}: Workspace, revision: string): Promise<string | undefined> {
  return git.ask('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision || 'HEAD'}^{commit}`)
}

export async function requireCommit(workspace: Workspace, revision: string): Promise<string> {
  const commit = await commitOf(workspace, revision)
  if (commit) return commit
  if (!(await workspace.git.top()))
    throw new SyncError('usage', 'This folder is not in a Git repository.', ['Run this in a clone of the model.'])
  throw new SyncError('usage', `Git has no revision "${revision}".`, [
    'Check its spelling. In CI, fetch the whole history and the target branch.',
  ])
}

async function mergeBase(workspace: Workspace, first: string, second: string): Promise<string> {
  const base = await workspace.git.ask(
    'merge-base',
    await requireCommit(workspace, first),
    await requireCommit(workspace, second),
  )
  if (base) return base
  throw new SyncError('usage', `${first} and ${second || 'HEAD'} have no commit in common here.`, [
    ['git fetch --unshallow', 'get the whole history'],
  ])
}

async function defaultBranch(workspace: Workspace): Promise<string> {
  await requireCommit(workspace, 'HEAD')
  for (const branch of DEFAULT_BRANCHES) if (await commitOf(workspace, branch)) return branch
  throw new SyncError('usage', 'Git does not say which branch is the default one.', [
    ['syson-sync review BASE', 'name what to compare with'],
  ])
}

/** The files at a commit, without those that are ignored today. A submodule counts if it is checked out, as in a push. */
export async function textsAt(
  workspace: Workspace,
  commit: string,
  folder = workspace.folder,
  directory = workspace.directory,
): Promise<Map<string, string>> {
  const git = new Git(directory)
  const blobs = new Map<string, string>()
  const inSubmodules: [string, string][] = []
  for (const line of (await git.run('ls-tree', '-r', '-z', commit)).split('\0')) {
    const [, kind, id = '', name = ''] = /^1[06]0\d+ (blob|commit) (\w+)\t(.*)$/s.exec(line) ?? []
    const absolute = path.join(directory, name)
    const file = kind && folder.relative(absolute)
    if (kind === 'blob' && file && !(await folder.isExcluded(file))) blobs.set(file, id)
    const touchesModel = file !== undefined || new Folder(absolute).relative(folder.root) !== undefined
    if (kind !== 'commit' || !touchesModel || !existsSync(path.join(absolute, '.git'))) continue
    if (!(await new Git(absolute).ask('rev-parse', '--verify', '--quiet', `${id}^{commit}`)))
      throw new SyncError('usage', `The submodule ${name} lacks the commit ${id.slice(0, 12)}.`, [
        'Fetch its whole history.',
      ])
    inSubmodules.push(...(await textsAt(workspace, id, folder, absolute)))
  }
  const texts = await git.blobs([...new Set(blobs.values())])
  return new Map([
    ...[...blobs].map(([file, blob]): [string, string] => [file, texts.get(blob) ?? '']),
    ...inSubmodules,
  ])
}

/** With no commit, those of the working tree. Its libraries stand in for any that Git does not hold as text, such as sysand's. */
export async function sourcesAt(workspace: Workspace, commit: string | undefined): Promise<Sources> {
  const {folder, directory, unsyncedKerml, diagrams} = workspace
  const libraries = await workspace.libraries.read()
  if (!commit) {
    const [own, kerml, drawn] = await Promise.all([folder.list(), unsyncedKerml?.list(), diagrams?.list()])
    return {texts: own.texts, lent: new Map([...libraries, ...(kerml?.texts ?? [])]), diagrams: drawn ?? new Map()}
  }
  const [all, drawn] = await Promise.all([
    textsAt(workspace, commit, new Folder(folder.root, directory, MODEL_FILE)),
    diagrams && textsAt(workspace, commit, diagrams.files()),
  ])
  const isLent = ([file]: [string, string]): boolean =>
    workspace.libraries.holds(file) || (!!unsyncedKerml && KERML_FILE.test(file))
  return {
    texts: new Map([...all].filter((file) => !isLent(file))),
    lent: new Map([...[...libraries].filter(([file]) => !KEPT_FILE.test(file)), ...[...all].filter(isLent)]),
    diagrams: new Map([...(drawn ?? [])].filter(([file]) => diagrams?.holds(file))),
  }
}

/**
 * `A..B` is two revisions, and `A...B` starts from their merge base. `A` alone ends at the working tree, as does no
 * range at all, which starts from the merge base with the default branch.
 */
export async function rangeOf(workspace: Workspace, range: string | undefined): Promise<Range> {
  const [, from = '', dots, to = ''] =
    /^(.*?)(?:(\.{2,3})(.*))?$/s.exec(range ?? (await defaultBranch(workspace))) ?? []
  const start = await (range === undefined || dots === '...'
    ? mergeBase(workspace, from, to)
    : requireCommit(workspace, from))
  const end = dots ? await requireCommit(workspace, to) : undefined
  return {title: `${from || 'HEAD'} → ${dots ? to || 'HEAD' : 'working tree'}`, start, end}
}
