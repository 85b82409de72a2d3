// `push --merge`, as CI runs it: each time in a fresh clone.
import {summary} from '../../support/folder'
import {add, CAR, FILE, garage, set} from '../../support/garage'
import {useServer} from '../../support/server'

const world = useServer()
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))

async function team() {
  const setting = await garage(world)
  const job = async (commit = 'main') => {
    const clone = setting.fresh()
    clone.git('checkout', '--detach', setting.folder.git('rev-parse', commit).trim())
    const {changes} = await clone.push({merge: true})
    expect(clone.git('status', '--porcelain')).toBe('')
    return summary(changes)
  }
  return {...setting, job}
}

test("applies merge after merge on top of SysON's edits, and a late job undoes nothing", async () => {
  const {syson, folder, job, addGearbox, has, value} = await team()
  await addGearbox()
  set(folder, 'cells', 9).commit()
  expect(await job()).toEqual(['modified Car::Battery::cells'])
  await syson.setValue('Car::Battery::volts', '30')
  add(set(folder, 'cells', 10), 'part def Horn;').commit()
  set(folder, 'cells', 11).replace(FILE, '    part def Horn;\n', '').commit()
  expect(await job()).toEqual(['modified Car::Battery::cells'])
  await syson.setValue('Car::Battery::cells', '12')
  for (const late of ['main~1', 'main~2', 'main~3', 'main']) expect(await job(late)).toEqual([])
  expect([await has('Gearbox'), await has('Horn'), await value('cells'), await value('volts')]).toEqual([
    true,
    false,
    12,
    30,
  ])
  expect((await folder.pull()).conflicts).toEqual([])
  expect(await folder.status()).toEqual([])
})

test('sends a revert, and the late job of the reverted commit does not bring that back', async () => {
  const {folder, job, value} = await team()
  set(folder, 'cells', 9).commit()
  await job()
  git(folder, 'revert --no-edit HEAD')
  expect([await job(), await job('main~1'), await value('cells')]).toEqual([['modified Car::Battery::cells'], [], 8])
  git(folder, 'revert --no-edit HEAD')
  expect([await job(), await value('cells')]).toEqual([['modified Car::Battery::cells'], 9])
})

test('carries files that come, move and go, with a manifest that nobody updates', async () => {
  const {syson, folder, job} = await team()
  folder.write({'new.sysml': 'package New;\n'}).commit()
  expect(await job()).toEqual(['added New'])
  for (const [from, to] of [
    ['tools', 'kit'],
    ['kit', 'box'],
  ]) {
    folder.move(`${from}.sysml`, `${to}.sysml`).commit()
    await job()
  }
  folder.remove('new.sysml').commit()
  expect(await job()).toEqual(['removed New'])
  for (const late of ['main~1', 'main~3', 'main~4']) expect(await job(late)).toEqual([])
  expect(await syson.documentNames()).toEqual(['box.sysml', FILE])
  git(folder, 'revert --no-edit HEAD')
  expect(await job()).toEqual(['added New'])
})

test('leaves a document deleted that was deleted in SysON, until its file changes', async () => {
  const {syson, folder, job} = await team()
  folder.write({'new.sysml': 'package New;\n'}).commit()
  await job()
  await syson.remove('new.sysml')
  await syson.remove('tools.sysml')
  set(folder, 'cells', 9).commit()
  expect([await job(), await syson.documentNames()]).toEqual([['modified Car::Battery::cells'], [FILE]])
  folder.replace('tools.sysml', '1', '2').commit()
  await expect(job()).rejects.toThrow('tools.sysml was deleted in SysON')
})

test('refuses a real conflict, names just that, and changes nothing', async () => {
  const {syson, folder, job, addGearbox} = await team()
  await addGearbox()
  await syson.setValue('Car::Battery::cells', '10')
  set(set(folder, 'cells', 9), 'volts', 30).commit()
  const objects = await syson.objects()
  await expect(job()).rejects.toMatchObject({
    exitCode: 1,
    message: expect.stringContaining(`${FILE} has changed in SysON: attribute Car::Battery::cells was modified.\n`),
  })
  expect(await syson.objects()).toEqual(objects)
  await folder.sync({prefer: 'ours'})
  folder.commit()
  expect(await job()).toEqual([])
})

