/** Uses what this clone knows, and text cannot show, of which element is which. */
import {Terms} from '../../diagram/file/terms'
import {subtrees, type Element} from '../../model/element'
import {memberOf} from '../../model/members'
import type {Compilation} from '../../sysml/compile/compile'
import {rootsOf} from '../../syson/project/project-zip'
import type {NamePairs} from '../../workspace/identity-hints'
import type {Comparison} from '../compare/compare'
import {deletedSinceStamps} from '../compare/deleted'
import type {Link} from '../link/link'

type Compiled = Pick<Compilation, 'trees'>

export interface KnownIdentities {
  /** Qualified names, old and new. */
  renames: NamePairs
  /** The qualified names and `elementId`s of elements that SysON had and has not now. */
  deleted: NamePairs
}

export function termsOfTrees({trees}: Compiled): Terms {
  return new Terms([...trees.values()].map(({root}) => root))
}

export async function knownIdentities(
  {workspace, project}: Link,
  {snapshot: {documents}, files}: Comparison,
  more: NamePairs = [],
): Promise<KnownIdentities> {
  const {renames, deleted} = await workspace.state.identities.read()
  const known = [...(deleted[project.id] ?? []), ...deletedSinceStamps(files)]
  // A colleague's undo may have brought one back.
  const inUse = new Set(subtrees(known.length > 0 ? rootsOf(documents) : []).map(({elementId}) => elementId))
  return {renames: [...renames, ...more], deleted: known.filter(([, elementId]) => !inUse.has(elementId))}
}

/** The members that the renames pair. One counts only if SysON has just the old name, and the files just the new one. */
export function renamedMembers(
  renames: NamePairs,
  remote: Compiled,
  local: Compiled,
): {pairs: [Element, Element][]; used: NamePairs} {
  const [before, after] = [termsOfTrees(remote), termsOfTrees(local)]
  const [oldNames, newNames] = [new Set(renames.map(([from]) => from)), new Set(renames.map(([, to]) => to))]
  const isOpen = ([from, to]: NamePairs[number]): boolean =>
    !!before.find(from) &&
    !!after.find(to) &&
    (!after.find(from) || newNames.has(from)) &&
    (!before.find(to) || oldNames.has(to))
  const used = [...new Map(renames.filter(isOpen).map(([from, to]) => [to, from]))].map(
    ([to, from]): [string, string] => [from, to],
  )
  return {used, pairs: used.map(([from, to]) => [memberOf(before.find(from)!), memberOf(after.find(to)!)])}
}

/** Gives each element that comes back the `elementId` that it had. */
export function restoreElementIds(
  deleted: NamePairs,
  local: Compiled,
  storedAs: (written: Element) => Element | undefined,
): void {
  const [terms, given] = [termsOfTrees(local), new Set<string>()]
  for (const [name, elementId] of deleted.toReversed()) {
    const written = terms.find(name)
    const stored = written && storedAs(written)
    if (!stored || stored.id !== '' || given.has(elementId)) continue
    stored.elementId = elementId
    given.add(elementId)
  }
}
