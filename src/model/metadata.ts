/** The metadata on an element, by the names of their types. */
import {namingReference, relationshipsOf, type Element} from './element'
import {membersOf, subjectOf} from './members'
import {isA} from './metamodel'
import {nameOf} from './names'

/** Its prefixes `#M`, and the `@M` and `metadata` members of its body. */
export function metadataOn(element: Element): Element[] {
  return membersOf(element)
    .map(subjectOf)
    .filter((member) => isA(member, 'MetadataFeature'))
}

/** The last part of the name of a metadata's type, as written. It needs no library to be read. */
export function metadataName(metadata: Element): string {
  const [typing] = relationshipsOf(metadata, 'FeatureTyping')
  const {spelling, target} = (typing && namingReference(typing)) ?? {}
  return spelling?.segments.at(-1) ?? (target && nameOf(target)) ?? ''
}

export function hasTag(element: Element, ...names: string[]): boolean {
  return metadataOn(element).some((metadata) => names.includes(metadataName(metadata)))
}
