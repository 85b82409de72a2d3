/** What the rules of the printer share. */
import {chainOf, namingReference, type Element, type Link} from '../../model/element'

/** Thrown for something that has no textual form. */
export class Unprintable extends Error {}

export interface Writer {
  /** How to write a reference. Nothing if it has no target, or the target has no name. */
  spell: (link: Link) => string | undefined
  /** Told of what is left out because text cannot say it. */
  omit(element: Element, reason: string): void
  /** Prints `{ … }` inside a header, such as the branches of an `if`. */
  braces(owner: Element): string
  /** The indentation of the statement being printed. */
  indent: string
  /** Leaves out nothing that the place of a statement would imply, so that its text depends on it alone. */
  explicit: boolean
  /** The statement has no neighbour that a shorthand could take its meaning from. */
  isDetached?: boolean
}

/** A statement without its body, in the pieces that can change on their own. */
export interface Header {
  before: string
  name: string
  middle: string
  value: string
  after: string
  /** `body` is `;` or braces. A `lead` shares its line with the next statement. */
  ending: 'body' | ';' | 'none' | 'lead'
}

export function header(pieces: Partial<Header>): Header {
  return {before: '', name: '', middle: '', value: '', after: '', ending: 'body', ...pieces}
}

export function words(...pieces: (string | false | undefined)[]): string {
  return pieces.filter(Boolean).join(' ')
}

export function headerText({before, name, middle, value, after}: Header): string {
  const declaration = name && middle.startsWith('[') ? name + middle : words(name, middle)
  return words(before, declaration, value, after).replace(/(^| )@ /, '$1@')
}

export function needed<T>(value: T | undefined, reason: string): T {
  if (value === undefined) throw new Unprintable(reason)
  return value
}

/** What a relationship names: a qualified name or a feature chain. */
export function pathOf(writer: Writer, relationship: Element | undefined): string | undefined {
  if (!relationship) return undefined
  const chain = chainOf(relationship)
  const names = (chain.length > 0 ? chain : [relationship]).map((holder) =>
    writer.spell({holder, reference: namingReference(holder) ?? {feature: ''}}),
  )
  return names.includes(undefined) ? undefined : names.join('.')
}

/** Prints a part of a header, or leaves it out and says so. */
export function optional(writer: Writer, element: Element, print: () => string): string {
  try {
    return print()
  } catch (error) {
    if (!(error instanceof Unprintable)) throw error
    writer.omit(element, error.message)
    return ''
  }
}
