import {randomUUID} from 'node:crypto'
import {readFileSync} from 'node:fs'
import JSZip from 'jszip'
import {check, pull, status} from '../../src'
import {publishedLibraries, useLibrary} from '../../src/syson/project/published'
import {until} from '../support/folder'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer({live: true})
const FIRST =
  '// Our fasteners.\nlibrary package Fasteners {\n    part def Screw { attribute length; }\n    part def Rivet;\n}\n'
const SECOND = FIRST.replace('Screw', 'WoodScrew').replace('part def Rivet', 'item def Glue')
const SHELF =
  'package Shelf {\n    private import Fasteners::*;\n    part screws : Screw[8] { attribute :>> length = 30; }\n    part rivets : Rivet;\n}\n'
const MANIFEST = 'syson-manifest.json'

/** Publishes each text as a version, counted from 1. */
async function published(...texts) {
  const syson = await world.project(`Fasteners ${randomUUID().slice(0, 8)}`)
  const folder = await world.linked(syson)
  const own = async () =>
    (await publishedLibraries(syson.project.server)).filter(({name}) => name === syson.project.name)
  for (const [at, text] of texts.entries()) {
    await folder.write({'lib.sysml': text}).push()
    const input = {publicationKind: 'Project_SysML_AllProperContents', version: `${at + 1}`, description: ''}
    await syson.mutate('publishLibraries', input)
    await until(async () => (await own()).length > at)
  }
  return (await own()).sort((a, b) => a.version - b.version)
}

async function shelfOn(library) {
  const syson = await world.project()
  await useLibrary(syson.project, library, false)
  await (await world.linked(syson, {'shelf.sysml': SHELF})).push({strict: true})
  return {syson, folder: (await world.cloned(syson)).commit()}
}

const offline = async (folder) =>
  (await check({cwd: folder.path, env: {SYSON_CACHE_DIR: folder.at('none')}})).diagnostics
const versionIn = async (syson) => {
  const {dependencies} = await syson.project.snapshot()
  const all = await publishedLibraries(syson.project.server)
  return all.filter(({currentEditingContext: {id}}) => dependencies.includes(id)).map(({version}) => version)
}

