import {readFileSync} from 'node:fs'
import path from 'node:path'
import {findConfig} from '../../src/workspace/config'
import {chooseRemote} from '../../src/workspace/remote'
import {Workspace} from '../../src/workspace/workspace'
import {PROJECT_ROOT} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer()

test('the example is a valid configuration, and is found from a subfolder', async () => {
  const folder = world.folder({
    '.sysonrc': readFileSync(path.join(PROJECT_ROOT, '.sysonrc.example')),
    'model/sub/a.sysml': '',
    'outside.sysml': '',
  })
  const workspace = await Workspace.open(folder.at('model/sub'))
  expect([...(await workspace.folder.list()).texts.keys()]).toEqual(['sub/a.sysml'])
  expect(chooseRemote(workspace.config, {remote: 'staging'})).toEqual({
    name: 'staging',
    url: 'https://syson.example.com',
    project: 'Rover staging',
  })
})

test.each([
  ['{"projekt": "A"}', 'the key "projekt" is unknown; did you mean "project"?'],
  ['token: abc', 'does not belong in a file that goes into Git'],
  ['{"url": 8080}', '"url" is wrong'],
  ['{"url": ', 'is not valid'],
  ['version: 2', 'newer syson-sync'],
  ['root: ../elsewhere', 'lies outside'],
])('names what is wrong with %j', async (text, message) => {
  await expect(Workspace.open(world.folder({'.sysonrc': text}).path)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(message),
  })
})

test('never runs code from a repository', async () => {
  const script = "require('fs').writeFileSync(__dirname + '/../ran', '')"
  const folder = world.folder({
    '.sysonrc': '$import: ./.config/config.js',
    '.config/config.js': script,
    '.sysonrc.js': script,
  })
  expect((await folder.run('status')).code).toBe(2)
  expect(await findConfig(folder.remove('.sysonrc').path)).toBeUndefined()
  expect(folder.has('ran')).toBe(false)
})

test('refuses a URL with a login in it, without repeating it', () => {
  expect(() => chooseRemote({project: 'A'}, {url: 'https://me:s3cret@example.com'})).toThrow(
    /^The URL holds a login, which would end up in files and logs\.$/,
  )
})

test.each([
  ['is not text', Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 0, 0]), 'a.sysml is not a text file.'],
  ['is over the limit', Buffer.alloc(50 * 2 ** 20 + 1, ' '), 'a.sysml is larger than the limit of 50 MB.'],
])('refuses a model file that %s', async (_, bytes, message) => {
  const {folder} = await Workspace.open(world.folder({'a.sysml': bytes}).path, false)
  await expect(folder.list()).rejects.toMatchObject({exitCode: 3, message})
})

test('reads a configuration that PowerShell saved as UTF-16', async () => {
  const folder = world.folder({'.sysonrc': Buffer.from('\uFEFFproject: Café\r\n', 'utf16le')})
  expect((await findConfig(folder.path)).config).toEqual({project: 'Café'})
})
