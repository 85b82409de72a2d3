/** The elements that leave SysON, with their IDs, so that they get those again if they come back. */
import {Terms} from '../../diagram/file/terms'
import {subtrees, type Element} from '../../model/element'
import {allMembers, subjectOf} from '../../model/members'
import {parseFile} from '../../sysml/syntax/parse'
import type {NamePairs} from '../../workspace/identity-hints'
import type {FileState} from './file-state'
import {placesIn} from './stamping'

/** Those under the `before` roots that are under none of the `after` roots. */
export function deletedBetween(before: readonly Element[], after: readonly Element[]): NamePairs {
  const subjectsOf = (roots: readonly Element[]): Element[] => roots.flatMap((root) => allMembers(root)).map(subjectOf)
  const [staying, terms] = [new Set(subjectsOf(after).map(({elementId}) => elementId)), new Terms(before)]
  return subjectsOf(before).flatMap((element) =>
    staying.has(element.elementId) ? [] : [[terms.of(element), element.elementId] as const],
  )
}

/** Those that were pushed, and that somebody has deleted in SysON since. The stamps still list them. */
export function deletedSinceStamps(files: readonly FileState[]): NamePairs {
  const changed = files.flatMap(({document}) =>
    document?.stamp && !document.isIntact ? {root: document.root, stamp: document.stamp} : [],
  )
  const present = new Set(subtrees(changed.map(({root}) => root)).map(({elementId}) => elementId))
  return changed.flatMap(({stamp}) => {
    const gone = new Map(
      stamp.members.flatMap(([elementId, place]) => (present.has(elementId) ? [] : [[place, elementId]])),
    )
    if (gone.size === 0) return []
    const tree = parseFile(stamp.path, stamp.text)
    const terms = new Terms([tree.root])
    return placesIn(tree).flatMap(([member, place]) =>
      gone.has(place) ? [[terms.of(subjectOf(member)), gone.get(place) ?? ''] as const] : [],
    )
  })
}
