/** The picture of a view or of any other element, and why it is empty or partial if it is. */
import {ownedThrough, parentOf, type Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {namePath} from '../../model/names'
import {generalsOf} from '../../sysml/compile/filters'
import {describe} from '../../sysml/describe'
import type {Arrangement, Properties} from '../file/arrangement'
import {isNameless, termsIn} from '../file/keys'
import type {Terms} from '../file/terms'
import {ancestorsOf, exposedBy, exposedTargets, hiddenByFilters, isBox, isEdge} from '../scene/exposure'
import {isDropped} from '../scene/notation'
import {generalPicture, shownIn, type Shown, type ShownDiagram} from '../scene/shown'
import {allContents, fittingKind, isOfKind, ownContents, withInherited, type InsideKind} from './contents'
import type {Drawing, LeftOut} from './drawing'
import {insideOf} from './inside'
import {elementTable, elementTree} from './listings'
import {sequenceOf} from './sequence'

type Kind = InsideKind | 'sequence' | 'table' | 'tree' | 'general'

export interface Picture {
  shown: Shown
  leftOut: LeftOut[]
}

/** By the library's view definitions and renderings. */
const KINDS: Record<string, Kind | undefined> = {
  'StandardViewDefinitions::GeneralView': 'general',
  'StandardViewDefinitions::InterconnectionView': 'parts',
  'StandardViewDefinitions::ActionFlowView': 'actions',
  'StandardViewDefinitions::StateTransitionView': 'states',
  'StandardViewDefinitions::SequenceView': 'sequence',
  'StandardViewDefinitions::GridView': 'table',
  'StandardViewDefinitions::BrowserView': 'tree',
  'Views::asTreeDiagram': 'general',
  'Views::asInterconnectionDiagram': 'parts',
  'Views::asElementTable': 'table',
}

const SUBJECTS: Record<Kind, string> = {
  states: 'state',
  actions: 'action',
  parts: 'part',
  sequence: 'message',
  table: 'element',
  tree: 'element',
  general: 'element that a diagram shows as a box',
}

function outermost(elements: readonly Element[]): Element[] {
  const all = new Set(elements)
  return [...all].filter((element) => !ancestorsOf(element).some((one) => all.has(one)))
}

/** `X`, `X::*` and `X::**` all mean the inside of `X`, and a package means what it holds. */
function candidatesIn(view: Element): Element[] {
  const opened = (one: Element): Element[] => (isA(one, 'Package') ? ownContents(one).flatMap(opened) : [one])
  const hidden = hiddenByFilters(view)
  const all = [...exposedTargets(view), ...exposedBy(view)].flatMap(opened)
  return all.filter((one) => isBox(one) && one.library === undefined && !hidden.has(one) && one.type !== 'ViewUsage')
}

/** From its type, or its `render`, or else from what it exposes. */
export function pictureKindOf(view: Element): Kind {
  const generals = generalsOf(view)
  const renderings = [view, ...generals].flatMap((one) => ownedThrough(one, 'ViewRenderingMembership'))
  const declared = [...generals, ...renderings.flatMap(generalsOf)].flatMap((one) =>
    one.library === undefined ? [] : (KINDS[namePath(one).join('::')] ?? []),
  )
  const targets = outermost(exposedTargets(view))
  const [only, other] = new Set(targets.map(fittingKind))
  return declared[0] ?? (other === undefined && targets.every(fittingKind) ? only : undefined) ?? 'general'
}

function drawn(view: string, kind: InsideKind | 'sequence', {nodes, edges, leftOut}: Drawing): Picture {
  const standard = {
    states: 'StateTransitionView',
    actions: 'ActionFlowView',
    parts: 'InterconnectionView',
    sequence: 'GeneralView',
  } as const
  const layout = kind === 'sequence' ? 'sequence' : 'inside'
  return {shown: {view, kind: standard[kind], layout, nodes, edges, items: new Map()}, leftOut}
}

function pictureOfInside(
  name: string,
  kind: InsideKind | 'sequence',
  candidates: Element[],
  hidden: ReadonlySet<Element>,
  terms: Terms,
): Picture {
  const holds = (root: Element, test: (element: Element) => boolean): boolean =>
    withInherited(root).some((one) => [one, ...allContents(one)].some(test))
  if (kind === 'sequence') {
    const roots = outermost(candidates).filter((root) => holds(root, (one) => isA(one, 'Flow')))
    return drawn(name, kind, sequenceOf(roots, hidden, terms))
  }
  const fits = (one: Element): boolean => isOfKind(one, kind)
  const roots = outermost(candidates).filter(
    (root) => fits(root) || holds(root, (one) => fits(one) || (kind === 'parts' && isEdge(one))),
  )
  return drawn(name, kind, insideOf({kind, roots, hidden, terms}))
}

/** What a view of states, actions or parts means. Nothing for any other view, or one that shows nothing. */
export function insideOfView(view: Element, terms: Terms): ShownDiagram | undefined {
  if (!['states', 'actions', 'parts'].includes(pictureKindOf(view))) return undefined
  const {shown} = pictureOfView(view, terms, undefined)
  return 'nodes' in shown && shown.nodes.length > 0 ? shown : undefined
}

/** Whether a line says that the diagram shows the inside of a box. Only such a box has a name and is `dropped`. */
export function opensBox(key: string, line: Properties, terms: Terms): boolean {
  const term = 'dropped' in line ? termsIn(key).at(-1) : undefined
  const element = term && !isNameless(term) ? terms.find(term) : undefined
  return !!element && !isDropped(element)
}

/** A view that has a diagram file shows what the file and SysON show. Any other shows what the model means. */
export function pictureOfView(view: Element, terms: Terms, file: Arrangement | undefined): Picture {
  const [name, kind] = [terms.of(view), file ? 'general' : pictureKindOf(view)]
  const showsInside = [...(file?.items ?? [])].some(([key, line]) => opensBox(key, line, terms))
  if (kind === 'general')
    return {shown: shownIn(view, terms, file, showsInside ? insideOfView(view, terms) : undefined), leftOut: []}
  if (kind !== 'table' && kind !== 'tree')
    return pictureOfInside(name, kind, candidatesIn(view), hiddenByFilters(view), terms)
  return {shown: (kind === 'table' ? elementTable : elementTree)(name, exposedBy(view), terms), leftOut: []}
}

/** Where no inside fits, a package shows its members, and a type what it is made of. */
export function pictureOfElement(element: Element, terms: Terms, kind = fittingKind(element)): Picture {
  const name = terms.of(element)
  if (kind) return pictureOfInside(name, kind, [element], new Set(), terms)
  const isPiece = (one: Element): boolean => isOfKind(one, 'parts') || isA(one, 'RequirementUsage')
  const pieces = (owner: Element): Element[] =>
    ownContents(owner)
      .filter(isPiece)
      .flatMap((one) => [one, ...pieces(one)])
  const members = ownContents(element).filter((one) => isBox(one) && one.type !== 'ViewUsage')
  const isPackage = isA(element, 'Package') && members.length > 0
  const boxes = isPackage ? members : [isEdge(element) ? (parentOf(element) ?? element) : element, ...pieces(element)]
  return {shown: generalPicture(name, boxes, terms), leftOut: []}
}

/** Nothing for a picture that shows something. */
export function whyEmpty(view: Element, {shown}: Picture): string | undefined {
  if (('rows' in shown ? shown.rows : shown.nodes).length > 0) return undefined
  if (view.type !== 'ViewUsage') return 'no diagram shows an element of its kind'
  if (!view.relationships.some((one) => isA(one, 'Expose')))
    return 'it exposes nothing; add a line such as: expose P::*;'
  if (exposedTargets(view).length === 0) return 'what it exposes is not found'
  if (exposedBy(view).length > 0)
    return `it exposes no ${SUBJECTS[pictureKindOf(view)]}; expose one, or give the view another type`
  return hiddenByFilters(view).size > 0 ? 'its filter leaves nothing' : 'what it exposes has no members'
}

/** One sentence for an empty picture, and one for each thing that is left out. */
export function shortfallsOf(subject: Element, picture: Picture): string[] {
  const [start, why] = [`the picture of ${picture.shown.view}`, whyEmpty(subject, picture)]
  return [
    ...(why ? [`${start} is empty: ${why}`] : []),
    ...picture.leftOut.map(({element, reason}) => `${start} leaves out ${describe(element)}: ${reason}`),
  ]
}
