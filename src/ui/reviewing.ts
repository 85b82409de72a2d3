/** Reviews a range of Git revisions, with no server. */
import {isDeepStrictEqual} from 'node:util'
import {withStandIns} from '../diagram/stand-ins'
import type {Diagnostic} from '../errors'
import type {Report} from '../review/report'
import {review} from '../review/review'
import {cachedLibrary} from '../sync/check'
import type {LinkOptions} from '../sync/link/link'
import {checkTexts} from '../sysml/check'
import {versionsOf} from '../workspace/git/revisions'
import type {Workspace} from '../workspace/workspace'

export interface Reviewed {
  report: Report
  /** The paths on either side. */
  files: string[]
  /** The newer side. */
  texts: ReadonlyMap<string, string>
  /** Not a byte differs. */
  isSame: boolean
  /** What `check` says of the newer side. */
  check(): Diagnostic[]
}

export async function reviewRange(
  workspace: Workspace,
  range: string | undefined,
  options: LinkOptions,
): Promise<Reviewed> {
  const [{title, before, after, diagrams}, library] = await Promise.all([
    versionsOf(workspace, range),
    cachedLibrary(workspace, options),
  ])
  return {
    report: review(title, before, after, withStandIns(library), diagrams),
    files: [...before.keys(), ...after.keys()],
    texts: after,
    isSame: isDeepStrictEqual([before, diagrams[0]], [after, diagrams[1]]),
    check: () => checkTexts(after, library),
  }
}
