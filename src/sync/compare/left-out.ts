/** What SysON holds and no text shows, such as a binding that a tool has left without ends. */
import {namingReference, ownerOf} from '../../model/element'
import {allMembers, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {describe} from '../../sysml/describe'
import {Locator} from '../../sysml/diagnostics'
import type {Project} from '../../syson/project/project'
import type {Comparison} from './compare'
import {pathOf} from './file-state'

export interface LeftOut {
  /** Such as `the binding in Rover::rover`. */
  element: string
  elementId: string
  /** Opens SysON with the element selected. */
  url: string
  /** Where its owner is written. */
  file: string
  line: number
}

export async function leftOut({files, reachedModel}: Comparison, project: Project): Promise<LeftOut[]> {
  const linked = files.flatMap((file) => (file.kind === 'linked' && !file.isExcluded ? file : []))
  // A stamp lists such members too, so a project without any need not be compiled.
  const mayHave = linked.filter(
    ({document: {isIntact, stamp}}) => !isIntact || stamp?.members.some(([, place]) => place < 0),
  )
  if (mayHave.length === 0) return []
  const {compilation, storage} = await reachedModel()
  const paths = new Map(linked.map((file) => [file.key, pathOf(file)]))
  const locator = new Locator(compilation, (key) => paths.get(key) ?? key)
  return mayHave
    .flatMap(({document}) => allMembers(document.root))
    .flatMap((member) => {
      // That a diagram shows something which has no name is nothing unfinished.
      const isShowing = isA(member, 'Expose') && namingReference(member)?.target
      const owner = storage.before(member) || isShowing ? undefined : storage.before(ownerOf(member))
      if (!owner) return []
      const [subject, {file, line}] = [subjectOf(member), locator.placeOf(owner)]
      return {
        element: describe(subject),
        elementId: subject.elementId,
        url: `${project.editorUrl}?selection=${subject.id}`,
        file,
        line,
      }
    })
}
