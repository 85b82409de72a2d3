/** The project as a push has left it, worked out from its plan and with no read. */
import type {Snapshot, StoredDocument} from '../../syson/project/project-zip'
import {findStamp, writeStamp} from '../../syson/project/stamp'
import {withPages} from '../compare/stored-ledger'
import type {Applied} from './apply'
import type {DocumentStep} from './plan-push'

/** Every element of the steps must have got its ID. */
export function snapshotAfter(before: Snapshot, steps: readonly DocumentStep[], {ids, pages}: Applied): Snapshot {
  const documents = new Map(before.documents.map((document) => [document.id, document]))
  for (const {kind, file, root, stamp} of steps) {
    const id = ids.get(file.key) ?? file.key
    const {name = '', others = [], annotations = []}: Partial<StoredDocument> = documents.get(id) ?? {}
    const rest = annotations.filter((source) => source !== findStamp(annotations))
    if (kind === 'delete') documents.delete(id)
    else
      documents.set(id, {
        id,
        root,
        others,
        name: stamp?.name ?? name,
        annotations: stamp ? [...rest, writeStamp(stamp)] : annotations,
      })
  }
  return withPages({...before, documents: [...documents.values()]}, pages)
}
