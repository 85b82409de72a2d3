/** What lies in an element, and which kind of picture shows that. */
import {lastLinkOf, namingReference, ownedThrough, parentOf, relationshipsOf, type Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {generalsOf} from '../../sysml/compile/filters'
import {isEdge} from '../scene/exposure'
import {isMessage} from './ends'

/** The kinds of picture that show the inside of one element. */
export type InsideKind = 'states' | 'actions' | 'parts'

export function isState(element: Element | undefined): boolean {
  return isA(element, 'StateUsage') || isA(element, 'StateDefinition')
}

/** States, calculations and cases are actions too. */
export function isBehaviour(element: Element): boolean {
  return (isA(element, 'ActionUsage') || isA(element, 'ActionDefinition')) && !isEdge(element)
}

export function isOrdering({type}: Element): boolean {
  return type === 'SuccessionAsUsage' || type === 'TransitionUsage'
}

export function isLoop({type}: Element): boolean {
  return type === 'WhileLoopActionUsage' || type === 'ForLoopActionUsage'
}

/** The two branches of an `if`, or the body of a loop. */
export function bodiesOf(element: Element): Element[] {
  if (element.type !== 'IfActionUsage' && !isLoop(element)) return []
  return ownedThrough(element, 'ParameterMembership').filter((one) => isA(one, 'ActionUsage'))
}

/** What its own body declares. A loop holds what its body does, and an `if` its branches. */
export function ownContents(element: Element): Element[] {
  const members = membersOf(element).flatMap((member) => (subjectOf(member) === member ? [] : subjectOf(member)))
  return [...members, ...(isLoop(element) ? bodiesOf(element).flatMap(ownContents) : bodiesOf(element))]
}

export function allContents(element: Element): Element[] {
  return ownContents(element).flatMap((one) => [one, ...allContents(one)])
}

/** An action's parameters take the places of its type's, in their order. */
function replacedByPlace(feature: Element): Element[] {
  const owner = parentOf(feature)
  if (!owner || !isBehaviour(owner) || !isParameter(feature)) return []
  const at = ownContents(owner).filter(isParameter).indexOf(feature)
  return generalsOf(owner).flatMap((general) => {
    const other = ownContents(general).filter(isParameter)[at]
    return other?.attributes.direction === feature.attributes.direction ? (other ?? []) : []
  })
}

/** All that a feature takes the place of, directly or not. */
export function redefinedBy(feature: Element): Element[] {
  const found = new Set([feature])
  for (const one of found) {
    const written = relationshipsOf(one, 'Redefinition').flatMap(
      (link) => namingReference(lastLinkOf(link))?.target ?? [],
    )
    for (const target of written.length > 0 ? written : replacedByPlace(one)) found.add(target)
  }
  return [...found].slice(1)
}

/** With the features that it has from the model's own types, unless a nearer one takes their place. */
export function withInherited(element: Element): Element[] {
  const generals = generalsOf(element).filter(({library}) => library === undefined)
  const contents = ownContents(element)
  for (const general of generals) {
    const names = new Set(contents.map(nameOf).filter((name) => name !== undefined))
    const isHidden = (one: Element): boolean => names.has(nameOf(one) ?? '') || one === element
    contents.push(...ownContents(general).filter((one) => isA(one, 'Feature') && !isHidden(one)))
  }
  const replaced = new Set(contents.flatMap(redefinedBy))
  return contents.filter((one) => !replaced.has(one))
}

export function isParameter(element: Element): boolean {
  return element.attributes.direction !== undefined && element.owner?.type !== 'ParameterMembership'
}

/** Whether it is what a picture of that kind is about. */
export function isOfKind(element: Element, kind: InsideKind): boolean {
  if (isEdge(element) || isParameter(element) || isA(element, 'MetadataUsage')) return false
  if (kind === 'parts') return isA(element, 'ItemUsage') || isA(element, 'ItemDefinition')
  return isBehaviour(element) && isState(element) === (kind === 'states')
}

/** The kind of picture that says most about an element. Nothing where a general view does. */
export function fittingKind(element: Element): InsideKind | 'sequence' | undefined {
  if (!isA(element, 'Type') || isEdge(element)) return undefined
  const contents = withInherited(element)
  if (isState(element)) return contents.some(isState) ? 'states' : undefined
  if (isBehaviour(element)) return contents.some(isBehaviour) ? 'actions' : undefined
  const isPart = isOfKind(element, 'parts')
  if (!isPart) return contents.some(isMessage) ? 'sequence' : contents.some(isWiring) ? 'parts' : undefined
  const deep = contents.flatMap((one) => (isOfKind(one, 'parts') ? allContents(one) : []))
  return [...contents, ...deep].some(isWiring) ? 'parts' : undefined
}

function isWiring(element: Element): boolean {
  return isEdge(element) && !isOrdering(element)
}
