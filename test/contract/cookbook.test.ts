import {ROVER, summary} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer({live: true})

function commands(folder, ...common) {
  const run = (...args) => folder.run(...args, ...common)
  const json = async (...args) => {
    const {code, stdout, stderr} = await run(...args, '--json')
    expect([code, code === 0 ? '' : stderr]).toEqual([0, ''])
    return JSON.parse(stdout)
  }
  return {run, json}
}

test('projects and documents, from a folder that is not linked', async () => {
  const folder = world.folder({
    'car.sysml': 'package Car { part w : Kit::Wheel; part l : Lamp; }',
    'kit.sysml': 'package Kit { part def Wheel; }',
    'bad.sysml': 'part',
  })
  const project = await commands(folder, '--url', world.url).json('project', 'create', 'Cookbook & co')
  const syson = world.adopt(project)
  expect(await commands(folder, '--url', world.url).json('project', 'list')).toContainEqual({
    id: project.id,
    name: 'Cookbook & co',
  })
  const {run, json} = commands(folder, '--url', world.url, '--project', project.id)
  expect(await json('project', 'commits')).toMatchObject([{id: project.id}])

  expect((await run('document', 'upload', 'kit.sysml', 'bad.sysml')).code).toBe(3)
  folder.write({'deep.sysml': `ref a = 1${' + 1'.repeat(30)};`})
  expect((await run('document', 'upload', 'deep.sysml')).stderr).toContain('nested too deeply')
  const uploaded = await json('document', 'upload', 'car.sysml', 'kit.sysml')
  // SysON 2025.12 reports nothing of an upload.
  const report = (await syson.isRecent()) ? expect.stringMatching(/^(?![^]*Wheel')[^]*Lamp/) : ''
  expect(uploaded).toMatchObject([
    {name: 'kit.sysml', report: '', dropped: []},
    {name: 'car.sysml', report, dropped: []},
  ])
  expect(await json('document', 'list')).toEqual(uploaded.map(({id, name}) => ({id, name})).reverse())
  expect(await run('document', 'download', 'kit.sysml')).toMatchObject({
    stdout: expect.stringMatching(/^package Kit \{\s+part def Wheel;\s+\}\n$/),
    stderr: '',
  })
  await json('project', 'download', '-o', 'p.zip')
  expect(folder.read('p.zip')).toMatch(/^PK[^]*manifest\.json/)

  await json('document', 'upload', 'kit.sysml', '--read-only')
  const twins = (await syson.documents()).filter(({name}) => name === 'kit.sysml')
  expect((await run('document', 'download', 'kit.sysml')).stderr.match(/[\da-f-]{36}/g)).toEqual(
    twins.map(({id}) => id),
  )
  expect((await run('element', 'show', 'Kit::Wheel')).stderr).toContain('could be 2 elements')
})

test('elements, in a linked folder, where each edit then arrives by pull', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  const {run, json} = commands(folder)
  expect((await json('element', 'list', '--type', 'part def')).map(({name}) => name).sort()).toEqual([
    'Battery',
    'Engine',
    'Vehicle',
    'Wheel',
  ])
  const {elementId} = await syson.find('Powertrain::Wheel')
  expect(await json('element', 'show', 'Powertrain::Wheel')).toMatchObject({
    id: elementId,
    name: 'Wheel',
    type: 'PartDefinition',
  })
  expect(await json('element', 'tree', elementId, '--depth', '1')).toMatchObject([
    {name: 'diameter', type: 'AttributeUsage', children: []},
  ])

  await json('element', 'create', 'Powertrain::Wheel', '--type', 'PartUsage', '--name', "rim's edge")
  await json('element', 'create', 'Powertrain', '--type', 'port def', '--name', 'Plug')
  expect((await syson.find("Powertrain::Wheel::rim's edge")).owner.type).toBe('FeatureMembership')
  expect((await run('element', 'insert', 'Rover', '--text', 'part def ;;')).code).toBe(3)
  expect(await json('element', 'insert', 'Rover', '--text', 'item def Halt;')).toMatchObject([{name: 'Halt'}])
  expect(await run('element', 'delete', 'Rover::Vehicle::dryMass')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('in Limits::portable refers to it'),
  })
  await json('element', 'delete', 'Powertrain::Battery::cells', '--yes')

  expect(await folder.status()).toHaveLength(2)
  expect(summary((await folder.pull()).changes)).toEqual([
    "added Powertrain::Wheel::'rim\\'s edge'",
    'added Powertrain::Plug',
    'removed Powertrain::Battery::cells',
    'added Rover::Halt',
  ])
  expect([folder.warnings, folder.read('powertrain.sysml')]).toEqual([
    [],
    expect.stringContaining("        part 'rim\\'s edge';\n"),
  ])
})

const onSyson = process.env.SYSON_URL ? test : test.skip

onSyson("names what SysON's importer and exporter drop", async () => {
  const {folder} = await world.pushed({'a.sysml': 'package A { calc def Lost { in x; x + 1 } }'})
  folder.write({'new.txt.sysml': 'package N { item def T; attribute t = new T(); constant attribute c = 1; }'})
  expect((await folder.run('document', 'download', 'a.sysml')).stderr).toMatch(/exporter dropped .*Lost.*pull/)
  expect((await folder.run('document', 'upload', 'new.txt.sysml')).stderr).toMatch(/importer dropped .*push/)
})
