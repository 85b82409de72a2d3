// Releases that keep no ledger, built from this repository's history: what they leave, and a teammate who still runs one.
import path from 'node:path'
import {summary} from '../support/folder'
import {add, CAR, FILE, INCOMING, set} from '../support/garage'
import {buildRelease, hasRelease} from '../support/releases'
import {useServer} from '../support/server'
import {Canvas} from '../support/canvas'
import {ARRANGED, FILE as DIAGRAM, MODEL, PLACES, WORKSHOP} from '../support/workshop'

const world = useServer({live: true})
const [FIRST, SECOND] = ['7354d3e', '7471e67']
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))
const builds = {}

/** Runs a command of that release, which must succeed. */
async function run(release, folder, ...args) {
  builds[release] ??= buildRelease(release, release === FIRST)
  const bin = path.join(builds[release], 'bin/run.js')
  const {code, stdout, stderr} = await folder.start([...args, '--json'], {
    bin,
    env: {SYSON_CACHE_DIR: `${world.env.SYSON_CACHE_DIR}-${release}`},
  }).done
  expect([code, code === 0 ? '' : stdout + stderr]).toEqual([0, ''])
  return JSON.parse(stdout)
}

async function pushedBy(release, files = {[FILE]: CAR, 'tools.sysml': 'package Tools;\n'}) {
  const [syson, folder] = [await world.project(), world.folder(files)]
  await run(release, folder, 'init', '--url', world.url, '--project', syson.project.id)
  await run(release, folder, 'push')
  const text = async () => (await world.cloned(syson)).read(FILE)
  return {syson, folder: folder.commit(), text, fresh: () => world.folder().cloneOf(folder)}
}

// The sandbox does not know the programs of the first release, so that one needs a real SysON.
const releases = [process.env.SYSON_URL && FIRST, SECOND].filter((release) => release && hasRelease(release))
const withRelease = releases.length > 0 ? describe : describe.skip

withRelease.each(releases.length > 0 ? releases : [SECOND])('what %s has left', (release) => {
  test('is in step, takes an edit of an uncommitted pull, and knows a discarded pull', async () => {
    const {syson, folder, text} = await pushedBy(release)
    await syson.setValue('Car::Battery::cells', '10')
    await syson.insert('Car', 'part def Gearbox;')
    await run(release, folder, 'pull')
    expect(await folder.status()).toEqual([])
    expect(summary((await set(folder, 'cells', 11).push()).changes)).toEqual(['modified Car::Battery::cells'])
    git(folder, 'checkout -- .')
    expect([await folder.status(), (await folder.push()).applied]).toEqual([INCOMING, false])
    expect(await text()).toMatch(/cells = 11[^]*Gearbox/)
  })

  test('lets CI send new commits, and no old one', async () => {
    const {syson, folder, text, fresh} = await pushedBy(release)
    await run(release, add(set(folder, 'cells', 9), 'part def Horn;').commit(), 'push')
    await syson.remove('Car::Horn')
    const late = fresh()
    git(late, 'checkout HEAD~1')
    expect((await late.push({merge: true})).changes).toEqual([])
    set(folder, 'volts', 30).commit()
    expect(summary((await fresh().push({merge: true})).changes)).toEqual(['modified Car::Battery::volts'])
    expect(await text()).toBe(CAR.replace('= 8', '= 9').replace('26', '30'))
  })
})

withRelease(`a teammate who still runs ${SECOND}`, () => {
  test('exchanges edits with this release, in turns, and leaves the ledger whole', async () => {
    const {syson, folder: old, text, fresh} = await pushedBy(SECOND)
    const folder = fresh().identify('New')
    await add(folder, 'part def Horn;').commit().sync()
    await run(SECOND, old, 'sync', '--commit')
    await run(SECOND, set(old, 'cells', 9).replace(FILE, 'Horn', 'Hooter').commit(), 'push')
    expect([await folder.status(), (await fresh().status()).length]).toEqual([INCOMING, 0])
    await set(folder, 'volts', 30).sync()
    await syson.remove('Car::Hooter')
    expect((await world.folder().cloneOf(folder.commit()).push({merge: true})).changes).toEqual([])
    await run(SECOND, old, 'sync')
    await folder.sync()
    const expected = CAR.replace('= 8', '= 9').replace('26', '30')
    expect([old.read(FILE), folder.read(FILE), await text()]).toEqual([expected, expected, expected])
  })

  test("can run CI on this release's commits, and has their own commits sent by this one's", async () => {
    const {syson, folder: old, text, fresh} = await pushedBy(SECOND)
    await set(old, 'cells', 9).commit().push({merge: true})
    await syson.insert('Car', 'part def Gearbox;')
    await old.pull({commit: true})
    await syson.remove('Car::Gearbox')
    set(old, 'cells', 10).commit()
    expect(summary((await run(SECOND, fresh(), 'push', '--merge')).changes)).toEqual(['modified Car::Battery::cells'])
    set(old, 'cells', 11).commit()
    expect(summary((await fresh().push({merge: true})).changes)).toEqual(['modified Car::Battery::cells'])
    const late = fresh()
    git(late, 'checkout HEAD~1')
    await run(SECOND, late, 'push', '--merge')
    expect(await text()).toBe(CAR.replace('= 8', '= 11'))
  })

  test.each([
    ['ActionFlowView', 'action def Wash { first start; then action fill; then action spin; then done; }', 'Wash'],
    ['StateTransitionView', 'state def Wash { state off; state on; transition first off then on; }', 'Wash::*'],
  ])('does not know the inside in a %s, which the next sync here puts back as it was', async (kind, model, exposed) => {
    const view = `view v : StandardViewDefinitions::${kind} { expose ${exposed}; }`
    const {syson, folder} = await world.pushed({'a.sysml': `${model}\n${view}\n`, 'b.sysml': 'package B;\n'})
    await folder.push({draw: true})
    const canvas = new Canvas(syson, 'v')
    const choices = () => folder.read('diagrams/v.diagram').replace(/(near|fit) [-\d. ]+/g, '')
    const [file, visible, places] = [choices(), await canvas.visible(), await canvas.places()]
    const old = world.folder().cloneOf(folder.commit())
    await run(SECOND, old.replace('b.sysml', 'B', 'C'), 'sync')
    await run(SECOND, old, 'sync')
    expect(await canvas.visible()).not.toEqual(visible)
    await folder.sync()
    expect([choices(), await canvas.visible(), await canvas.places()]).toEqual([file, visible, places])
    expect(old.read('a.sysml')).toBe(folder.read('a.sysml'))
  })

  test('moves boxes in turns with this release, and a diagram that they left carries on', async () => {
    const {syson, folder: old, fresh} = await pushedBy(SECOND, {[MODEL]: WORKSHOP, [DIAGRAM]: ARRANGED})
    const canvas = new Canvas(syson, 'overview')
    await canvas.move('Machine', 9, 999)
    await syson.settle()
    await run(SECOND, old, 'pull')
    await old.replace(DIAGRAM, '9 999', '8 888').push()
    const other = fresh()
    await run(SECOND, other.replace(DIAGRAM, '400 300', '600 300').commit(), 'sync')
    await old.replace(DIAGRAM, '100 300', '0 300').sync()
    expect(await canvas.places()).toEqual({...PLACES, Machine: '8 888', Drill: '600 300', Lathe: '0 300'})
  })
})
