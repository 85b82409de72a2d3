/** Works out the files that a list of edits leads to. References and diagram files follow, and nothing is written here. */
import {tryDiagramFile, writeDiagramFile} from '../diagram/file/file'
import {termsIn} from '../diagram/file/keys'
import {renamed, successors, termsOf} from '../diagram/file/renaming'
import {SyncError, type Diagnostic} from '../errors'
import {docsOf} from '../model/documentation'
import {parentOf, type Element} from '../model/element'
import {addTo} from '../model/groups'
import {allMembers, memberOf, membersOf, subjectOf} from '../model/members'
import {ownNames} from '../model/names'
import {describe} from '../sysml/describe'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import {Draft} from '../sysml/edit/draft'
import {commentEdit, commentOf, headerEdits, type HeaderChange} from '../sysml/edit/header-changes'
import {applyEdits, type Edit} from '../sysml/print/retext'
import type {SyntaxProblem} from '../sysml/syntax/tree'
import {linkOf} from './links'
import {ModelVersion} from './model-version'

/** A body: that of an element, or the top level of the file with this path. */
export type Owner = Element | string

export type Step =
  /** `source` is the element of an earlier version that the text is from. Its names then mean what they meant there. */
  | {kind: 'add'; owner: Owner; text: string; after?: Element; source?: Element; spaceAbove?: boolean}
  | {kind: 'space'; element: Element; spaceAbove: boolean}
  | {kind: 'change'; element: Element; change: HeaderChange}
  | {kind: 'comment'; element: Element; text: string}
  | {kind: 'rename'; element: Element; name?: string; shortName?: string}
  | {kind: 'move'; element: Element; owner: Owner; after?: Element}
  | {kind: 'remove'; element: Element}

/** A missing text is a file that is not there. */
export interface FileEdit {
  path: string
  before?: string
  after?: string
}

export function editsBetween(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): FileEdit[] {
  const paths = [...new Set([...after.keys(), ...before.keys()])].filter((path) => before.get(path) !== after.get(path))
  return paths.map((path) => ({path, before: before.get(path), after: after.get(path)}))
}

export interface EditPlan {
  files: FileEdit[]
  /** The qualified names, old and new, of the elements that a comparison of the two texts would not recognise. */
  renames: [from: string, to: string][]
  /** The new qualified name for an old one. */
  nameAfter: (name: string) => string | undefined
  /** The qualified name of what was added from a `source`, by its element there. */
  nameOfRestored: (source: Element) => string | undefined
  /** The model as the files will have it. */
  result: ModelVersion
}

/** The steps that give an element this documentation. It goes into the first `doc`, and the others are removed. */
export function documenting(element: Element, text: string | null): Step[] {
  const [first, ...others] = docsOf(element)
  const removals = [...(first && text === null ? [first] : []), ...others].map((doc): Step => ({
    kind: 'remove',
    element: doc,
  }))
  if (text === null) return removals
  return [
    first
      ? {kind: 'comment', element: first, text}
      : {kind: 'add', owner: element, after: element, text: `doc ${commentOf(text)}`},
    ...removals,
  ]
}

function refuse(message: string, nextStep: string, diagnostics?: Diagnostic[]): never {
  throw new SyncError('refused', `Nothing was changed: ${message}`, [nextStep], diagnostics)
}

/** Refuses if any file has more syntax errors than it had. */
function requireNoNewError(before: ModelVersion, after: ModelVersion, nextStep: string): void {
  const errors = [...after.compilation.trees].flatMap(([path, tree]) =>
    tree.problems.length > (before.compilation.trees.get(path)?.problems.length ?? 0)
      ? syntaxDiagnostics(path, tree)
      : [],
  )
  if (errors[0]) refuse(`${errors[0].file} would have a syntax error.`, nextStep, errors)
}

