/** Requirements tools such as Jama and Polarion export rich text into a sheet's cells as HTML. */
import {Parser} from 'htmlparser2'
import {LIMITS} from '../document'
import type {Xml} from './xml'

/** A cell that only mentions a tag, as in `It shall show <b> in bold`, is plain text. */
const WRAPPED_IN_BLOCKS = /^<(p|div|ul|ol|table|html|h[1-6])(\s[^<>]*)?>.*<\/(p|div|ul|ol|table|html|h[1-6])>$/is

/** Nothing for a cell that is not HTML, or that is nested too deeply to be read as such. */
export function htmlIn(cell: string): Xml | undefined {
  if (!WRAPPED_IN_BLOCKS.test(cell)) return undefined
  const top: Xml = {name: 'div', attributes: {}, children: []}
  const open = [top]
  let deepest = 0
  new Parser({
    onopentag: (name, attributes): void => {
      const element = {name, attributes, children: []}
      if (name !== 'style') open.at(-1)?.children.push(element)
      deepest = Math.max(deepest, open.push(element))
    },
    ontext: (text): void => void open.at(-1)?.children.push(text.replaceAll('\u00a0', ' ')),
    onclosetag: (): void => void open.pop(),
  }).end(cell)
  return deepest > LIMITS.xmlLevels ? undefined : top
}
