import {linkSync, symlinkSync} from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {watch} from '../../../src/sync/watch/watch'
import {until} from '../../support/folder'
import {startProxy} from '../../support/proxy'
import {useServer} from '../../support/server'

const world = useServer()
const ending = []

async function watching({sockets = false, onReady = undefined, ...options} = {}) {
  const syson = await world.project()
  const proxy = await startProxy(world.url, {sockets})
  const folder = await world.linked(syson, {'a.sysml': 'package A { ref x = 1; ref y = 1; }\n'}, proxy.url)
  await folder.push()
  folder.commit()
  const [events, controller] = [[], new AbortController()]
  const link = await folder.link()
  const done = watch(link, {
    ...options,
    signal: controller.signal,
    onEvent(event) {
      events.push(event)
      if (event.event === 'ready') onReady?.({syson, proxy, git: link.workspace.git})
    },
  })
  ending.push(
    () => controller.abort(),
    () => done,
    proxy.close,
  )
  const event = (name) => until(() => events.find((one) => one.event === name), name)
  await event('ready')
  return {syson, folder, proxy, event}
}

afterEach(async () => {
  for (const end of ending.splice(0)) await end()
})

test('polls where WebSockets are blocked', async () => {
  const {syson, folder, event} = await watching({pull: true, pollMs: 50})
  folder.replace('a.sysml', 'y = 1', 'y = 3')
  await event('pushed')
  await syson.setValue('A::x', '2')
  await event('pulled')
  expect(folder.read('a.sysml')).toBe('package A { ref x = 2; ref y = 3; }\n')
})

test('finds a save by looking, for a disk that does not tell of it', async () => {
  const {syson, folder, event} = await watching({pollFiles: true})
  // A write through a link in another folder is one that the watched folder is not told of.
  const elsewhere = world.folder()
  linkSync(folder.at('a.sysml'), elsewhere.at('a.sysml'))
  elsewhere.replace('a.sysml', 'ref y', 'ref why')
  await event('pushed')
  expect((await syson.elements()).has('A::why')).toBe(true)
})

test('holds back a file that is suddenly empty, so that its elements keep their IDs', async () => {
  const {syson, folder, event} = await watching()
  const {id} = await syson.find('A::x')
  folder.write({'a.sysml': ''})
  expect((await event('held')).message).toBe('Not pushed: a.sysml is suddenly empty.')
  folder.write({'a.sysml': 'package A { ref x = 2; }\n'})
  await event('pushed')
  expect((await syson.find('A::x')).id).toBe(id)
})

test('pauses while Git is in a merge', async () => {
  const {folder, event} = await watching()
  folder.write({'.git/MERGE_HEAD': folder.git('rev-parse', 'HEAD')}).replace('a.sysml', 'x = 1', 'x = 2')
  expect((await event('held')).message).toBe('Paused: Git is in a merge.')
  folder.commit()
  expect((await event('pushed')).changes).toHaveLength(1)
})

test('has one push under way at a time, and ends on the last save', async () => {
  const {syson, folder, proxy} = await watching()
  let [open, most, value] = [0, 0, 1]
  proxy.intercept = async ({request, forward}) => {
    most = Math.max(most, ++open)
    if (request.body.includes('let size') && value < 4) folder.replace('a.sysml', `x = ${value}`, `x = ${++value}`)
    const answer = await forward()
    open--
    return answer()
  }
  folder.replace('a.sysml', 'y = 1', 'y = 2')
  await until(async () => (await syson.documents())[0].annotations[0].includes('x = 4; ref y = 2'))
  expect(most).toBe(1)
})

test("reads the project once when a colleague's edit arrives just as a push begins", async () => {
  // A push follows `ready` and asks Git first, so a slow answer lets the edit in at that point.
  const onReady = ({syson, proxy, git}) => {
    proxy.requests.length = 0
    const position = git.position.bind(git)
    git.position = async () => {
      git.position = position
      await syson.setValue('A::x', '2')
      await sleep(100)
      return position()
    }
  }
  const {folder, proxy, event} = await watching({pull: true, sockets: true, onReady})
  await event('pulled')
  expect(folder.read('a.sysml')).toBe('package A { ref x = 2; ref y = 1; }\n')
  expect(proxy.requests.filter(({method}) => method === 'GET')).toHaveLength(1)
})

test('a save after Git has taken a pulled member away does not delete it', async () => {
  const {syson, folder, event} = await watching({pull: true, pollMs: 50})
  await syson.insert('A', 'part def Gearbox;')
  await event('pulled')
  folder.git('checkout', '--', '.')
  folder.replace('a.sysml', 'y = 1', 'y = 3')
  await event('pushed')
  expect([...(await syson.elements()).keys()]).toContain('A::Gearbox')
  expect(folder.read('a.sysml')).toMatch(/y = 3[^]*Gearbox/)
})

test('hears of saves when the root is a symbolic link', async () => {
  const syson = await world.project()
  const folder = world.folder({'real/a.sysml': 'package A;\n'})
  symlinkSync('real', folder.at('model'), 'junction')
  await (await folder.init(world.url, syson.project.id, {root: 'model'})).push()
  const run = folder.start(['watch', '--json'])
  ending.push(() => run.child.kill() && run.done)
  await run.event('ready')
  folder.write({'real/a.sysml': 'package B;\n'})
  await run.event('pushed')
  expect([...(await syson.elements()).keys()]).toEqual(['B'])
})
