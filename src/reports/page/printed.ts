/** A picture on paper. One that is too large for a sheet is cut into parts, after a map that shows where each lies. */
import {unionOf} from '../../diagram/layout/geometry'
import type {Placed} from '../../diagram/layout/layout'
import {markup, Markup} from './markup'

export interface Pane {
  svg: string
  /** Unique in the page. */
  id: string
  /** `before` or `after`, where there are two. */
  side?: string
  /** The places that a printed page must show, if the picture is too large for it. */
  spots?: readonly Placed[]
}

/** What a sheet of paper holds of a picture whose smallest words are then six points high. */
const SHEET = {width: 900, height: 1150, scale: 0.75}
const MAP = {width: 675, height: 260}
const MOST_PARTS = 12
/** How much neighbouring parts share, where the sheet has room, so that a reader sees how they join. */
const OVERLAP = 150

export const captionOf = (side = ''): string => side.replace(/^./, (first) => first.toUpperCase())

function boundsOf(svg: string): Placed {
  const [x = 0, y = 0, width = 0, height = 0] = /viewBox="([^"]*)"/.exec(svg)?.[1]?.split(' ').map(Number) ?? []
  return {x, y, width, height}
}

/** Cuts one side of a picture into as few equal stretches as fit the sheet. */
function stretchesOf(start: number, length: number, room: number): {start: number; length: number}[] {
  const count = Math.max(1, Math.ceil(length / room))
  const each = Math.min(length, room, Math.ceil((length + (count - 1) * OVERLAP) / count))
  const step = (length - each) / Math.max(1, count - 1)
  return Array.from({length: count}, (_, at) => ({start: start + Math.round(at * step), length: each}))
}

/** The pieces in which a picture is printed: all of it, or else what lies around the spots. */
function partsOf(bounds: Placed, spots: readonly Placed[]): Placed[] {
  if (spots.length > 0 && (bounds.width > SHEET.width || bounds.height > SHEET.height))
    return partsAround(spots, bounds)
  const columns = stretchesOf(bounds.x, bounds.width, SHEET.width)
  return stretchesOf(bounds.y, bounds.height, SHEET.height).flatMap((row) =>
    columns.map((column) => ({x: column.start, y: row.start, width: column.length, height: row.length})),
  )
}

function partsAround(spots: readonly Placed[], bounds: Placed): Placed[] {
  const size = {width: Math.min(bounds.width, SHEET.width), height: Math.min(bounds.height, SHEET.height / 2 - 40)}
  const within = (wish: number, low: number, room: number): number =>
    Math.round(Math.min(Math.max(wish, low), low + room))
  const at = (x: number, y: number): Placed => ({
    x: within(x, bounds.x, bounds.width - size.width),
    y: within(y, bounds.y, bounds.height - size.height),
    ...size,
  })
  // Each spot joins the first group that still fits one part with it.
  const groups: Placed[] = []
  const fits = ({width, height}: Placed): boolean => width <= size.width && height <= size.height
  for (const spot of spots.toSorted((a, b) => a.y - b.y || a.x - b.x)) {
    const group = groups.find((one) => fits(unionOf([one, spot])))
    if (group) Object.assign(group, unionOf([group, spot]))
    else groups.push(unionOf([spot]))
  }
  return groups.map(({x, y, width, height}) => at(x + (width - size.width) / 2, y + (height - size.height) / 2))
}

/** It has no words, since nobody could read them at this size. */
function mapOf({id, side}: Pane, bounds: Placed, parts: readonly Placed[]): Markup {
  const scale = Math.min(MAP.width / bounds.width, MAP.height / bounds.height)
  const frames = parts.map(
    ({x, y, width, height}, at) =>
      markup`<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="none" stroke="#000" stroke-width="${1 / scale}"/><text x="${x + 3 / scale}" y="${y + 15 / scale}" font-size="${15 / scale}" font-weight="700">${at + 1}</text>`,
  )
  const caption = side ? `${captionOf(side)}: where the parts lie` : 'Where the parts lie'
  return markup`<figure class="map"><figcaption>${caption}</figcaption><svg width="${Math.round(bounds.width * scale)}" viewBox="${bounds.x} ${bounds.y} ${bounds.width} ${bounds.height}"><use href="#${id}"/>${frames}</svg></figure>`
}

/** Pictures in one frame are cut alike, and each piece stands beside its counterpart. */
export function printed(panes: readonly Pane[]): Markup {
  const [bounds = boundsOf(''), other = bounds] = panes.map(({svg}) => boundsOf(svg))
  if (JSON.stringify(bounds) !== JSON.stringify(other)) return markup`${panes.map((pane) => printed([pane]))}`
  const all = partsOf(
    bounds,
    panes.flatMap(({spots = []}) => spots),
  )
  const [parts, last] = [all.slice(0, MOST_PARTS), panes.at(-1)]
  const font = new Markup(/font-family="[^"]*"/.exec(panes[0]?.svg ?? '')?.[0] ?? '')
  const isWhole = all.length === 1 && all[0]?.width === bounds.width && all[0].height === bounds.height
  const pieces = parts.map(({x, y, width, height}, at) => {
    const sides = panes.map(({id, side}) => {
      const caption = [captionOf(side), !isWhole && (all.length > 1 ? `part ${at + 1} of ${all.length}` : 'detail')]
        .filter(Boolean)
        .join(', ')
      return markup`<figure><figcaption>${caption}</figcaption><svg width="${Math.round(width * SHEET.scale)}" viewBox="${x} ${y} ${width} ${height}" ${font}><use href="#${id}"/></svg></figure>`
    })
    return markup`<div class="part">${sides}</div>`
  })
  return markup`<div class="printed" aria-hidden="true">${last && all.length > 1 && mapOf(last, bounds, parts)}${pieces}${all.length > MOST_PARTS && markup`<p class="faint">The other parts are on the screen only.</p>`}</div>`
}
