/** The syntax tree: nested statements, each a span of the text, so that every character has a place. */
import type {Element, Span} from '../../model/element'

export interface Body extends Span {
  statements: Statement[]
}

export interface Statement extends Span {
  /** The member that the statement declares. An invalid statement has none. */
  member?: Element
  /** Where the `;` or the body takes over. */
  headerEnd: number
  /** `<short> name`. */
  name?: Span
  /** `= …`, or the empty place for it. */
  value?: Span
  /** The prefixes `#M` in the header. */
  tags: readonly Statement[]
  /** What stands between the braces. */
  body?: Body
}

export interface SyntaxProblem {
  offset: number
  message: string
  /** The statement that was left out. Missing when the problem cannot be confined to one. */
  skipped?: Span
}

export interface SyntaxTree {
  text: string
  body: Body
  /** The root namespace. Its names are not resolved yet. */
  root: Element
  problems: SyntaxProblem[]
}

const NO_TAGS: readonly Statement[] = Object.freeze([])

/** It has every property from the start, which keeps it small. */
export function createStatement(start: number, end = start, member?: Element): Statement {
  return {start, end, headerEnd: end, member, name: undefined, value: undefined, tags: NO_TAGS, body: undefined}
}

/** Every statement in a body, outer ones first, prefix tags included. */
export function statementsIn(body: Body | undefined, into: Statement[] = []): Statement[] {
  for (const statement of body?.statements ?? []) {
    into.push(statement, ...statement.tags)
    statementsIn(statement.body, into)
  }
  return into
}

export function statementsByMember(trees: Iterable<SyntaxTree>): Map<Element, Statement> {
  const found = new Map<Element, Statement>()
  for (const tree of trees) {
    for (const statement of statementsIn(tree.body)) if (statement.member) found.set(statement.member, statement)
  }
  return found
}
