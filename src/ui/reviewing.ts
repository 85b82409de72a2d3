/** Reviews a range of Git revisions, with no server. */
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
  const [{title, before, after}, library] = await Promise.all([
    versionsOf(workspace, range),
    cachedLibrary(workspace, options),
  ])
  return {
    report: review(title, before, after, library ?? []),
    files: [...before.keys(), ...after.keys()],
    texts: after,
    isSame: before.size === after.size && [...before].every(([file, text]) => after.get(file) === text),
    check: () => checkTexts(after, library),
  }
}
