/** Changes to what one statement says, each as the smallest edit of its text. No member comes or goes by them. */
import {SyncError} from '../../errors'
import {languageOf, namingReference, type Element, type Span} from '../../model/element'
import {isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {describe} from '../describe'
import type {Edit} from '../print/retext'
import {indentAt} from '../syntax/chunks'
import {parse} from '../syntax/parse'
import {tokenize} from '../syntax/tokens'
import type {Statement} from '../syntax/tree'

/** Each is SysML text. `null` takes it away. */
export interface HeaderChange {
  value?: string | null
  type?: string | null
  multiplicity?: string | null
}

/** Refuses a piece that is not just what it is given as, such as `1; part stowaway` for a value. */
function requireOnly(piece: string, sample: string, what: string, element: Element): void {
  const {problems, body} = parse(sample, languageOf(element))
  const [statement, another] = body.statements
  const isOnly = !problems[0] && !another && !statement?.body && statement?.headerEnd === sample.length - 1
  if (isOnly && piece.trim() !== '') return
  throw new SyncError('invalid', `"${piece}" is not ${what}, so ${describe(element)} cannot have it.`, [
    problems[0] ? `Correct it: ${problems[0].message}.` : `Give ${what} and nothing else.`,
  ])
}

function withSpaceBefore(text: string, {start, end}: Span): Span {
  return {start: start - (/\s*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0].length ?? 0), end}
}

function valueEdit(text: string, span: Span, value: string | null): Edit {
  if (value === null) return {...withSpaceBefore(text, span), text: ''}
  const signs = /^\s*(default\s*(:?=)?|:?=)\s*/.exec(text.slice(span.start, span.end))?.[0]
  return signs ? {start: span.start + signs.length, end: span.end, text: value} : {...span, text: ` = ${value}`}
}

/** The `: A, B` and the `[…]` of a declaration. Where it lacks one, this is the empty place for it. */
function spansIn(text: string, statement: Statement, element: Element): {types: Span; bounds: Span} {
  const end = statement.value?.start ?? statement.headerEnd
  const tokens = tokenize(text.slice(statement.start, end)).map((token) => ({
    ...token,
    start: token.start + statement.start,
    end: token.end + statement.start,
  }))
  const typings = element.relationships.filter((one) => isA(one, 'FeatureTyping') && !isMember(one))
  const names = typings.flatMap((typing) => namingReference(typing)?.spelling ?? [])
  const before = tokens.findLastIndex((token) => token.end <= (names[0]?.start ?? 0) && token.text !== '~')
  const sign = tokens[tokens[before]?.text === 'by' ? before - 1 : before]
  const afterName = statement.name?.end ?? withSpaceBefore(text, {start: end, end}).start
  const types = {start: sign?.start ?? afterName, end: names.at(-1)?.end ?? afterName}
  const opening = tokens.find((token) => token.text === '[' && token.start >= (statement.name?.end ?? 0))
  const closing = tokens.findLast((token) => token.text === ']')
  return {
    types,
    bounds: opening && closing ? {start: opening.start, end: closing.end} : {start: types.end, end: types.end},
  }
}

export function headerEdits(text: string, statement: Statement, change: HeaderChange): Edit[] {
  const {value, type, multiplicity} = change
  const element = subjectOf(statement.member!)
  if ((value ?? type ?? multiplicity) === undefined && ![value, type, multiplicity].includes(null)) return []
  if (!isA(element, 'Feature') || !statement.value)
    throw new SyncError('usage', `${describe(element)} cannot have a value, a type or a multiplicity.`, [
      'Change a usage, such as a part or an attribute.',
    ])
  const keyword = languageOf(element) === 'kerml' ? 'feature' : 'ref'
  if (typeof value === 'string') requireOnly(value, `${keyword} x = ${value};`, 'an expression', element)
  if (typeof type === 'string') requireOnly(type, `${keyword} x : ${type} = 0;`, 'the name of a type', element)
  if (typeof multiplicity === 'string')
    requireOnly(multiplicity, `${keyword} x[${multiplicity}] = 0;`, 'a multiplicity', element)
  const {types, bounds} = spansIn(text, statement, element)
  const edits: Edit[] = []
  if (type === null) edits.push({...withSpaceBefore(text, types), text: ''})
  else if (type !== undefined) {
    const sign = /^(:|(defined|typed)\s+by)\s*/.exec(text.slice(types.start, types.end))?.[0]
    edits.push({...types, text: (sign ?? ' : ') + type})
  }
  if (multiplicity !== undefined) edits.push({...bounds, text: multiplicity === null ? '' : `[${multiplicity}]`})
  if (value !== undefined) edits.push(valueEdit(text, statement.value, value))
  return edits
}

/** A comment with this text, whose first line stands after `indent`. Text cannot hold its closing sign. */
export function commentOf(text: string, indent = ''): string {
  const lines = text
    .trim()
    .replaceAll('*/', '* /')
    .split(/\r\n|\r|\n/)
  if (lines.length === 1) return `/* ${lines[0]} */`
  return ['/*', ...lines.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`].join('\n')
}

/** Gives a `doc` or a comment another text. The lines that stay keep their margins. */
export function commentEdit(text: string, statement: Statement, body: string): Edit {
  const token = tokenize(text.slice(statement.start, statement.end)).findLast(({kind}) => kind === 'comment')
  const span = {start: statement.start + (token?.start ?? 0), end: statement.start + (token?.end ?? 0)}
  const inner = token?.text.slice(2, -2) ?? ''
  const opening = /^(\s|\*(?=\s))*/.exec(inner)?.[0] ?? ''
  const closing = inner.slice(opening.length).match(/(\s|(?<=\s)\*)*$/)?.[0] ?? ''
  const margin = /\n(?:[ \t]|\*(?=[ \t]))*(?=[^\s*])/.exec(inner)?.[0]
  const lines = body
    .trim()
    .replaceAll('*/', '* /')
    .split(/\r\n|\r|\n/)
  // Without a margin of stars, a star that starts a line of the text would be read as one.
  const losesStar = !margin?.includes('*') && lines.some((line) => line.startsWith('*'))
  if (inner.trim() === '' || losesStar || (lines.length > 1 && margin === undefined))
    return {...span, text: commentOf(body, indentAt(text, statement.start))}
  const joined = lines.join(margin).replace(/[ \t]+\n/g, '\n')
  return {...span, text: `/*${opening}${joined}${closing || ' '}*/`}
}
