/** The smallest edits that make the header of a written statement say what a stored member holds. */
import {
  isPublished,
  meaningfulReferences,
  ownerOf,
  type Element,
  type Link,
  type Reference,
  type Span,
} from '../../model/element'
import type {Matching} from '../../model/matching'
import {headerElements, isTag, subjectOf} from '../../model/members'
import {implicitSourceTarget} from '../compile/compile'
import type {Resolver} from '../compile/resolver'
import {indentAt} from '../syntax/chunks'
import type {Statement} from '../syntax/tree'
import {takesTags} from './headers'
import {isNameable, linkPairs, outlineOf, PIECES, readsTheSame, type Outline, type PieceName} from './outline'
import {Printer, spellWith, type PrinterOptions} from './printer'
import {Respeller} from './respeller'
import {retext, type Edit} from './retext'
import {writeReference} from './speller'
import type {Wording} from './wording'
import {header, headerText, Unprintable, type Header} from './writer'

export interface SpliceContext {
  /** From the compiled texts to the stored model. */
  matching: Matching
  /** Over the stored model. */
  resolver: Resolver
  /** Whether a stored member has changed since its text was written, if that is known. */
  hasChanged: (stored: Element) => boolean | undefined
  /** Whether a written member was ever stored. If so and it is missing now, it has been deleted. */
  wasStored: (written: Element) => boolean
  /** Where a stored member stood among those of its document when the text was pushed. */
  stampedPlace?: (stored: Element) => number | undefined
  /** Whether a member is to have an empty line above it, where that is not left as it is. */
  hasSpaceAbove?: (stored: Element) => boolean | undefined
  /** A published library has changed since some text was written, so a name may now find another element of it. */
  hasOtherLibraries?: boolean
  omit: PrinterOptions['omit']
}

export interface HeaderSplice {
  edits: Edit[]
  /** The stored members that stay in the header as prefixes `#M`. */
  tags: Element[]
}

interface Region extends Span {
  pieces: readonly PieceName[]
}

interface Pair {
  text: string
  statement: Statement
  stored: Element
  unit: string
  wording: Wording
}

function regionsOf({start, value, headerEnd}: Statement): Region[] {
  if (!value) return [{start, end: headerEnd, pieces: PIECES}]
  return [
    {start, end: value.start, pieces: ['before', 'name', 'middle']},
    {...value, pieces: ['value']},
    {start: value.end, end: headerEnd, pieces: ['after']},
  ]
}

/** Replaces the tokens of a span, and the space before them if they all come or go. */
function rewrite(text: string, {start, end}: Span, fresh: string, isFirst: boolean): Edit {
  const old = text.slice(start, end)
  const space = old.slice(0, old.search(/\S|$/))
  if (old.trim() === '') return {start, end: start, text: fresh && (isFirst ? `${fresh} ` : ` ${fresh}`)}
  const changed = retext(old.slice(space.length), fresh)
  return {start, end, text: changed.trim() === '' ? '' : space + changed}
}

export class HeaderSplicer {
  private readonly respeller: Respeller

  constructor(private readonly context: SpliceContext) {
    this.respeller = new Respeller(context.resolver, context.matching)
  }

  /** Nothing if the statement has to be written afresh. */
  splice(pair: Pair): HeaderSplice | undefined {
    const {statement, stored} = pair
    const tags = statement.tags.flatMap(({member}) => {
      const tag = this.context.matching.after(member!)
      return tag && isTag(tag) && tag.owner === subjectOf(stored) ? tag : []
    })
    if (this.isAsWritten(pair)) return {edits: this.tagEdits(pair, tags), tags}
    const written = outlineOf(statement.member!, () => true)
    const held = written && this.closestOutline(written, stored)
    const isKept = this.context.hasChanged(stored) === false && !(written && held && readsTheSame(written, held))
    if (!written || !held || isKept) return {edits: this.tagEdits(pair, tags), tags}
    if (written.header.ending !== held.header.ending) return undefined

    const regions = regionsOf(statement)
    const local = regions.map((region) => this.localEdits(pair, region, written, held))
    if (local.every((edits) => edits !== undefined))
      return {edits: [...local.flat(), ...this.tagEdits(pair, tags)], tags}
    const prefixes = local[0] || takesTags(stored) ? tags : []
    const fresh = this.freshHeader(pair, written, local[0] && !takesTags(stored) ? [] : prefixes)
    if (!fresh) return {edits: this.tagEdits(pair, tags), tags}
    const edits = regions.flatMap((region, at) => {
      const pieces = Object.fromEntries(region.pieces.map((piece) => [piece, fresh[piece]]))
      const text = pair.wording.applyTo(headerText(header(pieces)))
      return local[at] ?? rewrite(pair.text, this.withSpace(pair.text, region, at), text, at === 0)
    })
    return {edits: [...edits, ...(local[0] ? this.tagEdits(pair, tags) : [])], tags: prefixes}
  }

