/** Connections that say which requirement is derived from which. */
import {ownedThrough, targetsOf, type Element} from './element'
import {subjectOf} from './members'
import {hasTag} from './metadata'
import {nameOf} from './names'

/** Tagged `#derivation`, or of a type that is, or that specializes the library's `Derivation`. */
export function isDerivation(connection: Element): boolean {
  const related = new Set([connection])
  for (const element of related)
    for (const type of ['FeatureTyping', 'Subclassification', 'Subsetting'])
      for (const general of targetsOf(element, type)) related.add(general)
  const isMarked = (element: Element): boolean =>
    hasTag(element, 'derivation', 'DerivationMetadata') ||
    element.relationships.some(({references}) =>
      references.some(({spelling}) => spelling?.segments.at(-1) === 'Derivation'),
    )
  return [...related].some(isMarked)
}

function endsOf(connection: Element): Element[] {
  return connection.relationships
    .map(subjectOf)
    .concat(ownedThrough(connection, 'EndFeatureMembership'))
    .filter((end, at, all) => end.attributes.isEnd && all.indexOf(end) === at)
}

/** Pairs of a derived requirement and its original, which is the end that says so, or else the first. */
export function derivationsIn(connection: Element): [derived: Element, original: Element][] {
  const ends = endsOf(connection)
  const declared = targetsOf(connection, 'FeatureTyping').flatMap(endsOf)
  const isOriginal = (end: Element | undefined): boolean =>
    !!end && (hasTag(end, 'original', 'OriginalRequirementMetadata') || /^original/i.test(nameOf(end) ?? ''))
  const original = ends.find(isOriginal) ?? ends.find((_, at) => isOriginal(declared[at])) ?? ends[0]
  const [source] = original ? targetsOf(original, 'ReferenceSubsetting') : []
  const derived = ends.filter((end) => end !== original).flatMap((end) => targetsOf(end, 'ReferenceSubsetting'))
  return source ? derived.map((requirement) => [requirement, source]) : []
}
