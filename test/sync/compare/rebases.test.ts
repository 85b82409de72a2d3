// A rebase can add what the new base has added and deleted. That is no revert.
import {add, FILE, garage} from '../../support/garage'
import {useServer} from '../../support/server'

const world = useServer()
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))
const HORN = 'part def Horn { attribute pitch = 3; attribute volume = 9; }'

/** Each commit is a second later than the one before. */
async function datedGarage() {
  const made = await garage(world)
  let date = 2_000_000_000
  const commit = () => git(made.folder, 'add --all', `commit --message Work --date=${++date}`)
  const pull = () => made.folder.pull().then(commit)
  return {...made, commit, pull}
}

/** The branches `early` and `main` both pull what `create` makes, and `main` pulls its deletion. It ends on `early`, rebased. */
async function rebasedOverDeletion({create, onEarly = undefined, remove}) {
  const made = await datedGarage()
  const {syson, folder, commit, pull} = made
  await create(syson)
  git(folder, 'switch -c early')
  await folder.pull()
  // Git would skip a commit whose whole change the new base has had.
  folder.write({'notes.txt': 'early\n'})
  commit()
  await onEarly?.(made)
  git(folder, 'switch main')
  await pull()
  await remove(syson)
  await pull()
  git(folder, 'switch early', 'rebase main')
  return made
}

const horn = {create: (syson) => syson.insert('Car', HORN), remove: (syson) => syson.remove('Car::Horn')}

test('a member that a rebase adds again stays deleted, from any clone, and is named', async () => {
  const {folder, has, fresh} = await rebasedOverDeletion(horn)
  expect(folder.read(FILE)).toContain('Horn')
  await fresh().push({merge: true})
  await folder.push()
  expect(folder.warnings.join()).toContain(
    'part def Car::Horn: SysON had what you have, and an edit in SysON deleted it',
  )
  await folder.sync()
  expect([await has('Horn'), folder.read(FILE).includes('Horn')]).toEqual([false, false])
})

test('so does one whose later values the branch had pulled too', async () => {
  const onEarly = ({syson, pull}) => syson.setValue('Car::Horn::pitch', '4').then(pull)
  const {folder, has} = await rebasedOverDeletion({...horn, onEarly})
  expect((await folder.sync()).pull.conflicts).toEqual([])
  expect([await has('Horn'), folder.read(FILE).includes('Horn')]).toEqual([false, false])
})

test('so does a whole file', async () => {
  const {syson, folder} = await rebasedOverDeletion({
    create: async (syson) => (await world.cloned(syson)).write({'lamps.sysml': 'package Lamps;\n'}).push(),
    remove: (syson) => syson.remove('lamps.sysml'),
  })
  expect(folder.has('lamps.sysml')).toBe(true)
  await folder.sync()
  expect([(await syson.elements()).has('Lamps'), folder.has('lamps.sysml')]).toEqual([false, false])
})

test('an edit that the branch made to it is a conflict, as after a merge', async () => {
  const onEarly = ({folder, commit}) => commit(folder.replace(FILE, 'pitch = 3', 'pitch = 5'))
  const {folder, has} = await rebasedOverDeletion({...horn, onEarly})
  expect((await folder.pull()).conflicts).toHaveLength(1)
  expect([await has('Horn'), folder.read(FILE).includes('pitch = 5')]).toEqual([false, true])
})

test('deleting it once more goes out from a fresh clone, since the new base had seen its later value', async () => {
  const {syson, folder, commit, pull, has, fresh} = await datedGarage()
  const withoutHorn = folder.files()
  await horn.create(syson)
  git(folder.write({'notes.txt': 'early\n'}), 'switch -c early')
  await pull()
  git(folder, 'switch main')
  await syson.setValue('Car::Horn::pitch', '4').then(pull)
  commit(folder.write(withoutHorn))
  git(folder, 'switch early', 'rebase main')
  expect(folder.read(FILE)).toContain('pitch = 3')
  commit(folder.write(withoutHorn))
  await fresh().push({merge: true})
  expect(await has('Horn')).toBe(false)
})

test.each([
  ['a new value', 'pitch = 3', 'pitch = 5'],
  ['one member less', /\s*attribute volume = 9;/, ''],
])('a member with %s, kept in a conflict of the rebase, goes out whole', async (_, from, to) => {
  const {syson, folder, commit, pull, has} = await datedGarage()
  await horn.create(syson)
  await pull()
  git(folder, 'switch -c early')
  commit(folder.write({[FILE]: folder.read(FILE).replace(from, to)}))
  const kept = folder.read(FILE)
  git(folder, 'switch main')
  await horn.remove(syson)
  await pull()
  git(folder, 'switch early', 'rebase --strategy-option=theirs main')
  await folder.sync()
  expect([await has('Horn::pitch'), folder.read(FILE)]).toEqual([true, kept])
})

test('a commit that brings the member back after its deletion sends it, rebased or not', async () => {
  const {syson, folder, commit, pull, has} = await datedGarage()
  await syson.insert('Car', 'part def Horn;')
  await pull()
  await syson.remove('Car::Horn')
  await pull()
  git(folder, 'switch -c again')
  commit(add(folder, 'part def Horn;'))
  git(folder, 'switch main')
  commit(folder.write({'notes.txt': 'later\n'}))
  git(folder, 'switch again', 'rebase main')
  await folder.push()
  expect(await has('Horn')).toBe(true)
})
