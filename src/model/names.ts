/** The names by which elements are known. */
import {lastLinkOf, namingReference, parentOf, textAttribute, type Element} from './element'
import {isA} from './metamodel'

/** The attributes that make up `<short> name`. A requirement keeps its short name in `reqId`. */
export const NAME_ATTRIBUTES: readonly string[] = [
  'declaredName',
  'declaredShortName',
  'reqId',
  'memberName',
  'memberShortName',
]

export function declaredName(element: Element): string | undefined {
  return textAttribute(element, element.type === 'Membership' ? 'memberName' : 'declaredName')
}

export function declaredShortName(element: Element): string | undefined {
  return (
    textAttribute(element, 'reqId') ??
    textAttribute(element, 'declaredShortName') ??
    textAttribute(element, 'memberShortName')
  )
}

export function ownNames(element: Element): string[] {
  return [...new Set([declaredName(element), declaredShortName(element)])].filter((name) => name !== undefined)
}

function isNamedByReference(feature: Element): boolean {
  const membership = feature.owner
  if (isA(feature, 'EventOccurrenceUsage')) return membership?.type !== 'ParameterMembership'
  return (
    isA(membership, 'VariantMembership') ||
    isA(membership, 'RequirementConstraintMembership') ||
    isA(membership, 'ViewRenderingMembership')
  )
}

/** The relationship that lends its name to a feature that declares none, as in `:>> mass` or `perform drive`. */
export function namingRelationship(feature: Element): Element | undefined {
  if (declaredName(feature) !== undefined || declaredShortName(feature) !== undefined) return undefined
  const first = (type: string): Element | undefined => feature.relationships.find((child) => child.type === type)
  return (isNamedByReference(feature) ? first('ReferenceSubsetting') : undefined) ?? first('Redefinition')
}

/** Every name that finds this element, the long one first. */
export function namesOf(element: Element, seen: Element[] = []): string[] {
  const naming = namingRelationship(element)
  if (!naming) return [declaredName(element), declaredShortName(element)].filter((name) => name !== undefined)
  const reference = namingReference(lastLinkOf(naming))
  if (reference?.target && !seen.includes(element)) return namesOf(reference.target, [...seen, element])
  return reference?.spelling?.segments.slice(-1) ?? []
}

export function nameOf(element: Element): string | undefined {
  return declaredName(element) ?? namesOf(element)[0]
}

/** The names from the top down, skipping owners that have none. */
export function namePath(element: Element): string[] {
  const path: string[] = []
  for (let current: Element | undefined = element; current; current = parentOf(current)) {
    const name = nameOf(current)
    if (name !== undefined) path.unshift(name)
  }
  return path
}
