// The cache is only ever a short cut.
import {cpSync, readdirSync, readFileSync, rmSync, writeFileSync} from 'node:fs'
import {ROVER, ROVER_VIEWS} from '../support/folder'
import {picker} from '../support/random-edits'
import {useServer} from '../support/server'

const world = useServer()

test.each([1, 2, 3])('deleting or damaging the cache changes no result (seed %d)', async (seed) => {
  const pick = picker(seed, 400)
  const {syson, folder} = await world.pushed({...ROVER, ...ROVER_VIEWS})
  const entries = () =>
    readdirSync(folder.at('.syson/cache'))
      .sort()
      .map((name) => folder.at(`.syson/cache/${name}`))
  const older = world.folder()
  const damages = [
    () => undefined,
    (file) => rmSync(file),
    (file) => writeFileSync(file, readFileSync(file).subarray(0, pick([0, 20, 100]))),
    (file) =>
      writeFileSync(
        file,
        readFileSync(file, 'latin1').replace(/false|Name":"/, (text) => (text === 'false' ? 'true ' : 'Name":"x')),
        'latin1',
      ),
    (file) => writeFileSync(file, readFileSync(pick(entries()))),
    () => cpSync(older.path, folder.at('.syson/cache'), {recursive: true}),
  ]
  const results = async (clone) => [await clone.status(), await clone.diff()]
  await folder.status()
  cpSync(folder.at('.syson/cache'), older.path, {recursive: true})
  for (let round = 0; round < 6; round++) {
    const names = [...(await syson.elements())].flatMap(([name, {type}]) => (type.endsWith('Definition') ? name : []))
    await pick([
      () => syson.rename(pick(names), `Renamed${round}`),
      () => syson.insert(pick(names), `attribute added${round};`),
      () => syson.remove(pick(names)),
    ])()
    const without = world.folder()
    cpSync(folder.path, without.path, {recursive: true})
    const expected = await results(without.remove('.syson/cache'))
    expect(expected[0]).not.toEqual([])
    expect(await results(folder)).toEqual(expected)
    for (let count = 0; count < 3; count++) pick(damages)(pick(entries()))
    expect(await results(folder)).toEqual(expected)
  }
})

test('a cache that cannot be written only costs time', async () => {
  const {folder} = await world.pushed(ROVER)
  folder.remove('.syson/cache').write({'.syson/cache': 'not a folder'})
  expect(await folder.status()).toEqual([])
})
