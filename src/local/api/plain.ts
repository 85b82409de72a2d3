/** Turns the compiler's elements into the plain data that scripts get. */
import {
  expressionText,
  generalizationsOf,
  multiplicityText,
  plainValue,
  targetName,
  typingsOf,
  valuedMembers,
} from '../../analysis/declarations'
import type {ModelVersion} from '../../analysis/model-version'
import type {Requirement} from '../../analysis/requirements'
import {documentationOf} from '../../model/documentation'
import {parentOf, textAttribute, valueOf, type Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {metadataOn} from '../../model/metadata'
import {declaredShortName, nameOf} from '../../model/names'
import {kindOf, qualifiedName} from '../../sysml/describe'
import type {Metadata, ModelElement, ModelRequirement} from './types'

function metadataOf(element: Element): Metadata[] {
  return metadataOn(element).map((metadata) => ({
    type: typingsOf(metadata).map(targetName).join(', '),
    values: Object.fromEntries([...valuedMembers(metadata)].map(([name, field]) => [name, plainValue(field) ?? ''])),
  }))
}

export function plainRequirement(model: ModelVersion, requirement: Requirement): ModelRequirement {
  const {element, id, text, subject, parent} = requirement
  const names = (elements: Element[]): string[] => [...new Set(elements.map(qualifiedName))].sort()
  const {file, line} = model.locator.placeOf(element)
  return {
    id,
    name: qualifiedName(element),
    text,
    subject: subject && (typingsOf(subject).map(targetName)[0] ?? nameOf(subject)),
    constraints: requirement.constraints.map((constraint) => model.sourceOf(constraint).replace(/\s+/g, ' ')),
    parent: parent && qualifiedName(parent.element),
    metadata: requirement.sources.flatMap(metadataOf),
    satisfiedBy: names(requirement.satisfiedBy),
    verifiedBy: names(requirement.verifiedBy),
    derivedFrom: names(requirement.derivedFrom),
    refinedBy: names(requirement.refinedBy),
    file,
    line,
  }
}

/** Every element of a model, owners first. */
export function plainElements(model: ModelVersion): Map<Element, ModelElement> {
  const found = new Map<Element, ModelElement>()
  const visit = (element: Element): ModelElement => {
    const {file, line} = model.locator.placeOf(element)
    const members: ModelElement[] = []
    const plain: ModelElement = {
      kind: kindOf(element),
      name: nameOf(element),
      shortName: declaredShortName(element),
      qualifiedName: model.terms.of(element),
      documentation: documentationOf(element),
      types: typingsOf(element).map(targetName),
      specializations: generalizationsOf(element).map(targetName),
      value: expressionText(valueOf(element)),
      multiplicity: multiplicityText(element),
      direction: textAttribute(element, 'direction') as ModelElement['direction'],
      metadata: metadataOf(element),
      members,
      file,
      line,
    }
    Object.defineProperty(plain, 'owner', {value: found.get(parentOf(element) ?? element)})
    found.set(element, plain)
    for (const member of membersOf(element)) members.push(visit(subjectOf(member)))
    return Object.freeze(plain)
  }
  for (const root of model.roots.values()) for (const member of membersOf(root)) visit(subjectOf(member))
  return found
}
