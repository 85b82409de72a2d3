/** The facts about SysML's classes that syncing needs: what each is a kind of, and what it stores. */

/** Each class with its direct subclasses. */
const SUBCLASSES: Record<string, string> = {
  Element: 'AnnotatingElement Namespace Relationship',
  AnnotatingElement: 'Comment MetadataFeature TextualRepresentation',
  Comment: 'Documentation',

  Relationship:
    'Annotation Association Conjugation Connector Dependency Differencing Disjoining FeatureChaining ' +
    'FeatureInverting Import Intersecting Membership Specialization TypeFeaturing Unioning',
  Conjugation: 'PortConjugation',
  Import: 'Expose MembershipImport NamespaceImport',
  Expose: 'MembershipExpose NamespaceExpose',
  MembershipImport: 'MembershipExpose',
  NamespaceImport: 'NamespaceExpose',
  Specialization: 'FeatureTyping Subclassification Subsetting',
  FeatureTyping: 'ConjugatedPortTyping',
  Subsetting: 'CrossSubsetting Redefinition ReferenceSubsetting',
  Membership: 'OwningMembership',
  OwningMembership: 'ElementFilterMembership FeatureMembership FeatureValue VariantMembership',
  FeatureMembership:
    'EndFeatureMembership ObjectiveMembership ParameterMembership RequirementConstraintMembership ' +
    'ResultExpressionMembership StateSubactionMembership TransitionFeatureMembership ViewRenderingMembership',
  ParameterMembership: 'ActorMembership ReturnParameterMembership StakeholderMembership SubjectMembership',
  RequirementConstraintMembership: 'FramedConcernMembership RequirementVerificationMembership',

  Namespace: 'Package Type',
  Package: 'LibraryPackage',
  Type: 'Classifier Feature',
  Classifier: 'Association Class DataType Definition',
  Association: 'AssociationStructure Interaction',
  AssociationStructure: 'ConnectionDefinition',
  Class: 'Behavior OccurrenceDefinition Structure',
  Structure: 'AssociationStructure ItemDefinition Metaclass PortDefinition',
  Metaclass: 'MetadataDefinition',
  Behavior: 'ActionDefinition Function Interaction',
  Interaction: 'FlowDefinition',
  Function: 'CalculationDefinition Predicate',
  Predicate: 'ConstraintDefinition',
  DataType: 'AttributeDefinition',

  Feature: 'Connector FlowEnd MetadataFeature Multiplicity PayloadFeature Step Usage',
  Multiplicity: 'MultiplicityRange',
  MetadataFeature: 'MetadataUsage',
  Connector: 'BindingConnector ConnectorAsUsage Flow Succession',
  BindingConnector: 'BindingConnectorAsUsage',
  Succession: 'SuccessionAsUsage SuccessionFlow',
  Flow: 'FlowUsage SuccessionFlow',
  SuccessionFlow: 'SuccessionFlowUsage',
  Step: 'ActionUsage Expression Flow',
  Expression:
    'BooleanExpression CalculationUsage FeatureReferenceExpression InstantiationExpression LiteralExpression ' +
    'MetadataAccessExpression NullExpression',
  BooleanExpression: 'ConstraintUsage Invariant',
  Invariant: 'AssertConstraintUsage',
  InstantiationExpression: 'ConstructorExpression InvocationExpression',
  InvocationExpression: 'OperatorExpression TriggerInvocationExpression',
  OperatorExpression: 'CollectExpression FeatureChainExpression IndexExpression SelectExpression',
  LiteralExpression: 'LiteralBoolean LiteralInfinity LiteralInteger LiteralRational LiteralString',

  Definition: 'AttributeDefinition OccurrenceDefinition',
  AttributeDefinition: 'EnumerationDefinition',
  OccurrenceDefinition: 'ActionDefinition ConstraintDefinition ItemDefinition PortDefinition',
  ItemDefinition: 'MetadataDefinition PartDefinition',
  PartDefinition: 'ConnectionDefinition RenderingDefinition ViewDefinition',
  ConnectionDefinition: 'AllocationDefinition InterfaceDefinition',
  PortDefinition: 'ConjugatedPortDefinition',
  ActionDefinition: 'CalculationDefinition FlowDefinition StateDefinition',
  CalculationDefinition: 'CaseDefinition',
  CaseDefinition: 'AnalysisCaseDefinition UseCaseDefinition VerificationCaseDefinition',
  ConstraintDefinition: 'RequirementDefinition',
  RequirementDefinition: 'ConcernDefinition ViewpointDefinition',

  Usage: 'AttributeUsage ConnectorAsUsage OccurrenceUsage ReferenceUsage',
  AttributeUsage: 'EnumerationUsage',
  ConnectorAsUsage: 'BindingConnectorAsUsage ConnectionUsage FlowUsage SuccessionAsUsage',
  OccurrenceUsage: 'ActionUsage ConstraintUsage EventOccurrenceUsage ItemUsage PortUsage',
  EventOccurrenceUsage: 'PerformActionUsage',
  ItemUsage: 'MetadataUsage PartUsage',
  PartUsage: 'ConnectionUsage RenderingUsage ViewUsage',
  ConnectionUsage: 'AllocationUsage InterfaceUsage',
  ActionUsage:
    'AcceptActionUsage AssignmentActionUsage CalculationUsage ControlNode FlowUsage IfActionUsage LoopActionUsage ' +
    'PerformActionUsage SendActionUsage StateUsage TerminateActionUsage TransitionUsage',
  ControlNode: 'DecisionNode ForkNode JoinNode MergeNode',
  LoopActionUsage: 'ForLoopActionUsage WhileLoopActionUsage',
  PerformActionUsage: 'ExhibitStateUsage IncludeUseCaseUsage',
  StateUsage: 'ExhibitStateUsage',
  FlowUsage: 'SuccessionFlowUsage',
  CalculationUsage: 'CaseUsage',
  CaseUsage: 'AnalysisCaseUsage UseCaseUsage VerificationCaseUsage',
  UseCaseUsage: 'IncludeUseCaseUsage',
  ConstraintUsage: 'AssertConstraintUsage RequirementUsage',
  AssertConstraintUsage: 'SatisfyRequirementUsage',
  RequirementUsage: 'ConcernUsage SatisfyRequirementUsage ViewpointUsage',
}

