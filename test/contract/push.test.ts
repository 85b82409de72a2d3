import {readdirSync} from 'node:fs'
import {ownedThrough} from '../../src/model/element'
import {PatchSender} from '../../src/syson/patch/patch-sender'
import {ROVER, summary} from '../support/folder'
import {fixture} from '../support/models'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer({live: true})

test('puts every file into an empty project, after which there is nothing to send and a clone is the same', async () => {
  const files = {
    ...ROVER,
    'language.sysml': fixture('language.sysml'),
    'notes only.SysML': '// Nothing yet.',
    'empty.sysml': '',
  }
  const syson = await world.project()
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, files, proxy.url)
  await folder.push()
  expect(await syson.documentNames()).toEqual(Object.keys(files).sort())
  expect([...(await syson.elements()).keys()]).toContain('Rover::Vehicle::modes::driving')

  proxy.requests.length = 0
  expect(await folder.push()).toMatchObject({applied: false, changes: []})
  expect(await folder.status()).toEqual([])
  // Two commands, each with one look-up and one ZIP: no fingerprint differs, so not even the library is asked for.
  expect(proxy.requests.map(({method}) => method)).toEqual(['GET', 'GET', 'GET', 'GET'])
  await proxy.close()
  expect((await world.cloned(syson)).files()).toEqual(files)
})

test('keeps the IDs, the diagram and its nodes when one definition is renamed and another moves to another file', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  const diagram = await syson.draw('Powertrain', 'overview', ['Powertrain::Engine', 'Powertrain::Wheel'])
  await folder.pull()
  expect(folder.read('powertrain.sysml')).toMatch(/view overview.*\{\n {8}expose Engine;\n {8}expose Wheel;\n {4}\}/)
  const [objects, nodes] = [await syson.objects(), await syson.nodes(diagram)]

  const wheel = /\n {4}part def Wheel \{[^}]*\}\n/.exec(ROVER['powertrain.sysml'])[0]
  folder
    .replace('powertrain.sysml', 'Engine', 'Motor')
    .replace('powertrain.sysml', wheel, '')
    .replace('powertrain.sysml', 'expose Wheel', 'expose Rover::Wheel')
  folder
    .replace('rover.sysml', ': Engine', ': Motor')
    .replace('rover.sysml', '    item def Go;', `${wheel}    item def Go;`)
  expect(summary((await folder.push()).changes)).toEqual([
    'renamed Powertrain::Engine -> Powertrain::Motor',
    'moved Powertrain::Wheel -> Rover::Wheel',
  ])

  expect(Object.keys(await syson.objects()).sort()).toEqual(Object.keys(objects).sort())
  expect(nodes).toHaveLength(2)
  expect(await syson.nodes(diagram)).toEqual(
    nodes.map((node) => ({...node, label: node.label.replace('Engine', 'Motor')})),
  )
  expect(await folder.status()).toEqual([])
})

test('refuses to delete a diagram unless told to, and then keeps a backup', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.draw('Powertrain', 'overview', ['Powertrain::Engine'])
  await folder.pull()
  folder.write(ROVER)
  await expect(folder.push()).rejects.toMatchObject({
    exitCode: 1,
    message: 'Not pushed: it would delete the diagram "overview".',
  })
  expect((await syson.project.snapshot()).diagrams).toHaveLength(1)

  expect(await folder.push({allowDiagramLoss: true})).toMatchObject({deletedDiagrams: ['overview']})
  expect((await syson.project.snapshot()).diagrams).toEqual([])
  expect(readdirSync(folder.at('.syson/backups'))).toEqual([expect.stringMatching(/project\.zip$/)])
})

test('carries new, renamed, moved and deleted files over, keeping documents and diagrams', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  const diagram = await syson.draw('Powertrain', 'overview', ['Powertrain::Engine'])
  await folder.pull()
  const [documentId, nodes] = [await syson.idOf('powertrain.sysml'), await syson.nodes(diagram)]
  folder.move('powertrain.sysml', 'parts/drive.sysml').replace('parts/drive.sysml', '= 8', '= 9')
  folder.remove('requirements').write({'tools.sysml': 'package Tools { part def Rake; }\n'})
  expect((await folder.push()).files).toEqual([
    {path: 'parts/drive.sysml', status: 'renamed', from: 'powertrain.sysml'},
    {path: 'requirements/limits.sysml', status: 'deleted'},
    {path: 'tools.sysml', status: 'added'},
  ])
  expect(await syson.documentNames()).toEqual(['parts/drive.sysml', 'rover.sysml', 'tools.sysml'])
  expect(await syson.idOf('parts/drive.sysml')).toBe(documentId)
  expect(JSON.parse(folder.read('syson-manifest.json')).remotes.default.documents['parts/drive.sysml']).toBe(documentId)

  // Two files become one, so the document that held the view goes.
  folder.write({'rover.sysml': folder.read('rover.sysml') + folder.read('parts/drive.sysml')}).remove('parts')
  await folder.push()
  expect(await syson.documentNames()).toEqual(['rover.sysml', 'tools.sysml'])
  expect(await syson.nodes(diagram)).toEqual(nodes)
  expect((await world.cloned(syson)).files()).toEqual(folder.files())
})

