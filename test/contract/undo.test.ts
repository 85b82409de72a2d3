import {listOperations} from '../../src'
import {Canvas} from '../support/canvas'
import {startProxy} from '../support/proxy'
import {picker} from '../support/random-edits'
import {useServer} from '../support/server'
import {ARRANGED, FILE as DIAGRAM, MODEL, PLACES, WORKSHOP, workshop} from '../support/workshop'

const world = useServer({live: true})
const idsIn = async (syson) =>
  Object.fromEntries([...(await syson.elements())].map(([name, {elementId}]) => [name, elementId]))
const withoutDrill = (folder) =>
  folder.replace(MODEL, '    part def Drill :> Machine;\n', '').replace(MODEL, '        expose Drill;\n', '')
const topPlaces = async (canvas) =>
  Object.fromEntries(Object.entries(await canvas.places()).filter(([path]) => !path.includes('/')))

test('a deleted element comes back with its ID, its references and its box, and later work stays', async () => {
  const {syson, folder, canvas} = await workshop(world)
  const ids = await idsIn(syson)
  await canvas.move('Drill', 444, 333)
  await withoutDrill(folder).push()
  await syson.insert('Workshop', 'part def Saw;')
  await canvas.move('Lathe', 111, 222)
  folder.replace(MODEL, 'attribute power;', 'attribute power = 5;')
  const {stdout} = await folder.run('undo')
  expect(stdout).toMatch(/added +part def Workshop::Drill/)
  expect(await idsIn(syson)).toEqual({...ids, 'Workshop::Saw': expect.any(String)})
  expect(await topPlaces(canvas)).toEqual({...PLACES, Drill: '444 333', Lathe: '111 222'})
  // The edit that was not pushed is still here, and still not pushed.
  expect(folder.read(MODEL)).toBe(WORKSHOP.replace('power;', 'power = 5;'))
  expect((await world.cloned(syson)).read(MODEL)).toBe(WORKSHOP.replace(/\}\n$/, '    part def Saw;\n}\n'))
  expect((await folder.sync()).pull.conflicts).toEqual([])
})

test('a deleted view comes back with its diagram, also where diagram files are off', async () => {
  const {syson, folder, canvas} = await workshop(world)
  folder
    .remove('diagrams')
    .write({'.sysonrc': JSON.stringify({...JSON.parse(folder.read('.sysonrc')), diagrams: false})})
  await folder.write({[MODEL]: WORKSHOP.replace(/ +view [^]*?\}\n/, '')}).push({allowDiagramLoss: true})
  expect((await syson.project.snapshot()).diagrams).toEqual([])
  await folder.undo()
  expect([await topPlaces(canvas), folder.read(MODEL), folder.has('diagrams')]).toEqual([PLACES, WORKSHOP, false])
})

test('an undo can be undone, and the record lists both', async () => {
  const {syson, folder} = await workshop(world)
  await withoutDrill(folder).push()
  const edited = folder.read(MODEL)
  await folder.undo()
  await folder.undo()
  expect([folder.read(MODEL), (await world.cloned(syson)).read(MODEL), await folder.status()]).toEqual([
    edited,
    edited,
    [],
  ])
  const operations = await listOperations({cwd: folder.path})
  expect(operations.map(({number, command, undoes}) => [number, command, undoes])).toEqual([
    [4, 'undo', 3],
    [3, 'undo', 2],
    [2, 'push', undefined],
    [1, 'push', undefined],
  ])
  expect((await folder.run('undo', '--list')).stdout).toMatch(/2 .* push\n +in SysON +removed part def Workshop::Drill/)
})

test("a rename is taken back in a colleague's new reference too", async () => {
  const {syson, folder} = await workshop(world)
  await folder.replace(MODEL, 'Lathe', 'Mill').push()
  await syson.insert('Workshop', 'part old : Mill;')
  await folder.undo()
  expect([await syson.typeOf('Workshop::old'), folder.read(DIAGRAM)]).toEqual(['Lathe', ARRANGED])
  expect((await world.cloned(syson)).read(MODEL)).toContain('part old : Lathe;')
})

