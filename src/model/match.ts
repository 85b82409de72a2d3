/**
 * Finds which element of one model is which element of another: by name, then renames and moves by content, by who
 * refers to them and by position. A wrong guess only shows as a rename, while a missed one costs a diagram node.
 */
import {
  childrenOf,
  lastLinkOf,
  meaningfulReferences,
  namingReference,
  ownedThrough,
  ownerOf,
  relationshipsOf,
  subtree,
  textAttribute,
  type Element,
} from './element'
import {addTo} from './groups'
import {Matching, ownName, type Key} from './matching'
import {allMembers, isStepOfTransition, membersOf, partsOf, subjectOf} from './members'
import {isA} from './metamodel'
import {declaredShortName, nameOf} from './names'

/** The root of a document before and after. One is missing when the document came or went. */
export type RootPair = [before: Element | undefined, after: Element | undefined]

/** The members that are still unpaired on each side. */
interface Rest {
  before: Element[]
  after: Element[]
  matching: Matching
}

/** `known` holds members that are already known to be the same, and `shared` what both refer to outside these roots. */
export function match(roots: RootPair[], known: [Element, Element][] = [], shared: Iterable<Element> = []): Matching {
  const matching = new Matching()
  for (const element of shared) matching.link(element, element)
  const top = (side: 0 | 1): Element[] => roots.flatMap((pair) => (pair[side] ? membersOf(pair[side]) : []))
  for (const [before, after] of known) matching.linkMembers(before, after)
  for (const [before, after] of roots) {
    if (!before || !after) continue
    matching.link(before, after)
    matching.pairByName(membersOf(before), membersOf(after))
  }
  matching.pairByName(top(0), top(1))
  for (const [before, after] of known) matching.pairByName(membersOf(subjectOf(before)), membersOf(subjectOf(after)))

  const all = (side: 0 | 1): Element[] => roots.flatMap((pair) => (pair[side] ? allMembers(pair[side]) : []))
  let rest: Rest = {before: all(0), after: all(1), matching}
  // Surer evidence gets another turn after each guess, since a new pair opens the bodies of both.
  for (let step = 0; step < STEPS.length;) {
    rest = {before: rest.before.filter(matching.isFree), after: rest.after.filter(matching.isFree), matching}
    if (rest.before.length === 0 || rest.after.length === 0) break
    const size = matching.size
    STEPS[step]?.(rest)
    step = matching.size > size ? 0 : step + 1
  }
  return matching
}

/** Outside a state, text writes a transition as a succession. */
function kindOf(member: Element): string {
  const {type} = subjectOf(member)
  return type === 'TransitionUsage' ? 'SuccessionAsUsage' : type
}

function contentOf(member: Element, matching: Matching): string {
  const subject = subjectOf(member)
  return matching.ownDigest(subject) + matching.digest(childrenOf(subject))
}

function headerOf(member: Element, matching: Matching): string {
  const subject = subjectOf(member)
  return matching.ownDigest(subject) + matching.digest(partsOf(subject))
}

/** Pairs members of the same kind and key whose owners are a pair. */
function amongSiblings({before, after, matching}: Rest, key: Key): void {
  const siblingKey: Key = (member) => {
    const owner = matching.numberOf(member.owner)
    const value = owner === undefined ? undefined : key(member)
    return value === undefined ? undefined : `${owner} ${kindOf(member)} ${value}`
  }
  matching.pairBy(before, after, siblingKey, matching.pairMembers)
}

/** For each free member, the number of the nearest paired member above it (or below it) in the same body. */
function gaps({before, after, matching}: Rest, side: 'above' | 'below'): Map<Element, number> {
  const found = new Map<Element, number>()
  for (const owner of new Set([...before, ...after].map((member) => ownerOf(member)))) {
    let neighbour = -1
    for (const member of side === 'above' ? membersOf(owner) : membersOf(owner).reverse()) {
      const partner = matching.after(member) ?? matching.before(member)
      if (!partner) found.set(member, neighbour)
      else if (matching.numberOf(partner.owner) === matching.numberOf(owner))
        neighbour = matching.numberOf(member) ?? -1
    }
  }
  return found
}

