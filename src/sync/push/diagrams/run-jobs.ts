/** Opens diagrams in SysON, and works on them until each is as its job wants it. */
import {setTimeout as sleep} from 'node:timers/promises'
import {VIEW} from '../../../diagram/file/arrangement'
import {kindOfView} from '../../../diagram/scene/exposure'
import {SyncError} from '../../../errors'
import {storedModel, type StoredModel} from '../../../local/diagram-names'
import type {Element} from '../../../model/element'
import {nameOf} from '../../../model/names'
import {once} from '../../../once'
import {unquote} from '../../../sysml/language/quoting'
import {PatchSender} from '../../../syson/patch/patch-sender'
import {OpenDiagram} from '../../../syson/project/open-diagram'
import type {Diagram} from '../../../syson/project/project-zip'
import type {DiagramComparison} from '../../compare/diagrams/compare-diagrams'
import {readDiagram} from '../../compare/diagrams/reading'
import type {Link} from '../../link/link'
import {aidsPatch, aimsIn} from './aids'
import {tableQuery} from './edits'
import type {Job} from './job'

/** Each round reads the project once, for all the diagrams that are open. */
const OPEN_AT_ONCE = 25
const MAX_ROUNDS = 16
const ATTEMPTS = 3
const GIVE_WAY_MS = 1000

interface Stored {
  model: StoredModel
  diagrams: Map<string, Diagram>
}

async function read({project, libraries}: Link): Promise<Stored> {
  const snapshot = await project.snapshot()
  const library = await libraries.libraryFor(project, snapshot, () => undefined)
  const roots = new Map(snapshot.documents.flatMap(({id, root}) => (root ? [[id, root]] : [])))
  return {model: storedModel(roots, library), diagrams: new Map(snapshot.diagrams.map((one) => [one.id, one]))}
}

async function giveAids(link: Link, jobs: ReadonlyMap<Job, Element>, comparison: DiagramComparison): Promise<void> {
  const drawn = [...jobs.keys()].flatMap((job) => (job.isFirstDrawing ? job.state : []))
  let {model} = comparison
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const current = [...jobs.values()].flatMap(({id}) => model.byId(id) ?? [])
    const patch = aidsPatch(current, aimsIn(model.terms, comparison.diagrams, drawn))
    if (patch.settings.length === 0 || (await new PatchSender(link.project).apply(patch, []))) return
    model = (await read(link)).model
  }
  throw new SyncError('refused', 'The diagrams are not pushed: their views keep changing in SysON.', [
    'Wait a moment, then push again.',
  ])
}

function create({project}: Link, {file}: Job, view: Element): Promise<string> {
  const {title, table} = file.items.get(VIEW) ?? {}
  const kind = kindOfView(view).replace(/\B[A-Z]/g, ' $&')
  const name = (title && unquote(title)) || nameOf(view) || 'view'
  return project.createDiagram(view.id, table === undefined ? kind : 'Requirements Table View', name)
}

/**
 * Two clones may make the same diagram at once. The one with the higher ID then gives way. If its maker never saw the
 * other, and so does not, the other gives way after a while. Returns the ID of the diagram that stays.
 */
async function withoutDouble(
  link: Link,
  own: string,
  known: ReadonlySet<string>,
  diagrams: () => Promise<Diagram[]>,
): Promise<string> {
  for (let look = 0, all = await diagrams(); ; look++, all = (await link.project.snapshot()).diagrams) {
    const mine = all.find(({id}) => id === own)
    const other = all.find(
      ({id, targetId, name}) => !known.has(id) && targetId === mine?.targetId && name === mine.name,
    )
    if (!other) return own
    if (other.id < own || look === ATTEMPTS) {
      await link.project.mutate('deleteRepresentation', {representationId: own})
      return other.id
    }
    await sleep(GIVE_WAY_MS)
  }
}

async function work(link: Link, ids: ReadonlyMap<Job, string>): Promise<StoredModel | undefined> {
  const {project, libraries, reporter} = link
  const schema = await libraries.schemaOf(project)
  const open = new Map<Job, OpenDiagram>()
  const active = new Map(ids)
  let model: StoredModel | undefined
  try {
    for (const [job, id] of ids)
      if (job.file.items.get(VIEW)?.table === undefined) open.set(job, await OpenDiagram.open(project, id))
    for (let round = 0; round < MAX_ROUNDS && active.size > 0; round++) {
      await project.untilSaved()
      for (const diagram of open.values()) await diagram.catchUp()
      const revisions = new Map([...open].map(([job, {revision}]) => [job, revision]))
      const stored = await read(link)
      model = stored.model
      for (const [job, id] of active) {
        reporter.progress(`Arranging ${job.state.view}`)
        const found = stored.diagrams.get(id)
        const reading = found && readDiagram(found, model)
        if (reading) job.look(reading)
        // A table is opened with its filters, for which the IDs of its columns must be known.
        const query = !open.has(job) && job.reading && tableQuery(job.reading, job.wishes)
        if (query) open.set(job, await OpenDiagram.open(project, id, query))
        const [diagram, step] = [open.get(job), reading && (await job.next(model.terms, schema))]
        if (!diagram || !step) {
          if (!query) active.delete(job)
        } else if ('layout' in step) await diagram.setLayout(step.layout, revisions.get(job) ?? '', schema)
        else for (const [name, fields] of step.edits) await diagram.edit(name, fields)
      }
    }
    return model
  } finally {
    for (const diagram of open.values()) diagram.close()
  }
}

/** Each job's view must be stored. Returns the model as it was read last. */
export async function runJobs(
  link: Link,
  comparison: DiagramComparison,
  jobs: ReadonlyMap<Job, Element>,
  before: readonly Diagram[],
): Promise<StoredModel | undefined> {
  await giveAids(link, jobs, comparison)
  const existing = before.map(({id}) => id)
  let model: StoredModel | undefined
  for (const rest = [...jobs]; rest.length > 0;) {
    const ids = new Map<Job, string>()
    for (const [job, view] of rest.splice(0, OPEN_AT_ONCE)) {
      link.reporter.progress(`Drawing ${job.state.view}`)
      ids.set(job, job.state.remote?.diagram.id ?? (await create(link, job, view)))
    }
    const known = new Set([...existing, ...ids.values()])
    const diagrams = once(async () => (await link.project.snapshot()).diagrams)
    for (const [job, id] of ids) if (!job.state.remote) ids.set(job, await withoutDouble(link, id, known, diagrams))
    model = await work(link, ids)
    existing.push(...ids.values())
  }
  return model
}
