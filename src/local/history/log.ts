/** The commits that changed an element, or the whole model, in the model's terms. It needs no server. */
import {notFound} from '../../analysis/lookup'
import {ModelVersion} from '../../analysis/model-version'
import {addTo} from '../../model/groups'
import type {DescribedChange} from '../../reports/review/report'
import {Workspace} from '../../workspace/workspace'
import {Credit} from './credit'
import {diagramChanges} from './diagram-changes'
import {Past, type PastCommit} from './past'
import type {Step} from './step'
import {startFor, trailOf} from './trail'

export interface LogOptions {
  cwd?: string
  /** A qualified name, a short name, or a plain name that is unique. The whole model by default. */
  element?: string
  /** `A..B`, or one revision for all that leads up to it. */
  range?: string
}

export interface LogEntry {
  commit: string
  date: string
  /** `SysON` for what a pull brought. A commit with changes from both gives two entries. */
  author: string
  subject: string
  changes: DescribedChange[]
}

export interface LogResult {
  /** Newest first. */
  entries: LogEntry[]
  /** Present only if the clone lacks the older commits. */
  isShallow?: true
}

/** What a merge has changed itself: all that it did not take from one of its parents. */
function ownChanges([first = [], ...others]: DescribedChange[][]): DescribedChange[] {
  const isSame = (one: DescribedChange, other: DescribedChange): boolean =>
    one.change === other.change &&
    one.name === other.name &&
    one.excerpt === other.excerpt &&
    (one.details.length === 0 ||
      one.details.some(({aspect}) => other.details.some((detail) => detail.aspect === aspect)))
  return first.filter((change) => others.every((list) => list.some((other) => isSame(change, other))))
}

function allChanges(step: Step): DescribedChange[] {
  return [...step.compared().changes.map((change) => step.compared().describe(change)), ...diagramChanges(step)]
}

function entriesOf(commit: PastCommit, changes: DescribedChange[][], credit: Credit): LogEntry[] {
  const [parent] = commit.parents
  if (!parent || commit.id === '' || commit.isCut) return []
  const byAuthor = new Map<string, DescribedChange[]>()
  for (const change of ownChanges(changes)) addTo(byAuthor, credit.authorOf(commit, parent.step, change), change)
  const [subject = ''] = commit.message.split('\n')
  return [...byAuthor].map(([author, own]) => ({commit: commit.id, date: commit.date, author, subject, changes: own}))
}

async function wholeLog(past: Past, credit: Credit, mostCommits: number): Promise<LogEntry[]> {
  const entries: LogEntry[] = []
  let count = 0
  for await (const commit of past.commits()) {
    if (++count > mostCommits) break
    entries.push(
      ...entriesOf(
        commit,
        commit.parents.map(({step}) => allChanges(step)),
        credit,
      ),
    )
  }
  return entries
}

/** The changes to the whole model in the latest commits up to this one. */
export async function recentLog(workspace: Workspace, commit: string, mostCommits: number): Promise<LogEntry[]> {
  return wholeLog(await Past.open(workspace, commit), await Credit.of(workspace), mostCommits)
}

export async function log({cwd = process.cwd(), element, range}: LogOptions = {}): Promise<LogResult> {
  const workspace = await Workspace.open(cwd, false)
  const [past, credit] = await Promise.all([Past.open(workspace, range), Credit.of(workspace)])
  const result: LogResult = {entries: [], ...(past.isShallow && {isShallow: true})}
  if (element === undefined) return {...result, entries: await wholeLog(past, credit, Infinity)}
  const model = ModelVersion.of(past.sources.texts, [])
  const start = startFor(model, element)
  let wasThere = !!start.spot
  for await (const {commit, steps} of trailOf(past, start)) {
    wasThere ||= steps.some(({earlier}) => earlier.spot)
    result.entries.push(
      ...entriesOf(
        commit,
        steps.map(({changes}) => changes),
        credit,
      ),
    )
  }
  if (!wasThere) throw notFound(model, element, past.isShallow ? "This shallow clone's history" : 'The history')
  return result
}
