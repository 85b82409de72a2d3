/** What may type a usage, and what a definition may specialize. */
import type {Element} from '../../model/element'
import {CLASSES, isA} from '../../model/metamodel'
import {kindOf} from '../describe'
import {targetsOf, type Facts} from './facts'
import {called, withArticle, type Rule} from './rule'

/** A class of usage, the class of its types, their keyword, and whether it has only one. More special ones come first. */
const TYPES: readonly [usage: string, type: string, words: string, isSingle?: true][] = [
  ['EnumerationUsage', 'EnumerationDefinition', 'enum def', true],
  ['AttributeUsage', 'DataType', 'attribute def'],
  ['MetadataFeature', 'Metaclass', 'metadata def', true],
  ['AnalysisCaseUsage', 'AnalysisCaseDefinition', 'analysis def', true],
  ['VerificationCaseUsage', 'VerificationCaseDefinition', 'verification def', true],
  ['UseCaseUsage', 'UseCaseDefinition', 'use case def', true],
  ['CaseUsage', 'CaseDefinition', 'case def', true],
  ['CalculationUsage', 'Function', 'calc def', true],
  ['StateUsage', 'Behavior', 'state def'],
  ['FlowUsage', 'Interaction', 'flow def'],
  ['ActionUsage', 'Behavior', 'action def'],
  ['ViewpointUsage', 'ViewpointDefinition', 'viewpoint def', true],
  ['ConcernUsage', 'ConcernDefinition', 'concern def', true],
  ['RequirementUsage', 'RequirementDefinition', 'requirement def', true],
  ['ConstraintUsage', 'Predicate', 'constraint def', true],
  ['AllocationUsage', 'AllocationDefinition', 'allocation def'],
  ['InterfaceUsage', 'InterfaceDefinition', 'interface def'],
  ['ConnectionUsage', 'Association', 'connection def'],
  ['ViewUsage', 'ViewDefinition', 'view def', true],
  ['RenderingUsage', 'RenderingDefinition', 'rendering def', true],
  ['PortUsage', 'PortDefinition', 'port def'],
  ['PartUsage', 'Class', 'part def or item def'],
  ['ItemUsage', 'Class', 'item def or part def'],
  ['OccurrenceUsage', 'Class', 'occurrence def, such as a part def'],
  ['Usage', 'Classifier', 'definition'],
]
const ROWS = new Map(CLASSES.map((type) => [type, TYPES.find(([usage]) => isA({type}, usage))]))

/** Classes that have no instance in common. */
const DISJOINT: readonly [string, string][] = [
  ['DataType', 'Class'],
  ['DataType', 'Association'],
  ['Structure', 'Behavior'],
]

function typingFault(usage: Element, facts: Facts): string | undefined {
  const [, expected, words, isSingle] = ROWS.get(usage.type) ?? []
  const types = expected ? facts.typesOf(usage) : []
  if (!expected || !words || types.length === 0) return undefined
  const wrong = types.find((type) => !isA(type, expected))
  // What it redefines is out of its own sight, so other tools find something else.
  if (wrong && facts.redefinedBy(usage).has(wrong)) return undefined
  const isEnumerated = usage.type === 'AttributeUsage' && types.some((type) => isA(type, 'EnumerationDefinition'))
  if (!wrong && (types.length === 1 || !(isSingle ?? isEnumerated))) return undefined
  // One that another of them specializes does not count, which a name that did not resolve may hide.
  if (types.length > 1 && !facts.isSure(usage)) return undefined
  const how =
    wrong && !targetsOf(usage, 'FeatureTyping').includes(wrong)
      ? ', through what it subsets, redefines or refers to'
      : ''
  return wrong
    ? `${called(usage)} is typed by ${called(wrong)}${how}; expected ${withArticle(words)}`
    : `${called(usage)} is typed by ${types.map(called).join(' and ')}; expected just one ${isSingle ? words : 'enum def'}`
}

export const TYPING_RULES: readonly Rule[] = [
  {
    code: 'type-kind',
    summary: 'A usage is typed by definitions of its own kind, and by only one where the language says so.',
    on: 'Usage MetadataFeature',
    check: typingFault,
  },
  {
    code: 'individual-type',
    summary: 'An `individual` is typed by exactly one `individual def`.',
    on: 'OccurrenceUsage',
    check: (usage, facts) => {
      if (!usage.attributes.isIndividual || !facts.isSure(usage)) return undefined
      const inherited = [...facts.lineageOf(usage)].filter(
        (one) => isA(one, 'Definition') && one.attributes.isIndividual,
      )
      const {length} = facts.typesOf(usage).filter((type) => inherited.includes(type))
      const count = inherited.length === 0 ? 'no' : length > 1 && String(length)
      return count && `${called(usage)} is an individual with ${count} individual defs as its types; expected one`
    },
  },
  {
    code: 'specialization-kind',
    summary: 'A definition specializes only its own kind: data, structure or behaviour.',
    on: 'Classifier',
    check: (type) =>
      targetsOf(type, 'Subclassification')
        .filter((general) =>
          DISJOINT.some(([a, b]) => (isA(type, a) && isA(general, b)) || (isA(type, b) && isA(general, a))),
        )
        .map((general) => `${called(type)} specializes ${called(general)}; expected ${withArticle(kindOf(type))}`),
  },
]
