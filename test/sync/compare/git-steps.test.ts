// What Git does to the working tree is not an edit.
import {settleConflicts} from '../../../src/sysml/merge/conflicts'
import {summary} from '../../support/folder'
import {add, CAR, FILE, garage, INCOMING, saveByRename, set} from '../../support/garage'
import {useServer} from '../../support/server'

const world = useServer()
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))
const WITHOUT_GEARBOX = ['    part def Gearbox;\n', '']

describe.each([
  ['a switch to an older branch', true, (folder) => git(folder, 'switch old')],
  ['a detached HEAD', true, (folder) => git(folder, 'checkout HEAD~1')],
  ['a hard reset', true, (folder) => git(folder, 'reset --hard HEAD~1')],
  ['a rebase that drops the commit', true, (folder) => git(folder, 'rebase --onto old HEAD')],
  [
    'an amendment that drops it',
    true,
    (folder) => git(folder.write({[FILE]: CAR}), 'commit --all --amend --allow-empty --no-edit'),
  ],
  ['a checkout of the files', false, (folder) => git(folder, 'checkout -- .')],
  ['a restore', false, (folder) => git(folder, `restore ${FILE}`)],
  ['a stash', false, (folder) => git(folder, 'stash')],
  ['a copy of the old file', false, (folder) => folder.write({[FILE]: folder.git('show', `old:${FILE}`)})],
])('after %s', (_, commit, move) => {
  test('a pulled member is incoming again, and no push deletes it', async () => {
    const {folder, has, value, addGearbox} = await garage(world)
    await addGearbox()
    await folder.pull({commit})
    move(folder)
    expect(await folder.status()).toEqual(INCOMING)
    expect(await folder.diff()).toEqual([{path: FILE, diff: expect.stringContaining('-    part def Gearbox;')}])
    expect(summary((await folder.replace('tools.sysml', '1', '2').push()).changes)).toEqual(['modified Tools::size'])
    await expect(set(folder, 'cells', 9).push()).rejects.toMatchObject({
      exitCode: 1,
      message: `Not pushed: ${FILE} has changed in SysON: part def Car::Gearbox was added.`,
      nextSteps: expect.arrayContaining([['syson-sync sync', expect.any(String)]]),
    })
    expect(summary((await folder.sync()).pull.changes)).toEqual(['added Car::Gearbox'])
    expect([await has('Gearbox'), await value('cells'), await folder.status()]).toEqual([true, 9, []])
  })
})

test.each([
  ['a value', (syson) => syson.setValue('Car::Battery::cells', '10')],
  ['a rename', (syson) => syson.rename('Car::Seat', 'Bench')],
  ['a deletion', (syson) => syson.remove('Car::Seat')],
  ['a new document', (syson) => syson.project.createDocument('new.sysml')],
  ['a deleted document', (syson) => syson.remove('tools.sysml')],
  ['a renamed document', (syson) => syson.rename('tools.sysml', 'kit.sysml')],
  ['a new order', (syson) => syson.edit(([root]) => root.relationships[0].elements[0].relationships.reverse())],
  ['a note', async (syson) => (await world.cloned(syson)).replace(FILE, 'rear', 'front').push()],
  ['new spacing', async (syson) => (await world.cloned(syson)).replace(FILE, '    ', '  ').push()],
  [
    'a move',
    async (syson) =>
      (await world.cloned(syson))
        .replace(FILE, '    part def Seat;\n', '')
        .replace(FILE, '26;', '26;\n        part def Seat;')
        .push(),
  ],
])('%s that was pulled and discarded is pulled again, committed or not', async (_, edit) => {
  const {syson, folder} = await garage(world)
  await edit(syson)
  const objects = await syson.objects()
  await folder.pull()
  const pulled = folder.files()
  for (const discard of [
    () => git(folder, 'checkout -- .'),
    () => git(folder, 'stash -u'),
    () => git(folder.commit(), 'switch old'),
  ]) {
    discard()
    expect((await folder.push()).files).toEqual([])
    expect(await syson.objects()).toEqual(objects)
    await folder.pull()
    expect(folder.files()).toEqual(pulled)
  }
})

