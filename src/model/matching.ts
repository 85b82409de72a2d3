/** The pairing of the elements of two models, and how it spreads from a pair to what the two contain. */
import {childrenOf, meaningfulReferences, type Element, type Reference} from './element'
import {ElementMap} from './element-map'
import {comparableValue} from './equality'
import {addTo} from './groups'
import {inRoleOrder, isMember, membersOf, partsOf, roleOf, subjectOf} from './members'
import {declaredName, declaredShortName, nameOf} from './names'

export type Key = (element: Element) => string | undefined

/** The attributes that tell declarations apart, whichever tool made them. */
const TELLING_ATTRIBUTES = ['value', 'operator', 'body', 'kind']

export function ownName(member: Element): string | undefined {
  const subject = subjectOf(member)
  return declaredName(subject) ?? declaredShortName(subject)
}

function itemAt(list: Element[], index: number | undefined): Element | undefined {
  return index === undefined ? undefined : list[index]
}

export class Matching {
  /** The named members of the second model for whose partners nothing speaks but their place. */
  readonly guessed = new Set<Element>()
  /** For each side, the number of an element's pair. */
  private readonly forward = new ElementMap<number>()
  private readonly backward = new ElementMap<number>()
  private readonly firsts: Element[] = []
  private readonly seconds: Element[] = []

  /** The element of the second model that stands for one of the first. */
  readonly after = (before: Element): Element | undefined => itemAt(this.seconds, this.forward.get(before))
  readonly before = (after: Element): Element | undefined => itemAt(this.firsts, this.backward.get(after))
  readonly isFree = (element: Element): boolean => this.numberOf(element) === undefined

  /** The pairs of all of these. A single one is not copied, so the result is only for reading. */
  static union(parts: Matching[]): Matching {
    if (parts.length === 1) return parts[0]!
    const union = new Matching()
    for (const part of parts) for (const [before, after] of part.pairs()) union.link(before, after)
    for (const member of parts.flatMap(({guessed}) => [...guessed])) union.guessed.add(member)
    return union
  }

  /** How many links were made. */
  get size(): number {
    return this.firsts.length
  }

  *pairs(): IterableIterator<[Element, Element]> {
    for (const [number, before] of this.firsts.entries())
      if (this.forward.get(before) === number) yield [before, this.seconds[number]!]
  }

  /** A number that the two elements of a pair share. */
  numberOf(element: Element | undefined): number | undefined {
    return element && (this.forward.get(element) ?? this.backward.get(element))
  }

  link(before: Element, after: Element): void {
    this.forward.set(before, this.firsts.push(before) - 1)
    this.backward.set(after, this.seconds.push(after) - 1)
  }

  /** Pairs two members and their headers, leaving their bodies. */
  linkMembers(before: Element, after: Element): void {
    const [first, second] = [subjectOf(before), subjectOf(after)]
    this.link(before, after)
    if (first !== before && second !== after) this.link(first, second)
    this.alignParts(partsOf(first), partsOf(second))
  }

  /** Pairs two members, and the members in their bodies that have the same name. */
  readonly pairMembers = (before: Element, after: Element): void => {
    this.linkMembers(before, after)
    this.pairByName(membersOf(subjectOf(before)), membersOf(subjectOf(after)))
  }

  pairByName(before: Element[], after: Element[]): void {
    const typed: Key = (member) => ownName(member) && `${subjectOf(member).type} ${ownName(member)}`
    const owning: Key = (member) => (subjectOf(member) === member ? undefined : ownName(member))
    for (const key of [typed, owning]) this.pairBy(before, after, key, this.pairMembers)
  }

  /** Pairs the free elements that have equal keys, in order. */
  pairBy(before: Element[], after: Element[], key: Key, pair: (a: Element, b: Element) => void): void {
    if (!before.some(this.isFree) || !after.some(this.isFree)) return
    const waiting = new Map<string | undefined, Element[]>()
    for (const element of after.filter(this.isFree).reverse()) {
      const value = key(element)
      if (value !== undefined) addTo(waiting, value, element)
    }
    // Keys are taken first, because making a pair changes the digests of what refers to it.
    const keyed = before.filter(this.isFree).map((element) => ({element, bucket: waiting.get(key(element))}))
    for (const {element, bucket} of keyed) {
      if (!bucket || !this.isFree(element)) continue
      let partner = bucket.pop()
      while (partner && !this.isFree(partner)) partner = bucket.pop()
      if (partner) pair(element, partner)
    }
  }

  /** What some elements say, whatever the memberships and flags around it. Paired targets read the same. */
  digest(elements: readonly Element[]): string {
    let digest = ''
    for (const element of inRoleOrder(elements)) {
      if (element.attributes.isImplied || element.type === 'ConjugatedPortDefinition') continue
      digest += this.ownDigest(element) + (element.attributes.declaredName ?? '') + this.digest(childrenOf(element))
    }
    return digest
  }

  ownDigest(element: Element): string {
    let digest = ''
    for (const name of TELLING_ATTRIBUTES) {
      if (name in element.attributes) digest += `${comparableValue(element, name)};`
    }
    for (const reference of meaningfulReferences(element)) digest += `${element.type}>${this.targetKey(reference)};`
    return digest
  }

  private targetKey({target, spelling}: Reference): string {
    if (!target) return spelling?.segments.at(-1) ?? ''
    if (target.library !== undefined) return target.id
    return String(this.numberOf(target) ?? nameOf(subjectOf(target)))
  }

  private alignParts(before: Element[], after: Element[]): void {
    const pair = (first: Element, second: Element): void => {
      this.link(first, second)
      this.alignParts(childrenOf(first), childrenOf(second))
    }
    const kind: Key = (part) =>
      isMember(part) ? `${part.type} ${subjectOf(part).type}` : `${roleOf(part)} ${part.type}`
    const named: Key = (part) => `${kind(part)} ${ownName(part)}`
    const aligned = before.length === after.length && before.every((part, at) => named(part) === named(after[at]!))
    if (aligned) return before.forEach((part, at) => pair(part, after[at]!))
    const keys: Key[] = [(part) => ownName(part) && named(part), (part) => kind(part) + this.digest([part]), kind]
    for (const key of keys) this.pairBy(before, after, key, pair)
  }
}
