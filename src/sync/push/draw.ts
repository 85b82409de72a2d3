/** SysON makes no diagram for a view that came as text. These are the views that `push --draw` makes one for. */
import {standardTypeOf} from '../../diagram/exposure'
import type {Element} from '../../model/element'
import {allMembers, subjectOf} from '../../model/members'

export function drawableViews(roots: Element[]): Element[] {
  return roots
    .flatMap((root) => allMembers(root).map(subjectOf))
    .filter((one) => one.type === 'ViewUsage' && standardTypeOf(one))
}
