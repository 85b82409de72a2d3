import {blame, log, restore} from '../../src'
import {ROVER, ROVER_VIEWS, summary} from '../support/folder'
import {picker} from '../support/random-edits'
import {useServer} from '../support/server'
import {ARRANGED, FILE as DIAGRAM, MODEL, WORKSHOP, workshop} from '../support/workshop'

const world = useServer()
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))
const entriesOf = async (folder, element, range = undefined) => (await log({cwd: folder.path, element, range})).entries
const story = async (...args) =>
  (await entriesOf(...args)).map(({subject, changes}) => `${subject}: ${summary(changes)}`)
const restoreIn = (folder, elements, from = undefined) => restore({cwd: folder.path, env: folder.env, elements, from})

describe('log', () => {
  // The test keeps the model as data, writes it out for each commit, and notes which element each commit touched.
  test.each([1, 2, 3])('agrees with a generated history (seed %d)', async (seed) => {
    const pick = picker(seed, 2000)
    const folder = world.folder()
    const parts = []
    let indent = '    '
    const write = () => {
      const textOf = ({id, kind, name, value}) =>
        `${indent}${kind} def ${name} {\n${indent}${indent}attribute a${id} = ${value};\n${indent}}\n`
      for (const home of ['A', 'B'])
        folder.write({
          [`${home}.sysml`]: `package ${home} {\n${parts
            .filter((part) => part.home === home && !part.isGone)
            .map(textOf)
            .join('')}}\n`,
        })
    }
    const edits = {
      value: (part, count) => (part.value = count),
      rename: (part, count) => (part.name = `Name${count}`),
      move: (part) => (part.home = part.home === 'A' ? 'B' : 'A'),
      kind: (part) => (part.kind = part.kind === 'part' ? 'item' : 'part'),
      remove: (part) => (part.isGone = true),
    }
    write()
    folder.commit('start')
    for (let count = 1; count <= 40; count++) {
      const living = parts.filter(({isGone}) => !isGone)
      const step = living.length < 3 ? 'add' : pick([...Object.keys(edits), 'value', 'add', 'format'])
      if (step === 'add')
        parts.push({id: count, kind: 'part', name: `Name${count}`, value: 0, home: pick(['A', 'B']), truth: []})
      const part = step === 'add' ? parts.at(-1) : pick(living)
      if (step === 'format') indent = indent === '\t' ? '  ' : '\t'
      else part.truth.unshift(`${step} ${count}`)
      edits[step]?.(part, count)
      write()
      folder.commit(`${step} ${count}`)
    }
    for (const {name, truth} of parts)
      expect((await entriesOf(folder, name)).map(({subject}) => subject)).toEqual(truth)
    const all = (await entriesOf(folder, undefined)).map(({subject}) => subject)
    expect(all.sort()).toEqual(['start', ...parts.flatMap(({truth}) => truth)].sort())
    for (const {name, change, subject} of (await blame({cwd: folder.path, file: 'A.sysml'})).members.slice(1)) {
      const [, owner, attribute] = name.split('::')
      const isOwn = attribute ? /^(add|value)/ : /^(add|rename|kind)/
      expect([name, subject]).toEqual([
        name,
        parts.find((part) => part.name === owner).truth.find((step) => isOwn.test(step)),
      ])
      expect(change).toBe({add: 'added', rename: 'renamed'}[subject.split(' ')[0]] ?? 'modified')
    }
  })

  test('gives a clean merge no entry, and a settled conflict one', async () => {
    const folder = world
      .folder({'a.sysml': 'part p {\n    attribute x = 1;\n\n\n    attribute y = 1;\n}\n'})
      .commit('start')
    const onBranch = (name, from, to) => {
      git(folder, `switch -c ${name}`)
      git(folder.replace('a.sysml', from, to).commit(name), 'switch main')
    }
    onBranch('side', 'x = 1', 'x = 2')
    git(folder.replace('a.sysml', 'y = 1', 'y = 2').commit('main'), 'merge side -m clean', 'tag v1')
    onBranch('other', 'x = 2', 'x = 3')
    folder.replace('a.sysml', 'x = 2', 'x = 4').commit('again')
    expect(() => git(folder, 'merge other')).toThrow()
    folder
      .write({'a.sysml': folder.read('a.sysml').replace(/<{7}[^]*>{7}.*/, '    attribute x = 5;')})
      .commit('settled')
    const subjects = async (...args) => (await entriesOf(folder, ...args)).map(({subject}) => subject).sort()
    expect(await subjects('p')).toEqual(['again', 'main', 'other', 'settled', 'side', 'start'])
    expect(await subjects('y')).toEqual(['main', 'start'])
    expect(await subjects(undefined, 'v1..HEAD')).toEqual(['again', 'other', 'settled'])
  })

  test('shows the words that changed in a requirement, and nothing for a rename of what it uses', async () => {
    const folder = world.folder(ROVER).commit('start')
    folder.replace('requirements/limits.sysml', 'Two people', 'Three people').commit('Heavier')
    for (const file of ['rover.sysml', 'requirements/limits.sysml']) folder.replace(file, 'Vehicle', 'Cart')
    folder.commit('Rename').replace('requirements/limits.sysml', 'portable', 'liftable')
    const {stdout} = await folder.run('log', 'liftable')
    expect(stdout).toMatch(
      /^\w{8} {2}\d{4}-\d\d-\d\d {2}Test {2}Heavier\n {2}modified requirement Limits::portable\n +text: \[-Two-\]\{\+Three\+\} people shall/,
    )
    expect(stdout).not.toContain('Rename')
    expect((await folder.run('log', 'liftabel')).stderr).toContain('Did you mean liftable?')
  })

  test.each([true, false])(
    "credits SysON with what a pull brought (--commit: %s), and follows a view's diagram",
    async (commit) => {
      const {syson, folder, canvas} = await workshop(world)
      await syson.rename('Workshop::Lathe', 'Mill')
      await canvas.move('Drill', 450, 300)
      await folder.pull({commit})
      folder.replace(MODEL, 'attribute power;', 'attribute power = 1;').commit('Mine')
      const authors = async (element) => (await entriesOf(folder, element)).map(({author}) => author)
      expect([await authors('Mill'), await authors('power')]).toEqual([
        ['SysON', 'Test'],
        ['Test', 'Test'],
      ])
      const [{author, changes}] = await entriesOf(folder, 'overview')
      expect([author, changes]).toMatchObject([
        'SysON',
        [{kind: 'diagram', details: [{aspect: 'place of Workshop::Drill', before: '400 300', after: '450 300'}]}],
      ])
    },
  )

  test('names a shallow clone as one, and claims nothing of its first commit', async () => {
    const origin = world.folder({'a.sysml': 'part a = 1;'}).commit('one')
    for (const value of ['2', '3']) origin.write({'a.sysml': `part a = ${value};`}).commit(value)
    const folder = world.folder().cloneOf(origin, '--depth=2')
    expect(await story(folder, 'a')).toEqual(['3: modified a'])
    expect((await folder.run('blame', 'a.sysml')).stderr).toContain('shallow')
  })
})

