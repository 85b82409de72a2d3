// Ordinary steps in Git, none of which may undo a colleague. "CI" is `push --merge` in a fresh clone.
import {renameSync} from 'node:fs'
import {pull, status, sync} from '../../src'
import {summary} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer({live: true})
const FILE = 'kit.sysml'
const KIT = 'package Kit {\n    part def Wheel;\n    part def Bell;\n}\n'
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))
const add = (folder, statement) =>
  folder.replace(FILE, '    part def Bell;\n', `    part def Bell;\n    ${statement}\n`)
const namesIn = async (syson) => [...(await syson.elements()).keys()].map((name) => name.replace('Kit::', '')).sort()

async function kit(files = {}) {
  const {syson, folder} = await world.pushed({[FILE]: KIT, ...files})
  folder.commit()
  const fresh = (name = 'Other') => world.folder().cloneOf(folder).identify(name)
  return {syson, folder, fresh, job: () => fresh('CI').push({merge: true}), names: () => namesIn(syson)}
}

/** SysON adds `Horn`, which a sync brings into the file. */
async function withPulledHorn() {
  const setting = await kit()
  await setting.syson.insert('Kit', 'part def Horn;')
  await setting.folder.sync()
  return setting
}

test('a job that runs late changes nothing, though the job of the later commit had a conflict', async () => {
  const {syson, folder, fresh, job, names} = await kit({'mass.sysml': 'package Mass {\n    attribute total = 1;\n}\n'})
  add(folder, 'part def Horn;').commit()
  const late = fresh('CI')
  folder.replace(FILE, 'part def Horn;', 'attribute pitch = 3;').replace('mass.sysml', '= 1', '= 3').commit()
  await syson.setValue('Mass::total', '2')
  await expect(job()).rejects.toMatchObject({exitCode: 1})
  expect((await late.push({merge: true})).changes).toEqual([])
  expect(await names()).toEqual(['Bell', 'Kit', 'Mass', 'Mass::total', 'Wheel', 'pitch'])
})

describe('a pull that is committed by hand', () => {
  test('is not sent back by CI or a teammate once SysON has deleted its member', async () => {
    const {syson, folder, fresh, job, names} = await kit()
    const teammate = fresh()
    await teammate.sync()
    await syson.insert('Kit', 'part def Horn;')
    await folder.sync()
    folder.commit()
    await syson.remove('Kit::Horn')
    expect((await job()).applied).toBe(false)
    git(teammate, 'pull')
    expect((await teammate.sync()).push.applied).toBe(false)
    expect([await names(), teammate.read(FILE)]).toEqual([['Bell', 'Kit', 'Wheel'], KIT])
  })

  test('does not keep CI from sending another file once SysON has renamed its member twice', async () => {
    const {syson, folder, job, names} = await withPulledHorn()
    folder.write({'lamp.sysml': 'package Lamps;\n'}).commit()
    await syson.rename('Kit::Horn', 'Hooter')
    await syson.rename('Kit::Hooter', 'Klaxon')
    expect(summary((await job()).changes)).toEqual(['added Lamps'])
    expect(await names()).toEqual(['Bell', 'Kit', 'Klaxon', 'Lamps', 'Wheel'])
  })

  test.each([0, 35])('does not cover an edit on an older branch, %d commits later', async (later) => {
    const {syson, folder} = await kit({'mass.sysml': 'package Mass {\n    attribute total = 1;\n}\n'})
    git(folder, 'branch older')
    await syson.setValue('Mass::total', '2')
    await folder.sync()
    folder.commit()
    await syson.insert('Mass', 'part def Load;')
    await folder.sync()
    for (let count = 0; count <= later; count++) folder.write({'notes.txt': `${count}`}).commit()
    git(folder, 'switch older')
    const {pull: pulled} = await folder.replace('mass.sysml', '= 1', '= 3').sync()
    expect(pulled.conflicts.map(({path}) => path)).toEqual(['mass.sysml'])
  })

  test('is not sent back by a clean merge of a branch that renamed its member with one that saw it deleted', async () => {
    const {syson, folder, names} = await kit()
    git(folder, 'branch other')
    await syson.insert('Kit', 'part def Horn;')
    await folder.sync()
    git(folder.commit().replace(FILE, 'Horn', 'Horns').commit(), 'switch other')
    await folder.pull({commit: true})
    await syson.remove('Kit::Horn')
    await folder.pull({commit: true})
    git(folder, 'switch main', 'merge --no-edit other')
    expect((await folder.sync()).pull.conflicts).toHaveLength(1)
    expect(await names()).toEqual(['Bell', 'Kit', 'Wheel'])
  })

  test("does not count as kept, on another branch, once its conflict was settled for SysON's side", async () => {
    const {syson, folder, names} = await withPulledHorn()
    git(folder.commit().replace(FILE, 'Horn', 'Horns').commit(), 'switch -c settling')
    await syson.remove('Kit::Horn')
    await syson.insert('Kit', 'port def Lamp;')
    expect((await folder.sync()).pull.conflicts).toHaveLength(1)
    await folder.write({[FILE]: folder.read(FILE).replace(/^<{7}[^]*?>{7}.*\n/m, '')}).sync()
    git(folder, 'reset --hard', 'switch main')
    expect((await add(folder, 'port def Lamp;').sync()).pull.conflicts).toHaveLength(1)
    expect(await names()).toEqual(['Bell', 'Kit', 'Lamp', 'Wheel'])
  })

  test.each([
    ['goes out if the rest of the pull is there', [], 0],
    ['is a conflict if the pull was dropped', ['checkout -- .'], 1],
  ])('on another branch: an edit after pulling the same value here %s', async (_, steps, conflicts) => {
    const {syson, folder} = await kit({'mass.sysml': 'package Mass {\n    attribute total = 1;\n}\n'})
    git(folder, 'branch older')
    await syson.setValue('Mass::total', '2')
    await syson.insert('Mass', 'part def Load;')
    await folder.sync()
    git(folder.commit(), 'switch older')
    await folder.sync()
    git(folder, ...steps)
    const {pull: pulled} = await folder.write({'mass.sysml': folder.read('mass.sysml').replace(/= \d/, '= 3')}).sync()
    expect(pulled.conflicts).toHaveLength(conflicts)
  })

  test('can be reverted', async () => {
    const {folder, job} = await withPulledHorn()
    git(folder.commit(), 'revert --no-edit HEAD')
    expect(summary((await job()).changes)).toEqual(['removed Kit::Horn'])
  })
})

