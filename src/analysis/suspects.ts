/** Suspect links: since an earlier version the requirement has changed, and what satisfies or verifies it has not. */
import {successors} from '../diagram/file/renaming'
import {targetsOf, type Element} from '../model/element'
import {nameOf} from '../model/names'
import {wordsOf} from '../sysml/print/retext'
import {plainValue} from './declarations'
import type {ModelVersion} from './model-version'
import {attributesOf} from './requirement-fields'
import type {Requirement} from './requirements'

function meaningOf(element: Element, model: ModelVersion): string {
  return wordsOf(model.sourceOf(element))
    .map(({key}) => key.replace(/\s+/g, ' '))
    .join(' ')
}

/** What it asks for. Its name, its ID and its metadata ask for nothing. */
function demandOf({text, subject, constraints, sources, idHolder}: Requirement, model: ModelVersion): string {
  const attributes = sources.flatMap(attributesOf).filter((one) => one !== idHolder)
  return JSON.stringify([
    text.replace(/\s+/g, ' '),
    [...(subject ? [subject] : []), ...constraints].map((one) => meaningOf(one, model)),
    attributes.map((one) => [nameOf(one), plainValue(one)]),
  ])
}

/** A part changes with its definition too. */
function contentOf(element: Element, model: ModelVersion): string {
  const types = targetsOf(element, 'FeatureTyping').filter(({library}) => library === undefined)
  return [element, ...types].map((one) => meaningOf(one, model)).join('\n')
}

/** For each requirement that has any: those among its `satisfiedBy` and `verifiedBy` that are suspect. */
export function suspectLinks(before: ModelVersion, now: ModelVersion): Map<Requirement, Set<Element>> {
  const successorOf = successors(before, now)
  const next = (element: Element): Element | undefined => successorOf(before.terms.of(element))
  const suspects = new Map<Requirement, Set<Element>>()
  for (const old of before.requirements.all) {
    const requirement = now.requirements.of(next(old.element))
    if (!requirement || demandOf(old, before) === demandOf(requirement, now)) continue
    const linked = new Set([...requirement.satisfiedBy, ...requirement.verifiedBy])
    const unchanged = [...old.satisfiedBy, ...old.verifiedBy].flatMap((claimant) => {
      const current = next(claimant)
      return current && linked.has(current) && contentOf(claimant, before) === contentOf(current, now) ? current : []
    })
    if (unchanged.length > 0) suspects.set(requirement, new Set(unchanged))
  }
  return suspects
}
