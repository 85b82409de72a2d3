/** The grammar of definitions and usages: the prefixes, then whatever the keyword calls for. */
import {createElement, setAttribute, type Element, type Value} from '../../model/element'
import {CONNECTORS, FLAGS, KINDS, REFERRING, type Kind, type Referring} from '../language/language'
import {isPlace} from '../language/places'
import {isNodeKeyword, parseNode} from './actions'
import {parseMetadata, parseTags} from './annotations'
import {parseConnector, parseEnds, parseFlow} from './connectors'
import {SyntaxFault} from './cursor'
import {
  atSpecialization,
  parseDefinitionDeclaration,
  parseReferring,
  parseSpecializations,
  parseUsageDeclaration,
  parseValue,
} from './declarations'
import {parsePath} from './expressions'
import {parseDependency, parsePackage} from './namespaces'
import type {StatementParser} from './parser'
import {addConjugate, arrange, createReference, createUsage, own, reclassify, relate} from './shapes'
import {parseElse, parseFirst, parseIfStatement, parseTransition, parseTriggered} from './successions'

interface Prefix {
  attributes: Record<string, Value>
  isRef: boolean
  /** The feature between `end` and the end's own keyword. */
  cross?: Element
  isEmpty: boolean
}

const DEFINITION_ATTRIBUTES = ['isAbstract', 'isVariation', 'isIndividual']

function parseCrossFeature(parser: StatementParser): Element | undefined {
  const {cursor} = parser
  const mark = cursor.mark()
  const cross = createUsage('ReferenceUsage', {direction: cursor.acceptAny(['in', 'out', 'inout'])})
  for (const {keyword, attribute} of FLAGS) setAttribute(cross, attribute, cursor.accept(keyword))
  cursor.accept('ref')
  if (cursor.atName() || cursor.at('[') || cursor.at('<') || atSpecialization(cursor)) {
    parseUsageDeclaration(parser, cross)
    arrange(cross)
    if (!['{', ';', '=', ':=', 'default'].includes(cursor.peek().text)) return cross
  }
  cursor.reset(mark)
  return undefined
}