test('a clone that first synced on a newer branch takes nothing from it back', async () => {
  const {folder, fresh, has} = await garage(world)
  await add(folder, 'part def Horn;').commit().push()
  const second = fresh()
  await second.pull()
  git(second, 'switch old')
  await expect(set(second, 'cells', 9).push()).rejects.toThrow(
    'lacks a push from another branch (main): part def Car::Horn was added',
  )
  expect(await has('Horn')).toBe(true)
})

test('a worktree of an older branch takes nothing back either', async () => {
  const {folder, addGearbox, has} = await garage(world)
  await addGearbox()
  await folder.pull({commit: true})
  const tree = world.folder()
  folder.git('worktree', 'add', tree.path, 'old')
  expect(await tree.status()).toEqual(INCOMING)
  await set(tree, 'cells', 9).sync()
  expect([await has('Gearbox'), await folder.status()]).toEqual([true, INCOMING])
})

test('a member that takes the place of a discarded one is not taken for it', async () => {
  const {folder, addGearbox, has} = await garage(world)
  await addGearbox()
  await folder.pull()
  git(folder, 'checkout -- .')
  await add(folder, 'part def Horn;').commit().sync()
  expect([await has('Gearbox'), await has('Horn')]).toEqual([true, true])
})

test('only the part of a pull that is gone from the file is incoming again', async () => {
  const {syson, folder, addGearbox, value} = await garage(world)
  await addGearbox()
  await syson.setValue('Car::Battery::cells', '10')
  await folder.pull()
  set(folder.replace(FILE, ...WITHOUT_GEARBOX), 'cells', 11)
  expect(summary((await folder.sync()).pull.changes)).toEqual(['added Car::Gearbox'])
  expect(await value('cells')).toBe(11)
})

test('a pulled member stays safe through more syncs than the journal holds', async () => {
  const {syson, folder, addGearbox} = await garage(world)
  await addGearbox()
  for (let round = 0; round < 33; round++) {
    await folder.pull({commit: round > 15})
    await syson.setValue('Car::Battery::volts', String(100 + round))
  }
  git(folder, 'switch old')
  expect(await folder.status()).toEqual(INCOMING)
})

describe("a colleague's value is a conflict, not an edit on top", () => {
  test.each([
    [
      'on a branch that had changed it too',
      async (folder) => {
        git(folder, 'switch old')
        git(set(folder, 'cells', 9).commit(), 'switch main')
        await folder.pull({commit: true})
        git(folder, 'switch old')
      },
    ],
    [
      'on an older branch that changes it afterwards',
      async (folder) => {
        await folder.pull({commit: true})
        git(folder, 'switch old')
        set(folder, 'cells', 9).commit()
      },
    ],
    [
      'after the pull was stashed',
      async (folder) => {
        await folder.pull()
        git(folder, 'stash')
        set(folder, 'cells', 9)
      },
    ],
    [
      'in a commit that came after the pull was stashed',
      async (folder) => {
        await folder.pull()
        git(folder, 'stash')
        set(folder, 'cells', 9).commit()
      },
    ],
    [
      'on an older branch, when the pull was committed by hand',
      async (folder) => {
        await folder.pull()
        git(folder.commit(), 'switch old')
        set(folder, 'cells', 9)
      },
    ],
    [
      'in a squash of a branch that was there before a discarded pull',
      async (folder) => {
        git(folder, 'switch old')
        git(set(folder, 'cells', 9).commit(), 'switch main')
        await folder.pull()
        git(folder, 'checkout -- .', 'merge --squash old', 'commit --no-edit', 'branch -D old')
      },
    ],
    [
      'after backing out of the conflict',
      async (folder) => {
        await set(folder, 'cells', 9).commit().pull()
        git(folder, 'checkout -- .')
      },
    ],
  ])('%s', async (_, steps) => {
    const {syson, folder, value} = await garage(world)
    await syson.setValue('Car::Battery::cells', '10')
    await steps(folder)
    await expect(folder.push()).rejects.toThrow('has changed in SysON: attribute Car::Battery::cells was modified')
    expect([await value('cells'), (await folder.status())[0].conflict]).toEqual([10, true])
  })
})

