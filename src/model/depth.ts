/**
 * SysON saves a document of any depth, but reads back only 255 levels of JSON, which is three for each element. A
 * deeper document is lost whole the next time that its project is loaded.
 */
import {childrenOf, type Element} from './element'

const MAX_DEPTH = 83

export const TOO_DEEP = 'this is nested too deeply for SysON to read back; split the expression, or nest fewer bodies'

/** The first element that lies too deep, if `element` is `depth` levels below its root. */
export function tooDeep(element: Element, depth = 0): Element | undefined {
  if (depth > MAX_DEPTH) return element
  for (const child of childrenOf(element)) {
    const found = tooDeep(child, depth + 1)
    if (found) return found
  }
  return undefined
}

export function depthOf({owner}: Element): number {
  return owner ? depthOf(owner) + 1 : 0
}
