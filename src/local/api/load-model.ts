/** A model for scripts: the working tree or any revision, to read and to edit. It needs no server. */
import {documenting, planSteps, type Owner, type Step} from '../../analysis/edit-plan'
import {findElement, requireElement} from '../../analysis/lookup'
import type {ModelVersion} from '../../analysis/model-version'
import {publicDiagnostic, SyncError} from '../../errors'
import type {Element} from '../../model/element'
import {once} from '../../once'
import {Workspace} from '../../workspace/workspace'
import {diagnosticsOf} from '../check'
import {loadVersion, type LocalOptions} from '../load-version'
import {requireCommit} from '../revisions'
import {saveEdits} from '../write-edits'
import {plainElements, plainRequirement} from './plain'
import type {Destination, ElementOrName, LoadedModel, ModelEdit} from './types'

export interface LoadOptions extends LocalOptions {
  /** A commit, a tag or a branch. The working tree by default. */
  revision?: string
}

function editOf(workspace: Workspace, model: ModelVersion, elementFor: (given: ElementOrName) => Element): ModelEdit {
  const steps: Step[] = []
  const ownerFor = (to: Destination): Owner => (typeof to === 'object' && !('kind' in to) ? to.file : elementFor(to))
  const adding = (...more: Step[]): ModelEdit => {
    steps.push(...more)
    return edit
  }
  const edit: ModelEdit = {
    add: (to, text, {after} = {}) =>
      adding({kind: 'add', owner: ownerFor(to), text, after: after ? elementFor(after) : undefined}),
    change(given, {documentation, shortName, ...change}) {
      const element = elementFor(given)
      if (shortName !== undefined) adding({kind: 'rename', element, shortName: shortName ?? ''})
      if (documentation !== undefined) adding(...documenting(element, documentation))
      return adding({kind: 'change', element, change})
    },
    rename(element, name) {
      if (name === '') throw new SyncError('usage', 'A name cannot be empty.', ['Give the new name, without quotes.'])
      return adding({kind: 'rename', element: elementFor(element), name})
    },
    move: (element, to, {after} = {}) =>
      adding({
        kind: 'move',
        element: elementFor(element),
        owner: ownerFor(to),
        after: after ? elementFor(after) : undefined,
      }),
    remove: (element) => adding({kind: 'remove', element: elementFor(element)}),
    async save({dryRun} = {}) {
      const plan = planSteps(model, steps)
      if (!dryRun)
        await saveEdits(workspace, 'edit', plan.files, () =>
          workspace.state.identities.addRenames(plan.renames, plan.nameAfter),
        )
      return plan.files
    },
  }
  return edit
}

export async function loadModel(options: LoadOptions = {}): Promise<LoadedModel> {
  const {cwd = process.cwd(), revision} = options
  const workspace = await Workspace.open(cwd, false)
  const commit = revision === undefined ? undefined : await requireCommit(workspace, revision)
  const model = await loadVersion(workspace, {...options, commit})
  const plain = once(() => plainElements(model))
  const elementFor = (given: ElementOrName): Element =>
    requireElement(model, typeof given === 'string' ? given : given.qualifiedName)
  return {
    diagnostics: () => diagnosticsOf(model, workspace).map(publicDiagnostic),
    find(name) {
      const element = findElement(model, name)
      return element && plain().get(element)
    },
    elements: () => [...plain().values()],
    referencesTo: (element) =>
      model.usages.usesOf(elementFor(element)).flatMap(({user, holder, spelling}) => {
        const from = plain().get(user)
        const {file, line, column} = model.locator.placeOf(holder, spelling?.start)
        return from ? {from, file, line, column} : []
      }),
    requirements: () => model.requirements.all.map((requirement) => plainRequirement(model, requirement)),
    edit() {
      if (!commit) return editOf(workspace, model, elementFor)
      throw new SyncError('usage', `The model at ${revision} cannot be edited, since it is a commit.`, [
        'Load the model with no revision.',
      ])
    },
  }
}
