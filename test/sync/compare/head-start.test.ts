import {setTimeout as sleep} from 'node:timers/promises'
import {HeadStart} from '../../../src/sync/compare/head-start'
import {LIBRARY} from '../../support/models'

const [A, B] = [
  ['a', 'package A { part def X; }'],
  ['b', 'package B { part x : A::X; }'],
]

async function started() {
  const headStart = new HeadStart({texts: [A, B], library: LIBRARY})
  // Timers fire in order, so this is no race.
  await sleep(100)
  return headStart
}

test('a compilation made ahead is given once, since its user changes it', async () => {
  const headStart = await started()
  expect([...headStart.take([A, B], LIBRARY).trees].map(([key, {text}]) => [key, text])).toEqual([A, B])
  expect(headStart.take([A, B], LIBRARY)).toBeUndefined()
})

test.each([
  ['another text', [A, ['b', 'package B;']], LIBRARY],
  ['another document', [A, ['c', B[1]]], LIBRARY],
  ['fewer documents', [A], LIBRARY],
  ['more documents', [A, B, ['c', '']], LIBRARY],
  ['another order', [B, A], LIBRARY],
  ['another library', [A, B], []],
])('a compilation made ahead is not used for %s', async (_, texts, library) => {
  expect((await started()).take(texts, library)).toBeUndefined()
})
