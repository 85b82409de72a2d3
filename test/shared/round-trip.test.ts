import {checkBothSides} from '../support/both-sides'
import {checkModelEdit, checkTextEdit, KINDS, picker} from '../support/random-edits'
import {useServer} from '../support/server'
import {sharedModel, standardLibrary} from '../support/shared'

const world = useServer({library: standardLibrary})
const FILES = Object.entries({...sharedModel('models/omg-training'), ...sharedModel('models/omg-examples')})
const EDITS = Number(process.env.SYSON_SEEDS ?? 4)

describe.each([
  ['in the model is spliced into real text', checkModelEdit],
  ['in real text is patched into the model', checkTextEdit],
])('a random edit %s', (_, check) => {
  test.each(KINDS)(
    '%s',
    async (kind) => {
      const pick = picker(KINDS.indexOf(kind), 5000)
      let done = 0
      for (let seed = 0; done < EDITS && seed < EDITS * 20; seed++) {
        const [file, text] = pick(FILES)
        if (await check(world, {[file]: text.replaceAll('\r\n', '\n')}, await standardLibrary(), kind, seed)) done++
      }
      expect(done).toBe(EDITS)
    },
    900_000,
  )
})

test('random edits on both sides of real text merge by the rule as they do three ways', async () => {
  const pick = picker(1, 5000)
  let merged = 0
  for (let seed = 0; seed < EDITS * 5; seed++) {
    const [file, text] = pick(FILES)
    merged += await checkBothSides(world, {[file]: text.replaceAll('\r\n', '\n')}, await standardLibrary(), seed)
  }
  expect(merged).toBeGreaterThan(EDITS)
}, 900_000)
