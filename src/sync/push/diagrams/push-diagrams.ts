/** Carries the diagram files to SysON, once the text is there. */
import {VIEW, withAspects, type Arrangement} from '../../../diagram/file/arrangement'
import {writeDiagramFile} from '../../../diagram/file/file'
import {addressOf, kindOfKey, shortened} from '../../../diagram/file/keys'
import type {Terms} from '../../../diagram/file/terms'
import {pictureOfView, whyEmpty} from '../../../diagram/meaning/pictures'
import {shortCommit} from '../../../local/commits'
import {rootOf} from '../../../model/element'
import {emptyPatch} from '../../../model/patch'
import {writeLogs, type DiagramLog, type StoredLog} from '../../../syson/patch/diagram-log'
import {PatchSender} from '../../../syson/patch/patch-sender'
import type {Page} from '../../../syson/project/ledger-page'
import {CannotOpen} from '../../../syson/project/open-diagram'
import {failure} from '../../../syson/project/project'
import type {Snapshot} from '../../../syson/project/project-zip'
import type {History} from '../../../workspace/git/history'
import type {RecordedEdit} from '../../../workspace/operations'
import {besideFile} from '../../compare/diagrams/beside-file'
import {
  changeOf,
  isDeletedByPush,
  type DiagramComparison,
  type DiagramOptions,
} from '../../compare/diagrams/compare-diagrams'
import {choicesHash} from '../../compare/diagrams/diagram-cells'
import {diagramPageAfterPush, pagesOfDeletedViews} from '../../compare/diagrams/diagram-pages'
import type {DiagramChange, DiagramState} from '../../compare/diagrams/diagram-state'
import {asFile} from '../../compare/diagrams/reading'
import {fileFor, recordDiagrams, unchanged, writeFile, type Settled} from '../../compare/diagrams/record-diagrams'
import {undrawnElements, undrawnLines} from '../../compare/diagrams/undrawn'
import {eventOriginOf, originOf} from '../../compare/origin'
import {warnOfStale} from '../../compare/stale'
import {StoredLedger, withPages} from '../../compare/stored-ledger'
import type {Link} from '../../link/link'
import type {PushOptions} from '../../link/push-options'
import {UNFIT_FILTER} from './edits'
import {lackedBy} from './first-look'
import {Job} from './job'
import {planDiagrams, refiltered, withoutDeadLines, type DiagramPlan} from './plan-diagrams'
import {runJobs} from './run-jobs'

const MAX_COMMITS = 50

export interface DiagramPush extends PushOptions {
  isSelected: (path: string) => boolean
  /** Whether a file uses a name from a model file that is not pushed for a conflict. */
  waits?: (text: string) => boolean
  /** The files stay as they are, and nothing is recorded. */
  isPreview?: boolean
  wanted?: DiagramOptions['wanted']
}

/** Where a browser opens a view's diagram. */
export interface DiagramLink {
  view: string
  url: string
}

export interface PushedDiagrams {
  changes: DiagramChange[]
  drawn: string[]
  links: DiagramLink[]
  /** The titles of those that were deleted. */
  deleted: string[]
  backup?: string
}

function warnOfUnmet({reporter}: Link, job: Job, terms: Terms): void {
  const {local, path: file, view} = job.state
  const warn = (key: string, what: string): void => {
    const message = `${key === VIEW ? view : `the ${kindOfKey(key)} ${addressOf(shortened(key))}`} ${what}`
    const line = local?.written.lines.get(key) ?? 1
    reporter.warn(local ? {severity: 'warning', code: 'diagram', message, file, line, column: 1} : message)
  }
  for (const {key, name, value = ''} of job.unmet) {
    const why =
      name === 'filter' && UNFIT_FILTER.test(value) ? ", which cannot filter a column by text with ',' or ':'" : ''
    warn(key, `does not take "${name}" in SysON${why}`)
  }
  for (const key of job.isNew && job.reading ? job.file.items.keys() : [])
    if (!job.reading?.items.has(key)) warn(key, 'is not drawn by SysON')
  const lacking = job.isFirstDrawing && job.reading ? lackedBy(job.reading, terms) : []
  if (lacking.length > 0) reporter.warn(`SysON cannot draw all of ${view}. Its diagram lacks ${lacking.join(', ')}.`)
}

