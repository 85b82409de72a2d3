/** Members in a user's words. */
import {parentOf, type Element} from '../model/element'
import {isInlineExpression, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {nameOf, namePath} from '../model/names'
import {KERML_KINDS, STANDALONE} from './language/kerml'
import {CONNECTORS, KINDS, REFERRING} from './language/language'
import {writeQualifiedName} from './language/quoting'
import {Printer} from './print/printer'
import {writeReference} from './print/speller'
import {headerText, Unprintable} from './print/writer'

const WORDS = new Map<string | undefined, string>([
  ...KINDS.map(({definition, keyword}) => [definition, `${keyword} def`] as const),
  ...[...KINDS, ...REFERRING, ...CONNECTORS].map(({usage, keyword}) => [usage, keyword] as const),
  ...[...KERML_KINDS, ...STANDALONE].map(({type, keyword}) => [type, keyword] as const),
  ['MultiplicityRange', 'multiplicity'],
  ['TypeFeaturing', 'featuring'],
  ['Definition', 'def'],
  ['Documentation', 'doc'],
  ['ReferenceUsage', 'ref'],
  ['TextualRepresentation', 'rep'],
])

/** The keyword for an element's kind, such as `part def`. */
export function kindOf(element: Element): string {
  if (isA(element, 'Import')) return isA(element, 'Expose') ? 'expose' : 'import'
  if (element.type === 'Membership') return element.attributes.memberName ? 'alias' : 'first'
  if (isInlineExpression(element)) return element.owner?.type === 'ElementFilterMembership' ? 'filter' : 'expression'
  const stem = element.type.replace(/(Action)?Usage$/, '') || 'usage'
  return WORDS.get(element.type) ?? stem.replace(/\B[A-Z]/g, ' $&').toLowerCase()
}

/** For an element without a name, this is the name of what holds it. */
export function qualifiedName(element: Element): string {
  return writeQualifiedName(namePath(element))
}

/** The start of a member's text, to tell one that has no name from its neighbours. */
export function excerptOf(member: Element): string | undefined {
  if (nameOf(subjectOf(member)) !== undefined) return undefined
  const printer = new Printer({
    spell: ({reference}) => (reference.spelling ? writeReference(reference.spelling) : '…'),
    omit: () => undefined,
    unit: '',
  })
  try {
    const text = headerText(printer.header(member, ''))
      .replace(/\n \*(?!\/)/g, '')
      .replace(/\s+/g, ' ')
    return text.length > 60 ? `${text.slice(0, 59)}…` : text
  } catch (error) {
    if (error instanceof Unprintable) return undefined
    throw error
  }
}

/** Such as `part def Rover::Wheel`, or `the connection in Rover`. */
export function describe(element: Element): string {
  if (nameOf(element) !== undefined) return `${kindOf(element)} ${qualifiedName(element)}`
  const place = qualifiedName(parentOf(element) ?? element)
  return `the ${kindOf(element)} ${place ? `in ${place}` : 'at the top level'}`
}
