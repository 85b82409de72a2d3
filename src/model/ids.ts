import {createHash} from 'node:crypto'

const IDS_PER_BLOCK = 512

/**
 * UUIDs that follow from a seed, leaving out those that are `taken`. A push that is run again then sends the same
 * bytes, and can go on from those that have arrived.
 */
export function* seededIds(seed: string, taken: ReadonlySet<string>): Generator<string, never> {
  for (let block = 0; ; block++) {
    const hex = createHash('shake256', {outputLength: IDS_PER_BLOCK * 15})
      .update(`${block} ${seed}`)
      .digest('hex')
    for (let at = 0; at < hex.length; at += 30) {
      const part = (start: number, end: number): string => hex.slice(at + start, at + end)
      const id = [part(0, 8), part(8, 12), `4${part(12, 15)}`, `8${part(15, 18)}`, part(18, 30)].join('-')
      if (!taken.has(id)) yield id
    }
  }
}
