import {readdirSync} from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {ReplacedTexts} from '../../src/workspace/replaced-texts'
import {add, FILE, garage, set} from '../support/garage'
import {useServer} from '../support/server'

const world = useServer()

test('a member that a push deleted, and that no commit has, comes back from the replaced text', async () => {
  const {folder, addGearbox, has} = await garage(world)
  await addGearbox()
  await set(folder, 'cells', 9).push({force: true})
  expect(await has('Gearbox')).toBe(false)
  const latest = readdirSync(folder.at('.syson/replaced')).sort().at(-1)
  const [statement] = /part def Gearbox;/.exec(folder.read(`.syson/replaced/${latest}/${FILE}`))
  await add(folder, statement).push()
  expect(await has('Gearbox')).toBe(true)
})

test('the oldest texts go when the size is reached, but never those of the latest push', async () => {
  const folder = world.folder()
  const keep = async (letter, size) => {
    await new ReplacedTexts(folder.path, 100_000).keep([{path: 'a.sysml', text: letter.repeat(size)}])
    // A push's folder is named by the millisecond.
    await sleep(2)
    return Object.values<string>(folder.files()).map((text) => text[0])
  }
  await keep('a', 40_000)
  expect(await keep('b', 40_000)).toEqual(['a', 'b'])
  expect(await keep('c', 40_000)).toEqual(['b', 'c'])
  expect(await keep('d', 200_000)).toEqual(['d'])
})
