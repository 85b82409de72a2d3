/** The regular parts of SysML's notation, as tables that the parser and the printer share. */
import type {Language} from '../../model/element'

export function languageOfPath(path: string): Language {
  return /\.kerml$/i.test(path) ? 'kerml' : 'sysml'
}

export const KEYWORDS: ReadonlySet<string> = new Set(
  (
    'about abstract accept action actor after alias all allocate allocation analysis and as assert assign assume at ' +
    'attribute bind binding by calc case comment concern connect connection constant constraint crosses decide def ' +
    'default defined dependency derived do doc else end entry enum event exhibit exit expose false filter first flow ' +
    'for fork frame from hastype if implies import in include individual inout interface istype item join language ' +
    'library locale loop merge message meta metadata nonunique not null objective occurrence of or ordered out ' +
    'package parallel part perform port private protected public redefines ref references render rendering rep ' +
    'require requirement return satisfy send snapshot specializes stakeholder standard state subject subsets ' +
    'succession terminate then timeslice to transition true until use variant variation verification verify via view ' +
    'viewpoint when while xor'
  ).split(' '),
)

/** Words that are keywords only in one place or in one version of the language. They are quoted when printed. */
export const SOFT_KEYWORDS: ReadonlySet<string> = new Set(['new', 'readonly', 'typed'])

export interface Kind {
  keyword: string
  definition?: string
  usage: string
}

const kind = (keyword: string, stem: string): Kind => ({
  keyword,
  definition: `${stem}Definition`,
  usage: `${stem}Usage`,
})

export const KINDS: readonly Kind[] = [
  kind('action', 'Action'),
  kind('allocation', 'Allocation'),
  kind('analysis', 'AnalysisCase'),
  kind('attribute', 'Attribute'),
  kind('calc', 'Calculation'),
  kind('case', 'Case'),
  kind('concern', 'Concern'),
  kind('connection', 'Connection'),
  kind('constraint', 'Constraint'),
  kind('enum', 'Enumeration'),
  kind('flow', 'Flow'),
  kind('interface', 'Interface'),
  kind('item', 'Item'),
  kind('metadata', 'Metadata'),
  kind('occurrence', 'Occurrence'),
  kind('part', 'Part'),
  kind('port', 'Port'),
  kind('rendering', 'Rendering'),
  kind('requirement', 'Requirement'),
  kind('state', 'State'),
  kind('use case', 'UseCase'),
  kind('verification', 'VerificationCase'),
  kind('view', 'View'),
  kind('viewpoint', 'Viewpoint'),
  {keyword: 'decide', usage: 'DecisionNode'},
  {keyword: 'fork', usage: 'ForkNode'},
  {keyword: 'join', usage: 'JoinNode'},
  {keyword: 'merge', usage: 'MergeNode'},
]

/** A usage that either names another (`perform drive`) or declares its own with `long` (`perform action drive`). */
export interface Referring {
  keyword: string
  long: string
  usage: string
}

export const REFERRING: readonly Referring[] = [
  {keyword: 'assert', long: 'constraint', usage: 'AssertConstraintUsage'},
  {keyword: 'event', long: 'occurrence', usage: 'EventOccurrenceUsage'},
  {keyword: 'exhibit', long: 'state', usage: 'ExhibitStateUsage'},
  {keyword: 'include', long: 'use case', usage: 'IncludeUseCaseUsage'},
  {keyword: 'perform', long: 'action', usage: 'PerformActionUsage'},
  {keyword: 'satisfy', long: 'requirement', usage: 'SatisfyRequirementUsage'},
]

/** The bodies that some statements are confined to. */
export const PLACES = {
  action: {
    name: 'an action',
    types: ['ActionDefinition', 'ActionUsage', 'ConstraintDefinition', 'ConstraintUsage'],
    except: [
      'StateDefinition',
      'StateUsage',
      'FlowDefinition',
      'FlowUsage',
      'RequirementDefinition',
      'RequirementUsage',
    ],
  },
  calculation: {
    name: 'a calculation, constraint or case',
    types: ['Function', 'CalculationUsage', 'BooleanExpression'],
  },
  requirement: {name: 'a requirement', types: ['RequirementDefinition', 'RequirementUsage', 'ConstraintUsage']},
  case: {name: 'a case', types: ['CaseDefinition', 'CaseUsage']},
  requirementOrCase: {
    name: 'a requirement or case',
    types: ['RequirementDefinition', 'RequirementUsage', 'ConstraintUsage', 'CaseDefinition', 'CaseUsage'],
  },
  state: {name: 'a state', types: ['StateDefinition', 'StateUsage']},
  view: {name: 'a view', types: ['ViewDefinition', 'ViewUsage']},
} as const

export type Place = keyof typeof PLACES

