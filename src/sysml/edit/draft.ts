/**
 * A copy of a compiled model in which members are added, renamed, moved and removed. The texts are then brought in line
 * with it as a pull does it, so that only what changed is written, and every reference still finds its target.
 */
import {SyncError} from '../../errors'
import {
  createElement,
  languageOf,
  ownerOf,
  setAttribute,
  subtree,
  subtrees,
  type Element,
  type Link,
} from '../../model/element'
import {Matching} from '../../model/matching'
import {allMembers, isMember, memberOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {compile, resolveLinks, type Compilation} from '../compile/compile'
import {Resolver} from '../compile/resolver'
import {describe} from '../describe'
import {languageOfPath} from '../language/language'
import {Splicer} from '../print/splice'
import {parse} from '../syntax/parse'
import type {SyntaxTree} from '../syntax/tree'

export class Draft {
  /** From the compiled texts, and the added ones, to the copy. */
  readonly matching = new Matching()
  /** Those of the copy, by path. */
  readonly roots: Map<string, Element>
  /** By member: whether it is to have an empty line above it. */
  readonly spaceAbove = new Map<Element, boolean>()
  private readonly added: SyntaxTree[] = []
  private readonly renamed = new Set<Element>()
  /** The members that are to follow each member, or to end each body, in order. They are put in at the end. */
  private readonly arriving = new Map<Element, {after: Element | undefined; member: Element}[]>()
  private readonly leaving = new Set<Element>()
  /** What was added from an earlier version of the model, by its element there, and by the element that it replaces. */
  private readonly fromSources = new Map<Element, Element>()
  private readonly replacements = new Map<Element, Element>()

  constructor(
    private readonly written: Compilation,
    private readonly library: readonly Element[],
  ) {
    const {trees} = compile(
      [...written.trees].map(([path, {text}]) => [path, text] as const),
      library,
    )
    this.roots = new Map([...trees].map(([path, {root}]) => [path, root]))
    for (const [path, {root}] of written.trees) this.pair(root, this.rootOf(path))
  }

  copyOf(element: Element): Element {
    return this.matching.after(element)!
  }

  /** A file that is not there yet is made. */
  rootOf(path: string): Element {
    const root = this.roots.get(path) ?? Object.assign(createElement('Namespace'), {language: languageOfPath(path)})
    this.roots.set(path, root)
    return root
  }

  /** Adds statements to a body: after one of its members, at the start if `after` is the owner, or else at the end. */
  add(owner: Element, text: string, after?: Element): Element[] {
    const read = (): SyntaxTree => parse(text.trim(), languageOf(owner), owner.type)
    const [tree, copy] = [read(), read()]
    if (tree.problems[0] ?? copy.root.relationships.length === 0)
      throw new SyncError(
        'invalid',
        `"${text.trim().slice(0, 80)}" cannot be added: ${tree.problems[0]?.message ?? 'it has no statement'}.`,
        ['Give whole SysML statements, such as "part def Horn;".'],
      )
    this.added.push(tree)
    for (const [at, member] of copy.root.relationships.entries()) {
      this.pair(tree.root.relationships[at]!, member)
      this.place(member, owner, after)
    }
    return copy.root.relationships.map(subjectOf)
  }

  /** Says which element of an earlier version an added one was parsed from. */
  noteSource(source: Element, added: Element): void {
    const [sources, copies] = [subtree(memberOf(source)), subtree(memberOf(added))]
    if (sources.length === copies.length) sources.forEach((element, at) => this.fromSources.set(element, copies[at]!))
  }

  copyOfSource(source: Element): Element | undefined {
    return this.fromSources.get(source)
  }

  replacementOf(removed: Element): Element | undefined {
    return this.replacements.get(removed)
  }

  /**
   * Gives the names in what came from an earlier version the targets that they had there, and points the references to what
   * that replaces at it. `successorOf` gives the element of the copy for a member's subject in that version.
   */
  followSources(successorOf: (old: Element) => Element | undefined): void {
    const removed = this.removed()
    const now = (old: Element): Element | undefined => {
      const subject = isMember(memberOf(subjectOf(old))) ? successorOf(subjectOf(old)) : undefined
      return subject && (subjectOf(old) === old ? subject : memberOf(subject))
    }
    for (const [source, copy] of this.fromSources) {
      const replaced = now(source)
      if (replaced && removed.has(replaced)) this.replacements.set(replaced, copy)
      for (const [at, reference] of copy.references.entries()) {
        const target = source.references[at]?.target
        if (target && reference.spelling)
          reference.target = target.library === undefined ? (this.fromSources.get(target) ?? now(target)) : target
      }
    }
    for (const {references} of subtrees([...this.roots.values()]))
      for (const reference of references)
        reference.target = this.replacements.get(reference.target!) ?? reference.target
  }

  /** An empty short name takes it away. */
  rename(element: Element, {name, shortName}: {name?: string; shortName?: string}): void {
    const isAlias = element.type === 'Membership'
    const isRequirement = isA(element, 'RequirementDefinition') || isA(element, 'RequirementUsage')
    if (name !== undefined) setAttribute(element, isAlias ? 'memberName' : 'declaredName', name)
    const short = isAlias ? 'memberShortName' : isRequirement ? 'reqId' : 'declaredShortName'
    if (shortName !== undefined) setAttribute(element, short, shortName || undefined)
    this.renamed.add(memberOf(element))
  }

  move(element: Element, owner: Element, after?: Element): void {
    const member = memberOf(element)
    for (let outer: Element | undefined = owner; outer; outer = outer.owner)
      if (outer === member)
        throw new SyncError('usage', `${describe(element)} cannot be moved into itself.`, ['Choose another owner.'])
    this.takeOut(member)
    // A usage in a package is merely owned by it, and in a definition or a usage it is a feature of that.
    if (
      ['OwningMembership', 'FeatureMembership'].includes(member.type) &&
      isA(element, 'Usage') &&
      !isA(element, 'MetadataFeature')
    )
      member.type = isA(owner, 'Type') ? 'FeatureMembership' : 'OwningMembership'
    this.place(member, owner, after)
  }

  remove(element: Element): void {
    this.takeOut(memberOf(element))
    this.leaving.add(memberOf(element))
  }

  /** The text of every file, by path. Call it once, after the last edit. */
  texts(): Map<string, string> {
    this.insertArrivals()
    const roots = [...this.roots.values()]
    const resolver = new Resolver(roots, this.library)
    const fresh = this.added.flatMap(({root}) => root.relationships.map((member) => this.copyOf(member)))
    const links = subtrees(fresh).flatMap((holder) =>
      holder.references.flatMap((reference): Link[] => (reference.spelling ? [{holder, reference}] : [])),
    )
    resolveLinks(resolver, links)
    const starts = new Map(
      [...this.roots].map(([path, root]) => [path, this.written.trees.get(path) ?? parse('', root.language)]),
    )
    const splicer = new Splicer([...starts.values(), ...this.added], {
      matching: this.withoutRemoved(),
      resolver,
      hasChanged: (member) => this.renamed.has(member),
      hasSpaceAbove: (member) => this.spaceAbove.get(member),
      wasStored: () => true,
      omit: (element, reason) => {
        throw new SyncError(
          'refused',
          `Nothing was changed: ${describe(element)} could not be written, since ${reason}.`,
          ['Change or remove that in the same edit.'],
        )
      },
    })
    return new Map([...this.roots].map(([path, root]) => [path, splicer.document(starts.get(path), root)]))
  }

  /** The elements of the copy that have been removed, with all that they held. */
  removed(): Set<Element> {
    return new Set(subtrees([...this.leaving]))
  }

  /** Every member of the copy, in the order in which the new texts have them. */
  members(path: string): Element[] {
    return allMembers(this.rootOf(path))
  }

  private withoutRemoved(): Matching {
    const [removed, matching] = [this.removed(), new Matching()]
    for (const [before, after] of this.matching.pairs()) if (!removed.has(after)) matching.link(before, after)
    return matching
  }

  /** For two elements that were parsed from the same text. */
  private pair(written: Element, copy: Element): void {
    const copies = subtree(copy)
    subtree(written).forEach((element, at) => this.matching.link(element, copies[at]!))
  }

  private takeOut(member: Element): void {
    const owner = ownerOf(member)
    // What was to follow it takes its place.
    const above = owner.relationships[owner.relationships.indexOf(member) - 1] ?? owner
    owner.relationships = owner.relationships.filter((other) => other !== member)
    const waiting = this.arriving
      .get(owner)
      ?.map((arrival) => (arrival.after === member ? {...arrival, after: above} : arrival))
    if (waiting)
      this.arriving.set(
        owner,
        waiting.filter((arrival) => arrival.member !== member),
      )
  }

  private place(member: Element, owner: Element, after: Element | undefined): void {
    if (!isA(owner, 'Namespace'))
      throw new SyncError('usage', `${describe(owner)} cannot hold members.`, [
        'Choose a package, a definition or a usage.',
      ])
    member.owner = owner
    const waiting = this.arriving.get(owner) ?? []
    waiting.push({member, after: after && after !== owner ? memberOf(after) : after})
    this.arriving.set(owner, waiting)
  }

  private insertArrivals(): void {
    for (const [owner, arrivals] of this.arriving) {
      const present = new Set([owner, ...owner.relationships, ...arrivals.map(({member}) => member)])
      const followers = new Map<Element | undefined, Element[]>()
      for (const {after, member} of arrivals) {
        const key = after && present.has(after) && after !== member ? after : undefined
        if (!followers.get(key)?.push(member)) followers.set(key, [member])
      }
      const following = (member: Element | undefined): Element[] =>
        (followers.get(member) ?? []).flatMap((next) => [next, ...following(next)])
      const placed = [
        ...following(owner),
        ...owner.relationships.flatMap((member) => [member, ...following(member)]),
        ...following(undefined),
      ]
      // Two members that were each to follow the other go last.
      owner.relationships = [...new Set([...placed, ...arrivals.map(({member}) => member)])]
    }
  }
}
