/** Works out the edit that brings elements of an earlier version of a model back into the present one. */
import {tryDiagramFile, writeDiagramFile} from '../diagram/file/file'
import {termsIn} from '../diagram/file/keys'
import {renamed, termsOf} from '../diagram/file/renaming'
import {ownerOf, parentOf, type Element} from '../model/element'
import {allMembers, isMember, memberOf, membersOf, subjectOf} from '../model/members'
import {hasEmptyLine, indentAt, layoutOf, reindent, splitNotes, type Chunk} from '../sysml/syntax/chunks'
import {planSteps, type EditPlan, type FileEdit, type Step} from './edit-plan'
import {linkOf} from './links'
import {readableTexts, type ModelVersion} from './model-version'

export interface Restoration {
  plan: EditPlan
  /** As the earlier version has them: the elements, and then the links that went with them. */
  restored: Element[]
  /** The links that stay away, since something else that they tie is gone too. */
  leftOut: Element[]
}

/** What an element of the earlier version is now, if it is still there. */
type Successor = (old: Element) => Element | undefined

function withMembers(element: Element): Element[] {
  return [element, ...allMembers(element).map(subjectOf)]
}

/** Missing for a prefix `#M`, which is no statement of a body. */
function chunkOf(model: ModelVersion, element: Element): Chunk | undefined {
  const member = memberOf(element)
  const owner = ownerOf(member)
  const body = owner.owner
    ? model.locator.statementOf(memberOf(owner))?.body
    : model.compilation.trees.get(model.locator.keyOf(owner))?.body
  return body && layoutOf(model.textAround(element), body).chunks.find(({statement}) => statement.member === member)
}

/** With the notes above it and after it. */
function textWithNotes(model: ModelVersion, element: Element): string {
  const [text, chunk] = [model.textAround(element), chunkOf(model, element)]
  if (!chunk) return `@${model.sourceOf(element).replace(/^#/, '')};`
  const {lead, statement, trail} = chunk
  return (
    reindent(splitNotes(lead)[1] + text.slice(statement.start, statement.end), indentAt(text, statement.start), '') +
    trail
  )
}

function stepFor(old: ModelVersion, element: Element, {roots}: ModelVersion, now: Successor): Step[] {
  const [present, owner] = [now(element), ownerOf(memberOf(element))]
  const isSpaced = (member: Element): boolean => hasEmptyLine(chunkOf(old, member)?.lead ?? '')
  const adding = {
    kind: 'add',
    text: textWithNotes(old, element),
    source: element,
    spaceAbove: isSpaced(element),
  } as const
  if (present) {
    const body = ownerOf(memberOf(present))
    return [
      {...adding, owner: body, after: present, spaceAbove: false},
      {kind: 'remove', element: present},
    ]
  }
  const siblings = membersOf(owner).map(subjectOf)
  const body = owner.owner ? now(owner) : roots.get(old.locator.keyOf(owner))
  const isBeside = (sibling: Element | undefined): boolean =>
    !!sibling && (body ? parentOf(sibling) === body || sibling.owner === body : false)
  const after = siblings.slice(0, siblings.indexOf(element)).map(now).findLast(isBeside) ?? body
  // The member below may have taken over its empty line.
  const below = siblings[siblings.indexOf(element) + 1]
  const neighbour = below && now(below)
  const spacing: Step[] = below && neighbour ? [{kind: 'space', element: neighbour, spaceAbove: isSpaced(below)}] : []
  return [{...adding, owner: body ?? old.locator.keyOf(owner), after}, ...spacing]
}

