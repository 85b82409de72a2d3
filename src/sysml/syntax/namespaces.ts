/** The grammar of packages, imports, aliases and dependencies. */
import {addElement, addName, addRelationship, createElement, type Element} from '../../model/element'
import {RELATIONSHIP_ENDS} from '../../model/metamodel'
import {parseTags} from './annotations'
import {parseIdentification} from './declarations'
import {parseExpression} from './expressions'
import type {StatementParser} from './parser'
import {own} from './shapes'

export function parsePackage(parser: StatementParser): Element {
  const {cursor} = parser
  const isStandard = cursor.accept('standard')
  const element = createElement(isStandard || cursor.at('library') ? 'LibraryPackage' : 'Package', {isStandard})
  if (element.type === 'LibraryPackage') cursor.expect('library')
  parseTags(parser)
  cursor.expect('package')
  parseIdentification(cursor, element, parser.statement)
  return element
}

export function parseImport(parser: StatementParser): Element {
  const {cursor} = parser
  const suffix = cursor.next().text === 'expose' ? 'Expose' : 'Import'
  const isImportAll = cursor.accept('all')
  const spelling = cursor.qualifiedName()
  const kind = cursor.accept(':: *') ? 'Namespace' : 'Membership'
  const isRecursive = cursor.accept(':: **')
  const isFiltered = cursor.at('[')
  const plain = createElement(kind + (isFiltered ? 'Import' : suffix), {
    isRecursive,
    isImportAll: isImportAll && !isFiltered,
  })
  addName(plain, RELATIONSHIP_ENDS[plain.type]!.target, spelling)
  if (!isFiltered) return plain

  const filtered = createElement(`Namespace${suffix}`, {isRecursive, isImportAll})
  const filter = addElement(filtered, createElement('Package'))
  addRelationship(filter, plain)
  while (cursor.accept('[')) {
    own(filter, 'ElementFilterMembership', parseExpression(parser))
    cursor.expect(']')
  }
  return filtered
}

/** What follows `alias`. */
export function parseAlias({cursor, statement}: StatementParser): Element {
  const alias = createElement('Membership')
  parseIdentification(cursor, alias, statement)
  if (!statement.name) cursor.fail('a name')
  cursor.expect('for')
  addName(alias, 'memberElement', cursor.qualifiedName())
  return alias
}

/** What follows `dependency`. */
export function parseDependency({cursor, statement}: StatementParser): Element {
  const dependency = createElement('Dependency')
  const parseList = (feature: string): void => {
    do addName(dependency, feature, cursor.qualifiedName())
    while (cursor.accept(','))
  }
  if (cursor.at('<') || cursor.at('from') || cursor.at('from', 1)) {
    parseIdentification(cursor, dependency, statement)
    cursor.expect('from')
  }
  parseList('client')
  cursor.expect('to')
  parseList('supplier')
  return dependency
}
