/** The plan of a pull: what becomes of each file. */
import {modelChanges, type Change} from '../../sysml/changes'
import {compile, type Compilation} from '../../sysml/compile/compile'
import {settleConflicts, type Side} from '../../sysml/merge/conflicts'
import {respellMerged} from '../../sysml/merge/respell'
import {parseFile} from '../../sysml/syntax/parse'
import {NotAllowed} from '../../syson/project/project'
import {pathKey} from '../../workspace/disk/safe-path'
import type {FileVersion} from '../../workspace/git/history'
import type {Comparison} from '../compare/compare'
import {localStatus, pathsByKey, remoteStatus, type FileState} from '../compare/file-state'
import {hasMarkers, incomingVersion, type Incoming} from './incoming'

export interface PullPlan {
  incoming: Map<FileState, Incoming>
  /** Worked out when asked for, so that the files need not wait for it. */
  changes: () => Change[]
}

/** A file may not land on another that stays, whichever side that came from. */
function blockCollisions(files: FileState[], incoming: Map<FileState, Incoming>): void {
  const pathAfter = (file: FileState): string | undefined =>
    (incoming.has(file) ? incoming.get(file)?.version : file.local)?.path
  for (const [file, {version}] of incoming) {
    if (!version || version.path === file.local?.path) continue
    if (!files.some((other) => other !== file && pathKey(pathAfter(other) ?? '') === pathKey(version.path))) continue
    incoming.set(file, {
      version: file.local,
      isConflict: true,
      obstacle: `another file is in the way at ${version.path}`,
    })
    return blockCollisions(files, incoming)
  }
}

export async function planPull(
  comparison: Comparison,
  selected: FileState[],
  prefer: Side | undefined,
): Promise<PullPlan> {
  const {files} = comparison
  const affected = selected.filter((file) => remoteStatus(file) !== 'unchanged' || hasMarkers(file.local))
  const incoming = new Map(affected.map((file) => [file, incomingVersion(file, prefer)]))
  blockCollisions(files, incoming)
  if (![...incoming].some(([{local}, {version}]) => version?.text !== local?.text)) return {incoming, changes: () => []}

  const isEdited = files.some((file) => localStatus(file) !== 'unchanged')
  // Someone who may only look cannot fetch the library, and needs none to take texts as they are.
  const library = await comparison.library().catch((error: unknown) => {
    if (isEdited || !(error instanceof NotAllowed)) throw error
    return []
  })
  const reached = library.length > 0 ? (await comparison.reach()).all : undefined
  const texts = (versionOf: (file: FileState) => FileVersion | undefined, side: Side = 'ours'): Map<string, string> =>
    new Map(
      files.flatMap((file) => {
        const version = file.isExcluded ? file.remote : versionOf(file)
        return version && reached?.has(file.key) !== false
          ? [[file.key, hasMarkers(version) ? settleConflicts(version.text, side) : version.text]]
          : []
      }),
    )
  const after = (file: FileState): FileVersion | undefined =>
    incoming.has(file) ? incoming.get(file)?.version : file.local
  const local = texts((file) => file.local)
  const pathAfter = pathsByKey(files, after)
  if (isEdited) {
    const mended = respellMerged(texts(after), [local, texts((file) => file.remote)], library, pathAfter)
    for (const file of selected) {
      const [version, text] = [after(file), mended.get(file.key)]
      if (version && text !== undefined && !file.isExcluded && !hasMarkers(version) && !incoming.get(file)?.obstacle) {
        incoming.set(file, {version: {...version, text}, isConflict: false})
      }
    }
  }
  const compiled = (pulled: Map<string, string>): Pick<Compilation, 'trees'> => {
    const {spliced} = comparison
    const isRemote =
      spliced?.trees.size === pulled.size && [...pulled].every(([key, text]) => spliced.trees.get(key)?.text === text)
    if (isRemote) return spliced
    // With nothing to compare them with, what their names refer to does not matter.
    return local.size === 0
      ? {trees: new Map([...pulled].map(([key, text]) => [key, parseFile(pathAfter(key), text)]))}
      : compile(pulled, library, pathAfter)
  }
  const changes = (): Change[] =>
    modelChanges(compile(local, library, pathsByKey(files)), compiled(texts(after)), pathAfter)
  return {incoming, changes}
}
