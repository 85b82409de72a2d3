/** The grammar of one statement: its visibility, its role in the body, and the membership that follows from those. */
import {addElement, addName, createElement, setAttribute, type Element} from '../../model/element'
import {subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {PLACES, ROLES, type Place, type Role} from '../language/language'
import {isPlace} from '../language/places'
import {isStructured, parseSubaction} from './actions'
import {annotatingMembership, atComment, attachTags, parseComment, parseTags} from './annotations'
import {SyntaxFault} from './cursor'
import {parseEnding, parseReferring, parseUsageDeclaration, parseValue} from './declarations'
import {atExpression, parseExpression} from './expressions'
import {parseKermlDeclaration} from './kerml'
import {parseAlias, parseImport} from './namespaces'
import type {StatementParser} from './parser'
import {arrange, createUsage} from './shapes'
import {parseThen} from './successions'
import {parseDeclaration} from './usages'

/** The membership through which `owner` holds an element that has no special role. */
function plainMembership(owner: Element, element: Element): string {
  if (isA(element, 'AnnotatingElement')) return annotatingMembership(owner)
  if (!isA(element, 'Usage') || !isA(owner, 'Type')) return 'OwningMembership'
  return owner.type === 'EnumerationDefinition' ? 'VariantMembership' : 'FeatureMembership'
}

function hold({owner}: StatementParser, element: Element, membership?: string, kind?: string): Element {
  const member = createElement(membership ?? plainMembership(owner, element), {kind})
  // Set already, so that the statements in its body can see where they stand.
  member.owner = owner
  addElement(member, element)
  return member
}

/** Parses what ends the statement of `member`. */
function finish(parser: StatementParser, member: Element): Element {
  const element = subjectOf(member)
  if (!isStructured(element)) parseEnding(parser, element)
  attachTags(parser, element)
  arrange(
    element,
    parser.statement.tags.map((tag) => tag.member),
  )
  return member
}

function requirePlace({cursor, owner}: StatementParser, place: Place): void {
  const {start, text} = cursor.peek()
  if (!isPlace(owner, place))
    throw new SyntaxFault(start, `'${text}' belongs directly in the body of ${PLACES[place].name}`)
}

function parseRoleUsage(parser: StatementParser, role: Role): Element {
  const {cursor, statement} = parser
  if (role.keyword === 'return') return parseDeclaration(parser)
  const usage = createUsage(role.usage ?? 'ActionUsage')
  if (!role.usage) {
    parseSubaction(parser, usage, statement)
    return usage
  }
  parseTags(parser)
  const isDeclared = statement.tags.length > 0 && !cursor.at(role.long ?? '')
  if (role.long && !isDeclared) parseReferring(parser, usage, role.long, statement)
  else parseUsageDeclaration(parser, usage, statement)
  parseValue(parser, usage, statement)
  return usage
}

function parseRole(parser: StatementParser, role: Role): Element {
  requirePlace(parser, role.place)
  parser.cursor.next()
  const usage = parseRoleUsage(parser, role)
  if (!isA(usage, 'Usage')) throw new SyntaxFault(parser.statement.start, `expected a usage after '${role.keyword}'`)
  if (role.direction && !usage.attributes.direction) setAttribute(usage, 'direction', role.direction)
  return finish(parser, hold(parser, usage, role.membership, role.kind))
}

function parseKermlMember(parser: StatementParser): Element {
  const {cursor, owner, statement} = parser
  if (cursor.at('return')) requirePlace(parser, 'calculation')
  const keyword = isA(owner, 'Type') ? cursor.acceptAny(['member', 'return']) : undefined
  const element = parseKermlDeclaration(parser)
  if (isA(element, 'AnnotatingElement') && !keyword) return finish(parser, hold(parser, element))
  const isFeature = isA(element, 'Feature') && !isA(element, 'Multiplicity')
  if (keyword && !isFeature) throw new SyntaxFault(statement.start, `expected a feature after '${keyword}'`)
  if (keyword === 'return') setAttribute(element, 'direction', element.attributes.direction ?? 'out')
  const plain = isFeature && isA(owner, 'Type') && !keyword ? 'FeatureMembership' : 'OwningMembership'
  return finish(parser, hold(parser, element, keyword === 'return' ? 'ReturnParameterMembership' : plain))
}

function parseDeclared(parser: StatementParser): Element {
  const {cursor, owner, statement} = parser
  const {text} = cursor.peek()
  if (cursor.language === 'kerml' && !['import', 'alias', 'filter'].includes(text)) return parseKermlMember(parser)
  const role = ROLES.find(({keyword}) => keyword === text)
  if (role) return parseRole(parser, role)
  if (text === 'expose') requirePlace(parser, 'view')
  if (text === 'import' || text === 'expose') return finish(parser, parseImport(parser))
  if (cursor.accept('alias')) return finish(parser, parseAlias(parser))
  if (cursor.accept('filter')) {
    const member = hold(parser, parseExpression(parser), 'ElementFilterMembership')
    statement.headerEnd = cursor.end
    cursor.expect(';')
    return member
  }
  if (text === 'first' && [';', '{'].includes(cursor.peek(cursor.pastName(1)).text)) {
    cursor.next()
    const initial = createElement('Membership')
    addName(initial, 'memberElement', cursor.qualifiedName())
    return finish(parser, initial)
  }
  if (cursor.accept('then')) {
    const succession = createUsage('SuccessionAsUsage')
    return parseThen(parser, succession) ? finish(parser, hold(parser, succession)) : hold(parser, succession)
  }
  const isVariant = isA(owner, 'Type') && cursor.accept('variant')
  return finish(parser, hold(parser, parseDeclaration(parser, isVariant), isVariant ? 'VariantMembership' : undefined))
}

/** The last statement of a calculation may be an expression, which can start just like a declaration. */
function parseResultOrDeclared(parser: StatementParser): Element {
  const {cursor} = parser
  const mark = cursor.mark()
  let fault: SyntaxFault | undefined
  let reached: number
  try {
    const expression = parseExpression(parser)
    if (cursor.at('}')) return hold(parser, expression, 'ResultExpressionMembership')
    reached = cursor.peek().start
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error
    fault = error
    reached = error.offset
  }
  cursor.reset(mark)
  try {
    return parseDeclared(parser)
  } catch (error) {
    if (!(error instanceof SyntaxFault) || error.offset >= reached) throw error
    throw fault ?? new SyntaxFault(reached, "expected an operator or '}' (a result expression has no ';')")
  }
}

/** Parses one statement and returns its member, which is not in its owner's list yet. */
export function parseStatement(parser: StatementParser): Element {
  const {cursor, owner, statement} = parser
  const visibility = cursor.pendingComment() ? undefined : cursor.acceptAny(['public', 'private', 'protected'])
  let member: Element
  if (atComment(cursor)) member = hold(parser, parseComment(parser))
  else if (isPlace(owner, 'calculation') && atExpression(cursor)) member = parseResultOrDeclared(parser)
  else member = parseDeclared(parser)
  if (cursor.language === 'sysml' && !isA(owner, 'Namespace') && member.type !== 'Annotation') {
    throw new SyntaxFault(statement.start, 'expected a comment or metadata; nothing else can stand in this body')
  }
  // An import with no visibility was public for as long as that spelling was legal.
  const implied = isA(member, 'Import') && !isA(member, 'Expose') ? 'public' : undefined
  if (member.type !== 'Annotation') setAttribute(member, 'visibility', visibility ?? implied)
  return member
}