/** A statement with a syntax error stays as it is. So it must not name anything that is renamed, moved or removed. */
function requireFollowable({compilation}: ModelVersion, steps: readonly Step[]): void {
  const names = new Set(
    steps.flatMap((step) =>
      step.kind === 'rename' || step.kind === 'move' || step.kind === 'remove'
        ? [step.element, ...allMembers(step.element).map(subjectOf)].flatMap(ownNames)
        : [],
    ),
  )
  for (const [path, tree] of compilation.trees) {
    const isInTheWay = ({skipped}: SyntaxProblem): boolean =>
      !skipped || [...names].some((name) => tree.text.slice(skipped.start, skipped.end).includes(name))
    if (tree.problems.some(isInTheWay))
      refuse(
        `${path} has a syntax error, so not every reference can be followed.`,
        'Correct it first.',
        syntaxDiagnostics(path, tree),
      )
  }
}

/** For each member and element of a model, the one at the same place in a model that has the same members. */
function samePlaces(membersIn: (path: string) => Element[], after: ModelVersion): Map<Element, Element> {
  const places = new Map<Element, Element>()
  for (const [path, root] of after.roots) {
    const [old, now] = [membersIn(path), allMembers(root)]
    if (old.length !== now.length) refuse(`the edit would change other members of ${path} too.`, 'Make it by hand.')
    old.forEach((member, at) => places.set(member, now[at]!).set(subjectOf(member), subjectOf(now[at]!)))
  }
  return places
}

function withHeadersChanged(model: ModelVersion, steps: readonly Step[]): ModelVersion {
  const changes = new Map<Element, HeaderChange | string>()
  for (const step of steps) {
    if (step.kind === 'comment') changes.set(step.element, step.text)
    if (step.kind === 'change')
      changes.set(step.element, {...(changes.get(step.element) as HeaderChange), ...step.change})
  }
  const edits = new Map<string, Edit[]>()
  for (const [element, change] of changes) {
    const [text, statement] = [model.textAround(element), model.locator.statementOf(memberOf(element))!]
    for (const edit of typeof change === 'string'
      ? [commentEdit(text, statement, change)]
      : headerEdits(text, statement, change))
      addTo(edits, model.locator.keyOf(element), edit)
  }
  if (edits.size === 0) return model
  const texts = [...model.compilation.trees].map(
    ([path, {text, body}]) => [path, applyEdits(text, body, edits.get(path) ?? [])] as const,
  )
  const changed = ModelVersion.of(new Map(texts), model.library)
  requireNoNewError(model, changed, 'Check that the element can have what you give it.')
  return changed
}

/** Removes the links to what has been removed, and refuses if anything else still refers to it. */
function removeLinks({usages, locator}: ModelVersion, draft: Draft): void {
  for (;;) {
    const removed = draft.removed()
    const isGone = (element: Element): boolean => removed.has(draft.copyOf(element))
    const uses = usages.subjects
      .filter((element) => isGone(element) && !draft.replacementOf(draft.copyOf(element)))
      .flatMap((element) => usages.usesOf(element))
      .filter(({user}) => !isGone(user))
    const links = new Set(uses.flatMap((use) => linkOf(use) ?? []))
    for (const link of links) draft.remove(draft.copyOf(link))
    if (links.size > 0) continue
    if (!uses[0]) return
    const diagnostics = uses.map(({user, target}): Diagnostic => ({
      severity: 'error',
      code: 'broken-reference',
      message: `${describe(user)} refers to ${describe(target)}`,
      ...locator.placeOf(user),
    }))
    refuse(
      `${describe(uses[0].target)} is still in use.`,
      'Change or remove what refers to it in the same edit.',
      diagnostics,
    )
  }
}

function requireFreeNames(touched: readonly Element[]): void {
  const wanted = new Set(touched)
  for (const owner of new Set(touched.flatMap((element) => parentOf(element) ?? []))) {
    const holders = new Map<string, Element>()
    for (const element of membersOf(owner).map(subjectOf))
      for (const name of ownNames(element)) {
        const other = holders.get(name)
        if (other && (wanted.has(element) || wanted.has(other)))
          refuse(`there is a ${describe(other)} already.`, 'Choose another name.')
        holders.set(name, element)
      }
  }
}

