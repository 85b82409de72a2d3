/** Who asks the rule, and whether a job of `push --merge` comes too late. */
import {shortCommit} from '../../local/commits'
import type {Stamp} from '../../syson/project/stamp'
import type {History} from '../../workspace/git/history'
import type {Viewpoint} from '../decide/timeline'
import type {Link} from '../link/link'
import type {StoredLedger} from './stored-ledger'

interface Merging {
  history: History
  merged: Stamp['merged']
  ledger: StoredLedger
}

async function latenessOf({history, merged, ledger}: Merging): Promise<Pick<Viewpoint, 'isLate' | 'isRerun'>> {
  const [[newest], [head]] = await Promise.all([history.commits(), history.recentCommits()])
  if (newest === undefined || head === undefined) return {}
  const place = merged?.commits.indexOf(shortCommit(newest)) ?? -1
  // A job that had a conflict has sent only some files, which the ledger alone records.
  return {isLate: place >= 0 || ledger.hasMergeAfter(head), isRerun: place === 0}
}

export async function viewpointOf(
  {project, workspace}: Link,
  clone: string | undefined,
  merging?: Merging,
): Promise<Viewpoint> {
  return {
    projectId: project.id,
    isOnlyProject: Object.keys(workspace.config.remotes ?? {}).length === 0,
    clone,
    isMerging: !!merging,
    ...(merging && (await latenessOf(merging))),
  }
}
