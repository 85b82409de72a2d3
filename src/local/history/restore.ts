/** Brings elements back as a commit had them. It writes only files. */
import {editsBetween, type FileEdit} from '../../analysis/edit-plan'
import {findElement, notFound} from '../../analysis/lookup'
import {ModelVersion, readableTexts} from '../../analysis/model-version'
import {planRestore} from '../../analysis/restore-plan'
import {successors} from '../../diagram/file/renaming'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {memberOf} from '../../model/members'
import {excerptOf, kindOf, qualifiedName} from '../../sysml/describe'
import {DIAGRAM_FILE} from '../../workspace/disk/safe-path'
import {Workspace} from '../../workspace/workspace'
import {loadVersion, type LocalOptions} from '../load-version'
import {requireCommit, sourcesAt} from '../revisions'
import {saveEdits} from '../write-edits'
import {Past} from './past'
import {elementsBySpot, spotOf, Step, type Spot} from './step'
import {startFor, trailOf} from './trail'

export interface RestoreOptions extends LocalOptions {
  elements: string[]
  /** By default, the last commit that had each element. */
  from?: string
}

export interface RestoreResult {
  /** The elements, and the `expose`, `satisfy` and connections that came back with them. */
  restored: {kind: string; name: string; excerpt?: string; commit: string}[]
  /** Those links that stay away, since something else that they tie is gone too. */
  leftOut: {kind: string; name: string; excerpt?: string}[]
  files: string[]
}

/** The last commit that had the element, or else `wanted`, and where it stands there. */
async function lastSeen(
  past: Past,
  present: ModelVersion,
  name: string,
  wanted: string | undefined,
): Promise<{commit: string; spot?: Spot} | undefined> {
  for await (const {steps} of trailOf(past, startFor(present, name))) {
    // Behind a merge, the commit that removed it may still be to come.
    const found = steps.find(({parent, earlier}) => (wanted ? parent === wanted : earlier.spot && steps.length === 1))
    if (found?.parent) return {commit: found.parent, spot: found.earlier.spot}
  }
  return wanted === undefined ? undefined : {commit: wanted}
}

/** The steps from a commit to the working tree. Nothing if `HEAD` does not descend from it. */
async function stepsSince(past: Past, commit: string): Promise<Step[] | undefined> {
  const children = new Map<string | undefined, {child: string; step: Step}>()
  for await (const {id, parents} of past.commits()) {
    for (const parent of parents) if (!children.has(parent.id)) children.set(parent.id, {child: id, step: parent.step})
    if (children.has(commit)) break
  }
  const steps: Step[] = []
  for (let next = children.get(commit); next; next = next.child === '' ? undefined : children.get(next.child))
    steps.push(next.step)
  return steps.length > 0 ? steps : undefined
}

/** Each commit since shows what became of an element. One that has been made again under its name counts as the same. */
function successorsIn(
  old: ModelVersion,
  present: ModelVersion,
  steps: Step[] | undefined,
): (element: Element) => Element | undefined {
  const [known, at] = [new Map<Element, Element | undefined>(), elementsBySpot(present)]
  const guess = steps ? undefined : successors(old, present)
  const follow = (element: Element): Element | undefined => {
    const spot = steps?.reduce<Spot | undefined>(
      (from, step) => from && step.follow(from, 'after'),
      spotOf(old, element),
    )
    return (spot && at(spot)) ?? guess?.(old.terms.of(element)) ?? present.terms.find(old.terms.of(element))
  }
  return (element) => {
    if (!known.has(element)) known.set(element, element.owner ? follow(element) : undefined)
    return known.get(element)
  }
}

export async function restore(options: RestoreOptions): Promise<RestoreResult> {
  const workspace = await Workspace.open(options.cwd ?? process.cwd(), false)
  const from = options.from === undefined ? undefined : await requireCommit(workspace, options.from)
  const [past, start] = await Promise.all([Past.open(workspace), loadVersion(workspace, options)])
  const byCommit = new Map<string, {name: string; spot?: Spot}[]>()
  for (const name of options.elements) {
    const seen = await lastSeen(past, start, name, from)
    if (!seen) throw notFound(start, name, past.isShallow ? "This shallow clone's history" : 'The history')
    addTo(byCommit, seen.commit, {name, spot: seen.spot})
  }
  const result: RestoreResult = {restored: [], leftOut: [], files: []}
  const summaryOf = (element: Element): RestoreResult['leftOut'][number] => ({
    kind: kindOf(element),
    name: qualifiedName(element),
    excerpt: excerptOf(memberOf(element)),
  })
  let [present, done]: [ModelVersion, Step[]] = [start, []]
  for (const [commit, names] of byCommit) {
    const sources = await sourcesAt(workspace, commit)
    const old = ModelVersion.of(sources.texts, start.library, sources.diagrams)
    const at = elementsBySpot(old)
    const wanted = names.map(
      ({name, spot}) => (spot && at(spot)) ?? findElement(old, name) ?? raise(notFound(old, name, options.from)),
    )
    const steps = await stepsSince(past, commit)
    const {plan, restored, leftOut} = planRestore(
      old,
      wanted,
      present,
      successorsIn(old, present, steps && [...steps, ...done]),
    )
    result.restored.push(...restored.map((element) => ({...summaryOf(element), commit})))
    result.leftOut.push(...leftOut.map(summaryOf))
    const diagrams = withEdits(
      readableTexts(present.diagrams),
      plan.files.filter(({path}) => DIAGRAM_FILE.test(path)),
    )
    ;[present, done] = [
      new ModelVersion(plan.result.compilation, start.library, diagrams),
      [...done, new Step(plan.files)],
    ]
  }
  const allOf = (model: ModelVersion): Map<string, string> =>
    new Map([...model.texts, ...readableTexts(model.diagrams)])
  const edits = editsBetween(allOf(start), allOf(present))
  await saveEdits(workspace, 'restore', edits, () => markAsChosen(workspace, edits))
  return {...result, files: edits.map(({path}) => path)}
}

function raise(error: Error): never {
  throw error
}

function withEdits(texts: ReadonlyMap<string, string>, edits: readonly FileEdit[]): Map<string, string> {
  const result = new Map(texts)
  for (const {path, after} of edits) void (after === undefined ? result.delete(path) : result.set(path, after))
  return result
}

/** If the deletion was pulled and never committed, the file is now as Git has it, which alone would be no edit. */
async function markAsChosen({state}: Workspace, edits: readonly FileEdit[]): Promise<void> {
  await state.changeJournals((journal) => {
    const {path, text} = journal.at(-1) ?? {}
    const edit = edits.find((other) => other.path === path && other.before === text)
    const at = journal.findLastIndex(({isOwn}) => !isOwn)
    return edit?.after !== undefined && journal[at]
      ? journal.with(at, {...journal[at], kept: {file: {path: edit.path, text: edit.after}}})
      : journal
  })
}
