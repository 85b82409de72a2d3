/** Keeps a written reference pointing at its target, with as little change to its spelling as will do. */
import type {Link} from '../../model/element'
import type {Matching} from '../../model/matching'
import {declaredName, declaredShortName, namesOf} from '../../model/names'
import type {Name, Resolver} from '../compile/resolver'
import {namedBy, shortestName} from './speller'

const MAX_CANDIDATES = 64

export class Respeller {
  private readonly renames = new Map<string, Set<string>>()

  /** `matching` leads from the model that the spellings were written for to the one that `resolver` knows. */
  constructor(
    private readonly resolver: Resolver,
    matching: Matching,
  ) {
    for (const [before, after] of matching.pairs()) {
      for (const nameOf of [declaredName, declaredShortName]) {
        const [old, current] = [nameOf(before), nameOf(after) ?? declaredName(after)]
        if (old && current && old !== current) this.renames.set(old, (this.renames.get(old) ?? new Set()).add(current))
      }
    }
  }

  /** Returns `written` itself when that should stay. */
  respell(link: Link, written: Name): Name {
    const {target} = link.reference
    if (!target || this.resolver.finds(link, written)) return written
    const renamed = this.variants(written).find((name) => this.resolver.finds(link, name))
    if (renamed) return renamed
    const shortest = shortestName(this.resolver, link)
    if (!shortest) return written
    // If no name resolves, the author's is as good as any, for as long as it is the target's.
    const isStillItsName = namesOf(namedBy(target)).includes(written.segments.at(-1) ?? '')
    return isStillItsName && !this.resolver.finds(link, shortest) ? written : shortest
  }

  private variants({segments, global}: Name): Name[] {
    let paths: string[][] = [[]]
    for (const segment of segments) {
      const choices = [segment, ...(this.renames.get(segment) ?? [])]
      paths = paths.flatMap((path) => choices.map((choice) => [...path, choice])).slice(0, MAX_CANDIDATES)
    }
    return paths.slice(1).map((path) => ({segments: path, global}))
  }
}
