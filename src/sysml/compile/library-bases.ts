/** The library types that elements specialize without saying so, and whose members they therefore inherit. */
import type {Element} from '../../model/element'
import {CLASSES, isA} from '../../model/metamodel'

/** Classes, the base for them, and the base if they have exactly two ends. More special classes come first. */
const BASES: readonly [classes: string, base: string, binary?: string][] = [
  ['AcceptActionUsage', 'Actions::AcceptAction'],
  ['SendActionUsage', 'Actions::SendAction'],
  ['AssignmentActionUsage', 'Actions::AssignmentAction'],
  ['TerminateActionUsage', 'Actions::TerminateAction'],
  ['IfActionUsage', 'Actions::IfThenElseAction'],
  ['WhileLoopActionUsage', 'Actions::WhileLoopAction'],
  ['ForLoopActionUsage', 'Actions::ForLoopAction'],
  ['DecisionNode', 'Actions::DecisionAction'],
  ['MergeNode', 'Actions::MergeAction'],
  ['ControlNode', 'Actions::ControlAction'],
  ['TransitionUsage', 'States::StateTransitionAction'],
  ['StateDefinition StateUsage', 'States::StateAction'],
  ['SuccessionFlowUsage', 'Flows::SuccessionFlow'],
  ['FlowDefinition FlowUsage', 'Flows::Message', 'Flows::Flow'],
  ['AnalysisCaseDefinition AnalysisCaseUsage', 'AnalysisCases::AnalysisCase'],
  ['VerificationCaseDefinition VerificationCaseUsage', 'VerificationCases::VerificationCase'],
  ['UseCaseDefinition UseCaseUsage', 'UseCases::UseCase'],
  ['CaseDefinition CaseUsage', 'Cases::Case'],
  ['CalculationDefinition CalculationUsage', 'Calculations::Calculation'],
  ['ActionDefinition ActionUsage', 'Actions::Action'],
  ['ViewpointDefinition ViewpointUsage', 'Views::ViewpointCheck'],
  ['ConcernDefinition ConcernUsage', 'Requirements::ConcernCheck'],
  ['RequirementDefinition RequirementUsage', 'Requirements::RequirementCheck'],
  ['ConstraintDefinition ConstraintUsage', 'Constraints::ConstraintCheck'],
  ['AllocationDefinition AllocationUsage', 'Allocations::Allocation'],
  ['InterfaceDefinition InterfaceUsage', 'Interfaces::Interface', 'Interfaces::BinaryInterface'],
  ['ConnectionDefinition ConnectionUsage', 'Connections::Connection', 'Connections::BinaryConnection'],
  ['ViewDefinition ViewUsage', 'Views::View'],
  ['RenderingDefinition RenderingUsage', 'Views::Rendering'],
  ['PartDefinition PartUsage', 'Parts::Part'],
  ['MetadataDefinition MetadataUsage', 'Metadata::MetadataItem'],
  ['ItemDefinition ItemUsage', 'Items::Item'],
  ['PortDefinition PortUsage', 'Ports::Port'],
  ['Succession', 'Occurrences::HappensBefore'],
  ['BindingConnector', 'Links::SelfLink'],
  ['Metaclass', 'Metaobjects::Metaobject'],
  ['AssociationStructure', 'Objects::LinkObject', 'Objects::BinaryLinkObject'],
  ['Structure', 'Objects::Object'],
  ['Predicate BooleanExpression', 'Performances::BooleanEvaluation'],
  ['Function Expression', 'Performances::Evaluation'],
  ['Behavior Step', 'Performances::Performance'],
  ['Association Connector', 'Links::Link', 'Links::BinaryLink'],
  ['Class OccurrenceUsage', 'Occurrences::Occurrence'],
  ['DataType AttributeUsage', 'Base::DataValue'],
  ['Type', 'Base::Anything'],
]
const TABLE = BASES.map(([classes, base, binary]) => ({classes: classes.split(' '), base, binary}))
const ROWS = new Map(
  CLASSES.map((type) => [type, TABLE.find(({classes}) => classes.some((name) => isA({type}, name)))]),
)

export function libraryBases(type: Element): string[] {
  const row = ROWS.get(type.type)
  if (!row) return []
  const ends = (): number => type.relationships.filter((member) => member.elements[0]?.attributes.isEnd).length
  const base = row.binary && ends() === 2 ? row.binary : row.base
  return isA(type, 'Feature') ? [base, 'Base::things'] : [base]
}
