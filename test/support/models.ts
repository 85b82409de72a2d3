// Compiling in tests, and a way to compare models that shares no code with the product's own matching.
import {readFileSync} from 'node:fs'
import path from 'node:path'
import {subtree} from '../../src/model/element'
import {commentText, isAlwaysReferential} from '../../src/model/equality'
import {inRoleOrder, subjectOf} from '../../src/model/members'
import {namePath} from '../../src/model/names'
import {tinyLibrary} from '../../src/sandbox/library'
import {compile} from '../../src/sysml/compile/compile'
import {toDrawnShapes} from '../../src/sysml/compile/drawn-shapes'

export const LIBRARY = tinyLibrary()

export function fixture(name) {
  return readFileSync(path.join(__dirname, '../fixtures', name), 'utf8')
}

export function compiled(texts, library = LIBRARY) {
  const compilation = compile(Object.entries<string>(typeof texts === 'string' ? {'a.sysml': texts} : texts), library)
  const trees = [...compilation.trees.values()]
  return {...compilation, roots: trees.map(({root}) => root), problems: trees.flatMap(({problems}) => problems)}
}

/** The roots that a push of these texts stores. */
export function asStored(texts, library = LIBRARY) {
  const {roots} = compiled(texts, library)
  for (const root of roots) toDrawnShapes(root, () => '')
  return roots
}

/** For each name as written, the qualified name of what it finds, or `?`. */
export function resolutions(texts, library = LIBRARY) {
  const {roots, problems} = compiled(texts, library)
  expect(problems).toEqual([])
  const references = roots.flatMap((root) => subtree(root)).flatMap((element) => element.references)
  return references
    .filter(({spelling}) => spelling)
    .map(
      ({spelling, target}) =>
        `${spelling.segments.join('::')} = ${target ? namePath(subjectOf(target)).join('::') : '?'}`,
    )
}

/** A line for each element: its class, what it stores, and the lines of its targets. */
export function dump(roots) {
  const rows = []
  const visit = (element, depth) => {
    rows.push({element, depth})
    for (const child of inRoleOrder([...element.relationships, ...element.elements])) visit(child, depth + 1)
  }
  for (const root of roots) visit(root, 0)
  const lineOf = new Map(rows.map(({element}, line) => [element, line]))
  return rows.map(({element, depth}) => {
    const {body, isComposite, ...rest} = element.attributes
    const stored = {
      ...rest,
      body: body === undefined ? body : commentText(body),
      isComposite: isAlwaysReferential(element) ? undefined : isComposite,
    }
    const attributes = Object.entries(stored).filter(([, value]) => value !== undefined)
    const targets = element.references
      .filter(({target}) => target)
      .map(({feature, target}) => `${feature}>${target.library ? target.id : lineOf.get(target)}`)
    return `${' '.repeat(depth)}${element.type} ${attributes.sort().join(' ')} ${targets.sort().join(' ')}`.trimEnd()
  })
}
