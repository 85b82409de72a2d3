import {compare} from '../../../src/sync/compare/compare'
import {useServer} from '../../support/server'

const world = useServer()
const FILES = {
  'base.sysml': 'package Base { part def Bolt; }\n',
  'middle.sysml': "package 'Mid dle' { part def Frame { part bolt : Base::Bolt; } }\n",
  'top.sysml': "package Top { public import 'Mid dle'::*; private import Side::*; }\n",
  'user.sysml': 'package User { part rig : Top::Frame; }\n',
  'side.sysml': 'package Side { part def Nut; }\n',
  'apart.sysml': 'package Apart { part def Bolt; }\n',
}

async function reachIn(folder, options = {}) {
  const {files, reach} = await compare(await folder.link(), options)
  const {affected, all} = await reach()
  const names = (keys) => files.filter(({key}) => keys.has(key)).map(({local}) => local.path.replace('.sysml', ''))
  return [names(affected), names(all)]
}

test('an edit reaches its users at any remove, and takes names from what they use', async () => {
  const {syson, folder} = await world.pushed(FILES)
  expect(await reachIn(folder)).toEqual([[], []])
  await syson.rename('Mid dle::Frame', 'Chassis')
  expect(await reachIn(folder)).toEqual([
    ['middle', 'top', 'user'],
    ['base', 'middle', 'side', 'top', 'user'],
  ])
  await folder.sync()
  expect(folder.read('user.sysml')).toContain('Top::Chassis')
})

test('a push sets a reference into a file that the edited one did not use before', async () => {
  const {syson, folder} = await world.pushed(FILES)
  folder.replace('user.sysml', 'Top::Frame', 'Apart::Bolt')
  expect((await reachIn(folder))[0]).toEqual(['user'])
  await folder.push()
  const [typing] = (await syson.find('User::rig')).relationships
  expect(typing.references.find(({feature}) => feature === 'type').target.id).toBe((await syson.find('Apart::Bolt')).id)
})

test('push --merge compiles what its edit reaches, and still notes itself on two documents', async () => {
  const {syson, folder} = await world.pushed(FILES)
  folder.commit().replace('apart.sysml', 'Bolt', 'Screw').commit()
  expect((await reachIn(folder, {isMerging: true}))[1]).toEqual(['apart', 'base', 'side'])
  await syson.rename('Side::Nut', 'Washer')
  await world.folder().cloneOf(folder).push({merge: true})
  const {files} = await compare(await folder.link())
  expect(files.filter(({document}) => document.stamp.merged)).toHaveLength(2)
  await folder.pull()
  expect(folder.files()).toEqual({
    ...FILES,
    'apart.sysml': 'package Apart { part def Screw; }\n',
    'side.sysml': 'package Side { part def Washer; }\n',
  })
})

test('a public import at the top level can lead anywhere', async () => {
  const {folder} = await world.pushed({...FILES, 'open.sysml': 'public import Side::*;\n'})
  folder.replace('apart.sysml', 'Bolt', 'Screw')
  expect((await reachIn(folder))[1]).toHaveLength(7)
})