describe('a published library', () => {
  test('goes through a clone, an upgrade in SysON, a pull, and a push into an empty project', async () => {
    const [first, second] = await published(FIRST, SECOND)
    const {name, namespace} = first
    const {syson, folder} = await shelfOn(first)
    expect(folder.files()).toEqual({[`libraries/${name}@1/lib.sysml`]: FIRST, 'shelf.sysml': SHELF})
    expect(JSON.parse(folder.read(MANIFEST)).libraries).toEqual([{name, version: '1', namespace}])
    expect(await offline(folder)).toEqual([])

    await useLibrary(syson.project, second, true)
    const change = {name, change: 'modified', version: '2', from: '1'}
    expect((await status(await folder.link())).libraries).toEqual([{...change, side: 'remote'}])
    expect((await folder.pull({commit: true})).libraries).toEqual([change])
    const respelled = SHELF.replace('Screw', 'WoodScrew')
    expect(folder.files()).toEqual({[`libraries/${name}@2/lib.sysml`]: SECOND, 'shelf.sysml': respelled})
    expect(folder.git('status', '--porcelain')).toBe('')
    expect(folder.warnings.at(-1)).toMatchObject({code: 'gone', line: 4, message: expect.stringContaining('Rivet')})
    expect((await world.cloned(syson)).read('shelf.sysml')).toBe(respelled)
    expect((await folder.run('review', 'HEAD~1', '--fail-on', 'broken-reference')).code).toBe(1)

    const empty = await world.project()
    await folder.replace('shelf.sysml', ' : Rivet', '').init(world.url, empty.project.id)
    expect((await folder.push({strict: true})).libraries).toEqual([{name, change: 'added', version: '2'}])
    expect(await empty.documentNames()).toEqual(['shelf.sysml'])
    expect(await empty.typeOf('Shelf::screws')).toBe('WoodScrew')
    expect(await folder.status()).toEqual([])
  })

  test('is upgraded by a push of the manifest, and not taken back by an older commit', async () => {
    const [first] = await published(FIRST, SECOND)
    const {syson, folder} = await shelfOn(first)
    folder.replace(MANIFEST, '"version": "1"', '"version": "2"').replace('shelf.sysml', '= 30', '= 40')
    expect((await folder.push({dryRun: true})).libraries).toHaveLength(1)
    expect(await versionIn(syson)).toEqual(['1'])
    await folder.push()
    expect(await versionIn(syson)).toEqual(['2'])
    await folder.pull()
    expect(folder.read('shelf.sysml')).toBe(SHELF.replace('Screw', 'WoodScrew').replace('30', '40'))
    folder.commit()

    const late = world.folder().cloneOf(folder)
    late.git('checkout', 'HEAD~1')
    await late.push({merge: true})
    expect(await versionIn(syson)).toEqual(['2'])
    await folder.replace(MANIFEST, '"version": "2"', '"version": "1"').push()
    expect(await versionIn(syson)).toEqual(['1'])
  })

  test('is sent as its kept text where the server lacks it, if that is asked for', async () => {
    const syson = await world.project()
    const libraries = [{name: 'Unpublished', version: '7'}]
    const folder = await world.linked(syson, {
      [MANIFEST]: JSON.stringify({version: 1, libraries, remotes: {}}),
      'libraries/Unpublished@7/lib.sysml': FIRST,
      'shelf.sysml': SHELF,
    })
    await expect(folder.push()).rejects.toMatchObject({
      message: expect.stringContaining('Unpublished 7, which this SysON does not have'),
      nextSteps: expect.arrayContaining([['syson-sync push --send-libraries', expect.any(String)]]),
    })
    expect(await syson.documents()).toEqual([])
    await folder.push({sendLibraries: true, strict: true})
    expect(await syson.typeOf('Shelf::screws')).toBe('Screw')
    expect(await folder.sync()).toMatchObject({pull: {files: []}, push: {applied: false}})
    expect(await status(await folder.link())).toEqual({files: []})
    expect(JSON.parse(folder.read(MANIFEST)).libraries).toEqual(libraries)
  })

  test('gives a name its target as soon as there is one', async () => {
    const [library] = await published(FIRST)
    const {syson, folder} = await world.pushed({'shelf.sysml': SHELF})
    expect((await folder.push()).applied).toBe(false)
    await useLibrary(syson.project, library, false)
    expect(await folder.push()).toMatchObject({applied: true, resolved: 4, changes: []})
    expect(await syson.typeOf('Shelf::screws')).toBe('Screw')
    expect([await folder.status(), (await folder.push()).applied]).toEqual([[], false])
  })
})

