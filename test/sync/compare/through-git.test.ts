// Clones that have no `.syson/`, or that got a colleague's text through Git.
import {ROVER, summary} from '../../support/folder'
import {useServer} from '../../support/server'

const world = useServer()

async function committed() {
  const {syson, folder} = await world.pushed(ROVER)
  folder.commit()
  return {syson, folder, fresh: () => world.folder().cloneOf(folder)}
}

test('a fresh clone pushes what was merged since the last push', async () => {
  const {syson, folder, fresh} = await committed()
  folder
    .replace('powertrain.sysml', '= 8', '= 9')
    .commit()
    .move('rover.sysml', 'vehicle.sysml')
    .remove('requirements')
    .commit()
  const id = await syson.idOf('rover.sysml')
  expect(summary((await fresh().push()).changes)).toEqual(['modified Powertrain::Battery::cells', 'removed Limits'])
  expect(await syson.idOf('vehicle.sysml')).toBe(id)
  expect(await fresh().status()).toEqual([])
  expect(await folder.status()).toEqual([])
})

test("a fresh clone's push never overwrites an edit made in SysON, and its pull merges it", async () => {
  const {syson, folder, fresh} = await committed()
  await syson.rename('Powertrain::Battery::cells', 'units')
  expect(await fresh().status()).toEqual([
    {path: 'powertrain.sysml', local: 'unchanged', remote: 'modified', conflict: false},
  ])
  expect((await fresh().push()).applied).toBe(false)

  folder.replace('powertrain.sysml', '26', '30').commit()
  const clone = fresh()
  await expect(clone.push()).rejects.toMatchObject({exitCode: 1})
  await clone.pull()
  expect(clone.read('powertrain.sysml')).toBe(ROVER['powertrain.sysml'].replace('26', '30').replace('cells', 'units'))
})

test('a fresh clone pushes on top of an edit in SysON that was pulled and committed', async () => {
  const {syson, folder, fresh} = await committed()
  await syson.setValue('Powertrain::Battery::cells', '10')
  await folder.pull({commit: true})
  folder.replace('powertrain.sysml', '= 10', '= 11').commit()
  expect(summary((await fresh().push()).changes)).toEqual(['modified Powertrain::Battery::cells'])
})

test('a fresh clone takes edits that were pushed and never committed as changes in SysON', async () => {
  const {folder, fresh} = await committed()
  await folder.replace('powertrain.sysml', '= 8', '= 9').push()
  expect(await fresh().status()).toEqual([
    {path: 'powertrain.sysml', local: 'unchanged', remote: 'modified', conflict: false},
  ])
})

test('a fresh clone does not bring back a document that was deleted in SysON', async () => {
  const {syson, fresh} = await committed()
  await syson.remove('requirements/limits.sysml')
  expect((await fresh().push()).applied).toBe(false)
  expect(await syson.documentNames()).not.toContain('requirements/limits.sysml')
})

test("editing a member again after getting a colleague's pushed edit through Git is no conflict", async () => {
  const {folder, fresh} = await committed()
  const second = fresh()
  await second.pull()
  await folder.replace('powertrain.sysml', '= 8', '= 9').commit().push()
  second.git('pull')
  expect(summary((await second.replace('powertrain.sysml', '= 9', '= 10').push()).changes)).toEqual([
    'modified Powertrain::Battery::cells',
  ])
})

test('a revert that a colleague pushed is not taken for an old text of its own', async () => {
  const {folder, fresh} = await committed()
  const second = fresh()
  await folder.replace('powertrain.sysml', '= 8', '= 9').push()
  await second.pull({commit: true})
  await second.replace('powertrain.sysml', '= 9', '= 8').push()
  await folder.replace('powertrain.sysml', '26', '30').pull()
  expect(folder.read('powertrain.sysml')).toBe(ROVER['powertrain.sysml'].replace('26', '30'))
})

test('with no base at all, texts that mean the same are in step, and others conflict', async () => {
  const {syson} = await world.pushed({'a.sysml': 'ref a = 1;\n', 'b.sysml': 'ref b = 1;\n'})
  const folder = await world.linked(syson, {'a.sysml': "ref 'a' = (1); // mine\n", 'b.sysml': 'ref b = 2;\n'})
  expect(await folder.status()).toEqual([{path: 'b.sysml', local: 'added', remote: 'added', conflict: true}])
  await expect(folder.push()).rejects.toMatchObject({exitCode: 1})
})

test('files that were in step when they were linked can be edited and pushed, with no Git', async () => {
  const {syson} = await world.pushed(ROVER)
  const folder = await world.linked(syson, ROVER)
  expect(summary((await folder.replace('powertrain.sysml', '= 8', '= 9').push()).changes)).toEqual([
    'modified Powertrain::Battery::cells',
  ])
})

test('a folder with edits can be linked to a copy of its project', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  const copy = await world.sandbox.importProject(await syson.project.download())
  await folder.replace('powertrain.sysml', '= 8', '= 9').init(world.url, copy.id)
  expect(await folder.status()).toEqual([
    {path: 'powertrain.sysml', local: 'modified', remote: 'unchanged', conflict: false},
  ])
})

test('a fresh clone pushes an edit of a document that was cloned and committed, but never pushed', async () => {
  const syson = await world.project()
  await syson.project.createDocument('a.sysml')
  await syson.insert('Package1', 'part def A { ref x; } part def B { ref y; }')
  const folder = (await world.cloned(syson)).commit()
  folder.write({'a.sysml': '// Tidied.\npackage Package1 { part def B { ref y; } }\n'}).commit()
  expect(summary((await world.folder().cloneOf(folder).push()).changes)).toEqual(['removed Package1::A'])
})
