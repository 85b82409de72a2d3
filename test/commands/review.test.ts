import {execFileSync} from 'node:child_process'
import {BIN, ROVER, summary} from '../support/folder'
import {branched, EDITED} from '../support/reviews'
import {useServer} from '../support/server'

const world = useServer()
const changesOf = async (folder, ...args) => summary(JSON.parse((await folder.run(...args, '--json')).stdout).changes)

test('compares revisions and the working tree, from the merge base by default, with no link', async () => {
  const folder = branched(world.folder(ROVER)).write({'draft.sysml': 'package Draft;'})
  const committed = await changesOf(folder, 'diff', 'HEAD~1..HEAD', '--model')
  expect(committed).toHaveLength(6)
  expect(await changesOf(folder, 'review', 'main...HEAD')).toEqual(committed)
  expect(await changesOf(folder, 'review')).toEqual(['added Draft', ...committed])
  expect(await changesOf(folder, 'review', 'main..HEAD')).toEqual([...committed, 'removed Later'])
  expect(await changesOf(folder, 'diff', 'HEAD', '--model')).toEqual(['added Draft'])
  expect(await folder.run('review', 'nothing')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Git has no revision "nothing"'),
  })
})

test('fails only on the findings that are named, and gives SARIF paths from the top of the repository', async () => {
  const inModel = (files) =>
    Object.fromEntries(Object.entries(files).map(([file, text]) => [`docs/model/${file}`, text]))
  const folder = world
    .folder({...inModel(ROVER), 'docs/.sysonrc': 'root: model'})
    .commit()
    .write(inModel({...EDITED, 'bad.sysml': 'part'}))
  const review = (...args) => folder.start(['review', ...args], {cwd: 'docs'}).done
  expect((await review('--fail-on', 'broken-reference,diagram-loss')).code).toBe(0)
  const {code, stdout} = await review('--fail-on', 'lost-satisfy', '--format', 'sarif')
  const results = JSON.parse(stdout).runs[0].results.map(
    ({ruleId, locations}) => `${ruleId} ${locations[0].physicalLocation.artifactLocation.uri}`,
  )
  const limits = 'docs/model/requirements/limits.sysml'
  expect([code, ...results]).toEqual([
    1,
    `lost-satisfy ${limits}`,
    `requirement-text ${limits}`,
    'syntax docs/model/bad.sysml',
  ])
})

test('SARIF describes its rules, and places a finding about a deleted file in one that is there', async () => {
  const folder = world.folder({'a.sysml': 'package A;', 'views.sysml': 'package V {\n view v;\n}'}).commit()
  const [{tool, results}] = JSON.parse(
    (await folder.remove('views.sysml').run('review', '--format', 'sarif')).stdout,
  ).runs
  expect(tool.driver.rules).toMatchObject([
    {id: 'diagram-loss', shortDescription: {text: expect.stringContaining('view')}},
  ])
  expect(results).toMatchObject([
    {
      message: {text: expect.stringContaining('views.sysml, line 2')},
      locations: [{physicalLocation: {artifactLocation: {uri: 'a.sysml'}}}],
    },
  ])
})

test('reads the files of a submodule, as a push does', async () => {
  const parts = world.folder({'parts.sysml': 'package Parts { part def Bolt; }'}).commit()
  const folder = world.folder({'a.sysml': 'package A;'}).commit()
  folder.git('-c', 'protocol.file.allow=always', 'submodule', 'add', parts.path, 'lib')
  expect(await changesOf(folder.commit(), 'review', 'HEAD')).toEqual([])
  parts.replace('parts.sysml', 'Bolt', 'Screw').commit()
  folder.git('-C', 'lib', '-c', 'protocol.file.allow=always', 'pull')
  expect(await changesOf(folder.commit(), 'review', 'HEAD~1..HEAD')).toEqual(['renamed Parts::Bolt -> Parts::Screw'])
})

const onUnix = process.platform === 'win32' ? test.skip : test

onUnix('reviews more files than it may have open', () => {
  const folder = world.folder().commit()
  folder.write(Object.fromEntries(Array.from({length: 600}, (_, at) => [`${at}.sysml`, `package P${at};`]))).commit()
  const command = ['-c', 'ulimit -n 256 && exec "$@"', 'sh', process.execPath, BIN, 'review', 'HEAD~1..HEAD', '--json']
  const output = execFileSync('sh', command, {cwd: folder.path, env: folder.processEnv(), encoding: 'utf8'})
  expect(JSON.parse(output).changes).toHaveLength(600)
})
