import {loadModel} from '../../src'
import {useServer} from '../support/server'

const world = useServer({live: true})

test("the push after a script's edits keeps every ID, even where the texts show no likeness", async () => {
  const {syson, folder} = await world.pushed({
    'a.sysml': 'package A {\n    part def One;\n    part def Left;\n    part def Right;\n}\n',
    'b.sysml': 'package B {\n    part def Two;\n}\n',
  })
  const ids = async () => Object.fromEntries([...(await syson.elements())].map(([name, {id}]) => [name, id]))
  const edit = async () => (await loadModel({cwd: folder.path, env: folder.env})).edit()
  const before = await ids()
  await (await edit()).rename('One', 'Uno').move('One', 'B').rename('Left', 'Right').rename('Right', 'Left').save()
  await (await edit()).rename('Uno', 'Eins').save()
  await folder.push()
  expect(await ids()).toMatchObject({
    'B::Eins': before['A::One'],
    'A::Left': before['A::Right'],
    'A::Right': before['A::Left'],
  })
  expect(await folder.status()).toEqual([])
})