describe('an edit on top of a pulled value is pushed', () => {
  const edit = (folder) => saveByRename(set(folder, 'cells', 11))
  test.each([
    ['as it is', false, (folder) => set(folder, 'cells', 11)],
    ['saved as a new file', false, edit],
    ['staged', false, (folder) => git(edit(folder), 'add .')],
    ['committed', false, (folder) => set(folder, 'cells', 11).commit()],
    ['stashed and popped', false, (folder) => git(edit(folder), 'stash', 'stash pop')],
    ['after a visit to another branch', true, (folder) => git(edit(folder).commit(), 'switch old', 'switch main')],
    ['as an amendment', true, (folder) => git(edit(folder), 'commit --all --amend --no-edit')],
    ['squashed', true, (folder) => git(edit(folder).commit(), 'switch old', 'merge --squash main', 'commit --no-edit')],
    [
      'rebased',
      true,
      (folder) => {
        git(edit(folder).commit(), 'switch old')
        git(folder.replace(FILE, 'rear', 'front').commit(), 'switch main', 'rebase old')
      },
    ],
  ])('%s', async (_, commit, steps) => {
    const {syson, folder, value} = await garage(world)
    await syson.setValue('Car::Battery::cells', '10')
    await folder.pull({commit})
    steps(folder)
    await folder.push()
    expect(await value('cells')).toBe(11)
  })

  test('when it is saved as a new file, and committed with the rest of the pull', async () => {
    const {syson, folder, value, addGearbox} = await garage(world)
    await syson.setValue('Car::Battery::cells', '10')
    await addGearbox()
    await folder.pull()
    git(edit(folder).commit(), 'switch old', 'switch main')
    await folder.push()
    expect(await value('cells')).toBe(11)
  })

  test('when its member came by one pull and was renamed by the next', async () => {
    const {syson, folder, value} = await garage(world)
    await syson.insert('Car::Battery', 'attribute mass = 1;')
    await folder.pull()
    await syson.rename('Car::Battery::mass', 'weight')
    await folder.pull()
    await set(folder, 'weight', 3).push()
    expect(await value('weight')).toBe(3)
  })

  test('when it settles a conflict for the committed side, and the rest of the pull is there', async () => {
    const {syson, folder, value, addGearbox} = await garage(world)
    await syson.setValue('Car::Battery::cells', '10')
    await addGearbox()
    await set(folder, 'cells', 9).commit().pull()
    await folder.write({[FILE]: settleConflicts(folder.read(FILE), 'ours')}).push()
    expect(await value('cells')).toBe(9)
  })

  test('when it settles a conflict for the committed side, and the rest of the pull was a deletion', async () => {
    const {syson, folder, value} = await garage(world)
    await syson.setValue('Car::Battery::cells', '10')
    await syson.remove('Car::Seat')
    await set(folder, 'cells', 9).commit().pull()
    await folder.write({[FILE]: settleConflicts(folder.read(FILE), 'ours')}).push()
    expect(await value('cells')).toBe(9)
  })

  test('with --ours, when settling gives just the committed text, as backing out does', async () => {
    const {syson, folder, value} = await garage(world)
    await syson.setValue('Car::Battery::cells', '10')
    await set(folder, 'cells', 9).commit().pull()
    await expect(folder.write({[FILE]: CAR.replace('8', '9')}).push()).rejects.toMatchObject({
      nextSteps: expect.arrayContaining([['syson-sync sync --ours', expect.any(String)]]),
    })
    await folder.sync({prefer: 'ours'})
    expect(await value('cells')).toBe(9)
  })

  test('when it renames a member that was just pulled', async () => {
    const {folder, addGearbox} = await garage(world)
    await addGearbox()
    await folder.pull()
    expect(summary((await folder.replace(FILE, 'Gearbox', 'Gears').push()).changes)).toEqual([
      'renamed Car::Gearbox -> Car::Gears',
    ])
  })
})

