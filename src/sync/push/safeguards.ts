/** What a push refuses to do to the model: break references, lose diagrams, or store what SysON cannot read back. */
import {SyncError, type Diagnostic} from '../../errors'
import {meaningfulReferences, subtrees, type Element, type Link} from '../../model/element'
import type {Matching} from '../../model/matching'
import {isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import type {Rebase} from '../../model/rebase'
import type {Compilation} from '../../sysml/compile/compile'
import {describe} from '../../sysml/describe'
import {depthDiagnostics, firstUnresolved, Locator} from '../../sysml/diagnostics'
import type {Diagram} from '../../syson/project/project-zip'
import {isInStep, pathOf, type FileState} from '../compare/file-state'
import type {PushOptions} from '../link/push-options'
import type {DocumentStep, PlanInput} from './plan-push'

export function checkDepth(local: Compilation, locator: Locator): void {
  const deep = depthDiagnostics(local, locator, 'error')
  if (deep.length === 0) return
  const message = 'Not pushed: SysON would lose that whole document.'
  throw new SyncError('invalid', message, ['Make it shallower, then push again.'], deep)
}

/** Whether a name that finds nothing in the local text stands for a reference that has a target in SysON. */
function isBroken({holder, reference}: Link, edit: Matching, storage: Matching): boolean {
  const written = edit.before(holder)
  const stored = written && storage.after(written)
  const former = written?.references.filter(({feature}) => feature === reference.feature) ?? []
  const hasTarget = ({feature, target}: Link['reference']): boolean =>
    feature === reference.feature && target !== undefined
  return former.length > 0 && former.every(hasTarget) && (stored?.references.some(hasTarget) ?? false)
}

export function storedRoots(files: FileState[]): Element[] {
  return files.flatMap(({document}) => document?.root ?? [])
}

/** The subject of the member whose header this is a part of. */
function declarationOf(part: Element): Element {
  return isMember(part) || !part.owner ? subjectOf(part) : declarationOf(part.owner)
}

/** References to deleted elements from something that the text does not show, so that no edit of it could mend them. */
export function hiddenBreaks(
  {files, remote}: PlanInput,
  rebase: Rebase,
  fileFor: (key: string) => string,
): Diagnostic[] {
  const locator = new Locator(remote.compilation, fileFor)
  const holders = subtrees(storedRoots(files)).filter(({references}) => references.length > 0)
  return holders.flatMap((holder) => {
    const isHidden =
      !remote.storage.before(holder) &&
      rebase.resultOf(holder) &&
      !isA(holder, 'Expose') &&
      !holder.attributes.isImplied
    return (isHidden ? meaningfulReferences(holder) : []).flatMap(({target}): Diagnostic[] => {
      const written = target && !rebase.resultOf(target) && remote.storage.before(target)
      if (!written) return []
      const message = `${describe(written)} is still used in SysON by ${describe(declarationOf(holder))}, in a way that text cannot show`
      return [{severity: 'error', code: 'unresolved', message, ...locator.placeOf(written)}]
    })
  })
}

export function checkReferences(
  input: PlanInput,
  local: Compilation,
  edit: Matching,
  locator: Locator,
  options: PushOptions,
  hidden: Diagnostic[],
): Diagnostic[] {
  const unresolved = firstUnresolved(local)
  const broken = new Set(unresolved.filter((link) => isBroken(link, edit, input.remote.storage)))
  const errors = [...[...broken].map((link) => locator.unresolved(link, 'error')), ...hidden]
  if (errors.length > 0 && !options.force) {
    const steps: SyncError['nextSteps'] = [
      'Finish the rename or the deletion in those places, or:',
      ['syson-sync push --force', 'push anyway'],
    ]
    const isPushed = ({file}: Diagnostic): boolean =>
      input.files.some((one) => pathOf(one) === file && (isInStep(one) || input.versions.has(one)))
    if (!errors.every(isPushed)) steps.push(['syson-sync sync', 'get the text that has changed in SysON, then push'])
    throw new SyncError(
      'refused',
      `Not pushed: it would break ${errors.length === 1 ? 'a reference' : `${errors.length} references`} in SysON.`,
      steps,
      errors,
    )
  }
  const pushed = new Set([...input.versions.keys()].map(({key}) => key))
  const relevant = unresolved.filter((link) => broken.has(link) || pushed.has(locator.keyOf(link.holder)))
  if (!options.strict || relevant.length === 0) return relevant.map((link) => locator.unresolved(link, 'warning'))
  const names = relevant.map((link) => locator.unresolved(link, 'error'))
  throw new SyncError(
    'invalid',
    'Not pushed: some names do not resolve.',
    ['Correct them, or push without --strict.'],
    names,
  )
}

export function checkDiagrams({files, diagrams}: PlanInput, steps: DocumentStep[], options: PushOptions): Diagram[] {
  if (diagrams.length === 0) return []
  const ids = (roots: Element[]): Set<string> => new Set(subtrees(roots).map(({id}) => id))
  const before = ids(storedRoots(files))
  const after = ids(steps.filter(({kind}) => kind !== 'delete').map(({root}) => root))
  const lost = diagrams.filter(({targetId}) => before.has(targetId) && !after.has(targetId))
  if (lost.length === 0 || options.allowDiagramLoss) return lost
  const names = lost.map(({name}) => `"${name}"`).join(', ')
  throw new SyncError(
    'refused',
    `Not pushed: it would delete the ${lost.length === 1 ? 'diagram' : 'diagrams'} ${names}.`,
    [
      'A diagram belongs to a view, and goes with it. Put the view back in the text, or:',
      ['syson-sync push --allow-diagram-loss', 'delete it, keeping a backup of the project'],
    ],
  )
}
