/** SysON makes no diagram for a view that came as text. These are the views that `push --draw` makes one for. */
import {standardTypeOf} from '../../../diagram/scene/exposure'
import {isView} from '../../../diagram/scene/shown'
import type {Element} from '../../../model/element'
import {allMembers, subjectOf} from '../../../model/members'
import {isA} from '../../../model/metamodel'
import {nameOf, namePath} from '../../../model/names'
import {generalsOf} from '../../../sysml/compile/filters'

export function viewsOf(roots: readonly Element[]): Element[] {
  return roots.flatMap((root) => allMembers(root).map(subjectOf)).filter(isView)
}

/** Nothing for a view that can be drawn. One of no standard kind is a general view. */
export function whyNotDrawn(view: Element): string | undefined {
  if (standardTypeOf(view)) return undefined
  const other = generalsOf(view).find(
    (one) => one.library !== undefined && namePath(one)[0] === 'StandardViewDefinitions',
  )
  if (other) return `SysON has no diagram for a ${nameOf(other)}`
  return view.relationships.some((one) => isA(one, 'Expose'))
    ? undefined
    : 'it exposes nothing, and is of no standard kind'
}

export function drawableViews(roots: readonly Element[]): Element[] {
  return viewsOf(roots).filter((view) => !whyNotDrawn(view))
}
