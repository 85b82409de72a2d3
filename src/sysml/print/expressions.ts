/** Prints expressions, with no more parentheses than they need. */
import {
  attributeOf,
  lastLinkOf,
  namingReference,
  ownedThrough,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {isInlineExpression, operandsOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {
  LONG_LIST,
  PRECEDENCE,
  RIGHT_ASSOCIATIVE,
  TYPE_OPERATORS,
  UNARY_OPERATORS,
  UNARY_PRECEDENCE,
} from '../language/language'
import {quote} from '../language/quoting'
import {needed, pathOf, Unprintable, words, type Writer} from './writer'

/** Text, and how tightly it holds together. */
type Printed = [text: string, precedence: number]

const PRIMARY = UNARY_PRECEDENCE + 1
const NO_TARGET = 'an expression in it refers to nothing, or to something without a name'

/** The plain membership, or the owned feature chain, through which an element names another. */
export function namingMembership(element: Element): Element | undefined {
  return element.relationships.find(
    ({type, elements, attributes}) =>
      (type === 'Membership' && !attributes.memberName) ||
      (type === 'OwningMembership' && elements[0]?.type === 'Feature'),
  )
}

export function printExpression(writer: Writer, expression: Element | undefined, minimum = 0): string {
  const [text, precedence] = print(writer, needed(expression, 'an expression in it is incomplete'))
  return precedence < minimum ? `(${text})` : text
}

function printNumber(literal: Element): Printed {
  const value = Number(attributeOf(literal, 'value'))
  if (!Number.isFinite(value)) throw new Unprintable('a number in it is not finite')
  const text = String(value)
  const isWhole = literal.type === 'LiteralRational' && !/[.e]/.test(text)
  return [isWhole ? `${text}.0` : text, value < 0 ? UNARY_PRECEDENCE : PRIMARY]
}

function itemsOf(expression: Element): Element[] {
  return expression.attributes.operator === ',' ? operandsOf(expression).flatMap(itemsOf) : [expression]
}

function printList(writer: Writer, expression: Element | undefined): string {
  if (expression?.attributes.operator !== ',') return printExpression(writer, expression)
  const items = itemsOf(expression)
  if (items.length > LONG_LIST) return items.map((item) => printExpression(writer, item)).join(', ')
  const operands = operandsOf(expression)
  const last = operands.pop()
  return [...operands.map((operand) => printExpression(writer, operand)), printList(writer, last)].join(', ')
}

function printTypeOperation(writer: Writer, expression: Element, operator: string): Printed {
  const holders = expression.relationships.flatMap((member) => member.elements)
  const typing = holders.flatMap((holder) => relationshipsOf(holder, 'FeatureTyping'))[0]
  const type = needed(pathOf(writer, typing), NO_TARGET)
  if (operator === 'all') return [`all ${type}`, UNARY_PRECEDENCE]
  const precedence = PRECEDENCE.get(operator)!
  const operand = operandsOf(expression)[0]
  const isSelf = operand?.type === 'FeatureReferenceExpression' && !namingMembership(operand) && !operandsOf(operand)[0]
  if (!operand || isSelf) return [operator.startsWith('@') ? operator + type : `${operator} ${type}`, precedence]
  const left =
    operand.type === 'MetadataAccessExpression' && (operator === 'meta' || operator === '@@')
      ? needed(pathOf(writer, namingMembership(operand)), NO_TARGET)
      : printExpression(writer, operand, precedence)
  return [words(left, operator, type), precedence]
}

function printOperation(writer: Writer, expression: Element): Printed {
  const operator = String(expression.attributes.operator)
  if (operator === 'all' || TYPE_OPERATORS.includes(operator)) return printTypeOperation(writer, expression, operator)
  const operands = operandsOf(expression)
  const at = (index: number, minimum = 0): string => printExpression(writer, operands[index], minimum)
  if (operator === ',') return [`(${printList(writer, expression)})`, PRIMARY]
  if (operator === '[') return [`${at(0, PRIMARY)} [${printList(writer, operands[1])}]`, PRIMARY]
  if (operator === 'if') return [`if ${at(0, 1)} ? ${at(1)} else ${at(2)}`, 0]
  if (operands.length === 1 && UNARY_OPERATORS.includes(operator)) {
    return [`${operator}${operator === 'not' ? ' ' : ''}${at(0, UNARY_PRECEDENCE)}`, UNARY_PRECEDENCE]
  }
  const precedence = needed(PRECEDENCE.get(operator), `it uses the unknown operator ${operator}`)
  if (operands.length > 2) throw new Unprintable(`its operator ${operator} has too many operands`)
  const toRight = RIGHT_ASSOCIATIVE.includes(operator) ? 1 : 0
  const [left, right] = [at(0, precedence + toRight), at(1, precedence + 1 - toRight)]
  return [operator === '..' ? `${left}..${right}` : `${left} ${operator} ${right}`, precedence]
}

function printInvocation(writer: Writer, invocation: Element): string {
  const naming = relationshipsOf(invocation, 'FeatureTyping')[0] ?? namingMembership(invocation)
  const called = needed(pathOf(writer, naming), NO_TARGET)
  const body = ownedThrough(invocation, 'FeatureMembership').find((member) => member.type === 'Expression')
  if (body) {
    const typing = relationshipsOf(body, 'FeatureTyping')[0]
    const operand = printExpression(writer, operandsOf(invocation)[0], PRIMARY)
    return `${operand}->${called} ${typing ? needed(pathOf(writer, typing), NO_TARGET) : writer.braces(body)}`
  }
  const holder = invocation.type === 'ConstructorExpression' && ownedThrough(invocation, 'ReturnParameterMembership')[0]
  const list = ownedThrough(holder || invocation, 'ParameterMembership').map((parameter) => {
    const redefinition = relationshipsOf(parameter, 'Redefinition')[0]
    const value = printExpression(writer, isInlineExpression(parameter) ? parameter : valueOf(parameter))
    return redefinition ? `${needed(pathOf(writer, redefinition), NO_TARGET)} = ${value}` : value
  })
  const callee = namingReference(lastLinkOf(naming ?? invocation))?.target
  const isConstructed = !writer.explicit && isA(callee, 'Classifier') && !isA(callee, 'Behavior')
  return `${isConstructed ? 'new ' : ''}${called}(${list.join(', ')})`
}

function printPrimary(writer: Writer, expression: Element): string | undefined {
  const first = (): string => printExpression(writer, operandsOf(expression)[0], PRIMARY)
  const second = (): string => printList(writer, operandsOf(expression)[1])
  const named = (): string => needed(pathOf(writer, namingMembership(expression)), NO_TARGET)
  switch (expression.type) {
    case 'LiteralString':
      return quote(String(expression.attributes.value ?? ''), '"')
    case 'LiteralBoolean':
      return String(attributeOf(expression, 'value'))
    case 'LiteralInfinity':
      return '*'
    case 'NullExpression':
      return 'null'
    case 'Expression':
      return writer.braces(expression)
    case 'FeatureReferenceExpression':
      return named()
    case 'MetadataAccessExpression':
      return `${named()}.metadata`
    case 'FeatureChainExpression':
      // Without the parentheses, `(a.b).c` would be read as one chain.
      return `${operandsOf(expression)[0]?.type === expression.type ? `(${first()})` : first()}.${named()}`
    case 'IndexExpression':
      return `${first()}#(${second()})`
    case 'CollectExpression':
      return `${first()}.${second()}`
    case 'SelectExpression':
      return `${first()}.?${second()}`
    case 'InvocationExpression':
    case 'ConstructorExpression':
      return printInvocation(writer, expression)
    default:
      return undefined
  }
}

function print(writer: Writer, expression: Element): Printed {
  if (expression.type === 'LiteralInteger' || expression.type === 'LiteralRational') return printNumber(expression)
  if (expression.type === 'OperatorExpression') return printOperation(writer, expression)
  if (expression.type === 'TriggerInvocationExpression') {
    return [`${attributeOf(expression, 'kind')} ${printExpression(writer, operandsOf(expression)[0])}`, 0]
  }
  const deferred = expression.type === 'FeatureReferenceExpression' && operandsOf(expression)[0]
  if (deferred) return print(writer, deferred)
  return [needed(printPrimary(writer, expression), `text has no form for a ${expression.type}`), PRIMARY]
}
