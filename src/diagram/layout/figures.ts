/** Chooses how a diagram is laid out. */
import type {ShownDiagram} from '../scene/shown'
import {figureOf, type Figure} from './figure'
import {sequenceFigureOf} from './sequence-figure'
import {IN_PICTURES} from './sizes'
import {wholeFigureOf} from './whole-figure'

/** Its file, if it has one, chooses no place, size or style. */
export function isLaidOutWhole({layout, items}: ShownDiagram): boolean {
  const isBare = (line: object): boolean =>
    Object.keys(line).every((name) => ['title', 'shown', 'hidden', 'dropped'].includes(name))
  return layout ? layout === 'inside' : [...items.values()].every(isBare)
}

/** `suggested` has places for the boxes of a general view to which its file gives none. */
export async function laidOut(shown: ShownDiagram, suggested?: Figure['places']): Promise<Figure> {
  if (shown.layout === 'sequence') return sequenceFigureOf(shown)
  const isWhole = isLaidOutWhole(shown) && (shown.layout ?? !suggested?.size)
  return isWhole ? wholeFigureOf(shown, IN_PICTURES) : figureOf(shown, suggested)
}
