import {randomUUID} from 'node:crypto'
import {readFileSync} from 'node:fs'
import {layout, render} from '../../src'
import {preview} from '../../src/sync/preview'
import {Canvas} from '../support/canvas'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'
import {ARRANGED, changedLines, diagramStatus, FILE, MODEL, PLACES, workshop, WORKSHOP} from '../support/workshop'

const world = useServer({live: true})

test('a push makes the diagram of a file, and a clone gets that file back', async () => {
  const {syson, folder, canvas} = await workshop(world)
  expect(await canvas.places()).toEqual(PLACES)
  expect(await canvas.visible()).toEqual([
    'Drill',
    'Drill/supply',
    'Lathe',
    'Lathe/supply',
    'Machine',
    'Machine/attributes',
    'Machine/attributes/power',
    'Machine/supply',
  ])
  expect(folder.read(FILE)).toBe(ARRANGED)
  expect(await diagramStatus(folder)).toEqual([])
  const clone = await world.cloned(syson)
  for (const line of ARRANGED.split('\n')) expect(clone.read(FILE)).toContain(line)
  expect(clone.read(FILE)).toContain('edge [specialization] Workshop::Drill -> Workshop::Machine')
})

test('moving a box changes one line, and a revert and a push put it back', async () => {
  const {folder, canvas} = await workshop(world)
  await canvas.move('Lathe', 10, 500)
  expect(await diagramStatus(folder)).toEqual([`${FILE} unchanged modified`])
  expect((await folder.diff())[0].diff).toMatch(
    /^-node Workshop::Lathe \| at 10 500.*\n\+node Workshop::Lathe \| at 100 300$/m,
  )
  const pulled = await folder.pull({commit: true})
  expect(pulled.diagrams).toEqual([{view: 'Workshop::overview', change: 'rearranged', file: FILE}])
  expect(folder.git('show', '--shortstat')).toContain('1 file changed, 1 insertion(+), 1 deletion(-)')
  folder.git('revert', '--no-edit', 'HEAD')
  expect((await folder.push()).diagrams).toEqual(pulled.diagrams)
  expect(await canvas.places()).toEqual(PLACES)
  expect(changedLines(folder)).toEqual([])
})

test('every state and style goes to SysON, comes back, and can be taken off again', async () => {
  const lines = [
    "node Workshop::Drill | at 400 300, size 300 120, faded, pinned, background '#ffeeaa', border-size 3, border-style Dash",
    "node Workshop::Lathe | at 100 300, label.color '#aa0000', label.font-size 18, label.bold true",
    'node Workshop::Machine | at 250 50, collapsed',
    'node Workshop::Machine / supply | side left 20, label.at 12 -8',
    "edge [specialization] Workshop::Drill -> Workshop::Machine | from top 40 0, bends 440 200 300 200, color '#0000ff', thickness 2, line-style Dot, target-arrow Diamond, routing Oblique",
    'edge [specialization] Workshop::Lathe -> Workshop::Machine | hidden',
  ]
  const {syson, folder} = await workshop(world)
  folder.write({[FILE]: `${ARRANGED.split('\nnode')[0]}\n${lines.join('\n\n')}\n`})
  await folder.push()
  expect(folder.warnings).toEqual([])
  const read = async () => (await world.cloned(syson)).read(FILE).replace(/, fit \d+ \d+/g, '')
  expect((await read()).split('\n')).toEqual(expect.arrayContaining(lines))
  await folder.write({[FILE]: ARRANGED}).push()
  expect(folder.warnings).toEqual([])
  expect((await read()).match(/\| .*/g)).toEqual([
    "| title 'overview'",
    '| at 400 300',
    '| at 100 300',
    '| at 250 50',
    '| near -5 20',
    '| shown',
  ])
})

