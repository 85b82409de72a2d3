/**
 * Carries an edit of text over to the model that SysON stores. The edit is the difference between the compiled remote
 * text and the compiled local text. Everything else stays as it is stored, including what text cannot express.
 */
import {isReordered} from './changes'
import {
  addElement,
  addRelationship,
  childrenOf,
  createElement,
  ownerOf,
  setAttribute,
  type Element,
  type Reference,
} from './element'
import {ElementMap} from './element-map'
import {sameShape, sameTargets, sameTree, sameTrees} from './equality'
import {addTo} from './groups'
import type {Matching} from './matching'
import {isInlineExpression, isMember, memberOf, membersOf, partsOf, roleOf, subjectOf} from './members'
import {isA} from './metamodel'
import {isSequence, keepingPositions} from './positions'
import {weave} from './weave'

export interface RebaseInput {
  /** From the compiled remote text to the stored model. */
  storage: Matching
  /** From the compiled remote text to the compiled local text. */
  edit: Matching
  /** The stored element for one, stored or compiled, that lies in none of the documents being built. */
  elsewhere: (element: Element) => Element | undefined
  newElementId: () => string
  /** Stored members that no text shows, and that are to go all the same. */
  discarded?: ReadonlySet<Element>
  /** Store every body in the order of its text, even where that shifts positions for no change of meaning. */
  keepsTextOrder?: boolean
}

function groupByRole(parts: Element[]): Map<string, Element[]> {
  const groups = new Map<string, Element[]>()
  for (const part of parts) if (!part.attributes.isImplied) addTo(groups, roleOf(part), part)
  return groups
}

export class Rebase {
  /** The element of the result for each stored element and each local one that has one. */
  private readonly results = new ElementMap<Element>()
  /** References of the result, whose targets are still stored or local elements. */
  private readonly pending: [Element, Reference[]][] = []

  constructor(private readonly input: RebaseInput) {}

  /** Builds the new root of a document. Call `finish` once every document has been built. */
  document(local: Element): Element {
    const remote = this.input.edit.before(local)
    const stored = this.storedFor(local)
    const root = stored && remote ? this.merge(stored, remote, local) : this.create(local)
    return Object.assign(root, {language: local.language})
  }

  resultOf = (element: Element): Element | undefined => {
    const direct = this.results.get(element)
    if (direct) return direct
    const stored = this.storedFor(element)
    return (stored && this.results.get(stored)) ?? this.input.elsewhere(stored ?? element)
  }

  /** Points every reference at its target in the result, and drops those whose target is gone. */
  finish(): void {
    for (const [holder, references] of this.pending) {
      holder.references = references.flatMap(({feature, target}) => {
        const result = target?.library === undefined ? target && this.resultOf(target) : target
        return result ? {feature, target: result} : []
      })
    }
    for (const [holder, references] of this.pending) {
      // A view cannot keep showing an element that is gone, even if text had no way to name that element.
      const isOrphan = isA(holder, 'Expose') && references.some(({target}) => target) && holder.references.length === 0
      if (isOrphan && holder.owner)
        holder.owner.relationships = holder.owner.relationships.filter((one) => one !== holder)
    }
  }

  private storedFor(local: Element): Element | undefined {
    const remote = this.input.edit.before(local)
    return remote && this.input.storage.after(remote)
  }

  private start(source: Element, type: string, references: Reference[], stored?: Element): Element {
    const result = createElement(type)
    for (const name in source.attributes) setAttribute(result, name, source.attributes[name])
    // An object cannot change its class, so it is replaced, and keeps only the ID that can be set.
    result.id = stored?.type === type ? stored.id : ''
    result.elementId = stored?.elementId ?? this.input.newElementId()
    if (references.length > 0) this.pending.push([result, references])
    this.results.set(source, result)
    return result
  }

  private adopt(result: Element, child: Element, original: Element): void {
    const add = original.owner?.elements.includes(original) ? addElement : addRelationship
    add(result, child)
  }

  /** A stored element that the edit leaves alone. A reference that has no target gets the one that text now finds. */
  private copy(stored: Element): Element {
    const remote = this.input.storage.before(stored)
    const local = remote && this.input.edit.after(remote)
    const result = this.start(stored, stored.type, this.healed(stored, local), stored)
    const isWrittenElsewhere = (child: Element): boolean => !remote && this.input.storage.before(child) !== undefined
    for (const child of childrenOf(stored)) if (!isWrittenElsewhere(child)) this.adopt(result, this.copy(child), child)
    return result
  }

  private healed(stored: Element, local: Element | undefined): Reference[] {
    if (local?.type !== stored.type || stored.elements.length > 0) return stored.references
    const isMissing = ({feature, spelling}: Reference): boolean =>
      spelling !== undefined && !stored.references.some((reference) => reference.feature === feature)
    return [...stored.references, ...local.references.filter(isMissing)]
  }

  private create(local: Element): Element {
    const result = this.start(local, local.type, local.references)
    for (const child of childrenOf(local)) this.adopt(result, this.build(child), child)
    return result
  }

  private build(local: Element): Element {
    const remote = this.input.edit.before(local)
    const stored = remote && this.input.storage.after(remote)
    if (!remote || !stored) return this.create(local)
    const member = subjectOf(ownerOf(local)) === local ? ownerOf(local) : local
    if (isMember(member) || sameShape(stored, remote)) return this.merge(stored, remote, local)
    // SysON's editor arranged this part in its own way, so an edit to the text's arrangement does not fit it.
    const result = this.create(local)
    this.results.set(stored, result)
    return result
  }

