/** The picture as a Mermaid flowchart. */
import type {Picture} from './report'

/** Fill and stroke for each kind of change. The text on them is always dark. */
export const COLOURS = {
  added: ['#d3f5dc', '#1a7f37'],
  removed: ['#ffdcd9', '#cf222e'],
  modified: ['#fff1b8', '#9a6700'],
  renamed: ['#d6ecff', '#0969da'],
  moved: ['#ecdfff', '#8250df'],
} as const

export function shortened(text: string, length = 40): string {
  const characters = [...text.replace(/\s+/g, ' ')]
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('')
}

/** Anything that Mermaid, Markdown or HTML might act on becomes a character code. */
function label(text: string): string {
  return shortened(text).replace(/[^\p{L}\p{N} …]/gu, (character) => `#${character.codePointAt(0)};`)
}

export function mermaid({nodes, edges}: Picture): string {
  return [
    'flowchart LR',
    ...nodes.map(
      ({kind, label: name, change}, at) =>
        `  n${at}["«${label(kind)}»<br>${label(name)}${change ? `<br>(${change})` : ''}"]${change ? `:::${change}` : ''}`,
    ),
    ...edges.map(({from, to, label: verb}) => `  n${from} -->|"${label(verb)}"| n${to}`),
    ...Object.entries(COLOURS).map(
      ([change, [fill, stroke]]) => `  classDef ${change} fill:${fill},stroke:${stroke},color:#1f2328`,
    ),
  ].join('\n')
}
