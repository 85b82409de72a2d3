/** Carries out the plan of a push, in an order that lets the next run finish an interrupted one. */
import {SyncError} from '../../errors'
import type {Element} from '../../model/element'
import {patchBetween} from '../../model/patch'
import type {StampChange} from '../../syson/patch/patch-program'
import {PatchSender, type SendOptions} from '../../syson/patch/patch-sender'
import type {PageChange} from '../../syson/project/ledger-page'
import type {Snapshot} from '../../syson/project/project-zip'
import {findStamp, pathMark, writeStamp, type Stamp} from '../../syson/project/stamp'
import type {LinkedDocument} from '../compare/file-state'
import {eventOriginOf, type Origin} from '../compare/origin'
import {newPageId, type StoredLedger} from '../compare/stored-ledger'
import {takenBackBy} from '../decide/verdict'
import {pageAfterPush} from '../decide/text-page'
import type {Link} from '../link/link'
import type {DocumentStep, PushPlan} from './plan-push'

type Target = Pick<LinkedDocument, 'id' | 'name' | 'root' | 'stampSource'>

export interface ApplyOptions extends Pick<SendOptions, 'parked' | 'wasHeard'> {
  /** Hashes of the stamps that an earlier release sent from here without seeing the answer. */
  sent?: readonly string[]
  /** Others have edited the project since it was read, so any edit to a member that the plan changes stops it. */
  guardsHeaders?: boolean
}

/** Who pushes, for the ledger. */
interface Sender {
  snapshot: Snapshot
  ledger: StoredLedger
  origin: Origin
  clone: string
}

export interface Applied {
  /** Each file's document ID, by its key. */
  ids: Map<string, string>
  pages: PageChange[]
}

/** The ledger's pages go in the same request as the patch, so that either both are stored or neither. */
function pagesFor(
  work: [DocumentStep, Target][],
  plan: PushPlan,
  {ledger, origin, clone, sent}: Sender & ApplyOptions,
): PageChange[] {
  const updates = work.flatMap(([{file, stamp}, {root}]) => {
    if (!stamp || file.isLibrary) return []
    const held = ledger.heldFor(file, sent)
    const undone = (file.findings ?? []).filter(({verdict}) => takenBackBy(verdict, origin.branch).length > 0)
    const push = {
      ...eventOriginOf(origin, clone, !!plan.ownTexts),
      stamp,
      ownText: plan.ownTexts?.get(file.key),
      takenBack: new Set(undone.map(({thing}) => thing)),
    }
    const page = pageAfterPush(held, {...push, findings: file.findings})
    return {rootId: root.id, page: {...page, id: page.id || newPageId(root.elementId, '')}}
  })
  const deleted = work.flatMap(([{kind}, {root}]) => (kind === 'delete' ? root.id : []))
  return updates.length > 0 ? ledger.changesFor(updates, [], deleted) : []
}

/** Gives each step its document. New ones are made before the patch, which then needs their roots. */
async function documentsFor({project, reporter}: Link, steps: DocumentStep[]): Promise<[DocumentStep, Target][]> {
  const missing = steps.filter((step) => step.kind === 'create')
  const made = new Map<DocumentStep, {id: string; name: string}>()
  for (const step of missing) {
    reporter.progress(`Creating documents (${made.size + 1} of ${missing.length})`)
    made.set(step, await project.createDocument(step.stamp.path))
  }
  const roots = missing.length > 0 ? await project.newRoots([...made.values()].map(({id}) => id)) : undefined
  return steps.map((step) => {
    if (step.kind !== 'create') return [step, step.document]
    const document = made.get(step)
    const root = document && roots?.get(document.id)
    if (!root) throw new SyncError('server', `SysON made ${step.stamp.path} and then did not have it.`, ['Push again.'])
    Object.assign(step.root, {id: root.id, elementId: root.elementId})
    return [step, {...document, root}]
  })
}

/** Nothing if the patch was not stored because the model had changed. The plan's new elements get their IDs. */
export async function apply(link: Link, plan: PushPlan, options: Sender & ApplyOptions): Promise<Applied | undefined> {
  const {project, reporter} = link
  const work = await documentsFor(
    link,
    plan.steps.filter(({kind}) => kind !== 'read-only'),
  )
  for (const [{stamp}, {id, name}] of work)
    if (stamp && stamp.name !== name) await project.renameDocument(id, stamp.name)
  const {patch, created} = patchBetween(
    work.map(([, document]): Element => document.root),
    work.map(([step]) => step.root),
    options.guardsHeaders,
  )
  const known = options.snapshot.documents.map(({annotations}) => findStamp(annotations) ?? '')
  const uniqueFor = ({path}: Stamp, source: string | undefined): string | undefined =>
    source !== undefined || known.some((stamp) => stamp.includes(pathMark(path))) ? undefined : pathMark(path)
  const stamps = work.flatMap(([{root, stamp}, {stampSource}]) =>
    stamp
      ? [
          {
            rootId: root.id,
            expected: stampSource,
            source: writeStamp(stamp),
            unique: uniqueFor(stamp, stampSource),
          } satisfies StampChange,
        ]
      : [],
  )
  const pages = pagesFor(work, plan, options)
  const onPiece = (number: number, count: number): void =>
    reporter.progress(`Writing to ${project.name} (part ${number} of ${count})`)
  const sender = new PatchSender(project, {...options, onPiece})
  if (stamps.length > 0) {
    reporter.progress(`Writing to ${project.name}`)
    const ids = await sender.apply(patch, stamps, pages)
    if (!ids) return undefined
    created.forEach((element, at) => (element.id = ids[at] ?? ''))
  }
  await sender.clear()
  for (const [{kind}, {id, name}] of work) if (kind === 'delete') await project.deleteDocument(id, name)
  return {ids: new Map(work.map(([{file}, {id}]) => [file.key, id])), pages}
}