function diagramEdits(model: ModelVersion, nameAfter: (element: Element) => string | undefined): FileEdit[] {
  return [...model.diagrams].flatMap(([path, before]): FileEdit[] => {
    const file = typeof before === 'string' ? tryDiagramFile(before) : undefined
    if (!file || typeof before !== 'string') return []
    const [renaming, gone] = [new Map<string, string>(), new Set<string>()]
    for (const term of termsOf(file)) {
      const element = model.terms.find(term)
      const next = element && element.library === undefined ? nameAfter(element) : term
      if (next === undefined) gone.add(term)
      else if (next !== term) renaming.set(term, next)
    }
    if (gone.has(file.view)) return [{path, before}]
    const items = new Map([...file.items].filter(([key]) => !termsIn(key).some((term) => gone.has(term))))
    const after = writeDiagramFile(renamed({view: file.view, items}, renaming))
    return renaming.size + gone.size > 0 ? [{path, before, after}] : []
  })
}

/** `successorOf` gives the element of this model for one of the earlier version that the steps' sources are in. */
export function planSteps(
  model: ModelVersion,
  steps: readonly Step[],
  successorOf?: (old: Element) => Element | undefined,
): EditPlan {
  requireFollowable(model, steps)
  const changed = withHeadersChanged(model, steps)
  const inChanged = samePlaces((path) => allMembers(model.roots.get(path)!), changed)
  const draft = new Draft(changed.compilation, model.library)
  const copyOf = (element: Element): Element =>
    element.owner ? draft.copyOf(inChanged.get(element)!) : draft.rootOf(model.locator.keyOf(element))
  const bodyOf = (owner: Owner): Element => (typeof owner === 'string' ? draft.rootOf(owner) : copyOf(owner))
  const touched: Element[] = []
  for (const step of steps) {
    if (step.kind === 'add') {
      const added = draft.add(bodyOf(step.owner), step.text, step.after && copyOf(step.after))
      if (step.source && added[0]) draft.noteSource(step.source, added[0])
      if (step.spaceAbove && added[0]) draft.spaceAbove.set(memberOf(added[0]), true)
      touched.push(...added)
    }
    if (step.kind === 'rename') draft.rename(copyOf(step.element), step)
    if (step.kind === 'move') draft.move(copyOf(step.element), bodyOf(step.owner), step.after && copyOf(step.after))
    if (step.kind === 'space') draft.spaceAbove.set(memberOf(copyOf(step.element)), step.spaceAbove)
    if (step.kind === 'remove') draft.remove(copyOf(step.element))
    if (step.kind === 'rename' || step.kind === 'move') touched.push(copyOf(step.element))
  }
  if (successorOf) draft.followSources((old) => [successorOf(old) ?? []].flat().map(copyOf)[0])
  removeLinks(changed, draft)
  const texts = draft.texts()
  requireFreeNames(touched)
  const result = ModelVersion.of(texts, model.library)
  requireNoNewError(model, result, 'Check that its owner can hold what you add or move.')

  const inResult = samePlaces((path) => draft.members(path), result)
  const after = (element: Element): Element | undefined =>
    inChanged.has(element) ? inResult.get(draft.replacementOf(copyOf(element)) ?? copyOf(element)) : undefined
  // What a header declares, such as the end of a connection, is no member, and is found by its likeness.
  const guess = successors(model, result)
  const nameAfter = (element: Element): string | undefined => {
    const next = inChanged.has(element) ? after(element) : guess(model.terms.of(element))
    return next && result.terms.of(next)
  }
  const unrecognised = model.usages.subjects.filter(
    (element) => after(element) && guess(model.terms.of(element)) !== after(element),
  )
  return {
    files: [...editsBetween(model.texts, texts), ...diagramEdits(model, nameAfter)],
    renames: unrecognised.map((element) => [model.terms.of(element), nameAfter(element) ?? '']),
    nameAfter: (name) => [model.terms.find(name) ?? []].flat().map(nameAfter)[0],
    nameOfRestored: (source) => [inResult.get(draft.copyOfSource(source)!) ?? []].flat().map(result.terms.of)[0],
    result,
  }
}