/** For each of these members that is a bare `then`, and has a statement after it: that statement. */
export function stepsAfterThens(members: readonly Element[], matching: Matching): Map<Element, Element> {
  const isThen = (member: Element): boolean =>
    subjectOf(member).type === 'SuccessionAsUsage' && !ownName(member) && contentOf(member, matching) === ''
  const thens = new Set(members.filter(isThen))
  const bodies = [...new Set([...thens].map(ownerOf))].map(membersOf)
  return new Map(
    bodies.flatMap((body) =>
      body.slice(1).flatMap((next, at) => (thens.has(body[at]!) ? [[body[at]!, next] as const] : [])),
    ),
  )
}

function unnamedWithSameContent(rest: Rest): void {
  const {matching} = rest
  const steps = stepsAfterThens([...rest.before, ...rest.after], matching)
  // One `then` is like any other, so each goes with the step that it leads to.
  const key: Key = (member) =>
    steps.has(member) ? matching.numberOf(steps.get(member))?.toString() : contentOf(member, matching)
  amongSiblings(rest, (member) => (ownName(member) ? undefined : key(member)))
}

function sameShortOrLentName(rest: Rest): void {
  amongSiblings(rest, (member) => declaredShortName(subjectOf(member)))
  amongSiblings(rest, (member) => nameOf(subjectOf(member)))
  // As with a name of its own, the keyword may change.
  const lent: Key = (member) => {
    const [owner, subject] = [rest.matching.numberOf(member.owner), subjectOf(member)]
    const name = isA(subject, 'Feature') && !ownName(member) ? nameOf(subject) : undefined
    return owner === undefined || name === undefined ? undefined : `${owner} ${name}`
  }
  rest.matching.pairBy(rest.before, rest.after, lent, rest.matching.pairMembers)
}

/** What a connector or transition leads from and to, however SysON's tools or its importer have arranged that. */
function routeOf(member: Element, matching: Matching): string | undefined {
  const subject = subjectOf(member)
  const step = subject.relationships.find(isStepOfTransition)?.elements[0]
  const endOf = (end: Element): Element[] =>
    subtree(end).filter((one) => ['ReferenceSubsetting', 'Redefinition', 'FeatureChaining'].includes(one.type))
  const ends = ownedThrough(step ?? subject, 'EndFeatureMembership').map(endOf)
  if (step) ends[0] = relationshipsOf(subject, 'Membership')
  const numbers = ends.map((links) =>
    [...new Set(links.flatMap((link) => matching.numberOf(namingReference(link)?.target) ?? []))].sort(),
  )
  return numbers.length < 2 || numbers.some(({length}) => length === 0) ? undefined : numbers.join(' ')
}

/** It has gained or lost its name or a payload, or has no name and another shape. */
function sameRoute(rest: Rest): void {
  const {matching} = rest
  const routeKey: Key = (member) => {
    const [owner, route] = [matching.numberOf(member.owner), routeOf(member, matching)]
    return owner === undefined || route === undefined ? undefined : `${owner} ${kindOf(member)} ${route}`
  }
  const words = (member: Element): Set<string> =>
    new Set(subtree(member).map((one) => matching.ownDigest(one) + (one.attributes.declaredName ?? '')))
  const rivals = new Map<string | undefined, Element[]>()
  for (const member of rest.after) if (routeKey(member)) addTo(rivals, routeKey(member), member)
  // Where several take the same route, each goes with the one that says most of the same.
  const votes = new Map<Element, Map<Element, number>>()
  for (const member of rest.before) {
    const others = rivals.get(routeKey(member)) ?? []
    for (const other of others.length <= COMMON_NAME ? others : []) {
      const [own, theirs] = [words(member), words(other)]
      vote(votes, member, other, [...own].filter((word) => theirs.has(word)).length / new Set([...own, ...theirs]).size)
    }
  }
  elect(votes, matching)
  amongSiblings(rest, (member) => routeOf(member, matching))
}

