/** Everything that can be found wrong with a model without a server. */
import type {Diagnostic} from '../../errors'
import {rootOf, type Element} from '../../model/element'
import {allMembers, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {namesOf, ownNames} from '../../model/names'
import {compile, type Compilation} from '../compile/compile'
import {hasStandardLibrary} from '../compile/library-texts'
import {describe} from '../describe'
import {depthDiagnostics, Locator, syntaxDiagnostics} from '../diagnostics'
import {writeName} from '../language/quoting'
import {unresolvedNames} from './unresolved'
import {validate, type Located} from './validate'

function duplicates(roots: Element[], locator: Locator): Located[] {
  const among = (members: Element[]): Located[] => {
    const seen = new Map<string, Element>()
    return members.flatMap((member): Located[] => {
      const name = ownNames(subjectOf(member)).find((one) => seen.has(one)) ?? ''
      const twin = seen.get(name)
      const earlier = twin && subjectOf(twin)
      for (const one of ownNames(subjectOf(member))) if (!seen.has(one)) seen.set(one, member)
      if (!earlier) return []
      const {file, line} = locator.placeOf(earlier)
      const isSplit = isA(earlier, 'Package') && rootOf(earlier) !== rootOf(member)
      const message = isSplit
        ? `${describe(earlier)} is also declared in ${file}:${line}; they stay two packages, so merge them or rename one`
        : `the name ${writeName(name)} is already used at ${file}:${line}`
      return [
        {
          severity: 'warning',
          code: isSplit ? 'split-package' : 'duplicate',
          message,
          element: subjectOf(member),
          ...locator.placeOf(subjectOf(member)),
        },
      ]
    })
  }
  const within = (root: Element): Located[] => allMembers(root).flatMap((member) => among(membersOf(subjectOf(member))))
  return [...among(roots.flatMap(membersOf)), ...roots.flatMap(within)]
}

function libraryCollisions(roots: Element[], locator: Locator, library: readonly Element[]): Located[] {
  const taken = new Set(library.flatMap(membersOf).map(subjectOf).flatMap(ownNames))
  const colliding = roots
    .flatMap(membersOf)
    .map(subjectOf)
    .filter((element) => namesOf(element).some((name) => taken.has(name)))
  return colliding.map((element) => ({
    severity: 'warning',
    code: 'library-name',
    message: `${describe(element)} has the name of a library package, which SysON's own editor will find instead; rename it`,
    element,
    ...locator.placeOf(element),
  }))
}

/** The findings that are about an element. The rules look only at the files whose roots are `wanted`. */
export function findFaults(
  compilation: Compilation,
  locator: Locator,
  library: readonly Element[],
  wanted: (root: Element) => boolean = () => true,
): Located[] {
  const roots = [...compilation.trees.values()].map(({root}) => root)
  const hasLibrary = hasStandardLibrary([...library, ...roots])
  return [
    ...unresolvedNames(compilation, locator, library, hasLibrary),
    ...duplicates(roots, locator),
    ...libraryCollisions(roots, locator, library),
    ...validate(compilation, locator, hasLibrary, roots.filter(wanted)),
  ]
}

export function inOrder<T extends Diagnostic>(found: readonly T[]): T[] {
  return found.toSorted((a, b) => (a.file < b.file ? -1 : a.file > b.file ? 1 : a.line - b.line || a.column - b.column))
}

export function withoutElement({severity, code, message, file, line, column, source}: Located): Diagnostic {
  return {severity, code, message, file, line, column, source}
}

/** `texts` are by path. Without the standard library, the names that it could supply raise no warning. */
export function checkTexts(texts: ReadonlyMap<string, string>, library: readonly Element[] = []): Diagnostic[] {
  return checkCompilation(compile(texts, library), library)
}

export function checkCompilation(compilation: Compilation, library: readonly Element[]): Diagnostic[] {
  const locator = new Locator(compilation)
  return inOrder([
    ...[...compilation.trees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree)),
    ...depthDiagnostics(compilation, locator, 'warning'),
    ...findFaults(compilation, locator, library).map(withoutElement),
  ])
}
