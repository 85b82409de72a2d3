/** Prints the header of any member. */
import {
  attributeOf,
  languageOf,
  ownedThrough,
  parentOf,
  relationshipsOf,
  valueOf,
  type Element,
} from '../../model/element'
import {isAlwaysReferential} from '../../model/equality'
import {isInlineExpression, partsOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {CONNECTORS, FLAGS, KINDS, PLACES, REFERRING, ROLES, type Place, type Role} from '../language/language'
import {isPlace} from '../language/places'
import {quote} from '../language/quoting'
import {isMetadataBody} from '../syntax/usages'
import {nodeHeader, subactionHeader, transitionHeader} from './actions'
import {connectorHeader, flowHeader} from './connectors'
import {
  isBlank,
  printName,
  printTargets,
  referringHeader,
  shortHeader,
  specializationsOf,
  usageHeader,
} from './declarations'
import {namingMembership, printExpression} from './expressions'
import {kermlHeader} from './kerml'
import {header, headerText, needed, optional, pathOf, Unprintable, words, type Header, type Writer} from './writer'

const NO_TARGET = 'it refers to nothing, or to something without a name'

function prefixed(prefix: string, declared: Header): Header {
  return {...declared, before: words(prefix, declared.before)}
}

function requirePlace(member: Element, place: Place): void {
  if (!isPlace(member.owner, place)) throw new Unprintable(`text allows it only in ${PLACES[place].name}`)
}

function printAbout(writer: Writer, element: Element): string {
  const annotations = relationshipsOf(element, 'Annotation').filter((annotation) => annotation.elements.length === 0)
  const targets = printTargets(writer, annotations)
  return targets.length > 0 ? `about ${targets.join(', ')}` : ''
}

function printCommentText(writer: Writer, element: Element): string {
  const {indent, explicit} = writer
  if (String(element.attributes.body).includes('*/'))
    writer.omit(element, 'text cannot hold "*/", which is written as "* /"')
  const lines = String(element.attributes.body ?? '')
    .replaceAll('*/', '* /')
    .trim()
    .split(/\r\n|\r|\n/)
  if (element.type === 'TextualRepresentation') return `/* ${lines.join('\n')} */`
  const plain = lines.map((line) => line.replace(/^(\s|\*(?=\s|$))+/, '').trimEnd())
  if (explicit || lines.length === 1) return `/* ${(explicit ? plain : lines).join('\n').trim()} */`
  // A comment that came from text still has that text's margin.
  const hasMargin = lines.slice(1).every((line) => /^(\s|$)/.test(line))
  const texts = (hasMargin ? plain : lines).map((line) => `${indent} * ${line}`.trimEnd())
  return ['/*', ...texts, `${indent} */`].join('\n')
}

function commentHeader(writer: Writer, element: Element): Header {
  const {language, locale} = element.attributes
  const name = printName(element)
  const after = printCommentText(writer, element)
  if (element.type === 'TextualRepresentation') {
    const middle = `language ${quote(String(language ?? ''), '"')}`
    return header({before: name && 'rep', name, middle, after, ending: 'none'})
  }
  const about = element.type === 'Comment' ? printAbout(writer, element) : ''
  // SysON's importer keeps the quotes around a locale.
  const middle = words(about, locale !== undefined && `locale ${quote(String(locale).replace(/^"(.*)"$/, '$1'), '"')}`)
  const before = element.type === 'Documentation' ? 'doc' : name || about ? 'comment' : ''
  return header({before, name, middle, after, ending: 'none'})
}

function printImported(writer: Writer, relationship: Element): string {
  const filter = relationship.elements[0]
  if (filter) {
    const plain = needed(
      filter.relationships.find((child) => isA(child, 'Import')),
      NO_TARGET,
    )
    const conditions = ownedThrough(filter, 'ElementFilterMembership').map((one) => `[${printExpression(writer, one)}]`)
    return printImported(writer, plain) + conditions.join('')
  }
  const path = needed(pathOf(writer, relationship), NO_TARGET)
  return (
    path + (isA(relationship, 'NamespaceImport') ? '::*' : '') + (relationship.attributes.isRecursive ? '::**' : '')
  )
}

function importHeader(writer: Writer, relationship: Element): Header {
  if (isA(relationship, 'Expose')) requirePlace(relationship, 'view')
  const before = isA(relationship, 'Expose')
    ? 'expose'
    : words(
        String(attributeOf(relationship, 'visibility')),
        'import',
        relationship.attributes.isImportAll === true && 'all',
      )
  return header({before, middle: printImported(writer, relationship)})
}

function dependencyHeader(writer: Writer, dependency: Element): Header {
  const list = (feature: string): string => {
    const references = dependency.references.filter((reference) => reference.feature === feature)
    const links = (references.length > 0 ? references : [{feature}]).map((reference) => ({
      holder: dependency,
      reference,
    }))
    return links.map((link) => needed(writer.spell(link), NO_TARGET)).join(', ')
  }
  const name = printName(dependency)
  return header({before: 'dependency', name, middle: words(name && 'from', list('client'), 'to', list('supplier'))})
}

function metadataHeader(writer: Writer, metadata: Element): Header {
  const type = needed(pathOf(writer, specializationsOf(metadata, 'FeatureTyping')[0]), 'it has no type')
  const name = printName(metadata)
  return header({before: name ? 'metadata' : '@', name, middle: words(name && ':', type, printAbout(writer, metadata))})
}

function printFlags(element: Element): string {
  const isEnumeration = element.type === 'EnumerationDefinition'
  const isVariation = element.attributes.isVariation === true
  const isSaid = (attribute: string): boolean =>
    element.attributes[attribute] === true && !isEnumeration && !(attribute === 'isAbstract' && isVariation)
  return words(...FLAGS.map(({keyword, attribute}) => isSaid(attribute) && keyword))
}

function definitionHeader(writer: Writer, definition: Element, tags: string): Header {
  const kind = KINDS.find((candidate) => candidate.definition === definition.type)
  const isIndividual = definition.attributes.isIndividual === true
  const isPlain = definition.type === 'Definition' && (tags !== '' || writer.explicit)
  const keyword = isPlain ? '' : needed(kind?.keyword, `text has no form for a ${definition.type}`)
  const general = printTargets(writer, relationshipsOf(definition, 'Subclassification'))
  return header({
    before: words(
      printFlags(definition),
      isIndividual && 'individual',
      tags,
      !(isIndividual && keyword === 'occurrence') && keyword,
      'def',
    ),
    name: printName(definition),
    middle: general.length > 0 ? `:> ${general.join(', ')}` : '',
  })
}

function satisfyHeader(writer: Writer, usage: Element, declared: Header): Header {
  const subject = partsOf(usage).find((part) => part.type === 'SubjectMembership')?.elements[0]
  const value = valueOf(subject)
  const naming = (subject && relationshipsOf(subject, 'Subsetting')[0]) ?? (value && namingMembership(value))
  const by = (naming ?? value) && optional(writer, usage, () => `by ${needed(pathOf(writer, naming), NO_TARGET)}`)
  return {...prefixed(usage.attributes.isNegated ? 'not' : '', declared), after: by ?? ''}
}

function referenceHeader(writer: Writer, usage: Element, needsKeyword: boolean): Header {
  const owner = parentOf(usage)
  const isInMetadata = isMetadataBody(owner)
  const implied = usage.owner?.type === 'VariantMembership' ? 'ReferenceSubsetting' : isInMetadata && 'Redefinition'
  const short = implied && !needsKeyword && !printFlags(usage) && shortHeader(writer, usage, '', implied)
  if (short) return short
  const declared = usageHeader(writer, usage, 'ref')
  if (isInMetadata && declared.name) throw new Unprintable('text cannot name a feature in the body of metadata')
  const {direction, isEnd} = usage.attributes
  const isMistakable =
    owner?.type === 'EnumerationDefinition' || (isEnd === true && owner?.type.startsWith('Interface'))
  const isPlain = direction !== undefined || isEnd === true || declared.middle.startsWith(':>>')
  return isPlain && !needsKeyword && !isMistakable && !isBlank(declared) ? {...declared, before: ''} : declared
}

/** A usage from its keyword on. */
function kindHeader(writer: Writer, usage: Element, tags: string): Header {
  const referring = REFERRING.find((candidate) => candidate.usage === usage.type)
  if (referring) {
    const isNegatedAssert = referring.keyword === 'assert' && usage.attributes.isNegated === true
    const declared = referringHeader(writer, usage, words(referring.keyword, isNegatedAssert && 'not'), referring.long)
    return referring.keyword === 'satisfy' ? satisfyHeader(writer, usage, declared) : declared
  }
  const connector = CONNECTORS.find((candidate) => candidate.usage === usage.type)
  if (connector) return connectorHeader(writer, usage, connector)
  if (isA(usage, 'FlowUsage')) return flowHeader(writer, usage)
  if (usage.type === 'TransitionUsage') return transitionHeader(writer, usage)
  if (usage.type === 'MetadataUsage') return metadataHeader(writer, usage)
  if (usage.type === 'Usage' && (tags || writer.explicit)) return usageHeader(writer, usage, '')
  const kind = KINDS.find((candidate) => candidate.usage === usage.type)
  if (!kind) return needed(nodeHeader(writer, usage), `text has no form for a ${usage.type}`)
  if (isA(usage, 'ControlNode') && valueOf(usage) && !writer.explicit) {
    writer.omit(usage, 'text gives a control node no value')
    return {...usageHeader(writer, usage, kind.keyword), value: ''}
  }
  const {isIndividual, portionKind} = usage.attributes
  const isImplied = kind.keyword === 'occurrence' && (isIndividual ?? portionKind) !== undefined
  return usageHeader(writer, usage, isImplied ? '' : kind.keyword)
}

function plainUsageHeader(writer: Writer, usage: Element, tags: string, impliedDirection?: string): Header {
  const {direction, isEnd, isComposite, isIndividual, portionKind} = usage.attributes
  const crossing = partsOf(usage)
    .flatMap((part) => part.elements)
    .find(({type}) => type === 'ReferenceUsage' || type === 'Feature')
  const cross =
    isEnd && crossing
      ? headerText(
          usageHeader(writer, crossing, words(String(crossing.attributes.direction ?? ''), printFlags(crossing))),
        )
      : ''
  const isReference = usage.type === 'ReferenceUsage'
  const declared = isReference ? referenceHeader(writer, usage, cross !== '') : kindHeader(writer, usage, tags)
  const saysRef = isReference ? declared.before === 'ref' : !isComposite && !isAlwaysReferential(usage)
  const before = words(
    direction !== impliedDirection && direction !== undefined && String(direction),
    printFlags(usage),
    isEnd === true && words('end', cross),
    saysRef && 'ref',
    isIndividual === true && 'individual',
    portionKind !== undefined && String(portionKind),
    tags,
    !isReference && declared.before,
  )
  return {...declared, before}
}

function roleHeader(writer: Writer, usage: Element, role: Role, tags: string): Header {
  if (role.keyword === 'return') return prefixed('return', plainUsageHeader(writer, usage, tags, 'out'))
  if (!role.usage) return prefixed(role.keyword, subactionHeader(writer, usage))
  return role.long ? referringHeader(writer, usage, role.keyword, role.long) : usageHeader(writer, usage, role.keyword)
}

function roleOfMember(member: Element): Role | undefined {
  // The requirements table holds a nested requirement as if it were an assumption.
  if (member.type === 'RequirementConstraintMembership' && subjectOf(member).type === 'RequirementUsage')
    return undefined
  return ROLES.find(
    ({membership, kind}) => membership === member.type && (!kind || kind === attributeOf(member, 'kind')),
  )
}

/** Whether the header of this member has a place for prefixes `#M`. */
export function takesTags(member: Element): boolean {
  const element = subjectOf(member)
  if (languageOf(member) === 'kerml' && isA(element, 'Namespace'))
    return (
      !isA(element, 'Multiplicity') &&
      !isA(element, 'MetadataFeature') &&
      !isInlineExpression(element) &&
      !isMetadataBody(member.owner)
    )
  const role = roleOfMember(member)
  if (element.type === 'ReferenceUsage' || isA(element, 'Succession')) return false
  if (role) return role.keyword === 'return'
  const isDeclaration = isA(element, 'Definition') || (isA(element, 'Usage') && element.type !== 'TransitionUsage')
  return isDeclaration || element.type === 'Package' || element.type === 'Dependency'
}

function ownedHeader(writer: Writer, member: Element, element: Element, tags: string): Header {
  if (member.type === 'ElementFilterMembership') {
    return header({before: 'filter', after: printExpression(writer, element), ending: ';'})
  }
  if (member.type === 'ResultExpressionMembership') {
    requirePlace(member, 'calculation')
    return header({after: printExpression(writer, element), ending: 'none'})
  }
  if (isA(element, 'Comment') || element.type === 'TextualRepresentation') return commentHeader(writer, element)
  if (element.type === 'Dependency') return prefixed(tags, dependencyHeader(writer, element))
  if (isA(element, 'Package')) {
    const library =
      element.type === 'LibraryPackage' && words(element.attributes.isStandard === true && 'standard', 'library')
    return header({before: words(library, tags, 'package'), name: printName(element)})
  }
  if (languageOf(member) === 'kerml') {
    if (element.type === 'MetadataFeature') return metadataHeader(writer, element)
    return kermlHeader(writer, member, element, tags)
  }
  if (isA(element, 'Definition')) return definitionHeader(writer, element, tags)
  if (!isA(element, 'Usage')) throw new Unprintable(`text has no form for a ${element.type}`)
  const role = roleOfMember(member)
  if (role) requirePlace(member, role.place)
  if (isA(element, 'ControlNode') && !writer.explicit) requirePlace(member, 'action')
  if (role) return roleHeader(writer, element, role, tags)
  const isVariant = member.type === 'VariantMembership' && member.owner?.type !== 'EnumerationDefinition'
  return prefixed(isVariant ? 'variant' : '', plainUsageHeader(writer, element, tags))
}

/** Throws `Unprintable` for a member that has no textual form. `tags` are the prefixes to write in it. */
export function printHeader(writer: Writer, member: Element, tags = ''): Header {
  if (isA(member, 'Import')) return importHeader(writer, member)
  const visibility = String(member.attributes.visibility ?? '')
  if (member.type === 'Membership') {
    const [name, path] = [printName(member), needed(pathOf(writer, member), NO_TARGET)]
    if (!name && !writer.explicit) requirePlace(member, 'action')
    return prefixed(
      visibility,
      header(name ? {before: 'alias', name, middle: `for ${path}`} : {before: 'first', middle: path}),
    )
  }
  const element = needed(member.elements[0], 'it holds nothing')
  const declared = prefixed(visibility, ownedHeader(writer, member, element, tags))
  return element.attributes.isParallel ? {...declared, after: words(declared.after, 'parallel')} : declared
}
