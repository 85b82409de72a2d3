/** Evaluates the condition of a `filter` for one element. */
import {
  attributeOf,
  lastLinkOf,
  namingReference,
  relationshipsOf,
  subtree,
  valueOf,
  type Element,
  type Reference,
  type Value,
} from '../../model/element'
import {membersOf, operandsOf, subjectOf} from '../../model/members'
import {isA, isKnownClass} from '../../model/metamodel'
import {nameOf, namePath} from '../../model/names'

/** `null` is no value at all, and `undefined` one that cannot be worked out here. */
type Result = Value | Element | null | undefined

/** All that an element's text says it specializes or is typed by, the nearest first. */
export function generalsOf(element: Element): Element[] {
  const found = new Set([element])
  for (const one of found)
    for (const relationship of one.relationships) {
      const target = namingReference(lastLinkOf(relationship))?.target
      if (target && isA(relationship, 'Specialization') && !relationship.attributes.isImplied) found.add(target)
    }
  return [...found].slice(1)
}

function metadataOf(element: Element, type: Element): Element[] {
  const own = membersOf(element).map(subjectOf)
  return own.filter((one) => isA(one, 'MetadataFeature') && generalsOf(one).includes(type))
}

/** The class that a metadata definition of the library stands for, such as `SysML::PartUsage`. */
function classOf({target, spelling}: Pick<Reference, 'target' | 'spelling'> = {}): string | undefined {
  const path = !target ? (spelling?.segments ?? []) : target.library === undefined ? [] : namePath(target)
  const name = path.at(-1) ?? ''
  return ['SysML', 'KerML'].includes(path[0] ?? '') && isKnownClass(name) ? name : undefined
}

function typeIn(expression: Element): Reference | undefined {
  const holders = expression.relationships.flatMap((member) => member.elements)
  const [typing] = holders.flatMap((holder) => relationshipsOf(holder, 'FeatureTyping'))
  return typing && namingReference(typing)
}

function referentOf(expression: Element): Element | undefined {
  const naming = expression.relationships.find(({type}) => type === 'Membership')
  return naming && namingReference(naming)?.target
}

/** The value that an element's metadata of this type gives to a feature. */
function featureValue(element: Element, type: Element | undefined, feature: Element | undefined): Result {
  if (!type || !feature) return undefined
  if (classOf({target: type}))
    return isA(element, type.attributes.declaredName as string) ? own(element, feature) : null
  const [metadata] = metadataOf(element, type)
  if (!metadata) return null
  const given = subtree(metadata).find(
    (one) => one !== metadata && isA(one, 'Feature') && nameOf(one) === nameOf(feature),
  )
  const value = valueOf(given) ?? valueOf(feature)
  return value ? evaluate(element, value) : null
}

function own(element: Element, feature: Element): Result {
  const name = nameOf(feature) ?? ''
  return name === 'name'
    ? (nameOf(element) ?? null)
    : (attributeOf(element, name) ?? (/^is[A-Z]/.test(name) ? false : null))
}

function logical(operator: string, [left, right]: Result[]): Result {
  const [first, second] = [left, right].map((one) => (one === undefined ? undefined : one === true))
  if (operator === 'not') return first === undefined ? undefined : !first
  if (operator === 'and' || operator === '&') return first === false || second === false ? false : first && second
  if (operator === 'or' || operator === '|') return first || second ? true : first === undefined ? first : second
  if (first === undefined || second === undefined) return undefined
  return operator === 'xor' ? first !== second : !first || second
}

function compared(operator: string, [left, right]: Result[]): Result {
  if (left === undefined || right === undefined) return undefined
  if (/^===?$/.test(operator)) return left === right
  if (/^!==?$/.test(operator)) return left !== right
  if (typeof left !== 'number' || typeof right !== 'number') return left === null || right === null ? false : undefined
  return {'<': left < right, '>': left > right, '<=': left <= right, '>=': left >= right}[operator]
}

function evaluate(element: Element, expression: Element): Result {
  if (isA(expression, 'LiteralExpression')) return attributeOf(expression, 'value')
  const operands = operandsOf(expression)
  if (expression.type === 'FeatureReferenceExpression') {
    const [inner, referent] = [operands[0], referentOf(expression)]
    const owner = referent?.owner?.owner
    return inner
      ? evaluate(element, inner)
      : isA(owner, 'Metaclass')
        ? featureValue(element, owner, referent)
        : referent
  }
  if (expression.type === 'FeatureChainExpression')
    return featureValue(element, operands[0] && typeIn(operands[0])?.target, referentOf(expression))
  const operator = String(expression.attributes.operator)
  if (['@', '@@', 'istype', 'hastype'].includes(operator)) {
    const type = typeIn(expression)
    const name = classOf(type)
    return name ? isA(element, name) : type?.target && metadataOf(element, type.target).length > 0
  }
  const values = operands.map((operand) => evaluate(element, operand))
  return (/^(not|and|or|xor|implies|[&|])$/.test(operator) ? logical : compared)(operator, values)
}

/** A condition that cannot be worked out lets the element through. */
export function passes(element: Element, condition: Element): boolean {
  const result = evaluate(element, condition)
  return result === undefined || result === true
}