  /** True of most members, and quicker to tell than their outlines are: it has not changed, nor what its names find. */
  private isAsWritten({statement, stored}: Pair): boolean {
    const {hasChanged, matching, resolver} = this.context
    const stillFinds = (written: Element, {feature, spelling, target: former}: Reference): boolean => {
      const [holder, target] = [matching.after(written), former && this.storedTarget(former)]
      if (this.isRenamedInLibrary(holder?.references.find((one) => one.feature === feature)?.target, target))
        return false
      return !!holder && !!target && !!spelling && resolver.finds({holder, reference: {feature, target}}, spelling)
    }
    return (
      hasChanged(stored) === false &&
      headerElements(statement.member!).every((one) => meaningfulReferences(one).every((link) => stillFinds(one, link)))
    )
  }

  private isRenamedInLibrary(stored: Element | undefined, written: Element | undefined): boolean {
    return !!this.context.hasOtherLibraries && isPublished(stored) && stored !== written
  }

  private storedTarget(written: Element): Element | undefined {
    return written.library === undefined ? this.context.matching.after(written) : written
  }

  /** The space before a value belongs to it, so that it goes when the value does. */
  private withSpace(text: string, {start, end}: Region, index: number): Span {
    const back = (offset: number): number =>
      offset - (/[ \t]*$/.exec(text.slice(Math.max(0, offset - 80), offset))?.[0].length ?? 0)
    return index === 0
      ? {start, end: Math.max(start, back(end))}
      : {start: index === 1 && end > start ? back(start) : start, end}
  }

  /** A stored reference may have no target because its name never resolved, or because it was cleared. */
  private closestOutline(written: Outline, stored: Element): Outline | undefined {
    const held = outlineOf(stored, (link) => !this.wasCleared(link, stored))
    if (held && readsTheSame(written, held)) return held
    const nameable = outlineOf(stored, isNameable)
    return nameable && readsTheSame(written, nameable) ? nameable : (held ?? nameable)
  }

  private writtenReference({holder, reference}: Link): Reference | undefined {
    const written = this.context.matching.before(holder)
    const feature = reference.feature || undefined
    return written?.references.find((one) => one.spelling && (feature ?? one.feature) === one.feature)
  }

  private wasCleared(link: Link, stored: Element): boolean {
    if (link.reference.target ?? !this.context.hasChanged(stored)) return false
    const former = this.writtenReference(link)?.target
    // An upgrade clears the references to what the library has made anew.
    if (this.context.hasOtherLibraries && isPublished(former)) return false
    return former !== undefined && this.storedTarget(former) !== undefined
  }

  /** The edits for a region in which at most the name and the references differ. */
  private localEdits(
    {text, statement, stored}: Pair,
    region: Region,
    written: Outline,
    held: Outline,
  ): Edit[] | undefined {
    const others = region.pieces.filter((piece) => piece !== 'name')
    if (!readsTheSame(written, held, others)) return undefined
    const edits: Edit[] = []
    if (!readsTheSame(written, held, region.pieces)) {
      if (!statement.name || !held.header.name) return undefined
      edits.push(rewrite(text, statement.name, held.header.name, false))
    }
    for (const [{reference}, link] of linkPairs(written, held, others)) {
      const {spelling} = reference
      const {target} = link.reference
      if (!spelling && target && target !== implicitSourceTarget(ownerOf(link.holder))) return undefined
      const name = spelling && this.respeller.respell(this.meantLink(reference, link, stored), spelling)
      if (spelling && name && name !== spelling)
        edits.push(rewrite(text, spelling, writeReference(name, stored), false))
    }
    return edits
  }

  /** If the member has not changed, its text is right even where today's compiler and SysON find different targets. */
  private meantLink(written: Reference, link: Link, stored: Element): Link {
    if (!written.target || !link.reference.target || this.context.hasChanged(stored) !== false) return link
    const target = this.storedTarget(written.target)
    if (this.isRenamedInLibrary(link.reference.target, target)) return link
    return target ? {holder: link.holder, reference: {feature: link.reference.feature, target}} : link
  }

  private tagEdits(pair: Pair, kept: Element[]): Edit[] {
    return pair.statement.tags.flatMap((tag) => {
      const stored = this.context.matching.after(tag.member!)
      if (stored && kept.includes(stored)) return this.splice({...pair, statement: tag, stored})?.edits ?? []
      if (!stored && !this.context.wasStored(tag.member!)) return []
      return {start: tag.start, end: tag.end + Number(pair.text[tag.end] === ' '), text: ''}
    })
  }

  private freshHeader({text, statement, stored, unit}: Pair, written: Outline, tags: Element[]): Header | undefined {
    const {matching, resolver, omit} = this.context
    const authored = PIECES.flatMap((piece) => written.links[piece]).map(({reference}) => reference)
    const spell = (link: Link): string | undefined => {
      const {target} = link.reference
      const same = target && authored.find((one) => one.target && (matching.after(one.target) ?? one.target) === target)
      const unresolved = isNameable(link) || this.wasCleared(link, stored) ? undefined : this.writtenReference(link)
      const spelling = (same ?? unresolved)?.spelling
      return spelling ? writeReference(this.respeller.respell(link, spelling), stored) : spellWith(resolver)(link)
    }
    try {
      return new Printer({spell, omit, unit}).header(stored, indentAt(text, statement.start), tags)
    } catch (error) {
      if (!(error instanceof Unprintable)) throw error
      omit(subjectOf(stored), error.message)
      return undefined
    }
  }
}
