/** Turns a picture into a PNG, with the fonts of this computer. */
import {SyncError} from '../errors'

/** Twice the size of the SVG is sharp on a slide. */
const ZOOM = 2
const LONGEST_SIDE = 16_000
const ONE_LETTER = '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20"><text y="16">M</text></svg>'

export async function pngOf(svg: string): Promise<Buffer> {
  const {Resvg} = await import('@resvg/resvg-js')
  if (new Resvg(ONE_LETTER).render().pixels.every((byte) => byte === 0))
    throw new SyncError('usage', 'This computer has no font, so a PNG would have no words.', [
      'Install one, such as the package fonts-liberation, or leave out --format png.',
    ])
  const {width, height} = new Resvg(svg, {font: {loadSystemFonts: false}})
  const value = Math.min(ZOOM, LONGEST_SIDE / Math.max(width, height))
  return new Resvg(svg, {fitTo: {mode: 'zoom', value}}).render().asPng()
}
