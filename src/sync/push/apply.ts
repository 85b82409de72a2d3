/** Carries out the plan of a push, in an order that lets the next run finish an interrupted one. */
import {SyncError} from '../../errors'
import type {Element} from '../../model/element'
import {patchBetween} from '../../model/patch'
import type {StampChange} from '../../syson/patch/patch-program'
import {PatchSender, type SendOptions} from '../../syson/patch/patch-sender'
import {textHash, writeStamp} from '../../syson/project/stamp'
import {pathOf} from '../compare/file-state'
import type {Link} from '../link/link'
import type {PlannedDocument, PushPlan} from './plan-push'

/** Documents are made before the patch, which then needs their roots. */
async function createDocuments({project, reporter}: Link, documents: PlannedDocument[]): Promise<void> {
  const missing = documents.filter(({file}) => !file.document)
  const made = new Map<PlannedDocument, {id: string; name: string}>()
  for (const planned of missing) {
    reporter.progress(`Creating documents (${made.size + 1} of ${missing.length})`)
    made.set(planned, await project.createDocument(pathOf(planned.file)))
  }
  const roots = missing.length > 0 ? await project.newRoots([...made.values()].map(({id}) => id)) : undefined
  for (const [planned, {id, name}] of made) {
    const root = roots?.get(id)
    if (!root) throw new SyncError('server', `SysON made ${name} and then did not have it.`, ['Push again.'])
    planned.file.document = {id, name, label: name, root, isUploaded: false}
    Object.assign(planned.root, {id: root.id, elementId: root.elementId})
  }
}

export interface ApplyOptions extends Pick<SendOptions, 'parked' | 'wasHeard'> {
  /** Note in `.syson/` what is being sent, in case no answer comes. */
  isNoted?: boolean
}

/** Returns false if the patch was not stored, because the model had changed. The plan's new elements get their IDs. */
export async function apply(link: Link, plan: PushPlan, options: ApplyOptions): Promise<boolean> {
  const {project, reporter, workspace} = link
  const documents = plan.documents.filter(({file}) => !file.isReadOnly)
  await createDocuments(link, documents)
  for (const {file, stamp} of documents) {
    if (stamp && stamp.name !== file.document!.name) await project.renameDocument(file.document!.id, stamp.name)
  }
  const before = documents.map(({file}): Element => file.document!.root)
  const {patch, created} = patchBetween(
    before,
    documents.map(({root}) => root),
  )
  const stamps = documents.flatMap(({file, root, stamp}): StampChange[] =>
    stamp ? [{rootId: root.id, expected: file.document!.stampSource, source: writeStamp(stamp)}] : [],
  )
  const onPiece = (number: number, count: number): void =>
    reporter.progress(`Writing to ${project.name} (part ${number} of ${count})`)
  const sender = new PatchSender(project, {...options, onPiece})
  if (stamps.length > 0) {
    reporter.progress(`Writing to ${project.name}`)
    if (options.isNoted)
      await workspace.state.addSent(
        project.id,
        stamps.map(({source}) => textHash(source!)),
      )
    const ids = await sender.apply(patch, stamps)
    if (!ids) return false
    created.forEach((element, at) => (element.id = ids[at]!))
  }
  await sender.clear()
  for (const {file, stamp} of documents) {
    if ((stamp ?? file.document!.stamp)?.deleted && !file.local && (stamp ?? !file.remote))
      await project.deleteDocument(file.document!.id, file.document!.name)
  }
  return true
}