describe('a deletion that is meant needs no flag', () => {
  test.each([
    ['after a commit', (folder) => folder.replace(FILE, ...WITHOUT_GEARBOX)],
    ['in a commit', (folder) => folder.replace(FILE, ...WITHOUT_GEARBOX).commit()],
    ['by a revert', (folder) => git(folder, 'revert --no-edit HEAD')],
    ['by an old file put back', (folder) => git(folder, `checkout old -- ${FILE}`)],
    [
      'after a cherry-pick',
      (folder) => {
        git(folder, 'switch old')
        git(folder.replace(FILE, '// The rear', '// The front').commit(), 'cherry-pick main')
        folder.replace(FILE, ...WITHOUT_GEARBOX).commit()
      },
    ],
  ])('%s', async (_, steps) => {
    const {folder, addGearbox} = await garage(world)
    await addGearbox()
    await folder.pull({commit: true})
    steps(folder)
    expect(summary((await folder.push()).changes)).toEqual(['removed Car::Gearbox'])
  })

  test('outside Git', async () => {
    const {syson, folder} = await world.pushed({[FILE]: CAR})
    await syson.insert('Car', 'part def Gearbox;')
    await folder.pull()
    expect(summary((await folder.replace(FILE, ...WITHOUT_GEARBOX).push()).changes)).toEqual(['removed Car::Gearbox'])
  })

  test('by reverting an own commit that CI has sent', async () => {
    const {folder, fresh, value} = await garage(world)
    await set(folder, 'cells', 9).commit().pull()
    await fresh().push({merge: true})
    await folder.pull()
    git(folder, 'revert --no-edit HEAD')
    await folder.push()
    expect(await value('cells')).toBe(8)
  })

  test('and one that was never committed goes through with --force', async () => {
    const {folder, addGearbox, has} = await garage(world)
    await addGearbox()
    await folder.pull()
    await folder.replace(FILE, ...WITHOUT_GEARBOX).push({force: true})
    expect([await has('Gearbox'), await folder.status()]).toEqual([false, []])
  })
})

test('an old edit goes out after a clean merge with a branch that took a pulled value back on purpose', async () => {
  const {syson, folder, fresh, value} = await garage(world)
  git(folder, 'switch -c early')
  git(set(folder, 'cells', 9).commit(), 'switch main')
  await syson.setValue('Car::Battery::cells', '10')
  await folder.pull({commit: true})
  git(folder, 'revert --no-edit HEAD', 'merge --no-edit early')
  await fresh().push({merge: true})
  expect(await value('cells')).toBe(9)
})

