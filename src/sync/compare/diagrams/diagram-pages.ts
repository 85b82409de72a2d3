/** The diagrams' pages of the ledger: finding them, and adding a pull or a push to them. */
import type {Arrangement} from '../../../diagram/file/arrangement'
import {rootOf, type Element} from '../../../model/element'
import type {EventOrigin, Page} from '../../../syson/project/ledger-page'
import {emptyPage, FILE, presentState, withEvent, withMergedPush, type Contents} from '../../decide/ledger'
import {pathIn, stateOfPath} from '../../decide/member-cells'
import {newPageId, type PageUpdate, type StoredLedger} from '../stored-ledger'
import type {DiagramComparison} from './compare-diagrams'
import type {DiagramCells} from './diagram-cells'
import type {DiagramState} from './diagram-state'

/** The thing that holds the path of the diagram's file. It only tells apart the diagrams of one view. */
const PLACE = 'place'

/** Takes the page of a diagram out of `free`, or else starts one. `paths` are those of all the diagram files. */
export function takePage(free: Page[], owner: Element | undefined, path: string, paths: ReadonlySet<string>): Page {
  const pathOf = (page: Page): string => pathIn(presentState(page, PLACE)) ?? ''
  const isOfView = (page: Page): boolean => !owner || page.view === owner.elementId
  const tests = [(page: Page) => pathOf(page) === path, (page: Page) => !!owner && !paths.has(pathOf(page))]
  const at = tests.map((test) => free.findIndex((page) => isOfView(page) && test(page))).find((index) => index >= 0)
  const [found] = at === undefined ? [] : free.splice(at, 1)
  return found ?? {...emptyPage('diagram', newPageId(owner?.elementId ?? '', path)), view: owner?.elementId}
}

function contentsAt(cells: DiagramCells, path: string, arrangement: Arrangement | undefined): Contents {
  return new Map([...cells.contentsOf(arrangement), [PLACE, stateOfPath(path)]])
}

/** The page, with what SysON held when the diagram was compared. */
export function caughtUp({page, path, remote}: DiagramState, cells: DiagramCells, commits: string[]): Page {
  return remote || presentState(page, FILE)
    ? withEvent(page, contentsAt(cells, path, remote), {commits, isPartial: true})
    : page
}

/** A diagram goes with its view. That is noted too, so that a revert of the deletion is known for one. */
export function pagesOfDeletedViews(
  {sparePages, diagrams, model}: DiagramComparison,
  ledger: StoredLedger,
  origin: EventOrigin,
): PageUpdate[] {
  const pages = [...sparePages, ...diagrams.flatMap(({page, owner}) => (owner ? [] : page))]
  return pages.flatMap((page) => {
    const rootId = presentState(page, FILE) && !model.byElementId(page.view ?? '') ? ledger.rootWith(page) : undefined
    return rootId ? {rootId, page: withEvent(page, new Map([[FILE, {}]]), {...origin, isPartial: true})} : []
  })
}

export async function pagesAfterPull(comparison: DiagramComparison, ledger: StoredLedger): Promise<PageUpdate[]> {
  const {diagrams, cells, history} = comparison
  const isNews = (state: DiagramState): boolean =>
    (state.incoming.length > 0 || !state.recorded) && caughtUp(state, cells, []) !== state.page
  const news = diagrams.flatMap((state) =>
    state.owner && isNews(state) ? {state, rootId: rootOf(state.owner).id} : [],
  )
  if (news.length + pagesOfDeletedViews(comparison, ledger, {commits: []}).length === 0) return []
  const commits = await history.recentCommits()
  return [
    ...news.map(({state, rootId}) => ({rootId, page: caughtUp(state, cells, commits)})),
    ...pagesOfDeletedViews(comparison, ledger, {commits}),
  ]
}

export interface PushedDiagram {
  state: DiagramState
  path: string
  local: Arrangement | undefined
  remote: Arrangement | undefined
}

/** Only the values that the file has count as pushed. A colleague may have moved another box meanwhile. */
export function diagramPageAfterPush(
  {state, path, local, remote}: PushedDiagram,
  cells: DiagramCells,
  origin: EventOrigin,
): Page {
  const takenBack = new Set(state.takenBack.map((aspect) => cells.cellOf(aspect)[0]))
  const [own, held] = [contentsAt(cells, path, local ?? remote), contentsAt(cells, path, remote)]
  return withMergedPush(caughtUp(state, cells, origin.commits), remote ? own : held, held, {
    ...origin,
    takenBack,
    isPartial: true,
  })
}
