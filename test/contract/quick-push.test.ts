import {findStamp} from '../../src/syson/project/stamp'
import {setTimeout as sleep} from 'node:timers/promises'
import {subtrees} from '../../src/model/element'
import {ROVER, summary, until} from '../support/folder'
import {fixture, LIBRARY} from '../support/models'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'
import {checkSaves} from '../support/twins'

const world = useServer({live: true})
const FILES = {'a.sysml': 'package A { part def X; view v; }\n', 'b.sysml': 'package B { part x : A::X; }\n'}
let proxy, watch

async function watching(...flags) {
  const syson = await world.project()
  proxy = await startProxy(world.url)
  const folder = await world.linked(syson, FILES, proxy.url)
  await folder.push()
  watch = folder.commit().start(['watch', '--json', ...flags])
  await watch.event('ready')
  proxy.requests.length = 0
  return {syson, folder}
}

// The query before a ZIP waits until SysON has saved the edit that it told of.
const requests = () =>
  proxy.requests.map(({body}) => /query|mutation/.exec(JSON.parse(body || '{}').query)?.[0] ?? 'ZIP')

afterEach(async () => {
  watch?.child.kill('SIGKILL')
  await proxy?.close()
})

test('each save takes one request, also one that edits what the last one made', async () => {
  const {syson, folder} = await watching()
  folder.replace('a.sysml', 'view v;', 'view v; part def Y { ref n = 1; }')
  await watch.event('pushed')
  const {id} = await syson.find('A::Y')
  folder.replace('a.sysml', 'def Y { ref n = 1', 'def Z { ref n = 2')
  expect(summary((await watch.event('pushed', 2)).changes)).toEqual(['renamed A::Y -> A::Z', 'modified A::Z::n'])
  // The object is replaced, so the reference to it in the other document changes too.
  folder.replace('a.sysml', 'part def X', 'item def X')
  await watch.event('pushed', 3)
  expect(proxy.requests).toHaveLength(3)
  expect((await syson.find('A::Z')).id).toBe(id)
  const [typing] = (await syson.find('B::x')).relationships
  expect(typing.references.map(({target}) => target.type)).toContain('ItemDefinition')
  expect(await folder.status()).toEqual([])
})

test('random saves come out as whole pushes do', async () => {
  const files = world.isLive ? ROVER : {'language.sysml': fixture('language.sysml'), ...ROVER}
  const count = Number(process.env.SYSON_SEEDS ?? 3) * 6
  expect(await checkSaves(world, files, LIBRARY, count)).toBeGreaterThan(count / 2)
})

test("a colleague's edit is read while nothing is saved, and holds back only its own file", async () => {
  const {syson, folder} = await watching()
  await syson.insert('A', 'part def Theirs;')
  await until(() => requests().includes('ZIP'))
  folder.replace('b.sysml', 'part x', 'part y')
  await watch.event('pushed')
  expect(requests()).toEqual(['query', 'ZIP', 'mutation'])
  folder.replace('a.sysml', 'view v;', 'view v; part def Ours;')
  expect((await watch.event('held')).message).toBe(
    'Not pushed: a.sysml has changed in SysON: part def A::Theirs was added.',
  )
})

test('a subscription that has died without a word vouches for nothing', async () => {
  const {syson, folder} = await watching()
  proxy.freezeSockets()
  await syson.draw('A::v', 'Theirs')
  folder.replace('a.sysml', ' view v;', '')
  expect((await watch.event('held')).message).toMatch(/^Not pushed: /)
  expect((await syson.project.snapshot()).diagrams).toHaveLength(1)
})

test('a write that the subscription does not tell of is read back, and sent again if it was lost', async () => {
  const {syson, folder} = await watching()
  proxy.intercept = ({response}) => {
    proxy.intercept = undefined
    const result = {value: ['applied']}
    return response.end(
      JSON.stringify({data: {evaluateExpression: {__typename: 'EvaluateExpressionSuccessPayload', result}}}),
    )
  }
  folder.replace('b.sysml', 'part x', 'part y')
  await watch.event('pushed')
  expect((await syson.elements()).has('B::y')).toBe(true)
})

