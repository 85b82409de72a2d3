import {ROVER, summary} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer({live: true})

test('changes the lines of what was edited in SysON, and references to a renamed element, and no other byte', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  const expected = world.folder(ROVER)
  const pulls = async (...changes) => {
    expect(summary((await folder.pull()).changes)).toEqual(changes)
    expect(folder.files()).toEqual(expected.files())
  }

  await syson.rename('Powertrain::Engine', 'Motor')
  expected.replace('powertrain.sysml', 'def Engine', 'def Motor').replace('rover.sysml', ': Engine', ': Motor')
  await pulls('renamed Powertrain::Engine -> Powertrain::Motor')

  await syson.insert('Powertrain::Wheel', 'attribute spokes : Integer = 12;')
  expected.replace('powertrain.sysml', '26 [cm];\n', '26 [cm];\n        attribute spokes : Integer = 12;\n')
  await pulls('added Powertrain::Wheel::spokes')

  await syson.setValue('Powertrain::Motor::peakPower', '300 [W]')
  expected.replace('powertrain.sysml', '250 [W]', '300 [W]')
  await pulls('modified Powertrain::Motor::peakPower')

  await syson.remove('Powertrain::Battery::cells')
  expected.replace('powertrain.sysml', '        attribute cells : Integer = 8;\n', '')
  await pulls('removed Powertrain::Battery::cells')

  expect(await folder.status()).toEqual([])
  expect((await world.cloned(syson)).files()).toEqual(expected.files())
})

test('follows documents that are made, renamed, moved and deleted in SysON', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.project.createDocument('new.sysml')
  await syson.rename('new.sysml', 'Sketch')
  await syson.rename('powertrain.sysml', 'parts/drive.sysml')
  await syson.remove('requirements/limits.sysml')
  expect(await folder.status()).toEqual([
    {path: 'Sketch.sysml', local: 'unchanged', remote: 'added', conflict: false},
    {path: 'powertrain.sysml', local: 'unchanged', remote: 'renamed', conflict: false},
    {path: 'requirements/limits.sysml', local: 'unchanged', remote: 'deleted', conflict: false},
  ])
  await folder.pull()
  expect(folder.files()).toEqual({
    'Sketch.sysml': 'package Package1;\n',
    'parts/drive.sysml': ROVER['powertrain.sysml'],
    'rover.sysml': ROVER['rover.sysml'],
  })
  expect(folder.has('requirements')).toBe(false)
  await folder.replace('Sketch.sysml', 'Package1', 'Ideas').push()
  expect(await syson.documentNames()).toEqual(['Sketch', 'parts/drive.sysml', 'rover.sysml'])
  expect(await folder.status()).toEqual([])
})

test('merges edits to different members, and marks a real conflict without losing either side', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.setValue('Powertrain::Battery::cells', '10')
  await syson.rename('Powertrain::Wheel', 'Tyre')
  folder
    .replace('powertrain.sysml', '= 8', '= 12')
    .replace('powertrain.sysml', '26 [cm]', '30 [cm]')
    .replace('rover.sysml', 'item def Go;', 'item def Go;\n    part spare : Wheel;')
  expect((await folder.status()).map(({path, conflict}) => [path, conflict])).toEqual([
    ['powertrain.sysml', true],
    ['rover.sysml', false],
  ])

  expect((await folder.pull()).conflicts).toEqual([
    {path: 'powertrain.sysml', reason: 'both sides changed the same member'},
  ])
  const line = (cells) => `        attribute cells : Integer = ${cells};\n`
  const merged = ROVER['powertrain.sysml'].replace('def Wheel', 'def Tyre').replace('26 [cm]', '30 [cm]')
  expect(folder.read('powertrain.sysml')).toBe(
    merged.replace(line(8), `<<<<<<< local\n${line(12)}=======\n${line(10)}>>>>>>> SysON\n`),
  )
  expect(folder.read('rover.sysml')).toContain('part spare : Tyre;')
  await expect(folder.push({force: true})).rejects.toMatchObject({
    exitCode: 1,
    message: expect.stringContaining('conflict markers'),
  })

  await folder.pull({prefer: 'theirs'})
  expect(folder.read('powertrain.sysml')).toBe(merged.replace(line(8), line(10)))
  expect(summary((await folder.push()).changes)).toEqual(['modified Powertrain::Tyre::diameter', 'added Rover::spare'])
})

test('looking changes nothing on the server, and a pull only adds to the ledger', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.rename('Limits::portable', 'light')
  folder.replace('powertrain.sysml', '= 8', '= 12')
  const state = async () => [await syson.objects(), (await syson.documents()).map(({annotations}) => annotations)]
  const before = await state()
  expect(await folder.diff()).toHaveLength(2)
  expect(summary(await folder.changes())).toEqual([
    'modified Powertrain::Battery::cells',
    'renamed Limits::light -> Limits::portable',
  ])
  expect(await folder.push({dryRun: true})).toMatchObject({applied: false, changes: [{change: 'modified'}]})
  expect(await state()).toEqual(before)
  await folder.pull()
  const withoutLedger = ([objects, annotations]) => [
    objects,
    annotations.flat().filter((source) => !source.startsWith('sync-ledger/')),
  ]
  expect(withoutLedger(await state())).toEqual(withoutLedger(before))
})