test('mends a reference that one side wrote to what the other renamed', async () => {
  const {syson, folder, job} = await team()
  await syson.rename('Car::Seat', 'Bench')
  folder.replace('tools.sysml', '}', '    part spare : Car::Seat;\n}').commit()
  expect(await job()).toEqual(['added Tools::spare'])
  expect((await world.cloned(syson)).read('tools.sysml')).toContain('spare : Car::Bench')
})

test("takes a merged pull for SysON's own, though SysON has gone on from it, but not an amendment to it", async () => {
  const {syson, folder, job, addGearbox, has, value} = await team()
  await addGearbox()
  await syson.setValue('Car::Battery::cells', '10')
  await folder.pull({commit: true})
  await syson.setValue('Car::Battery::cells', '12')
  await syson.remove('Car::Gearbox')
  expect([await job(), await has('Gearbox')]).toEqual([[], false])
  await folder.pull({commit: true})
  git(set(folder, 'volts', 30), 'commit --all --amend --no-edit')
  expect([await job(), await value('cells')]).toEqual([['modified Car::Battery::volts'], 12])
})

test('sends the deletion of a member that was pulled on the merged branch', async () => {
  const {syson, folder, job, addGearbox} = await team()
  await addGearbox()
  await folder.pull()
  folder.commit().replace(FILE, '    part def Gearbox;\n', '').commit()
  await syson.setValue('Car::Battery::cells', '10')
  expect(await job()).toEqual(['removed Car::Gearbox'])
})

test('works on a project that was made in SysON and never pushed to', async () => {
  const syson = await world.project()
  await syson.project.createDocument('a.sysml')
  await syson.insert('Package1', 'attribute mine = 1; attribute theirs = 2; attribute spare;')
  const folder = (await world.cloned(syson)).commit()
  folder.replace('a.sysml', '= 1', '= 3').replace('a.sysml', 'attribute spare;', '').commit()
  await syson.setValue('Package1::theirs', '4')
  const {changes} = await world.folder().cloneOf(folder).push({merge: true})
  expect(summary(changes)).toEqual(['modified Package1::mine', 'removed Package1::spare'])
})

describe('after a squash merge of a branch that was pushed live', () => {
  async function squashed(afterPush) {
    const setting = await team()
    const {folder} = setting
    git(folder, 'switch -c more')
    await add(set(folder, 'cells', 9), 'part def Horn;')
      .commit()
      .push()
    git(afterPush(folder).commit(), 'switch main')
    git(folder.replace(FILE, 'package Car {', 'package Car {\n    part def Roof;').commit(), 'merge --squash more')
    folder.commit()
    return setting
  }

  test('even a plain push goes through', async () => {
    const {folder, fresh} = await squashed((folder) => folder)
    git(folder, 'branch -D more')
    expect(summary((await fresh().push()).changes)).toEqual(['added Car::Roof'])
  })

  test("the branch's last word stands over what it had pushed", async () => {
    const {folder, fresh, job, value} = await squashed((folder) => set(folder, 'cells', 10))
    expect((await fresh().push({dryRun: true})).files).toHaveLength(1)
    git(folder, 'branch -D more')
    await expect(fresh().push()).rejects.toThrow(
      'lacks a push from another branch (more): attribute Car::Battery::cells',
    )
    await job()
    expect(await value('cells')).toBe(10)
  })

  test("a merge of a colleague's commit is no word of its author", async () => {
    const {folder, fresh, job, value} = await team()
    const other = set(fresh().identify('Other'), 'cells', 10).commit()
    git(folder, 'switch -c live')
    await set(folder, 'cells', 9).commit().push()
    git(folder, 'switch main', 'branch -D live')
    git(add(folder, 'part def Horn;').commit(), `pull --no-rebase --no-edit ${other.path}`)
    await expect(job()).rejects.toThrow('lacks a push from another branch (live)')
    expect(await value('cells')).toBe(9)
  })

  test('a late job does not put back what its author has since replaced from another branch', async () => {
    const {folder, job, value} = await team()
    git(folder, 'switch -c first')
    await set(folder, 'cells', 9).commit().push()
    git(folder, 'switch main', 'merge --squash first', 'commit --no-edit', 'branch -D first', 'switch -c second old')
    await set(folder, 'cells', 10).push()
    git(folder, 'stash', 'switch main')
    expect([await job(), await value('cells')]).toEqual([[], 10])
  })

  test("but not over someone else's push", async () => {
    const {folder, fresh, job} = await team()
    const other = fresh().identify('Other')
    git(other, 'switch -c theirs')
    await set(other, 'cells', 9).push()
    set(folder, 'cells', 10).commit()
    await expect(job()).rejects.toThrow('lacks a push from another branch (theirs)')
  })
})

