/** Which diagrams a push opens, makes or deletes. It is pure, as the plan for the text is. */
import {chosenIn, EXISTENCE, NOTE, VIEW, type Arrangement, type Wish} from '../../../diagram/file/arrangement'
import {termsIn} from '../../../diagram/file/keys'
import type {Terms} from '../../../diagram/file/terms'
import {filteredOut} from '../../../diagram/scene/exposure'
import type {Element} from '../../../model/element'
import {pathFor, type DiagramComparison} from '../../compare/diagrams/compare-diagrams'
import {takePage} from '../../compare/diagrams/diagram-pages'
import type {DiagramState} from '../../compare/diagrams/diagram-state'
import {readDiagram} from '../../compare/diagrams/reading'
import {undrawnElements, undrawnKeys, undrawnLines} from '../../compare/diagrams/undrawn'
import type {PushOptions} from '../../link/push-options'
import {aimsIn, needsAids} from './aids'
import {viewsOf, whyNotDrawn} from './draw'

export interface DiagramPlan {
  /** The diagrams to open, or to make first, each with its view. */
  opening: Map<DiagramState, Element>
  deleting: DiagramState[]
  /** Their files were deleted, and the push may not delete them. */
  spared: DiagramState[]
  /** Views with no file that `draw` makes a diagram for. */
  drawn: DiagramState[]
  /** The other views that have no diagram, each with the reason. */
  skipped: [view: string, why: string][]
}

function mayDrawMore(
  {model, former, diagrams}: DiagramComparison,
  {remote, local, log, recorded}: DiagramState,
): boolean {
  if (!remote || !local) return false
  if (needsAids(remote.owner, aimsIn(model.terms, diagrams))) return true
  if (local.items.get(VIEW)?.table !== undefined) return false
  const atFirst = (): string[] => {
    const reading = readDiagram(remote.diagram, former)
    return reading ? undrawnElements(reading, undefined) : []
  }
  const known = new Set((log ?? recorded) ? [...(log?.undrawn ?? []), ...(recorded?.stored.undrawn ?? [])] : atFirst())
  // What was drawn at the last sync and is gone with no change to the text was taken off in SysON.
  const isTakenOff = (key: string): boolean => model === former && !!recorded?.base?.items.has(key)
  const lines = {view: local.view, items: new Map([...local.items].filter(([key]) => !isTakenOff(key)))}
  const undrawn = [...undrawnElements(remote, local), ...undrawnLines(remote, lines, model.terms)]
  const isRemade = undrawnKeys(remote, local, model.terms).some((key) =>
    termsIn(key).some((term) => {
      const id = recorded?.stored.ids[term]
      return !!id && !model.byElementId(id)
    }),
  )
  return isRemade || undrawn.some((hash) => !known.has(hash))
}

/** Hides and shows the boxes on which the view's filters have changed their mind with this push. */
export function refiltered({model, former}: DiagramComparison, {remote, local}: DiagramState): Wish[] {
  const before = remote && local && model !== former && former.byElementId(remote.owner.elementId)
  if (!before) return []
  const [was, is] = [before, remote.owner].map(
    (view) => new Set([...filteredOut(view)].map(({elementId}) => elementId)),
  )
  return [...remote.drawn.values()].flatMap((item) => {
    const isOut = is?.has(item.element.elementId)
    const isBox = item.kind === 'node' && (item.role === 'top' || item.role === 'nested')
    return isBox && isOut !== was?.has(item.element.elementId)
      ? {key: item.key, name: 'hidden', value: isOut ? '' : undefined}
      : []
  })
}

export function planDiagrams(
  comparison: DiagramComparison,
  selected: DiagramState[],
  targets: ReadonlySet<string>,
  options: PushOptions,
): DiagramPlan {
  const {model, folder, taken} = comparison
  const plan: DiagramPlan = {opening: new Map(), deleting: [], spared: [], drawn: [], skipped: []}
  for (const state of selected) {
    const {local, owner, outgoing, log} = state
    if (!local && outgoing.includes(EXISTENCE)) (options.allowDiagramLoss ? plan.deleting : plan.spared).push(state)
    else if (!owner || (!state.remote && owner.type !== 'ViewUsage')) continue
    else if (
      outgoing.length > 0 ||
      (state.remote && log?.isBuilding) ||
      mayDrawMore(comparison, state) ||
      refiltered(comparison, state).length > 0
    )
      plan.opening.set(state, owner)
  }
  const filed = new Set(comparison.diagrams.map(({owner}) => owner))
  for (const owner of options.draw ? viewsOf([...model.roots.values()]) : []) {
    if (filed.has(owner) || targets.has(owner.id)) continue
    const [view, why] = [model.terms.of(owner), whyNotDrawn(owner)]
    if (why) {
      plan.skipped.push([view, why])
      continue
    }
    const path = pathFor(folder, view, [...taken, ...plan.drawn.map((one) => one.path)])
    const page = takePage([...comparison.sparePages], owner, path, new Set(taken))
    const state = {
      view,
      owner,
      path,
      paths: [path],
      page,
      outgoing: [EXISTENCE],
      incoming: [],
      contested: [],
      takenBack: [],
      why: [],
    }
    plan.drawn.push(state)
    plan.opening.set(state, owner)
  }
  return plan
}

/** Without the lines that name what is gone and hold nothing to come back to. */
export function withoutDeadLines({view, items}: Arrangement, terms: Terms): Arrangement {
  const living = [...items].filter(
    ([key, line]) => chosenIn(line).length > 0 || NOTE in line || termsIn(key).every(terms.find),
  )
  return {view, items: new Map(living)}
}
