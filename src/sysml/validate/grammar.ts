/** Text that the parser accepts, so that it can be pushed, though OMG's grammar does not. */
import {languageOf, ownerOf, relationshipsOf, type Element} from '../../model/element'
import {headerElements, isInlineExpression, isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {UNARY_OPERATORS} from '../language/language'
import {isPlace} from '../language/places'
import {isNodeClass} from '../syntax/actions'
import {tokenize, type Token} from '../syntax/tokens'
import type {Statement} from '../syntax/tree'
import {isMetadataBody} from '../syntax/usages'
import type {Facts} from './facts'
import {called, type Fault, type Rule} from './rule'

/** The words that may lead a declaration. Those of one rank exclude each other, and the ranks come in this order. */
const PREFIXES = [
  'in out inout',
  'derived',
  'abstract variation',
  'constant',
  'ref',
  'individual',
  'snapshot timeslice',
  '#',
]
const RANKS = new Map(PREFIXES.flatMap((words, rank) => words.split(' ').map((word) => [word, rank] as const)))
const LEADS = /^(public|private|protected|variant|return|then)$/
/** Most headers have nothing that is worth cutting into tokens. */
const SUSPECT =
  /[\\#\u0080-\uffff]|\/\*|\d{16}|[\d.]{17}|[eE]-\d{3}|\b(readonly|new|ordered|nonunique|if|not|all|end|individual|snapshot|timeslice|variation|constant|derived|abstract)\b|\b(in|out|ref)\s+(in|out|inout|ref|fork|join|merge|decide)\b|[-+~]\s*[-+~]/

function prefixFault(tokens: Token[], subject: Element): string | undefined {
  const words = tokens.map(({text}) => text)
  let at = words.findIndex((word) => !LEADS.test(word))
  const seen: string[] = []
  for (; RANKS.has(words[at] ?? '') || words[at] === 'end' || words[at] === 'readonly'; at++) {
    const [word = '', last = ''] = [words[at], seen.at(-1)]
    if (word === 'readonly')
      return subject.attributes.isConstant ? "'readonly' is an older word; expected 'constant'" : undefined
    if (word === 'end') return last ? `'end' follows '${last}'; expected nothing before it` : undefined
    const [rank = 0, before = -1] = [RANKS.get(word), RANKS.get(last)]
    if (rank === before && word !== '#') return `'${word}' follows '${last}'; expected only one of them`
    if (rank < before) return `'${word}' follows '${last}'; expected it first`
    seen.push(word)
    if (word === '#') for (at++; words[at + 1] === '::' || words[at + 1] === '.';) at += 2
  }
  const isOccurrence =
    isA(subject, 'OccurrenceUsage') || (isA(subject, 'OccurrenceDefinition') && !/^(Port|Metadata)/.test(subject.type))
  const isRefused = (word: string): boolean =>
    /^(individual|snapshot|timeslice)$/.test(word)
      ? !isOccurrence
      : word !== '#' &&
        (subject.type === 'EnumerationDefinition' ||
          (subject.type === 'MetadataDefinition' && word !== 'abstract') ||
          (word === 'ref' && isA(subject, 'ControlNode')))
  const refused = seen.find(isRefused)
  return refused && `${called(subject)} cannot be '${refused}'; expected it without that word`
}

function tokenFault({kind, text}: Token, previous: string, next: Token | undefined, isKerml: boolean): string | false {
  if (kind === 'name' && !text.startsWith("'") && /\W/.test(text))
    return `the name ${text} has letters beyond ASCII; expected it in single quotes`
  const escape = /^["']/.test(text) && [...text.matchAll(/\\./gs)].find(([one]) => !/^\\[btnfr"'\\]$/.test(one))?.[0]
  if (escape) return `${escape} is no escape; expected one of \\b \\t \\n \\f \\r \\" \\' \\\\`
  if (text === 'new' && next?.kind !== 'name' && next?.text !== '$')
    return "'new' is a keyword; expected it in single quotes"
  if (text === 'ordered' || text === 'nonunique') {
    if (next?.text === '[' || next?.text === text)
      return `'${next.text}' follows '${text}'; expected the multiplicity first, and each word once`
  }
  if (text === 'all' && previous === 'expose') return "'expose' shows everything already; expected it without 'all'"
  const isStacked =
    UNARY_OPERATORS.includes(text) && UNARY_OPERATORS.includes(previous) && (previous === 'not' || previous === '~')
  if (
    isStacked ||
    (text === 'if' && !isKerml && /^([-+*/%^&|<>]|[=!]==?|[<>]=|and|or|xor|implies|not)$/.test(previous))
  )
    return `'${text}' follows '${previous}'; expected parentheses around what it starts`
  return false
}

/** A header's tokens, without those of the bodies in it, which are statements of their own. */
function headerTokens(member: Element, {start, headerEnd}: Statement, facts: Facts): Token[] {
  const header = facts.text(member).slice(start, headerEnd)
  let depth = 0
  const tokens = SUSPECT.test(header) ? tokenize(header, languageOf(member)) : []
  return tokens.filter(({text}) => (text === '{' ? depth++ : text === '}' ? --depth : depth) === 0)
}

function partFault(part: Element): string | false {
  const {owner} = part
  const range = part.type === 'MultiplicityRange' && owner?.owner
  if (range && range.owner?.type === 'EndFeatureMembership' && relationshipsOf(range, 'ReferenceSubsetting')[0])
    return "a multiplicity follows the name of an end; expected it before, as in 'connect [1] a to b'"
  if (
    isA(owner?.owner, 'Multiplicity') &&
    isInlineExpression(part) &&
    !isA(part, 'LiteralExpression') &&
    part.type !== 'FeatureReferenceExpression'
  )
    return 'a bound is an expression; expected a number, a name or *'
  if (relationshipsOf(part, 'ReferenceSubsetting').length > 1) return "this has '::>' twice; expected it once"
  const isNamed = (member: Element): boolean =>
    member.elements.some((one) => relationshipsOf(one, 'Redefinition').length > 0)
  const given = part.type === 'InvocationExpression' ? relationshipsOf(part, 'ParameterMembership').map(isNamed) : []
  return (given.includes(true) && given.lastIndexOf(false) > 0) ||
    (given[0] === false && given[1] === true && !isArrow(part))
    ? 'some arguments have names and some have none; expected all or none'
    : false
}

/** In `a->f(x = 1)` the function is named after its first argument. */
function isArrow(invocation: Element): boolean {
  const startOf = (root: Element | undefined): number =>
    Math.min(
      ...(root ? headerElements(root) : []).flatMap(({references}) =>
        references.flatMap(({spelling}) => spelling?.start ?? []),
      ),
    )
  return (
    startOf(relationshipsOf(invocation, 'ParameterMembership')[0]) <
    startOf(relationshipsOf(invocation, 'FeatureTyping')[0])
  )
}

function grammarFaults(member: Element, facts: Facts): Fault[] {
  const statement = facts.statementOf(member)
  if (!statement) return []
  const subject = subjectOf(member)
  const first = /^\w*/.exec(facts.text(member).slice(statement.start, statement.start + 10))?.[0]
  const all = headerTokens(member, statement, facts)
  const isKerml = all.length > 0 && languageOf(member) === 'kerml'
  const tokens = all.filter(({kind}) => kind !== 'comment')
  const aside = all.find(
    (token, at) => token.kind === 'comment' && (at < all.length - 1 || !isA(subject, 'AnnotatingElement')),
  )
  const isEndless =
    /^(BindingConnector|Succession)AsUsage$/.test(subject.type) && !relationshipsOf(subject, 'EndFeatureMembership')[0]
  const messages = [
    first === 'import' &&
      "an import with no visibility is an older spelling; expected 'private import' or 'public import'",
    isA(member, 'Expose') && first !== 'expose' && "'expose' takes no visibility; expected it alone",
    isEndless &&
      `${called(subject)} has no ends; expected '${subject.type.startsWith('B') ? 'bind a = b' : 'first a then b'}'`,
    !!aside && 'a /* comment */ is an element, and stands inside this statement; expected it before, or a //* note */',
    !isKerml && prefixFault(tokens, subject),
    ...tokens.map((token, at) => tokenFault(token, tokens[at - 1]?.text ?? '', tokens[at + 1], isKerml)),
    ...(subject.relationships.length > 0 ? headerElements(member).map(partFault) : []),
  ]
  return [...new Set(messages)].flatMap((message) => (message ? {at: member, message} : []))
}

/** The shorthands that go on from the statement above them. */
function followsBehaviour(member: Element, facts: Facts): boolean {
  const siblings = ownerOf(member).relationships
  const previous = siblings.slice(0, siblings.indexOf(member)).findLast(isMember)
  if (!previous) return false
  if (previous.type === 'Membership') return !previous.attributes.memberName
  if (previous.type === 'StateSubactionMembership') return previous.attributes.kind === 'entry'
  const subject = subjectOf(previous)
  if (isA(subject, 'Succession') || subject.type === 'TransitionUsage') return isShorthand(previous, facts)
  return (isA(subject, 'ActionUsage') && !isA(subject, 'Flow')) || isA(subject, 'ConstraintUsage')
}

function headOf(member: Element, facts: Facts): string {
  const {start = 0, headerEnd = 0} = facts.statementOf(member) ?? {}
  return facts
    .text(member)
    .slice(start, headerEnd)
    .replace(/^(public|private|protected)\s+/, '')
}

function isShorthand(member: Element, facts: Facts): boolean {
  return /^(transition\s+)?(then|if|else|accept|do)\b/.test(headOf(member, facts))
}

function orderFault(member: Element, facts: Facts): string | false {
  const [owner, subject, head] = [ownerOf(member), subjectOf(member), headOf(member, facts)]
  const [isInAction, isInState] = [
    isPlace(owner, 'action') || owner.type === 'Expression' || owner.type === 'TransitionUsage',
    isPlace(owner, 'state'),
  ]
  const word = /^\w*/.exec(head)?.[0]
  if (/^then\s*(\[[^\]]*\])?$/.test(head)) {
    const next = owner.relationships.slice(owner.relationships.indexOf(member) + 1).find(isMember)?.elements[0]
    if (!isA(owner, 'Type')) return "'then' stands in a package; expected 'first a then b;'"
    return (
      !!next &&
      !isA(next, 'OccurrenceUsage') &&
      `'then' leads to ${called(next)}; expected an action or another occurrence`
    )
  }
  if (isShorthand(member, facts)) {
    if (!isInAction && !isInState)
      return `'${word}' stands in ${called(owner)}; expected it in an action or a state, or 'first a then b;'`
    return (
      !followsBehaviour(member, facts) &&
      `'${word}' has nothing right above it to go on from; expected an action or a state there, or 'first a then b;'`
    )
  }
  if (subject.type !== 'TransitionUsage') return false
  return word === 'transition'
    ? !isInState && `'transition' stands in ${called(owner)}; expected it in a state`
    : !isInAction && `a succession with a guard stands in ${called(owner)}; expected it in an action`
}

function placeFault(member: Element, facts: Facts): string | false {
  const [owner, subject] = [ownerOf(member), subjectOf(member)]
  if (!facts.statementOf(member) || isA(subject, 'AnnotatingElement')) return false
  const misplaced = (what: string, where: string): string =>
    `${what} stands in ${called(owner)}; expected it in ${where}`
  if (member.type === 'ElementFilterMembership')
    return (
      !isA(owner, 'Package') && !!owner.owner && !isPlace(owner, 'view') && misplaced('a filter', 'a package or a view')
    )
  if (languageOf(member) === 'kerml') return false
  if (owner.type === 'EnumerationDefinition' && subject.type !== 'EnumerationUsage')
    return `${called(subject)} stands in ${called(owner)}; expected only its values, comments and metadata`
  if (isMetadataBody(owner) && isA(subject, 'Usage') && subject.type !== 'ReferenceUsage')
    return `${called(subject)} stands in metadata; expected only values for its features, such as 'level = 1;'`
  if (
    owner.type.startsWith('Interface') &&
    subject.type === 'ReferenceUsage' &&
    !/\b(ref|end)\b/.test(headOf(member, facts))
  )
    return `${called(subject)} has no keyword; expected one in an interface, such as 'ref'`
  if (isA(member, 'Expose')) return owner.type !== 'ViewUsage' && misplaced("'expose'", 'a view usage')
  const isRequirement = isA(owner, 'RequirementDefinition') || isA(owner, 'RequirementUsage')
  if (isRequirement && ['ReturnParameterMembership', 'ResultExpressionMembership'].includes(member.type))
    return misplaced('a result', "a calc or a constraint, such as 'require constraint { … }'")
  const isOfRequirement =
    /^(Subject|Actor|Stakeholder)M/.test(member.type) || isA(member, 'RequirementConstraintMembership')
  // `require r { … }` has the body of a requirement.
  if (
    isOfRequirement &&
    isA(owner, 'ConstraintUsage') &&
    !isRequirement &&
    !relationshipsOf(owner, 'ReferenceSubsetting')[0]
  )
    return misplaced(`'${/\w+/.exec(headOf(member, facts))?.[0]}'`, 'a requirement')
  if (subject.type === 'TransitionUsage' || subject.type === 'SuccessionAsUsage') return orderFault(member, facts)
  const isNode =
    isA(subject, 'ControlNode') ||
    isNodeClass(subject.type) ||
    (member.type === 'Membership' && !member.attributes.memberName && !member.attributes.declaredShortName)
  const isInAction =
    isPlace(owner, 'action') || owner.type === 'Expression' || member.type === 'StateSubactionMembership'
  return isNode && !isInAction && misplaced(called(subject), 'an action')
}

/** SysON holds a number in 64 bits. */
function numberFaults(member: Element, facts: Facts): Fault[] {
  const statement = facts.statementOf(member)
  const digits = (text: string): string =>
    text
      .replace(/e.*/i, '')
      .replace('.', '')
      .replace(/^0+|0+$/g, '')
  return (statement ? headerTokens(member, statement, facts) : [])
    .filter(({kind, text}) => kind === 'number' && digits(text) !== digits(Number(text).toExponential()))
    .map(({text, start}) => ({
      at: member,
      offset: (statement?.start ?? 0) + start,
      message: `SysON stores ${text} as ${Number(text)}; expected at most 15 digits that matter. The text keeps yours`,
    }))
}

export const GRAMMAR_RULES: readonly Rule[] = [
  {
    code: 'grammar',
    summary: "A statement is spelled as OMG's grammar has it today: prefixes, visibility, bounds, names and escapes.",
    on: 'Membership Import Annotation',
    check: grammarFaults,
  },
  {
    code: 'misplaced',
    summary:
      'A statement stands in a body that the grammar allows it in, and a shorthand follows what it goes on from.',
    on: 'Membership Import',
    check: placeFault,
  },
  {
    code: 'inexact-number',
    summary: 'SysON can hold a number exactly as it is written.',
    on: 'Membership',
    check: numberFaults,
  },
]
