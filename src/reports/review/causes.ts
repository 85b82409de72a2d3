/** Which of a review's changes is behind a mark, a finding or a requirement's row. A change goes by its place in the list. */
import {ancestorsOf} from '../../diagram/scene/exposure'
import type {MemberChange} from '../../model/changes'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {membersOf, subjectOf} from '../../model/members'
import {generalsOf} from '../../sysml/compile/filters'

export class Causes {
  private readonly own = new Map<Element, number[]>()
  private readonly inner = new Map<Element, number[]>()

  /** Several changes of members may be told as one. */
  constructor(readonly groups: readonly (readonly MemberChange[])[]) {
    for (const [at, group] of groups.entries())
      for (const subject of new Set(
        group.flatMap(({before, after}) => [before ?? [], after ?? []].flat().map(subjectOf)),
      )) {
        addTo(this.own, subject, at)
        for (const owner of ancestorsOf(subject)) addTo(this.inner, owner, at)
      }
  }

  /** The change of the element itself, or else of its type, or else of what holds it. It may be of either version. */
  of(element: Element): number | undefined {
    return this.nearest([element, ...generalsOf(element), ...ancestorsOf(element)])
  }

  /** For a line, whose end or whose order may be what has changed, and for a row, whose text is a member. */
  around(element: Element, ends: readonly Element[] = []): number | undefined {
    return (
      this.nearest([element, ...ends, ...membersOf(element).map(subjectOf)]) ??
      this.of(element) ??
      this.inner.get(element)?.[0]
    )
  }

  private nearest(elements: readonly Element[]): number | undefined {
    return elements.map((one) => this.own.get(one)?.[0]).find((at) => at !== undefined)
  }
}
