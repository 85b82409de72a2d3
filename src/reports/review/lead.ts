/** The paragraph that a review starts with: what changed, by whom, and what needs attention. */
import {addTo} from '../../model/groups'
import {summaryOf, type Finding, type Report} from './report'

const MOST_AUTHORS = 4

const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`
const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`

/** What each kind of finding says, of one and of several. */
const ATTENTION: Record<string, [one: string, many: string] | undefined> = {
  'broken-reference': ['reference no longer leads anywhere', 'references no longer lead anywhere'],
  unresolved: ['new name is not found in the model', 'new names are not found in the model'],
  'lost-satisfy': [
    'requirement is no longer satisfied by anything',
    'requirements are no longer satisfied by anything',
  ],
  'lost-verify': ['requirement is no longer verified by anything', 'requirements are no longer verified by anything'],
  'requirement-text': ['requirement is reworded', 'requirements are reworded'],
  'diagram-loss': [
    'view is removed, with any diagram that it has',
    'views are removed, with any diagrams that they have',
  ],
}
const OTHER: [string, string] = ['statement breaks a rule of SysML', 'statements break a rule of SysML']

export const FINDING_TITLES: Readonly<Record<string, string | undefined>> = {
  'broken-reference': 'Broken reference',
  unresolved: 'Name not found',
  'lost-satisfy': 'No longer satisfied',
  'lost-verify': 'No longer verified',
  'requirement-text': 'Reworded',
  'diagram-loss': 'Diagram lost',
  syntax: 'Not compared',
}

function attentionOf({findings, diagnostics}: Report): string {
  const groups = new Map<[string, string], Finding[]>()
  for (const finding of findings) addTo(groups, ATTENTION[finding.code] ?? OTHER, finding)
  const parts = [...groups].map(([words, {length}]) => counted(length, ...words))
  if (diagnostics.length > 0)
    parts.push(
      counted(
        diagnostics.length,
        'statement has a syntax error and was not compared',
        'statements have a syntax error and were not compared',
      ),
    )
  return parts.length > 0 ? `Needs attention: ${listed(parts)}.` : 'The checks found nothing that needs attention.'
}

/** `name` writes an author's name, which is a user's text. */
export function leadOf(report: Report, name = (author: string): string => author): string {
  const {changes, requirements, views, insides, authors = [], lacksLibrary} = report
  if (changes.length === 0) return summaryOf(report)
  const others = authors.length - MOST_AUTHORS
  const who = listed([...authors.slice(0, MOST_AUTHORS).map(name), ...(others > 0 ? [counted(others, 'other')] : [])])
  const what = `${counted(changes.length, 'change')} in ${counted(new Set(changes.map((one) => one.package)).size, 'package')}`
  const touched = [
    ...(requirements.length > 0 ? [counted(requirements.length, 'requirement')] : []),
    ...(views.length + insides.length > 0 ? [counted(views.length + insides.length, 'diagram')] : []),
  ]
  return [
    `${who ? `${who.replace(/^(you|colleagues)/, (word) => word.replace(/./, (first) => first.toUpperCase()))} made` : changes.length === 1 ? 'There is' : 'There are'} ${what}: ${summaryOf(report)}`,
    touched.length > 0 && `That affects ${listed(touched)}.`,
    attentionOf(report),
    lacksLibrary && 'The standard library was not at hand, so names from it were not checked.',
  ]
    .filter(Boolean)
    .join(' ')
}
