/** A label, broken into lines. */
import type {Placed} from './layout'
import {widest, wrapped} from './text-width'

export const PADDING = 8
export const LEADING = 1.25
/** Any label may be set in bold, which is this much wider. */
export const BOLD = 1.12

export interface Words extends Placed {
  lines: string[]
  size: number
  align: 'start' | 'middle' | 'end'
}

/** Wrapped to the width, with no place yet. */
export function wordsOf(text: string, size: number, width: number, align: Words['align'] = 'middle'): Words {
  const lines = text === '' ? [] : wrapped(text, width / BOLD, size)
  const height = Math.ceil(lines.length * size * LEADING)
  return {x: 0, y: 0, width: Math.ceil(widest(lines, size) * BOLD), height, lines, size, align}
}

/** Likewise, but wider where a single word needs that. */
export function wholeWords(text: string, size: number, width: number, align?: Words['align']): Words {
  return wordsOf(text, size, Math.max(width, widest(text.split(/\s+/), size) * BOLD + 1), align)
}