async function warnOfPlan(
  {reporter}: Link,
  {history, model}: DiagramComparison,
  plan: DiagramPlan,
  selected: DiagramState[],
): Promise<void> {
  for (const [view, why] of plan.skipped) reporter.warn(`The view ${view} is not drawn: ${why}.`)
  for (const {owner, view} of plan.drawn) {
    const why = owner && whyEmpty(owner, pictureOfView(owner, model.terms, undefined))
    if (why) reporter.warn(`The diagram of ${view} is empty: ${why}.`)
  }
  for (const {view, path} of plan.spared)
    reporter.warn(
      `${path} is deleted, and the diagram of ${view} stays. 'syson-sync push --allow-diagram-loss' deletes it.`,
    )
  const doubtful = selected.filter(
    ({local, recorded, incoming, log}) => local && !recorded && incoming.length > 0 && choicesHash(local) !== log?.last,
  )
  if (doubtful.length > 0 && (await history.isShallow()))
    reporter.warn(
      `Git's history here is too shallow to tell who changed ${doubtful.map(({path}) => path).join(', ')}, so SysON's layout stays. Run 'git fetch --unshallow'.`,
    )
  for (const {path} of selected.filter(({contested}) => contested.length > 0))
    reporter.warn(`${path} changes what has changed in SysON too. There SysON's version stays.`)
}

async function logFor(
  history: History,
  state: DiagramState,
  file: Arrangement,
  more: Partial<DiagramLog>,
): Promise<(DiagramLog & {rootId: string})[]> {
  const {owner, path, paths, log, recorded, remote} = state
  if (!owner) return []
  const commits = (await history.commitsOf(paths)).map(shortCommit)
  return [
    {
      rootId: rootOf(owner).id,
      view: owner.elementId,
      path,
      // A late job of an older commit sends nothing.
      last:
        log && commits[0] && log.commits.slice(1).includes(commits[0]) && state.outgoing.length === 0
          ? log.last
          : choicesHash(file),
      commits: [...new Set([...commits, ...(log?.commits ?? [])])].slice(0, MAX_COMMITS),
      undrawn: log?.undrawn ?? recorded?.stored.undrawn ?? (remote ? undrawnElements(remote, file) : []),
      isNoted: true,
      ...more,
    },
  ]
}

/** The diagram as SysON has it, and as it is about to be. */
function recordedEdit({path, view, local, remote, outgoing}: DiagramState): RecordedEdit {
  const before = remote && asFile(remote)
  const after =
    before && local ? withAspects(before, local, outgoing) : before ? undefined : (local ?? {view, items: new Map()})
  return {path, before: before && writeDiagramFile(before), after: after && writeDiagramFile(after)}
}

async function deleteDiagrams(
  {project, workspace}: Link,
  states: DiagramState[],
  {zip}: Snapshot,
): Promise<string | undefined> {
  if (states.length === 0) return undefined
  const backup = await workspace.state.backUp('project.zip', zip)
  for (const {remote, view} of states) {
    const payload = await project.mutate('deleteRepresentation', {representationId: remote?.diagram.id})
    if (payload.__typename === 'ErrorPayload') throw failure(`delete the diagram of ${view}`, payload)
  }
  return backup
}

function settledAfter(
  comparison: DiagramComparison,
  state: DiagramState,
  job: Job | undefined,
  keepsFiles: boolean,
): Settled {
  const {terms} = comparison.model
  const reading = job?.reading ?? state.remote
  const isDrawn = !state.local && job?.reading
  const arranged = isDrawn ? asFile(besideFile(isDrawn, job.result)) : (job?.result ?? state.local)
  const local = keepsFiles || !arranged ? state.local : reading ? withoutDeadLines(arranged, terms) : arranged
  return {
    ...unchanged(state),
    ...(local && !keepsFiles && fileFor(comparison, state, local)),
    local,
    remote: reading && besideFile(reading, local),
    by: 'push',
    undrawn: job?.reading && [...undrawnElements(job.reading, arranged), ...undrawnLines(job.reading, arranged, terms)],
  }
}

/** Adds what was sent to the ledger, and returns the diagrams' pages as the server has them then. */
async function notePush(link: Link, comparison: DiagramComparison, stored: Snapshot, sent: Settled[]): Promise<Page[]> {
  const ledger = new StoredLedger(stored)
  const {history, cells, model, former} = comparison
  const deletesViews = model !== former && pagesOfDeletedViews(comparison, ledger, {commits: []}).length > 0
  if (sent.length === 0 && !deletesViews) return ledger.diagramPages()
  const origin = eventOriginOf(await originOf(history), await link.workspace.state.requireClone(link.project.id))
  const updates = sent.flatMap((diagram) =>
    diagram.state.owner
      ? {rootId: rootOf(diagram.state.owner).id, page: diagramPageAfterPush(diagram, cells, origin)}
      : [],
  )
  const pages = ledger.changesFor([...updates, ...pagesOfDeletedViews(comparison, ledger, origin)])
  // If a pull has noted these values first, they count as made in SysON, which undoes nobody.
  const isNoted = pages.length > 0 && (await new PatchSender(link.project).apply(emptyPatch(), [], pages))
  return (isNoted ? new StoredLedger(withPages(stored, pages)) : ledger).diagramPages()
}

