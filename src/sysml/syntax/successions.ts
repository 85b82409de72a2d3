/** The grammar of what orders actions and states: `first`, `then`, guards and transitions. */
import {addRelationship, createElement, setAttribute, type Element} from '../../model/element'
import {isPlace} from '../language/places'
import {addCondition, parseAccept, parseBranches, parseSubaction} from './actions'
import {parseEnd, parseEnds} from './connectors'
import {parseMultiplicity, parseUsageDeclaration} from './declarations'
import {parseExpression, parsePath} from './expressions'
import type {StatementParser} from './parser'
import {addEmptyEnd, addNodeParameter, arrange, createUsage, own, reclassify, relate} from './shapes'

/** A transition with no `first` starts from the action above it; the compiler fills that in. */
function startImplicitly(transition: Element): void {
  reclassify(transition, 'TransitionUsage')
  addRelationship(transition, createElement('Membership'))
}

function addGuard(transition: Element, guard: Element): void {
  own(transition, 'TransitionFeatureMembership', guard, {kind: 'guard'})
}

function parseTarget(parser: StatementParser, transition: Element, hasTrigger = false): void {
  const succession = own(transition, 'OwningMembership', createUsage('SuccessionAsUsage'))
  addEmptyEnd(succession)
  parseEnd(parser, succession)
  addNodeParameter(transition)
  if (hasTrigger) addNodeParameter(transition)
}

/** `accept … if … do … then target`, from wherever the statement has got to. */
function parseTransitionParts(parser: StatementParser, transition: Element, trigger?: Element): void {
  const {cursor} = parser
  if (!trigger && cursor.accept('accept')) parseAccept(parser, (trigger = createUsage('AcceptActionUsage')))
  if (trigger) own(transition, 'TransitionFeatureMembership', trigger, {kind: 'trigger'})
  if (cursor.accept('if')) addGuard(transition, parseExpression(parser))
  if (cursor.accept('do')) {
    const effect = own(transition, 'TransitionFeatureMembership', createUsage('ActionUsage'))
    parseSubaction(parser, effect)
    if (cursor.at('{')) parser.braces(effect)
    arrange(effect)
  }
  cursor.expect('then')
  parseTarget(parser, transition, trigger !== undefined)
}

/** What follows `transition`. */
export function parseTransition(parser: StatementParser, transition: Element): void {
  const {cursor} = parser
  const parts = ['accept', 'if', 'do', 'then']
  reclassify(transition, 'TransitionUsage')
  if (!parts.includes(cursor.peek(cursor.pastName()).text)) {
    parseUsageDeclaration(parser, transition, parser.statement)
    cursor.expect('first')
  }
  if (parts.includes(cursor.peek().text)) startImplicitly(transition)
  else relate(transition, 'Membership', parsePath(cursor))
  parseTransitionParts(parser, transition)
}

/** What follows `first`: a succession, or a transition if it has a guard. */
export function parseFirst(parser: StatementParser, usage: Element): void {
  const {cursor} = parser
  if (!cursor.at('if', cursor.pastName())) {
    reclassify(usage, 'SuccessionAsUsage')
    return parseEnds(parser, usage, 'then')
  }
  reclassify(usage, 'TransitionUsage')
  relate(usage, 'Membership', parsePath(cursor))
  parseTransitionParts(parser, usage)
}

/** What follows `then`. Returns false for a `then` that only leads into the next statement. */
export function parseThen(parser: StatementParser, usage: Element): boolean {
  const {cursor} = parser
  const namesTarget = cursor.atQualifiedName(cursor.pastBrackets())
  if (namesTarget && isPlace(parser.owner, 'state')) {
    startImplicitly(usage)
    parseTarget(parser, usage)
    return true
  }
  reclassify(usage, 'SuccessionAsUsage')
  const source = addEmptyEnd(usage)
  if (namesTarget) {
    parseEnd(parser, usage)
    return true
  }
  if (cursor.at('[')) {
    setAttribute(source, 'isComposite', true)
    parseMultiplicity(parser, source)
  }
  if (cursor.peek().kind !== 'fixed' || cursor.at('}') || cursor.at(';')) cursor.fail('a name or a declaration')
  addEmptyEnd(usage)
  return false
}

/** What follows `else`. */
export function parseElse(parser: StatementParser, transition: Element): void {
  startImplicitly(transition)
  parseTarget(parser, transition)
}

/** What follows `if`: a guarded succession or an `if` node. */
export function parseIfStatement(parser: StatementParser, usage: Element): void {
  const condition = parseExpression(parser)
  if (parser.cursor.at('then') || parser.cursor.at('do')) {
    startImplicitly(usage)
    addGuard(usage, condition)
    return parseTransitionParts(parser, usage)
  }
  reclassify(usage, 'IfActionUsage')
  addCondition(usage, condition)
  parseBranches(parser, usage)
}

/** What follows `accept` in a state, where it is the trigger of a transition. */
export function parseTriggered(parser: StatementParser, transition: Element): void {
  const trigger = createUsage('AcceptActionUsage')
  parseAccept(parser, trigger)
  startImplicitly(transition)
  parseTransitionParts(parser, transition, trigger)
}
