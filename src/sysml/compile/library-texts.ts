/** Compiles the texts of libraries into elements that a model's names can find, as they find the server's. */
import {subtree, type Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {declaredName, namePath, namesOf} from '../../model/names'
import {parseFile} from '../syntax/parse'
import {compileTrees} from './compile'

export function topNames(root: Element): string[] {
  return membersOf(root).flatMap((member) => namesOf(subjectOf(member)).slice(0, 1))
}

export function isStandardLibrary(root: Element): boolean {
  return membersOf(root).some((member) => subjectOf(member).attributes.isStandard === true)
}

export function hasStandardLibrary(library: readonly Element[]): boolean {
  return library.some((root) => topNames(root).includes('ScalarValues'))
}

/** Returns their roots, followed by those of `known` that they do not replace. Of two files with one name, the first counts. */
export function compileLibrary(texts: ReadonlyMap<string, string>, known: readonly Element[]): Element[] {
  if (texts.size === 0) return [...known]
  const trees = new Map([...texts].map(([path, text]) => [path, parseFile(path, text)]))
  const roots = [...trees.values()].map(({root}) => root)
  const names = new Set(roots.flatMap(topNames))
  const rest = known.filter((root) => !topNames(root).some((name) => names.has(name)))
  compileTrees(trees, rest)
  for (const [path, {root}] of trees) {
    for (const element of subtree(root)) {
      // By name, so that two versions of a library agree on which element is which.
      const subject = subjectOf(element)
      const id = declaredName(subject)
        ? `${subject === element} ${namePath(subject).join('\n')}`
        : String(element.serial)
      Object.assign(element, {library: path, id})
    }
  }
  return [...roots, ...rest]
}