function parsePrefix(parser: StatementParser): Prefix {
  const {cursor} = parser
  const start = cursor.end
  const prefix: Prefix = {attributes: {}, isRef: false, isEmpty: true}
  for (;;) {
    parseTags(parser)
    const {text} = cursor.peek()
    // `readonly` is the older spelling of `constant`.
    const isReadonly = text === 'readonly' && /^[\p{L}_'#]/u.test(cursor.peek(1).text) && !atSpecialization(cursor, 1)
    const flag = FLAGS.find(({keyword}) => keyword === (isReadonly ? 'constant' : text))
    if (flag) prefix.attributes[flag.attribute] = true
    else if (['in', 'out', 'inout'].includes(text)) prefix.attributes.direction = text
    else if (['snapshot', 'timeslice'].includes(text)) prefix.attributes.portionKind = text
    else if (text === 'individual') prefix.attributes.isIndividual = true
    else if (text === 'end') prefix.attributes.isEnd = true
    else if (text === 'ref') prefix.isRef = true
    else return Object.assign(prefix, {isEmpty: cursor.end === start})
    cursor.next()
    if (text === 'end') prefix.cross = parseCrossFeature(parser)
  }
}

function parseDefinition(parser: StatementParser, kind: Kind | undefined, prefix: Prefix): Element {
  const {cursor, statement} = parser
  if (prefix.isRef || Object.keys(prefix.attributes).some((name) => !DEFINITION_ATTRIBUTES.includes(name))) {
    throw new SyntaxFault(statement.start, "a definition takes only 'abstract', 'variation' or 'individual' before it")
  }
  const plain = prefix.attributes.isIndividual ? 'OccurrenceDefinition' : statement.tags.length > 0 && 'Definition'
  const type = kind?.definition ?? (plain || cursor.fail("a kind such as 'part'"))
  cursor.expect('def')
  const definition = createElement(type, prefix.attributes)
  parseDefinitionDeclaration(parser, definition)
  if (type === 'PortDefinition') addConjugate(definition)
  return definition
}

function parseReferringUsage(parser: StatementParser, usage: Element, referring: Referring): void {
  const {cursor, statement} = parser
  reclassify(usage, referring.usage)
  parseReferring(parser, usage, referring.long, statement)
  parseValue(parser, usage, statement)
  if (referring.keyword !== 'satisfy' || !cursor.accept('by')) return
  const subject = own(usage, 'SubjectMembership', createUsage('ReferenceUsage', {direction: 'in'}))
  own(subject, 'FeatureValue', createReference(parsePath(cursor)))
}

function parseKindUsage(parser: StatementParser, usage: Element, kind: Kind): void {
  reclassify(usage, kind.usage)
  const connector = CONNECTORS.find(({keyword}) => keyword === kind.keyword)
  if (connector) return parseConnector(parser, usage, connector)
  if (kind.keyword === 'flow') return parseFlow(parser, usage, false)
  if (kind.keyword === 'metadata') return parseMetadata(parser, usage)
  parseUsageDeclaration(parser, usage, parser.statement)
  parseValue(parser, usage, parser.statement)
  if (kind.keyword === 'action') parseNode(parser, usage)
}

type Rule = (parser: StatementParser, usage: Element) => void

function as(type: string, rule: Rule): Rule {
  return (parser, usage) => {
    reclassify(usage, type)
    rule(parser, usage)
  }
}

function parseSuccession(parser: StatementParser, usage: Element): void {
  parseUsageDeclaration(parser, usage, parser.statement)
  if (parser.cursor.accept('first')) parseFirst(parser, usage)
}

/** The usages that start with something other than a kind's keyword. */
const OPENINGS: readonly [words: string, rule: Rule][] = [
  ['@', as('MetadataUsage', parseMetadata)],
  ['message', as('FlowUsage', (parser, usage) => parseFlow(parser, usage, true))],
  ['succession flow', as('SuccessionFlowUsage', (parser, usage) => parseFlow(parser, usage, false))],
  ['succession', as('SuccessionAsUsage', parseSuccession)],
  ['binding', as('BindingConnectorAsUsage', (parser, usage) => parseConnector(parser, usage, CONNECTORS[3]))],
  ['bind', as('BindingConnectorAsUsage', (parser, usage) => parseEnds(parser, usage, '='))],
  ['connect', as('ConnectionUsage', (parser, usage) => parseEnds(parser, usage, 'to'))],
  ['allocate', as('AllocationUsage', (parser, usage) => parseEnds(parser, usage, 'to'))],
  ['first', parseFirst],
  ['transition', parseTransition],
  ['else', parseElse],
  ['if', parseIfStatement],
]

/** Parses a usage that a keyword announces. Returns false if there is none. */
function parseAnnounced(parser: StatementParser, usage: Element): boolean {
  const {cursor} = parser
  const opening = OPENINGS.find(([words]) => cursor.accept(words))
  if (opening) {
    opening[1](parser, usage)
    return true
  }
  if (isPlace(parser.owner, 'state') && cursor.accept('accept')) {
    parseTriggered(parser, usage)
    return true
  }
  if (isNodeKeyword(cursor.peek().text)) return parseNode(parser, usage)
  if (cursor.at('assert satisfy') || cursor.at('assert not satisfy')) cursor.next()
  const isNegated = cursor.at('not satisfy') && cursor.accept('not')
  const referring = REFERRING.find(({keyword}) => cursor.accept(keyword))
  if (!referring) return false
  setAttribute(usage, 'isNegated', isNegated || (referring.keyword === 'assert' && cursor.accept('not')))
  parseReferringUsage(parser, usage, referring)
  return true
}

function bareUsageType({owner, statement}: StatementParser, {attributes, isRef}: Prefix): string {
  if (attributes.isIndividual || attributes.portionKind) return 'OccurrenceUsage'
  if (owner.type === 'EnumerationDefinition' && !isRef) return 'EnumerationUsage'
  if (statement.tags.length > 0) return 'Usage'
  if (isRef) return 'ReferenceUsage'
  return attributes.isEnd && owner.type.startsWith('Interface') ? 'PortUsage' : 'ReferenceUsage'
}

/** Whether the owner is metadata, or a feature inside some, where `a = 1` redefines `a`. */
export function isMetadataBody(owner: Element | undefined): boolean {
  if (owner?.type === 'ReferenceUsage' || owner?.type === 'Feature') return isMetadataBody(owner.owner?.owner)
  return owner?.type === 'MetadataUsage' || owner?.type === 'MetadataFeature'
}

function parseBareUsage(parser: StatementParser, usage: Element, prefix: Prefix, isVariant: boolean): void {
  const {cursor, statement} = parser
  const isDeclared = cursor.atQualifiedName() || cursor.at('<') || atSpecialization(cursor)
  const isReturned = cursor.peek(-1).text === 'return'
  const isEnumerated = parser.owner.type === 'EnumerationDefinition' && cursor.at('=')
  if (prefix.isEmpty && !isDeclared && !isReturned && !isEnumerated) cursor.fail('a declaration')
  reclassify(usage, bareUsageType(parser, prefix))
  const implied = isVariant && prefix.isEmpty ? 'ReferenceSubsetting' : isMetadataBody(parser.owner) && 'Redefinition'
  if (implied && cursor.atQualifiedName()) {
    relate(usage, implied, parsePath(cursor))
    parseSpecializations(parser, usage)
  } else parseUsageDeclaration(parser, usage, statement)
  parseValue(parser, usage, statement)
}

/** Parses the header of a package, dependency, definition or usage. */
export function parseDeclaration(parser: StatementParser, isVariant = false): Element {
  const {cursor} = parser
  const prefix = parsePrefix(parser)
  if (!prefix.isRef && Object.keys(prefix.attributes).length === 0) {
    if (['package', 'library', 'standard'].includes(cursor.peek().text)) return parsePackage(parser)
    if (cursor.accept('dependency')) return parseDependency(parser)
  }
  const kind = KINDS.find(({keyword}) => cursor.accept(keyword))
  if (cursor.at('def')) return parseDefinition(parser, kind, prefix)

  const usage = createUsage('ReferenceUsage', prefix.attributes)
  if (kind) parseKindUsage(parser, usage, kind)
  else if (!parseAnnounced(parser, usage)) parseBareUsage(parser, usage, prefix, isVariant)
  if (prefix.isRef && usage.type !== 'ReferenceUsage') setAttribute(usage, 'isComposite', false)
  if (prefix.cross) own(usage, 'OwningMembership', prefix.cross)
  return usage
}