/** Pairs the candidates that most evidence speaks for. */
function elect(votes: Map<Element, Map<Element, number>>, matching: Matching): void {
  const ballots = [...votes].flatMap(([before, counts]) =>
    [...counts].map(([after, count]) => ({before, after, count})),
  )
  for (const {before, after} of ballots.sort((a, b) => b.count - a.count)) {
    if (matching.isFree(before) && matching.isFree(after)) matching.pairMembers(before, after)
  }
}

function vote(votes: Map<Element, Map<Element, number>>, before: Element, after: Element, weight: number): void {
  const counts = votes.get(before) ?? new Map<Element, number>()
  votes.set(before, counts.set(after, (counts.get(after) ?? 0) + weight))
}

/** A name shared by more bodies than this says nothing about which is which. */
const COMMON_NAME = 8

/** The keys of the members that stand in a paired body on one side, and somewhere unpaired on the other. */
function movedNames({before, after, matching}: Rest): Set<string> {
  const key = (member: Element): string => `${kindOf(member)} ${ownName(member)}`
  const exposed = (members: Element[]): Element[] =>
    members.filter((member) => ownName(member) && (!matching.isFree(ownerOf(member)) || !ownerOf(member).owner))
  const [left, right] = [new Set(before.map(key)), new Set(after.map(key))]
  return new Set([
    ...exposed(before).map(key).filter(right.has.bind(right)),
    ...exposed(after).map(key).filter(left.has.bind(left)),
  ])
}

function renamedWithSimilarBody(rest: Rest): void {
  const {before, after, matching} = rest
  const moved = movedNames(rest)
  const eligible = (member: Element): boolean =>
    !matching.isFree(ownerOf(member)) && !moved.has(`${kindOf(member)} ${ownName(member)}`)
  const clues = (member: Element): string[] =>
    membersOf(subjectOf(member)).map(
      (child) => `${matching.numberOf(member.owner)} ${kindOf(member)} ${ownName(child) ?? headerOf(child, matching)}`,
    )
  const holders = new Map<string, Element[]>()
  for (const member of after.filter(eligible)) {
    for (const clue of new Set(clues(member))) addTo(holders, clue, member)
  }
  const votes = new Map<Element, Map<Element, number>>()
  for (const member of before.filter(eligible)) {
    const own = new Set(clues(member))
    for (const clue of own) {
      const candidates = holders.get(clue) ?? []
      if (candidates.length <= COMMON_NAME) for (const other of candidates) vote(votes, member, other, 1 / own.size)
    }
    for (const [other, share] of votes.get(member) ?? []) if (share < 0.5) votes.get(member)?.delete(other)
  }
  elect(votes, matching)
}

function movedWithSameName(rest: Rest): void {
  const {before, after, matching} = rest
  const moved = movedNames(rest)
  const name: Key = (member) => {
    const key = `${kindOf(member)} ${ownName(member)}`
    return moved.has(key) ? key : undefined
  }
  const exact: Key = (member) => name(member) && `${name(member)} ${contentOf(member, matching)}`
  // A requirement's ID is its own in the whole model, so it tells even one that has another name now.
  const id: Key = (member) =>
    textAttribute(subjectOf(member), 'reqId') && !matching.isFree(ownerOf(member))
      ? `${kindOf(member)} ${declaredShortName(subjectOf(member))}`
      : undefined
  for (const key of [exact, name, id]) matching.pairBy(before, after, key, matching.pairMembers)
}

