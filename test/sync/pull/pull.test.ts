import {readdirSync, readFileSync, symlinkSync} from 'node:fs'
import iconv from 'iconv-lite'
import JSZip from 'jszip'
import {writeStamp} from '../../../src/syson/project/stamp'
import {PatchSender} from '../../../src/syson/patch/patch-sender'
import {ROVER} from '../../support/folder'
import {startProxy} from '../../support/proxy'
import {useServer} from '../../support/server'

const world = useServer()

async function restamp(syson, source) {
  const [{root, annotations}] = await syson.documents()
  const patch = {create: [], settings: [], expected: [], deleted: [], referrers: []}
  await new PatchSender(syson.project).apply(patch, [
    {rootId: root.id, expected: annotations[0], source: source(annotations[0])},
  ])
}

test.each([
  ['UTF-8 with a BOM', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', (text) => iconv.encode(text, 'utf16le', {addBOM: true})],
  ['big-endian UTF-16 without a BOM', (text) => iconv.encode(text, 'utf16be')],
  ['Windows-1252', (text) => iconv.encode(text, 'windows1252')],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['mixed line endings', (text) => Buffer.from(text.replace('\n', '\r\n'))],
  ['no last newline', (text) => Buffer.from(text.trimEnd())],
])('reads a file in %s as the clean one, and keeps that form', async (_, saved) => {
  const text = "package 'Café' { // 5 €\n  ref a = 1;\n  ref b;\n}\n"
  const {syson, folder} = await world.pushed({'模型 1/A.SysML': saved(text)})
  await syson.setValue('Café::a', '2')
  await folder.pull()
  expect(readFileSync(folder.at('模型 1/A.SysML'))).toEqual(saved(text.replace('= 1', '= 2')))
})

test('turns any document name into a safe path of its own, the same in every clone', async () => {
  const syson = await world.project()
  for (const name of [
    '../x',
    '/etc/y.sysml',
    'CON',
    '.git/config',
    'a\\b:c\u001b',
    'Same.sysml',
    'same.sysml',
    'same.sysml',
  ]) {
    await syson.project.renameDocument((await syson.project.createDocument('new')).id, name)
  }
  const folder = await world.cloned(syson)
  expect(Object.keys(folder.files())).toEqual([
    'Same.sysml',
    '_.git/config.sysml',
    '_CON.sysml',
    'a/b_c_.sysml',
    'etc/y.sysml',
    'same (2).sysml',
    'same (3).sysml',
    'x.sysml',
  ])
  await folder.write({'same (3).sysml': 'package Edited;\n'}).push()
  expect(await folder.status()).toEqual([])
  expect((await world.cloned(syson)).files()).toEqual(folder.files())
})

test('never writes through a symbolic link, or to a path that a stamp puts outside', async () => {
  const {syson} = await world.pushed({'a.sysml': 'part a;', 'linked/b.sysml': 'part b;'})
  await restamp(syson, (old) => writeStamp({...JSON.parse(old.slice(old.indexOf('{'))), path: '../../escaped.sysml'}))
  const [outside, folder] = [world.folder(), await world.linked(syson)]
  symlinkSync(outside.path, folder.at('linked'), 'junction')
  await folder.pull()
  expect(readdirSync(outside.path)).toEqual([])
  expect(folder.files()).toEqual({'escaped.sysml': 'part a;'})
})

test('keeps a file that was edited here and deleted in SysON until told which side wins', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'ref a = 1;', 'b.sysml': 'ref b = 1;'})
  for (const name of ['a.sysml', 'b.sysml']) await syson.remove(name)
  folder.write({'a.sysml': 'ref a = 2;', 'b.sysml': 'ref b = 2;'})
  expect((await folder.pull()).conflicts.map(({reason}) => reason)).toEqual(
    Array(2).fill('deleted in SysON, changed here'),
  )
  await expect(folder.push()).rejects.toMatchObject({exitCode: 1})
  await folder.pull({paths: ['a.sysml'], prefer: 'ours'})
  await folder.pull({prefer: 'theirs'})
  await folder.push()
  expect((await world.cloned(syson)).files()).toEqual({'a.sysml': 'ref a = 2;'})
  await folder.undo({number: 2})
  expect(folder.read('b.sysml')).toEqual('ref b = 2;')
})

test('merges a file that was renamed here with its edit in SysON', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.setValue('Powertrain::Battery::cells', '10')
  await folder.move('powertrain.sysml', 'drive.sysml').pull()
  await folder.push()
  expect((await world.cloned(syson)).read('drive.sysml')).toBe(ROVER['powertrain.sysml'].replace('= 8', '= 10'))
})

test('carries the notes of a member that was moved to another document in SysON', async () => {
  const {syson, folder} = await world.pushed({
    'a.sysml': 'package A {\n  // why\n  part x; // what\n}\n',
    'b.sysml': 'package B {\n\tpart y;\n}\n',
  })
  await syson.edit((roots) => {
    const [a, b] = roots.map((root) => root.relationships[0].elements[0])
    b.relationships.push(a.relationships.pop())
  })
  await folder.pull()
  expect(folder.files()).toEqual({
    'a.sysml': 'package A {\n}\n',
    'b.sysml': 'package B {\n\tpart y;\n\t// why\n\tpart x; // what\n}\n',
  })
})

test('gets by without a damaged stamp, and refuses a newer one', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'ref a = 1; // note\n'})
  await restamp(syson, (old) => old.slice(0, 60))
  await syson.setValue('a', '2')
  await folder.pull()
  expect(folder.read('a.sysml')).toBe('ref a = 2; // note\n')
  expect(folder.warnings).toEqual([expect.stringContaining('stamp on a.sysml is damaged')])

  await restamp(syson, (old) => old.replace('/1 ', '/2 '))
  await expect(folder.push()).rejects.toMatchObject({exitCode: 2, message: expect.stringContaining('newer syson-sync')})
})

test('commits only the pulled files, with the changes in the message', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  folder.commit().write({'notes.txt': 'staged'}).git('add', 'notes.txt')
  await syson.rename('Powertrain::Engine', 'Motor')
  expect((await folder.pull({commit: true})).committed).toBe(true)
  expect(folder.git('show', '--name-only', '--format=%b').trim().split(/\n+/)).toEqual([
    '- renamed part def Powertrain::Engine -> Powertrain::Motor',
    expect.stringMatching(new RegExp(`^SysON-Edits: \\S+ \\S+ project=${syson.project.id}$`)),
    'powertrain.sysml',
    'rover.sysml',
  ])
  expect(folder.git('status', '--porcelain')).toBe('A  notes.txt\n')

  await syson.rename('Rover::scout', 'ranger')
  await expect(folder.replace('rover.sysml', '42', '43').pull({commit: true})).rejects.toMatchObject({
    message: expect.stringContaining('your own edits to rover.sysml'),
  })
})

test('keeps the file of a document that SysON gives as empty because it cannot read it', async () => {
  const syson = await world.project()
  const proxy = await startProxy(world.url)
  const folder = await world.linked(syson, {'a.sysml': 'part a;'}, proxy.url)
  await folder.push()
  const zip = await JSZip.loadAsync(await syson.project.download())
  const bytes = await zip.file(zip.file(/documents/)[0].name, '{"content": []}').generateAsync({type: 'nodebuffer'})
  proxy.intercept = ({request, response}) => request.url.startsWith('/api/projects/') && response.end(bytes)
  await folder.pull()
  expect([folder.files(), folder.warnings]).toEqual([
    {'a.sysml': 'part a;'},
    [expect.stringContaining('shows nothing')],
  ])
  await proxy.close()
})
