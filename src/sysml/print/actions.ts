/** Prints action nodes and transitions. */
import {
  attributeOf,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {isInlineExpression, isStepOfTransition, membersOf} from '../../model/members'
import {implicitSourceTarget} from '../compile/compile'
import {UNARY_PRECEDENCE} from '../language/language'
import {isPlace} from '../language/places'
import {endsOf, printEnd} from './connectors'
import {isBlank, printPayload, referringHeader, usageHeader} from './declarations'
import {namingMembership, printExpression} from './expressions'
import {header, headerText, needed, optional, pathOf, Unprintable, words, type Header, type Writer} from './writer'

function parametersOf(node: Element): Element[] {
  return ownedThrough(node, 'ParameterMembership')
}

/** `keyword value`, or nothing for a parameter without a value. */
function argument(writer: Writer, keyword: string, parameter: Element | undefined): string {
  const value = valueOf(parameter)
  return value ? words(keyword, printExpression(writer, value)) : ''
}

function printAccept(writer: Writer, node: Element): string {
  const [payload, receiver] = parametersOf(node)
  return words('accept', printPayload(writer, needed(payload, 'it has no payload')), argument(writer, 'via', receiver))
}

function printSend(writer: Writer, node: Element): string {
  return words('send', ...['', 'via', 'to'].map((keyword, at) => argument(writer, keyword, parametersOf(node)[at])))
}

function printAssign(writer: Writer, node: Element): string {
  const target = needed(pathOf(writer, namingMembership(node)), 'it assigns to nothing that text can name')
  const subject = parametersOf(node).length > 1 ? valueOf(parametersOf(node)[0]) : undefined
  const path = subject ? `${printExpression(writer, subject, UNARY_PRECEDENCE + 1)}.${target}` : target
  return `assign ${path} := ${printExpression(writer, valueOf(parametersOf(node).at(-1)))}`
}

function printBranch(writer: Writer, given: Element | undefined): string {
  const branch = needed(given, 'it has no body')
  const declared = usageHeader(writer, branch, 'action')
  const rest = branch.type === 'IfActionUsage' ? printIf(writer, branch) : writer.braces(branch)
  return words(!isBlank(declared) && headerText(declared), rest)
}

function printIf(writer: Writer, node: Element): string {
  const [condition, chosen, otherwise] = parametersOf(node)
  const start = `if ${printExpression(writer, condition)} ${printBranch(writer, chosen)}`
  return otherwise ? `${start} else ${printBranch(writer, otherwise)}` : start
}

function printWhile(writer: Writer, node: Element): string {
  const parameters = parametersOf(node)
  const at = parameters.findIndex((parameter) => parameter.type === 'ActionUsage')
  const condition = parameters.slice(0, Math.max(at, 0)).find(isInlineExpression)
  const until = parameters.slice(at + 1).find(isInlineExpression)
  return words(
    condition ? `while ${printExpression(writer, condition)}` : 'loop',
    printBranch(writer, parameters[at]),
    until && `until ${printExpression(writer, until)};`,
  )
}

function printFor(writer: Writer, node: Element): string {
  const variable = needed(ownedThrough(node, 'FeatureMembership')[0], 'it has no loop variable')
  const [sequence, body] = parametersOf(node)
  const range = printExpression(writer, valueOf(sequence))
  return `${headerText(usageHeader(writer, variable, 'for'))} in ${range} ${printBranch(writer, body)}`
}

const NODES: Record<string, [print: (writer: Writer, node: Element) => string, ending: Header['ending']]> = {
  AcceptActionUsage: [printAccept, 'body'],
  SendActionUsage: [printSend, 'body'],
  AssignmentActionUsage: [printAssign, 'body'],
  TerminateActionUsage: [(writer, node) => words('terminate', argument(writer, '', parametersOf(node)[0])), 'body'],
  IfActionUsage: [printIf, 'none'],
  WhileLoopActionUsage: [printWhile, 'none'],
  ForLoopActionUsage: [printFor, 'none'],
}

/** A node that the editor has left incomplete is printed as a plain action, so that others can still name it. */
export function nodeHeader(writer: Writer, node: Element): Header | undefined {
  const rule = NODES[node.type]
  if (!rule) return undefined
  const declared = usageHeader(writer, node, 'action')
  const after = optional(writer, node, () => {
    const isStatement = ['FeatureMembership', 'OwningMembership'].includes(node.owner?.type ?? '')
    const isInPlace = !isStatement || isPlace(parentOf(node), 'action')
    if (!isInPlace && !writer.explicit) throw new Unprintable('text allows that kind of action only in an action')
    return rule[0](writer, node)
  })
  return after ? {...declared, before: isBlank(declared) ? '' : 'action', after, ending: rule[1]} : declared
}

/** What follows `entry`, `do` or `exit`. */
export function subactionHeader(writer: Writer, action: Element): Header {
  const declared = nodeHeader(writer, action) ?? referringHeader(writer, action, '', 'action')
  return action.type === 'ActionUsage' && isBlank(declared) ? header({}) : declared
}

function printTransitionParts(writer: Writer, transition: Element): string[] {
  const part = (kind: string, print: (feature: Element) => string): string => {
    const owner = parentOf(transition)
    const isAllowed = writer.explicit || isPlace(owner, 'state') || (kind === 'guard' && isPlace(owner, 'action'))
    const memberships = relationshipsOf(transition, 'TransitionFeatureMembership')
    const feature = memberships.find((membership) => attributeOf(membership, 'kind') === kind)?.elements[0]
    if (feature && !isAllowed) writer.omit(transition, `text has no place for its ${kind} there`)
    return feature && isAllowed ? optional(writer, transition, () => print(feature)) : ''
  }
  const effect = (action: Element): string =>
    words('do', headerText(subactionHeader(writer, action)), membersOf(action).length > 0 && writer.braces(action))
  return [
    part('trigger', (trigger) => printAccept(writer, trigger)),
    part('guard', (guard) => `if ${printExpression(writer, guard)}`),
    part('effect', effect),
  ]
}

export function transitionHeader(writer: Writer, transition: Element): Header {
  const declared = usageHeader(writer, transition, 'transition')
  const succession = transition.relationships.find(isStepOfTransition)?.elements[0]
  const target = printEnd(writer, succession && endsOf(succession)[1])
  const [trigger = '', guard = '', effect = ''] = printTransitionParts(writer, transition)
  const rest = words(trigger, guard, effect, `then ${target}`)
  const isInState = isPlace(parentOf(transition), 'state')
  const source = namingMembership(transition)
  const sourceTarget = source && namingReference(source)?.target
  const isImplied = source?.type === 'Membership' && sourceTarget === implicitSourceTarget(transition)
  // One that was drawn names its source, as its diagram does.
  const mayBeShort = !writer.explicit && !writer.isDetached && succession?.type !== 'Succession'
  if (mayBeShort && isBlank(declared) && (isImplied || !source)) {
    if (effect && !trigger && !guard) return header({before: 'transition', after: rest})
    return header({after: isInState || guard ? rest : `else ${target}`})
  }
  const from = needed(pathOf(writer, source), 'it starts from nothing that text can name')
  // Outside a state the language has only successions, with or without a guard.
  if (isInState || trigger || effect) return {...declared, after: `first ${from} ${rest}`}
  if (!guard) writer.omit(transition, 'in an action, a transition with no guard is written as a succession')
  return isBlank(declared)
    ? header({before: 'first', after: `${from} ${rest}`})
    : {...declared, before: 'succession', after: `first ${from} ${rest}`}
}
