import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {mkdirSync, utimesSync} from 'node:fs'
import {BIN} from '../../support/folder'
import {dump, asStored} from '../../support/models'
import {startProxy} from '../../support/proxy'
import {useServer} from '../../support/server'

const world = useServer()
const BEFORE = {
  'a.sysml': 'package A { part def Old; part def Moving; }\n',
  'b.sysml': 'package B { part x; }\n',
  'c.sysml': 'package C { part def Staying; }\n',
}
const AFTER = {
  'a.sysml': 'package A { part def New; part def Staying; }\n',
  'new.sysml': 'package N { part def Moving; }\n',
  'sub/b.sysml': 'package B { part x; }\n',
}

/** Each spoils one request. `kill` ends the process once the server has handled it. */
const FAULTS = {
  'the connection drops before': ({response}) => response.destroy(),
  'the connection drops after': async ({response, forward}) => void (await forward(), response.destroy()),
  'the server answers 500 to': ({response}) => response.writeHead(500).end(),
  'the process is killed after': async ({response, forward}, kill) =>
    void (await forward(), await kill(), response.destroy()),
}

/** Runs `scenario` with the fault at its first request, then at its second, and so on until there is none left. */
async function atEveryRequest(fault, command, scenario) {
  const proxy = await startProxy(world.url)
  let spoiled = 0
  for (let position = 0; spoiled === position; position++) {
    proxy.intercept = undefined
    await scenario(proxy.url, async (folder) => {
      const run = fault === 'the process is killed after' ? folder.start([command]) : undefined
      proxy.requests.length = 0
      proxy.intercept = async (exchange) => {
        if (proxy.requests.length !== position + 1) return false
        spoiled++
        await FAULTS[fault](exchange, () => run.child.kill('SIGKILL') && run.done)
        return true
      }
      await (run?.done ?? folder[command]().catch((error) => expect(error.exitCode).toBe(4)))
      proxy.intercept = undefined
    })
  }
  await proxy.close()
  return spoiled
}

describe.each(Object.keys(FAULTS))('when %s any one request', (fault) => {
  test('the next push finishes the job, with no ID lost and no duplicate', async () => {
    const count = await atEveryRequest(fault, 'push', async (url, interrupt) => {
      const syson = await world.project()
      const folder = await world.linked(syson, BEFORE, url)
      await folder.push()
      const before = await syson.elements()
      await interrupt(folder.remove('b.sysml').remove('c.sysml').write(AFTER))
      // Editing on before the next run must not look like a conflict with the lost one.
      await folder.replace('a.sysml', 'New', 'Newer').push()

      expect(await syson.documentNames()).toEqual(Object.keys(AFTER))
      expect(dump(await syson.roots())).toEqual(dump(asStored(folder.files())))
      const after = await syson.elements()
      const ids = (elements, names) => names.map((name) => elements.get(name).id)
      expect(ids(after, ['A::Newer', 'N::Moving', 'A::Staying', 'B::x'])).toEqual(
        ids(before, ['A::Old', 'A::Moving', 'C::Staying', 'B::x']),
      )
      expect(await folder.status()).toEqual([])
    })
    expect(count).toBeGreaterThanOrEqual(8)
  })

  test('the next pull finishes the job, with no edit lost', async () => {
    const count = await atEveryRequest(fault, 'pull', async (url, interrupt) => {
      const syson = await world.project()
      const folder = await world.linked(syson, BEFORE, url)
      await folder.push()
      await syson.rename('A::Old', 'Theirs')
      await interrupt(folder.replace('a.sysml', 'Moving', 'Ours'))
      await folder.pull()
      expect(folder.files()).toEqual({...BEFORE, 'a.sysml': 'package A { part def Theirs; part def Ours; }\n'})
    })
    expect(count).toBeGreaterThanOrEqual(3)
  })
})

test('a write is never sent twice', async () => {
  const proxy = await startProxy(world.url)
  const folder = await world.linked(await world.project(), BEFORE, proxy.url)
  proxy.intercept = ({request, response}) => request.body.includes('createDocument') && response.writeHead(503).end()
  await expect(folder.push()).rejects.toMatchObject({exitCode: 4})
  expect(proxy.writes()).toHaveLength(1)
  await proxy.close()
})

