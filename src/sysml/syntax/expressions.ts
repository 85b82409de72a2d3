/** The grammar of expressions. */
import {createElement, type Element} from '../../model/element'
import {
  LAZY_OPERATORS,
  LONG_LIST,
  PRECEDENCE,
  RIGHT_ASSOCIATIVE,
  TYPE_OPERATORS,
  UNARY_OPERATORS,
  UNARY_PRECEDENCE,
} from '../language/language'
import {SyntaxFault, type Cursor} from './cursor'
import type {Parser} from './parser'
import {addArgument, createDeferred, createOperation, createReference, own, relate, type Path} from './shapes'

/** SysON stores an integer in 32 bits. */
const MAX_INTEGER = 2 ** 31 - 1
/** Each operator nests the expression deeper, and everything that walks it is recursive. */
const MAX_OPERANDS = 500
const OPENERS = new Set(['(', '{', '*', '$', 'if', 'all', 'null', 'true', 'false', '@', '@@', ...UNARY_OPERATORS])

export function atExpression(cursor: Cursor): boolean {
  const {kind, text} = cursor.peek()
  return kind === 'name' || kind === 'number' || kind === 'string' || OPENERS.has(text)
}

export function parsePath(cursor: Cursor): Path {
  const path = [cursor.qualifiedName()]
  while (cursor.at('.') && cursor.atQualifiedName(1)) {
    cursor.next()
    path.push(cursor.qualifiedName())
  }
  return path
}

export function parseExpression(parser: Parser): Element {
  const {cursor} = parser
  return cursor.nested(() => {
    if (!cursor.accept('if')) return parseBinary(parser, 1)
    const condition = parseBinary(parser, 1)
    cursor.expect('?')
    const chosen = parseExpression(parser)
    cursor.expect('else')
    return createOperation('if', condition, createDeferred(chosen), createDeferred(parseExpression(parser)))
  })
}

function limit(cursor: Cursor, count: number): void {
  if (count <= MAX_OPERANDS) return
  throw new SyntaxFault(cursor.peek().start, `more than ${MAX_OPERANDS} operands in a row; split the expression`)
}

/** An expression whose operators all bind at least as tightly as `minimum`. */
export function parseBinary(parser: Parser, minimum: number): Element {
  const {cursor} = parser
  let left = TYPE_OPERATORS.includes(cursor.peek().text) ? parseTypeOperation(cursor, undefined) : parseUnary(parser)
  for (let count = 1; ; count++) {
    const operator = cursor.peek().text
    const precedence = PRECEDENCE.get(operator)
    if (precedence === undefined || precedence < minimum) return left
    limit(cursor, count)
    if (TYPE_OPERATORS.includes(operator)) {
      left = parseTypeOperation(cursor, left)
      continue
    }
    cursor.next()
    const tighter = precedence + (RIGHT_ASSOCIATIVE.includes(operator) ? 0 : 1)
    const right = cursor.nested(() => parseBinary(parser, tighter))
    left = createOperation(operator, left, LAZY_OPERATORS.includes(operator) ? createDeferred(right) : right)
  }
}

function addTypeOperand(cursor: Cursor, operation: Element, isResult: boolean): void {
  const operand = isResult
    ? own(operation, 'ReturnParameterMembership', createElement('Feature', {direction: 'out'}))
    : own(operation, 'FeatureMembership', createElement('Feature'))
  relate(operand, 'FeatureTyping', [cursor.qualifiedName()])
}

function parseTypeOperation(cursor: Cursor, operand: Element | undefined): Element {
  const operator = cursor.next().text
  const operation = createOperation(operator)
  if (operand) {
    const isMeta = (operator === 'meta' || operator === '@@') && operand.type === 'FeatureReferenceExpression'
    addArgument(operation, isMeta ? Object.assign(operand, {type: 'MetadataAccessExpression'}) : operand)
  }
  addTypeOperand(cursor, operation, operator === 'as' || operator === 'meta')
  if (!operand) {
    const self = createElement('FeatureReferenceExpression')
    own(self, 'ReturnParameterMembership', createElement('Feature', {direction: 'out'}))
    addArgument(operation, self)
  }
  return operation
}

function parseUnary(parser: Parser): Element {
  const {cursor} = parser
  const operator = cursor.acceptAny(UNARY_OPERATORS)
  if (operator) {
    return createOperation(
      operator,
      cursor.nested(() => parseBinary(parser, UNARY_PRECEDENCE)),
    )
  }
  if (!cursor.accept('all')) return parsePrimary(parser)
  const extent = createOperation('all')
  addTypeOperand(cursor, extent, true)
  return extent
}

function applied(type: string, operand: Element): Element {
  const expression = createElement(type)
  addArgument(expression, operand)
  return expression
}

