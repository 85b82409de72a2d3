/** The regular parts of KerML's notation, as tables that the parser and the printer share. */

export const KERML_KEYWORDS: ReadonlySet<string> = new Set(
  (
    'about abstract alias all and as assoc behavior binding bool by chains class classifier comment composite ' +
    'conjugate conjugates conjugation connector const crosses datatype default dependency derived differences ' +
    'disjoining disjoint doc else end expr false feature featured featuring filter first flow for from function ' +
    'hastype if implies import in inout interaction intersects inv inverse inverting istype language library locale ' +
    'member meta metaclass metadata multiplicity namespace nonunique not null of or ordered out package portion ' +
    'predicate private protected public redefines redefinition references rep return specialization specializes ' +
    'standard step struct subclassifier subset subsets subtype succession then to true type typed typing unions var xor'
  ).split(' '),
)

export interface KermlKind {
  keyword: string
  type: string
  /** For a connector: the words before its first end and between the two. */
  ends?: [verb: string, separator: string]
}

/** A keyword comes before any that is its first word. */
export const KERML_KINDS: readonly KermlKind[] = [
  {keyword: 'namespace', type: 'Namespace'},
  {keyword: 'type', type: 'Type'},
  {keyword: 'classifier', type: 'Classifier'},
  {keyword: 'datatype', type: 'DataType'},
  {keyword: 'class', type: 'Class'},
  {keyword: 'struct', type: 'Structure'},
  {keyword: 'metaclass', type: 'Metaclass'},
  {keyword: 'assoc struct', type: 'AssociationStructure'},
  {keyword: 'assoc', type: 'Association'},
  {keyword: 'interaction', type: 'Interaction'},
  {keyword: 'behavior', type: 'Behavior'},
  {keyword: 'function', type: 'Function'},
  {keyword: 'predicate', type: 'Predicate'},
  {keyword: 'feature', type: 'Feature'},
  {keyword: 'step', type: 'Step'},
  {keyword: 'expr', type: 'Expression'},
  {keyword: 'bool', type: 'BooleanExpression'},
  {keyword: 'inv', type: 'Invariant'},
  {keyword: 'succession flow', type: 'SuccessionFlow'},
  {keyword: 'flow', type: 'Flow'},
  {keyword: 'connector', type: 'Connector', ends: ['from', 'to']},
  {keyword: 'binding', type: 'BindingConnector', ends: ['of', '=']},
  {keyword: 'succession', type: 'Succession', ends: ['first', 'then']},
  {keyword: 'metadata', type: 'MetadataFeature'},
  {keyword: 'multiplicity', type: 'Multiplicity'},
]

/** The prefix keywords that set a flag, in the order in which they are written. */
export const KERML_FLAGS = [
  {keyword: 'derived', attribute: 'isDerived'},
  {keyword: 'abstract', attribute: 'isAbstract'},
  {keyword: 'composite', attribute: 'isComposite'},
  {keyword: 'portion', attribute: 'isPortion'},
  {keyword: 'var', attribute: 'isVariable'},
  {keyword: 'const', attribute: 'isConstant'},
] as const

/** What a declaration can say after its specializations. The first of the `words` is printed. */
export const TYPE_RELATIONSHIPS = [
  {type: 'Conjugation', words: ['conjugates', '~']},
  {type: 'Disjoining', words: ['disjoint from']},
  {type: 'Unioning', words: ['unions']},
  {type: 'Intersecting', words: ['intersects']},
  {type: 'Differencing', words: ['differences']},
  {type: 'FeatureInverting', words: ['inverse of']},
  {type: 'TypeFeaturing', words: ['featured by']},
] as const

/** A relationship as a statement of its own: `title name keyword source words target`. */
export interface Standalone {
  type: string
  title: string
  keyword: string
  words: readonly string[]
}

export const STANDALONE: readonly Standalone[] = [
  {type: 'Specialization', title: 'specialization', keyword: 'subtype', words: [':>', 'specializes']},
  {type: 'Subclassification', title: 'specialization', keyword: 'subclassifier', words: [':>', 'specializes']},
  {type: 'FeatureTyping', title: 'specialization', keyword: 'typing', words: [':', 'typed by']},
  {type: 'Subsetting', title: 'specialization', keyword: 'subset', words: [':>', 'subsets']},
  {type: 'Redefinition', title: 'specialization', keyword: 'redefinition', words: [':>>', 'redefines']},
  {type: 'Conjugation', title: 'conjugation', keyword: 'conjugate', words: ['conjugates', '~']},
  {type: 'Disjoining', title: 'disjoining', keyword: 'disjoint', words: ['from']},
  {type: 'FeatureInverting', title: 'inverting', keyword: 'inverse', words: ['of']},
  {type: 'TypeFeaturing', title: 'featuring', keyword: 'of', words: ['by']},
]
