/** What a view's text means it to show, and which kind of diagram it is. */
import {namingReference, ownedThrough, parentOf, type Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {namePath} from '../../model/names'
import {generalsOf, passes} from '../../sysml/compile/filters'
import {namedBy} from '../file/terms'

export type ViewKind = 'GeneralView' | 'InterconnectionView' | 'ActionFlowView' | 'StateTransitionView'

const KINDS: ViewKind[] = ['GeneralView', 'InterconnectionView', 'ActionFlowView', 'StateTransitionView']

export function standardKindOf(type: Element | undefined): ViewKind | undefined {
  const path = type?.library === undefined ? '' : namePath(type).join('::')
  return KINDS.find((kind) => path === `StandardViewDefinitions::${kind}`)
}

/** The nearest of the standard view definitions that a view is typed by. */
export function standardTypeOf(view: Element): Element | undefined {
  return generalsOf(view).find(standardKindOf)
}

function conditionsOf(namespace: Element): Element[] {
  return ownedThrough(namespace, 'ElementFilterMembership')
}

function written(owner: Element, type: string): Element[] {
  return owner.relationships.filter((one) => isA(one, type) && !one.attributes.isImplied)
}

function contentsOf(namespace: Element, isRecursive: boolean, seen: Set<Element>): Element[] {
  if (seen.has(namespace)) return []
  seen.add(namespace)
  return membersOf(namespace).flatMap((member) => {
    if (isA(member, 'Expose')) return []
    if (isA(member, 'Import'))
      return member.attributes.visibility === 'public'
        ? importedBy(member, seen).filter(({library}) => library === undefined)
        : []
    if (member.type === 'Membership') return namingReference(member)?.target ?? []
    const subject = subjectOf(member)
    return [subject, ...(isRecursive ? contentsOf(subject, true, seen) : [])]
  })
}

function importedBy(relationship: Element, seen: Set<Element>): Element[] {
  const [filtering] = relationship.elements
  if (filtering?.type === 'Package') {
    const all = written(filtering, 'Import').flatMap((inner) => importedBy(inner, seen))
    return all.filter((element) => conditionsOf(filtering).every((condition) => passes(element, condition)))
  }
  const target = namedBy(relationship)
  const isRecursive = relationship.attributes.isRecursive === true
  if (!target) return []
  if (!isA(relationship, 'MembershipImport')) return contentsOf(target, isRecursive, seen)
  return [target, ...(isRecursive ? contentsOf(target, true, seen) : [])]
}

/** The elements that a view exposes and its filters let through, in the order of the text. */
export function exposedBy(view: Element): Element[] {
  const conditions = [view, ...generalsOf(view)].filter(({library}) => library === undefined).flatMap(conditionsOf)
  const all = new Set(written(view, 'Expose').flatMap((expose) => importedBy(expose, new Set())))
  return [...all].filter((one) => one !== view && conditions.every((condition) => passes(one, condition)))
}

/** The exposes of a view, without the filters in their brackets. */
function unfiltered(view: Element): Element[] {
  const inner = (expose: Element): Element[] =>
    expose.elements[0]?.type === 'Package' ? written(expose.elements[0], 'Import').flatMap(inner) : [expose]
  return written(view, 'Expose').flatMap(inner)
}

/** What its exposes name: the `X` of `X`, `X::*` and `X::**`. */
export function exposedTargets(view: Element): Element[] {
  return unfiltered(view).flatMap((expose) => namedBy(expose) ?? [])
}

/** What its filters keep out. What lies around something that passes is not among it. */
export function hiddenByFilters(view: Element): Set<Element> {
  const wanted = new Set(exposedBy(view).flatMap((one) => [one, ...ancestorsOf(one)]))
  return new Set(
    unfiltered(view).flatMap((expose) =>
      importedBy(expose, new Set()).filter((one) => one !== view && !wanted.has(one)),
    ),
  )
}

function allWithin(element: Element): Element[] {
  const bodies = ownedThrough(element, 'ParameterMembership').filter((one) => isA(one, 'ActionUsage'))
  return [...membersOf(element).map(subjectOf), ...bodies].flatMap((child) => [child, ...allWithin(child)])
}

/** What SysON takes a view's text to show. It knows no filter, and no `::*`. */
export function exposedInSyson(view: Element): Set<Element> {
  const exposed = written(view, 'MembershipExpose').flatMap((expose) => {
    const target = namedBy(expose)
    return target ? [target, ...(expose.attributes.isRecursive ? allWithin(target) : [])] : []
  })
  return new Set(exposed)
}

/** What SysON would draw though a filter keeps it out. The boxes around what passes stay. */
export function filteredOut(view: Element): Set<Element> {
  const hidden = hiddenByFilters(view)
  return new Set([...exposedInSyson(view)].filter((one) => hidden.has(one)))
}

export function isEdge(element: Element): boolean {
  return isA(element, 'Connector') || isA(element, 'TransitionUsage')
}

/** Whether an element is drawn as a box, if it is exposed. */
export function isBox(element: Element): boolean {
  if (isA(element, 'Definition') || isA(element, 'Package')) return true
  return isA(element, 'Usage') && !isEdge(element) && !isA(element, 'MetadataUsage')
}

export function ancestorsOf(element: Element): Element[] {
  const parent = parentOf(element)
  return parent ? [parent, ...ancestorsOf(parent)] : []
}

/** The packages that SysON draws for `expose P::*`, with the members inside. */
export function framesOf(view: Element): Element[] {
  return written(view, 'NamespaceExpose').flatMap((expose) => {
    const target = namedBy(expose)
    return target && isA(target, 'Package') && expose.elements.length === 0 ? target : []
  })
}

export function kindOfView(view: Element): ViewKind {
  return standardKindOf(standardTypeOf(view)) ?? 'GeneralView'
}
