import {spawn, spawnSync} from 'node:child_process'
import {once} from 'node:events'
import {readdirSync} from 'node:fs'
import path from 'node:path'
import {BIN, PROJECT_ROOT, until} from '../support/folder'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const onTerminal = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0 ? test : test.skip

test('--version names the version that the help does', async () => {
  const {code, stdout} = await world.folder().run('--version')
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^syson-sync\/\d\S+ \S+ node-v\S+\n$/)])
  expect((await world.folder().run('--help')).stdout).toContain(`  ${stdout.split(' ')[0]} `)
})

test.each([
  [['psuh', 'a.sysml'], '"push"'],
  [['element', 'tre'], '"element tree"'],
])('suggests a command for %j', async (args, suggestion) => {
  const {code, stderr} = await world.folder().run(...args)
  expect([code, stderr.replace(/\s*›\s*/g, ' ')]).toEqual([2, expect.stringContaining(`Did you mean ${suggestion}`)])
})

test('ends quietly when its reader has gone', async () => {
  const run = world.folder({'a.sysml': 'part a : Missing;\n'.repeat(2000)}).start(['check'])
  run.child.stdout.destroy()
  expect(await run.done).toMatchObject({code: 0, stderr: ''})
})

test('does not believe a write that the server only says it made', async () => {
  const {syson} = await world.pushed({'a.sysml': 'package A { part b; }'})
  const proxy = await startProxy(world.url)
  proxy.intercept = ({request, response}) =>
    request.url.endsWith('/commits') && response.writeHead(201).end('{"@id": "1", "@type": "Commit"}')
  const result = await world
    .folder()
    .run('element', 'delete', 'A::b', '--yes', '--url', proxy.url, '--project', syson.project.id)
  expect(result).toMatchObject({code: 4, stderr: expect.stringContaining('reported success, but did not delete it')})
  await proxy.close()
})

onTerminal('clone offers the projects on a terminal, in no colour with NO_COLOR', async () => {
  const {syson} = await world.pushed({'a.sysml': 'part a;'})
  const folder = world.folder()
  const command = `stty cols 80; "${process.execPath}" "${BIN}" clone ${world.url}`
  const child = spawn('script', ['--quiet', '--command', command, '/dev/null'], {
    cwd: folder.path,
    env: folder.processEnv({NO_COLOR: '1'}),
  })
  let screen = ''
  child.stdout.on('data', (data) => (screen += data))
  await until(() => screen.includes('Which project?'))
  child.stdin.write('1\n')
  await once(child, 'close')
  expect(folder.files()).toEqual({[`${syson.project.name}/a.sysml`]: 'part a;'})
  expect(screen).not.toMatch(/\[\d+m/)
})

test('--help lists every command once, by task, and the daily ones first', async () => {
  const {stdout} = await world.folder().run('--help')
  const listed = [...stdout.slice(stdout.indexOf('EVERY DAY')).matchAll(/^ {2}([a-z]+) {2}/gm)].map(([, name]) => name)
  const commands = readdirSync(path.join(PROJECT_ROOT, 'src/commands')).map((file) => path.parse(file).name)
  expect([listed.slice(0, 2), listed.toSorted()]).toEqual([['sync', 'watch'], [...commands, 'autocomplete'].sort()])
})

test('a first push and a clone list packages, and not the licence above each', async () => {
  const syson = await world.project()
  const folder = await world.linked(syson, {'a.sysml': '/* Licensed to all. */\npackage A;\n'})
  for (const {stdout} of [await folder.run('push'), await (await world.linked(syson)).run('pull')])
    expect(stdout).toMatch(/^ {2}added +package A +a.sysml:2\nPu\w+ed 1 change /)
  expect((await folder.replace('a.sysml', 'package', '/* New. */\npackage').run('push')).stdout).toContain('New.')
})