function placesFor(
  old: ModelVersion,
  plan: EditPlan,
  present: ModelVersion,
  back: ReadonlySet<Element>,
  nameNow: (old: Element) => string | undefined,
): FileEdit[] {
  const current = new Map(readableTexts(present.diagrams))
  for (const {path, after} of plan.files)
    if (current.has(path)) void (after === undefined ? current.delete(path) : current.set(path, after))
  return [...readableTexts(old.diagrams)].flatMap(([oldPath, text]): FileEdit[] => {
    const file = tryDiagramFile(text)
    if (!file) return []
    const isBack = (term: string): boolean => back.has(old.terms.find(term)!)
    const items = new Map([...file.items].filter(([key]) => isBack(file.view) || termsIn(key).some(isBack)))
    const renaming = new Map(
      [...termsOf(file)].map((term) => [term, [old.terms.find(term) ?? []].flat().map(nameNow)[0] ?? term]),
    )
    const lines = renamed({view: file.view, items}, renaming)
    const [path = oldPath, now] = [...current].find(([, other]) => tryDiagramFile(other)?.view === lines.view) ?? []
    if (items.size === 0 || (now === undefined && (!isBack(file.view) || current.has(path)))) return []
    const kept = isBack(file.view) ? [] : (tryDiagramFile(now)?.items ?? [])
    const after = writeDiagramFile({view: lines.view, items: new Map([...kept, ...lines.items])})
    const isSame = [tryDiagramFile(now) ?? []].flat().map(writeDiagramFile)[0] === after
    return isSame ? [] : [{path, before: readableTexts(present.diagrams).get(path), after}]
  })
}

/** The links that went with these elements, and those that went with such links. Only the outermost, in the order of the text. */
function lostLinks({usages}: ModelVersion, elements: ReadonlySet<Element>, now: Successor): Element[] {
  const gone = new Set([...elements].filter((element) => !now(element)))
  const links = new Set<Element>()
  for (const element of gone)
    for (const link of usages.usesOf(element).flatMap((use) => linkOf(use) ?? [])) {
      const owner = ownerOf(memberOf(link))
      if (now(link) || elements.has(link) || (owner.owner && !now(owner))) continue
      links.add(link)
      for (const part of withMembers(link)) gone.add(part)
    }
  return usages.subjects.filter((element) => links.has(element))
}

export function planRestore(
  old: ModelVersion,
  wanted: readonly Element[],
  present: ModelVersion,
  now: Successor,
): Restoration {
  // An element cannot come back without what held it.
  const outermost = (element: Element): Element => {
    const parent = parentOf(element)
    return !now(element) && parent?.owner && !now(parent) ? outermost(parent) : element
  }
  const tops = [...new Set(wanted.map(outermost))]
  const elements = tops.filter(
    (element) => !tops.some((other) => other !== element && withMembers(other).includes(element)),
  )
  const back = new Set(elements.flatMap(withMembers))
  const lost = lostLinks(old, back, now)
  const staying = new Set([...back, ...lost.flatMap(withMembers)])
  const isThere = (target: Element): boolean => staying.has(target) || !isMember(memberOf(target)) || !!now(target)
  const isBroken = (link: Element): boolean =>
    staying.has(link) && withMembers(link).some((part) => old.usages.usesBy(part).some(({target}) => !isThere(target)))
  for (let link = lost.find(isBroken); link; link = lost.find(isBroken))
    for (const part of withMembers(link)) staying.delete(part)
  const restored = [...elements, ...lost.filter((link) => staying.has(link))]
  const inTextOrder = old.usages.subjects.filter((element) => staying.has(element) && restored.includes(element))
  const plan = planSteps(
    present,
    inTextOrder.flatMap((element) => stepFor(old, element, present, now)),
    now,
  )
  const nameNow = (element: Element): string | undefined => {
    const successor = now(element)
    return plan.nameOfRestored(element) ?? (successor && plan.nameAfter(present.terms.of(successor)))
  }
  const places = placesFor(old, plan, present, new Set(restored.flatMap(withMembers)), nameNow)
  const files = [...plan.files.filter(({path}) => !places.some((file) => file.path === path)), ...places]
  return {
    plan: {...plan, files: files.filter(({before, after}) => before !== after)},
    restored,
    leftOut: lost.filter((link) => !staying.has(link)),
  }
}
