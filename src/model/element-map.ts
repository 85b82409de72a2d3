/** A map from elements that stays quick when it is large. */
import type {Element} from './element'

const PAGE = 256

/**
 * A `Map` scatters its entries, so once it outgrows the processor's cache every lookup waits for memory. Here, elements
 * that were made one after another lie side by side, and that is also the order in which a model is walked.
 */
export class ElementMap<Value extends number | object> {
  private readonly pages = new Map<number, (Value | undefined)[]>()

  get({serial}: Element): Value | undefined {
    return this.pages.get(Math.floor(serial / PAGE))?.[serial % PAGE]
  }

  set({serial}: Element, value: Value): this {
    const number = Math.floor(serial / PAGE)
    let page = this.pages.get(number)
    if (!page) this.pages.set(number, (page = new Array<Value | undefined>(PAGE).fill(undefined)))
    page[serial % PAGE] = value
    return this
  }
}
