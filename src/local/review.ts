/** Reviews a range of Git revisions, with no server. */
import {isDeepStrictEqual} from 'node:util'
import {withStandIns} from '../diagram/scene/stand-ins'
import type {Diagnostic} from '../errors'
import type {Report} from '../reports/review/report'
import {review} from '../reports/review/review'
import {compileLibrary} from '../sysml/compile/library-texts'
import {checkTexts} from '../sysml/validate/check'
import {withLevels} from '../sysml/validate/codes'
import {KEPT_FILE} from '../workspace/libraries'
import type {Workspace} from '../workspace/workspace'
import {withFormerNames} from './former-names'
import {cachedLibrary, type LocalOptions} from './offline-library'
import {versionsOf} from './revisions'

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
  options: LocalOptions,
): Promise<Reviewed> {
  const [{title, start, before, after, lent, diagrams}, cached] = await Promise.all([
    versionsOf(workspace, range),
    cachedLibrary(workspace, options),
  ])
  const levels = workspace.config.rules
  const library = compileLibrary(lent[1], cached)
  const isSameLibrary = isDeepStrictEqual(...lent)
  const newer = withStandIns(library)
  const older = isSameLibrary ? newer : withStandIns(compileLibrary(lent[0], cached))
  const changed = [...new Set(lent.flatMap((texts) => [...texts.keys()]))].filter(
    (file) => lent[0].get(file) !== lent[1].get(file),
  )
  // A library is named once, however many files it has.
  const unreviewed = [...new Set(changed.map((file) => KEPT_FILE.exec(file)?.[0] ?? file))].sort()
  const report = review(title, before, after, newer, diagrams, {formerLibrary: older, levels})
  const findings = await withFormerNames(workspace, start, report.findings)
  return {
    report: {...report, findings, ...(unreviewed.length > 0 && {unreviewed})},
    files: [...before.keys(), ...after.keys()],
    texts: after,
    isSame: isSameLibrary && isDeepStrictEqual([before, diagrams[0]], [after, diagrams[1]]),
    check: () => withLevels(checkTexts(after, library), levels),
  }
}
