/** Follows one element back through the commits: through renames, moves, changes of kind, and times when it was not there. */
import {elementsNamed, findElement, segmentsIn} from '../../analysis/lookup'
import type {ModelVersion} from '../../analysis/model-version'
import type {MemberChange} from '../../model/changes'
import type {Element} from '../../model/element'
import {memberOf, subjectOf} from '../../model/members'
import {namePath} from '../../model/names'
import type {DescribedChange} from '../../reports/review/report'
import {qualifiedName} from '../../sysml/describe'
import {writeQualifiedName} from '../../sysml/language/quoting'
import {diagramChanges} from './diagram-changes'
import type {Past, PastCommit} from './past'
import {spotOf, type Direction, type Spot, type Step} from './step'

/** An element in one commit. Without a spot it is not there, and an earlier commit that removed that name is looked for. */
export interface Position {
  name: string
  spot?: Spot
  isView?: boolean
}

export interface TrailStep {
  step: Step
  parent?: string
  /** Where the element is in the commit, and in the parent. */
  position: Position
  earlier: Position
  /** To the element, or to anything in it. */
  changes: DescribedChange[]
}

export function positionOf(model: ModelVersion, element: Element): Position {
  return {name: qualifiedName(element), spot: spotOf(model, element), isView: element.type === 'ViewUsage'}
}

/** Whether a name stands more often on one side of a step than on the other, which is quicker to tell than why. */
function changesCount({models}: Step, name: string): boolean {
  const [word = ''] = name.match(/[\p{L}\p{N}_]+/gu)?.sort((a, b) => b.length - a.length) ?? []
  const whole = new RegExp(`(?<![\\p{L}\\p{N}_])${word}(?![\\p{L}\\p{N}_])`, 'gu')
  const countIn = (side: Direction): number =>
    models.reduce((sum, file) => sum + (file[side]?.match(whole)?.length ?? 0), 0)
  return countIn('before') !== countIn('after')
}

/** For an element that is not there: the name that it would have had before the step, and the element, if the step took it away. */
function missingBefore(step: Step, name: string): {name: string; leaving?: Element} {
  const segments = segmentsIn(name)
  if (!segments.some((segment) => changesCount(step, segment))) return {name}
  const {before, after, matching} = step.compared()
  const [owner] = segments.length > 1 ? elementsNamed(after, writeQualifiedName(segments.slice(0, -1))) : []
  const formerOwner = owner && matching.before(owner)
  const former = formerOwner ? writeQualifiedName([...namePath(formerOwner), ...segments.slice(-1)]) : name
  const staying = new Set(elementsNamed(after, name))
  const candidates = [...elementsNamed(before, name), ...elementsNamed(before, former)]
  return {name: former, leaving: candidates.find((element) => !staying.has(matching.after(element)!))}
}

function isIn(member: Element | undefined, element: Element | undefined): boolean {
  return !!member && !!element && (subjectOf(member) === element || isIn(member.owner, element))
}

function stepBack(step: Step, position: Position): Pick<TrailStep, 'earlier' | 'changes'> {
  const {spot, name, isView} = position
  const ofDiagram = (): DescribedChange[] =>
    isView ? diagramChanges(step).filter((change) => change.name === name) : []
  // A view's diagram file goes by its qualified name, which must therefore be known in every commit.
  const unchanged =
    spot && !(isView && step.models.some(({path}) => path === spot.path)) && step.unchangedSpot(spot, 'before')
  if (unchanged) return {earlier: {...position, spot: unchanged}, changes: ofDiagram()}
  const {name: former, leaving} = spot ? {name} : missingBefore(step, name)
  if (!spot && !leaving) return {earlier: {name: former}, changes: []}
  const compared = step.compared()
  const {matching, before, after} = compared
  const now = spot ? step.elementAt(spot, 'after') : matching.after(leaving!)
  const old = leaving ?? (now && matching.before(now))
  // What comes or goes with its owner is no change of its own in a review. Here it is.
  const whole = (change: 'added' | 'removed', element: Element): MemberChange[] => [
    {change, member: memberOf(element), [change === 'added' ? 'after' : 'before']: memberOf(element)},
  ]
  const changes =
    old && now
      ? compared.changes.filter((change) => isIn(change.after, now) || isIn(change.before, old))
      : now
        ? whole('added', now)
        : old
          ? whole('removed', old)
          : []
  return {
    earlier: old ? positionOf(before, old) : {name: now ? positionOf(after, now).name : name},
    changes: [...changes.map((change) => compared.describe(change)), ...ofDiagram()],
  }
}

export async function* trailOf(past: Past, start: Position): AsyncGenerator<{commit: PastCommit; steps: TrailStep[]}> {
  const positions = new Map<string | undefined, Position>([[past.tip, start]])
  for await (const commit of past.commits()) {
    const position = positions.get(commit.id) ?? start
    const steps = commit.parents.map(({id, step}) => ({step, parent: id, position, ...stepBack(step, position)}))
    for (const {parent, earlier} of steps) if (!positions.get(parent)?.spot) positions.set(parent, earlier)
    yield {commit, steps}
  }
}

/** Where a user's name leads at the newest end. */
export function startFor(model: ModelVersion, name: string): Position {
  const element = findElement(model, name)
  return element ? positionOf(model, element) : {name}
}
