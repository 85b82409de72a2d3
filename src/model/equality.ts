/** Whether two elements, one from each of two matched models, say the same. */
import {childrenOf, meaningfulReferences, type Element, type Reference, type Value} from './element'
import {inRoleOrder, partsOf, subjectOf} from './members'
import {isA} from './metamodel'

/** Gives the element of the second model that stands for one of the first. */
export type Counterpart = (element: Element) => Element | undefined

/** A comment without the margin that only lays it out. */
export function commentText(body: string): string {
  return body
    .replaceAll('*/', '* /')
    .split(/\r\n|\r|\n/)
    .map((line) => line.replace(/^(\s|\*(?=\s|$))+/, '').trimEnd())
    .join('\n')
    .trim()
}

const REFERENTIAL_CLASSES = [
  'AttributeUsage',
  'ReferenceUsage',
  'EventOccurrenceUsage',
  'ConnectorAsUsage',
  'TransitionUsage',
  'MetadataUsage',
  // Not by the language, but SysON's editor stores every view that way.
  'ViewUsage',
]

/** Whether the language makes a usage a reference whatever is stored, so that `ref` and `isComposite` say nothing. */
export function isAlwaysReferential(usage: Element): boolean {
  if (!isA(usage, 'Usage')) return false
  const {direction, isEnd} = usage.attributes
  return direction !== undefined || isEnd === true || REFERENTIAL_CLASSES.some((type) => isA(usage, type))
}

export function comparableValue(element: Element, attribute: string): Value | undefined {
  const value = element.attributes[attribute]
  if (attribute === 'isComposite' && isAlwaysReferential(element)) return undefined
  return attribute === 'body' && isA(element, 'Comment') ? commentText(String(value ?? '')) : value
}

export function changedAttributes(before: Element, after: Element): string[] {
  const differs = (name: string): boolean =>
    before.attributes[name] !== after.attributes[name] && comparableValue(before, name) !== comparableValue(after, name)
  const changed = Object.keys(before.attributes).filter(differs)
  for (const name in after.attributes) if (!(name in before.attributes) && differs(name)) changed.push(name)
  return changed
}

export function sameTarget(before: Reference, after: Reference, counterpart: Counterpart): boolean {
  if (!before.target && !after.target) {
    return before.spelling?.segments.join('\n') === after.spelling?.segments.join('\n')
  }
  if (!before.target || !after.target) return false
  if (before.target.library !== undefined) return before.target.id === after.target.id
  return counterpart(before.target) === after.target
}

export function pairwise<T>(before: readonly T[], after: readonly T[], same: (a: T, b: T) => boolean): boolean {
  return before.length === after.length && before.every((item, index) => same(item, after[index] as T))
}

export function sameTargets(before: Reference[], after: Reference[], counterpart: Counterpart): boolean {
  return pairwise(before, after, (a, b) => a.feature === b.feature && sameTarget(a, b, counterpart))
}

function sameOwnData(before: Element, after: Element, counterpart: Counterpart, ignored: readonly string[]): boolean {
  return (
    before.type === after.type &&
    changedAttributes(before, after).every((name) => ignored.includes(name)) &&
    sameTargets(meaningfulReferences(before), meaningfulReferences(after), counterpart)
  )
}

export function sameTrees(before: Element[], after: Element[], counterpart: Counterpart): boolean {
  return pairwise(inRoleOrder(before), inRoleOrder(after), (a, b) => sameTree(a, b, counterpart))
}

export function sameTree(before: Element, after: Element, counterpart: Counterpart): boolean {
  // The conjugate of a port definition follows from the definition, name and all.
  if (before.type === 'ConjugatedPortDefinition') return after.type === before.type
  return sameOwnData(before, after, counterpart, []) && sameTrees(childrenOf(before), childrenOf(after), counterpart)
}

/** Which of the two plain memberships holds a member follows from where it stands. */
function membershipKind({type, elements: [owned]}: Element): string {
  // In KerML, the keyword `member` tells them apart.
  const isSaid = isA(owned, 'Feature') && !isA(owned, 'Usage')
  return type === 'FeatureMembership' && !isSaid ? 'OwningMembership' : type
}

/** Compares two members without the members in their bodies, and without the `ignored` attributes. */
export function sameHeader(
  before: Element,
  after: Element,
  counterpart: Counterpart,
  ignored: readonly string[] = [],
): boolean {
  const [first, second] = [subjectOf(before), subjectOf(after)]
  return (
    membershipKind(before) === membershipKind(after) &&
    (first === before || changedAttributes(before, after).length === 0) &&
    sameOwnData(first, second, counterpart, ignored) &&
    sameTrees(partsOf(first), partsOf(second), counterpart)
  )
}

/** Whether two headers, or parts of them, are built of the same classes in the same arrangement. */
export function sameShape(first: Element, second: Element): boolean {
  return first.type === second.type && pairwise(inRoleOrder(partsOf(first)), inRoleOrder(partsOf(second)), sameShape)
}
