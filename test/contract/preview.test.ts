import {preview} from '../../src/sync/preview'
import {ROVER, summary} from '../support/folder'
import {garage, set} from '../support/garage'
import {useServer} from '../support/server'

const world = useServer({live: true})

test('a branch gets a project of its own with the diagrams, which any clone updates and deletes', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  // Drawn after the last pull, so that the branch's text does not have this view.
  await syson.draw('Powertrain', 'overview', ['Powertrain::Wheel'])
  folder.commit().git('switch', '-c', 'motor')
  folder.replace('powertrain.sysml', 'def Engine', 'def Motor').replace('rover.sysml', ': Engine', ': Motor').commit()
  const before = await syson.objects()

  const first = await preview(await folder.link())
  const copy = world.adopt(first)
  expect([first.url, ...summary(first.changes)]).toEqual([
    `${world.url}/projects/${first.id}/edit`,
    'renamed Powertrain::Engine -> Powertrain::Motor',
  ])
  const fresh = world.folder().cloneOf(folder).remove('requirements').replace('powertrain.sysml', '= 8', '= 9')
  const second = await preview(await fresh.link())
  expect([second.id, ...summary(second.changes)]).toEqual([
    first.id,
    'modified Powertrain::Battery::cells',
    'removed Limits',
  ])
  const [diagram] = (await copy.project.snapshot()).diagrams
  expect(await copy.nodes(diagram.id)).toMatchObject([{label: expect.stringContaining('Wheel')}])
  expect([await syson.objects(), folder.git('status', '--porcelain')]).toEqual([before, ''])

  // A copy that someone made of the preview, even under its name, is theirs.
  const {server} = syson.project
  const theirs = world.adopt({id: await server.duplicateProject(first.id), name: first.name})
  await server.renameProject(theirs.project.id, first.name)
  expect(await preview(await fresh.link(), {delete: true})).toMatchObject({id: first.id, deleted: true})
  await expect(preview(await fresh.link(), {delete: true})).rejects.toMatchObject({exitCode: 2})
  expect((await server.listProjects()).filter(({name}) => name === first.name)).toEqual([
    {id: theirs.project.id, name: first.name},
  ])
})

test('a preview that cannot be pushed leaves no project behind', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await expect(preview(await folder.write({'bad.sysml': 'part'}).link(), {branch: 'bad'})).rejects.toMatchObject({
    exitCode: 3,
  })
  expect(
    (await syson.project.server.listProjects()).filter(({name}) => name.startsWith(syson.project.name)),
  ).toHaveLength(1)
})

test('push says that a view has no diagram, and --draw makes it, once', async () => {
  const view = (name, type, shown) => `view ${name} : StandardViewDefinitions::${type} { expose Rover::${shown}; }`
  const views = `package Views2 { ${view('all_', 'GeneralView', 'Vehicle')} ${view('inside', 'InterconnectionView', 'scout')} view plain; }\n`
  const {syson, folder} = await world.pushed({...ROVER, 'views.sysml': views})
  expect(folder.warnings).toEqual([expect.stringMatching(/Views2::all_ and 1 more.*--draw/)])
  expect((await folder.push({draw: true})).drawn).toEqual(['Views2::all_', 'Views2::inside'])
  expect((await folder.push({draw: true})).drawn).toEqual([])
  const {diagrams} = await syson.project.snapshot()
  expect(diagrams.map(({name}) => name).sort()).toEqual(['all_', 'inside'])
  expect(await syson.nodes(diagrams.find(({name}) => name === 'all_').id)).toMatchObject([
    {label: expect.stringContaining('Vehicle')},
  ])
  expect(await folder.status()).toEqual([])
})

test('the preview of an older branch keeps what was pulled on another', async () => {
  const {folder, addGearbox} = await garage(world)
  await addGearbox()
  await folder.pull({commit: true})
  folder.git('switch', 'old')
  const result = await preview(await set(folder, 'cells', 9).link())
  expect([...(await world.adopt(result).elements()).keys()]).toContain('Car::Gearbox')
  expect(summary(result.changes)).toEqual(['modified Car::Battery::cells'])
})
