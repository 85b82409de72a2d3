/** `pull --commit`: a commit of just the pulled files, whose message lists the changes. */
import {SyncError} from '../../errors'
import {changeHash, PULL_SUBJECT, pullTrailer} from '../../local/commits'
import {MANIFEST_FILE} from '../../workspace/layout'
import type {DiagramState} from '../compare/diagrams/diagram-state'
import {listedPaths, localStatus, pathOf, type FileState} from '../compare/file-state'
import type {Link} from '../link/link'
import type {PullResult} from './pull'

const MAX_LISTED_CHANGES = 100

function commitMessage({project, changes, diagrams = [], libraries = []}: PullResult, trailer: string): string {
  const lines = changes
    .slice(0, MAX_LISTED_CHANGES)
    .map(({change, kind, name, from}) => `- ${change} ${kind} ${from && from !== name ? `${from} -> ` : ''}${name}`)
  if (changes.length > lines.length) lines.push(`- and ${changes.length - lines.length} more`)
  return [
    `${PULL_SUBJECT} ${project} in SysON`,
    '',
    ...lines,
    ...libraries.map(({change, name, version}) => `- ${change} the library ${name} ${version}`),
    ...diagrams.slice(0, MAX_LISTED_CHANGES).map(({change, view}) => `- ${change} the diagram of ${view}`),
    '',
    trailer,
  ]
    .join('\n')
    .replace(/[^\n\P{Cc}]/gu, ' ')
}

/** A commit of pulled changes must not sweep up the user's own uncommitted edits to the same files. */
export function requireCommittable(link: Link, files: FileState[]): Promise<void> {
  return requireClean(link, files.filter((one) => one.local && localStatus(one) !== 'unchanged').map(pathOf))
}

export function requireCommittableDiagrams(link: Link, diagrams: DiagramState[]): Promise<void> {
  const edited = diagrams.filter(({incoming, outgoing}) => incoming.length > 0 && outgoing.length > 0)
  return requireClean(
    link,
    edited.map(({path}) => path),
  )
}

async function requireClean({workspace}: Link, paths: string[]): Promise<void> {
  if (!(await workspace.git.top()))
    throw new SyncError('usage', 'There is no Git repository here to commit to.', [
      "Run 'git init', or pull without --commit.",
    ])
  const dirty: string[] = []
  for (const path of paths) {
    if (await workspace.git.hasChanged(workspace.gitPath(path))) dirty.push(path)
  }
  if (dirty.length === 0) return
  throw new SyncError('refused', `Not pulled: the commit would include your own edits to ${listedPaths(dirty)}.`, [
    'Commit those first, or pull without --commit.',
  ])
}

/** Returns false if Git has these texts already. */
export async function commitPull(
  {workspace, project, reporter}: Link,
  result: PullResult,
  otherPaths: string[] = [],
): Promise<boolean> {
  const history = workspace.history()
  const changed = [
    ...result.files,
    ...(result.diagrams ?? []).map(({file}) => ({path: file, from: file})),
    {path: workspace.manifestPath, from: undefined},
  ]
  const hashOf = async ({path, from = path}: {path: string; from?: string}): Promise<string[]> => {
    const [committed, pulled] = await Promise.all([history.versionAt('HEAD', [from]), workspace.folder.read(path)])
    return committed?.text === pulled ? [] : [changeHash(committed?.text, pulled)]
  }
  const hashes = (await Promise.all(changed.slice(0, MAX_LISTED_CHANGES).map(hashOf))).flat()
  const paths = [...result.files.flatMap(({path, from = path}) => [path, from]), ...otherPaths]
  const touched = paths.map((file) => workspace.gitPath(file))
  for (const submodule of new Set(touched.flatMap((file) => workspace.git.submoduleOf(file)?.path ?? [])))
    reporter.warn(`The files in the submodule ${submodule} are committed there. Push that repository before this one.`)
  return workspace.git.commit(
    [...new Set(touched), MANIFEST_FILE],
    commitMessage(result, pullTrailer(project.id, hashes)),
  )
}
