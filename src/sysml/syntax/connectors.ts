/** The grammar of what joins features: connections, interfaces, allocations, bindings, flows and messages. */
import {createElement, setAttribute, type Element} from '../../model/element'
import type {Connector} from '../language/language'
import type {Cursor} from './cursor'
import {
  atSpecialization,
  parseMultiplicity,
  parseSpecializationTarget,
  parseUsageDeclaration,
  parseValue,
} from './declarations'
import {parsePath} from './expressions'
import type {Parser, StatementParser} from './parser'
import {arrange, createUsage, own, relate} from './shapes'

/** A feature that has no keyword of its own, such as an end. */
function createPlain({language}: Cursor, type: string, isEnd = false): Element {
  return language === 'kerml' ? createElement('Feature', {isEnd}) : createUsage(type, {isEnd})
}

export function parseEnd(parser: Parser, connector: Element): void {
  const {cursor} = parser
  const type = connector.type === 'InterfaceUsage' ? 'PortUsage' : 'ReferenceUsage'
  const end = own(connector, 'EndFeatureMembership', createPlain(cursor, type, true))
  if (cursor.at('[')) parseMultiplicity(parser, own(end, 'OwningMembership', createElement('Feature')))
  if (cursor.atName() && (cursor.at('::>', 1) || cursor.at('references', 1))) {
    setAttribute(end, 'declaredName', cursor.name())
    cursor.next()
  }
  relate(end, 'ReferenceSubsetting', parsePath(cursor))
  // Older versions of the language put the multiplicity last.
  if (cursor.at('[')) parseMultiplicity(parser, end)
}

export function parseEnds(parser: Parser, connector: Element, separator: string): void {
  const {cursor} = parser
  if (separator === 'to' && cursor.accept('(')) {
    parseEnd(parser, connector)
    cursor.expect(',')
    do parseEnd(parser, connector)
    while (cursor.accept(','))
    return cursor.expect(')')
  }
  parseEnd(parser, connector)
  cursor.expect(separator)
  parseEnd(parser, connector)
}

/** Whether ends follow at once, as in `interface a.p to b.q`, rather than a declaration. */
export function atEnds(cursor: Cursor, separator = 'to'): boolean {
  let at = cursor.pastBrackets()
  if (cursor.atName(at) && (cursor.at('::>', at + 1) || cursor.at('references', at + 1))) at += 2
  return (
    cursor.at('(') || (cursor.atQualifiedName(at) && cursor.at(separator, cursor.pastBrackets(cursor.pastName(at))))
  )
}

/** What follows `connection`, `interface`, `allocation` or `binding`. */
export function parseConnector(parser: StatementParser, usage: Element, {verb, separator}: Connector): void {
  const {cursor, statement} = parser
  if (usage.type === 'InterfaceUsage' && atEnds(cursor)) return parseEnds(parser, usage, separator)
  parseUsageDeclaration(parser, usage, statement)
  if (verb === 'connect') parseValue(parser, usage, statement)
  if (cursor.accept(verb)) parseEnds(parser, usage, separator)
}

/** `Type`, `[2] Type`, `Type[2]` or a whole declaration. */
export function parsePayload(parser: Parser, payload: Element): void {
  const {cursor} = parser
  const afterName = cursor.pastBrackets(cursor.atName() ? 1 : 0)
  if (cursor.at('<') || atSpecialization(cursor, afterName) || cursor.at('=', afterName)) {
    parseUsageDeclaration(parser, payload)
    parseValue(parser, payload)
  } else {
    const multiplicityFirst = cursor.at('[')
    if (multiplicityFirst) parseMultiplicity(parser, payload)
    parseSpecializationTarget(cursor, payload, 'FeatureTyping')
    if (!multiplicityFirst && cursor.at('[')) parseMultiplicity(parser, payload)
  }
  arrange(payload)
}

function parseFlowEnd(cursor: Cursor, flow: Element): void {
  const path = parsePath(cursor)
  const end = own(flow, 'EndFeatureMembership', createElement('FlowEnd', {isEnd: true}))
  if (path.length > 1) relate(end, 'ReferenceSubsetting', path.slice(0, -1))
  relate(own(end, 'FeatureMembership', createPlain(cursor, 'ReferenceUsage')), 'Redefinition', path.slice(-1))
}

function parseMessageEnd(cursor: Cursor, message: Element): void {
  const event = own(message, 'ParameterMembership', createUsage('EventOccurrenceUsage', {direction: 'in'}))
  relate(event, 'ReferenceSubsetting', parsePath(cursor))
}

/** What follows `flow`, `succession flow` or `message`. */
export function parseFlow(
  parser: StatementParser,
  flow: Element,
  isMessage: boolean,
  declare = parseUsageDeclaration,
): void {
  const {cursor, statement} = parser
  if (!cursor.atQualifiedName() || !cursor.at('to', cursor.pastName())) {
    declare(parser, flow, statement)
    parseValue(parser, flow, statement)
    if (cursor.accept('of')) parsePayload(parser, own(flow, 'FeatureMembership', createElement('PayloadFeature')))
    if (!cursor.accept('from')) return
  }
  const parseOne = isMessage ? parseMessageEnd : parseFlowEnd
  parseOne(cursor, flow)
  cursor.expect('to')
  parseOne(cursor, flow)
}