test('a table keeps its columns, sorting and filters', async () => {
  const table = `syson-sync diagram 1

view Needs::list | title 'All needs', table, filter 'li'

column DeclaredName | place 2, width 300, sort 1 descending

column Documentation | place 3, width 400, hidden

column ReqId | place 1, width 90, filter 'R'
`
  const text = 'package Needs {\n    requirement <R1> light;\n    view list { expose light; }\n}\n'
  const {syson, folder} = await world.pushed({'needs.sysml': text, 'diagrams/Needs.list.diagram': table})
  expect(folder.warnings).toEqual([])
  const clone = await world.cloned(syson)
  expect(clone.read('diagrams/Needs.list.diagram')).toBe(table)
  expect(clone.read('needs.sysml')).toBe(text)
})

test.each([',', ':'])(
  "a column's filter with %j is named as not taken, and the rest of the table arrives",
  async (mark) => {
    const table = `syson-sync diagram 1\n\nview list | title 'list', table\n\ncolumn ReqId | width 90, filter 'R${mark}1'\n`
    const {syson, folder} = await world.pushed({
      'a.sysml': 'requirement <R1> light;\nview list { expose light; }\n',
      'diagrams/list.diagram': table,
    })
    expect(folder.warnings).toMatchObject([
      {message: expect.stringContaining("cannot filter a column by text with ',' or ':'")},
    ])
    expect((await world.cloned(syson)).read('diagrams/list.diagram')).toMatch(/^column ReqId \| place \d, width 90$/m)
  },
)

