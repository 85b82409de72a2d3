/** The grammar that most declarations share: name, specializations, multiplicity, value and body. */
import {createElement, setAttribute, type Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {PRECEDENCE, SPECIALIZATIONS, wordIn} from '../language/language'
import {isPlace} from '../language/places'
import type {Cursor} from './cursor'
import {parseBinary, parseExpression, parsePath} from './expressions'
import type {Parser, StatementParser} from './parser'
import {own, relate} from './shapes'
import type {Statement} from './tree'

/** `statement` is given when the element is the one that the statement declares, to note where its name stands. */
export function parseIdentification(cursor: Cursor, element: Element, statement?: Statement): void {
  const {start} = cursor.peek()
  if (cursor.accept('<')) {
    const isRequirement = isA(element, 'RequirementDefinition') || isA(element, 'RequirementUsage')
    setAttribute(element, isRequirement ? 'reqId' : 'declaredShortName', cursor.name())
    cursor.expect('>')
  }
  if (cursor.atName())
    setAttribute(element, element.type === 'Membership' ? 'memberName' : 'declaredName', cursor.name())
  if (statement && cursor.end > start) statement.name = {start, end: cursor.end}
}

export function parseMultiplicity(parser: Parser, element: Element): void {
  parseBounds(parser, own(element, 'OwningMembership', createElement('MultiplicityRange')))
}

export function parseBounds(parser: Parser, range: Element): void {
  const {cursor} = parser
  const bound = (): Element => own(range, 'OwningMembership', parseBinary(parser, PRECEDENCE.get('..')! + 1))
  cursor.expect('[')
  bound()
  if (cursor.accept('..')) bound()
  cursor.expect(']')
}

export function parseSpecializationTarget(cursor: Cursor, feature: Element, type: string): void {
  if (type === 'FeatureTyping' && cursor.accept('~')) relate(feature, 'ConjugatedPortTyping', [cursor.qualifiedName()])
  else relate(feature, type, parsePath(cursor))
}

export function atSpecialization(cursor: Cursor, ahead = 0): boolean {
  return SPECIALIZATIONS.some(
    ({symbol, word}) => cursor.at(symbol, ahead) || cursor.at(wordIn(cursor.language, word), ahead),
  )
}

export function parseSpecializations(parser: Parser, feature: Element): void {
  const {cursor} = parser
  let hasMultiplicity = false
  while (cursor.peek().kind === 'fixed') {
    const found = SPECIALIZATIONS.find(
      ({symbol, word}) => cursor.accept(symbol) || cursor.accept(wordIn(cursor.language, word)),
    )
    if (found) {
      do parseSpecializationTarget(cursor, feature, found.type)
      while (found.list && cursor.accept(','))
    } else if (cursor.at('[') && !hasMultiplicity) {
      parseMultiplicity(parser, feature)
      hasMultiplicity = true
    } else if (cursor.accept('ordered')) setAttribute(feature, 'isOrdered', true)
    else if (cursor.accept('nonunique')) setAttribute(feature, 'isUnique', false)
    else return
  }
}

export function parseUsageDeclaration(parser: Parser, usage: Element, statement?: Statement): void {
  parseIdentification(parser.cursor, usage, statement)
  parseSpecializations(parser, usage)
}

export function parseDefinitionDeclaration(parser: StatementParser, definition: Element): void {
  const {cursor} = parser
  parseIdentification(cursor, definition, parser.statement)
  if (!cursor.acceptAny([':>', 'specializes'])) return
  do relate(definition, 'Subclassification', [cursor.qualifiedName()])
  while (cursor.accept(','))
}

export function parseValue(parser: Parser, feature: Element, statement?: Statement): void {
  const {cursor} = parser
  const start = ['default', '=', ':='].includes(cursor.peek().text) ? cursor.peek().start : cursor.end
  const isDefault = cursor.accept('default')
  const sign = cursor.acceptAny(['=', ':='])
  if (isDefault || sign) own(feature, 'FeatureValue', parseExpression(parser), {isDefault, isInitial: sign === ':='})
  if (statement) statement.value = {start, end: cursor.end}
}

/** `name.path : Type`, or `long name : Type`. */
export function parseReferring(parser: Parser, usage: Element, long: string, statement?: Statement): void {
  const {cursor} = parser
  if (cursor.accept(long)) return parseUsageDeclaration(parser, usage, statement)
  if (!cursor.atQualifiedName()) cursor.fail(`a name or '${long}'`)
  relate(usage, 'ReferenceSubsetting', parsePath(cursor))
  parseSpecializations(parser, usage)
}

/** The `;` or `{ … }` that ends a statement. */
export function parseEnding(parser: StatementParser, element: Element): void {
  const {cursor, statement} = parser
  if (isPlace(element, 'state') && cursor.accept('parallel')) setAttribute(element, 'isParallel', true)
  statement.headerEnd = cursor.end
  if (cursor.at('{')) statement.body = parser.braces(element)
  else if (!cursor.accept(';')) {
    const isUnnamed = !statement.name && isA(element, 'Namespace') && element.relationships.length === 0
    cursor.fail(isUnnamed ? "a name, ';' or '{'" : "';' or '{'")
  }
}
