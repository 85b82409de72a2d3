/** The grammar of KerML's declarations. Names, specializations, ends, values and expressions are as in SysML. */
import {addElement, addName, addReference, createElement, setAttribute, type Element} from '../../model/element'
import {isA, RELATIONSHIP_ENDS} from '../../model/metamodel'
import {KERML_FLAGS, KERML_KINDS, STANDALONE, TYPE_RELATIONSHIPS, type KermlKind} from '../language/kerml'
import {parseMetadata, parseTags} from './annotations'
import {atEnds, parseEnds, parseFlow} from './connectors'
import {SyntaxFault, type Cursor} from './cursor'
import {
  atSpecialization,
  parseBounds,
  parseIdentification,
  parseMultiplicity,
  parseSpecializations,
  parseValue,
} from './declarations'
import {parsePath} from './expressions'
import {parseDependency, parsePackage} from './namespaces'
import type {Parser, StatementParser} from './parser'
import {arrange, createChain, own, relate} from './shapes'
import type {Statement} from './tree'
import {isMetadataBody} from './usages'

function parseRelationships(cursor: Cursor, type: Element): void {
  for (;;) {
    const found = TYPE_RELATIONSHIPS.find(({words}) => cursor.acceptAny(words))
    if (found) {
      do relate(type, found.type, parsePath(cursor))
      while (cursor.accept(','))
    } else if (isA(type, 'Feature') && cursor.accept('chains')) {
      for (const spelling of parsePath(cursor)) relate(type, 'FeatureChaining', [spelling])
    } else return
  }
}

function parseFeatureDeclaration(parser: Parser, feature: Element, statement?: Statement): void {
  parseIdentification(parser.cursor, feature, statement)
  parseSpecializations(parser, feature)
  parseRelationships(parser.cursor, feature)
}

function parseTypeDeclaration(parser: StatementParser, type: Element): void {
  const {cursor} = parser
  parseIdentification(cursor, type, parser.statement)
  if (cursor.at('[')) parseMultiplicity(parser, type)
  while (cursor.acceptAny([':>', 'specializes'])) {
    do relate(type, type.type === 'Type' ? 'Specialization' : 'Subclassification', parsePath(cursor))
    while (cursor.accept(','))
  }
  parseRelationships(cursor, type)
}

function parseFlags(cursor: Cursor, feature: Element): void {
  setAttribute(feature, 'direction', cursor.acceptAny(['in', 'out', 'inout']) ?? feature.attributes.direction)
  for (let flag; (flag = KERML_FLAGS.find(({keyword}) => cursor.accept(keyword)));)
    setAttribute(feature, flag.attribute, true)
  if (feature.attributes.isConstant) setAttribute(feature, 'isVariable', true)
}

function atDeclaration(cursor: Cursor): boolean {
  return (
    cursor.atName() || ['<', '[', '~', 'conjugates', 'all'].includes(cursor.peek().text) || atSpecialization(cursor)
  )
}

/** What stands between `end` and the end's own keyword. With no such keyword, it is the end itself. */
function parseCrossFeature(parser: StatementParser, end: Element): void {
  const {cursor} = parser
  const [mark, cross] = [cursor.mark(), createElement('Feature')]
  parseFlags(cursor, cross)
  if (atDeclaration(cursor)) {
    parseFeatureDeclaration(parser, cross)
    if (cursor.at('#') || KERML_KINDS.some(({keyword}) => cursor.at(keyword)))
      return arrange(own(end, 'OwningMembership', cross))
  }
  cursor.reset(mark)
}

function parseConnector(parser: StatementParser, connector: Element, [verb, separator]: [string, string]): void {
  const {cursor, statement} = parser
  if (atEnds(cursor, separator)) return parseEnds(parser, connector, separator)
  parseFeatureDeclaration(parser, connector, statement)
  if (verb === 'from') parseValue(parser, connector, statement)
  if (cursor.at('(') || cursor.accept(verb)) parseEnds(parser, connector, separator)
}

