/** Writes several model files and diagram files, all of them or none, and keeps what they had for `undo`. */
import type {FileEdit} from '../analysis/edit-plan'
import {SyncError} from '../errors'
import type {Folder} from '../workspace/folder'
import type {Recording} from '../workspace/operations'
import type {Workspace} from '../workspace/workspace'

export function folderOf({folder, diagrams}: Workspace, file: string): Folder {
  return diagrams?.holds(file) ? diagrams.files() : folder
}

async function put(workspace: Workspace, file: string, text: string | undefined, like = file): Promise<void> {
  const folder = folderOf(workspace, file)
  await (text === undefined ? folder.remove(file) : folder.write(file, text, like))
}

async function requireAsExpected(workspace: Workspace, {path, before}: FileEdit): Promise<void> {
  const folder = folderOf(workspace, path)
  if (await folder.isExcluded(path))
    throw new SyncError(
      'usage',
      `Nothing was changed: ${path} is ignored, lies outside the model folder, or is no model file.`,
      ['Choose a .sysml file in the model folder.'],
    )
  if ((await folder.read(path)) !== before)
    throw new SyncError('refused', `Nothing was changed: ${path} has been saved since it was read.`, [
      'Run this again.',
    ])
}

/** The workspace must be locked. */
export async function writeEdits(
  workspace: Workspace,
  edits: readonly FileEdit[],
  recording: Recording,
): Promise<void> {
  for (const edit of edits) await requireAsExpected(workspace, edit)
  const withdraw = await recording.add({files: [...edits]})
  const written: FileEdit[] = []
  try {
    // Files are removed last, so that an interruption leaves a member twice, and never nowhere.
    for (const edit of edits.toSorted((a, b) => Number(a.after === undefined) - Number(b.after === undefined))) {
      await put(workspace, edit.path, edit.after)
      written.push(edit)
    }
  } catch (error) {
    for (const {path, before} of written) await put(workspace, path, before)
    await withdraw()
    throw error
  }
}

/** Takes the lock, and records the edit under the name of a command. `andThen` runs while the lock is still held. */
export function saveEdits(
  workspace: Workspace,
  command: string,
  edits: readonly FileEdit[],
  andThen: () => Promise<void>,
): Promise<void> {
  const work = (): Promise<void> => writeEdits(workspace, edits, workspace.state.recording(command)).then(andThen)
  return edits.length > 0 ? workspace.state.locked(work, () => undefined) : Promise.resolve()
}