  private merge(stored: Element, remote: Element, local: Element): Element {
    const isRetyped = remote.type !== local.type || this.isRedrawn(stored, remote, local)
    const isRetargeted = isRetyped || !sameTargets(remote.references, local.references, this.input.edit.after)
    const references = isRetargeted ? local.references : this.healed(stored, local)
    const result = this.start(isRetyped ? local : stored, isRetyped ? local.type : stored.type, references, stored)
    this.results.set(stored, result).set(local, result)
    for (const name of isRetyped ? [] : Object.keys({...remote.attributes, ...local.attributes})) {
      const isStorable = stored.type === remote.type || name.startsWith('declared')
      if (isStorable && remote.attributes[name] !== local.attributes[name])
        setAttribute(result, name, local.attributes[name])
    }
    // The first release stored an import with no visibility as private.
    if (isA(result, 'Import') && !result.attributes.visibility)
      setAttribute(result, 'visibility', local.attributes.visibility)
    for (const child of this.mergedChildren(stored, remote, local, isRetyped)) {
      this.adopt(result, child.owner === local ? this.build(child) : this.copy(child), child)
    }
    return result
  }

  /** Text may have to write a transition as a succession. With other ends it then becomes one. */
  private isRedrawn(stored: Element, remote: Element, local: Element): boolean {
    const ends = (element: Element): Element[] => partsOf(element).filter(({type}) => type === 'EndFeatureMembership')
    return stored.type !== remote.type && !sameTrees(ends(remote), ends(local), this.input.edit.after)
  }

  /** The children of the result: local ones to build, and stored ones to copy. */
  private mergedChildren(stored: Element, remote: Element, local: Element, isRetyped: boolean): Element[] {
    const {storage, edit} = this.input
    if (subjectOf(stored) !== stored) return childrenOf(local)
    const unchanged = this.childrenIfInLine(stored, remote, local)
    if (unchanged) return unchanged
    const wanted = new Set(membersOf(local))
    const kept = new Set(
      childrenOf(stored).filter((child) =>
        isMember(child) ? !storage.before(child) && !this.input.discarded?.has(child) : !isRetyped,
      ),
    )
    const [held, before, after] = [
      groupByRole(partsOf(stored)),
      groupByRole(partsOf(remote)),
      groupByRole(partsOf(local)),
    ]
    for (const role of new Set([...before.keys(), ...after.keys()])) {
      const [written, edited] = [before.get(role) ?? [], after.get(role) ?? []]
      if (!isRetyped && sameTrees(written, edited, edit.after)) continue
      held.get(role)?.forEach((part) => kept.delete(part))
      edited.forEach((part) => wanted.add(part))
    }

    // Both lists are written in terms of stored elements where they can be, to weave one into the other.
    const locals = new Map([...wanted].map((child) => [this.storedFor(child) ?? child, child]))
    const localOrder = childrenOf(local).map((child) => this.storedFor(child) ?? child)
    const storedOrder = childrenOf(stored).filter((child) => kept.has(child) || locals.has(child))
    const hasBody =
      (!local.owner || isMember(memberOf(local))) && stored.elements.length === 0 && !isInlineExpression(local)
    const keepsPositions = hasBody && !isRetyped && !this.input.keepsTextOrder && !isSequence(local, childrenOf(local))
    // Only the stamp may have known the order of the text so far.
    const isRearranged =
      isReordered(remote, local, edit) || isReordered(remote, stored, storage) || this.arePartsReordered(stored, wanted)
    const order = isRearranged
      ? weave(
          localOrder.filter((child) => locals.has(child)),
          childrenOf(stored),
          kept,
        )
      : weave(storedOrder, localOrder, new Set([...locals.keys()].filter((child) => child.owner !== stored)))
    const placed = keepsPositions ? keepingPositions(childrenOf(stored), order) : order
    return placed.map((child) => (kept.has(child) ? child : (locals.get(child) ?? child)))
  }

  /** The short way for nearly every element: all three have the same children, and the edit changed no part. */
  private childrenIfInLine(stored: Element, remote: Element, local: Element): Element[] | undefined {
    const {storage, edit} = this.input
    const [held, written, edited] = [childrenOf(stored), childrenOf(remote), childrenOf(local)]
    if (remote.type !== local.type || held.length !== written.length || edited.length !== written.length)
      return undefined
    const children: Element[] = []
    for (const [at, child] of written.entries()) {
      const [old, next] = [held[at], edited[at]]
      if (!old || !next || storage.after(child) !== old || edit.after(child) !== next) return undefined
      const isPart = !isMember(child)
      if (isMember(old) === isPart || isMember(next) === isPart) return undefined
      if (isPart && !sameTree(child, next, edit.after)) return undefined
      children.push(isPart ? old : next)
    }
    return children
  }

  private arePartsReordered(stored: Element, wanted: Set<Element>): boolean {
    const children = childrenOf(stored)
    return [...groupByRole([...wanted].filter((child) => !isMember(child))).values()].some((parts) => {
      const places = parts.map((part) => children.indexOf(this.storedFor(part) ?? part)).filter((place) => place >= 0)
      return places.some((place, at) => place < (places[at - 1] ?? -1))
    })
  }
}