test('a user who may not list libraries is told so, and a pull removes none', async () => {
  const {folder} = await shelfOn((await published(FIRST))[0])
  const proxy = await startProxy(world.url)
  const none = {data: {viewer: {libraries: {edges: [], pageInfo: {hasNextPage: false}}}}}
  proxy.intercept = ({request, response}) => /\blibraries\(/.test(request.body) && response.end(JSON.stringify(none))
  await pull(await folder.link({url: proxy.url}))
  await proxy.close()
  expect([folder.git('status', '--porcelain'), folder.warnings]).toEqual([
    '',
    [expect.stringContaining('lists none to you')],
  ])
})

test('with no server, a model sees the published libraries of its own project, and of no other', async () => {
  const other = await world.pushed({'shelf.sysml': SHELF})
  const {folder} = await shelfOn((await published(FIRST))[0])
  const codesIn = async ({path, env}) => (await check({cwd: path, env})).diagnostics.map(({code}) => code)
  const unlinked = world.folder({'.sysonrc': JSON.stringify({url: world.url}), 'shelf.sysml': SHELF})
  for (const one of [other.folder, unlinked]) expect(await codesIn(one)).toContain('unresolved')
  expect(await codesIn(folder.remove('libraries'))).toEqual([])
})

describe('a library in a folder', () => {
  const STANDARD = 'standard library package Extra { attribute def Unsent; }\n'
  const archive = () =>
    new JSZip().file('.project.json', '{}').file('src/lib.sysml', FIRST).generateAsync({type: 'nodebuffer'})

  test.each([
    ['a listed folder', ['vendor'], async () => ({'vendor/lib.sysml': FIRST, 'vendor/extra.sysml': STANDARD})],
    ['an archive', ['parts.kpar'], async () => ({'parts.kpar': await archive()})],
    ['what sysand installs', [], async () => ({'.sysand/lib/parts_1.0.0/lib.sysml': FIRST})],
  ])('resolves, is sent once and is never pulled: %s', async (_, libraries, files) => {
    const config = {'.sysonrc': JSON.stringify({libraries})}
    const {syson, folder} = await world.pushed({...config, ...(await files()), 'shelf.sysml': SHELF})
    expect(await offline(folder)).toEqual([])
    expect(await syson.documents()).toHaveLength(2)
    expect(await syson.typeOf('Shelf::screws')).toBe('Screw')
    expect([await folder.status(), (await folder.push()).applied, folder.warnings]).toEqual([[], false, []])
    const clone = await world.cloned(syson)
    expect(clone.files()).toEqual({'shelf.sysml': SHELF})
    await clone.push({force: true})
    expect(await syson.documents()).toHaveLength(2)
    expect(Object.keys(JSON.parse(clone.read(MANIFEST)).remotes.default.documents)).toEqual(['shelf.sysml'])
  })

  test('is updated in place by a later version, and not by an earlier one', async () => {
    const [old, fresh] = ['1.0.0', '1.1.0'].map((version) => `.sysand/lib/parts_${version}/lib.sysml`)
    const {syson, folder} = await world.pushed({[old]: FIRST, 'shelf.sysml': SHELF})
    const {id} = await syson.find('Fasteners::Screw')
    await folder.move(old, fresh).replace(fresh, 'part def Rivet;', 'part def Rivet; part def Nail;').push()
    expect((await syson.find('Fasteners::Screw')).id).toBe(id)
    await folder
      .remove(fresh)
      .write({[old]: FIRST})
      .push()
    expect(folder.warnings).toEqual([expect.stringContaining('has a later version in SysON')])
    expect((await syson.elements()).has('Fasteners::Nail')).toBe(true)
  })

  test('may be an editable sysand project beside the model', async () => {
    const toml =
      'version = "0.1"\n[[project]]\nname = "parts"\npath = "parts"\neditable = true\n[[project]]\npath = "model"\neditable = true\n'
    const files = {'.sysand/env.toml': toml, 'parts/lib.sysml': FIRST, 'model/shelf.sysml': SHELF}
    const folder = world.folder({'.sysonrc': '{"root": "model"}', ...files})
    expect(await offline(folder)).toEqual([])
    expect(await offline(folder.remove('.sysand'))).not.toEqual([])
  })

  test('is found at the top of a sysand workspace, and its source counts before what was built from it', async () => {
    const folder = world.folder({
      '.workspace.json': '{}',
      '.sysand/env.toml': '[[project]]\npath = "parts"\neditable = true\n',
      'parts/.project.json': '{}',
      'parts/output/parts.kpar': await archive(),
      'parts/src/lib.sysml': SECOND,
      'model/.sysonrc': '{}',
      'model/shelf.sysml': 'package Shelf { item glue : Fasteners::Glue; }',
    })
    expect((await check({cwd: folder.at('model'), env: {SYSON_CACHE_DIR: folder.at('none')}})).diagnostics).toEqual([])
  })

  test('has the limit on the size of a file in an archive too', async () => {
    const zip = new JSZip().file('big.sysml', Buffer.alloc(51 * 2 ** 20, ' '))
    const bytes = await zip.generateAsync({type: 'nodebuffer', compression: 'DEFLATE', compressionOptions: {level: 1}})
    const folder = world.folder({'.sysonrc': '{"libraries": ["big.kpar"]}', 'big.kpar': bytes})
    await expect(offline(folder)).rejects.toThrow('big.sysml is larger than the limit of 50 MB')
  })

  test.each([
    ['missing', /The library .*missing is not there/],
    ['broken.kpar', /broken.kpar cannot be read/],
    ['..', /holds the whole model folder/],
  ])('says what is wrong with %s', async (entry, message) => {
    const folder = world.folder({
      '.sysonrc': JSON.stringify({libraries: [entry]}),
      'broken.kpar': readFileSync(__filename),
    })
    await expect(offline(folder)).rejects.toThrow(message)
  })
})
