// Diagram files with Git, with bad input and with a line that breaks.
import {readdirSync} from 'node:fs'
import {check} from '../../src'
import {watch} from '../../src/sync/watch/watch'
import {until} from '../support/folder'
import {startProxy} from '../support/proxy'
import {Canvas} from '../support/canvas'
import {useServer} from '../support/server'
import {ARRANGED, changedLines, diagramStatus, FILE, MODEL, PLACES, workshop, WORKSHOP} from '../support/workshop'

const world = useServer()

describe("Git moving a file does not undo a colleague's move", () => {
  const moved = {...PLACES, Lathe: '9 999'}

  test('on a branch from before the pull', async () => {
    const {folder, canvas} = await workshop(world)
    folder.git('branch', 'older')
    await canvas.move('Lathe', 9, 999)
    await canvas.hide('Machine/attributes')
    await folder.pull({commit: true})
    folder.git('switch', 'older')
    await folder.replace(FILE, '400 300', '600 300').commit().push()
    expect(await canvas.places()).toEqual({...moved, Drill: '600 300'})
    expect(await canvas.visible()).not.toContain('Machine/attributes')
    expect(await diagramStatus(folder)).toEqual([`${FILE} unchanged modified`])
  })

  test('on a branch that moved the same box before the pull', async () => {
    const {folder, canvas} = await workshop(world)
    folder.git('switch', '--create', 'ahead')
    folder.replace(FILE, '100 300', '70 70').commit().git('switch', 'main')
    await canvas.move('Lathe', 9, 999)
    await folder.pull({commit: true})
    folder.git('switch', 'ahead')
    await folder.sync()
    expect(await canvas.places()).toEqual(moved)
    expect(folder.warnings).toEqual([expect.stringContaining('both sides changed')])
  })

  test.each([[false], [true]])('after a merge that dropped an edit of it (in CI: %s)', async (merge) => {
    const {folder, canvas} = await workshop(world)
    folder.git('branch', 'side')
    folder.replace(FILE, '100 300', '70 70').commit().git('switch', 'side')
    await canvas.move('Lathe', 9, 999)
    await folder.pull({commit: true})
    folder.replace(FILE, '9 999', '1 111').commit().git('switch', 'main')
    folder.git('merge', '--no-edit', '--strategy-option=ours', 'side')
    await (merge ? world.folder().cloneOf(folder) : folder).push({merge})
    expect(await canvas.places()).toEqual(moved)
  })

  test.each([['checkout -- .'], ['stash']])('after git %s', async (command) => {
    const {folder, canvas} = await workshop(world)
    await canvas.move('Lathe', 9, 999)
    await folder.pull()
    folder.git(...command.split(' '))
    expect((await folder.push()).applied).toBe(false)
    expect(await canvas.places()).toEqual(moved)
    await folder.pull()
    expect(folder.read(FILE)).toContain('at 9 999')
  })

  test('nor delete a diagram whose file was pulled and cleaned away', async () => {
    const {syson, folder} = await workshop(world)
    await syson.draw('Workshop', 'second', ['Workshop::Drill'])
    await folder.pull()
    folder.git('clean', '--force', 'diagrams')
    await folder.push({allowDiagramLoss: true})
    expect((await syson.project.snapshot()).diagrams).toHaveLength(2)
    expect((await folder.pull()).diagrams).toMatchObject([{view: 'Workshop::second', change: 'added'}])
  })

  test('but an edit on top of a pull goes through, committed or not', async () => {
    const {folder, canvas} = await workshop(world)
    await canvas.move('Lathe', 9, 999)
    await canvas.move('Drill', 8, 888)
    await folder.pull()
    await folder.replace(FILE, '9 999', '1 111').commit().replace(FILE, '8 888', '2 222').push()
    expect(await canvas.places()).toEqual({...PLACES, Lathe: '1 111', Drill: '2 222'})
  })

  test('and so does one that is committed on a new branch, and amended', async () => {
    const {folder, canvas} = await workshop(world)
    await canvas.move('Lathe', 9, 999)
    await folder.pull()
    folder.git('switch', '--create', 'new')
    folder.replace(FILE, '9 999', '1 111').commit().git('commit', '--amend', '--message', 'Move')
    await folder.push()
    expect(await canvas.places()).toEqual({...PLACES, Lathe: '1 111'})
  })
})

