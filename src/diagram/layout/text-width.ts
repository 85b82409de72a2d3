/** How wide a text is in a sans-serif font, with no font at hand. It errs on the wide side. */

/** In ems. The first pattern that fits a character counts. */
const WIDTHS: [RegExp, number][] = [
  [/[\p{Mn}\p{Me}\p{Cf}]/u, 0],
  [/[ijl'.,:;|!]/, 0.33],
  [/[ ftrI()[\]/\\-]/, 0.41],
  [/[mwMW@%]/, 1],
  [/[A-Z&#+<=>^~]/, 0.8],
  [/[ -~«»]/, 0.62],
  [/\p{Extended_Pictographic}/u, 1.4],
  [/[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Hebrew}]/u, 0.8],
]
const WIDE = 1.05

function emsOf(character: string): number {
  return WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? WIDE
}

const ASCII = Array.from({length: 128}, (_, code) => emsOf(String.fromCharCode(code)))

export function textWidth(text: string, fontSize: number): number {
  let ems = 0
  for (const character of text) ems += ASCII[character.charCodeAt(0)] ?? emsOf(character)
  return Math.ceil(ems * fontSize)
}

const graphemes = new Intl.Segmenter('en', {granularity: 'grapheme'})

/** Breaks at spaces, and inside a word only if that is too long by itself. */
export function wrapped(text: string, width: number, fontSize: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    if (textWidth(paragraph, fontSize) <= width) return paragraph
    const lines: string[] = []
    let line = ''
    for (const word of paragraph.split(/(?<= )/)) {
      const isLong = textWidth(word.trimEnd(), fontSize) > width
      for (const piece of isLong ? [...graphemes.segment(word)].map(({segment}) => segment) : [word]) {
        if (line !== '' && textWidth((line + piece).trimEnd(), fontSize) > width) {
          lines.push(line.trimEnd())
          line = ''
        }
        line += piece
      }
    }
    return [...lines, line.trimEnd()]
  })
}

export function widest(lines: readonly string[], fontSize: number): number {
  return lines.reduce((most, line) => Math.max(most, textWidth(line, fontSize)), 0)
}