test('a stashed pull does not bring back what SysON has deleted since, and the user is told how to send it', async () => {
  const {syson, folder, names} = await withPulledHorn()
  git(folder, 'stash')
  await syson.remove('Kit::Horn')
  await folder.sync()
  git(folder, 'stash pop')
  await folder.sync()
  expect([await names(), folder.read(FILE)]).toEqual([['Bell', 'Kit', 'Wheel'], KIT])
  expect(folder.warnings).toEqual([
    expect.stringMatching(
      /part def Kit::Horn: SysON had what you have, and an edit in SysON deleted it\n.*push --force/,
    ),
  ])
  await add(folder, 'part def Horn;').push({force: true})
  expect(await names()).toContain('Horn')
})

test('a squash does not bring back what its branch pushed live and SysON has deleted', async () => {
  const {syson, folder, job, names} = await kit()
  git(folder, 'switch -c horn')
  await add(folder, 'part def Horn;').push()
  folder.replace(FILE, 'package Kit {\n', 'package Kit {\n    attribute mass = 3;\n').commit()
  await syson.remove('Kit::Horn')
  git(folder, 'switch main', 'merge --squash horn', 'commit --no-edit', 'branch -D horn')
  expect(summary((await job()).changes)).toEqual(['added Kit::mass'])
  expect(await names()).not.toContain('Horn')
})

test('a member that two people pulled under two names is one member after their merge', async () => {
  const {syson, folder, fresh, names} = await kit()
  const other = fresh()
  await folder.run('git', 'setup')
  await syson.insert('Kit', 'part def Horn;')
  await folder.sync()
  folder.commit()
  await syson.rename('Kit::Horn', 'Hooter')
  await other.sync()
  git(folder, `pull --no-rebase --no-edit ${other.commit().path}`)
  expect(folder.read(FILE).match(/Ho\w+/g).sort()).toEqual(['Hooter', 'Horn'])
  await folder.sync()
  expect([await names(), folder.read(FILE).match(/Ho\w+/g)]).toEqual([['Bell', 'Hooter', 'Kit', 'Wheel'], ['Hooter']])
})

test.each([[false], [true]])(
  'a name that a rename in SysON has freed can go to a new member (committed: %s)',
  async (commit) => {
    const {syson, folder, names} = await kit()
    await syson.rename('Kit::Wheel', 'Tyre')
    await folder.pull({commit})
    await add(folder, 'part def Wheel;').sync()
    expect(await names()).toEqual(['Bell', 'Kit', 'Tyre', 'Wheel'])
  },
)

