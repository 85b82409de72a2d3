import {checkBothSides} from '../support/both-sides'
import {ROVER} from '../support/folder'
import {fixture, LIBRARY} from '../support/models'
import {checkModelEdit, checkTextEdit, KINDS} from '../support/random-edits'
import {useServer} from '../support/server'

const world = useServer()
const FILES = {'language.sysml': fixture('language.sysml'), ...ROVER}
const SEEDS = Array.from({length: Number(process.env.SYSON_SEEDS ?? 3)}, (_, seed) => seed)

describe.each(KINDS)('a random %s', (kind) => {
  test('in the model is spliced into text that compiles to that model, and touches no other member', async () => {
    for (const seed of SEEDS) expect(await checkModelEdit(world, FILES, LIBRARY, kind, seed)).toBe(true)
  })

  test('in the text is patched into a model that equals a fresh compile, and keeps the other IDs', async () => {
    for (const seed of SEEDS) expect(await checkTextEdit(world, FILES, LIBRARY, kind, seed)).toBe(true)
  })
})

test('random edits on both sides merge by the rule as they do three ways', async () => {
  let merged = 0
  for (const seed of [12, 33, ...SEEDS])
    merged += await checkBothSides(world, {'language.sysml': FILES['language.sysml']}, LIBRARY, seed)
  expect(merged).toBeGreaterThan(2)
})
