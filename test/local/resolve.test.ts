import {resolve} from '../../src'
import {useServer} from '../support/server'

const world = useServer()
const textWith = (x, y) => `package P {\n    attribute x = ${x};\n    attribute y = ${y};\n}\n`

async function pulled() {
  const {syson, folder} = await world.pushed({'a.sysml': textWith(1, 1)})
  await (await world.cloned(syson)).write({'a.sysml': textWith(3, 3)}).push()
  await folder
    .write({'a.sysml': textWith(2, 2)})
    .commit()
    .pull()
  return {syson, folder}
}

function merged() {
  const folder = world.folder({'a.sysml': textWith(1, 1)}).commit()
  folder.git('switch', '-c', 'other')
  folder
    .write({'a.sysml': textWith(3, 3)})
    .commit()
    .git('switch', 'main')
  expect(() =>
    folder
      .write({'a.sysml': textWith(2, 2)})
      .commit()
      .git('merge', 'other'),
  ).toThrow()
  return {folder}
}

describe.each([
  ['a pull', pulled],
  ['a Git merge that marked two elements as one conflict', merged],
])('after %s', (_, start) => {
  test('each element is asked about, with its three versions', async () => {
    const {folder} = await start()
    const asked = []
    await resolve({cwd: folder.path, choose: async (conflict) => (asked.push(conflict) === 1 ? 'theirs' : 'ours')})
    expect(
      asked.map(({name, base, ours, theirs}) => [name, ...[base, ours, theirs].map((text) => text.trim())]),
    ).toEqual([
      ['P::x', 'attribute x = 1;', 'attribute x = 2;', 'attribute x = 3;'],
      ['P::y', 'attribute y = 1;', 'attribute y = 2;', 'attribute y = 3;'],
    ])
    expect([folder.read('a.sysml'), folder.git('ls-files', '--unmerged')]).toEqual([textWith(3, 2), ''])
  })

  test('a script settles the elements that it names, and hears of the rest', async () => {
    const {folder} = await start()
    expect(await folder.run('resolve', 'z', '--ours')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('z has no marked conflict'),
    })
    expect(await folder.run('resolve', 'P::y', '--theirs')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/kept theirs .*P::y.*\n.*still open .*P::x/),
    })
    expect((await folder.run('resolve', 'x', '--ours')).code).toBe(0)
    expect(folder.read('a.sysml')).toBe(textWith(2, 3))
  })
})

test('keeping just what is committed counts as a choice, and goes out', async () => {
  const {syson, folder} = await pulled()
  await resolve({cwd: folder.path, choose: 'ours'})
  await folder.sync()
  expect((await world.cloned(syson)).read('a.sysml')).toBe(textWith(2, 2))
})