describe("this clone's own push", () => {
  test('is taken back from another branch, which is named, and is sent again once it is merged', async () => {
    const {folder, has, fresh} = await garage(world)
    git(folder, 'switch -c horn')
    await add(folder, 'part def Horn;').write({'horn.sysml': 'package Horns;\n'}).push()
    git(folder.commit(), 'switch main')
    const {takenBack} = await set(folder, 'cells', 9).commit().push()
    expect([await has('Horn'), takenBack]).toEqual([
      false,
      [
        {branch: 'horn', path: FILE},
        {branch: 'horn', path: 'horn.sysml'},
      ],
    ])
    expect(folder.warnings).toContain(`This takes back what you pushed to ${FILE} from the branch horn: Car::Horn.`)
    git(folder, 'merge --no-edit horn')
    expect(summary((await fresh().push({merge: true})).changes).sort()).toEqual(['added Car::Horn', 'added Horns'])
  })

  test('can be edited after it was taken back, and a colleague has sent it again', async () => {
    const {folder, fresh, value} = await garage(world)
    const colleague = fresh().identify('Colleague')
    git(folder, 'switch -c more')
    await set(folder, 'cells', 9).commit().push()
    git(set(folder, 'cells', 10).commit(), 'switch main')
    await folder.push()
    await set(colleague, 'cells', 9).commit().push()
    git(folder, 'switch more')
    expect([(await folder.sync()).pull.conflicts, await value('cells')]).toEqual([[], 10])
  })

  test('has not seen what SysON held between its taking back and its return', async () => {
    const {syson, folder, fresh, value} = await garage(world)
    const colleague = fresh().identify('Colleague')
    git(folder, 'switch -c more')
    await set(folder, 'cells', 9).commit().push()
    await colleague.pull()
    colleague.commit()
    git(folder, 'switch main')
    await folder.push()
    await syson.setValue('Car::Battery::cells', '10')
    await colleague.pull({prefer: 'theirs'})
    await syson.setValue('Car::Battery::cells', '9')
    await folder.pull()
    await colleague.commit().sync()
    expect(await value('cells')).toBe(9)
  })

  test.each([true, false])(
    'stays when it is sent again, though a colleague has pulled its taking back (committed: %s)',
    async (isCommitted) => {
      const {folder, fresh, value} = await garage(world)
      const [colleague, other] = [fresh().identify('Colleague'), fresh().identify('Other')]
      git(folder, 'switch -c more')
      await set(folder, 'cells', 9).commit().push()
      await colleague.pull()
      colleague.commit()
      git(folder, 'switch main')
      await folder.push()
      await colleague.pull()
      if (isCommitted) colleague.commit()
      await set(other, 'cells', 9).commit().push()
      await colleague.sync()
      expect([await value('cells'), colleague.read(FILE)]).toEqual([9, expect.stringContaining('cells = 9')])
    },
  )

  test('stays when it is sent again, though CI then meets a commit that pulled its taking back', async () => {
    const {folder, fresh, value} = await garage(world)
    const [colleague, other] = [fresh().identify('Colleague'), fresh().identify('Other')]
    git(folder, 'switch -c more')
    await set(folder, 'cells', 9).commit().push()
    await colleague.pull()
    colleague.commit()
    git(folder, 'switch main')
    await folder.push()
    await colleague.pull()
    await set(colleague, 'volts', 48).commit().push()
    await set(other, 'cells', 9).commit().sync()
    await world
      .folder()
      .cloneOf(set(colleague, 'volts', 50).commit())
      .push({merge: true})
    expect([await value('cells'), await value('volts')]).toEqual([9, 50])
  })

  test('is gone for good if its branch has deleted it since, whichever branch pushes that', async () => {
    const {folder, fresh, has} = await garage(world)
    const colleague = fresh().identify('Colleague')
    git(folder, 'switch -c more')
    await add(folder, 'part def Horn;').commit().sync()
    await colleague.pull()
    colleague.commit()
    git(folder.replace(FILE, '    part def Horn;\n', '').commit(), 'switch main')
    await folder.sync()
    await world.folder().cloneOf(colleague).push({merge: true})
    expect(await has('Horn')).toBe(false)
  })

  test('of a deletion is only taken back by a stash, though another branch once added that member', async () => {
    const {folder} = await garage(world)
    git(folder, 'switch -c more')
    git(add(folder, 'part def Horn;').commit('Add it here'), 'switch main')
    await add(folder, 'part def Horn;').commit().sync()
    await folder.replace(FILE, '    part def Horn;\n', '').push()
    git(folder, 'stash')
    expect((await folder.run('status', '--why')).stdout).not.toContain('you changed it')
    expect(summary((await folder.push()).changes)).toEqual(['added Car::Horn'])
  })

  /** A colleague pulls `Horn` and commits it, pulls its taking back and commits that, and then drops that commit. */
  async function followedAndReset() {
    const shop = await garage(world)
    const colleague = shop.fresh().identify('Colleague')
    git(shop.folder, 'switch -c horn')
    await add(shop.folder, 'part def Horn;').commit().push()
    await colleague.pull()
    colleague.commit()
    git(shop.folder, 'switch main')
    await shop.folder.push()
    await colleague.pull()
    git(colleague.commit(), 'reset --hard HEAD~1')
    return {...shop, colleague}
  }

  test('is not sent again by a colleague who followed the taking back, and then reset', async () => {
    const {colleague, has} = await followedAndReset()
    await colleague.sync()
    expect([await has('Horn'), colleague.read(FILE)]).toEqual([false, CAR])
  })

  test('is sent again by that colleague once it has reached them through Git', async () => {
    const {folder, colleague, has} = await followedAndReset()
    git(folder, 'merge horn')
    git(colleague, 'fetch', 'rebase origin/main')
    await colleague.sync()
    expect([await has('Horn'), colleague.read(FILE)]).toEqual([true, folder.read(FILE)])
  })

  test("does not take a colleague's work with it", async () => {
    const {folder, has, addGearbox} = await garage(world)
    git(folder, 'switch -c horn')
    await addGearbox()
    await add(folder, 'part def Horn;').sync()
    git(folder.commit(), 'switch main')
    await folder.sync()
    expect([await has('Horn'), await has('Gearbox')]).toEqual([false, true])
  })

  test('is undone by hand or by a stash without a word', async () => {
    const {folder, has} = await garage(world)
    await add(folder, 'part def Horn;').push()
    git(folder, 'stash')
    await folder.push()
    expect([await has('Horn'), folder.warnings]).toEqual([false, []])
  })
})

