/** Where SysON's importer and its tools build different shapes, its diagrams draw only the tools'. So a push stores those. */
import {
  addElement,
  addReference,
  addRelationship,
  chainOf,
  createElement,
  namingReference,
  ownedThrough,
  ownerOf,
  relationshipsOf,
  subtree,
  valueOf,
  type Element,
} from '../../model/element'
import {isMember} from '../../model/members'
import {isA} from '../../model/metamodel'

type Create = (type: string) => Element

/** The relationship that names what flows at this end. */
export function flowingAt(end: Element): Element | undefined {
  const feature = end.relationships.find((member) => isA(member, 'Membership'))?.elements[0]
  return feature && relationshipsOf(feature, 'Redefinition')[0]
}

function referTo(end: Element, targets: Element[], create: Create): void {
  const subsetting = addRelationship(end, create('ReferenceSubsetting'))
  const [only] = targets
  const target = only && targets.length === 1 ? only : addElement(subsetting, create('Feature'))
  addReference(subsetting, {feature: 'subsettingFeature', target: end})
  addReference(subsetting, {feature: 'referencedFeature', target})
  for (const link of target === only ? [] : targets)
    addReference(addRelationship(target, create('FeatureChaining')), {feature: 'chainingFeature', target: link})
}

/** For the end `a.p`, the importer refers to `a`, and the tools to the whole chain. */
function completeFlowEnd(end: Element, create: Create): void {
  const [prefix] = relationshipsOf(end, 'ReferenceSubsetting')
  const links = prefix && chainOf(prefix).length > 0 ? chainOf(prefix) : prefix ? [prefix] : []
  const targets = [...links, flowingAt(end)].map((link) => link && namingReference(link)?.target)
  if (!targets.every((target) => target !== undefined) || targets.at(-1) === targets.at(-2)) return
  end.relationships = end.relationships.filter((one) => one !== prefix)
  referTo(end, targets, create)
}

/** For `by p`, the importer gives the subject a value, and the tools have it subset `p`. They have no shape for a chain. */
function subsetSatisfier(satisfy: Element, create: Create): void {
  const [subject] = ownedThrough(satisfy, 'SubjectMembership')
  const value = valueOf(subject)
  const [naming] = value?.type === 'FeatureReferenceExpression' ? relationshipsOf(value, 'Membership') : []
  const target = naming && chainOf(naming).length === 0 ? namingReference(naming)?.target : undefined
  if (!subject || !target || isMember(ownerOf(subject))) return
  subject.relationships = subject.relationships.filter((one) => one !== value?.owner)
  const subsetting = addRelationship(subject, create('Subsetting'))
  addReference(subsetting, {feature: 'subsettingFeature', target: subject})
  addReference(subsetting, {feature: 'subsettedFeature', target})
}

/**
 * Changes the elements under `root` in place. One with a name that finds nothing stays as it is, and so does one that is
 * stored already, unless `includesStored`.
 */
export function toDrawnShapes(root: Element, newElementId: () => string, includesStored = false): void {
  const isDue = (part: Element): boolean => includesStored || subtree(part).some(({id}) => id === '')
  const create: Create = (type) => Object.assign(createElement(type), {elementId: newElementId()})
  for (const element of subtree(root)) {
    if (element.type === 'FlowEnd' && root.language !== 'kerml' && isDue(element)) completeFlowEnd(element, create)
    if (element.type === 'SatisfyRequirementUsage' && isDue(element)) subsetSatisfier(element, create)
  }
}
