// What SysON itself makes of pushed models. The sandbox can show only that they are stored as compiled.
import {readdirSync, readFileSync} from 'node:fs'
import {dump, asStored} from '../support/models'
import {LIVE_URL, useServer} from '../support/server'
import {restored, sharedModel, sharedPath, standardLibrary, uploadReadOnly} from '../support/shared'

const world = useServer({live: true, library: standardLibrary})
const withLf = (files) =>
  Object.fromEntries(Object.entries<string>(files).map(([file, text]) => [file, text.replaceAll('\r\n', '\n')]))
const onSyson = LIVE_URL ? test : test.skip

test.each(['omg-training', 'omg-examples', 'adas'])(
  '%s is stored just as it compiles, and can be deleted again',
  async (name) => {
    const files = withLf(sharedModel(`models/${name}`))
    const {syson, folder} = await world.pushed(files)
    const roots = new Map((await syson.documents()).map((document) => [document.name, document.root]))
    expect(dump(Object.keys(files).map((file) => roots.get(file)))).toEqual(
      dump(asStored(files, await standardLibrary())),
    )
    expect(await folder.status()).toEqual([])

    // Deleting checks every stored value in the guard, so this shows that none makes it refuse wrongly.
    await folder.write(Object.fromEntries(Object.keys(files).map((file) => [file, '\n']))).push()
    expect(Object.keys(await syson.objects())).toHaveLength(roots.size)
  },
)

onSyson('SysON draws, exports and deletes a pushed structure, action and state model', async () => {
  const {syson, folder} = await world.pushed(withLf(sharedModel('models/omg-training')))
  const cases = [
    ['Connections Example', 'wheelHubAssembly', 'Interconnection View'],
    ['Decision Example', 'ChargeBattery', 'Action Flow View'],
    ['Transition Actions', 'vehicleStates', 'State Transition View'],
  ]
  const elements = await syson.elements()
  for (const [owner, name, kind] of cases) {
    const element = elements.get(`${owner}::${name}`)
    const nodes = await syson.nodes(await syson.draw(owner, `picture of ${name}`, [`${owner}::${name}`], kind))
    expect(nodes).toContainEqual(
      expect.objectContaining({targetObjectId: element.id, label: expect.stringContaining(name)}),
    )

    const document = (await syson.documents()).find((one) => one.name.endsWith(`/${owner}.sysml`))
    const address = `${world.url}/api/editingcontexts/${(await syson.project.editingContext()).id}/documents/${document.id}`
    const exported = await (await fetch(address, {headers: {accept: 'text/html'}})).text()
    expect(exported).toContain(name)
    expect(exported).not.toContain('syson-sync')

    await syson.remove(`${owner}::${name}`)
    expect((await syson.elements()).has(`${owner}::${name}`)).toBe(false)
  }
  const removed = (await folder.pull()).changes.filter(({change}) => change === 'removed').map(({name}) => name)
  expect(removed).toEqual(expect.arrayContaining(cases.map(([owner, name]) => `'${owner}'::${name}`)))
})

const MADE = readdirSync(sharedPath('made-in-syson')).filter(
  (name) => name.endsWith('.zip') && name !== 'Batmobile.zip',
)

onSyson.each(MADE)('%s clones, pushes back unchanged, and passes the guard when it is all deleted', async (name) => {
  const syson = await restored(world, readFileSync(sharedPath(`made-in-syson/${name}`)))
  const before = await syson.objects()
  const folder = await world.cloned(syson)
  const rewritten = (change) =>
    Object.fromEntries(Object.entries(folder.files()).map(([file, text]) => [file, change(text)]))
  expect(await folder.write(rewritten((text) => `${text}// Pushed back.\n`)).push()).toMatchObject({
    applied: true,
    changes: [],
  })
  expect(await syson.objects()).toEqual(before)
  await folder.write(rewritten(() => '\n')).push({allowDiagramLoss: true})
  expect((await syson.elements()).size).toBe(0)
})

onSyson(
  'a read-only document is left alone, a backup restores as a project, and that can be linked again',
  async () => {
    const {syson, folder} = await world.pushed({
      'a.sysml': 'package A { part def Kept; } // note\n',
      'b.sysml': 'package B;\n',
    })
    await syson.draw('A', 'overview', ['A::Kept'])
    await folder.pull()
    const files = folder.files()
    const {project} = await syson.mutate(
      'duplicateProject',
      {projectId: syson.project.id, editingContextId: undefined},
      'project { id name }',
    )
    const twin = await world.linked(world.adopt(project), files)
    expect(await twin.status()).toEqual([])
    const {backup} = await folder.remove('a.sysml').push({allowDiagramLoss: true})

    const copy = await restored(world, readFileSync(backup))
    await folder.write(files).init(world.url, copy.project.id)
    expect(await folder.status()).toEqual([])
    expect((await copy.project.snapshot()).diagrams).toMatchObject([{name: 'overview'}])

    await uploadReadOnly(world, copy, 'fixed.sysml', 'library package Fixed { part def Bolt; }')
    await folder.pull()
    await folder.write({'b.sysml': 'package B { part bolt : Fixed::Bolt; }\n'}).push({strict: true})
    await expect(folder.replace('fixed.sysml', 'Bolt;', 'Bolt; part def Nut;').push()).rejects.toMatchObject({
      message: expect.stringContaining('read-only'),
    })
  },
)