test('a discarded value stays incoming when its member is renamed and committed', async () => {
  const {syson, folder, value} = await garage(world)
  await syson.setValue('Car::Battery::cells', '10')
  await folder.pull()
  folder.git('checkout', '--', '.')
  await folder.replace(FILE, 'cells', 'count').commit().sync()
  expect(await value('count')).toBe(10)
})

describe('a member that SysON deleted while its note was edited here', () => {
  const contested = async () => {
    const shop = await garage(world)
    await shop.syson.remove('Car::Axle')
    shop.folder.replace(FILE, 'rear', 'front').commit()
    return shop
  }

  test.each([
    [
      'in the editor, beside an edit that is not committed',
      (folder, text) =>
        set(folder, 'volts', 30)
          .pull()
          .then(() => folder.write({[FILE]: text.replace('26', '30')})),
    ],
    ['with --ours', (folder) => folder.pull({prefer: 'ours'})],
    ['with --ours after the markers', (folder) => folder.pull().then(() => folder.pull({prefer: 'ours'}))],
  ])('is pushed again once it is kept %s', async (_, keep) => {
    const {folder, has} = await contested()
    await keep(folder, folder.read(FILE))
    expect((await folder.sync()).pull.conflicts).toEqual([])
    expect([await has('Axle'), await folder.status()]).toEqual([true, []])
  })

  test('is pushed once it is kept, though an earlier pull of that deletion was discarded', async () => {
    const {syson, folder, has} = await garage(world)
    await syson.remove('Car::Axle')
    await folder.pull()
    git(folder, 'checkout -- .')
    const text = folder.replace(FILE, 'rear', 'front').read(FILE)
    expect((await folder.pull()).conflicts).toHaveLength(1)
    await folder.write({[FILE]: text}).push()
    expect(await has('Axle')).toBe(true)
  })

  test('is a conflict again once Git has taken the markers away', async () => {
    const {folder, has} = await contested()
    await folder.pull()
    git(folder, 'checkout -- .')
    expect([(await folder.sync()).pull.conflicts.length, await has('Axle')]).toEqual([1, false])
  })
})

describe('an edit that SysON has made and undone', () => {
  test('is no conflict for a commit that never saw either', async () => {
    const {syson, folder, fresh, value} = await garage(world)
    for (const cells of ['10', '8']) {
      await syson.setValue('Car::Battery::cells', cells)
      await fresh().pull()
    }
    set(folder, 'cells', 9).commit()
    await fresh().push({merge: true})
    expect(await value('cells')).toBe(9)
  })

  test('does not keep a later deletion of its member from going out', async () => {
    const {syson, folder, fresh, has} = await garage(world)
    const other = fresh()
    await other.replace(FILE, '    part def Seat;\n', '').push()
    git(other, 'checkout -- .')
    await other.push()
    await syson.rename('Car::Seat', 'Bench')
    await folder.pull({commit: true})
    await folder.replace(FILE, '    part def Bench;\n', '').push()
    expect(await has('Bench')).toBe(false)
  })
})

describe('a member that was just pulled, and then renamed and typed', () => {
  test.each([
    ['from a name that SysON gave it', 'PartDefinition1', 'Horn'],
    ['to a name that is alike', 'Gearbox', 'Gears'],
  ])('is edited in place: %s', async (_, pulled, name) => {
    const {syson, folder} = await garage(world)
    await syson.insert('Car', `part def ${pulled};`)
    await folder.pull()
    const {changes} = await folder.replace(FILE, `${pulled};`, `${name} :> Seat;`).push()
    expect(summary(changes)).toContain(`renamed Car::${pulled} -> Car::${name}`)
  })

  test('is a conflict, and not doubled, if nothing but its place ties the two', async () => {
    const {folder, addGearbox, has} = await garage(world)
    await addGearbox()
    await folder.pull()
    expect((await folder.replace(FILE, 'Gearbox;', 'Horn :> Seat;').sync()).pull.conflicts).toHaveLength(1)
    await folder.sync({prefer: 'ours'})
    expect([await has('Gearbox'), await has('Horn')]).toEqual([false, true])
  })
})

