/** Chooses how to write a reference: the shortest name that resolves to its target from where it stands. */
import {languageOf, parentOf, type Element, type Link} from '../../model/element'
import {subjectOf} from '../../model/members'
import {nameOf, namePath, namesOf} from '../../model/names'
import type {Name, Resolver} from '../compile/resolver'
import {writeQualifiedName} from '../language/quoting'

/** `holder` is where it is to stand, since each language has its own keywords. */
export function writeReference({segments, global}: Name, holder?: Element): string {
  return (global ? '$::' : '') + writeQualifiedName(segments, holder && languageOf(holder))
}

/** The element whose name is written for a target. */
export function namedBy(target: Element): Element {
  return target.type === 'ConjugatedPortDefinition' ? (parentOf(target) ?? target) : subjectOf(target)
}

/** People write units by their symbols: `[kg]`. */
function isUnit(holder: Element): boolean {
  for (let inner = holder; inner.owner?.owner; inner = inner.owner) {
    if (inner.owner.attributes.operator === '[') return inner !== inner.owner.relationships[0]
  }
  return false
}

/** As `namePath`, but with the name that an unnamed return parameter inherits. */
function pathTo(element: Element | undefined): string[] {
  if (!element) return []
  const name = nameOf(element) ?? (element.owner?.type === 'ReturnParameterMembership' ? 'result' : [])
  return pathTo(parentOf(element)).concat(name)
}

function* candidates({holder, reference}: Link, named: Element): Generator<Name> {
  const path = pathTo(parentOf(named))
  const names = isUnit(holder) ? namesOf(named).reverse() : namesOf(named)
  for (let start = path.length; start >= 0; start--) {
    for (const name of names) yield {segments: [...path.slice(start), name]}
  }
  if (reference.target && names[0] !== undefined) yield {segments: [...path, names[0]], global: true}
}

/** When no name resolves, as for something private, this is the full name: it tells a reader the most. */
export function shortestName(resolver: Resolver, link: Link): Name | undefined {
  const named = link.reference.target && namedBy(link.reference.target)
  if (!named || namesOf(named).length === 0) return undefined
  for (const name of candidates(link, named)) if (resolver.surelyFinds(link, name)) return name
  for (const name of candidates(link, named)) if (resolver.finds(link, name, true)) return name
  const isAfterDot = link.holder.type === 'FeatureChaining' && link.holder.owner?.relationships[0] !== link.holder
  return {segments: isAfterDot ? namePath(named).slice(-1) : namePath(named)}
}
