/** A changed view as two pictures, with what differs marked in them. */
import type {Figure} from '../../diagram/layout/figure'
import {laidOut} from '../../diagram/layout/figures'
import {unionOf} from '../../diagram/layout/geometry'
import type {Shown} from '../../diagram/scene/shown'
import {figureSvg} from '../../diagram/svg/svg'
import type {Mark} from '../../diagram/svg/svg-parts'
import {tableSvg} from '../../diagram/svg/table-svg'
import type {ViewChange, ViewMark} from './views'

export type SideName = 'before' | 'after'
export type Pictures = Partial<Record<SideName, string>>

/** Both have the same frame, and in a general view a box with no place in a file has the same one in both. `link` adds to a mark. */
export async function picturesOf(
  change: ViewChange,
  link: (mark: ViewMark, side: SideName) => Mark = (mark) => mark,
): Promise<Pictures> {
  const figure = async (shown: Shown | undefined, places?: Figure['places']): Promise<Figure | undefined> =>
    shown && 'nodes' in shown ? laidOut(shown, places) : undefined
  const after = await figure(change.after)
  const places = [...change.keys].flatMap(([key, next]) => {
    const place = after?.places.get(next)
    return place ? [[key, place] as const] : []
  })
  const figures = {before: await figure(change.before, new Map(places)), after}
  const bounds = unionOf([figures.before?.bounds ?? [], after?.bounds ?? []].flat())
  const draw = (side: SideName): string | undefined => {
    const [shown, drawn] = [change[side], figures[side]]
    const marks = new Map([...change.marks[side]].map(([key, mark]) => [key, link(mark, side)]))
    return drawn ? figureSvg(drawn, marks, bounds) : shown && 'rows' in shown ? tableSvg(shown, marks) : undefined
  }
  return {after: draw('after'), before: draw('before')}
}

/** Such as `2 added, 1 moved`. */
export function tallyOf({marks}: ViewChange): string {
  const all = [...marks.after.values(), ...[...marks.before.values()].filter(({change}) => change === 'removed')]
  const counts = (['added', 'removed', 'modified', 'moved'] as const).flatMap((kind) => {
    const {length} = all.filter(({change}) => change === kind)
    return length > 0 ? `${length} ${kind}` : []
  })
  return counts.join(', ')
}
