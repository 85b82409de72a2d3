import type {Element} from '../../model/element'
import {nameOf} from '../../model/names'
import {kindOf} from '../describe'
import {writeName} from '../language/quoting'
import type {Facts} from './facts'

/** A message about the element that was checked, or about another one, or about an offset in its file. */
export type Fault = string | {at: Element; message: string; offset?: number}

export interface Rule {
  code: string
  /** What must hold. It is the rule's line in the docs. */
  summary: string
  /** The classes of the elements to check. */
  on: string
  check: (element: Element, facts: Facts) => Fault | Fault[] | undefined | false
}

export function withArticle(words: string): string {
  return `${/^(?!us[ae])[aeiou]/.test(words) ? 'an' : 'a'} ${words}`
}

/** Such as `part def Wheel`, or `this connection`. */
export function called(element: Element): string {
  const name = nameOf(element)
  return name === undefined ? `this ${kindOf(element)}` : `${kindOf(element)} ${writeName(name)}`
}
