/** A name that found nothing when it was pushed has no target in SysON. A later push sets it, with no edit of its text. */
import {lacksTarget, subtree, type Element} from '../../model/element'
import type {Comparison} from '../compare/compare'
import {isInStep} from '../compare/file-state'

/** How many stored references would get a target. Nothing is compiled unless one lacks it. */
export async function countHealable({files, reachedModel}: Comparison, readOnly: ReadonlySet<string>): Promise<number> {
  const open = files
    .filter((file) => isInStep(file) && !file.isExcluded && !readOnly.has(file.key))
    .flatMap(({document}) => (document ? subtree(document.root).filter(lacksTarget) : []))
  if (open.length === 0) return 0
  const {storage} = await reachedModel()
  const isFound = (stored: Element): boolean => {
    const written = storage.before(stored)
    return (
      written?.type === stored.type &&
      written.references.some(
        ({feature, spelling, target}) =>
          spelling &&
          target &&
          !stored.references.some((one) => one.feature === feature) &&
          (target.library ?? storage.after(target)),
      )
    )
  }
  return open.filter(isFound).length
}
