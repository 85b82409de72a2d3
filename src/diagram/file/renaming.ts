/** Carries an arrangement over to the names that its elements have now. */
import type {Element} from '../../model/element'
import {match, type RootPair} from '../../model/match'
import type {Arrangement} from './arrangement'
import {mapTerms, termsIn} from './keys'
import type {Terms} from './terms'

/** New terms by old ones. */
export type Renaming = ReadonlyMap<string, string>

export function termsOf({view, items}: Arrangement): Set<string> {
  return new Set([view, ...[...items.keys()].flatMap(termsIn)])
}

export function renamedKey(key: string, renaming: Renaming): string {
  return renaming.size === 0 ? key : mapTerms(key, (term) => renaming.get(term) ?? term)
}

/** A line whose new key another line has already stays as it is. */
export function rekeyed({view, items}: Arrangement, change: (key: string) => string): Arrangement {
  const keys = new Map([...items.keys()].map((key) => [key, change(key)]))
  const isTaken = (key: string, next: string): boolean => next !== key && keys.get(next) === next
  return {
    view,
    items: new Map(
      [...items].map(([key, properties]) => {
        const next = keys.get(key) ?? key
        return [isTaken(key, next) ? key : next, properties]
      }),
    ),
  }
}

export function renamed(arrangement: Arrangement, renaming: Renaming): Arrangement {
  if (renaming.size === 0) return arrangement
  const {items} = rekeyed(arrangement, (key) => renamedKey(key, renaming))
  return {view: renaming.get(arrangement.view) ?? arrangement.view, items}
}

/** A model, with the path of each of its roots. */
export interface FiledModel {
  terms: Terms
  roots: ReadonlyMap<string, Element>
}

/** Pairs two models as a review does, and gives the element of the second for a term of the first. */
export function successors(before: FiledModel, after: FiledModel): (term: string) => Element | undefined {
  const paths = new Set([...before.roots.keys(), ...after.roots.keys()])
  const matching = match([...paths].map((path): RootPair => [before.roots.get(path), after.roots.get(path)]))
  return (term) => {
    const element = before.terms.find(term)
    return element && matching.after(element)
  }
}
