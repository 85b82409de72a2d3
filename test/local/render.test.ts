import {readdirSync, readFileSync} from 'node:fs'
import path from 'node:path'
import {check, render} from '../../src'
import {figureOf} from '../../src/diagram/layout/figure'
import {intersects, spanOf} from '../../src/diagram/layout/geometry'
import {readDiagramFile} from '../../src/diagram/file/file'
import {shownIn} from '../../src/diagram/scene/shown'
import {ModelVersion} from '../../src/analysis/model-version'
import {ROVER, ROVER_VIEWS} from '../support/folder'
import {LIBRARY} from '../support/models'
import {useServer} from '../support/server'

const world = useServer()
const wordsIn = (svg) => [...svg.matchAll(/<text [^>]*>(.*?)<\/text>/g)].map(([, text]) => text)
const rendered = async (folder, options = {}) => {
  const {views} = await render({cwd: folder.path, env: folder.env, ...options})
  return Object.fromEntries(views.map(({file}) => [path.basename(file), folder.read(path.relative(folder.path, file))]))
}

test('it draws every view with no server and no library, the same each time', async () => {
  const folder = world.folder({...ROVER, ...ROVER_VIEWS}).remove('diagrams/RoverViews.power.diagram')
  const pictures = await rendered(folder)
  expect(Object.keys(pictures).sort()).toEqual([
    'RoverViews.modes.svg',
    'RoverViews.power.svg',
    'RoverViews.structure.svg',
  ])
  expect(wordsIn(pictures['RoverViews.modes.svg'])).toEqual(['«state»', 'parked', '«state»', 'driving', 'Go'])
  expect(wordsIn(pictures['RoverViews.power.svg'])).toContain('supply : PowerPort')
  expect((await folder.run('render', 'power', '--output', 'out')).stdout).toContain('Drew 1 view.')
  expect(folder.read('out/RoverViews.power.svg')).toBe(pictures['RoverViews.power.svg'])
  await expect(rendered(folder, {views: ['structur']})).rejects.toMatchObject({
    exitCode: 2,
    nextSteps: ['Did you mean structure?'],
  })
})

test('the pictures in the manual are those of their text', async () => {
  const docs = path.join(__dirname, '../../docs/pictures')
  const read = (name) => readFileSync(path.join(docs, name), 'utf8')
  const kept = readdirSync(docs).filter((name) => name.endsWith('.svg'))
  const pictures = await rendered(world.folder({'pump.sysml': read('pump.sysml')}))
  expect(pictures).toEqual(Object.fromEntries(kept.map((name) => [name, read(name)])))
})

test('any element is drawn with no view, with its nodes and edges named, or as a PNG', async () => {
  const folder = world.folder({'a.sysml': "package P { action 'a<b' { first start; then action go; } part def Car; }"})
  const [svg] = Object.values(await rendered(folder, {views: ['a<b']}))
  expect([...svg.matchAll(/<g data-(?:node|edge)="(.*?)"/g)].map(([, name]) => name)).toEqual([
    'P::&#39;a&#60;b&#39;',
    'P::&#39;a&#60;b&#39;::go',
    'start',
    'succession',
  ])
  expect(wordsIn((await rendered(folder, {views: ['P']}))['P.svg'])).toContain('Car')
  await folder.run('render', 'Car', '--format', 'png')
  expect(readFileSync(path.join(folder.path, 'pictures/P.Car.png')).toString('latin1', 1, 4)).toBe('PNG')
})

test.each([true, false])('render and check say why a picture is empty (with a library: %s)', async (hasLibrary) => {
  const files = {'a.sysml': 'part p;\nview v { expose p; filter @SysML::RequirementUsage; }'}
  const folder = hasLibrary ? (await world.pushed(files)).folder : world.folder(files)
  const warning = {code: 'picture', line: 2, message: 'the picture of v is empty: its filter leaves nothing'}
  for (const command of [render, check])
    expect((await command({cwd: folder.path, env: folder.env})).diagnostics).toContainEqual(
      expect.objectContaining(warning),
    )
})

test('a requirements table has the columns, order and filter of its file', async () => {
  const folder = world.folder({
    '.sysonrc': '{"diagrams": "d"}',
    'a.sysml':
      'package N { requirement <R1> a { doc /* One */ } requirement <R2> b; requirement <X> c; } view list { expose N::*; }',
    'd/list.diagram':
      "syson-sync diagram 1\nview list | table\ncolumn DeclaredName | place 2\ncolumn ReqId | place 1, sort 1 descending, filter 'R'\n",
  })
  expect(wordsIn((await rendered(folder))['list.svg'])).toEqual(['ID', 'Name', 'Text', 'R2', 'b', 'R1', 'a', 'One'])
})

test('a box that has grown pushes its neighbour away, and an edge goes around a box in its way', async () => {
  const attributes = Array.from({length: 9}, (_, at) => `attribute a${at};`).join('')
  const text = `part def A { ${attributes} } part def B; part def C :> A; view v { expose A; expose B; expose C; }`
  const file = readDiagramFile(
    'syson-sync diagram 1\nview v\nnode A | at 0 0\nnode A / [attributes] | shown\nnode B | at 0 100\nnode C | at 0 600',
  )
  const {terms} = ModelVersion.of(new Map([['', text]]), LIBRARY)
  const {nodes, edges} = await figureOf(shownIn(terms.find('v'), terms, file))
  const [a, b] = nodes.filter(({node}) => node.role === 'top')
  expect([a.y, b.y > a.height]).toEqual([0, true])
  const {points} = edges[0]
  expect(points.slice(1).filter((point, at) => intersects(spanOf(point, points[at]), b))).toEqual([])
})
