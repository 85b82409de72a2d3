import {readFileSync} from 'node:fs'
import path from 'node:path'
import {check} from '../../src'
import {RestModel} from '../../src/syson/project/rest-model'
import {useServer} from '../support/server'

const world = useServer({live: true})
const SURVEY = readFileSync(path.join(__dirname, '../fixtures/language.kerml'), 'utf8')
const GEO = 'package Geo {\n    datatype Angle;\n    struct Frame { feature heading : Angle; }\n}\n'
const MAST = 'package Mast {\n    part def Vane { attribute tilt : Geo::Angle; }\n}\n'

async function uploaded(config) {
  const syson = await world.project()
  await new RestModel(syson.project).upload('base.kerml', GEO, false)
  return {syson, folder: await world.linked(syson, config && {'.sysonrc': JSON.stringify(config)})}
}

test('pushes KerML, clones it back, edits it in place, and follows a rename', async () => {
  const {syson, folder} = await world.pushed({'survey.kerml': SURVEY, 'use.sysml': 'part p : Survey::Mast;\n'})
  expect(await syson.documentNames()).toEqual(['survey.kerml', 'use.sysml'])
  expect((await world.cloned(syson)).files()).toEqual(folder.files())
  const {id} = await syson.find('Survey::Measure::line')
  await folder.replace('survey.kerml', 'Sight from one to two', 'Sight from two to one').push()
  expect((await syson.find('Survey::Measure::line')).id).toBe(id)
  const before = folder.read('survey.kerml')
  await syson.rename('Survey::Mast', 'class')
  await folder.pull()
  expect(folder.files()).toEqual({
    'survey.kerml': before.replaceAll('Mast', "'class'"),
    'use.sysml': 'part p : Survey::class;\n',
  })
  expect(folder.warnings).toEqual([])
})

test('clones an uploaded document as KerML, and sets a type from it', async () => {
  const {syson, folder} = await uploaded()
  await folder.pull()
  expect(Object.keys(folder.files())).toEqual(['base.kerml'])
  expect(folder.read('base.kerml').replace(/\s+/g, ' ')).toBe(GEO.replace(/\s+/g, ' '))
  await folder.write({'mast.sysml': MAST}).push({strict: true})
  expect(await syson.typeOf('Mast::Vane::tilt')).toBe('Angle')
})

test('resolves names in KerML that is not switched on, and writes no stub', async () => {
  const {syson, folder} = await uploaded({})
  await folder.pull()
  await folder.write({'mast.sysml': MAST}).push({strict: true})
  expect(Object.keys(folder.files())).toEqual(['mast.sysml'])
  expect(await syson.typeOf('Mast::Vane::tilt')).toBe('Angle')
  folder.write({'base.kerml': GEO})
  expect((await check({cwd: folder.path, env: world.env})).diagnostics).toEqual([])
  expect(await folder.status()).toEqual([])
  await folder.status()
  expect(folder.warnings).toEqual([expect.stringContaining('"kerml": true')])
})

test.each([{}, {kerml: true}])('lets nothing that happens to an old stub reach SysON, with %j', async (config) => {
  const {syson, folder} = await uploaded(config)
  const [{id}] = await syson.documents()
  const manifest = {version: 1, remotes: {default: {project: syson.project.id, documents: {'base.kerml.sysml': id}}}}
  folder.write({'base.kerml.sysml': 'package Geo;\n', 'syson-manifest.json': JSON.stringify(manifest)}).commit()
  const objects = await syson.objects()
  await folder.sync()
  expect(folder.warnings).toEqual([expect.stringContaining('is a stub')])
  expect(folder.has('base.kerml')).toBe(!!config.kerml)
  await folder.write({'base.kerml.sysml': 'package Other;\n'}).push({force: true})
  await folder.remove('base.kerml.sysml').push({force: true})
  expect(await syson.objects()).toEqual(objects)
})
