/** What an element's declaration says, as words and names. */
import {lastLinkOf, namingReference, valueOf, type Element} from '../model/element'
import {isMember, membersOf, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {nameOf} from '../model/names'
import {qualifiedName} from '../sysml/describe'
import {printMultiplicity} from '../sysml/print/declarations'
import {printExpression} from '../sysml/print/expressions'
import {Printer} from '../sysml/print/printer'
import {namedBy, writeReference} from '../sysml/print/speller'
import {Unprintable, type Writer} from '../sysml/print/writer'

/** Prints each name as its author spelled it. */
function asWritten(print: (writer: Writer) => string): string | undefined {
  const printer = new Printer({
    spell: ({reference: {spelling, target}}) => (spelling ? writeReference(spelling) : target && nameOf(target)),
    omit: () => undefined,
    unit: '    ',
  })
  try {
    return print(printer.writer('')) || undefined
  } catch (error) {
    if (error instanceof Unprintable) return undefined
    throw error
  }
}

export function expressionText(expression: Element | undefined): string | undefined {
  return expression && asWritten((writer) => printExpression(writer, expression))
}

/** Such as `4` or `0..*`. */
export function multiplicityText(element: Element): string | undefined {
  return asWritten((writer) => printMultiplicity(writer, element))?.slice(1, -1)
}

/** A string is given without its quotes, and anything else as it is written. */
export function plainValue(feature: Element): string | undefined {
  const value = valueOf(feature)
  return value?.type === 'LiteralString' ? String(value.attributes.value ?? '') : expressionText(value)
}

/** The qualified name of what a relationship names, or the name as written if it finds nothing. */
export function targetName(relationship: Element): string {
  const {target, spelling} = namingReference(lastLinkOf(relationship)) ?? {}
  return target ? qualifiedName(namedBy(target)) : spelling ? writeReference(spelling) : ''
}

function writtenSpecializations(element: Element): Element[] {
  return element.relationships.filter(
    (relationship) =>
      isA(relationship, 'Specialization') && !relationship.attributes.isImplied && !isMember(relationship),
  )
}

export function typingsOf(element: Element): Element[] {
  return writtenSpecializations(element).filter((relationship) => isA(relationship, 'FeatureTyping'))
}

/** What it specializes, subsets, redefines or references. */
export function generalizationsOf(element: Element): Element[] {
  return writtenSpecializations(element).filter((relationship) => !isA(relationship, 'FeatureTyping'))
}

/** The members that have a name and a value, such as the fields of a metadata. */
export function valuedMembers(element: Element): Map<string, Element> {
  const members = membersOf(element).map(subjectOf)
  return new Map(
    members.flatMap((member) => (valueOf(member) && nameOf(member) ? [[nameOf(member) ?? '', member]] : [])),
  )
}