test('nothing is undone where a colleague has changed the same value again', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'package A {\n    attribute x = 1;\n}\n'})
  await folder.replace('a.sysml', '1', '2').push()
  await syson.setValue('A::x', '3')
  await expect(folder.undo()).rejects.toMatchObject({
    exitCode: 1,
    message: expect.stringContaining('changed again in SysON'),
  })
  expect([folder.read('a.sysml'), (await world.cloned(syson)).read('a.sysml')]).toEqual([
    expect.stringContaining('2'),
    expect.stringContaining('3'),
  ])
  await expect(folder.undo({number: 9})).rejects.toThrow('no operation 9')
})

test('an undo that is cut off after its write to SysON is finished by the next', async () => {
  const {syson} = await workshop(world)
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, {}, proxy.url)
  await folder.pull()
  await withoutDrill(folder).push()
  const writes = proxy.writes().length
  proxy.intercept = ({response}) => proxy.writes().length > writes + 1 && response.writeHead(400).end()
  await expect(folder.undo()).rejects.toThrow()
  proxy.intercept = undefined
  await folder.undo()
  expect([folder.read(MODEL), await folder.status(), await topPlaces(new Canvas(syson, 'overview'))]).toEqual([
    WORKSHOP,
    [],
    PLACES,
  ])
  await proxy.close()
})

test.each(world.isLive ? [1] : [1, 2, 3, 4])(
  'random operations, undone in turn, give the same text, IDs and places (seed %d)',
  async (seed) => {
    const pick = picker(seed, 200)
    const {syson, folder, canvas} = await workshop(world, {
      'spare.sysml': 'package Spare {\n    part def Bolt; // M8\n}\n',
    })
    const state = async () => [
      folder.files(),
      (await world.cloned(syson)).files(),
      await idsIn(syson),
      await topPlaces(canvas),
    ]
    const drawn = () => [...folder.read(MODEL).matchAll(/expose (\w+);/g)].map(([, name]) => name).slice(1)
    const spare = () => Object.keys(folder.files()).find((file) => file.startsWith('spare'))
    const edits = {
      add: (count) =>
        folder.replace(MODEL, 'package Workshop {\n', `package Workshop {\n    // New.\n    part def New${count};\n`),
      rename: (count, name) => name && folder.replace(MODEL, name, `Tool${count}x`),
      remove: (_, name) =>
        name && folder.write({[MODEL]: folder.read(MODEL).replace(new RegExp(`.*\\b${name}\\b.*\n`, 'g'), '')}),
      retype: () =>
        folder.write({
          [MODEL]: folder
            .read(MODEL)
            .replace(/(attribute|item) power/, (_, kind) => `${kind === 'item' ? 'attribute' : 'item'} power`),
        }),
      move: (count) =>
        folder.write({[DIAGRAM]: folder.read(DIAGRAM).replace(/(Machine \| at )\d+/, `$1${500 + count}`)}),
      renameFile: (count) => spare() && folder.move(spare(), `spare${count}.sysml`),
      removeFile: () => spare() && folder.remove(spare()),
    }
    const states = []
    for (let count = 0; count < 5; count++) {
      const before = await state()
      for (const kind of [pick(Object.keys(edits)), pick(Object.keys(edits))]) edits[kind](count, pick(drawn()))
      const result = pick([true, false]) ? await folder.push() : (await folder.sync()).push
      if (result.applied) states.push([(await listOperations({cwd: folder.path}))[0].number, before])
    }
    expect(states.length).toBeGreaterThan(2)
    for (const [number, before] of states.reverse()) {
      await folder.undo({number})
      expect(await state()).toEqual(before)
    }
  },
)
