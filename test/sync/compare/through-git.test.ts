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

test('the files of a repository that has never been synced are in step with documents that mean the same', async () => {
  const {syson} = await world.pushed({'a.sysml': 'ref a = 1;\n'})
  const folder = await world.folder({'a.sysml': "ref 'a' = (1); // mine\n"}).commit().init(world.url, syson.project.id)
  expect(await folder.status()).toEqual([])
  await (await world.cloned(syson)).write({'a.sysml': 'ref a = 1;\npart b;\n'}).push()
  await folder.commit().pull()
  expect(folder.read('a.sysml')).toBe("ref 'a' = (1); // mine\npart b;\n")
})

test('a job that sends nothing of a file leaves no trace that a later edit could conflict with', async () => {
  const {syson, folder, fresh} = await committed()
  await syson.setValue('Powertrain::Battery::cells', '10')
  const other = fresh()
  await other.pull()
  await folder.replace('powertrain.sysml', '26', '30').commit().push({merge: true})
  await syson.setValue('Powertrain::Wheel::diameter', '31 [cm]')
  await other.commit().pull()
  await other.replace('powertrain.sysml', '= 10', '= 11').push()
  expect((await world.cloned(syson)).read('powertrain.sysml')).toMatch(/= 11[^]*= 31/)
})

test.each([
  ['deleted', (folder) => folder.remove('requirements'), (syson) => syson.rename('Limits::portable', 'light'), []],
  [
    'renamed',
    (folder) => folder.move('requirements/limits.sysml', 'requirements/mine.sysml'),
    (syson) => syson.rename('requirements/limits.sysml', 'theirs.sysml'),
    ['requirements/mine.sysml'],
  ],
])('--ours keeps a file %s in a commit against a change in SysON', async (_, here, there, names) => {
  const {syson, folder} = await committed()
  here(folder).commit()
  await there(syson)
  expect((await folder.pull()).conflicts).toHaveLength(1)
  await folder.pull({prefer: 'ours'})
  await folder.push()
  expect(await syson.documentNames()).toEqual(['powertrain.sysml', ...names, 'rover.sysml'])
})
