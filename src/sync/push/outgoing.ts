/** Which files a push sends, and with what text. It refuses here for all that needs no look at the model. */
import {SyncError, type Diagnostic} from '../../errors'
import {syntaxDiagnostics} from '../../sysml/diagnostics'
import {parseFile} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import type {FileVersion} from '../../workspace/git/history'
import {localStatus, pathOf, type FileState} from '../compare/file-state'
import {withoutInvalid} from '../compare/skip-invalid'
import type {PushOptions} from '../link/push-options'

export interface Outgoing {
  /** The new version of each file to push; nothing for one to delete. */
  versions: Map<FileState, FileVersion | undefined>
  skipped: Diagnostic[]
  /** The trees of the texts to send, by key, so that they need not be parsed again. Each can be compiled once. */
  parsed: Map<string, SyntaxTree>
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

export function outgoing(files: readonly FileState[], options: PushOptions): Outgoing {
  const changed = files.filter((file) => localStatus(file) !== 'unchanged')
  const result: Outgoing = {versions: new Map(), skipped: [], parsed: new Map()}
  const errors: Diagnostic[] = []
  for (const file of changed) {
    const tree = parseFile(pathOf(file), file.local?.text ?? '')
    const found = syntaxDiagnostics(pathOf(file), tree)
    const maySkip = options.skipInvalid && found[0]?.code === 'syntax'
    const text = found.length === 0 ? tree.text : maySkip ? withoutInvalid(tree, file.remote?.text ?? '') : undefined
    ;(text === undefined ? errors : result.skipped).push(...found)
    const version = file.local && {path: file.local.path, text: text ?? ''}
    if (version?.path === file.remote?.path && version?.text === file.remote?.text) continue
    result.versions.set(file, version)
    if (found.length === 0) result.parsed.set(file.key, tree)
  }
  if (errors.length > 0) refuseInvalid(errors, options.skipInvalid === true)
  return result
}
