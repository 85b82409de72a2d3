/** Reviews a range of Git revisions, with no server. */
import {isDeepStrictEqual} from 'node:util'
import {ModelVersion, readableTexts} from '../analysis/model-version'
import {withStandIns} from '../diagram/scene/stand-ins'
import {publicDiagnostic, type Diagnostic} from '../errors'
import {once} from '../once'
import type {Report, RequirementChange, ReviewedChange} from '../reports/review/report'
import {review as compareVersions} from '../reports/review/review'
import type {ViewChange} from '../reports/review/views'
import {compileLibrary, hasStandardLibrary} from '../sysml/compile/library-texts'
import {checkTexts} from '../sysml/validate/check'
import {withLevels} from '../sysml/validate/codes'
import {KEPT_FILE} from '../workspace/libraries'
import {Workspace} from '../workspace/workspace'
import {isPullCommit, PULL_SUBJECT} from './commits'
import {withFormerNames} from './former-names'
import {cachedLibrary, type LocalOptions} from './load-version'
import {Renames} from './renames'
import {rangeOf, sourcesAt} from './revisions'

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

/** Who has changed the model's files, the busiest first. A pull's commit counts for SysON, and uncommitted edits for this user. */
async function authorsOf(workspace: Workspace, start: string, end: string | undefined): Promise<string[]> {
  const {git} = workspace
  const files = ['--', '*.sysml', '*.kerml', '*.diagram']
  const log = await git.ask(
    'log',
    '-z',
    '--no-merges',
    '--no-show-signature',
    '--format=%aN%n%B',
    `${start}..${end ?? 'HEAD'}`,
    ...files,
  )
  const commits = (log ?? '')
    .split('\0')
    .filter(Boolean)
    .map((entry) => entry.split(/\n(.*)/s))
  const names = commits.map(([author = '', message = '']) =>
    message.startsWith(PULL_SUBJECT) && isPullCommit(message) ? 'colleagues in SysON' : author,
  )
  if (!end && (await git.ask('status', '--porcelain', ...files)))
    names.push((await git.ask('config', 'user.name')) ?? 'you')
  const count = (name: string): number => names.filter((one) => one === name).length
  return [...new Set(names)].sort((a, b) => count(b) - count(a))
}

export async function reviewRange(
  workspace: Workspace,
  range: string | undefined,
  options: LocalOptions,
): Promise<Reviewed> {
  const {title, start, end} = await rangeOf(workspace, range)
  const [old, now, cached] = await Promise.all([
    sourcesAt(workspace, start),
    sourcesAt(workspace, end),
    cachedLibrary(workspace, options),
  ])
  const [before, after] = [old.texts, now.texts]
  const lent = [old.lent, now.lent] as const
  const diagrams: [Map<string, string>, Map<string, string>] = [
    readableTexts(old.diagrams),
    readableTexts(now.diagrams),
  ]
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
  const report = compareVersions(title, before, after, newer, diagrams, {
    formerLibrary: older,
    levels,
    columns: workspace.config.requirements?.columns,
  })
  const findings = await withFormerNames(
    report.findings,
    start,
    new Renames(
      workspace,
      once(() => ModelVersion.of(after, newer)),
      newer,
    ),
  )
  return {
    report: {
      ...report,
      findings,
      authors: await authorsOf(workspace, start, end),
      lacksLibrary: !hasStandardLibrary(library),
      ...(unreviewed.length > 0 && {unreviewed}),
    },
    files: [...before.keys(), ...after.keys()],
    texts: after,
    isSame: isSameLibrary && isDeepStrictEqual([before, diagrams[0]], [after, diagrams[1]]),
    check: () => withLevels(checkTexts(after, library), levels),
  }
}

export interface ReviewOptions extends LocalOptions {
  /** `BASE`, `BASE..HEAD` or `BASE...HEAD`. By default, from the merge base with the default branch to the working tree. */
  range?: string
}

/** What `review --json` prints. */
export interface ReviewResult {
  title: string
  findings: Diagnostic[]
  diagnostics: Diagnostic[]
  changes: ReviewedChange[]
  unreviewed?: string[]
  diagrams?: {view: string; change: ViewChange['change']; file: string | null}[]
  requirements?: RequirementChange[]
  previewUrl?: string
}

export function resultOfReview(report: Report): ReviewResult {
  const {title, findings, diagnostics, changes, views, requirements, unreviewed, previewUrl} = report
  return {
    title,
    findings: findings.map(publicDiagnostic),
    diagnostics: diagnostics.map(publicDiagnostic),
    changes,
    requirements: requirements.length > 0 ? requirements : undefined,
    unreviewed,
    previewUrl,
    diagrams: views.length > 0 ? views.map(({view, change, file}) => ({view, change, file})) : undefined,
  }
}

export async function review(options: ReviewOptions = {}): Promise<ReviewResult> {
  const workspace = await Workspace.open(options.cwd ?? process.cwd(), false)
  return resultOfReview((await reviewRange(workspace, options.range, options)).report)
}
