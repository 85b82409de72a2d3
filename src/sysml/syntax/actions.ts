/** The grammar of action nodes: accept, send, assign, terminate, if and the loops. */
import {addRelationship, createElement, setAttribute, valueOf, type Element} from '../../model/element'
import {UNARY_PRECEDENCE} from '../language/language'
import {parsePayload} from './connectors'
import {parseReferring, parseUsageDeclaration, parseValue} from './declarations'
import {atExpression, parseBinary, parseExpression, parsePath} from './expressions'
import type {Parser} from './parser'
import {addArgument, addNodeParameter, arrange, createDeferred, createUsage, own, reclassify, relate} from './shapes'
import type {Statement} from './tree'

const TRIGGERS = ['at', 'after', 'when']

export function parseAccept(parser: Parser, node: Element): void {
  const {cursor} = parser
  const payload = addNodeParameter(node)
  const atTrigger = (ahead: number): boolean => TRIGGERS.includes(cursor.peek(ahead).text)
  if (cursor.atName() && atTrigger(1)) parseUsageDeclaration(parser, payload)
  else if (!atTrigger(0)) parsePayload(parser, payload)
  const kind = cursor.acceptAny(TRIGGERS)
  if (kind) {
    const trigger = own(payload, 'FeatureValue', createElement('TriggerInvocationExpression', {kind}))
    const argument = parseExpression(parser)
    addArgument(trigger, kind === 'when' ? createDeferred(argument) : argument)
    arrange(payload)
  }
  if (cursor.accept('via')) addNodeParameter(node, parseExpression(parser))
}

function parseSend(parser: Parser, node: Element): void {
  const {cursor} = parser
  const values = [
    atExpression(cursor) && !cursor.at('{') ? parseExpression(parser) : undefined,
    cursor.accept('via') ? parseExpression(parser) : undefined,
    cursor.accept('to') ? parseExpression(parser) : undefined,
  ]
  // The parameters count by position, so one that is left out still takes its place.
  const count = values.findLastIndex((value) => value !== undefined) + 1
  for (const value of values.slice(0, count)) addNodeParameter(node, value)
}

function parseAssign(parser: Parser, node: Element): void {
  const {cursor} = parser
  if (cursor.at(':=', cursor.pastName())) relate(node, 'Membership', parsePath(cursor))
  else {
    // In `assign wheels#(1).size := …`, what stands before the last dot is a parameter of its own.
    const target = parseBinary(parser, UNARY_PRECEDENCE)
    if (target.type !== 'FeatureChainExpression') cursor.fail("':=' after the name of a feature")
    const [argument, feature] = target.relationships
    addNodeParameter(node, valueOf(argument!.elements[0]))
    addRelationship(node, feature!)
  }
  cursor.expect(':=')
  addNodeParameter(node, parseExpression(parser))
}

function parseTerminate(parser: Parser, node: Element): void {
  if (atExpression(parser.cursor) && !parser.cursor.at('{')) addNodeParameter(node, parseExpression(parser))
}

export function addCondition(node: Element, condition: Element): void {
  setAttribute(own(node, 'ParameterMembership', condition), 'direction', 'in')
}

function parseBranch(parser: Parser, node: Element): void {
  const branch = own(node, 'ParameterMembership', createUsage('ActionUsage', {direction: 'in'}))
  if (parser.cursor.accept('action')) parseUsageDeclaration(parser, branch)
  parser.braces(branch)
  arrange(branch)
}

/** What follows the condition of an `if`. */
export function parseBranches(parser: Parser, node: Element): void {
  const {cursor} = parser
  parseBranch(parser, node)
  // `else done;` after an `if` node is a succession of its own.
  if (!cursor.at('else') || cursor.atQualifiedName(1)) return
  cursor.next()
  const mark = cursor.mark()
  const nested = createUsage('IfActionUsage', {direction: 'in'})
  if (cursor.accept('action')) parseUsageDeclaration(parser, nested)
  if (cursor.accept('if')) {
    cursor.nested(() => parseIf(parser, own(node, 'ParameterMembership', nested)))
    return arrange(nested)
  }
  cursor.reset(mark)
  parseBranch(parser, node)
}

function parseIf(parser: Parser, node: Element): void {
  addCondition(node, parseExpression(parser))
  parseBranches(parser, node)
}

function parseUntil(parser: Parser, node: Element): void {
  if (!parser.cursor.accept('until')) return
  addCondition(node, parseExpression(parser))
  parser.cursor.expect(';')
}

function parseWhile(parser: Parser, node: Element): void {
  addCondition(node, parseExpression(parser))
  parseBranch(parser, node)
  parseUntil(parser, node)
}

function parseLoop(parser: Parser, node: Element): void {
  parseBranch(parser, node)
  parseUntil(parser, node)
  own(node, 'ParameterMembership', createUsage('Usage', {direction: 'in'}))
}

function parseFor(parser: Parser, node: Element): void {
  const variable = own(node, 'FeatureMembership', createUsage('ReferenceUsage'))
  parseUsageDeclaration(parser, variable)
  parser.cursor.expect('in')
  addNodeParameter(node, parseExpression(parser))
  parseBranch(parser, node)
}

interface NodeRule {
  type: string
  parse: (parser: Parser, node: Element) => void
  /** Ends with its own braces rather than with a `;` or a body. */
  structured?: boolean
}

const NODES: ReadonlyMap<string, NodeRule> = new Map([
  ['accept', {type: 'AcceptActionUsage', parse: parseAccept}],
  ['send', {type: 'SendActionUsage', parse: parseSend}],
  ['assign', {type: 'AssignmentActionUsage', parse: parseAssign}],
  ['terminate', {type: 'TerminateActionUsage', parse: parseTerminate}],
  ['if', {type: 'IfActionUsage', parse: parseIf, structured: true}],
  ['while', {type: 'WhileLoopActionUsage', parse: parseWhile, structured: true}],
  ['loop', {type: 'WhileLoopActionUsage', parse: parseLoop, structured: true}],
  ['for', {type: 'ForLoopActionUsage', parse: parseFor, structured: true}],
])

export function isNodeKeyword(word: string): boolean {
  return NODES.has(word)
}

export function isNodeClass(type: string): boolean {
  return [...NODES.values()].some((node) => node.type === type)
}

export function isStructured(node: Element): boolean {
  return [...NODES.values()].some(({type, structured}) => structured && type === node.type)
}

/** Makes `action` the node that the next keyword announces. Returns false if there is no such keyword. */
export function parseNode(parser: Parser, action: Element): boolean {
  const rule = NODES.get(parser.cursor.peek().text)
  if (!rule) return false
  parser.cursor.next()
  reclassify(action, rule.type)
  rule.parse(parser, action)
  return true
}

/** What follows `entry`, `do` or `exit`, in a state or in a transition. */
export function parseSubaction(parser: Parser, action: Element, statement?: Statement): void {
  const {cursor} = parser
  if (cursor.at(';') || cursor.at('then') || cursor.at('{')) return
  const atNode = (): boolean => ['accept', 'send', 'assign'].includes(cursor.peek().text)
  const isDeclared = cursor.at('action')
  if (!atNode()) parseReferring(parser, action, 'action', statement)
  if (atNode() && (isDeclared || action.relationships.length === 0)) return void parseNode(parser, action)
  reclassify(action, 'PerformActionUsage')
  parseValue(parser, action, statement)
}
