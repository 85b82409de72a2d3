/** Runs every rule over a compiled model. */
import type {Diagnostic} from '../../errors'
import {namingReference, rootOf, subtree, type Element} from '../../model/element'
import {subjectOf} from '../../model/members'
import {CLASSES, isA} from '../../model/metamodel'
import type {Compilation} from '../compile/compile'
import type {Locator} from '../diagnostics'
import {BODY_RULES} from './bodies'
import {CONNECTOR_RULES} from './connectors'
import {Facts} from './facts'
import {GRAMMAR_RULES} from './grammar'
import {INHERITING_RULES} from './inheriting'
import {METADATA_RULES} from './metadata'
import {NAME_RULES} from './names'
import {REFERENCE_RULES} from './references'
import type {Rule} from './rule'
import {TYPING_RULES} from './typing'

export const RULES: readonly Rule[] = [
  ...GRAMMAR_RULES,
  ...NAME_RULES,
  ...TYPING_RULES,
  ...REFERENCE_RULES,
  ...INHERITING_RULES,
  ...BODY_RULES,
  ...CONNECTOR_RULES,
  ...METADATA_RULES,
]

const BY_CLASS = new Map(
  CLASSES.map((type) => [type, RULES.filter(({on}) => on.split(' ').some((name) => isA({type}, name)))]),
)

/** A diagnostic, and the element that it is about. */
export interface Located extends Diagnostic {
  element: Element
  /** The name that finds nothing, if that is the fault. */
  missing?: string[]
}

/** `roots` are those of the files to look at. */
export function validate(
  {trees, resolver}: Compilation,
  locator: Locator,
  hasLibrary: boolean,
  roots: readonly Element[],
): Located[] {
  const texts = new Map([...trees.values()].map(({root, text}) => [root, text]))
  const facts = new Facts(resolver, locator, (element) => texts.get(rootOf(element)) ?? '', hasLibrary)
  const found: Located[] = []
  for (const root of roots) {
    for (const checked of subtree(root).slice(1)) {
      for (const {code, check} of BY_CLASS.get(checked.type) ?? []) {
        const faults = check(checked, facts)
        for (const fault of !faults ? [] : Array.isArray(faults) ? faults : [faults]) {
          const {at, message, offset} =
            typeof fault === 'string' ? {at: checked, message: fault, offset: undefined} : fault
          const named = isA(at, 'Import') || at.attributes.memberName ? undefined : namingReference(at)?.spelling?.start
          const element = subjectOf(at)
          found.push({severity: 'warning', code, message, element, ...locator.placeOf(element, offset ?? named)})
        }
      }
    }
  }
  return found
}