test('a flow that was just pulled is named and typed in place, by an editor that saves into a new file', async () => {
  const rig =
    'package Rig {\n    item def Fuel;\n    part rig {\n        port a { out item fuel; }\n        port b { in item fuel; }\n    }\n}\n'
  const {syson, folder} = await kit({'rig.sysml': rig})
  const flows = async () =>
    Object.entries(await syson.objects()).flatMap(([id, {type}]) => (type === 'FlowUsage' ? id : []))
  await syson.insert('Rig::rig', 'flow from a.fuel to b.fuel;')
  const before = await flows()
  await folder.pull()
  folder.write({'saving.tmp': folder.read('rig.sysml').replace(/flow (from )?/, 'flow supply of Fuel from ')})
  renameSync(folder.at('saving.tmp'), folder.at('rig.sysml'))
  await folder.push()
  expect([await flows(), before.length, (await syson.find('Rig::rig::supply')).id]).toEqual([before, 1, before[0]])
  expect((await folder.sync()).pull.files).toEqual([])
})

test('what was pulled from staging reaches production', async () => {
  const {folder, names} = await kit()
  const staging = await world.project()
  await folder.init(world.url, staging.project.id, {remote: 'staging'})
  const syncStaging = async (options) => sync(await folder.link({remote: 'staging'}), options)
  await syncStaging()
  folder.commit()
  await staging.insert('Kit', 'part def Horn;')
  await syncStaging({commit: true})
  await folder.sync()
  await syncStaging()
  for (const all of [await names(), await namesIn(staging), folder.read(FILE)]) expect(all).toContain('Horn')
})

describe('a document that was deleted in SysON', () => {
  test.each([
    ['one of two', {'lamp.sysml': 'package Lamps;\n'}],
    ['the only one', {}],
  ])('is deleted by the commit of a pull in a fresh clone: %s', async (_, files) => {
    const {syson, fresh} = await kit(files)
    await syson.remove(FILE)
    const clone = fresh()
    expect(await clone.pull({commit: true})).toMatchObject({conflicts: [], committed: true})
    expect([clone.has(FILE), clone.git('status', '--porcelain')]).toEqual([false, ''])
  })

  test('is a conflict in a fresh clone if a commit has changed its file', async () => {
    const {syson, folder, fresh} = await kit({'lamp.sysml': 'package Lamps;\n'})
    await syson.remove(FILE)
    add(folder, 'part def Horn;').commit()
    expect((await fresh().pull()).conflicts).toEqual([{path: FILE, reason: 'deleted in SysON, changed here'}])
  })

  test('comes back with a revert of the pull that deleted its file', async () => {
    const {syson, folder, job, names} = await kit({'lamp.sysml': 'package Lamps;\n'})
    await syson.remove(FILE)
    await folder.pull()
    git(folder.commit(), 'revert --no-edit HEAD')
    await job()
    expect(await names()).toContain('Wheel')
  })
})

test('a conflict keeps CI from sending only its own file and those that use it', async () => {
  const {syson, folder, fresh, names} = await kit({'lamp.sysml': 'package Lamps;\n', 'bike.sysml': 'package Bike;\n'})
  await syson.rename('Kit::Bell', 'Chime')
  folder.replace(FILE, 'Bell', 'Gong').write({
    'lamp.sysml': 'package Lamps { part def Lamp; }\n',
    'bike.sysml': 'package Bike { part gong : Kit::Gong; }\n',
  })
  folder.commit()
  const {code, stderr} = await fresh('CI').run('push', '--merge')
  expect([code, await names()]).toEqual([1, ['Bike', 'Chime', 'Kit', 'Lamps', 'Lamps::Lamp', 'Wheel']])
  expect(stderr).toMatch(
    /kit.sysml has changed in SysON[^]*bike.sysml depends on that[^]*The rest was pushed: lamp.sysml/,
  )
  await folder.sync({prefer: 'ours'})
  folder.commit()
  expect([(await fresh('CI').run('push', '--merge')).code, await names()]).toEqual([
    0,
    expect.arrayContaining(['Gong', 'Bike::gong']),
  ])
})

test('status --why gives the reason for each member that differs, and looks only', async () => {
  const {syson, folder} = await withPulledHorn()
  await pull(await folder.link())
  await syson.rename('Kit::Wheel', 'Tyre')
  git(folder, 'checkout -- .')
  folder.replace(FILE, 'part def Bell;', 'part def Bell {\n        attribute pitch;\n    }')
  const before = await syson.documents()
  const {why} = await status(await folder.link(), {why: true})
  expect(why.map(({way, what, reason}) => `${way}: ${what}: ${reason}`)).toEqual([
    'in: the name of part def Kit::Wheel: SysON had what you have, and an edit in SysON replaced it',
    'out: attribute Kit::Bell::pitch: you added it',
    'in: part def Kit::Horn: it came with an edit in SysON, and no commit of this branch has had it',
  ])
  expect((await folder.run('status', '--why')).stdout).toMatch(
    /kit.sysml\n +to pull +the name of part def Kit::Wheel: SysON had/,
  )
  expect((await syson.documents()).map(({annotations}) => annotations)).toEqual(
    before.map(({annotations}) => annotations),
  )
})
