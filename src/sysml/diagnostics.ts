/** What is wrong with a compiled model, by file and line. */
import type {Diagnostic} from '../errors'
import {TOO_DEEP, tooDeep} from '../model/depth'
import {rootOf, type Element, type UnresolvedLink} from '../model/element'
import {subjectOf} from '../model/members'
import type {Compilation} from './compile/compile'
import {writeReference} from './print/speller'
import {conflictMarkerIn} from './syntax/parse'
import {Lines} from './syntax/positions'
import {statementsByMember, type Statement, type SyntaxTree} from './syntax/tree'

export type Place = Pick<Diagnostic, 'file' | 'line' | 'column' | 'source'>

export function syntaxDiagnostics(file: string, {text, problems}: SyntaxTree): Diagnostic[] {
  if (problems.length === 0) return []
  const lines = new Lines(text)
  const marker = conflictMarkerIn(text)
  if (marker >= 0)
    return [{severity: 'error', code: 'conflict', message: 'a conflict is not settled yet', file, ...lines.at(marker)}]
  return problems
    .toSorted((a, b) => a.offset - b.offset)
    .map(({offset, message}) => ({severity: 'error', code: 'syntax', message, file, ...lines.at(offset)}))
}

/** Finds where the elements of a compilation are written. */
export class Locator {
  private readonly keys = new Map<Element, string>()
  private readonly lines = new Map<string, Lines>()
  private statements: Map<Element, Statement> | undefined

  /** `fileFor` gives the path for one of the compilation's keys. */
  constructor(
    private readonly compilation: Pick<Compilation, 'trees'>,
    private readonly fileFor: (key: string) => string = (key) => key,
  ) {
    for (const [key, {root}] of compilation.trees) this.keys.set(root, key)
  }

  keyOf(element: Element): string {
    return this.keys.get(rootOf(element)) ?? ''
  }

  /** The place of the statement that declares an element, or of `offset` in its file. */
  placeOf(element: Element, offset?: number): Place {
    const key = this.keyOf(element)
    const lines = this.lines.get(key) ?? new Lines(this.compilation.trees.get(key)?.text ?? '')
    this.lines.set(key, lines)
    return {file: this.fileFor(key), ...lines.at(offset ?? this.offsetOf(element))}
  }

  unresolved({holder, reference}: UnresolvedLink, severity: Diagnostic['severity'], hint = ''): Diagnostic {
    const {spelling} = reference
    const message = `cannot find ${writeReference(spelling)}${hint}`
    return {severity, code: 'unresolved', message, ...this.placeOf(holder, spelling.start)}
  }

  statementOf(member: Element): Statement | undefined {
    this.statements ??= statementsByMember(this.compilation.trees.values())
    return this.statements.get(member)
  }

  private offsetOf(element: Element): number {
    for (let inner: Element | undefined = element; inner; inner = inner.owner) {
      const statement = this.statementOf(inner)
      if (statement) return subjectOf(inner) === element ? (statement.name ?? statement).start : statement.start
    }
    return 0
  }
}

export function depthDiagnostics(
  {trees}: Compilation,
  locator: Locator,
  severity: Diagnostic['severity'],
): Diagnostic[] {
  const elements = [...trees.values()].flatMap(({root}) => tooDeep(root) ?? [])
  return elements.map((element) => ({severity, code: 'too-deep', message: TOO_DEEP, ...locator.placeOf(element)}))
}

/** The unresolved names, without those that only follow from another, such as `b` in `a.b` when `a` is unknown. */
export function firstUnresolved({unresolved, trees}: Compilation): UnresolvedLink[] {
  const texts = new Map([...trees.values()].map(({root, text}) => [root, text]))
  const links = unresolved.filter((link): link is UnresolvedLink => !!link.reference.spelling)
  const ends = new Map<Element, Set<number>>()
  for (const {holder, reference} of links) {
    ends.set(rootOf(holder), (ends.get(rootOf(holder)) ?? new Set<number>()).add(reference.spelling.end))
  }
  return links.filter(({holder, reference}) => {
    const dot = reference.spelling.start - 1
    return texts.get(rootOf(holder))?.[dot] !== '.' || !ends.get(rootOf(holder))?.has(dot)
  })
}
