import {spawnSync} from 'node:child_process'
import {createServer} from 'node:http'
import {BIN, ROVER, until} from '../support/folder'
import {listen} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const json = async (folder, ...args) => JSON.parse((await folder.run(...args, '--json')).stdout)

test('init, push, status, diff and pull say what happened, in text and in JSON', async () => {
  const folder = world.folder(ROVER)
  const {id, name, created} = await json(folder, 'init', '--url', world.url, '--project', 'Rover', '--create')
  expect([name, created]).toEqual(['Rover', true])
  expect(JSON.parse(folder.read('.sysonrc'))).toEqual({
    version: 1,
    url: world.url,
    project: id,
    diagrams: 'diagrams',
    kerml: true,
  })
  expect((await folder.run('push')).stdout).toMatch(/Pushed 3 changes to Rover\.\n$/)

  folder.replace('powertrain.sysml', 'cells :', 'units :')
  expect(await json(folder, 'status')).toEqual({
    files: [{path: 'powertrain.sysml', local: 'modified', remote: 'unchanged', conflict: false}],
  })
  const diff = await folder.run('diff', '--exit-code')
  expect(diff.code).toBe(1)
  expect(diff.stdout).toMatch(
    /^--- a\/powertrain.sysml\n\+\+\+ b\/powertrain.sysml\n@@ -9,7 \+9,7 @@\n[^]*\n- +attribute cells.*\n\+ +attribute units/,
  )
  expect(await json(folder, 'diff', '--model')).toEqual({
    changes: [
      {
        change: 'renamed',
        kind: 'attribute',
        name: 'Powertrain::Battery::units',
        from: 'Powertrain::Battery::cells',
        file: 'powertrain.sysml',
        line: 12,
      },
    ],
  })
  expect((await folder.run('push', '--dry-run')).stdout).toBe(
    '  renamed  attribute Powertrain::Battery::cells → units   powertrain.sysml:12\nWould push 1 change to Rover.\n',
  )

  await world.adopt({id, name}).rename('Powertrain::Battery::cells', 'packs')
  expect(await folder.run('push')).toEqual({
    code: 1,
    stdout: '',
    stderr:
      'powertrain.sysml:12:1: error: the name of attribute Powertrain::Battery::units: you changed it, and an edit in SysON that this branch lacks changed it\n' +
      'Not pushed: powertrain.sysml has changed in SysON: attribute Powertrain::Battery::packs was renamed.\n' +
      '  syson-sync sync           bring that in, then push\n' +
      '  syson-sync sync --ours    keep your side of each conflict, and bring in the rest\n' +
      '  syson-sync push --force   overwrite it\n',
  })
  expect(await folder.run('pull')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Conflict in powertrain.sysml[^]*pull --ours[^]*pull --theirs/),
  })
  expect((await folder.run('pull', '--theirs')).code).toBe(0)
  expect(await folder.run('diff', '--exit-code')).toEqual({code: 0, stdout: '', stderr: ''})
})

test('shows a syntax error with its place, its line and a caret, and leaves the server alone', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  const before = await syson.objects()
  folder.replace('powertrain.sysml', '= 8', '= 9').replace('requirements/limits.sysml', 'portable by', 'portable by by')
  const {code, stderr} = await folder.start(['push'], {cwd: 'requirements'}).done
  expect(code).toBe(3)
  expect(stderr.split('\n').slice(0, 4)).toEqual([
    "limits.sysml:10:25: error: expected a name, found 'by' (a keyword needs quotes to be a name)",
    '  10 |     satisfy portable by by Rover::scout;',
    '     |                         ^',
    'Not pushed: there is a syntax error.',
  ])
  expect(await syson.objects()).toEqual(before)
})

test('gives one sentence and a next step for each way of not finding a project', async () => {
  const closed = await listen(createServer())
  await closed.close()
  const other = await listen(createServer((_, response) => response.end('<html>Welcome</html>')))
  const cases = [
    [['clone', closed.url, 'Rover'], 4, `Cannot reach SysON at ${closed.url}: nothing is listening there.`],
    [['clone', 'localhost:8080', 'Rover'], 2, '"localhost:8080" is not the URL of a server.'],
    [['clone', other.url, 'Rover'], 4, `The server at ${other.url} does not answer as SysON does.`],
    [
      ['clone', `${world.url}/elsewhere`, 'Rover'],
      4,
      `The server at ${world.url}/elsewhere does not answer as SysON does.`,
    ],
    [['clone', world.url, 'Nothing'], 2, `There is no project "Nothing" at ${world.url}.`],
    [['status'], 2, 'This folder is not linked to a SysON project: there is no .sysonrc here or above.'],
    [['push', '--froce'], 2, 'Nonexistent flag: --froce'],
  ]
  for (const [args, code, sentence] of cases) {
    const result = await world.folder().run(...args)
    expect([result.code, result.stdout, ...result.stderr.split('\n').slice(0, 2)]).toEqual([
      code,
      '',
      sentence,
      expect.stringMatching(/^ {2}\S/),
    ])
    expect(result.stderr).not.toMatch(/\n\s+at /)
  }
  await other.close()
})