test('overwrites nothing that has changed in SysON, unless forced', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.setValue('Powertrain::Battery::cells', '10')
  folder.replace('powertrain.sysml', '= 8', '= 12')
  const cells = async () =>
    ownedThrough(await syson.find('Powertrain::Battery::cells'), 'FeatureValue')[0].attributes.value
  await expect(folder.push()).rejects.toMatchObject({
    exitCode: 1,
    message: expect.stringContaining('powertrain.sysml has changed in SysON'),
  })
  expect(await cells()).toBe(10)
  expect((await folder.push({force: true})).backup).toMatch(/project\.zip$/)
  expect(await cells()).toBe(12)
})

test.each([
  ['a rename of what it renames', (syson) => syson.rename('P::A', 'Theirs')],
  ['a new member in what it deletes', (syson) => syson.insert('P::B', 'attribute precious;')],
  [
    'a new flag on what it deletes',
    (syson) =>
      syson.edit(
        ([root]) => (root.relationships[0].elements[0].relationships[1].elements[0].attributes.isAbstract = true),
      ),
  ],
  ['a new reference to what it deletes', (syson) => syson.insert('Q', 'part b : P::B;')],
])('notices %s, made between its read and its write', async (_, meddle) => {
  const {syson, folder} = await world.pushed({
    'p.sysml': 'package P { part def A; part def B; }',
    'q.sysml': 'package Q;',
  })
  folder.write({'p.sysml': 'package P { part def Ours; }'})
  let objects
  const confirm = async () => (objects ??= await meddle(syson).then(() => syson.objects()))
  await expect(folder.push({}, {confirm})).rejects.toMatchObject({exitCode: 1})
  expect(await syson.objects()).toEqual(objects)
})

test('undoes a patch that fails half way', async () => {
  const {syson} = await world.pushed({'p.sysml': 'package P { part def A; }'})
  const [objects, {id, owner}] = [await syson.objects(), await syson.find('P::A')]
  const settings = [
    {object: id, attribute: 'declaredName', value: 'Half'},
    {object: owner.id, attribute: 'visibility', value: 'loud'},
  ]
  const patch = {
    create: [],
    settings,
    expected: [{object: id, attribute: 'declaredName', value: 'A'}],
    deleted: [],
    referrers: [],
  }
  await expect(new PatchSender(syson.project).apply(patch, [])).rejects.toMatchObject({
    exitCode: 4,
    nextSteps: [expect.stringContaining('was undone')],
  })
  expect(await syson.objects()).toEqual(objects)
})

test('keeps quotes, backslashes, emoji and the separators of its own rows as text', async () => {
  const text =
    String.raw`package 'a\'b \\ 😀;,~t=\u0041' { doc /* ' " \ 😀 ~c; ') in 1 // */ attribute s = "\"\\\n😀*/"; } // \u0027` +
    '\n'
  const {syson} = await world.pushed({"it's a, 😀; file.sysml": text})
  const [[name, element], [, attribute]] = await syson.elements()
  expect(name).toBe(String.raw`a'b \ 😀;,~t=\u0041`)
  expect(element.relationships[0].elements[0].attributes.body).toBe(String.raw`' " \ 😀 ~c; ') in 1 //`)
  expect(ownedThrough(attribute, 'FeatureValue')[0].attributes.value).toBe('"\\\n😀*/')
  expect((await world.cloned(syson)).files()).toEqual({"it's a, 😀; file.sysml": text})
})

test('stores the deepest model that SysON can read back and a list of any length, and refuses a deeper one', async () => {
  // 41 bodies of two levels each put the import at the greatest depth allowed.
  const nested = (count, inner) => `${'part a {'.repeat(count)}${inner}${'}'.repeat(count)}`
  const files = {'deep.sysml': nested(41, 'private import a;'), 'list.sysml': `ref b = (1${', 2'.repeat(999)});`}
  const {syson, folder} = await world.pushed(files)
  expect((await world.cloned(syson)).files()).toEqual(files)
  expect(await folder.status()).toEqual([])
  for (const text of [nested(42, ''), `ref a = 1${' + 1'.repeat(30)};`]) {
    await expect(folder.write({'deep.sysml': text}).push({force: true})).rejects.toMatchObject({
      exitCode: 3,
      diagnostics: [{code: 'too-deep'}],
    })
  }
})

test('a diagram still opens after a forced push deletes what its view exposes', async () => {
  const {syson, folder} = await world.pushed({'p.sysml': 'package P {\n  part def A;\n  part def B;\n}\n'})
  const diagram = await syson.draw('P', 'overview', ['P::A', 'P::B'])
  await folder.pull()
  await folder.replace('p.sysml', 'part def B;', '').push({force: true})
  expect(await syson.nodes(diagram)).toMatchObject([{label: expect.stringContaining('A')}])
})
