/**
 * A header as the printer would write it, with a mark in place of each reference. Two members say the same when their
 * outlines read the same and their references have the same targets, however each was spelled or stored.
 */
import type {Element, Link} from '../../model/element'
import type {Counterpart} from '../../model/equality'
import {namesOf} from '../../model/names'
import {Printer} from './printer'
import {namedBy} from './speller'
import {Unprintable, type Header} from './writer'

export const PIECES = ['before', 'name', 'middle', 'value', 'after'] as const
export type PieceName = (typeof PIECES)[number]

export interface Outline {
  header: Header
  links: Record<PieceName, Link[]>
}

/** Characters for private use, which no name or comment is expected to hold. */
const MARK = /\u{10FFFE}(\d+)\u{10FFFF}/gu

/** Whether text could name the target of a link. */
export function isNameable({reference: {target}}: Link): boolean {
  return target !== undefined && namesOf(namedBy(target)).length > 0
}

/** `counts` says which references to show; the header is printed as if the others had no target. */
export function outlineOf(member: Element, counts: (link: Link) => boolean): Outline | undefined {
  const seen: Link[] = []
  const spell = (link: Link): string | undefined =>
    counts(link) ? `\u{10FFFE}${seen.push(link) - 1}\u{10FFFF}` : undefined
  let header: Header
  try {
    header = new Printer({spell, omit: () => undefined, unit: '', explicit: true}).header(member, '')
  } catch (error) {
    if (error instanceof Unprintable) return undefined
    throw error
  }
  const links: Outline['links'] = {before: [], name: [], middle: [], value: [], after: []}
  for (const piece of seen.length > 0 ? PIECES : []) {
    header[piece] = header[piece].replace(MARK, (_, index: string) => {
      links[piece].push(seen[Number(index)]!)
      return '\u{10FFFF}'
    })
  }
  return {header, links}
}

export function readsTheSame(first: Outline, second: Outline, pieces: readonly PieceName[] = PIECES): boolean {
  return pieces.every((piece) => first.header[piece] === second.header[piece])
}

export function linkPairs(first: Outline, second: Outline, pieces: readonly PieceName[] = PIECES): [Link, Link][] {
  return pieces.flatMap((piece) => first.links[piece].map((link, at): [Link, Link] => [link, second.links[piece][at]!]))
}

/** Whether a compiled member says what a stored one does, as far as text can. */
export function saysTheSame(compiled: Element, stored: Element, storedFor: Counterpart): boolean {
  const written = outlineOf(compiled, () => true)
  const agrees = ([{reference: ours}, link]: [Link, Link]): boolean => {
    const {target} = link.reference
    if (!ours.target)
      return !target || !isNameable(link) || namesOf(namedBy(target)).includes(ours.spelling?.segments.at(-1) ?? '')
    return !isNameable(link) || target === ours.target || target === storedFor(ours.target)
  }
  return [() => true, isNameable].some((counts) => {
    const held = outlineOf(stored, counts)
    return written && held && readsTheSame(written, held) && linkPairs(written, held).every(agrees)
  })
}
