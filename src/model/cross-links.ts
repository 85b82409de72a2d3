/** The references that lead from one document into another, so that replacing a document needs no look at the rest. */
import {rootOf, subtree, type Element, type Link} from './element'
import {addTo} from './groups'

export class CrossLinks {
  private readonly keys = new WeakMap<Element, string>()
  /** By the key of the target's document, and then of the holder's. */
  private readonly incoming = new Map<string, Map<string, Link[]>>()

  constructor(roots: ReadonlyMap<string, Element>) {
    this.replace(roots, () => undefined)
  }

  keyOf(element: Element): string | undefined {
    return this.keys.get(rootOf(element))
  }

  /** The references into these documents from all others. */
  into(documents: ReadonlyMap<string, unknown>): Link[] {
    return [...documents.keys()].flatMap((key) =>
      [...(this.incoming.get(key) ?? [])].flatMap(([from, links]) => (documents.has(from) ? [] : links)),
    )
  }

  /** Takes new roots for some documents, and points each reference into the old ones at its target's `successor`. */
  replace(roots: ReadonlyMap<string, Element>, successor: (target: Element) => Element | undefined): void {
    const arriving = this.into(roots)
    for (const [key, root] of roots) {
      this.keys.set(root, key)
      this.incoming.set(key, new Map())
      for (const sources of this.incoming.values()) sources.delete(key)
    }
    for (const link of arriving) {
      link.reference.target = successor(link.reference.target!)
      this.add(this.keyOf(link.holder)!, link)
    }
    for (const [key, root] of roots)
      for (const holder of subtree(root)) for (const reference of holder.references) this.add(key, {holder, reference})
  }

  private add(from: string, link: Link): void {
    const {target} = link.reference
    const to = target && target.library === undefined ? this.keyOf(target) : undefined
    if (to !== undefined && to !== from) addTo(this.incoming.get(to)!, from, link)
  }
}
