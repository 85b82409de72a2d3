/** Compiles the texts of a project into one model. Names resolve over all of them, so their order does not matter. */
import {addReference, namingReference, ownerOf, subtrees, type Element, type Link} from '../../model/element'
import {implicitSource} from '../../model/members'
import {isA} from '../../model/metamodel'
import {parseFile} from '../syntax/parse'
import type {SyntaxTree} from '../syntax/tree'
import {Resolver} from './resolver'

export interface Compilation {
  /** By the key that each text was given under. */
  trees: Map<string, SyntaxTree>
  resolver: Resolver
  unresolved: Link[]
}

/** The element that a transition without `first` starts from. */
export function implicitSourceTarget(transition: Element): Element | undefined {
  const source = implicitSource(transition)
  return source?.type === 'Membership' ? namingReference(source)?.target : source
}

/** Gives the path of the text that has a key. The path says which language it is in. */
export type PathOf = (key: string) => string

export function compile(
  texts: Iterable<readonly [key: string, text: string]>,
  library: readonly Element[],
  pathOf: PathOf = (key) => key,
): Compilation {
  return compileTrees(new Map([...texts].map(([key, text]) => [key, parseFile(pathOf(key), text)])), library)
}

/** Returns the links whose names find nothing. */
export function resolveLinks(resolver: Resolver, links: Link[]): Link[] {
  const isImport = ({holder}: Link): boolean => isA(holder, 'Import')
  return resolver.resolveAll([
    ...resolver.resolveAll(links.filter(isImport)),
    ...links.filter((link) => !isImport(link)),
  ])
}

/**
 * Resolves the names in the trees' own elements, so a tree can be compiled only once. For a part of a project, `whole`
 * has the roots of all of it, and the names in the rest that are to be resolved as well.
 */
export function compileTrees(
  trees: Map<string, SyntaxTree>,
  library: readonly Element[],
  whole?: {roots: Element[]; links: Link[]},
): Compilation {
  const roots = [...trees.values()].map((tree) => tree.root)
  const links: Link[] = []
  const sourceless: Element[] = []
  for (const holder of subtrees(roots)) {
    if (holder.type === 'Membership' && holder.references.length === 0) sourceless.push(holder)
    for (const reference of holder.references) if (reference.spelling) links.push({holder, reference})
  }
  const resolver = new Resolver(whole?.roots ?? roots, library)
  const foreign = new Set(whole?.links)
  const unresolved = resolveLinks(resolver, [...links, ...foreign]).filter((link) => !foreign.has(link))
  for (const membership of sourceless) {
    const target = implicitSourceTarget(ownerOf(membership))
    if (target) addReference(membership, {feature: 'memberElement', target})
  }
  return {trees, resolver, unresolved}
}