function parseMultiplicityMember(parser: StatementParser, multiplicity: Element): void {
  parseIdentification(parser.cursor, multiplicity, parser.statement)
  if (!parser.cursor.at('[')) return parseSpecializations(parser, multiplicity)
  multiplicity.type = 'MultiplicityRange'
  parseBounds(parser, multiplicity)
}

function parseFeature(parser: StatementParser, feature: Element, kind: KermlKind | undefined): void {
  const {cursor, statement, owner} = parser
  if (kind?.ends) return parseConnector(parser, feature, kind.ends)
  if (isA(feature, 'Flow')) return parseFlow(parser, feature, false, parseFeatureDeclaration)
  if (feature.type === 'Multiplicity') return parseMultiplicityMember(parser, feature)
  if (feature.type === 'Feature' && isMetadataBody(owner) && cursor.atQualifiedName()) {
    relate(feature, 'Redefinition', parsePath(cursor))
    parseSpecializations(parser, feature)
  } else parseFeatureDeclaration(parser, feature, statement)
  parseValue(parser, feature, statement)
}

function parseRelated(cursor: Cursor, relationship: Element, feature: string): void {
  const path = parsePath(cursor)
  const target = path.length > 1 ? addElement(relationship, createChain(path)) : undefined
  if (target) addReference(relationship, {feature, target})
  else addName(relationship, feature, path[0])
}

function parseStandalone({cursor, statement}: StatementParser): Element | undefined {
  const relationship = createElement('Specialization')
  const title = STANDALONE.find((one) => cursor.accept(one.title))?.title
  // Only `featuring` may go straight on to what it relates.
  const isBare = title === 'featuring' && cursor.at('by', cursor.pastName())
  if (title && !isBare) parseIdentification(cursor, relationship, statement)
  const forms = STANDALONE.filter((one) => (title ? one.title === title : one.title !== 'featuring'))
  const form = forms.find(({keyword}) => isBare || cursor.accept(keyword))
  if (!form) return title ? cursor.fail(forms.map(({keyword}) => `'${keyword}'`).join(' or ')) : undefined
  relationship.type = form.type
  const {owner = '', target = ''} = RELATIONSHIP_ENDS[form.type] ?? {}
  parseRelated(cursor, relationship, owner)
  if (!cursor.acceptAny(form.words)) cursor.fail(`'${form.words.at(-1)}'`)
  parseRelated(cursor, relationship, target)
  return relationship
}

/** Parses the header of anything but a comment, an import, an alias or a filter. */
export function parseKermlDeclaration(parser: StatementParser): Element {
  const {cursor, statement} = parser
  const standalone = parseStandalone(parser)
  if (standalone) return standalone
  const start = cursor.end
  const element = createElement('Feature')
  parseFlags(cursor, element)
  if (cursor.accept('end')) {
    setAttribute(element, 'isEnd', true)
    parseCrossFeature(parser, element)
    parseFlags(cursor, element)
  }
  const hasFlags = cursor.end > start
  parseTags(parser)
  if (!hasFlags && ['package', 'library', 'standard'].includes(cursor.peek().text)) return parsePackage(parser)
  if (!hasFlags && cursor.accept('dependency')) return parseDependency(parser)
  const kind = KERML_KINDS.find(({keyword}) => cursor.accept(keyword))
  element.type = kind?.type ?? (cursor.accept('@') ? 'MetadataFeature' : 'Feature')
  if (cursor.end === start && !atDeclaration(cursor)) cursor.fail('a declaration')
  if (!isA(element, 'Feature') && Object.keys(element.attributes).some((name) => name !== 'isAbstract'))
    throw new SyntaxFault(statement.start, `'${kind?.keyword}' takes only 'abstract' before it`)
  if (element.type === 'Invariant') setAttribute(element, 'isNegated', cursor.acceptAny(['true', 'false']) === 'false')
  if (isA(element, 'Type')) setAttribute(element, 'isSufficient', cursor.accept('all'))
  if (element.type === 'MetadataFeature') parseMetadata(parser, element)
  else if (isA(element, 'Feature')) parseFeature(parser, element, kind)
  else if (isA(element, 'Type')) parseTypeDeclaration(parser, element)
  else parseIdentification(cursor, element, statement)
  return element
}