/** A keyword that gives a usage a special membership. */
export interface Role {
  keyword: string
  membership: string
  place: Place
  /** The membership's `kind`. */
  kind?: string
  usage?: string
  long?: string
  direction?: string
}

const constraintRole = {membership: 'RequirementConstraintMembership', usage: 'ConstraintUsage', long: 'constraint'}
const subaction = (keyword: string): Role => ({
  keyword,
  membership: 'StateSubactionMembership',
  kind: keyword,
  place: 'state',
})

export const ROLES: readonly Role[] = [
  {
    keyword: 'subject',
    membership: 'SubjectMembership',
    usage: 'ReferenceUsage',
    direction: 'in',
    place: 'requirementOrCase',
  },
  {keyword: 'actor', membership: 'ActorMembership', usage: 'PartUsage', direction: 'in', place: 'requirementOrCase'},
  {
    keyword: 'stakeholder',
    membership: 'StakeholderMembership',
    usage: 'PartUsage',
    direction: 'in',
    place: 'requirement',
  },
  {keyword: 'objective', membership: 'ObjectiveMembership', usage: 'RequirementUsage', place: 'case'},
  {keyword: 'return', membership: 'ReturnParameterMembership', direction: 'out', place: 'calculation'},
  {keyword: 'assume', ...constraintRole, kind: 'assumption', place: 'requirement'},
  {keyword: 'require', ...constraintRole, kind: 'requirement', place: 'requirement'},
  {
    keyword: 'frame',
    membership: 'FramedConcernMembership',
    usage: 'ConcernUsage',
    long: 'concern',
    place: 'requirement',
  },
  {
    keyword: 'verify',
    membership: 'RequirementVerificationMembership',
    usage: 'RequirementUsage',
    long: 'requirement',
    place: 'requirement',
  },
  {keyword: 'render', membership: 'ViewRenderingMembership', usage: 'RenderingUsage', long: 'rendering', place: 'view'},
  subaction('entry'),
  subaction('do'),
  subaction('exit'),
]

export const SPECIALIZATIONS = [
  {type: 'FeatureTyping', symbol: ':', word: 'defined by', list: true},
  {type: 'Subsetting', symbol: ':>', word: 'subsets', list: true},
  {type: 'Redefinition', symbol: ':>>', word: 'redefines', list: true},
  {type: 'ReferenceSubsetting', symbol: '::>', word: 'references', list: false},
  {type: 'CrossSubsetting', symbol: '=>', word: 'crosses', list: false},
] as const

/** KerML has another word for one of them. */
export function wordIn(language: Language, word: string): string {
  return language === 'kerml' && word === 'defined by' ? 'typed by' : word
}

/** The prefix keywords that set a flag, in the order in which they are written. */
export const FLAGS = [
  {keyword: 'derived', attribute: 'isDerived'},
  {keyword: 'abstract', attribute: 'isAbstract'},
  {keyword: 'variation', attribute: 'isVariation'},
  {keyword: 'constant', attribute: 'isConstant'},
] as const

/** The connectors that are written `keyword name verb a separator b`. */
export const CONNECTORS = [
  {usage: 'ConnectionUsage', keyword: 'connection', verb: 'connect', separator: 'to'},
  {usage: 'InterfaceUsage', keyword: 'interface', verb: 'connect', separator: 'to'},
  {usage: 'AllocationUsage', keyword: 'allocation', verb: 'allocate', separator: 'to'},
  {usage: 'BindingConnectorAsUsage', keyword: 'binding', verb: 'bind', separator: '='},
  {usage: 'SuccessionAsUsage', keyword: 'succession', verb: 'first', separator: 'then'},
] as const

export type Connector = (typeof CONNECTORS)[number]

/** The binary operators, loosest first. */
const LEVELS = [
  '??',
  'implies',
  'or |',
  'xor',
  'and &',
  '== != === !==',
  'istype hastype @ @@ as meta',
  '< > <= >=',
  '..',
  '+ -',
  '* / %',
  '^ **',
]

export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((operators, index) => operators.split(' ').map((operator) => [operator, index + 1] as const)),
)
/** A longer list is stored as a balanced tree. It means the same, and item by item it would be too deep for SysON. */
export const LONG_LIST = 16
export const UNARY_PRECEDENCE = LEVELS.length + 1
export const UNARY_OPERATORS: readonly string[] = ['+', '-', '~', 'not']
export const RIGHT_ASSOCIATIVE: readonly string[] = ['^', '**']
/** Operators whose right operand is evaluated only when needed, and so is held by reference. */
export const LAZY_OPERATORS: readonly string[] = ['??', 'implies', 'or', 'and']
export const TYPE_OPERATORS: readonly string[] = ['istype', 'hastype', '@', '@@', 'as', 'meta']
