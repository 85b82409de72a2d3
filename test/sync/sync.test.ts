import {add, CAR, FILE, garage, set} from '../support/garage'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()

test('pulls and then pushes, on one read of the project', async () => {
  const {syson, addGearbox, value} = await garage(world)
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, {}, proxy.url)
  await folder.pull()
  await addGearbox()
  proxy.requests.length = 0
  await set(folder, 'cells', 9).sync()
  expect(proxy.requests.filter(({url}) => url.startsWith('/api/projects/'))).toHaveLength(1)
  expect([await value('cells'), folder.read(FILE), await folder.status()]).toEqual([
    9,
    expect.stringContaining('Gearbox'),
    [],
  ])
  await proxy.close()
})

test('stops at a conflict, with nothing pushed', async () => {
  const {syson, folder, has} = await garage(world)
  await syson.setValue('Car::Battery::cells', '10')
  const {code, stdout} = await add(set(folder, 'cells', 9), 'part def Horn;').run('sync', '--json')
  expect([code, Object.keys(JSON.parse(stdout)), await has('Horn')]).toEqual([1, ['project', 'pull'], false])
  expect(folder.read(FILE)).toContain('<<<<<<< local')
})

test("--commit commits SysON's edits, and a refused push names the command", async () => {
  const {folder, addGearbox, has} = await garage(world)
  await addGearbox()
  folder.write({'horn.sysml': 'package Horn;\n'})
  expect((await folder.run('sync', '--commit')).code).toBe(0)
  expect([folder.git('show', `HEAD:${FILE}`), folder.git('ls-files', '--others', '--exclude-standard')]).toEqual([
    expect.stringContaining('Gearbox'),
    'horn.sysml\n',
  ])
  folder.git('switch', '--force', 'old')
  const refused = await folder.write({[FILE]: CAR.replace('= 8', '= 9')}).run('push')
  expect(refused).toMatchObject({code: 1, stderr: expect.stringMatching(/Gearbox[^]*syson-sync sync/)})
  expect(await has('Gearbox')).toBe(true)
})
