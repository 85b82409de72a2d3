import {chmodSync, readFileSync} from 'node:fs'
import {Git} from '../../src/workspace/git/git'
import {ROVER} from '../support/folder'
import {garage} from '../support/garage'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const FILE = 'powertrain.sysml'

async function repository(...flags) {
  const folder = world.folder({...ROVER, '.gitattributes': '*.png binary'}).commit()
  expect((await folder.run('git', 'setup', ...flags)).code).toBe(0)
  return folder.commit()
}

function branches(folder, ours, theirs) {
  folder.git('switch', '-c', 'other')
  theirs(folder).commit().git('switch', 'main')
  ours(folder).commit()
}

test('Git merges a rename with an edit on the next line, and with a new reference', async () => {
  const folder = await repository()
  branches(
    folder,
    (one) => one.replace(FILE, 'def Engine', 'def Motor'),
    (one) =>
      one
        .replace(FILE, '250', '300')
        .replace(FILE, '    part def Wheel', '    part spare : Engine;\n    part def Wheel'),
  )
  folder.git('merge', 'other', '-m', 'Merge')
  expect(folder.read(FILE)).toBe(
    ROVER[FILE].replace('def Engine', 'def Motor')
      .replace('250', '300')
      .replace('    part def Wheel', '    part spare : Motor;\n    part def Wheel'),
  )
})

test('Git still stops at a real conflict', async () => {
  const folder = await repository()
  branches(
    folder,
    (one) => one.replace(FILE, '250', '200'),
    (one) => one.replace(FILE, '250', '300'),
  )
  expect(() => folder.git('merge', 'other')).toThrow()
  expect(folder.read(FILE)).toMatch(/<<<<<<< ours\n.*200.*\n=======\n.*300.*\n>>>>>>> theirs\n/)
})

test('a hunk header names the element', async () => {
  const folder = await repository()
  expect(folder.replace(FILE, '= 8', '= 9').git('diff', '--unified=0')).toContain('@@ -12 +12 @@ part def Battery\n')
})

test('the hook stops a commit with a syntax error, and --undo removes all of it', async () => {
  const folder = await repository('--pre-commit')
  expect(() => folder.write({'bad.sysml': 'part'}).commit()).toThrow(/bad\.sysml:1:5/)
  await folder.run('git', 'setup', '--undo')
  folder.commit()
  expect(folder.read('.gitattributes')).toBe('*.png binary\n')
  expect(readFileSync(folder.at('.git/config'), 'utf8')).not.toContain('sysml')
})

test("someone else's hook is left alone", async () => {
  const folder = world.folder().commit().write({'.git/hooks/pre-commit': '#!/bin/sh\ntrue\n'})
  expect((await folder.run('git', 'setup', '--pre-commit')).code).toBe(1)
  await folder.run('git', 'setup', '--undo')
  expect(folder.read('.git/hooks/pre-commit')).toBe('#!/bin/sh\ntrue\n')
})

test('doctor warns of what can be done without, and fails on what cannot', async () => {
  const {syson} = await world.pushed(ROVER)
  const proxy = await startProxy(world.url, {sockets: false})
  const folder = await world.linked(syson, ROVER, proxy.url)
  const findings = async () => {
    const {code, stdout} = await folder.run('doctor', '--json')
    return [
      code,
      ...JSON.parse(stdout).checks.flatMap(({name, status}) => (status === 'ok' ? [] : `${status} ${name}`)),
    ]
  }
  expect(await findings()).toEqual([0, 'warning subscription', 'warning git'])
  proxy.intercept = ({request, response}) => request.body.includes('aql:') && response.writeHead(403).end()
  expect(await findings()).toEqual([4, 'failed library', 'failed patch', 'warning subscription', 'warning git'])
  await proxy.close()
})

function conflicting(folder) {
  branches(
    folder,
    (one) => one.replace(FILE, '250', '200'),
    (one) => one.replace(FILE, '250', '300'),
  )
  return folder
}

test("a conflict has the marker size and the style that Git is set to, and 'check' knows it for one", async () => {
  const folder = conflicting(await repository()).write({'.git/info/attributes': '*.sysml conflict-marker-size=9\n'})
  expect(() => folder.git('-c', 'merge.conflictStyle=diff3', 'merge', 'other')).toThrow()
  expect(folder.read(FILE)).toMatch(/^<{9} ours\n.*200.*\n\|{9} base\n.*250.*\n={9}\n.*300.*\n>{9} theirs\n/m)
  expect(JSON.parse((await folder.run('check', '--json')).stdout).diagnostics[0].code).toBe('conflict')
})

test('when Node has moved, Git marks the conflict by line, and doctor tells', async () => {
  const folder = conflicting(await repository())
  await folder.init(world.url, (await world.project()).project.id)
  folder.replace('.git/config', process.execPath, folder.at('gone/node'))
  expect(() => folder.git('merge', 'other')).toThrow(/syson-sync git setup/)
  expect(folder.read(FILE)).toMatch(/<<<<<<< ours\n.*200.*\n=======\n.*300.*\n>>>>>>> theirs\n/)
  expect((await folder.run('doctor')).stdout).toMatch(/^warning +git +The merge driver names a Node/m)
})

test('setup says nothing on stderr, and writes no hook where other repositories would run it', async () => {
  const home = world.folder()
  home.write({gitconfig: `[core]\nhooksPath = ${JSON.stringify(home.at('hooks'))}\n`})
  const folder = world.folder(ROVER).commit()
  const setUp = (...flags) =>
    folder.start(['git', 'setup', ...flags], {env: {GIT_CONFIG_GLOBAL: home.at('gitconfig')}}).done
  expect(await setUp('--pre-commit')).toMatchObject({code: 1, stderr: expect.stringContaining('other repositories')})
  expect([await setUp(), home.has('hooks')]).toMatchObject([{code: 0, stderr: ''}, false])
})

test('pull --commit takes its author from the environment, and fails when a hook refuses in silence', async () => {
  const {syson, folder, addGearbox} = await garage(world)
  await addGearbox()
  await folder.start(['pull', '--commit'], {env: {GIT_AUTHOR_NAME: 'Nightly job'}}).done
  expect(folder.git('log', '-1', '--format=%an')).toBe('Nightly job\n')
  chmodSync(folder.write({'.git/hooks/pre-commit': '#!/bin/sh\nexit 1\n'}).at('.git/hooks/pre-commit'), 0o755)
  await syson.insert('Car', 'part def Horn;')
  const {code, stdout, stderr} = await folder.run('pull', '--commit')
  expect([code, stderr]).toEqual([2, expect.stringContaining('a hook may have refused')])
  expect(stdout).not.toMatch(/committed/i)
})

test('a commit takes more paths than any command line holds', async () => {
  const deep = `${'long-'.repeat(40)}/`.repeat(15)
  const files = Array.from({length: 800}, (_, at) => `${deep}${at}.sysml`)
  const folder = world.folder().commit()
  folder.write(Object.fromEntries(files.map((file) => [file, ''])))
  expect(await new Git(folder.path).commit(files, 'Many')).toBe(true)
  expect(folder.git('show', '--shortstat', '--format=')).toContain('800 files changed')
})