/** `before` is the project as it was compared, and `stored` as the push of the text has left it. */
export async function pushDiagrams(
  link: Link,
  comparison: DiagramComparison,
  {before: snapshot, stored}: {before: Snapshot; stored: Snapshot},
  options: DiagramPush,
): Promise<PushedDiagrams> {
  const selected = comparison.diagrams.filter(
    ({path, local}) => options.isSelected(path) && !options.waits?.(local?.text ?? ''),
  )
  const plan = planDiagrams(comparison, selected, new Set(snapshot.diagrams.map(({targetId}) => targetId)), options)
  await warnOfPlan(link, comparison, plan, selected)
  warnOfStale(
    link,
    selected.flatMap(({why}) => why),
    false,
  )
  const sent = [...plan.opening.keys(), ...plan.deleting].filter(
    ({outgoing}) => outgoing.length > 0 && comparison.folder,
  )
  const result = {
    changes: sent.map((state) => changeOf(state, state.outgoing, !plan.deleting.includes(state))),
    drawn: plan.drawn.map(({view}) => view),
    links: [] as DiagramLink[],
    deleted: plan.deleting.flatMap(({remote}) => remote?.diagram.name ?? []),
  }
  if (options.dryRun) return result

  await link.recording?.add({project: link.project.id, drawn: [...new Set([...sent, ...plan.drawn])].map(recordedEdit)})
  const backup = await deleteDiagrams(link, plan.deleting, snapshot)
  const building = [...plan.opening.keys()].filter(({remote}) => !remote && comparison.folder)
  const marks = await Promise.all(
    building.map((state) =>
      logFor(comparison.history, state, state.local ?? {view: '', items: new Map()}, {isBuilding: true}),
    ),
  )
  const logsOf = (states: DiagramState[]): StoredLog[] => states.flatMap(({log}) => log ?? [])
  // A view that this push has deleted takes its log along, so that its file makes the diagram again if it comes back.
  const isLost = ({view}: StoredLog): boolean => isDeletedByPush(comparison, view)
  const roots = new Set([...comparison.model.roots.values()].map(({id}) => id))
  const isHeld = ({rootId}: StoredLog): boolean => roots.has(rootId)
  const marked = await writeLogs(
    link.project,
    [...logsOf(building), ...comparison.logs.filter(isLost)].filter(isHeld),
    marks.flat(),
  )
  const jobs = new Map([...plan.opening].map(([state, view]) => [new Job(state, refiltered(comparison, state)), view]))
  const lastRead = await runJobs(link, comparison, jobs, snapshot.diagrams).catch((error: unknown) => {
    // Nothing of the user's is left unsent if only new nodes were to be placed.
    if (!(error instanceof CannotOpen) || [...jobs.keys()].some(({state}) => state.outgoing.length > 0)) throw error
    link.reporter.warn('No diagram can be opened in SysON, so new nodes get no place. That takes a WebSocket.')
    jobs.clear()
    return undefined
  })
  const model = lastRead ?? comparison.model
  for (const job of jobs.keys()) warnOfUnmet(link, job, model.terms)
  const jobOf = new Map([...jobs.keys()].map((job) => [job.state, job]))
  for (const [state, job] of jobOf)
    if (state.outgoing.length === 0 && job.hasWritten) result.changes.push(changeOf(state, [], true))
  result.links = plan.drawn.flatMap((state) => {
    const diagram = jobOf.get(state)?.reading?.diagram
    return diagram ? {view: state.view, url: `${link.project.editorUrl}/${diagram.id}`} : []
  })
  if (!comparison.folder) return result

  const after = {...comparison, model}
  const keepsFiles = !!options.merge || !!options.isPreview
  const settled: Settled[] = []
  const logs: (DiagramLog & {rootId: string})[] = []
  const replaced = [...marked]
  for (const state of [...selected, ...plan.drawn]) {
    const isGone = plan.deleting.includes(state)
    const next = isGone
      ? {...unchanged(state), remote: undefined, by: 'push' as const}
      : settledAfter(after, state, jobOf.get(state), keepsFiles)
    const one = (await writeFile(link, next)) ? next : settledAfter(after, state, jobOf.get(state), true)
    settled.push(one)
    const file = one.local ?? jobOf.get(state)?.result
    const isNews = one.local && options.merge && choicesHash(one.local) !== state.log?.last
    if (!file || !one.remote || !(jobOf.has(state) || isNews)) continue
    logs.push(
      ...(await logFor(comparison.history, state, file, {path: one.path, ...(one.undrawn && {undrawn: one.undrawn})})),
    )
    replaced.push(...logsOf([state]))
  }
  await writeLogs(link.project, replaced.filter(isHeld), logs)
  if (options.isPreview) return result
  const written = settled.filter(({state}) => jobOf.has(state) || plan.deleting.includes(state))
  await recordDiagrams(link, after, settled, await notePush(link, comparison, stored, written))
  return {...result, backup}
}