test('a new member is not taken for one of several that were pulled and discarded', async () => {
  const {syson, folder, addGearbox, has} = await garage(world)
  await addGearbox()
  await syson.insert('Car', 'part def Clutch;')
  await folder.pull()
  git(folder, 'checkout -- .')
  await add(folder, 'part def Horn;').sync()
  expect([await has('Gearbox'), await has('Clutch'), await has('Horn')]).toEqual([true, true, true])
})

test('a member that the older copy of a twin holds is not deleted with that copy', async () => {
  const {syson, folder, fresh, has} = await garage(world)
  const other = fresh().identify('Other')
  await folder.run('git', 'setup')
  await syson.insert('Car', 'part def Horn { attribute pitch = 1; }')
  await folder.pull({commit: true})
  await syson.rename('Car::Horn', 'Hooter')
  await other.pull({commit: true})
  await folder.replace(FILE, 'pitch = 1;', 'pitch = 1; attribute volume;').commit().push({merge: true})
  git(folder, `pull --no-rebase --no-edit ${other.path}`)
  expect(folder.read(FILE).match(/Ho\w+/g)).toHaveLength(2)
  await folder.sync()
  expect([folder.read(FILE).match(/Ho\w+/g), await has('Hooter::volume')]).toEqual([['Hooter'], true])
})

test('a new member of another kind does not replace one that SysON has given the same name', async () => {
  const {syson, folder, has} = await garage(world)
  await syson.rename('Car::Battery', 'pack')
  await add(folder, 'part pack;').sync()
  expect(await has('pack::cells')).toBe(true)
})

test.each([
  ['this clone', (folder) => folder.push()],
  ['CI', (_, fresh) => fresh().push({merge: true})],
])('a comment that a committed pull has merged from both sides is sent by %s', async (_, push) => {
  const doc = 'package Car {\n    doc /*\n     * First.\n     * Second.\n     * Third.\n     */\n}\n'
  const {syson, folder, fresh} = await garage(world, {[FILE]: doc})
  await (await world.cloned(syson)).replace(FILE, 'Third', 'Theirs').push()
  await folder.replace(FILE, 'First', 'Mine').commit().pull({commit: true})
  await push(folder, fresh)
  expect((await world.cloned(syson)).read(FILE)).toBe(doc.replace('First', 'Mine').replace('Third', 'Theirs'))
})

test('a rename of an uncommitted pull is still known for one after it is committed and more is pulled', async () => {
  const {syson, folder, value} = await garage(world)
  await syson.insert('Car::Battery', 'attribute mass = 1;')
  await folder.pull()
  folder.replace(FILE, 'mass', 'weight').commit()
  await syson.setValue('Car::Battery::mass', '2')
  await folder.pull({commit: true})
  expect(summary((await folder.sync()).push.changes)).toEqual(['renamed Car::Battery::mass -> Car::Battery::weight'])
  expect(await value('weight')).toBe(2)
})

test.each([
  ['goes once it is committed', true, 1],
  ['stays while it may be a paste', false, 2],
])('a second copy of a member under the same name %s', async (_, isCommitted, count) => {
  const {folder} = await garage(world)
  add(folder, 'part def Seat;')
  await (isCommitted ? folder.commit() : folder).pull()
  expect(folder.read(FILE).match(/Seat/g)).toHaveLength(count)
})

test.each([[false], [true]])(
  "one's own push is no sign that a discarded pull is still there (committed: %s)",
  async (isCommitted) => {
    const {folder, addGearbox, has} = await garage(world)
    await folder.replace(FILE, 'package Car {', 'package Car {\n    part def Roof;').push()
    const own = folder.read(FILE)
    await addGearbox()
    await folder.pull()
    add(folder.write({[FILE]: own}), 'part def Horn :> Seat;')
    await expect((isCommitted ? folder.commit() : folder).push()).rejects.toMatchObject({exitCode: 1})
    expect(await has('Gearbox')).toBe(true)
  },
)

