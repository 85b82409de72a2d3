/** Chooses how a diagram is laid out. */
import type {ShownDiagram} from '../scene/shown'
import {figureOf, type Figure} from './figure'
import {insideFigureOf} from './inside-figure'
import {sequenceFigureOf} from './sequence-figure'

/** `suggested` has places for the boxes of a general view. Any other picture is laid out as a whole. */
export async function laidOut(shown: ShownDiagram, suggested?: Figure['places']): Promise<Figure> {
  if (shown.layout === 'sequence') return sequenceFigureOf(shown)
  return shown.layout === 'inside' ? insideFigureOf(shown) : figureOf(shown, suggested)
}