test('a flag beats the environment, which beats the file, and each remote has its own state', async () => {
  const [first, second, third] = [
    await world.project('first'),
    await world.project('second'),
    await world.project('third'),
  ]
  const folder = await world.linked(first, {'a.sysml': 'part a;'})
  const projectOf = async (...args) =>
    JSON.parse((await folder.start(['push', '--json', ...args], {env: {SYSON_PROJECT: 'second'}}).done).stdout).project
  expect([await projectOf(), await projectOf('--project', 'third')]).toEqual(['second', 'third'])
  expect(await first.documents()).toEqual([])

  await folder.run('init', '--remote', 'staging', '--project', second.project.id)
  await folder.write({'a.sysml': 'part b;'}).run('push', '--remote', 'staging')
  expect([...(await second.elements()).keys(), ...(await third.elements()).keys()]).toEqual(['b', 'a'])
  expect(JSON.parse(folder.read('syson-manifest.json')).remotes).toMatchObject({
    default: {project: first.project.id},
    staging: {project: second.project.id},
  })
})

test('check needs no link and no server, exits 3 on errors, and counts warnings with --strict', async () => {
  const folder = world.folder({'a.sysml': 'part a : Missing;', 'b.sysml': 'part b;'})
  expect([
    (await folder.run('check')).code,
    (await folder.run('check', '--strict')).code,
    (await folder.run('check', '--strict', 'b.sysml')).code,
  ]).toEqual([0, 3, 0])
  expect(await json(folder, 'check')).toEqual({
    diagnostics: [
      {severity: 'warning', code: 'unresolved', message: 'cannot find Missing', file: 'a.sysml', line: 1, column: 10},
    ],
  })
  expect((await folder.write({'b.sysml': 'part'}).run('check')).code).toBe(3)
})

test('status says once that KerML files are not synced', async () => {
  const {folder} = await world.pushed({'.sysonrc': '{}', 'a.sysml': 'part a;', 'b.kerml': '', 'c.kerml': ''})
  expect(await folder.run('status')).toMatchObject({
    code: 0,
    stderr: 'Warning: KerML files are not synced: b.kerml and 1 more. To sync them, add "kerml": true to .sysonrc.\n',
  })
  expect((await folder.run('status')).stderr).toBe('')
})

test('control characters from a server never reach the terminal', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'part a;'})
  await syson.rename('a', 'red\u001b[31m\u009b\u0007')
  for (const args of [['diff'], ['diff', '--model'], ['diff', '--json'], ['pull']]) {
    const {stdout} = await folder.run(...args)
    expect(stdout).toContain('red')
    expect(stdout).not.toMatch(/[^\n\P{Cc}]/u)
  }
})

const hasScript = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0

;(hasScript ? test : test.skip)('shows progress on a terminal', async () => {
  const silent = await listen(createServer(() => undefined))
  const folder = world.folder()
  const command = `stty cols 80; "${process.execPath}" "${BIN}" clone ${silent.url} Rover --timeout 1`
  const {stdout} = spawnSync('script', ['--quiet', '--command', command, '/dev/null'], {
    cwd: folder.path,
    env: folder.processEnv(),
    encoding: 'utf8',
  })
  await silent.close()
  expect(stdout).toMatch(/Connecting to http[^]*did not answer in time/)
})

test('the sandbox says what it is, serves an imported project, and ends on Ctrl-C', async () => {
  const {syson} = await world.pushed(ROVER)
  const folder = world.folder({'project.zip': await syson.project.download()})
  const sandbox = folder.start(['sandbox', '--port', '0', '--import', 'project.zip'])
  const [url] = await until(() => /http:\S+\d/.exec(sandbox.stdout))
  const clone = world.folder()
  await clone.run('clone', url, syson.project.name, '.')
  sandbox.child.kill('SIGINT')
  expect(await sandbox.done).toMatchObject({code: 0, stdout: expect.stringContaining('not SysON')})
  expect(clone.files()).toEqual(ROVER)
})
