/** Carries out the plan of a push, in an order that lets the next run finish an interrupted one. */
import {SyncError} from '../errors'
import type {Element} from '../model/element'
import {patchBetween} from '../model/patch'
import type {StampChange} from '../syson/patch-program'
import {writeStamp} from '../syson/stamp'
import {pathOf} from './file-state'
import type {Link} from './link'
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

/** Returns false if the patch was not stored, because the model had changed. `onSend` is awaited before it is sent. */
export async function apply(
  link: Link,
  plan: PushPlan,
  onSend?: (stamps: string[]) => Promise<void>,
): Promise<boolean> {
  const {project, reporter} = link
  const documents = plan.documents.filter(({file}) => !file.isReadOnly)
  await createDocuments(link, documents)
  for (const {file, stamp} of documents) {
    if (stamp && stamp.name !== file.document!.name) await project.renameDocument(file.document!.id, stamp.name)
  }
  const before = documents.map(({file}): Element => file.document!.root)
  const {patch} = patchBetween(
    before,
    documents.map(({root}) => root),
  )
  const stamps = documents.flatMap(({file, root, stamp}): StampChange[] =>
    stamp ? [{rootId: root.id, expected: file.document!.stampSource, source: writeStamp(stamp)}] : [],
  )
  if (stamps.length > 0) {
    reporter.progress(`Writing to ${project.name}`)
    await onSend?.(stamps.map(({source}) => source!))
    if (!(await project.apply(patch, stamps))) return false
  }
  for (const {file, stamp} of documents) {
    if ((stamp ?? file.document!.stamp)?.deleted && !file.local && (stamp ?? !file.remote))
      await project.deleteDocument(file.document!.id, file.document!.name)
  }
  return true
}