test.each([[false], [true]])(
  'two branches that move neighbouring boxes merge cleanly (with the driver: %s)',
  async (hasDriver) => {
    const {folder, canvas} = await workshop(world)
    if (hasDriver) await folder.run('git', 'setup')
    folder.commit().git('switch', '--create', 'other')
    folder
      .replace(FILE, '400 300', '600 300')
      .replace(FILE, '250 50', hasDriver ? '250 50, faded' : '250 50')
      .commit()
    folder.git('switch', 'main')
    folder
      .replace(FILE, '100 300', '0 300')
      .replace(FILE, '250 50', '260 60')
      .commit()
      .git('merge', '--no-edit', 'other')
    await folder.push()
    expect(await canvas.places()).toEqual({Drill: '600 300', Lathe: '0 300', Machine: '260 60'})
    expect(folder.read(FILE).includes('faded')).toBe(hasDriver)
  },
)

test('names that the text changed with no sync since are paired from Git', async () => {
  const {folder} = await workshop(world)
  const fresh = world.folder().cloneOf(folder.replace(MODEL, 'Lathe', 'Mill').commit())
  const empty = await world.project()
  await (await fresh.init(world.url, empty.project.id)).push()
  expect(await new Canvas(empty, 'overview').places()).toEqual({Drill: '400 300', Mill: '100 300', Machine: '250 50'})
  expect(changedLines(fresh)).toEqual(['-node Workshop::Lathe | at 100 300', '+node Workshop::Mill | at 100 300'])
})

test('a diagram that was deleted in SysON is not made again, and a pull removes its file', async () => {
  const {syson, folder, canvas} = await workshop(world)
  await syson.mutate('deleteRepresentation', {representationId: (await canvas.stored()).id})
  await world.folder().cloneOf(folder).push({merge: true})
  await folder.push()
  expect(await canvas.stored()).toBeUndefined()
  expect((await folder.pull()).diagrams).toEqual([{view: 'Workshop::overview', change: 'removed', file: FILE}])
  expect(folder.has(FILE)).toBe(false)
})

test('a view that was deleted with its file comes back with a revert, in every clone', async () => {
  const {folder, canvas} = await workshop(world)
  const other = world.folder().cloneOf(folder)
  await other.sync()
  await folder
    .remove(FILE)
    .write({[MODEL]: WORKSHOP.replace(/ {4}view[^}]*}\n/, '')})
    .commit()
    .push({allowDiagramLoss: true})
  other.git('pull')
  await other.sync()
  folder.git('revert', '--no-edit', 'HEAD')
  other.git('pull')
  for (const clone of [folder, other]) expect((await clone.pull()).diagrams).toBeUndefined()
  await other.push()
  expect(await canvas.places()).toEqual(PLACES)
})

test('a note stays on the diagram through an edit of its text, and is put on a new one', async () => {
  const note = "node Workshop::(comment 'Mind the gap') | at 700 50, dropped\n"
  const text = WORKSHOP.replace('    package Store', '    /* Mind the gap */\n    package Store')
  const {folder, canvas} = await workshop(world, {[MODEL]: text, [FILE]: `${ARRANGED}\n${note}`})
  await folder.replace(MODEL, 'the gap', 'the step').push()
  expect(await canvas.places()).toEqual({...PLACES, Comment: '700 50'})
  expect(folder.read(FILE)).toContain(note.replace('gap', 'step'))
})

test('a damaged file is named with its line, stays as it is, and blocks nothing', async () => {
  const {syson, folder, canvas} = await workshop(world)
  const damaged = folder.replace(FILE, 'at 400 300', 'at 400').replace(MODEL, 'power', 'torque').read(FILE)
  await canvas.move('Lathe', 9, 999)
  await folder.sync({allowDiagramLoss: true})
  expect(folder.warnings[0]).toMatchObject({
    file: FILE,
    line: 5,
    message: expect.stringContaining('"at 400" is not written like'),
  })
  expect([folder.read(FILE), readdirSync(folder.at('diagrams')).length]).toEqual([damaged, 1])
  expect((await syson.elements()).has('Workshop::Machine::torque')).toBe(true)
  expect(await canvas.places()).toEqual({...PLACES, Lathe: '9 999'})
})

