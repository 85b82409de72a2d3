/** A compiled project in which files can be replaced, at a cost that follows those files and what depends on them. */
import {changesBetween, type MemberChange} from '../../model/changes'
import {CrossLinks} from '../../model/cross-links'
import {rootOf, subtree, subtrees, type Element, type Link, type Reference} from '../../model/element'
import {addTo} from '../../model/groups'
import {match, type RootPair} from '../../model/match'
import type {Matching} from '../../model/matching'
import {parse} from '../syntax/parse'
import type {SyntaxTree} from '../syntax/tree'
import {compileTrees, resolveLinks, type Compilation} from './compile'
import {entrancesOf} from './neighbourhood'
import {namesAtStake} from './reach'
import {Resolver} from './resolver'

type Trees = Map<string, SyntaxTree>

/** Two versions of some files. In every other file, each name still means what it did. */
export interface Revision {
  before: Pick<Compilation, 'trees'>
  after: Compilation
  roots: RootPair[]
  /** What the two refer to in other files is paired with itself. */
  matching: Matching
  changes: MemberChange[]
}

/** A file's names. */
interface Mentions {
  byName: Map<string, Link[]>
  unresolved: Link[]
}

function mentionsIn(root: Element): Mentions {
  const mentions: Mentions = {byName: new Map(), unresolved: []}
  for (const holder of subtree(root)) {
    for (const reference of holder.references) {
      for (const name of reference.spelling?.segments ?? []) addTo(mentions.byName, name, {holder, reference})
      if (reference.spelling && !reference.target) mentions.unresolved.push({holder, reference})
    }
  }
  return mentions
}

function rootsOf(trees: Trees): Map<string, Element> {
  return new Map([...trees].map(([key, {root}]) => [key, root]))
}

function outsideTargets(roots: Element[]): Set<Element> {
  const [inside, targets] = [new Set(roots), new Set<Element>()]
  for (const holder of subtrees(roots)) {
    for (const {target} of holder.references)
      if (target && target.library === undefined && !inside.has(rootOf(target))) targets.add(target)
  }
  return targets
}

export class Recompiler {
  private readonly trees: Trees
  private readonly mentions = new Map<string, Mentions>()
  private readonly crossLinks: CrossLinks

  /** It takes the compilation's elements over. */
  constructor(
    {trees}: Pick<Compilation, 'trees'>,
    private readonly library: readonly Element[],
  ) {
    this.trees = new Map(trees)
    this.crossLinks = new CrossLinks(rootsOf(trees))
    for (const [key, {root}] of trees) this.mentions.set(key, mentionsIn(root))
  }

  /**
   * Compiles new texts for some files, along with each file whose meaning they change. Nothing changes until `keep`.
   * `parsed` may have trees of those texts that have never been compiled.
   */
  revise(texts: ReadonlyMap<string, string>, parsed?: ReadonlyMap<string, SyntaxTree>): Revision {
    const keys = [...this.trees.keys()].filter((key) => texts.has(key))
    const former = new Map<Reference, Element | undefined>()
    const fresh = new Map(
      keys.map((key) => [key, parsed?.get(key) ?? parse(texts.get(key)!, this.trees.get(key)?.root.language)]),
    )
    let revision: Revision, changed: Set<string>
    try {
      ;[revision, changed] = this.attempt(fresh, former)
    } finally {
      for (const [reference, target] of former) reference.target = target
    }
    if (changed.size === 0) return revision
    return this.revise(new Map([...texts, ...[...changed].map((key) => [key, this.trees.get(key)!.text] as const)]))
  }

  keep({after: {trees}, matching}: Revision): void {
    this.crossLinks.replace(rootsOf(trees), matching.after)
    for (const [key, tree] of trees) {
      this.trees.set(key, tree)
      this.mentions.set(key, mentionsIn(tree.root))
    }
  }

  /** Names in other files are resolved again where they stand. `former` gets the targets that they had. */
  private attempt(
    fresh: Trees,
    former: Map<Reference, Element | undefined>,
  ): [revision: Revision, changedFiles: Set<string>] {
    const before: Trees = new Map([...this.trees].filter(([key]) => fresh.has(key)))
    const everyRoot = [...this.trees].map(([key, tree]) => (fresh.get(key) ?? tree).root)
    const opened: Link[] = []
    const reopen = (links: Link[]): Link[] => {
      for (const link of links) {
        if (!former.has(link.reference)) {
          opened.push(link)
          former.set(link.reference, link.reference.target)
        }
        link.reference.target = undefined
      }
      return links
    }
    // Any lookup that passes one of these may resolve it on the way.
    for (const [key, {unresolved}] of this.mentions) if (!fresh.has(key)) reopen(unresolved)
    const incoming = reopen(this.crossLinks.into(fresh).filter(({reference}) => reference.spelling))
    const after = compileTrees(fresh, this.library, {roots: everyRoot, links: incoming})
    const roots = [...before].map(([key, {root}]): RootPair => [root, fresh.get(key)!.root])
    const matching = match(roots, [], outsideTargets(roots.flat() as Element[]))
    const changes = changesBetween(roots, matching)

    const suspects = this.suspects(roots, fresh, namesAtStake(roots, matching, changes))
    if (suspects.length > 0) resolveLinks(new Resolver(everyRoot, this.library), reopen(suspects))
    const isChanged = ({reference}: Link): boolean => {
      const old = former.get(reference)
      if (old === reference.target) return false
      return !old || !reference.target || matching.after(old) !== reference.target
    }
    const changed = new Set(opened.filter(isChanged).map(({holder}) => this.crossLinks.keyOf(holder)!))
    return [{before: {trees: before}, after, roots, matching, changes}, changed]
  }

  /** A lookup gets into a file only through one of its top-level names, or through another file that does. */
  private suspects(roots: RootPair[], edited: ReadonlyMap<string, unknown>, names: Set<string> | undefined): Link[] {
    if (names?.size === 0) return []
    const rest = new Map([...this.mentions].filter(([key]) => !edited.has(key)))
    const found: Link[][] = []
    const reached = roots.flat() as Element[]
    for (const root of reached) {
      const entrances = entrancesOf(root)
      for (const [key, {byName}] of rest) {
        if (entrances?.some((name) => byName.has(name)) === false) continue
        rest.delete(key)
        reached.push(this.trees.get(key)!.root)
        for (const name of names ?? byName.keys()) found.push(byName.get(name) ?? [])
      }
    }
    return found.flat()
  }
}
