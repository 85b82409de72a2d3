// Accidents in SysON and at the keyboard, none of which may cost anybody's work.
import {watch} from '../../src'
import {preview} from '../../src/sync/preview'
import {Server} from '../../src/syson/client/server'
import {Canvas} from '../support/canvas'
import {named} from '../support/editor'
import {summary, until} from '../support/folder'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'
import {ARRANGED, FILE as DIAGRAM, MODEL, PLACES, WORKSHOP, workshop} from '../support/workshop'

const world = useServer({live: true})
const FILE = 'kit.sysml'
const KIT = 'package Kit {\n    part def Wheel;\n    part def Bell;\n}\n'
const add = (folder, statement) =>
  folder.replace(FILE, '    part def Bell;\n', `    part def Bell;\n    ${statement}\n`)
const namesIn = async (syson) => [...(await syson.elements()).keys()].sort()
const WAYS_OUT = {
  exitCode: 1,
  nextSteps: [
    [expect.stringContaining('push --force'), expect.anything()],
    [expect.stringContaining('pull --theirs'), expect.anything()],
  ],
}

/** Runs `watch --pull` until it holds back, and gives that event. */
async function heldWatch(folder, accident) {
  const [events, stop] = [[], new AbortController()]
  const watching = watch(await folder.link(), {pull: true, signal: stop.signal, onEvent: (event) => events.push(event)})
  try {
    await until(() => events.some(({event}) => event === 'ready'))
    await accident()
    return await until(() => events.find(({event}) => event === 'held'))
  } finally {
    stop.abort()
    await watching
  }
}

// On a real SysON, SYSON_DATABASE names a command that dumps and restores its database.
;(world.canRestore ? describe : describe.skip)("a server that is restored from last week's backup", () => {
  async function restored() {
    const {syson, folder} = await world.pushed({[FILE]: KIT, 'other.sysml': 'package Other;\n'})
    const restore = await world.backUp(syson)
    await add(folder.commit(), 'part def Horn;').write({'lamps.sysml': 'package Lamps;\n'}).commit().push()
    await add(folder, 'part def Uncommitted;').push()
    return {syson, folder, restore, files: folder.files()}
  }

  test('stops a sync and a push, and gets the work again from a forced push', async () => {
    const {syson, folder, restore, files} = await restored()
    await restore()
    await expect(folder.sync()).rejects.toMatchObject({
      ...WAYS_OUT,
      message: expect.stringMatching(/gone back.*kit.sysml, lamps.sysml/),
    })
    await expect(folder.push()).rejects.toMatchObject(WAYS_OUT)
    expect(folder.files()).toEqual(files)
    await folder.push({force: true})
    expect([(await world.cloned(syson)).files(), await folder.status()]).toEqual([files, []])
    expect(summary((await add(folder, 'part def Next;').sync()).push.changes)).toEqual(['added Kit::Next'])
  })

  test('is told even after colleagues have gone on there, and can be accepted and undone', async () => {
    const {syson, folder, restore, files} = await restored()
    await restore()
    const colleague = await world.cloned(syson)
    for (const name of ['A', 'B', 'C']) await add(colleague, `part def ${name};`).push()
    await expect(folder.pull()).rejects.toMatchObject(WAYS_OUT)
    await folder.pull({prefer: 'theirs'})
    expect([folder.files(), await folder.status()]).toEqual([colleague.files(), []])
    await folder.undo()
    expect(folder.files()).toEqual(files)
  })

  test('holds a running watch back', async () => {
    const {folder, restore, files} = await restored()
    expect((await heldWatch(folder, restore)).message).toContain('gone back')
    expect(folder.files()).toEqual(files)
  })
})

test('a watch deletes no file when someone deletes every document', async () => {
  const {syson, folder} = await world.pushed({[FILE]: KIT})
  const held = await heldWatch(folder, () => syson.remove(FILE))
  expect([held.message, held.nextSteps]).toEqual([expect.stringContaining('the whole model'), WAYS_OUT.nextSteps])
  expect(folder.files()).toEqual({[FILE]: KIT})
  await folder.pull({prefer: 'theirs'})
  expect(folder.files()).toEqual({})
})

test('a forced push brings back a package that was deleted by accident, with its IDs', async () => {
  const parts = Array.from({length: 12}, (_, at) => `    part def P${at};\n`).join('')
  const {syson, folder} = await world.pushed({[FILE]: KIT, 'stock.sysml': `package Stock {\n${parts}}\n`})
  const ids = async () => [...(await syson.elements())].map(([name, {elementId}]) => [name, elementId])
  const before = await ids()
  await syson.remove('Stock')
  await expect(folder.sync()).rejects.toMatchObject({...WAYS_OUT, message: expect.stringContaining('13 of its 16')})
  await syson.insert('Kit', 'part def Stray;')
  await folder.push({force: true})
  expect(await ids()).toEqual(before)
})

