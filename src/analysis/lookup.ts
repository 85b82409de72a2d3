/** Finds the element that a user means: by its qualified name, its short name, or the end of its name if that is unique. */
import {closest} from 'fastest-levenshtein'
import {SyncError} from '../errors'
import type {Element} from '../model/element'
import {declaredShortName, nameOf, namePath} from '../model/names'
import {qualifiedName} from '../sysml/describe'
import {unquote} from '../sysml/language/quoting'
import type {ModelVersion} from './model-version'

const MOST_NAMED = 5

/** Quotes may be left out where they are only there for spaces or hyphens. */
export function segmentsIn(name: string): string[] {
  const parts = name.match(/'(?:\\.|[^'\\])*'(?=::|$)|(?:(?!::).)+/gs) ?? []
  return parts.map((part) => part.replace(/^:(?=.)/s, '')).map((part) => (/^'.*'$/s.test(part) ? unquote(part) : part))
}

/** All that a name could mean. One that it names in full hides those that it only ends. */
export function elementsNamed({terms, usages}: Pick<ModelVersion, 'terms' | 'usages'>, name: string): Element[] {
  const exact = terms.find(name)
  if (exact && exact.library === undefined && terms.of(exact) === name) return [exact]
  const wanted = segmentsIn(name)
  const found = usages.named(wanted.at(-1) ?? '').filter((element) => {
    const owners = namePath(element).slice(0, -1)
    return wanted.slice(0, -1).every((segment, at) => segment === owners[owners.length - wanted.length + 1 + at])
  })
  const isWhole = (element: Element): boolean => namePath(element).length === wanted.length
  const isId = (element: Element): boolean => wanted.length === 1 && declaredShortName(element) === wanted[0]
  return [found.filter(isWhole), found.filter(isId), found].find(({length}) => length > 0) ?? []
}

/** Nothing if the model has no such element. A name that fits several is an error. */
export function findElement(model: Pick<ModelVersion, 'terms' | 'usages'>, name: string): Element | undefined {
  const found = elementsNamed(model, name)
  if (found.length < 2) return found[0]
  const names = found.slice(0, MOST_NAMED).map(model.terms.of)
  throw new SyncError('usage', `${name} could mean ${found.length} elements.`, [
    `Give a qualified name: ${names.join(', ')}${found.length > names.length ? ', …' : ''}`,
  ])
}

export function notFound({usages}: Pick<ModelVersion, 'usages'>, name: string, where = 'The model'): SyncError {
  const named = usages.subjects.filter((element) => nameOf(element) !== undefined)
  const known = named.map((element) => (name.includes('::') ? qualifiedName(element) : (nameOf(element) ?? '')))
  return new SyncError('usage', `${where} has no element ${name}.`, [
    known.length > 0 ? `Did you mean ${closest(name, known)}?` : 'Run this in the folder of a model.',
  ])
}

export function requireElement(model: Pick<ModelVersion, 'terms' | 'usages'>, name: string): Element {
  const element = findElement(model, name)
  if (element) return element
  throw notFound(model, name)
}