test("a push writes only what has changed here, and SysON's place wins where both have moved a box", async () => {
  const {folder, canvas} = await workshop(world)
  await canvas.move('Lathe', 11, 511)
  await canvas.move('Machine', 22, 22)
  await folder.replace(FILE, '400 300', '600 300').replace(FILE, '250 50', '333 33').push()
  expect(await canvas.places()).toEqual({Drill: '600 300', Lathe: '11 511', Machine: '22 22'})
  await folder.pull()
  expect(folder.warnings.at(-1)).toMatch(/both sides changed Workshop::Machine\. SysON's version is kept/)
  expect(folder.read(FILE).match(/at \d+ \d+/g)).toEqual(['at 600 300', 'at 11 511', 'at 22 22'])
})

test.each([
  ['another box', 'Lathe', {...PLACES, Drill: '600 300', Lathe: '7 777'}],
  ['the same box', 'Drill', {...PLACES, Drill: '7 777'}],
])('a colleague who moves %s while the layout is on its way keeps that', async (_, name, places) => {
  const {folder, canvas} = await workshop(world)
  const proxy = await startProxy(world.url)
  proxy.intercept = async ({request}) => {
    if (!request.body.includes('layoutDiagram(')) return
    proxy.intercept = undefined
    await canvas.move(name, 7, 777)
  }
  await folder.replace('.sysonrc', world.url, proxy.url).replace(FILE, '400 300', '600 300').push()
  await proxy.close()
  expect(proxy.intercept).toBeUndefined()
  expect(await canvas.places()).toEqual(places)
})

test('a node keeps its place through a rename, a change of kind, a move, and a cut and paste', async () => {
  const {folder, canvas} = await workshop(world)
  await folder.replace(MODEL, 'Lathe', 'Mill').push()
  expect(changedLines(folder)).toEqual(['-node Workshop::Lathe | at 100 300', '+node Workshop::Mill | at 100 300'])
  await folder
    .replace(MODEL, 'part def Machine', 'item def Machine')
    .replace(MODEL, 'part def Mill', 'item def Mill')
    .push()
  const places = {Drill: '400 300', Mill: '100 300', Machine: '250 50'}
  expect(await canvas.places()).toEqual(places)
  expect(await canvas.visible()).toContain('Machine/attributes/power')

  folder.replace(MODEL, '    part def Drill :> Machine;\n', '').replace(MODEL, 'expose Drill', 'expose Store::Drill')
  await folder.replace(MODEL, 'part def Shelf;', 'part def Shelf;\n        part def Drill :> Machine;').push()
  expect(folder.read(FILE)).toContain('node Workshop::Store::Drill | at 400 300')

  const whole = folder.read(MODEL)
  await folder.replace(MODEL, '    item def Mill :> Machine;\n', '').replace(MODEL, '        expose Mill;\n', '').sync()
  expect(await canvas.visible()).not.toContain('Mill')
  await folder.sync()
  await folder.write({[MODEL]: whole}).push()
  expect(await canvas.places()).toEqual(places)
  expect(await diagramStatus(folder)).toEqual([])
})

test('a nested node takes its place along to another parent', async () => {
  const text = `package Plant {
    part left { part pump; part valve; }
    part right { part tank; }
    view inside : StandardViewDefinitions::InterconnectionView { expose left::**; expose right::**; }
}
`
  const {syson, folder} = await world.pushed({'plant.sysml': text})
  await folder.push({draw: true})
  const canvas = new Canvas(syson, 'inside')
  await canvas.move('left/interconnection/valve', 321, 123)
  await folder.pull()
  await folder
    .replace('plant.sysml', ' part valve;', '')
    .replace('plant.sysml', 'part tank;', 'part tank; part valve;')
    .push()
  expect(await canvas.places()).toMatchObject({'right/interconnection/valve': '321 123'})
  expect(folder.read('diagrams/Plant.inside.diagram')).toContain(
    'node Plant::right / [interconnection] / valve | at 321 123',
  )
  expect(await diagramStatus(folder)).toEqual([])
})

test('the file follows a rename, a deletion and a new name of its view in SysON', async () => {
  const {syson, folder} = await workshop(world)
  await syson.rename('Workshop::Lathe', 'Mill')
  await syson.remove('Workshop::Drill')
  await syson.rename('Workshop::overview', 'plan')
  await folder.pull()
  expect(folder.has(FILE)).toBe(false)
  const file = folder.read('diagrams/Workshop.plan.diagram')
  expect(file.match(/^(view|node) \S+/gm)).toEqual([
    'view Workshop::plan',
    'node Workshop::Machine',
    'node Workshop::Machine',
    'node Workshop::Mill',
  ])
  expect(await diagramStatus(folder)).toEqual([])
})

test('a newly exposed element gets a free place near its neighbour, and nothing else moves', async () => {
  const {folder, canvas} = await workshop(world)
  folder.replace(MODEL, 'expose Drill;', 'expose Drill;\n        expose Auger;')
  await folder
    .replace(MODEL, '    package Store', '    part def Auger :> Drill { attribute pitch; }\n    package Store')
    .push()
  const {Auger, ...others} = await canvas.places()
  expect(others).toEqual(PLACES)
  const [x, y] = Auger.split(' ').map(Number)
  expect(Math.hypot(x - 400, y - 300)).toBeLessThan(300)
  expect(x >= 400 + 208 || y >= 300 + 70 || y + 70 <= 300).toBe(true)
  expect(await canvas.visible()).toContain('Auger/attributes/pitch')
  expect(folder.read(FILE)).toContain(`node Workshop::Auger | at ${Auger}`)
  expect(await diagramStatus(folder)).toEqual([])
})

test('wildcards, filters and subtypes of standard views are drawn, and leave no trace in the text', async () => {
  const text = `package Site {
    metadata def Safe;
    package Parts {
        #Safe part def Guard;
        part def Blade;
        package Inner { #Safe part def Fence; }
    }
    part cell { part arm; }
    view def Wiring :> StandardViewDefinitions::InterconnectionView;
    view flat : StandardViewDefinitions::GeneralView { expose Parts::*; }
    view safe : StandardViewDefinitions::GeneralView { expose Parts::**; filter @Safe; }
    view picked : StandardViewDefinitions::GeneralView { expose Parts::*[@Safe]; }
    view wiring : Wiring { expose cell::**; }
}
`
  const {syson, folder} = await world.pushed({'site.sysml': text})
  expect((await folder.push({draw: true})).drawn).toEqual(['Site::flat', 'Site::safe', 'Site::picked', 'Site::wiring'])
  const visible = (title) => new Canvas(syson, title).visible()
  expect(await visible('flat')).toEqual(['Parts', 'Parts/Blade', 'Parts/Guard', 'Parts/Inner'])
  expect(await visible('safe')).toEqual(['Parts', 'Parts/Guard', 'Parts/Inner', 'Parts/Inner/Fence'])
  expect(await visible('picked')).toEqual(['Guard'])
  expect(await visible('wiring')).toEqual(['cell', 'cell/interconnection', 'cell/interconnection/arm'])
  expect(await folder.status()).toEqual([])
  expect((await world.cloned(syson)).read('site.sysml')).toBe(text)
  await folder.replace('site.sysml', 'wiring : Wiring', 'wiring : StandardViewDefinitions::GeneralView').push()
  expect(await visible('wiring')).toEqual(['arm', 'cell'])
  expect((await syson.find('Site::wiring')).relationships.filter(({attributes}) => attributes.isImplied)).toEqual([])

  await folder
    .replace('site.sysml', 'part def Blade;', 'part def Saw { attribute teeth; }\n        part def Clamp;')
    .push()
  expect(await visible('flat')).toEqual(expect.arrayContaining(['Parts/Saw', 'Parts/Clamp']))
  expect(await visible('safe')).not.toContain('Parts/Clamp')
  await folder
    .replace('site.sysml', '#Safe part def Guard', 'part def Guard')
    .replace('site.sysml', 'part def Clamp', '#Safe part def Clamp')
    .push()
  expect(await visible('safe')).toEqual(['Parts', 'Parts/Clamp', 'Parts/Inner', 'Parts/Inner/Fence'])
  expect(await visible('picked')).toEqual(['Clamp'])
  expect(await diagramStatus(folder)).toEqual([])
  expect(await folder.status()).toEqual([])
})

test('a diagram whose file is deleted goes only with --allow-diagram-loss', async () => {
  const {folder, canvas} = await workshop(world)
  expect(await folder.remove(FILE).push()).toMatchObject({applied: false, deletedDiagrams: []})
  expect(folder.warnings.at(-1)).toMatch(/stays\. 'syson-sync push --allow-diagram-loss'/)
  await folder.pull()
  expect(await diagramStatus(folder)).toEqual([`${FILE} deleted unchanged`])
  expect(await folder.push({allowDiagramLoss: true})).toMatchObject({
    deletedDiagrams: ['overview'],
    backup: expect.any(String),
  })
  expect(await canvas.stored()).toBeUndefined()
  folder.git('checkout', '--', '.')
  await folder.push()
  expect(await canvas.places()).toEqual(PLACES)
})

test("a preview has the branch's layout, and the project keeps its own", async () => {
  const {folder, canvas} = await workshop(world)
  folder.replace(FILE, '400 300', '600 300').replace(MODEL, 'Lathe', 'Mill')
  const copy = world.adopt(await preview(await folder.link(), {branch: 'wider'}))
  expect(await new Canvas(copy, 'overview').places()).toEqual({Drill: '600 300', Mill: '100 300', Machine: '250 50'})
  expect(await canvas.places()).toEqual(PLACES)
  expect(folder.read(FILE)).toBe(ARRANGED.replace('400 300', '600 300'))
})

test('push --merge sends each commit once from fresh clones, and a late job undoes nothing', async () => {
  const {folder, canvas} = await workshop(world)
  const job = async (commit = 'HEAD') => {
    const fresh = world.folder().cloneOf(folder)
    fresh.git('checkout', commit)
    await fresh.push({merge: true})
    expect(fresh.git('status', '--porcelain')).toBe('')
  }
  await canvas.move('Machine', 22, 22)
  folder.replace(FILE, '400 300', '600 300').commit()
  folder
    .replace(FILE, '600 300', '700 300, faded')
    .write({[MODEL]: WORKSHOP.replaceAll('Lathe', 'Mill')})
    .commit()
  await job()
  await canvas.edit('Drill', 'fadeDiagramElement', ({id}) => ({elementIds: [id], fade: false}))
  await job('HEAD^')
  await job()
  expect((await canvas.open()).nodes.get('Drill').state).toBe('Normal')
  folder.replace(FILE, '100 300', '100 900').commit()
  await job()
  expect(await canvas.places()).toEqual({Drill: '700 300', Mill: '100 900', Machine: '22 22'})
})

test('a diagram is opened only while another subscription keeps its project loaded', async () => {
  const {folder, canvas} = await workshop(world)
  const proxy = await startProxy(world.url)
  await folder.replace('.sysonrc', world.url, proxy.url).replace(FILE, '400 300', '600 300').push()
  await proxy.close()
  expect(proxy.socketsBeside).toEqual([0, 1])
  expect(await canvas.places()).toEqual({...PLACES, Drill: '600 300'})
})

/** A proxy that answers the first expression with this text in it as SysON does while it unloads the project. */
async function forgetting(text) {
  const proxy = await startProxy(world.url)
  proxy.intercept = ({request, response}) => {
    if (!request.body.includes(text)) return undefined
    proxy.intercept = undefined
    const value = ['applied', ...Array.from({length: 10}, () => randomUUID())]
    const payload = {__typename: 'EvaluateExpressionSuccessPayload', result: {value}}
    return response.end(JSON.stringify({data: {evaluateExpression: payload}}))
  }
  return proxy
}

test("a wildcard's members are drawn although SysON forgets the first write for them", async () => {
  const {syson, folder} = await world.pushed({
    'site.sysml':
      'package Parts { part def Blade; }\nview flat : StandardViewDefinitions::GeneralView { expose Parts::*; }\n',
  })
  const proxy = await forgetting('MembershipExpose')
  await folder.replace('.sysonrc', world.url, proxy.url).push({draw: true})
  await proxy.close()
  expect(proxy.intercept).toBeUndefined()
  expect(await new Canvas(syson, 'flat').visible()).toEqual(['Parts', 'Parts/Blade'])
})

test("a job's log that SysON forgets is written again, so that the next job undoes nothing", async () => {
  const {folder, canvas} = await workshop(world)
  const proxy = await forgetting('let logs =')
  const job = () => world.folder().cloneOf(folder).push({merge: true})
  folder.replace('.sysonrc', world.url, proxy.url).replace(FILE, '400 300', '600 300').commit()
  await job()
  await canvas.move('Drill', 400, 300)
  await job()
  await proxy.close()
  expect(proxy.intercept).toBeUndefined()
  expect(await canvas.places()).toEqual(PLACES)
})

describe('--draw shows the inside of what a view exposes', () => {
  const MACHINE = `package K {
    private import StandardViewDefinitions::*;
    state def Modes {
        entry; then cold;
        state cold;
        state hot { state low; state high; transition first low then high; }
        transition first cold then hot;
    }
    view v : StateTransitionView { expose SPELLING; }
}
`
  const boxes = async (syson) =>
    (await new Canvas(syson, 'v').visible())
      .map((path) => path.replaceAll('/state transition', ''))
      .filter((path, at, all) => all.indexOf(path) === at)
  const ONCE = ['Modes', 'Modes/cold', 'Modes/hot', 'Modes/hot/high', 'Modes/hot/low']

  test.each(['Modes', 'Modes::*', 'Modes::**'])('each state once, for %s', async (spelling) => {
    const text = MACHINE.replace('SPELLING', spelling)
    const {syson, folder} = await world.pushed({'k.sysml': text})
    await folder.push({draw: true})
    expect(await boxes(syson)).toEqual(ONCE)
    expect(folder.warnings).toContain(
      'SysON cannot draw all of K::v. Its diagram lacks the transition from start to cold.',
    )
    expect([await folder.status(), await diagramStatus(folder)]).toEqual([[], []])
    expect((await world.cloned(syson)).read('k.sysml')).toBe(text)

    await folder.replace('k.sysml', 'state cold;', 'state cold;\n        state off;').push()
    expect(await boxes(syson)).toEqual([...ONCE, 'Modes/off'])
    const [{file}] = (await render({cwd: folder.path})).views
    const nodes = [...readFileSync(file, 'utf8').matchAll(/data-node="K::([^"]*)"/g)].map(([, name]) => name)
    expect(nodes.sort()).toEqual([...ONCE, 'Modes/off'].map((path) => path.replaceAll('/', '::')))
  })

  test('with each compartment in its place, though SysON drops the first layout', async () => {
    const {folder} = await world.pushed({'k.sysml': MACHINE.replace('SPELLING', 'Modes')})
    const proxy = await startProxy(world.url)
    proxy.intercept = ({request, response}) => {
      if (!request.body.includes('layoutDiagram')) return undefined
      proxy.intercept = undefined
      return response.end(JSON.stringify({data: {layoutDiagram: {__typename: 'SuccessPayload'}}}))
    }
    await folder.replace('.sysonrc', world.url, proxy.url).push({draw: true})
    await proxy.close()
    expect(proxy.intercept).toBeUndefined()
    expect(folder.read('diagrams/K.v.diagram')).toContain('node K::Modes / [state transition] | near 0 60,')
  })

  test('and the files alone make it again in an empty project', async () => {
    const {folder} = await world.pushed({'k.sysml': MACHINE.replace('SPELLING', 'Modes')})
    await folder.push({draw: true})
    const FILE = 'diagrams/K.v.diagram'
    const again = await world.pushed({'k.sysml': folder.read('k.sysml'), [FILE]: folder.read(FILE)})
    expect([await boxes(again.syson), again.folder.read(FILE)]).toEqual([ONCE, folder.read(FILE)])
  })

  test('but a diagram that has a file with one box keeps just that', async () => {
    const file = "syson-sync diagram 1\n\nview K::v | title 'v'\n\nnode K::Modes | at 40 40\n"
    const {syson} = await world.pushed({'k.sysml': MACHINE.replace('SPELLING', 'Modes'), 'diagrams/v.diagram': file})
    expect(await boxes(syson)).toEqual(['Modes'])
  })
})

test('--draw makes a table of requirements, and says that SysON has no other', async () => {
  const {folder} = await world.pushed({
    'a.sysml': `package N { requirement a; requirement b; } package P { part def A; }
view needs : StandardViewDefinitions::GridView { expose N::*; }
view parts : StandardViewDefinitions::GridView { expose P::*; }`,
  })
  expect((await folder.push({draw: true})).drawn).toEqual(['needs'])
  expect(folder.read('diagrams/needs.diagram')).toContain("view needs | title 'needs', table")
  expect(folder.warnings.at(-1)).toMatch(/parts is not drawn: SysON's only table is one of requirements/)
})

test('layout moves the boxes apart, keeps their styles, and a push shows that', async () => {
  const {folder, canvas} = await workshop(world)
  await folder.write({[FILE]: ARRANGED.replace(/at -?\d+ -?\d+/g, 'at 10 10')}).push()
  const {views} = await layout({cwd: folder.path, views: [/^view (\S+)/m.exec(ARRANGED)[1]]})
  expect(views).toMatchObject([{file: FILE, changed: true}])
  for (const style of ARRANGED.match(/background '[^']*'|shown|\/\/.*/g)) expect(folder.read(FILE)).toContain(style)
  await folder.push()
  const places = await canvas.places()
  expect(new Set(Object.keys(PLACES).map((name) => places[name])).size).toBe(3)
  expect(await diagramStatus(folder)).toEqual([])
  expect((await layout({cwd: folder.path, views: [views[0].view]})).views).toMatchObject([{changed: false}])
  await expect(layout({cwd: folder.path, views: ['Drill']})).rejects.toThrow('has no diagram file')
})
