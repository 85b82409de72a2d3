/** Adds to the ledger what a pull is about to take, so that every other clone can tell those values from edits. */
import {emptyPatch} from '../../model/patch'
import {RequestForbidden} from '../../syson/client/faults'
import {PatchSender} from '../../syson/patch/patch-sender'
import {NotAllowed} from '../../syson/project/project'
import type {Snapshot} from '../../syson/project/project-zip'
import type {Comparison} from '../compare/compare'
import {librariesPageAfter, type DependencyState} from '../compare/dependencies'
import type {DiagramComparison} from '../compare/diagrams/compare-diagrams'
import {pagesAfterPull} from '../compare/diagrams/diagram-pages'
import type {FileState} from '../compare/file-state'
import {readOnlyDocuments} from '../compare/read-only'
import {withPages, type PageUpdate} from '../compare/stored-ledger'
import {currentPage, isNoted} from '../decide/text-page'
import type {Link} from '../link/link'

export interface Taken {
  /** The files that this pull brings in step with SysON, or finds so for the first time. */
  files: FileState[]
  diagrams: DiagramComparison | undefined
  dependencies: DependencyState[]
}

const WITHOUT_RIGHT =
  "You may not edit this project, so SysON cannot note what you pull. Use 'pull --commit': a pull that you commit by " +
  'hand looks like your own edit to everyone else, and could undo a later change in SysON.'

/** Returns the project as it is then, or nothing if somebody else has written to the same pages since it was read. */
export async function notePull(link: Link, comparison: Comparison, taken: Taken): Promise<Snapshot | undefined> {
  const {ledger, snapshot, history, state, viewpoint} = comparison
  const behind = taken.files
    .map((file) => ({file, held: ledger.heldFor(file, state.sent)}))
    .filter(({held}) => !isNoted(held))
  const commits = (): Promise<string[]> => history.recentCommits()
  const unproven = behind.filter(({file}) => file.document && !ledger.hasPageOn(file.document.root.id))
  const {readOnly} = await readOnlyDocuments(
    link,
    unproven.map(({file}) => file),
  )
  const texts = await Promise.all(
    behind
      .filter(({file}) => !readOnly.has(file.key))
      .map(async ({file, held}) => ({file, page: currentPage(held, viewpoint.clone, await commits()).page})),
  )
  const linked = texts.flatMap(({file: {document}, page}) => (document ? {document, page} : []))
  const updates: PageUpdate[] = [
    ...linked.map(({document, page}) => ({rootId: document.root.id, page})),
    ...(taken.diagrams ? await pagesAfterPull(taken.diagrams, ledger) : []),
  ]
  const libraries = await librariesPageAfter(ledger, taken.dependencies, commits)
  const detached = [...texts.flatMap(({file, page}) => (file.document ? [] : page)), ...(libraries ? [libraries] : [])]
  const pages = updates.length + detached.length > 0 ? ledger.changesFor(updates, detached) : []
  if (pages.length === 0) return snapshot
  // A push by a release that keeps no ledger changes the stamp alone.
  const stamps = linked.map(({document}) => ({rootId: document.root.id, expected: document.stampSource}))
  try {
    return (await new PatchSender(link.project).apply(emptyPatch(), stamps, pages)) && withPages(snapshot, pages)
  } catch (error) {
    if (!(error instanceof NotAllowed || error instanceof RequestForbidden)) throw error
    if (await link.workspace.state.isFirstTime(`read-only-${encodeURIComponent(link.project.id)}`))
      link.reporter.warn(WITHOUT_RIGHT)
    return snapshot
  }
}
