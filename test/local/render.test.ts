import path from 'node:path'
import {render} from '../../src'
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
  expect(wordsIn(pictures['RoverViews.power.svg'])).toContain('^supply : PowerPort')
  expect((await folder.run('render', 'power', '--output', 'out')).stdout).toContain('Drew 1 view.')
  expect(folder.read('out/RoverViews.power.svg')).toBe(pictures['RoverViews.power.svg'])
  await expect(rendered(folder, {views: ['structur']})).rejects.toMatchObject({
    exitCode: 2,
    nextSteps: ['Did you mean structure?'],
  })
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