test('after a pull, one save also renews the stamps of the files that the pull changed', async () => {
  const {syson, folder} = await watching('--pull')
  await syson.rename('A::X', 'Y')
  await watch.event('pulled')
  folder.replace('a.sysml', 'view v;', 'view v; part def Z;')
  await watch.event('pushed')
  expect(requests()).toEqual(['query', 'ZIP', 'mutation', 'query', 'mutation'])
  expect(findStamp((await syson.documents())[1].annotations)).toContain('part x : A::Y;')
})

test("a slow ZIP brings in what was pushed from elsewhere, as well as SysON's own edits", async () => {
  const {syson, folder} = await watching('--pull')
  proxy.intercept = () => sleep(200)
  await syson.rename('A::X', 'Y')
  await watch.event('pulled')
  const other = await world.cloned(syson)
  other.replace('b.sysml', 'A::Y;', 'A::Y; /* theirs */')
  await other.push()
  await watch.event('pulled', 2)
  expect(folder.files()['b.sysml']).toBe('package B { part x : A::Y; /* theirs */ }\n')
})

test('a file comes, moves and goes with no read', async () => {
  const {syson, folder} = await watching()
  folder.write({'c.sysml': 'package C { part y : A::X; }\n'})
  await watch.event('pushed')
  const {id} = await syson.find('C::y')
  folder.move('c.sysml', 'd.sysml')
  await watch.event('pushed', 2)
  folder.replace('d.sysml', 'part y', 'part z')
  await watch.event('pushed', 3)
  expect([(await syson.find('C::z')).id, await syson.documentNames()]).toEqual([id, ['a.sysml', 'b.sysml', 'd.sysml']])
  folder.remove('d.sysml')
  await watch.event('pushed', 4)
  expect(requests()).not.toContain('ZIP')
  expect(await syson.documentNames()).toEqual(['a.sysml', 'b.sysml'])
  expect(await folder.status()).toEqual([])
  expect(folder.git('status', '--porcelain')).toBe('')
})

describe('with --pull, while the watch rests after a slow read', () => {
  async function resting() {
    const {syson, folder} = await watching('--pull')
    // On a real SysON, the editor waits after most edits.
    proxy.intercept = async ({request}) => void (request.method === 'GET' && (await sleep(world.isLive ? 8000 : 1500)))
    await syson.insert('B', 'part n[1..2] = 1 + 2;')
    await watch.event('pulled')
    proxy.intercept = undefined
    proxy.requests.length = 0
    return {syson, folder}
  }

  test("a save goes out beside a colleague's edit with no read, and that edit follows", async () => {
    const {syson, folder} = await resting()
    await syson.rename('A::X', 'Y')
    folder.replace('b.sysml', 'part x', 'part y')
    await watch.event('pushed')
    expect(requests().slice(0, 1)).toEqual(['mutation'])
    await watch.event('pulled', 2)
    expect(folder.read('b.sysml')).toContain('part y : A::Y;')
    expect(await folder.status()).toEqual([])
  })

  test('a save and an edit to two parts of one value are a conflict, as after a read', async () => {
    const {syson, folder} = await resting()
    await syson.edit((roots) => (subtrees(roots).find(({attributes}) => attributes.operator).attributes.operator = '*'))
    folder.replace('b.sysml', '1 + 2', '1 + 3')
    expect((await watch.event('held')).message).toMatch(/^Conflict in b.sysml/)
  })

  test('a view that has just got a diagram is not deleted', async () => {
    const {syson, folder} = await resting()
    await syson.draw('A::v', 'Theirs')
    folder.replace('a.sysml', ' view v;', '')
    await watch.event('held')
    expect((await syson.project.snapshot()).diagrams).toHaveLength(1)
  })
})
