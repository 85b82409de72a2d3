/** Carries out the plan of a push, in an order that lets the next run finish an interrupted one. */
import {SyncError} from '../../errors'
import type {Element} from '../../model/element'
import {patchBetween} from '../../model/patch'
import type {StampChange} from '../../syson/patch/patch-program'
import {PatchSender, type SendOptions} from '../../syson/patch/patch-sender'
import {textHash, writeStamp} from '../../syson/project/stamp'
import type {LinkedDocument} from '../compare/file-state'
import type {Link} from '../link/link'
import type {DocumentStep, PushPlan} from './plan-push'

type Target = Pick<LinkedDocument, 'id' | 'name' | 'root' | 'stampSource'>

export interface ApplyOptions extends Pick<SendOptions, 'parked' | 'wasHeard'> {
  /** Note in `.syson/` what is being sent, in case no answer comes. */
  recordsPendingPush?: boolean
  /** Others have edited the project since it was read, so any edit to a member that the plan changes stops it. */
  guardsHeaders?: boolean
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

/**
 * Returns each file's document ID, by its key, or nothing if the patch was not stored because the model had changed.
 * The plan's new elements get their IDs.
 */
export async function apply(
  link: Link,
  plan: PushPlan,
  options: ApplyOptions,
): Promise<Map<string, string> | undefined> {
  const {project, reporter, workspace} = link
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
  const stamps = work.flatMap(([{root, stamp}, {stampSource}]) =>
    stamp ? [{rootId: root.id, expected: stampSource, source: writeStamp(stamp)} satisfies StampChange] : [],
  )
  const onPiece = (number: number, count: number): void =>
    reporter.progress(`Writing to ${project.name} (part ${number} of ${count})`)
  const sender = new PatchSender(project, {...options, onPiece})
  if (stamps.length > 0) {
    reporter.progress(`Writing to ${project.name}`)
    if (options.recordsPendingPush)
      await workspace.state.addSent(
        project.id,
        stamps.map(({source}) => textHash(source)),
      )
    const ids = await sender.apply(patch, stamps)
    if (!ids) return undefined
    created.forEach((element, at) => (element.id = ids[at] ?? ''))
  }
  await sender.clear()
  for (const [{kind}, {id, name}] of work) if (kind === 'delete') await project.deleteDocument(id, name)
  return new Map(work.map(([{file}, {id}]) => [file.key, id]))
}
