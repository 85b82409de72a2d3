import {readdirSync} from 'node:fs'
import {subtrees} from '../../src/model/element'
import {useServer} from '../support/server'
import {sharedModel, sharedPath, standardLibrary} from '../support/shared'

const world = useServer({live: true, library: standardLibrary})
const SAMPLES = 'kerml/src/examples'
const FOLDERS = readdirSync(sharedPath(SAMPLES), {withFileTypes: true}).filter((one) => one.isDirectory())

test.each(FOLDERS.map(({name}) => name))('pushes %s, clones it back, and follows a rename', async (name) => {
  const files = Object.entries(sharedModel(`${SAMPLES}/${name}`)).map(([file, text]) => [
    file,
    text.replaceAll('\r\n', '\n'),
  ])
  const {syson, folder} = await world.pushed(Object.fromEntries(files))
  const clone = await world.cloned(syson)
  expect(clone.files()).toEqual(folder.files())
  // A splice would give the same text, so this also shows that SysON has stored just what was sent.
  expect((await clone.push()).applied).toBe(false)

  const elements = await syson.elements()
  const targets = new Set(
    subtrees(await syson.roots()).flatMap((one) =>
      one.references.flatMap(({target}) => (target === one.owner ? [] : target.id)),
    ),
  )
  const [used] = [...elements].find(
    ([path, {id, attributes}]) => targets.has(id) && attributes.declaredName && path.split('::').length === 2,
  )
  await syson.rename(used, 'Renamed')
  const {changes} = await clone.pull()
  expect(changes.map(({change, name}) => [change, name.split('::').at(-1)])).toEqual([['renamed', 'Renamed']])
  expect([...folder.warnings, ...clone.warnings].map((one) => one.message ?? one)).toEqual([])
})
