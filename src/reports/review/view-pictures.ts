/** A changed view as two pictures, with what differs marked in them. */
import type {Figure} from '../../diagram/layout/figure'
import {isLaidOutWhole, laidOut} from '../../diagram/layout/figures'
import {grown, spanOf, unionOf} from '../../diagram/layout/geometry'
import type {Placed} from '../../diagram/layout/layout'
import {figureSvg} from '../../diagram/svg/svg'
import type {Mark} from '../../diagram/svg/svg-parts'
import {tableSvg} from '../../diagram/svg/table-svg'
import type {ViewMark} from './marks'
import {sharedFigures} from './shared-layout'
import type {ViewChange} from './views'

const LARGE = 450

export type SideName = 'before' | 'after'
export type Pictures = Partial<Record<SideName, string>>

/** So little is left of a large picture that one frame for both versions would be mostly empty. */
function isReplaced({before, after, keys}: ViewChange): boolean {
  const [old = [], now = []] = [before, after].map((shown) => (shown && 'nodes' in shown ? shown.nodes : []))
  const present = new Set(now.map(({key}) => key))
  const kept = old.filter(({key}) => present.has(keys.get(key) ?? key)).length
  return Math.max(old.length, now.length) > 12 && kept * 5 < Math.max(old.length, now.length)
}

async function figuresOf(change: ViewChange): Promise<Partial<Record<SideName, Figure>>> {
  const {before, after, keys} = change
  const [old, now] = [before, after].map((shown) => (shown && 'nodes' in shown ? shown : undefined))
  if (old && now && isReplaced(change)) return {before: await laidOut(old), after: await laidOut(now)}
  if (old && now && isLaidOutWhole(old) && isLaidOutWhole(now) && old.kind === now.kind)
    return sharedFigures(old, now, keys)
  const newer = now && (await laidOut(now))
  const places = [...keys].flatMap(([key, next]) => {
    const place = newer?.places.get(next)
    return place ? [[key, place] as const] : []
  })
  return {before: old && (await laidOut(old, new Map(places))), after: newer}
}

/** What a reader must see of each mark: a box or its name, and what a line joins. The middle of a long line says nothing. */
function spotsIn(figure: Figure | undefined, marks: ReadonlyMap<string, ViewMark>): Placed[] {
  const nodes = figure?.nodes.filter(({node}) => marks.has(node.key)) ?? []
  const edges = figure?.edges.filter(({edge}) => marks.has(edge.key)) ?? []
  const isSmall = ({width, height}: Placed): boolean => width <= LARGE && height <= LARGE
  const ends = edges.flatMap(({edge, points, words}) => {
    const tips = [points[0], points.at(-1)].flatMap((point) => (point ? spanOf(point, point) : []))
    const boxes = figure?.nodes.filter(({node}) => node === edge.from || node === edge.to) ?? []
    const named = boxes.filter(isSmall).map((box) => unionOf([box, box.words]))
    return [...tips, ...named, ...(words.lines.length > 0 && isSmall(unionOf(tips)) ? [words] : [])]
  })
  return [...nodes.map((one) => (isSmall(one) ? one : one.words)), ...ends].map((spot) => grown(spot, 12))
}

/** Both have the same frame, and what has no place in a file has the same one in both. `link` adds to a mark. */
export async function picturesOf(
  change: ViewChange,
  link: (mark: ViewMark, side: SideName) => Mark = (mark) => mark,
): Promise<Pictures & {spots: Record<SideName, Placed[]>}> {
  const figures = await figuresOf(change)
  const bounds = unionOf([figures.before?.bounds ?? [], figures.after?.bounds ?? []].flat())
  const draw = (side: SideName): string | undefined => {
    const [shown, drawn] = [change[side], figures[side]]
    const marks = new Map([...change.marks[side]].map(([key, mark]) => [key, link(mark, side)]))
    return drawn
      ? figureSvg(drawn, {marks, bounds: isReplaced(change) ? undefined : bounds})
      : shown && 'rows' in shown
        ? tableSvg(shown, marks)
        : undefined
  }
  const spots = {
    after: spotsIn(figures.after, change.marks.after),
    before: spotsIn(figures.before, change.marks.before),
  }
  return {after: draw('after'), before: draw('before'), spots}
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
