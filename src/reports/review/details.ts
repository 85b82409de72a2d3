/** What changed in a modified member, aspect by aspect. */
import {isReordered} from '../../model/changes'
import type {Element, Link} from '../../model/element'
import {changedAttributes, commentText, sameTrees} from '../../model/equality'
import type {Matching} from '../../model/matching'
import {membersOf, partsOf, roleOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredShortName, NAME_ATTRIBUTES, nameOf} from '../../model/names'
import {kindOf, qualifiedName} from '../../sysml/describe'
import {printMultiplicity, printTargets, printValue, specializationsOf} from '../../sysml/print/declarations'
import {Printer} from '../../sysml/print/printer'
import {namedBy, writeReference} from '../../sysml/print/speller'
import {headerText, Unprintable, type Header, type Writer} from '../../sysml/print/writer'
import type {Detail} from './report'

type Spell = (link: Link) => string | undefined

const asWritten: Spell = ({reference: {spelling, target}}) =>
  spelling ? writeReference(spelling) : target && (nameOf(target) ?? '…')
const inFull: Spell = (link) =>
  link.reference.target ? qualifiedName(namedBy(link.reference.target)) : `${asWritten(link)} (unresolved)`

function headerOf(member: Element, spell: Spell): Header | undefined {
  try {
    return new Printer({spell, omit: () => undefined, unit: '    ', explicit: true}).header(member, '')
  } catch (error) {
    if (error instanceof Unprintable) return undefined
    throw error
  }
}

type Show = (member: Element, writer: Writer) => string

/** The roles of the parts that make up each aspect, and how to show it. */
const ASPECTS: readonly [aspect: string, roles: string[], show: Show][] = [
  [
    'type',
    ['FeatureTyping'],
    (member, writer) => printTargets(writer, specializationsOf(subjectOf(member), 'FeatureTyping')).join(', '),
  ],
  ['value', ['FeatureValue'], (member, writer) => printValue(writer, subjectOf(member)).replace(/^= /, '')],
  ['multiplicity', ['owned MultiplicityRange'], (member, writer) => printMultiplicity(writer, subjectOf(member))],
  [
    'ends',
    ['EndFeatureMembership'],
    (member, {spell}) => headerOf(member, spell)?.after.replace(/^(connect|allocate|bind|from) /, '') ?? '',
  ],
]

function shown(aspect: string, before: Element, after: Element, show: Show): Detail {
  const both = (spell: Spell): Detail => {
    const printer = new Printer({spell, omit: () => undefined, unit: '    '})
    const writer = printer.writer('')
    return {aspect, before: show(before, writer), after: show(after, writer)}
  }
  const written = both(asWritten)
  // The same words can name another element now.
  return written.before === written.after ? both(inFull) : written
}

/** A qualified name does not show it, and a requirement's ID is one. */
export function shortNameDetails(older: Element, newer: Element): Detail[] {
  const [before = '', after = ''] = [older, newer].map((member) => declaredShortName(subjectOf(member)))
  return before === after ? [] : [{aspect: 'short name', before, after}]
}

export function detailsOf(before: Element, after: Element, matching: Matching): Detail[] {
  const [first, second] = [subjectOf(before), subjectOf(after)]
  const parts = (element: Element, isWanted: (role: string) => boolean): Element[] =>
    partsOf(element).filter((part) => isWanted(roleOf(part)))
  const differ = (isWanted: (role: string) => boolean): boolean =>
    !sameTrees(parts(first, isWanted), parts(second, isWanted), matching.after)
  const attributes = changedAttributes(first, second).filter((name) => !NAME_ATTRIBUTES.includes(name))
  const stored = (name: string, aspect: string, tidy = (text: string): string => text): Detail[] =>
    attributes.includes(name)
      ? [
          {
            aspect,
            before: tidy(String(first.attributes[name] ?? '')),
            after: tidy(String(second.attributes[name] ?? '')),
          },
        ]
      : []

  const details = [
    ...ASPECTS.flatMap(([aspect, roles, show]) =>
      differ((role) => roles.includes(role)) ? shown(aspect, before, after, show) : [],
    ),
    ...stored('direction', 'direction'),
    ...stored('body', 'text', isA(first, 'Comment') ? commentText : undefined),
  ]
  if (isReordered(first, second, matching)) {
    const order = (element: Element): string =>
      membersOf(element)
        .map(subjectOf)
        .filter((one) => nameOf(one) !== undefined || !['SuccessionAsUsage', 'Membership'].includes(one.type))
        .map((one) => nameOf(one) ?? `(${kindOf(one)})`)
        .join(', ')
    details.push({aspect: 'order', before: order(first), after: order(second)})
  }
  const hasMore =
    first.type !== second.type ||
    before.attributes.visibility !== after.attributes.visibility ||
    attributes.some((name) => name !== 'direction' && name !== 'body') ||
    differ((role) => !ASPECTS.some(([, roles]) => roles.includes(role)))
  if (details.length > 0 && !hasMore) return details
  const whole: Show = (member, {spell}) => {
    const header = headerOf(member, spell)
    return header ? headerText(header) : ''
  }
  return [...details, shown('declaration', before, after, whole)]
}
