/** The pictures of the state machines, actions and sets of connections that have changed, whether or not a view shows them. */
import type {Terms} from '../../diagram/file/terms'
import {fittingKind, isBehaviour, isOfKind, isParameter} from '../../diagram/meaning/contents'
import {pictureOfElement} from '../../diagram/meaning/pictures'
import {ancestorsOf, isEdge} from '../../diagram/scene/exposure'
import type {Element} from '../../model/element'
import {allMembers, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {differenceOf, type Ties} from './marks'
import {changeOfView, type ViewChange} from './views'

const mayBeDrawn = (one: Element): boolean =>
  isEdge(one) ||
  isBehaviour(one) ||
  isParameter(one) ||
  isOfKind(one, 'parts') ||
  isA(one, 'PortUsage') ||
  one.type === 'Membership'

function placesMarkedIn({marks}: Pick<ViewChange, 'marks'>): (number | undefined)[] {
  return [...marks.before.values(), ...marks.after.values()].map(({at}) => at)
}

/** `views` are the changed views. What one of them shows of an inside gets no second picture. */
export function changedInsides(
  [before, after]: [Terms, Terms],
  ties: Ties,
  views: readonly ViewChange[],
): ViewChange[] {
  const {matching, causes} = ties
  const pairOf = (one: Element, isOld: boolean): [Element | undefined, Element | undefined] =>
    isOld ? [one, matching.after(one)] : [matching.before(one), one]
  const holders = new Map<Element, {pair: [Element | undefined, Element | undefined]; at: number}>()
  for (const [at, group] of causes.groups.entries())
    for (const {member, before: old, after: now} of group) {
      const subject = subjectOf(member)
      const hasPicture = (one: Element): boolean => pairOf(one, !now).some((side) => side && fittingKind(side))
      const around = [subject, ...ancestorsOf(subject)]
      const within =
        old && now
          ? []
          : [subject, ...allMembers(subject).map(subjectOf)].filter((one) => matching.isFree(one) && fittingKind(one))
      const outermost = within.filter((one) => !ancestorsOf(one).some((outer) => within.includes(outer)))
      const nearest = around.slice(0, 2).some(mayBeDrawn)
        ? around.filter((one) => !within.includes(one) && hasPicture(one))
        : []
      // A step that has steps of its own is marked in the flow around it too.
      for (const holder of [
        ...nearest.slice(0, nearest[0] === subject ? 2 : 1),
        ...(nearest.length > 0 ? [] : outermost),
      ]) {
        const pair = pairOf(holder, !now)
        if (!holders.has(pair[1] ?? holder)) holders.set(pair[1] ?? holder, {pair, at})
      }
    }
  const isDrawnAsFlow = ({before: old, after: now}: ViewChange): boolean =>
    [old, now].some((side) => side && 'kind' in side && (side.layout ?? side.kind !== 'GeneralView'))
  const shown = new Set(views.filter(isDrawnAsFlow).flatMap(placesMarkedIn))
  return [...holders].flatMap(([element, {pair, at}]) => {
    const kind = pair.map((side) => side && fittingKind(side)).findLast(Boolean)
    const [old, now] = pair.map(
      (side, place) => side && pictureOfElement(side, place === 0 ? before : after, kind).shown,
    )
    const difference = differenceOf(old, now, ties)
    const [change, places] = [changeOfView(old, now, difference), placesMarkedIn(difference)]
    if (!change || (places.length > 0 && places.every((place) => shown.has(place)))) return []
    return {
      view: (pair[1] ? after : before).of(element),
      change,
      file: null,
      before: old,
      after: now,
      at,
      ...difference,
    }
  })
}
