/**
 * The libraries that a project can refer to, as rows of `ID FEATURE VALUE`. SysON gives these from one expression.
 */
import {
  addElement,
  addReference,
  addRelationship,
  createElement,
  ownerOf,
  setAttribute,
  subtrees,
  type Element,
} from '../../model/element'
import {isInlineExpression} from '../../model/members'
import {className, isA, REFERENCE_FEATURES} from '../../model/metamodel'
import {nameOf} from '../../model/names'

export interface Library {
  roots: Element[]
  byId: {get(id: string): Element | undefined}
}

/** The features to fetch, by the class that has them. */
const FEATURES: readonly [type: string, feature: string][] = [
  ['Element', 'declaredName'],
  ['Element', 'declaredShortName'],
  ['Feature', 'direction'],
  ['Feature', 'isEnd'],
  ['Import', 'isImportAll'],
  ['Import', 'isRecursive'],
  ['Import', 'visibility'],
  ['Membership', 'memberName'],
  ['Membership', 'memberShortName'],
  ['Membership', 'visibility'],
  ['Membership', 'memberElement'],
  ['MembershipImport', 'importedMembership'],
  ['NamespaceImport', 'importedNamespace'],
  ['FeatureTyping', 'type'],
  ['ConjugatedPortTyping', 'conjugatedPortDefinition'],
  ['Subclassification', 'superclassifier'],
  ['Subsetting', 'subsettedFeature'],
  ['Redefinition', 'redefinedFeature'],
  ['ReferenceSubsetting', 'referencedFeature'],
  ['FeatureChaining', 'chainingFeature'],
  ['PortConjugation', 'originalPortDefinition'],
]
const FEATURE_NAMES = new Set(FEATURES.map(([, feature]) => feature))

function featureRows([type, feature]: (typeof FEATURES)[number]): string {
  const get = `e.eGet('${feature}')`
  const value = REFERENCE_FEATURES.has(feature) ? `${get}.getURIFragment()` : get
  // Subclasses derive these features from others, so only the class that stores one is asked for it.
  const isExact = REFERENCE_FEATURES.has(feature) ? !feature.startsWith('imported') : feature.startsWith('member')
  const holders = isExact ? `->select(e | e.eClass() = sysml::${type})` : ''
  const isSet = feature.startsWith('is')
    ? get
    : feature === 'visibility'
      ? `'' + ${get} <> '${type === 'Import' ? 'private' : 'public'}'`
      : `${get} <> null`
  return `all->filter(sysml::${type})${holders}->select(e | ${isSet})->collect(e | e.getURIFragment() + ' ${feature} ' + ${value})`
}

/** The variable `own` holds the IDs of some of the project's documents. */
function listing(choice: 'select' | 'reject'): string {
  return [
    `let roots = editingContext.contents()->filter(sysml::Namespace)->asSequence()`,
    `->${choice}(r | own.tokenize(';')->exists(id | r.eResource().getURI().toString().endsWith(id))) in `,
    `let all = roots->collect(r | r.eAllContents(sysml::Element)) in `,
    `roots->collect(r | r.getURIFragment() + ' root ' + r.eResource().getURI().toString())`,
    `->concat(all->collect(e | e.getURIFragment() + ' ' + e.eContainingFeature().name + ' ' + e.eContainer().getURIFragment() + ' ' + e.eClass().name))`,
    ...FEATURES.map((feature) => `->concat(${featureRows(feature)})`),
  ].join('')
}

/** Lists every document but those. */
export const LIBRARY_PROGRAM = listing('reject')
/** Lists just those, which is much quicker than a ZIP for documents that were made a moment ago. */
export const DOCUMENTS_PROGRAM = listing('select')

export function readLibrary(rows: readonly string[]): Library {
  const library = {roots: [] as Element[], byId: new Map<string, Element>()}
  const create = (id: string, type: string, address: string | undefined): Element => {
    const element = createElement(className(type))
    library.byId.set(id, Object.assign(element, {id, elementId: id, library: address}))
    return element
  }
  for (const row of rows) {
    const first = row.indexOf(' ')
    const second = row.indexOf(' ', first + 1)
    const [id, feature, value] = [row.slice(0, first), row.slice(first + 1, second), row.slice(second + 1)]
    if (feature === 'root') library.roots.push(create(id, 'Namespace', value))
    else if (feature.startsWith('owned')) {
      const [ownerId = '', type = ''] = value.split(' ')
      const owner = library.byId.get(ownerId)
      const add = feature === 'ownedRelationship' ? addRelationship : addElement
      if (owner) add(owner, create(id, type, owner.library))
    } else {
      const element = library.byId.get(id)
      const target = REFERENCE_FEATURES.has(feature) ? library.byId.get(value) : undefined
      if (target && element) addReference(element, {feature, target})
      else if (element && !REFERENCE_FEATURES.has(feature))
        setAttribute(element, feature, feature.startsWith('is') || value)
    }
  }
  return library
}

/** Documentation, multiplicities and values are most of a library, and no name is found through them. */
function isNeeded(relationship: Element): boolean {
  const owned = relationship.elements[0]
  if (relationship.type === 'FeatureValue') return nameOf(ownerOf(relationship)) === 'baseType'
  if (!owned || owned.attributes.declaredName || isInlineExpression(ownerOf(relationship))) return true
  return !isA(owned, 'Comment') && !isA(owned, 'Multiplicity') && !isInlineExpression(owned)
}

/** The children that resolving names needs, relationships first. */
export function neededChildren(element: Element): Element[] {
  return [...element.relationships.filter(isNeeded), ...element.elements]
}

export function writeLibrary(roots: readonly Element[]): string[] {
  const structure = roots.map((root) => `${root.id} root ${root.library}`)
  const details: string[] = []
  const visit = (element: Element): void => {
    for (const [feature, value] of Object.entries(element.attributes)) {
      if (FEATURE_NAMES.has(feature)) details.push(`${element.id} ${feature} ${value}`)
    }
    for (const {feature, target} of element.references) {
      if (target && FEATURE_NAMES.has(feature)) details.push(`${element.id} ${feature} ${target.id}`)
    }
    for (const child of neededChildren(element)) {
      const feature = element.elements.includes(child) ? 'ownedRelatedElement' : 'ownedRelationship'
      structure.push(`${child.id} ${feature} ${element.id} ${child.type}`)
      visit(child)
    }
  }
  roots.forEach(visit)
  return [...structure, ...details]
}

/** Points the project's references at the library's elements, in place of the stand-ins that its ZIP gave. */
export function linkLibrary(roots: readonly Element[], library: Library): void {
  for (const element of subtrees(roots)) {
    for (const reference of element.references) {
      if (reference.target?.library !== undefined)
        reference.target = library.byId.get(reference.target.id) ?? reference.target
    }
  }
}
