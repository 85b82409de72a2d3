import fs from 'node:fs/promises'
import {inKnownFolders} from '../../src/workspace/disk/safe-path'
import {Folder} from '../../src/workspace/folder'
import {useServer} from '../support/server'

const world = useServer()
afterEach(() => jest.restoreAllMocks())

test('.gitignore minds case as Git does, and .sysonignore does not', async () => {
  const {path} = world.folder({
    '.gitignore': 'test*',
    '.sysonignore': 'Drafts/\n!test-plan.sysml',
    ...Object.fromEntries(['TestCases', 'test-1', 'test-plan', 'drafts/a'].map((name) => [`${name}.sysml`, ''])),
  })
  expect([...(await new Folder(path).list()).texts.keys()]).toEqual(['TestCases.sysml', 'test-plan.sysml'])
})

test('a write waits for a file that another program holds open, as on Windows', async () => {
  const folder = world.folder({'a.sysml': 'old'})
  const busy = Object.assign(new Error('operation not permitted'), {code: 'EPERM'})
  const rename = jest.spyOn(fs, 'rename').mockRejectedValueOnce(busy).mockRejectedValueOnce(busy)
  await new Folder(folder.path).write('a.sysml', 'new')
  expect([folder.read('a.sysml'), rename.mock.calls.length]).toEqual(['new', 3])
})

test('a name whose accents are spelled apart is the same file as its composed twin', async () => {
  const [composed, apart] = ['NFC', 'NFD'].map((form) => 'Getriebe-Ölkühler.sysml'.normalize(form))
  const {syson, folder} = await world.pushed({[composed]: 'package A { ref x = 1; }\n'})
  const other = await world.cloned(syson)
  const manifest = folder.read('syson-manifest.json')
  expect(await folder.move(composed, apart).status()).toEqual([])
  await folder.replace(apart, '= 1', '= 2').push()
  expect(await other.status()).toEqual([{path: composed, local: 'unchanged', remote: 'modified', conflict: false}])
  await other.pull()
  expect([await syson.documentNames(), Object.keys(other.files())]).toEqual([[composed], [composed]])
  expect([folder.read('syson-manifest.json'), await folder.status()]).toEqual([manifest, []])
})

test.each([
  ['parts/b.sysml', ['Parts/a.sysml'], 'Parts/b.sysml'],
  ['parts/b.sysml', ['Parts/a.sysml', 'parts/c.sysml'], 'parts/b.sysml'],
  ['x/deep/B.sysml', ['X/Deep/b.sysml', 'y/deep/a.sysml'], 'X/Deep/B.sysml'],
  ['a.sysml/b.sysml', ['A.sysml'], 'a.sysml/b.sysml'],
])('%s beside %j goes into the folders that are there: %s', (file, others, expected) => {
  expect(inKnownFolders(file, others)).toBe(expected)
})
