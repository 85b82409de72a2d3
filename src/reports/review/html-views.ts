/** The part of the HTML review that shows the changed views. */
import {escapeXml, MARKS} from '../../diagram/svg/svg-parts'
import {picturesOf, tallyOf, type SideName} from './view-pictures'
import type {ViewChange} from './views'

export interface ViewsPart {
  html: string
  /** For the position of a change: the ID of a mark that leads to it in each view, with that view's name. */
  ways: Map<number, Map<string, string>>
}

const CAPTIONS: Record<SideName, string> = {before: 'Before', after: 'After'}
const TOOLS =
  '<button data-zoom="1.25" aria-label="Zoom in">+</button><button data-zoom="0.8" aria-label="Zoom out">−</button><button data-zoom="0">Fit</button>'

export async function viewsPart(views: readonly ViewChange[]): Promise<ViewsPart> {
  const ways: ViewsPart['ways'] = new Map()
  const blocks: string[] = []
  let count = 0
  for (const one of views) {
    const pictures = await picturesOf(one, ({change, at}) => {
      if (at === undefined) return {change}
      const [id, known] = [`mark-${count++}`, ways.get(at) ?? new Map<string, string>()]
      ways.set(at, known.has(one.view) ? known : known.set(one.view, id))
      return {change, id, href: `#change-${at}`}
    })
    const name = escapeXml(one.view)
    const figures = (['before', 'after'] as const).flatMap((side) =>
      pictures[side]
        ? `<figure class="${side}"><figcaption>${CAPTIONS[side]}</figcaption><div class="pane" tabindex="0" role="group" aria-label="${name}, ${side}">${pictures[side]}</div></figure>`
        : [],
    )
    const overlay = figures.length > 1 ? '<button class="overlay" aria-pressed="false">Overlay</button>' : ''
    blocks.push(
      `<details class="view"${one.change === 'rearranged' ? '' : ' open'}><summary><code>${name}</code> ${one.change} <span class="place">${tallyOf(one)}</span></summary>` +
        `<p class="tools">${TOOLS}${overlay}</p><div class="panes">${figures.join('')}</div></details>`,
    )
  }
  const legend = Object.entries(MARKS).map(
    ([change, {sign, colour}]) => `<b class="sign" style="background:${colour}">${sign}</b> ${change}`,
  )
  const help = 'Drag or use the arrow keys to pan; + and − zoom. A marked box leads to its change.'
  return {
    ways,
    html:
      views.length > 0
        ? `<h2>Diagrams</h2><p class="place">${legend.join(' ')} &nbsp; ${help}</p>\n${blocks.join('\n')}`
        : '',
  }
}