function parsePrimary(parser: Parser): Element {
  let expression = parseBase(parser)
  for (let count = 1; ; count++) {
    const extended = parsePostfix(parser, expression)
    if (!extended) return expression
    limit(parser.cursor, count)
    expression = extended
  }
}

function parsePostfix(parser: Parser, operand: Element): Element | undefined {
  const {cursor} = parser
  if (cursor.accept('[')) return createOperation('[', operand, parseSequence(parser, ']'))
  if (cursor.accept('# (')) {
    const index = applied('IndexExpression', operand)
    addArgument(index, parseSequence(parser, ')'))
    return index
  }
  if (cursor.accept('->')) return parseArrow(parser, operand)
  if (!cursor.at('.') && !cursor.at('.?')) return undefined
  const isSelect = cursor.next().text === '.?'
  if (isSelect || cursor.at('{')) {
    const operation = applied(isSelect ? 'SelectExpression' : 'CollectExpression', operand)
    own(operation, 'FeatureMembership', parseBody(parser))
    return operation
  }
  const chain = applied('FeatureChainExpression', operand)
  relate(chain, 'Membership', parsePath(cursor))
  return chain
}

function parseArrow(parser: Parser, operand: Element): Element {
  const {cursor} = parser
  const invocation = createElement('InvocationExpression')
  const called = parsePath(cursor)
  addArgument(invocation, operand)
  const hasList = cursor.at('(')
  if (hasList) parseArguments(parser, invocation)
  relate(invocation, 'FeatureTyping', called)
  if (hasList) return invocation
  if (cursor.at('{')) own(invocation, 'FeatureMembership', parseBody(parser))
  else if (!cursor.atQualifiedName()) cursor.fail("'(', '{' or the name of a function")
  else relate(own(invocation, 'FeatureMembership', createElement('Expression')), 'FeatureTyping', parsePath(cursor))
  return invocation
}

function parseArguments(parser: Parser, invocation: Element): void {
  const {cursor} = parser
  cursor.expect('(')
  if (cursor.accept(')')) return
  do {
    const name = cursor.atQualifiedName() && cursor.at('=', cursor.pastName()) ? cursor.qualifiedName() : undefined
    if (name) cursor.expect('=')
    const parameter = own(invocation, 'ParameterMembership', createElement('Feature', {direction: 'in'}))
    if (name) relate(parameter, 'Redefinition', [name])
    own(parameter, 'FeatureValue', parseExpression(parser))
  } while (cursor.accept(','))
  if (!cursor.accept(')')) cursor.fail("',' or ')'")
}

function balanced(items: Element[]): Element {
  const half = Math.floor(items.length / 2)
  return half === 0 ? items[0]! : createOperation(',', balanced(items.slice(0, half)), balanced(items.slice(half)))
}

function parseSequence(parser: Parser, closer: string): Element {
  const {cursor} = parser
  const items = [parseExpression(parser)]
  while (cursor.accept(',') && !cursor.at(closer)) items.push(parseExpression(parser))
  cursor.expect(closer)
  if (items.length > LONG_LIST) return balanced(items)
  return items.reduceRight((rest, item) => createOperation(',', item, rest))
}

function parseBody(parser: Parser): Element {
  const body = createElement('Expression')
  parser.braces(body)
  return body
}

function parseNumber(cursor: Cursor): Element {
  const {text, start} = cursor.next()
  const value = Number(text)
  if (!Number.isFinite(value)) throw new SyntaxFault(start, 'this number is too large for SysON to store')
  return createElement(/^\d+$/.test(text) && value <= MAX_INTEGER ? 'LiteralInteger' : 'LiteralRational', {value})
}

function parseBase(parser: Parser): Element {
  const {cursor} = parser
  const {kind, text} = cursor.peek()
  if (kind === 'number') return parseNumber(cursor)
  if (kind === 'string') return createElement('LiteralString', {value: cursor.string()})
  if (cursor.acceptAny(['true', 'false'])) return createElement('LiteralBoolean', {value: text === 'true'})
  if (cursor.accept('*')) return createElement('LiteralInfinity')
  if (cursor.acceptAny(['null', '( )'])) return createElement('NullExpression')
  if (cursor.accept('(')) return parseSequence(parser, ')')
  if (cursor.at('{')) return createDeferred(parseBody(parser))
  if (!cursor.atQualifiedName()) cursor.fail('an expression')
  // SysON can store a ConstructorExpression but neither draw nor export it, so `new T()` becomes `T()`.
  if (text === 'new' && cursor.atQualifiedName(1)) cursor.next()
  if (cursor.at('(', cursor.pastName())) {
    const invocation = createElement('InvocationExpression')
    const called = parsePath(cursor)
    parseArguments(parser, invocation)
    relate(invocation, 'FeatureTyping', called)
    return invocation
  }
  const reference = createReference([cursor.qualifiedName()])
  return cursor.accept('. metadata') ? Object.assign(reference, {type: 'MetadataAccessExpression'}) : reference
}
