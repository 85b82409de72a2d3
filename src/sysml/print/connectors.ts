/** Prints what joins features: connections, interfaces, allocations, bindings, successions, flows and messages. */
import {
  createElement,
  languageOf,
  lastLinkOf,
  namingReference,
  ownedThrough,
  ownerOf,
  relationshipsOf,
  type Element,
} from '../../model/element'
import {implicitSource, isMember, membersOf, partsOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName} from '../../model/names'
import {flowingAt} from '../compile/drawn-shapes'
import type {Connector} from '../language/language'
import {writeName} from '../language/quoting'
import {isBlank, printMultiplicity, printPayload, usageHeader} from './declarations'
import {header, needed, optional, pathOf, Unprintable, words, type Header, type Writer} from './writer'

const LOOSE_END = 'one of its ends is attached to nothing that text can name'

export function endsOf(connector: Element): Element[] {
  return partsOf(connector).flatMap((part) => (part.type === 'EndFeatureMembership' ? part.elements : []))
}

function attachment(end: Element | undefined): Element | undefined {
  return end && relationshipsOf(end, 'ReferenceSubsetting')[0]
}

function nextOccurrence(succession: Element): Element | undefined {
  const siblings = membersOf(ownerOf(ownerOf(succession)))
  const next = siblings[siblings.indexOf(ownerOf(succession)) + 1]
  return next && isA(subjectOf(next), 'OccurrenceUsage') ? subjectOf(next) : undefined
}

/** A `then` that was named or reconnected in SysON still takes its other ends from its neighbours. */
function neighbourAt(writer: Writer, end: Element): string | undefined {
  const succession = ownerOf(ownerOf(end))
  if (succession.type !== 'SuccessionAsUsage' || !isMember(ownerOf(succession))) return undefined
  const neighbour = end === endsOf(succession)[0] ? implicitSource(succession) : nextOccurrence(succession)
  const target = neighbour?.type === 'Membership' ? namingReference(neighbour)?.target : neighbour
  const holder = Object.assign(createElement('ReferenceSubsetting'), {owner: end})
  return target && writer.spell({holder, reference: {feature: 'referencedFeature', target}})
}

export function printEnd(writer: Writer, given: Element | undefined): string {
  const end = needed(given, LOOSE_END)
  const path = needed(attachment(end) ? pathOf(writer, attachment(end)) : neighbourAt(writer, end), LOOSE_END)
  const cross = ownedThrough(end, 'OwningMembership').find((member) => !isA(member, 'Multiplicity'))
  const name = declaredName(end)
  const own = printMultiplicity(writer, end)
  return words(cross && printMultiplicity(writer, cross), name && `${writeName(name, languageOf(end))} ::>`, path + own)
}

export function printEnds(writer: Writer, ends: Element[], separator: string): string {
  const printed = ends.map((end) => printEnd(writer, end))
  if (printed.length === 2) return printed.join(` ${separator} `)
  if (printed.length < 2 || separator !== 'to') throw new Unprintable(`it has ${printed.length} ends`)
  return `(${printed.join(', ')})`
}

/** `then x;`, or the `then` in front of the next statement. */
function thenHeader(writer: Writer, succession: Element, [source, target]: Element[]): Header {
  if (writer.isDetached) throw new Unprintable('it takes an end from its neighbour, and has none that fits')
  if (attachment(target)) return header({before: 'then', after: printEnd(writer, target)})
  if (!writer.explicit && !nextOccurrence(succession)) throw new Unprintable(LOOSE_END)
  return header({before: 'then', after: source ? printMultiplicity(writer, source) : '', ending: 'lead'})
}

export function connectorHeader(writer: Writer, usage: Element, {keyword, verb, separator}: Connector): Header {
  const declared = usageHeader(writer, usage, keyword)
  const ends = endsOf(usage)
  const needsEnds = verb === 'bind' || verb === 'first'
  if (ends.length === 0 && needsEnds && !writer.explicit) throw new Unprintable('it has no ends')
  if (ends.length === 0) return declared
  if (verb === 'first' && ends.length === 2 && !attachment(ends[0]) && isBlank(declared))
    return thenHeader(writer, usage, ends)
  if (isBlank(declared)) {
    return header({before: keyword === 'interface' ? keyword : verb, after: printEnds(writer, ends, separator)})
  }
  const route = (): string => `${verb} ${printEnds(writer, ends, separator)}`
  return {...declared, after: needsEnds && !writer.explicit ? route() : optional(writer, usage, route)}
}

function printFlowEnd(writer: Writer, end: Element): string {
  const prefix = attachment(end)
  const redefinition = flowingAt(end)
  const flowing = redefinition && namingReference(redefinition)?.target
  // A stored end has the flowing feature at the end of its chain too.
  const isRepeated = prefix && flowing && namingReference(lastLinkOf(prefix))?.target === flowing
  const links = [prefix, isRepeated ? undefined : redefinition].filter((link) => link !== undefined)
  if (links.length === 0) throw new Unprintable(LOOSE_END)
  return links.map((link) => needed(pathOf(writer, link), LOOSE_END)).join('.')
}

/** `given` is its declaration, if that is not SysML's. */
export function flowHeader(writer: Writer, flow: Element, given?: Header): Header {
  const events = ownedThrough(flow, 'ParameterMembership')
  const ends = events.length > 0 ? events : endsOf(flow)
  const keyword = flow.type === 'SuccessionFlowUsage' ? 'succession flow' : events.length > 0 ? 'message' : 'flow'
  const declared = given ?? usageHeader(writer, flow, keyword)
  const payload = ownedThrough(flow, 'FeatureMembership').find((member) => member.type === 'PayloadFeature')
  const carried = payload ? optional(writer, flow, () => `of ${printPayload(writer, payload)}`) : ''
  const route = (): string => {
    if (ends.length !== 2) throw new Unprintable(`it has ${ends.length} ends`)
    return ends.map((end) => printFlowEnd(writer, end)).join(' to ')
  }
  if (ends.length === 0) return {...declared, after: carried}
  if (isBlank(declared) && !carried) return {...declared, after: route()}
  return {
    ...declared,
    after: words(
      carried,
      optional(writer, flow, () => `from ${route()}`),
    ),
  }
}