function sameReferrers(rest: Rest): void {
  const {matching} = rest
  const [freeBefore, freeAfter] = [new Set(rest.before), new Set(rest.after)]
  const votes = new Map<Element, Map<Element, number>>()
  const freeMember = (target: Element | undefined, free: Set<Element>): Element | undefined => {
    const declared = target?.type === 'ConjugatedPortDefinition' ? target.owner?.owner : target
    const member = isA(declared, 'Membership') ? declared : declared?.owner
    return member && free.has(member) ? member : undefined
  }
  for (const [holder, partner] of matching.pairs()) {
    if (holder.references.length === 0) continue
    const others = meaningfulReferences(partner)
    meaningfulReferences(holder).forEach(({target}, index) => {
      const [before, after] = [freeMember(target, freeBefore), freeMember(others[index]?.target, freeAfter)]
      if (before && after && kindOf(before) === kindOf(after)) vote(votes, before, after, 1)
    })
  }
  elect(votes, matching)
}

function sameContentAnywhere({before, after, matching}: Rest): void {
  const key: Key = (member) => {
    const hasBody = membersOf(subjectOf(member)).length > 0
    const isTelling = hasBody || (!ownName(member) && !isA(member, 'Import'))
    const content = isTelling ? contentOf(member, matching) : ''
    return content === '' ? undefined : `${kindOf(member)} ${content}`
  }
  const exposed = (members: Element[]): Element[] => members.filter((member) => !matching.isFree(ownerOf(member)))
  matching.pairBy(exposed(before), after, key, matching.pairMembers)
}

/** A connector without a name that moved, and so reaches the same two features along other paths. */
function sameEndsAnywhere({before, after, matching}: Rest): void {
  const key: Key = (member) => {
    const ends = ownName(member) ? [] : ownedThrough(subjectOf(member), 'EndFeatureMembership')
    const links = ends.flatMap((end) => relationshipsOf(end, 'ReferenceSubsetting')).map(lastLinkOf)
    const numbers = links.map((link) => matching.numberOf(namingReference(link)?.target))
    return numbers.length < 2 || numbers.includes(undefined) ? undefined : `${kindOf(member)} ${numbers.join()}`
  }
  matching.pairBy(before, after, key, matching.pairMembers)
}

function samePlace(named: boolean): (rest: Rest) => void {
  return (rest) => {
    const eligible = (member: Element): boolean => (ownName(member) !== undefined) === named
    const header = (member: Element): string => headerOf(member, rest.matching)
    // A view of another kind in the same place is another view, and the old one's diagram would not fit it.
    const typeOfView = (member: Element): string => (named && kindOf(member) === 'ViewUsage' ? header(member) : '')
    const [above, below] = [gaps(rest, 'above'), gaps(rest, 'below')]
    const keys: Key[] = [
      (member) => `${above.get(member)} ${header(member)}`,
      (member) => header(member) || undefined,
      (member) => `${above.get(member)} ${typeOfView(member)}`,
      (member) => `${below.get(member)} ${typeOfView(member)}`,
    ]
    const free = named ? rest.after.map((member) => ({member, header: header(member)})) : []
    for (const key of keys) amongSiblings(rest, (member) => (eligible(member) ? key(member) : undefined))
    for (const {member, header: own} of free) {
      const partner = rest.matching.before(member)
      const isTelling = own !== '' && partner && header(partner) === header(member)
      if (partner && !isTelling && ownName(partner) !== ownName(member)) rest.matching.guessed.add(member)
    }
  }
}

/** A member that gained or lost its name, in an otherwise equal declaration. */
function sameHeaderAndPlace(rest: Rest): void {
  const above = gaps(rest, 'above')
  amongSiblings(rest, (member) => `${above.get(member)} ${headerOf(member, rest.matching)}`)
}

const STEPS: readonly ((rest: Rest) => void)[] = [
  unnamedWithSameContent,
  sameShortOrLentName,
  renamedWithSimilarBody,
  movedWithSameName,
  sameReferrers,
  sameContentAnywhere,
  sameRoute,
  // What has no name mostly refers to something, and so tells which named member is which.
  samePlace(false),
  samePlace(true),
  sameEndsAnywhere,
  sameHeaderAndPlace,
]
