/** Which files a push sends, and with what text. It refuses here for all that needs no look at the model. */
import {SyncError, type Diagnostic} from '../../errors'
import {syntaxDiagnostics} from '../../sysml/diagnostics'
import {parse} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import {isInStep, localStatus, pathOf, remoteStatus, type FileState, type Version} from '../compare/file-state'
import {incomingVersion} from '../pull/incoming'
import {withoutInvalid} from './skip-invalid'

export interface PushOptions {
  /** Files or folders, from the link's `cwd`. All files if empty. */
  paths?: string[]
  dryRun?: boolean
  /** Overwrite changes made in SysON to the same files, and break references. */
  force?: boolean
  skipInvalid?: boolean
  allowDiagramLoss?: boolean
  /** Refuse for any unresolved name. */
  strict?: boolean
  /** Make a diagram for each view that has none and is typed by a standard view definition. */
  draw?: boolean
}

export interface Outgoing {
  /** The new version of each file to push; nothing for one to delete. */
  versions: Map<FileState, Version | undefined>
  skipped: Diagnostic[]
  /** The trees of the texts to send, by key, so that they need not be parsed again. Each can be compiled once. */
  parsed: Map<string, SyntaxTree>
}

export function listed(files: FileState[]): string {
  const paths = files.map(pathOf)
  return paths.length > 4 ? `${paths.slice(0, 3).join(', ')} and ${paths.length - 3} more files` : paths.join(', ')
}

/** Whether the file already has everything that changed in SysON. */
function includesRemote(file: FileState): boolean {
  if (remoteStatus(file) === 'unchanged') return true
  const {version, isConflict} = incomingVersion(file)
  return (
    file.base !== undefined && !isConflict && version?.text === file.local?.text && version?.path === file.local?.path
  )
}

function refuseInvalid(errors: Diagnostic[], isSkipping: boolean): never {
  const conflict = errors.find(({code}) => code === 'conflict')
  if (conflict) {
    const steps: SyncError['nextSteps'] = [
      'Edit the file to settle it, or:',
      ['syson-sync pull --ours', 'keep your side'],
      ['syson-sync pull --theirs', "keep SysON's side"],
    ]
    throw new SyncError('refused', `Not pushed: ${conflict.file} has conflict markers.`, steps, errors)
  }
  const message = `Not pushed: ${errors.length === 1 ? 'there is a syntax error' : `there are ${errors.length} syntax errors`}.`
  const steps: SyncError['nextSteps'] = isSkipping
    ? ['This error cannot be confined to one statement. Correct it, then push again.']
    : ['Correct the text and push again, or:', ['syson-sync push --skip-invalid', 'leave out just those statements']]
  throw new SyncError('invalid', message, steps, errors)
}

export function outgoing(files: FileState[], options: PushOptions): Outgoing {
  const changed = files.filter((file) => localStatus(file) !== 'unchanged')
  const result: Outgoing = {versions: new Map(), skipped: [], parsed: new Map()}
  const errors: Diagnostic[] = []
  for (const file of changed) {
    const tree = parse(file.local?.text ?? '')
    const found = syntaxDiagnostics(pathOf(file), tree)
    const maySkip = options.skipInvalid && found[0]?.code === 'syntax'
    const text = found.length === 0 ? tree.text : maySkip ? withoutInvalid(tree, file.remote?.text ?? '') : undefined
    ;(text === undefined ? errors : result.skipped).push(...found)
    const version = file.local && {path: file.local.path, text: text ?? ''}
    if (isInStep({...file, local: version})) continue
    result.versions.set(file, version)
    if (found.length === 0) result.parsed.set(file.key, tree)
  }
  if (errors.length > 0) refuseInvalid(errors, options.skipInvalid === true)

  const locked = [...result.versions.keys()].filter(({isReadOnly}) => isReadOnly)
  if (locked.length > 0) {
    throw new SyncError('refused', `Not pushed: ${listed(locked)} is read-only in SysON.`, [
      'Undo your edit, or list the file in .sysonignore, or name the other files to push.',
    ])
  }
  const behind = options.force ? [] : [...result.versions.keys()].filter((file) => !includesRemote(file))
  if (behind.length === 0) return result
  const [verb, hasBase] = [behind.length === 1 ? 'has' : 'have', behind.some(({base}) => base)]
  const cause = hasBase
    ? 'changed in SysON since your last pull'
    : 'other text in SysON, and no earlier sync or commit shows which is newer'
  throw new SyncError('refused', `Not pushed: ${listed(behind)} ${verb} ${cause}.`, [
    ['syson-sync pull', `merge those changes into your ${behind.length === 1 ? 'file' : 'files'}`],
    ['syson-sync push --force', 'overwrite them'],
  ])
}
