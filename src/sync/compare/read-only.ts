/** The documents that SysON does not let anyone change. */
import {SyncError} from '../../errors'
import {findStamp} from '../../syson/project/stamp'
import type {Link} from '../link/link'
import {listed, type FileState} from './file-state'

/** By ID: those that are read-only, and those of which SysON does not say. A document with a stamp has been written to. */
export async function readOnlyDocuments(
  {project}: Link,
  files: FileState[],
): Promise<Record<'readOnly' | 'doubtful', Set<string>>> {
  const found = {readOnly: new Set<string>(), doubtful: new Set<string>()}
  for (const {document} of files) {
    if (!document || document.stamp) continue
    const isReadOnly = await project.isReadOnly(document.id)
    if (isReadOnly !== false) found[isReadOnly ? 'readOnly' : 'doubtful'].add(document.id)
  }
  return found
}

/** Of these documents, the ones that have no stamp even after a push. */
export async function forgottenWrites({project}: Link, ids: ReadonlySet<string>): Promise<Set<string>> {
  const documents = ids.size > 0 ? (await project.snapshot()).documents : []
  return new Set(documents.flatMap(({id, annotations}) => (ids.has(id) && !findStamp(annotations) ? id : [])))
}

export function requireWritable(files: Iterable<FileState>, readOnly: ReadonlySet<string>): void {
  const locked = [...files].filter(({key}) => readOnly.has(key))
  if (locked.length === 0) return
  throw new SyncError('refused', `Not pushed: ${listed(locked)} is read-only in SysON.`, [
    'Undo your edit, or list the file in .sysonignore, or name the other files to push.',
  ])
}