test('check warns once of a name that finds nothing', async () => {
  const {folder} = await workshop(world)
  folder.replace(FILE, 'Workshop::Machine', 'Workshop::Engine')
  expect((await check({cwd: folder.path, env: folder.env})).diagnostics).toMatchObject([
    {
      severity: 'warning',
      file: FILE,
      line: 9,
      message: expect.stringContaining('Workshop::Engine is not in the model'),
    },
  ])
})

test('names from the server make safe paths, each its own', async () => {
  const names = ["'../../up'", "'CON'", "'con'", "'a\\\\b|c\\n'", "'.git'"]
  const {syson} = await world.pushed({'a.sysml': names.map((name) => `view ${name};\n`).join('')})
  for (const name of (await syson.elements()).keys()) await syson.draw(name, name)
  const clone = await world.cloned(syson)
  expect(
    readdirSync(clone.at('diagrams'))
      .map((name) => name.toLowerCase())
      .sort(),
  ).toEqual(['_._.._up.diagram', '_con (2).diagram', '_con.diagram', '_git.diagram', 'a_b_c_.diagram'])
  expect([clone.warnings, await diagramStatus(clone)]).toEqual([[], []])
})

test('--draw makes a general view of one that is of no standard kind, and names those that it leaves', async () => {
  const {syson, folder} = await world.pushed({
    'a.sysml': 'part def A; view def Own; view a { expose A; } view b : Own { expose A; } view c;',
  })
  expect((await folder.push({draw: true})).drawn).toEqual(['a', 'b'])
  expect(folder.warnings.at(-1)).toBe('The view c is not drawn: it exposes nothing, and is of no standard kind.')
  expect(await new Canvas(syson, 'b').places()).toEqual({A: '50 50'})
})

test('watch --draw draws each view that has no diagram, gives its link, and says why one is empty', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'package P { part def A; } view early { expose P::A; }'})
  const [events, stop] = [[], new AbortController()]
  const links = () => events.flatMap((event) => event.links ?? []).map(({url}) => url)
  const watching = watch(await folder.link(), {draw: true, signal: stop.signal, onEvent: (one) => events.push(one)})
  try {
    await until(() => links().length === 1)
    folder.replace('a.sysml', 'def A;', 'def A; view v { expose A; } view none { expose A::*; }')
    await until(() => links().length === 3)
  } finally {
    stop.abort()
    await watching
  }
  const {diagrams} = await syson.project.snapshot()
  expect(links().sort()).toEqual(diagrams.map(({id}) => `${world.url}/projects/${syson.project.id}/edit/${id}`).sort())
  expect(folder.warnings).toContain('The diagram of P::none is empty: what it exposes has no members.')
})

test('a push that touches no diagram opens none', async () => {
  const {folder} = await workshop(world)
  const proxy = await startProxy(world.url, {sockets: false})
  folder.replace('.sysonrc', world.url, proxy.url).replace(MODEL, 'part def Shelf;', 'part def Shelf { part board; }')
  expect(await folder.replace(MODEL, 'power;', 'power = 3;\n attribute mass;').push()).toMatchObject({applied: true})
  expect(proxy.requests.filter(({method}) => method === 'GET').filter(({url}) => !url.includes('rest'))).toHaveLength(1)
  await folder.replace(MODEL, 'expose Drill;', 'expose Drill; expose Store;').push()
  expect(folder.warnings).toEqual([expect.stringContaining('new nodes get no place')])
  await expect(folder.replace(FILE, '400 300', '1 1').push()).rejects.toThrow('A diagram cannot be opened')
  await proxy.close()
})

test('a push that is cut off at any write is finished by the next, from another clone too', async () => {
  const source = world.folder({[MODEL]: WORKSHOP, [FILE]: ARRANGED.replace('400 300', '400 300, faded')}).commit()
  for (let count = 1, isCut = true; isCut; count++) {
    const [syson, proxy] = [await world.project(), await startProxy(world.url)]
    const folder = await world.folder().cloneOf(source).init(proxy.url, syson.project.id)
    proxy.intercept = ({response}) => proxy.writes().length > count && response.writeHead(500).end()
    isCut = await folder.push().then(
      () => false,
      () => true,
    )
    proxy.intercept = undefined
    await (count % 2 ? folder : await world.folder().cloneOf(source).init(world.url, syson.project.id)).push()
    const canvas = new Canvas(syson, 'overview')
    expect([count, await canvas.places(), (await canvas.stored()).nodes.get('Drill').state]).toEqual([
      count,
      PLACES,
      'Faded',
    ])
    expect(await canvas.visible()).toContain('Machine/attributes')
    expect((await syson.project.snapshot()).diagrams).toHaveLength(1)
    await proxy.close()
  }
})

