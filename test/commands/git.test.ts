import {readFileSync} from 'node:fs'
import {ROVER} from '../support/folder'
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