test('in a clone that is kept, neither an older commit nor a second run takes anything back', async () => {
  const {folder, addGearbox, has, value} = await team()
  await addGearbox()
  await add(folder, 'part def Horn;').commit().push({merge: true})
  await set(folder, 'cells', 9).push({merge: true})
  await set(folder, 'cells', 10).push({merge: true})
  expect(folder.read(FILE)).not.toContain('Gearbox')
  git(folder.commit(), 'checkout old')
  await set(folder, 'volts', 30).push({merge: true})
  expect([await has('Gearbox'), await has('Horn'), await value('cells'), await value('volts')]).toEqual([
    true,
    true,
    10,
    30,
  ])
})

describe('a refusal gives the true cause', () => {
  test('for an edit in SysON that a later push has carried along, beside that push', async () => {
    const {folder, fresh, addGearbox} = await team()
    await addGearbox()
    await set(fresh(), 'volts', 30).sync()
    await expect(set(folder, 'cells', 9).push()).rejects.toThrow(
      `Not pushed: ${FILE} lacks a push from another clone: attribute Car::Battery::volts was modified.\n` +
        `${FILE} has changed in SysON: part def Car::Gearbox was added.`,
    )
  })

  test('for an edit in SysON that was pulled, and then undone there', async () => {
    const {syson, folder} = await team()
    await syson.setValue('Car::Battery::volts', '30')
    await folder.pull({commit: true})
    await syson.setValue('Car::Battery::volts', '26')
    await expect(set(folder, 'cells', 9).push()).rejects.toThrow(
      `${FILE} has changed in SysON: attribute Car::Battery::volts was modified.`,
    )
  })

  test('for a member that came and went in SysON, before a push from elsewhere', async () => {
    const {syson, folder, fresh, addGearbox} = await team()
    const other = fresh()
    await addGearbox()
    await folder.pull({commit: true})
    await syson.remove('Car::Gearbox')
    await set(other, 'volts', 30).push()
    await expect(set(folder, 'cells', 9).push()).rejects.toThrow(
      `${FILE} has changed in SysON: part def Car::Gearbox was removed.`,
    )
  })

  test.each([{}, {merge: true}])('for a shallow history, with %j', async (options) => {
    const {folder, fresh} = await team()
    set(folder, 'cells', 9).commit()
    await expect(fresh('--depth=1').push(options)).rejects.toMatchObject({
      message: expect.stringContaining('too shallow to tell'),
      nextSteps: expect.arrayContaining([['git fetch --unshallow', expect.any(String)]]),
    })
  })
})

test('a commit that CI has sent does not bring back what was since deleted in SysON', async () => {
  const {syson, folder, fresh, job, has} = await team()
  const second = fresh()
  await second.pull()
  add(folder, 'part def Horn;').commit()
  await job()
  await syson.remove('Car::Horn')
  await second.pull()
  git(second, 'pull')
  await second.sync()
  expect([await has('Horn'), second.read(FILE)]).toEqual([false, CAR])
})

test('a member that was taken back, and then sent by a job, is not doubled by its rename in SysON', async () => {
  const {syson, folder, fresh, job} = await team()
  const other = fresh().identify('Other')
  git(folder, 'switch -c horn')
  await add(folder, 'part def Horn;').commit().push()
  await other.pull()
  git(folder, 'switch main')
  await set(folder, 'cells', 9).commit().push()
  git(folder, `pull --no-rebase --no-edit ${other.commit().path}`)
  expect(await job()).toEqual(['added Car::Horn'])
  await syson.rename('Car::Horn', 'Hooter')
  await folder.sync()
  expect(folder.read(FILE).match(/Ho\w+/g)).toEqual(['Hooter'])
})
