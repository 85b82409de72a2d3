/** Duplicates the linked project. SysON finishes a copy even if the request timed out, and then nothing tells its ID. */
import {fingerprint} from '../model/fingerprint'
import {allMembers} from '../model/members'
import type {ProjectInfo} from '../syson/client/server'
import {discard} from '../syson/project/events'
import {Project} from '../syson/project/project'
import {rootsOf, type Snapshot} from '../syson/project/project-zip'
import type {Link} from './link/link'

/** Which of these projects are named as SysON names a copy of the linked one. */
function copiesAmong(projects: readonly ProjectInfo[], {project}: Link): ProjectInfo[] {
  return projects.filter(({name}) => name === `${project.name} - Copy`)
}

/** `projects` are those that the server has now. Returns the ID of the copy. */
export async function duplicate(link: Link, projects: readonly ProjectInfo[]): Promise<string> {
  const {project, workspace} = link
  await workspace.state.noteDuplicating(
    project.id,
    copiesAmong(projects, link).map(({id}) => id),
  )
  const id = await project.server.duplicateProject(project.id)
  await workspace.state.noteDuplicating(project.id, undefined)
  return id
}

/** Whether a copy holds nothing that the original lacks. */
async function isUntouched(copy: Project, original: Project): Promise<boolean> {
  const contentOf = ({documents, diagrams}: Snapshot): string[] => [
    ...rootsOf(documents)
      .flatMap((root) => allMembers(root))
      .map(fingerprint),
    ...diagrams.map(({name}) => name),
  ]
  const own = contentOf(await copy.snapshot())
  const known = new Set(own.length > 0 ? contentOf(await original.snapshot()) : [])
  return own.every((part) => known.has(part))
}

/** Removes the copy that an earlier run from this folder asked for and never got. Any other is only named. */
export async function removeLeftCopy(link: Link, projects: readonly ProjectInfo[]): Promise<void> {
  const {project, workspace, reporter} = link
  const earlier = await workspace.state.readDuplicating(project.id)
  const copies = copiesAmong(projects, link).filter(({id}) => !earlier?.includes(id))
  const left = earlier && copies.length === 1 && copies[0] ? new Project(project.server, copies[0]) : undefined
  if (left && (await isUntouched(left, project))) await discard(left)
  else
    for (const {id, name} of copies)
      reporter.warn(
        `If nobody made the project "${name}" (${id}), a preview that timed out left it. You can then delete it in SysON.`,
      )
  if (earlier) await workspace.state.noteDuplicating(project.id, undefined)
}
