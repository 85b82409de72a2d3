// A push through a proxy that limits the size of a request.
import {compiled, dump} from '../support/models'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer({live: true})
const LIMIT = 70_000
const parts = (count, line) => Array.from({length: count}, (_, number) => line(number)).join('\n')
const BIG = `package A {\npart def X;\nattribute r : ScalarValues::Real;\n${parts(500, (n) => `part 'p|~,;${n}' : X; // 🚀🚀🚀🚀 \\ ' "`)}\n}\n`
const isPiece = ({body}) => body.includes('aql:let hash =')
const refuse = (response) => response.writeHead(413).end()
let proxy

async function behindLimit(answer = refuse, limit = LIMIT) {
  const syson = await world.project()
  proxy = await startProxy(world.url)
  const folder = await world.linked(syson, {'a.sysml': 'package A { part def X; }\n'}, proxy.url)
  await folder.push()
  proxy.requests.length = 0
  const guard = ({request, response}) => Buffer.byteLength(request.body) > limit && answer(response)
  proxy.intercept = guard
  return {syson, folder: folder.write({'a.sysml': BIG}), guard}
}

const annotations = async (syson) =>
  (await syson.documents())[0].annotations.filter((source) => !source.startsWith('sync-ledger/')).length
const stored = () => proxy.requests.filter((request) => isPiece(request) && Buffer.byteLength(request.body) <= LIMIT)

/** Lets two pieces through, and fails the next. */
async function interruptedPush(folder, guard) {
  proxy.intercept = (exchange) => guard(exchange) || (stored().length > 2 && exchange.response.writeHead(502).end())
  await expect(folder.push()).rejects.toMatchObject({exitCode: 4})
  proxy.intercept = guard
}

afterEach(() => proxy.close())

test.each([
  ['answers 413', refuse],
  ['hangs up', (response) => response.destroy()],
])('goes in pieces when the proxy %s, and leaves none behind', async (_, answer) => {
  const {syson, folder} = await behindLimit(answer)
  const {id} = await syson.find('A::X')
  await folder.push()
  expect(stored().length).toBeGreaterThan(2)
  expect((await syson.find('A::X')).id).toBe(id)
  expect((await syson.find('A::p|~,;499')).relationships[0].references.map(({target}) => target.id)).toContain(id)
  expect((await world.cloned(syson)).files()).toEqual({'a.sysml': BIG})
  expect(await annotations(syson)).toBe(1)

  // Here it is the list of what to delete that is too long.
  await folder.write({'a.sysml': 'package A;\n'}).push()
  expect(dump(await syson.roots())).toEqual(dump(compiled('package A;').roots))
  expect(await annotations(syson)).toBe(1)
})

test('changes nothing until the last piece is there, and a later run sends only the rest', async () => {
  const {syson, folder, guard} = await behindLimit()
  const before = await syson.objects()
  await interruptedPush(folder, guard)
  expect(await syson.objects()).toEqual(before)
  expect(await annotations(syson)).toBe(3)
  const hashes = () => stored().map(({body}) => /let hash = '(.*?)'/.exec(body)[1])
  const [first, second, third] = hashes()
  proxy.requests.length = 0
  expect((await folder.push()).applied).toBe(true)
  expect(hashes()[0]).toBe(third)
  expect(hashes().filter((hash) => hash === first || hash === second)).toEqual([])
  expect(await folder.status()).toEqual([])
  expect(await annotations(syson)).toBe(1)
})

test('the pieces of a push that was given up go with the next one', async () => {
  const {syson, folder, guard} = await behindLimit()
  await interruptedPush(folder, guard)
  expect((await folder.write({'a.sysml': 'package A { part def X; }\n'}).push()).applied).toBe(false)
  expect(await annotations(syson)).toBe(1)
})

test("a colleague's edit between two pieces fails the guard", async () => {
  const {syson, folder, guard} = await behindLimit()
  proxy.intercept = async (exchange) => {
    if (guard(exchange)) return true
    if (stored().length === 2 && isPiece(exchange.request)) await syson.insert('A', 'part def Theirs;')
    return false
  }
  await expect(folder.push()).rejects.toMatchObject({message: expect.stringContaining('has changed in SysON')})
  expect([...(await syson.elements()).keys()]).toEqual(['A', 'A::X', 'A::Theirs'])
})

test('says so when even the smallest piece is refused', async () => {
  const {folder} = await behindLimit(refuse, 20_000)
  await expect(folder.push()).rejects.toMatchObject({exitCode: 4, message: expect.stringContaining('too large')})
})