test('a patch that the server confirms and does not save is sent again', async () => {
  const syson = await world.project()
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, BEFORE, proxy.url)
  await folder.push()
  const success = {
    data: {evaluateExpression: {__typename: 'EvaluateExpressionSuccessPayload', result: {value: ['applied']}}},
  }
  proxy.intercept = ({request, response}) => {
    if (!request.body.includes('declaredName,=New')) return false
    proxy.intercept = undefined
    return response.end(JSON.stringify(success))
  }
  await folder.replace('a.sysml', 'Old', 'New').push()
  expect([proxy.intercept, (await syson.elements()).has('A::New')]).toEqual([undefined, true])
  await proxy.close()
})

test('two processes at once take turns, and make each document once', async () => {
  const syson = await world.project()
  const folder = await world.linked(syson, BEFORE)
  const results = await Promise.all([folder.run('push'), folder.run('push')])
  expect(results.map(({code}) => code)).toEqual([0, 0])
  expect(await syson.documentNames()).toEqual(Object.keys(BEFORE))
})

test('a stale lock is taken over', async () => {
  const {folder} = await world.pushed(BEFORE)
  mkdirSync(folder.at('.syson/lock'))
  utimesSync(folder.at('.syson/lock'), new Date(0), new Date(0))
  expect((await folder.replace('a.sysml', 'Old', 'New').push()).applied).toBe(true)
})

test.each([
  ['damaged', '{"version": 1, "rem', /is damaged/],
  ['of another shape', '{"version": 1}', /is damaged/],
  ['newer', '{"version": 2}', /newer syson-sync/],
])('a manifest or state that is %s is named and left alone, and can be done without', async (_, content, message) => {
  const {syson, folder} = await world.pushed(BEFORE)
  const baseFile = `.syson/projects/${syson.project.id}/base-${(await syson.documents())[0].id}.json`
  for (const file of ['syson-manifest.json', baseFile]) {
    await expect(folder.write({[file]: content}).pull()).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringMatching(message),
    })
    expect(folder.read(file)).toBe(content)
    expect((await folder.remove(file).pull()).files).toEqual([])
  }
})

test('a read-only document is neither stamped nor written', async () => {
  const syson = await world.project()
  await syson.project.createDocument('library.sysml')
  const proxy = await startProxy(world.url)
  const menu = {
    data: {viewer: {editingContext: {representation: {description: {contextMenu: [{id: 'download-document'}]}}}}},
  }
  proxy.intercept = ({request, response}) => request.body.includes('contextMenu') && response.end(JSON.stringify(menu))
  const folder = await world.linked(syson, {}, proxy.url)
  await folder.pull()
  await folder.write({'own.sysml': 'private import Package1;'}).push({strict: true})
  await expect(folder.write({'library.sysml': 'package Edited;'}).push({force: true})).rejects.toMatchObject({
    message: 'Not pushed: library.sysml is read-only in SysON.',
  })
  expect((await syson.documents()).map(({annotations}) => annotations.length)).toEqual([0, 2])
  await proxy.close()
})

test('a pull leaves a file that is saved while it runs', async () => {
  const syson = await world.project()
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, BEFORE, proxy.url)
  await folder.push()
  await syson.rename('A::Old', 'Theirs')
  const saved = {'a.sysml': folder.read('a.sysml').replace('Moving', 'Saved')}
  proxy.intercept = ({request}) => void (request.method === 'POST' && folder.write(saved))
  expect((await folder.pull()).conflicts).toMatchObject([{reason: expect.stringContaining('saved during the pull')}])
  proxy.intercept = undefined
  await folder.pull()
  expect(folder.read('a.sysml')).toBe('package A { part def Theirs; part def Saved; }\n')
  await proxy.close()
})

const onUnix = process.platform === 'win32' ? test.skip : test

onUnix('when the disk takes no more, files stay whole and the next run finishes the job', async () => {
  const long = `package A { part def Old; }\n${'// A long file.\n'.repeat(500)}`
  const {syson, folder} = await world.pushed({'a.sysml': long})
  // A limit on the size of files makes a write fail half way, as a full disk does.
  const succeedsOnFullDisk = async (command) => {
    const child = spawn('sh', ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, BIN, command], {
      cwd: folder.path,
      env: folder.processEnv(),
    })
    return (await once(child, 'close'))[0] === 0
  }
  await syson.rename('A::Old', 'Theirs')
  expect([await succeedsOnFullDisk('pull'), folder.files()]).toEqual([false, {'a.sysml': long}])
  await folder.pull()
  folder.replace('a.sysml', 'Theirs', 'Ours')
  expect(await succeedsOnFullDisk('push')).toBe(false)
  await folder.push()
  expect([...(await syson.elements()).keys()]).toEqual(['A', 'A::Ours'])
})