test("a move goes out from a branch that was squashed with a pull's commit, under Git's own message", async () => {
  const {folder, canvas} = await workshop(world)
  folder.git('switch', '--create', 'moves')
  await canvas.move('Lathe', 9, 999)
  await folder.pull({commit: true})
  folder.replace(FILE, '400 300', '600 300').commit().git('switch', 'main')
  folder.git('merge', '--squash', 'moves')
  folder.git('commit', '--no-edit')
  await world.folder().cloneOf(folder).push({merge: true})
  expect((await folder.pull()).diagrams).toBeUndefined()
  expect(await canvas.places()).toEqual({...PLACES, Lathe: '9 999', Drill: '600 300'})
})

test("a colleague's moves stay when the first push of a diagram was cut off after its layout", async () => {
  const [syson, proxy] = [await world.project(), await startProxy(world.url)]
  const folder = (await world.linked(syson, {[MODEL]: WORKSHOP, [FILE]: ARRANGED}, proxy.url)).commit()
  const isLaidOut = () => proxy.requests.slice(0, -1).some(({body}) => body.includes('layoutDiagram'))
  proxy.intercept = ({response}) => isLaidOut() && response.writeHead(400).end()
  await expect(folder.push()).rejects.toMatchObject({exitCode: 4})
  proxy.intercept = undefined
  const canvas = new Canvas(syson, 'overview')
  for (const [at, box] of Object.keys(PLACES).entries()) await canvas.move(box, at, 999)
  await folder.sync()
  expect(await canvas.places()).toEqual({Drill: '0 999', Lathe: '1 999', Machine: '2 999'})
  expect(await diagramStatus(folder)).toEqual([])
  await proxy.close()
})

test('watch --pull carries a saved file, a rename and a move in SysON', async () => {
  const {folder, canvas} = await workshop(world)
  const [events, ending] = [[], new AbortController()]
  const done = watch(await folder.link(), {
    pull: true,
    pollMs: 200,
    signal: ending.signal,
    onEvent: (event) => events.push(event),
  })
  await until(() => events.length > 0)
  folder.replace(FILE, '400 300', '600 300')
  await until(() => events.some(({event, diagrams}) => event === 'pushed' && diagrams))
  folder.replace(MODEL, 'Lathe', 'Mill')
  await until(() => folder.read(FILE).includes('Mill | at 100 300'))
  await canvas.move('Machine', 9, 999)
  await until(() => folder.read(FILE).includes('at 9 999'))
  ending.abort()
  await done
  expect(await canvas.places()).toEqual({Drill: '600 300', Mill: '100 300', Machine: '9 999'})
})

test('a folder that was linked before gets no diagram files, and status says once how to switch them on', async () => {
  const {syson} = await workshop(world)
  const folder = world.folder({'.sysonrc': JSON.stringify({version: 1, url: world.url, project: syson.project.id})})
  await folder.sync()
  await folder.status()
  await folder.status()
  expect([folder.has('diagrams'), folder.warnings]).toEqual([
    false,
    [expect.stringContaining('"diagrams": "diagrams"')],
  ])
})

test('a job that failed after its text sends its diagrams when it runs again', async () => {
  const {folder, canvas} = await workshop(world)
  folder.replace(FILE, '400 300', '600 300').replace(MODEL, 'power', 'torque').commit()
  const proxy = await startProxy(world.url, {sockets: false})
  const first = world.folder().cloneOf(folder).replace('.sysonrc', world.url, proxy.url)
  await expect(first.push({merge: true})).rejects.toThrow('A diagram cannot be opened')
  await proxy.close()
  await world.folder().cloneOf(folder).push({merge: true})
  expect(await canvas.places()).toEqual({...PLACES, Drill: '600 300'})
})