describe('restore', () => {
  const rover = () => world.folder({...ROVER, ...ROVER_VIEWS})
  const withoutLines = (folder, pattern, ...files) => {
    for (const file of files)
      folder.write({[file]: folder.read(file).replace(new RegExp(`.*${pattern}.*\n(\n(?=node|edge))?`, 'g'), '')})
    return folder
  }
  const DIAGRAMS = ['power', 'structure'].map((name) => `diagrams/RoverViews.${name}.diagram`)

  test('brings an element back with its note, links and places, under the names that things have now', async () => {
    const folder = rover()
      .replace('rover.sysml', '        part battery', '        // Swappable.\n        part battery')
      .commit()
    const rename = (one) => {
      for (const file of [...Object.keys(one.files()), ...DIAGRAMS])
        one.write({[file]: one.read(file).replaceAll('Battery', 'Pack').replaceAll('Vehicle', 'Cart')})
      return one
    }
    const expected = rename(world.folder({...ROVER_VIEWS, ...folder.files()}))
    withoutLines(folder, '(battery|Swappable)', 'rover.sysml', 'views.sysml', ...DIAGRAMS).commit('Drop it')
    rename(folder).commit('Rename')
    const {restored} = await restoreIn(folder, ['battery'])
    expect(restored.map(({kind}) => kind)).toEqual(['part', 'connection', 'expose', 'expose'])
    expect(folder.files()).toEqual(expected.files())
    const lines = (one, file) => one.read(file).split('\n').filter(Boolean).sort()
    for (const file of DIAGRAMS) expect(lines(folder, file)).toEqual(lines(expected, file))
    expect((await story(folder.commit('Back'), 'battery')).map((line) => line.split(':')[0])).toEqual([
      'Back',
      'Drop it',
      'Edit the model',
    ])
  })

  test('puts an earlier version in the place of the present one, and references follow', async () => {
    const folder = rover().commit()
    git(folder, 'tag v1')
    for (const file of ['rover.sysml', 'views.sysml', 'requirements/limits.sysml'])
      folder.replace(file, 'Vehicle', 'Cart')
    folder
      .commit()
      .replace('rover.sysml', '42 [kg]', '99 [kg]')
      .replace('rover.sysml', 'item def Go;', 'item def Go; // new')
      .commit()
    await restoreIn(folder, ['Cart'], 'v1')
    expect(folder.git('diff', 'v1', '--unified=0').match(/^\+[^+].*/gm)).toEqual(['+    item def Go; // new'])
  })

  test('brings back a deleted file for an element in it, and leaves out a link whose other end is gone', async () => {
    const folder = rover().commit().remove('requirements/limits.sysml').commit()
    await restoreIn(folder, ['R1'])
    expect(folder.read('requirements/limits.sysml')).toBe(ROVER['requirements/limits.sysml'])
    withoutLines(folder.commit(), '(battery|engine)', 'rover.sysml', 'views.sysml').commit()
    expect((await restoreIn(folder, ['engine'])).leftOut).toMatchObject([{kind: 'connection'}])
    await expect(restoreIn(folder, ['Never'])).rejects.toThrow('has no element Never')
  })

  test('of a deletion that was pulled and not committed goes out with the next sync, with its ID and its box', async () => {
    const {syson, folder, canvas} = await workshop(world)
    const {elementId} = await syson.find('Workshop::Drill')
    await syson.remove('Workshop::Drill')
    await folder.pull()
    expect((await folder.run('restore', 'Drill')).stdout).toContain('Restored in')
    expect([folder.read(MODEL), folder.read(DIAGRAM)]).toEqual([WORKSHOP, ARRANGED])
    await folder.sync()
    expect([(await syson.find('Workshop::Drill')).elementId, (await canvas.places()).Drill]).toEqual([
      elementId,
      '400 300',
    ])
  })
})
