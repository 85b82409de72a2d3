/** SysON makes no diagram for a view that came as text. These are the views that `push --draw` makes one for. */
import {pictureKindOf} from '../../../diagram/meaning/pictures'
import {ancestorsOf, exposedBy, isBox, standardTypeOf} from '../../../diagram/scene/exposure'
import {isView} from '../../../diagram/scene/shown'
import type {Element} from '../../../model/element'
import {allMembers, subjectOf} from '../../../model/members'
import {isA} from '../../../model/metamodel'
import {nameOf, namePath} from '../../../model/names'
import {generalsOf} from '../../../sysml/compile/filters'

export function viewsOf(roots: readonly Element[]): Element[] {
  return roots.flatMap((root) => allMembers(root).map(subjectOf)).filter(isView)
}

/** SysON's only table lists requirement usages. */
function isRequirementsTable(view: Element): boolean {
  const isRequirement = (one: Element): boolean => one.type === 'RequirementUsage'
  const rows = exposedBy(view).filter((one) => isBox(one) && !isA(one, 'Package') && one.type !== 'ViewUsage')
  return rows.some(isRequirement) && rows.every((row) => [row, ...ancestorsOf(row)].some(isRequirement))
}

export function isTable(view: Element): boolean {
  return pictureKindOf(view) === 'table'
}

/** Nothing for a view that can be drawn. One of no standard kind is a general view. */
export function whyNotDrawn(view: Element): string | undefined {
  if (standardTypeOf(view)) return undefined
  const kind = pictureKindOf(view)
  if (kind === 'table')
    return isRequirementsTable(view) ? undefined : "SysON's only table is one of requirements; 'render' draws it"
  const other = generalsOf(view).find(
    (one) => one.library !== undefined && namePath(one)[0] === 'StandardViewDefinitions',
  )
  if (other) return `SysON has no diagram for a ${nameOf(other)}`
  if (kind === 'sequence') return "SysON has no sequence diagram; 'render' draws it"
  return view.relationships.some((one) => isA(one, 'Expose'))
    ? undefined
    : 'it exposes nothing, and is of no standard kind'
}

export function drawableViews(roots: readonly Element[]): Element[] {
  return viewsOf(roots).filter((view) => !whyNotDrawn(view))
}
