/** Puts the `extras` into `order`, each after the nearest item that precedes it in `sequence` and is there already. */
export function weave<T>(order: readonly T[], sequence: readonly T[], extras: ReadonlySet<T>): T[] {
  const followers = new Map<T | undefined, T[]>([undefined, ...order].map((item) => [item, []]))
  let anchor: T | undefined
  for (const item of sequence) {
    if (extras.has(item)) followers.get(anchor)?.push(item)
    else if (followers.has(item)) anchor = item
  }
  return [...followers].flatMap(([item, following]) => (item === undefined ? following : [item, ...following]))
}
