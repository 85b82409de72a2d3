/**
 * A term is what a diagram file calls an element: its qualified name, in which an element with no name of its own is
 * described in brackets, as in `P::(connection a b)`. It is the same for a stored element and for a written one.
 */
import {meaningfulReferences, namingReference, textAttribute, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {allMembers, headerElements, isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {kindOf} from '../../sysml/describe'
import {quote, writeName} from '../../sysml/language/quoting'
import {segmentsOf} from './keys'

const EXCERPT_LENGTH = 24

function description(element: Element): string {
  const member = element.owner && subjectOf(element.owner) === element ? element.owner : element
  const body = element.type === 'Documentation' ? undefined : textAttribute(element, 'body')
  const excerpt = body && [...body.replace(/[\s*]+/g, ' ').trim()].slice(0, EXCERPT_LENGTH).join('').trim()
  const targets = headerElements(member)
    .filter(({attributes}) => !attributes.isImplied)
    .flatMap(meaningfulReferences)
    .flatMap(({target, spelling}) => (target ? nameOf(subjectOf(target)) : spelling?.segments.at(-1)) ?? [])
  const words = excerpt ? [quote(excerpt, "'")] : [...new Set(targets)].sort().map((name) => writeName(name))
  return `(${[kindOf(element), ...words].join(' ')})`
}

/** What a term can name next below an element. */
function childrenIn(owner: Element): Element[] {
  return owner.relationships.flatMap((one) => (isA(one, 'Import') && isMember(one) ? one : one.elements))
}

function holderOf(element: Element): Element | undefined {
  return element.owner?.elements.includes(element) ? element.owner.owner : element.owner
}

export class Terms {
  private readonly tables = new Map<Element | 'project' | 'library', Map<string, Element>>()
  private readonly passed = new Map<unknown, Element[]>()
  private readonly results = new Map<unknown, unknown>()
  private readonly segments = new Map<Element, string>()

  constructor(
    readonly roots: readonly Element[],
    readonly library: readonly Element[] = [],
  ) {}

  readonly of = (element: Element): string => {
    const holder = holderOf(element)
    const isTop = !holder?.owner
    this.tableOf(isTop ? (element.library === undefined ? 'project' : 'library') : holder)
    const segment = this.segments.get(element) ?? description(element)
    return isTop ? segment : `${this.of(holder)}::${segment}`
  }

  readonly find = (term: string): Element | undefined => {
    const [first = '', ...rest] = segmentsOf(term)
    const from = (top: 'project' | 'library'): Element | undefined =>
      rest.reduce((found, segment) => found && this.tableOf(found).get(segment), this.tableOf(top).get(first))
    return from('project') ?? from('library')
  }

  /** The model's own members that pass a test. Each test is tried once. */
  remembered(test: (element: Element) => boolean): Element[] {
    const found = this.passed.get(test) ?? this.roots.flatMap((root) => allMembers(root).map(subjectOf).filter(test))
    this.passed.set(test, found)
    return found
  }

  /** What a function works out from the whole model. Each function is called once. */
  derived<T>(compute: (terms: Terms) => T): T {
    if (!this.results.has(compute)) this.results.set(compute, compute(this))
    return this.results.get(compute) as T
  }

  private tableOf(owner: Element | 'project' | 'library'): Map<string, Element> {
    const known = this.tables.get(owner)
    if (known) return known
    const owners = owner === 'project' ? this.roots : owner === 'library' ? this.library : [owner]
    const alike = new Map<string, Element[]>()
    for (const child of owners.flatMap(childrenIn)) {
      const name = nameOf(child)
      addTo(alike, name === undefined ? description(child) : writeName(name), child)
    }
    const table = new Map<string, Element>()
    for (const [segment, children] of alike)
      children.forEach((child, at) => table.set(at === 0 ? segment : `${segment}#${at + 1}`, child))
    for (const [segment, child] of table) this.segments.set(child, segment)
    this.tables.set(owner, table)
    return table
  }
}

/** What a relationship names, through an alias too. */
export function namedBy(relationship: Element): Element | undefined {
  const target = namingReference(relationship)?.target
  return target?.type === 'Membership' ? namingReference(target)?.target : target && subjectOf(target)
}