function family(type: string, found = new Set<string>()): Set<string> {
  if (found.has(type)) return found
  found.add(type)
  for (const subclass of SUBCLASSES[type]?.split(' ') ?? []) family(subclass, found)
  return found
}

// The keys of an object are interned, as literals are, and two such strings compare in one step.
const NAMES = new Map(
  Object.keys(Object.fromEntries([...family('Element')].map((type) => [type, true]))).map((type) => [type, type]),
)

/** The one shared string for a class's name that was cut from another text. */
export function className(text: string): string {
  return NAMES.get(text) ?? text
}

export function isKnownClass(type: string): boolean {
  return NAMES.has(type)
}

export const CLASSES: readonly string[] = [...NAMES.keys()]

const FAMILIES: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  CLASSES.map((type) => [type, new Set([...family(type)].map(className))]),
)

export function isA(element: {type: string} | undefined, ancestor: string): boolean {
  return element !== undefined && (FAMILIES.get(ancestor)?.has(element.type) ?? false)
}

/** The stored features whose values are other elements. */
export const REFERENCE_FEATURES: ReadonlySet<string> = new Set(
  (
    'annotatedElement chainingFeature client conjugatedPortDefinition conjugatedType crossedFeature ' +
    'differencingType disjoiningType featureInverted featureOfType featuringType general importedMembership ' +
    'importedNamespace intersectingType invertingFeature memberElement originalPortDefinition originalType ' +
    'redefinedFeature redefiningFeature referencedFeature source specific subclassifier subsettedFeature ' +
    'subsettingFeature superclassifier supplier target type typeDisjoined typedFeature unioningType'
  ).split(' '),
)

/** The stored features whose values are texts, numbers or flags. */
export const ATTRIBUTES: ReadonlySet<string> = new Set(
  (
    'aliasIds body declaredName declaredShortName direction elementId isAbstract isComposite isConstant isDefault ' +
    'isDerived isEnd isImplied isImpliedIncluded isImportAll isIndividual isInitial isNegated isOrdered isParallel ' +
    'isPortion isRecursive isStandard isSufficient isUnique isVariable isVariation kind language locale memberName ' +
    'memberShortName operator portionKind reqId value visibility'
  ).split(' '),
)

export const LIST_FEATURES: ReadonlySet<string> = new Set([
  'client',
  'supplier',
  'source',
  'target',
  'ownedRelationship',
  'ownedRelatedElement',
])

/** For each relationship that text can write: the feature for what it names, and the one that points back at its owner. */
export const RELATIONSHIP_ENDS: Readonly<Record<string, {target: string; owner?: string}>> = {
  Annotation: {target: 'annotatedElement'},
  ConjugatedPortTyping: {target: 'conjugatedPortDefinition', owner: 'typedFeature'},
  Conjugation: {target: 'originalType', owner: 'conjugatedType'},
  CrossSubsetting: {target: 'crossedFeature'},
  Differencing: {target: 'differencingType'},
  Disjoining: {target: 'disjoiningType', owner: 'typeDisjoined'},
  FeatureChaining: {target: 'chainingFeature'},
  FeatureInverting: {target: 'invertingFeature', owner: 'featureInverted'},
  Intersecting: {target: 'intersectingType'},
  Specialization: {target: 'general', owner: 'specific'},
  TypeFeaturing: {target: 'featuringType', owner: 'featureOfType'},
  Unioning: {target: 'unioningType'},
  FeatureTyping: {target: 'type', owner: 'typedFeature'},
  Membership: {target: 'memberElement'},
  MembershipExpose: {target: 'importedMembership'},
  MembershipImport: {target: 'importedMembership'},
  NamespaceExpose: {target: 'importedNamespace'},
  NamespaceImport: {target: 'importedNamespace'},
  PortConjugation: {target: 'originalPortDefinition', owner: 'conjugatedType'},
  Redefinition: {target: 'redefinedFeature', owner: 'redefiningFeature'},
  ReferenceSubsetting: {target: 'referencedFeature', owner: 'subsettingFeature'},
  Subclassification: {target: 'superclassifier', owner: 'subclassifier'},
  Subsetting: {target: 'subsettedFeature', owner: 'subsettingFeature'},
}

const DEFAULT_KINDS: Record<string, string> = {
  RequirementConstraintMembership: 'assumption',
  StateSubactionMembership: 'do',
  TransitionFeatureMembership: 'effect',
  TriggerInvocationExpression: 'after',
}

/** The value of an attribute that is not stored. SysON leaves defaults out, and so does the compiler. */
export function defaultValue(type: string, attribute: string): string | number | boolean | undefined {
  if (attribute === 'visibility') return isA({type}, 'Import') ? 'private' : 'public'
  if (attribute === 'kind') return DEFAULT_KINDS[type]
  if (attribute === 'value') return type === 'LiteralBoolean' ? false : type === 'LiteralString' ? undefined : 0
  return /^is[A-Z]/.test(attribute) ? attribute === 'isUnique' : undefined
}
