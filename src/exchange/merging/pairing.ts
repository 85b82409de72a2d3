/** Pairs the rows of a file with what the model has. */
import {addTo} from '../../model/groups'
import type {Item} from '../document'

/** Adds the pairs that have the same clue, among those that have no partner yet. Several with one clue pair up in their order. */
export function pairBy<T>(
  pairs: Map<Item | undefined, T>,
  items: readonly Item[],
  candidates: readonly T[],
  clueOfItem: (item: Item) => string | undefined,
  clueOf: (candidate: T) => string | undefined,
): void {
  const open = items.filter((item) => !pairs.has(item))
  if (open.length === 0) return
  const [taken, waiting] = [new Set(pairs.values()), new Map<string | undefined, T[]>()]
  for (const candidate of candidates.toReversed())
    if (!taken.has(candidate)) addTo(waiting, clueOf(candidate), candidate)
  for (const item of open) {
    const clue = clueOfItem(item)
    const partner = clue ? waiting.get(clue)?.pop() : undefined
    if (partner) pairs.set(item, partner)
  }
}
