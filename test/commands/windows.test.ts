// What Windows does differently, through the command line. It needs no Git, so that it runs under Wine too.
import {closeSync, constants, openSync, readdirSync} from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {ROVER, ROVER_VIEWS, until} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer()
const onWindows = process.platform === 'win32' ? describe : describe.skip
const withCrlf = (files) =>
  Object.fromEntries(Object.entries<string>(files).map(([name, text]) => [name, text.replace(/\r?\n/g, '\r\n')]))
const FILES = {'a.sysml': 'package A {\n    part def B;\n}\n', 'sub/z.sysml': 'package Z;\n'}

async function succeeds(folder, ...args) {
  const {code, stdout, stderr} = await folder.run(...args)
  expect([args, code, code === 0 ? '' : stderr]).toEqual([args, 0, ''])
  return stdout
}

test('the main job, on files with CRLF: push, clone, edit, sync, watch, undo, render and publish', async () => {
  const syson = await world.project()
  const folder = world.folder(withCrlf({...ROVER, ...ROVER_VIEWS}))
  await succeeds(folder, 'init', '--url', world.url, '--project', syson.project.name)
  await succeeds(folder, 'push')
  const before = folder.files()
  const other = world.folder()
  await succeeds(other, 'clone', world.url, syson.project.name, 'copy')
  expect(other.read('copy/requirements/limits.sysml')).toBe(before['requirements/limits.sysml'].replaceAll('\r', ''))

  await syson.rename('Powertrain::Wheel', 'Tyre')
  await succeeds(folder.replace('rover.sysml', '[4]', '[6]'), 'sync')
  expect(folder.read('powertrain.sysml')).toBe(before['powertrain.sysml'].replace('def Wheel', 'def Tyre'))
  expect(folder.read('diagrams/RoverViews.structure.diagram')).toMatch(/Tyre.*\r\n/)

  const watch = folder.start(['watch', '--pull', '--json'])
  try {
    await watch.event('ready')
    folder.write({'requirements/more.sysml': 'package More;\r\n'})
    expect((await watch.event('pushed')).changes).toMatchObject([{name: 'More', file: 'requirements/more.sysml'}])
    await syson.rename('More', 'Most')
    await watch.event('pulled')
  } finally {
    watch.child.kill()
    await watch.done
  }
  expect(folder.read('requirements/more.sysml')).toBe('package Most;\r\n')
  await succeeds(folder, 'undo')
  expect(folder.read('requirements/more.sysml')).toBe('package More;\r\n')

  await succeeds(folder, 'check')
  await succeeds(folder, 'render', '--output', 'pictures')
  await succeeds(folder, 'requirements', 'export', '--output', 'needs.xlsx')
  await succeeds(folder, 'publish', '--output', 'site')
  expect([
    readdirSync(folder.at('pictures')).length,
    folder.read('site/index.html').includes('href="model/Powertrain.html"'),
  ]).toEqual([3, true])
})

test('a path of more than 260 characters is pushed, cloned and pulled', async () => {
  const file = `${Array(8).fill('a folder with a rather long name in it').join('/')}/deep.sysml`
  const {syson} = await world.pushed({[file]: 'package Deep;\n'})
  const clone = await world.cloned(syson)
  await syson.rename('Deep', 'Deeper')
  await succeeds(clone, 'pull')
  expect(clone.files()).toEqual({[file]: 'package Deeper;\n'})
})

test('documents whose names differ only in case get files of their own', async () => {
  const syson = await world.project()
  for (const [at, name] of ['Pump.sysml', 'pump.sysml', 'Parts/a.sysml', 'parts/b.sysml'].entries()) {
    await syson.project.createDocument(name)
    await syson.rename('Package1', `P${at}`)
  }
  const clone = await world.cloned(syson)
  expect(Object.values(clone.files()).sort()).toEqual([
    'package P0;\n',
    'package P1;\n',
    'package P2;\n',
    'package P3;\n',
  ])
  expect([await clone.status(), (await clone.push()).changes]).toEqual([[], []])
})

test.each([
  ['a file', 'a.sysml', 'A.sysml'],
  ['a folder', 'sub', 'Sub'],
])('%s that is renamed only in its case keeps its text in every clone', async (_, from, to) => {
  const {syson, folder} = await world.pushed(FILES)
  const clone = await world.cloned(syson)
  await folder.move(from, 'between').move('between', to).push()
  await clone.pull()
  expect([clone.files(), await clone.status(), (await clone.push()).files]).toEqual([folder.files(), [], []])
})

onWindows('a file that another program holds open', () => {
  /** libuv's flag for a handle that is shared with nobody. */
  const hold = (file) => openSync(file, constants.O_RDONLY | 0x10000000)

  test('is waited for, if that is only for a moment', async () => {
    const {syson, folder} = await world.pushed(FILES)
    await syson.rename('A::B', 'C')
    const handle = hold(folder.at('a.sysml'))
    await Promise.all([folder.pull(), sleep(1000).then(() => closeSync(handle))])
    expect(folder.read('a.sysml')).toContain('part def C')
  })

  test('stops a pull with its name and the cause, and the next pull is whole', async () => {
    const {syson, folder} = await world.pushed(FILES)
    await syson.rename('A::B', 'C')
    const handle = hold(folder.at('a.sysml'))
    const {code, stderr} = await folder.run('pull').finally(() => closeSync(handle))
    expect([code, stderr]).toEqual([2, expect.stringMatching(/a\.sysml[^]*Close it in the program/)])
    await folder.pull()
    expect([folder.read('a.sysml'), await folder.status()]).toEqual([FILES['a.sysml'].replace('B', 'C'), []])
  })

  test('does not make watch lose a save', async () => {
    const {syson, folder} = await world.pushed(FILES)
    const watch = folder.start(['watch', '--json'])
    try {
      await watch.event('ready')
      const handle = hold(folder.replace('a.sysml', 'B', 'C').at('a.sysml'))
      await sleep(5000).then(() => closeSync(handle))
      expect(await until(async () => (await syson.elements()).has('A::C'))).toBe(true)
    } finally {
      watch.child.kill()
      await watch.done
    }
  })
})
