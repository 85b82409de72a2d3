/** How wide a text is in a sans-serif font, with no font at hand. It errs on the wide side. */

/** In ems. The first pattern that fits a character counts. */
const WIDTHS: [RegExp, number][] = [
  [/[\p{Mn}\p{Me}\p{Cf}]/u, 0],
  [/[ijl'.,:;|!]/, 0.3],
  [/[ ftrI()[\]/\\-]/, 0.38],
  [/[mwMW@%]/, 0.95],
  [/[A-Z&]/, 0.75],
  [/[ -~«»]/, 0.59],
  [/\p{Extended_Pictographic}/u, 1.4],
  [/[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Hebrew}]/u, 0.8],
]
const WIDE = 1.05

export function textWidth(text: string, fontSize: number): number {
  let ems = 0
  for (const character of text) ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? WIDE
  return Math.ceil(ems * fontSize)
}
