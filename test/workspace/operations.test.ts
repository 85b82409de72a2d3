import {Operations, Recording} from '../../src/workspace/operations'
import {useServer} from '../support/server'

const world = useServer()

test.each([
  [{bytes: 2500, operations: 10}, 1000, [5, 4]],
  [{bytes: 1e6, operations: 3}, 1000, [5, 4, 3]],
  [{bytes: 2500, operations: 10}, 9000, [5]],
])('within %j, of five operations of %d bytes the record keeps %j', async (limits, size, kept) => {
  const operations = new Operations(world.folder().path, limits)
  for (let count = 0; count < 5; count++)
    await new Recording(operations, 'pull').add({files: [{path: 'a.sysml', before: 'x'.repeat(size)}]})
  expect(await operations.numbers()).toEqual(kept)
})

test('a change that was not made after all leaves no operation', async () => {
  const operations = new Operations(world.folder().path)
  const withdraw = await new Recording(operations, 'push').add({sent: [{path: 'a.sysml', after: ''}]})
  expect(await operations.numbers()).toEqual([1])
  await withdraw()
  expect(await operations.numbers()).toEqual([])
})