test('a push moves no member in SysON, and the text keeps its own order', async () => {
  const {syson, folder} = await world.pushed({[FILE]: KIT})
  const stored = async () => [...(await syson.elements()).keys()].slice(1).map((name) => name.slice('Kit::'.length))
  await syson.insert('Kit', 'part def Theirs;')
  await folder.pull()
  await folder
    .replace(
      FILE,
      '    part def Wheel;\n    part def Bell;\n',
      '    part def First;\n    part def Bell;\n    part def Wheel;\n',
    )
    .push()
  expect(await stored()).toEqual(['Wheel', 'Bell', 'Theirs', 'First'])
  await folder.replace(FILE, '    part def Bell;\n', '').push()
  expect(await stored()).toEqual(['Wheel', 'First', 'Theirs'])
  await syson.insert('Kit', 'part def Last;')
  const text = 'package Kit {\n    part def First;\n    part def Wheel;\n    part def Theirs;\n    part def Last;\n}\n'
  await folder.pull()
  expect([folder.read(FILE), (await world.cloned(syson)).read(FILE)]).toEqual([text, text])
})

test("a view that a colleague's undo removes by mistake stays in the files, and a sync puts it back with its diagram", async () => {
  const {syson, folder, canvas} = await workshop(world)
  await folder.replace(MODEL, '    view overview', '    part def Theirs;\n    view overview').push({force: true})
  const {elementId} = await syson.find('Workshop::overview')
  // What SysON's undo does once the positions have shifted.
  await syson.edit((roots) => {
    const [owner, theirs, view] = ['', '::Theirs', '::overview'].map((name) => named(roots).get(`Workshop${name}`))
    theirs.owner.elements = []
    owner.relationships = owner.relationships.filter((member) => member !== view.owner)
  })
  await folder.pull()
  expect([folder.read(MODEL), folder.read(DIAGRAM)]).toEqual([WORKSHOP, ARRANGED])
  expect(folder.warnings).toEqual([
    expect.objectContaining({code: 'wrong-undo', message: expect.stringContaining('view Workshop::overview')}),
  ])
  await folder.sync()
  expect((await syson.find('Workshop')).relationships.map(({elements}) => elements.length)).not.toContain(0)
  expect([(await syson.find('Workshop::overview')).elementId, await canvas.places()]).toMatchObject([elementId, PLACES])
  expect(await folder.status()).toEqual([])
})

test('parameters and steps are stored in the order of the text, which is their meaning', async () => {
  const text =
    'package Kit {\n    part def Box {\n        in item b;\n    }\n    action go {\n        action two;\n    }\n}\n'
  const {syson, folder} = await world.pushed({[FILE]: text})
  await folder
    .replace(FILE, 'in item b;', 'in item a; in item b;')
    .replace(FILE, 'action two', 'action one; then action two')
    .push()
  expect([...(await syson.elements()).keys()].map((name) => name.split('::').at(-1))).toEqual([
    'Kit',
    'Box',
    'a',
    'b',
    'go',
    'one',
    'two',
  ])
})

describe('two clones that push at once', () => {
  /** Each one's request waits until the other has got as far. */
  async function together(syson, files, isMeeting, start = {}) {
    const proxy = await startProxy(world.url)
    const waiting = []
    proxy.intercept = async ({request}) => {
      if (!isMeeting(request.body) || waiting.length === 2) return false
      await new Promise((resolve) => waiting.push(resolve) === 2 && waiting.forEach((release) => release()))
    }
    const folders = [await world.linked(syson, start, proxy.url), await world.linked(syson, start, proxy.url)]
    for (const folder of folders) await folder.pull()
    await Promise.all(folders.map((folder) => folder.write(files).push()))
    for (const folder of folders) expect((await folder.sync()).pull).toMatchObject({conflicts: [], files: []})
    await proxy.close()
  }

  test('make one document of the same new file', async () => {
    const syson = await world.project()
    await together(syson, {[FILE]: KIT}, (body) => body.includes('createDocument'))
    expect([await syson.documentNames(), await namesIn(syson)]).toEqual([[FILE], ['Kit', 'Kit::Bell', 'Kit::Wheel']])
  })

  test('make one diagram of the same new diagram file', async () => {
    const {syson} = await world.pushed({[MODEL]: WORKSHOP})
    await together(syson, {[DIAGRAM]: ARRANGED}, (body) => body.includes('createRepresentation'))
    expect((await syson.project.snapshot()).diagrams).toHaveLength(1)
  })
})

