/** Parses a text into statements and their elements, and recovers from an error at the next statement. */
import {addRelationship, createElement, type Element, type Language} from '../../model/element'
import {KERML_KINDS} from '../language/kerml'
import {KINDS, languageOfPath} from '../language/language'
import {Cursor, SyntaxFault, type Mark} from './cursor'
import type {Parser} from './parser'
import {parseStatement} from './statements'
import {createStatement, type Body, type Statement, type SyntaxTree} from './tree'

const STARTERS = new Set([
  ...[...KINDS, ...KERML_KINDS].map(({keyword}) => keyword),
  ...'abstract alias connect doc import package perform private protected public ref satisfy'.split(' '),
])
const CONFLICT_MARKER = /^(<{7,}|>{7,}) /m

function startsLine(text: string, offset: number): boolean {
  let at = offset - 1
  while (text[at] === ' ' || text[at] === '\t') at--
  return at < 0 || text[at] === '\n'
}

/** Skips a statement that has a fault: to its `;` or closing brace, or to a line that plainly starts another. */
function skipStatement(cursor: Cursor, from: Mark, fault: SyntaxFault): void {
  cursor.reset(from)
  for (let depth = 0, isFirst = true; cursor.peek().kind !== 'end'; isFirst = false) {
    const {kind, text, start} = cursor.peek()
    const isStarter = kind === 'fixed' && STARTERS.has(text)
    if (!isFirst && depth === 0) {
      if (text === '}' || (start >= fault.offset && isStarter && startsLine(cursor.text, start))) return
    }
    cursor.next()
    depth += text === '{' ? 1 : text === '}' ? -1 : 0
    if (depth <= 0 && (text === ';' || (text === '}' && start >= fault.offset && !cursor.at(';')))) return
  }
}

function parseStatements(parser: Parser, owner: Element, isTop: boolean): Statement[] {
  const {cursor, braces} = parser
  const statements: Statement[] = []
  while (cursor.pendingComment() ?? (cursor.peek().kind !== 'end' && (isTop || !cursor.at('}')))) {
    const mark = cursor.mark()
    const {start} = cursor.pendingComment() ?? cursor.peek()
    let statement = createStatement(start)
    try {
      statement.member = addRelationship(owner, parseStatement({cursor, braces, statement, owner}))
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error
      skipStatement(cursor, mark, error)
      statement = createStatement(start)
      cursor.problems.push({offset: error.offset, message: error.message, skipped: {start, end: cursor.end}})
    }
    statement.end = cursor.end
    if (statement.headerEnd === start) statement.headerEnd = statement.end
    statements.push(statement)
  }
  // A copy has no spare room.
  return statements.slice()
}

function parseBraces(parser: Parser, owner: Element): Body {
  const {cursor} = parser
  cursor.expect('{')
  const start = cursor.end
  const statements = cursor.nested(() => parseStatements(parser, owner, false))
  const end = cursor.peek().start
  if (!cursor.accept('}')) {
    cursor.end = end
    cursor.problems.push({offset: start - 1, message: "expected a '}' to close this '{', found the end of the file"})
  }
  return {start, end, statements}
}

/** `rootType` is the class of what the text is the body of. */
export function parse(text: string, language: Language = 'sysml', rootType = 'Namespace'): SyntaxTree {
  const cursor = new Cursor(text, language)
  const parser: Parser = {cursor, braces: (owner) => parseBraces(parser, owner)}
  const root = Object.assign(createElement(rootType), {language})
  const statements = parseStatements(parser, root, true)
  return {text, root, body: {start: 0, end: text.length, statements}, problems: cursor.problems}
}

export function parseFile(path: string, text: string): SyntaxTree {
  return parse(text, languageOfPath(path))
}

/** For versions of one file whose name is not at hand, as in Git's merge driver. */
export function languageOfTexts(...texts: string[]): Language {
  const faults = (language: Language): number =>
    texts.reduce((sum, one) => sum + parse(one, language).problems.length, 0)
  const inSysml = faults('sysml')
  return inSysml > 0 && faults('kerml') < inSysml ? 'kerml' : 'sysml'
}

/** Where the first of Git's conflict markers stands, or -1. */
export function conflictMarkerIn(text: string): number {
  return text.search(CONFLICT_MARKER)
}
