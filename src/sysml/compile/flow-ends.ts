/**
 * For the end `a.p` of a flow, SysON's importer refers to `a`, and its tools to the whole chain. Its diagrams draw only
 * the latter, so that is what a push stores.
 */
import {
  addElement,
  addReference,
  addRelationship,
  chainOf,
  createElement,
  namingReference,
  relationshipsOf,
  subtree,
  type Element,
} from '../../model/element'

/** The relationship that names what flows at this end. */
export function flowingAt(end: Element): Element | undefined {
  const feature = end.relationships.flatMap((member) => member.elements).find(({type}) => type !== 'Feature')
  return feature && relationshipsOf(feature, 'Redefinition')[0]
}

function referTo(end: Element, targets: Element[], create: (type: string) => Element): void {
  const subsetting = addRelationship(end, create('ReferenceSubsetting'))
  const [only] = targets
  const target = only && targets.length === 1 ? only : addElement(subsetting, create('Feature'))
  addReference(subsetting, {feature: 'subsettingFeature', target: end})
  addReference(subsetting, {feature: 'referencedFeature', target})
  for (const link of target === only ? [] : targets)
    addReference(addRelationship(target, create('FeatureChaining')), {feature: 'chainingFeature', target: link})
}

/** Changes the flows under `root` in place. An end with a name that finds nothing stays as it is. */
export function completeFlowEnds(root: Element, newElementId: () => string): void {
  const create = (type: string): Element => Object.assign(createElement(type), {elementId: newElementId()})
  for (const end of subtree(root).filter(({type}) => type === 'FlowEnd')) {
    const [prefix] = relationshipsOf(end, 'ReferenceSubsetting')
    const links = prefix && chainOf(prefix).length > 0 ? chainOf(prefix) : prefix ? [prefix] : []
    const targets = [...links, flowingAt(end)].map((link) => link && namingReference(link)?.target)
    if (!targets.every((target) => target !== undefined) || targets.at(-1) === targets.at(-2)) continue
    end.relationships = end.relationships.filter((one) => one !== prefix)
    referTo(end, targets, create)
  }
}