test('a diagram whose push was cut off after making it is finished by the next sync', async () => {
  const syson = await world.project()
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, {[MODEL]: WORKSHOP}, proxy.url)
  proxy.intercept = ({response}) =>
    proxy.requests.slice(0, -1).some(({body}) => body.includes('createRepresentation')) && response.writeHead(400).end()
  await expect(folder.push({draw: true})).rejects.toThrow()
  proxy.intercept = undefined
  await folder.sync({draw: true})
  await proxy.close()
  expect(Object.keys(await new Canvas(syson, 'overview').places())).toEqual(
    expect.arrayContaining(['Drill', 'Lathe', 'Machine']),
  )
  expect(folder.read(DIAGRAM).match(/\| at /g)).toHaveLength(3)
})

test('the copy that a preview never heard of is removed by the next', async () => {
  const {syson} = await world.pushed({[FILE]: KIT})
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, {[FILE]: KIT}, proxy.url)
  proxy.intercept = async ({request, response, forward}) =>
    request.body.includes('duplicateProject') && (await forward()) && response.writeHead(504).end()
  await expect(preview(await folder.link(), {branch: 'topic'})).rejects.toThrow()
  proxy.intercept = undefined
  const made = await preview(await folder.link(), {branch: 'topic'})
  world.adopt(made)
  await proxy.close()
  const names = (await new Server({url: world.url}).listProjects()).map(({name}) => name)
  expect(names.filter((name) => name.startsWith(syson.project.name)).sort()).toEqual(
    [syson.project.name, made.name].sort(),
  )
})

test("a conflict in a body on one line has Git's markers, which either side settles", async () => {
  const text = 'package Kit { requirement r { doc /* Old */ } }\n'
  const {syson, folder} = await world.pushed({[FILE]: text})
  await (await world.cloned(syson)).replace(FILE, 'Old', 'Theirs').push()
  await folder.replace(FILE, 'Old', 'Ours').pull()
  expect(folder.read(FILE)).toMatch(/^<{7} local\n.*Ours.*\n={7}\n.*Theirs.*\n>{7} SysON$/m)
  await folder.sync({prefer: 'ours'})
  expect((await world.cloned(syson)).read(FILE)).toMatch(/^[^<=>]*Ours[^<=>]*$/)
})

test('a transition whose source is deleted does not move to the state above', async () => {
  const text =
    'package Kit {\n    item def Go;\n    state s {\n        state p;\n        state q;\n        accept Go then r;\n        state r;\n    }\n}\n'
  const {syson, folder} = await world.pushed({[FILE]: text})
  await syson.remove('Kit::s::q')
  await folder.pull()
  expect(folder.read(FILE)).toBe(text.replace(/ +state q;\n.*\n/, ''))
  const stored = (await syson.find('Kit::s')).relationships.some(
    ({elements: [owned]}) => owned?.type === 'TransitionUsage',
  )
  expect(folder.warnings.map(({message}) => message)).toEqual(
    stored ? [expect.stringContaining('the transition in Kit::s')] : [],
  )
})

test('a note goes with its deleted member, and undo brings both back', async () => {
  const text = KIT.replace('    part def Wheel;', '    // Round, ideally.\n    part def Wheel;')
  const {syson, folder} = await world.pushed({[FILE]: text})
  await syson.remove('Kit::Wheel')
  expect((await folder.run('pull')).stdout).toMatch(/That deleted 1 element here\. .*'syson-sync undo'\.\n$/)
  expect(folder.read(FILE)).toBe('package Kit {\n    part def Bell;\n}\n')
  expect((await folder.run('undo')).stdout).toContain('Undid pull 2')
  expect(folder.read(FILE)).toBe(text)
})

test('a listing of the library that leaves an element out is fetched again', async () => {
  const text = 'package Kit {\n    attribute weight :> ISQ::mass;\n}\n'
  const {syson} = await world.pushed({[FILE]: 'package Kit;\n'})
  await syson.insert('Kit', 'attribute weight :> ISQ::mass;')
  const {id} = (await syson.find('Kit::weight')).relationships[0].references.find(({target}) => target.library).target
  const proxy = await startProxy(world.url)
  proxy.intercept = async ({request, response}) => {
    if (!request.body.includes('let own =')) return false
    proxy.intercept = undefined
    const answer = await (
      await fetch(world.url + request.url, {
        method: 'POST',
        body: request.body,
        headers: {'content-type': 'application/json'},
      })
    ).json()
    const {result} = answer.data.evaluateExpression
    result.value = result.value.map((row) => row.replaceAll(id, 'left-out')).slice(0, -1)
    return response.writeHead(200, {'content-type': 'application/json'}).end(JSON.stringify(answer))
  }
  const folder = await world.linked(syson, {}, proxy.url)
  await folder.pull()
  await proxy.close()
  expect([proxy.intercept, folder.read(FILE).replace('ISQBase', 'ISQ')]).toEqual([undefined, text])
})