describe('a renamed member that SysON has deleted does not come back', () => {
  async function withHorn() {
    const shop = await garage(world)
    await shop.folder.run('git', 'setup')
    await shop.syson.insert('Car', 'attribute horn = 1;')
    return {...shop, other: shop.fresh().identify('Other')}
  }

  test('by a clean merge with a branch that gained and lost it', async () => {
    const {syson, folder, other, fresh, has} = await withHorn()
    for (const clone of [folder, other]) await clone.pull({commit: true})
    folder.replace(FILE, 'horn', 'hooter').commit()
    await syson.remove('Car::horn')
    await other.pull({commit: true})
    git(folder, `pull --no-rebase --no-edit ${other.path}`)
    await expect(fresh().push({merge: true})).rejects.toMatchObject({exitCode: 1})
    expect(await has('hooter')).toBe(false)
  })

  test('when only a merge shows the rename', async () => {
    const {syson, folder, other, fresh, has} = await withHorn()
    await other.pull({commit: true})
    await folder.pull()
    git(folder.replace(FILE, 'horn', 'hooter').commit(), `pull --no-rebase --no-commit ${other.path}`)
    folder.replace(FILE, '    attribute horn = 1;\n', '').commit()
    await syson.remove('Car::horn')
    await expect(fresh().push({merge: true})).rejects.toMatchObject({exitCode: 1})
    expect(await has('hooter')).toBe(false)
  })
})

test('a member that is kept against its deletion, under a new name, is still that member for other clones', async () => {
  const {syson, folder, fresh} = await garage(world)
  const other = fresh()
  await syson.remove('Car::Battery::cells')
  await folder.replace(FILE, 'cells', 'count').sync({prefer: 'ours'})
  await set(other, 'cells', 9).sync({prefer: 'ours'})
  expect(other.read(FILE).match(/(cells|count) = \d+/g)).toEqual(['count = 9'])
})

test.each([
  ['is a twin if a commit has it just as it was', 'part def Seat;', ['Bench']],
  ['is a new member if it says something else', 'part def Seat :> Axle;', ['Bench', 'Seat']],
])('a name that this clone has renamed a member from %s', async (_, statement, names) => {
  const {folder} = await garage(world)
  await folder.replace(FILE, 'Seat', 'Bench').push()
  await folder.replace(FILE, 'Bench;', `Bench;\n    ${statement}`).commit().sync()
  expect(folder.read(FILE).match(/Bench|Seat/g)).toEqual(names)
})

test('keeping your own name in a conflict is no deletion of the member on a branch that lacks it', async () => {
  const {syson, folder, has} = await garage(world)
  git(folder, 'switch -c horn')
  await add(folder, 'attribute horn = 3;').commit().push()
  await syson.rename('Car::horn', 'siren')
  await folder.replace(FILE, 'horn', 'bell').commit().pull()
  await folder.write({[FILE]: settleConflicts(folder.read(FILE), 'ours')}).pull({prefer: 'ours'})
  git(folder, 'switch old')
  await folder.sync()
  expect([await has('siren'), folder.read(FILE)]).toEqual([true, expect.stringContaining('siren')])
})

test('a commit that is rebased onto a rename brings no second member under the old name', async () => {
  const {syson, folder, has} = await garage(world)
  const commitAt = (seconds) => folder.git('commit', '--all', '--message', 'Work', `--date=${1_700_000_000 + seconds}`)
  await syson.insert('Car', 'attribute horn = 3;')
  git(folder, 'switch -c early')
  await folder.pull()
  commitAt(1)
  git(folder, 'switch old')
  await folder.pull()
  commitAt(2)
  await syson.rename('Car::horn', 'siren')
  await folder.pull()
  commitAt(3)
  // As the rebase of the first commit leaves it.
  add(folder, 'attribute horn = 3;')
  commitAt(1)
  await folder.sync()
  expect([await has('horn'), await has('siren'), folder.read(FILE).includes('horn')]).toEqual([false, true, false])
})
