/** The figure of a sequence: lifelines side by side, and each message below the one before it. */
import type {SceneNode} from '../scene/scene'
import type {ShownDiagram} from '../scene/shown'
import {figureFrom, type Figure, type FigureNode} from './figure'
import type {FigureEdge} from './routing'
import {PADDING, wholeWords} from './words'

const GAP = 24
const LEAST_HEAD_WIDTH = 100
/** Of a message that a lifeline sends to itself. */
const LOOP = {width: 30, height: 18}

function framed(frame: SceneNode, shown: ShownDiagram, top: number): [FigureNode[], FigureEdge[]] {
  const title = {...wholeWords(frame.label, 13, Infinity, 'start'), x: PADDING, y: top + PADDING}
  const lifelines = shown.nodes.filter(({outer}) => outer === frame)
  const heads = lifelines.map(({label}) => wholeWords(label, 13, 200))
  const widths = heads.map(({width}) => Math.max(LEAST_HEAD_WIDTH, width + 2 * PADDING))
  const messages = shown.edges
    .filter(({from}) => from.outer === frame)
    .map((edge) => {
      const [from, to] = [lifelines.indexOf(edge.from), lifelines.indexOf(edge.to)]
      return {edge, from, to, words: wholeWords(edge.label, 12, 240, 'start')}
    })
  // A message's words stand right of the leftmost of its lifelines, and reach no other.
  const roomAfter = (at: number): number =>
    Math.max(0, ...messages.filter(({from, to}) => Math.min(from, to) === at).map(({words}) => words.width + GAP))
  const centres: number[] = []
  for (const [at, width] of widths.entries()) {
    const apart = Math.max((width + (widths[at - 1] ?? 0)) / 2 + GAP, roomAfter(at - 1))
    centres.push((centres[at - 1] ?? 0) + apart)
  }
  const headTop = title.y + title.height + GAP
  const headHeight = Math.max(0, ...heads.map(({height}) => height))
  let y = headTop + headHeight + 2 * PADDING
  const edges = messages.map(({edge, from, to, words}): FigureEdge => {
    const [start = 0, end = 0, line] = [centres[from], centres[to], y + GAP / 1.5 + Math.max(words.height, PADDING)]
    y = line + (from === to ? LOOP.height : 0)
    const turn = from === to ? [line, y].map((height) => ({x: start + LOOP.width, y: height})) : []
    const place = {x: Math.min(start, end) + GAP / 2, y: line - words.height - 2}
    return {edge, properties: {}, points: [{x: start, y: line}, ...turn, {x: end, y}], words: {...words, ...place}}
  })
  const nodes = lifelines.map((node, at): FigureNode => {
    const [centre = 0, width = 0, words = title] = [centres[at], widths[at], heads[at]]
    const place = {x: centre - width / 2, y: headTop, width, height: y + GAP - headTop}
    return {...place, node, properties: {}, words: {...words, x: centre - words.width / 2, y: headTop + PADDING}}
  })
  const right = (centres.at(-1) ?? 0) + Math.max((widths.at(-1) ?? 0) / 2, roomAfter(widths.length - 1))
  const size = {width: Math.max(right, title.width + GAP) + GAP, height: y + 2 * GAP - top}
  return [[{x: 0, y: top, ...size, node: frame, properties: {}, words: title}, ...nodes], edges]
}

export function sequenceFigureOf(shown: ShownDiagram): Figure {
  const [nodes, edges]: [FigureNode[], FigureEdge[]] = [[], []]
  for (const frame of shown.nodes.filter(({role}) => role === 'top')) {
    const [ownNodes, ownEdges] = framed(frame, shown, Math.max(0, ...nodes.map(({y, height}) => y + height + GAP)))
    nodes.push(...ownNodes)
    edges.push(...ownEdges)
  }
  return figureFrom(shown.view, nodes, edges)
}
