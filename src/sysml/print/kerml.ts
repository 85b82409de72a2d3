/** Prints the headers of KerML's declarations. */
import {relationshipsOf, type Element} from '../../model/element'
import {isMember, partsOf} from '../../model/members'
import {isA, RELATIONSHIP_ENDS} from '../../model/metamodel'
import {KERML_FLAGS, KERML_KINDS, STANDALONE, TYPE_RELATIONSHIPS, type Standalone} from '../language/kerml'
import {isMetadataBody} from '../syntax/usages'
import {endsOf, flowHeader, printEnds} from './connectors'
import {
  isBlank,
  printBounds,
  printMultiplicity,
  printName,
  printTargets,
  shortHeader,
  usageHeader,
} from './declarations'
import {header, headerText, needed, optional, pathOf, Unprintable, words, type Header, type Writer} from './writer'

const NO_TARGET = 'it refers to nothing, or to something without a name'

function printChain(writer: Writer, feature: Element): string {
  const links = relationshipsOf(feature, 'FeatureChaining')
  return links.map((link) => needed(pathOf(writer, link), NO_TARGET)).join('.')
}

function printRelationships(writer: Writer, type: Element): string {
  const [conjugation, ...others] = TYPE_RELATIONSHIPS.map(({type: relationship, words: [word]}) => {
    const targets = printTargets(writer, relationshipsOf(type, relationship))
    return targets.length > 0 && `${word} ${targets.join(', ')}`
  })
  const chain = optional(writer, type, () => printChain(writer, type))
  return words(conjugation, chain && `chains ${chain}`, ...others)
}

function printFlags({attributes}: Element): string {
  const isSaid = (attribute: string): boolean =>
    attributes[attribute] === true && !(attribute === 'isVariable' && attributes.isConstant)
  return words(...KERML_FLAGS.map(({keyword, attribute}) => isSaid(attribute) && keyword))
}

function withRelationships(writer: Writer, type: Element, declared: Header): Header {
  return {...declared, middle: words(declared.middle, printRelationships(writer, type))}
}

function standaloneHeader(writer: Writer, relationship: Element, form: Standalone): Header {
  const related = (feature = ''): string => {
    const reference = relationship.references.find((one) => one.feature === feature) ?? {feature}
    return reference.target?.owner === relationship
      ? printChain(writer, reference.target)
      : needed(writer.spell({holder: relationship, reference}), NO_TARGET)
  }
  const [name, ends] = [printName(relationship), RELATIONSHIP_ENDS[form.type]]
  const isFeaturing = form.type === 'TypeFeaturing'
  return header({
    before: name || isFeaturing ? form.title : '',
    name,
    middle: words((!!name || !isFeaturing) && form.keyword, related(ends?.owner), form.words[0], related(ends?.target)),
  })
}

function typeHeader(writer: Writer, type: Element, keyword: string): Header {
  const general = printTargets(writer, [
    ...relationshipsOf(type, 'Subclassification'),
    ...relationshipsOf(type, 'Specialization'),
  ])
  const middle = words(printMultiplicity(writer, type), general.length > 0 && `:> ${general.join(', ')}`)
  return withRelationships(writer, type, header({before: keyword, name: printName(type), middle}))
}

function featureHeader(writer: Writer, feature: Element, keyword: string): Header {
  return withRelationships(writer, feature, usageHeader(writer, feature, keyword))
}

function connectorHeader(writer: Writer, connector: Element, keyword: string, [verb, separator]: string[]): Header {
  const [declared, ends] = [featureHeader(writer, connector, keyword), endsOf(connector)]
  if (ends.length === 0) return declared
  const route = (): string =>
    words(ends.length === 2 && !isBlank(declared) && verb, printEnds(writer, ends, separator ?? ''))
  return {...declared, after: optional(writer, connector, route)}
}

/** A declaration from its keyword on. */
function kindHeader(writer: Writer, element: Element): Header {
  if (element.type === 'MultiplicityRange')
    return header({before: 'multiplicity', name: printName(element), middle: printBounds(writer, element)})
  const kind = KERML_KINDS.find(({type}) => type === element.type)
  if (!kind) throw new Unprintable(`KerML has no form for a ${element.type}`)
  const {isNegated, isSufficient} = element.attributes
  const keyword = words(kind.keyword, isNegated === true && 'false', isSufficient === true && 'all')
  if (kind.ends) return connectorHeader(writer, element, keyword, kind.ends)
  if (isA(element, 'Flow')) return flowHeader(writer, element, featureHeader(writer, element, keyword))
  if (!isA(element, 'Feature')) return typeHeader(writer, element, keyword)
  const isInMetadata = element.type === 'Feature' && isMetadataBody(element.owner?.owner)
  if (isInMetadata && printName(element)) throw new Unprintable('text cannot name a feature in the body of metadata')
  return (isInMetadata && shortHeader(writer, element, '', 'Redefinition')) || featureHeader(writer, element, keyword)
}

function printEndPrefix(writer: Writer, end: Element): string {
  const cross = partsOf(end).find(({type, elements}) => type === 'OwningMembership' && elements[0]?.type === 'Feature')
  const [feature] = cross?.elements ?? []
  const flags = feature && words(String(feature.attributes.direction ?? ''), printFlags(feature))
  return words('end', feature && headerText(featureHeader(writer, feature, flags ?? '')))
}

export function kermlHeader(writer: Writer, member: Element, element: Element, tags: string): Header {
  const form = STANDALONE.find(({type}) => type === element.type)
  if (form) return standaloneHeader(writer, element, form)
  const declared = kindHeader(writer, element)
  const {direction, isEnd} = element.attributes
  const isReturned = member.type === 'ReturnParameterMembership'
  const isUnfeatured =
    member.type === 'OwningMembership' &&
    isA(member.owner, 'Type') &&
    isA(element, 'Feature') &&
    !isA(element, 'Multiplicity') &&
    isMember(member)
  const before = words(
    isReturned ? 'return' : isUnfeatured && 'member',
    direction !== undefined && !(isReturned && direction === 'out') && String(direction),
    printFlags(element),
    isEnd === true && printEndPrefix(writer, element),
    tags,
    declared.before,
  )
  return {...declared, before}
}
