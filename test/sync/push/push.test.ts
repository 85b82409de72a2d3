import {namingReference, relationshipsOf} from '../../../src/model/element'
import {createUsage, own} from '../../../src/sysml/syntax/shapes'
import {ROVER, summary} from '../../support/folder'
import {dump, asStored} from '../../support/models'
import {useServer} from '../../support/server'

const world = useServer()

test('refuses to break a reference, but only warns of a name that never resolved', async () => {
  const {folder} = await world.pushed({'a.sysml': 'part def A;', 'b.sysml': 'part a : A;'})
  await expect(folder.write({'a.sysml': 'part def B;'}).push()).rejects.toMatchObject({
    exitCode: 1,
    diagnostics: [{file: 'b.sysml', line: 1, column: 10}],
  })
  folder.write({'a.sysml': 'part def A; part n : Nothing;'})
  await expect(folder.push({strict: true})).rejects.toMatchObject({exitCode: 3})
  expect((await folder.push()).applied).toBe(true)
  expect(folder.warnings).toMatchObject([{severity: 'warning', message: 'cannot find Nothing'}])
})

test('gives a stored reference its target once another file supplies it', async () => {
  const {syson, folder} = await world.pushed({'b.sysml': 'part a : A;'})
  await folder.write({'a.sysml': 'part def A;'}).push()
  expect(namingReference(relationshipsOf(await syson.find('a'), 'FeatureTyping')[0]).target.id).toBe(
    (await syson.find('A')).id,
  )
  expect(await folder.status()).toEqual([])
})

test('keeps the elementId, the members and the referrers of an element whose kind changes', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'part def A { ref x; } ref a : A;'})
  const before = await syson.elements()
  await folder.replace('a.sysml', 'part def', 'item def').push()
  expect(dump(await syson.roots())).toEqual(dump(asStored(folder.files())))
  expect((await syson.find('A')).elementId).toBe(before.get('A').elementId)
  expect((await syson.find('A::x')).id).toBe(before.get('A::x').id)
})

test('leaves on the server what text cannot express, and names it once', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'package P {\n  part a;\n}\n'})
  await syson.edit(([root]) =>
    own(root.relationships[0].elements[0], 'OwningMembership', createUsage('Step', {declaredName: 'odd'})),
  )
  await folder.replace('a.sysml', 'part a', 'part b').push()
  expect([...(await syson.elements()).keys()]).toEqual(['P', 'P::b', 'P::odd'])
  expect(folder.warnings).toMatchObject([
    {code: 'not-in-text', file: 'a.sysml', line: 1, message: expect.stringContaining('P::odd')},
  ])
})

test('with --skip-invalid deletes nothing on account of a broken statement', async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'package P {\n  part a { ref inner; }\n  ref b = 1;\n}\n'})
  const {id} = await syson.find('P::a::inner')
  folder.replace('a.sysml', 'part a {', 'part a : {').replace('a.sysml', '= 1', '= 2')
  expect(summary((await folder.push({skipInvalid: true})).changes)).toEqual(['modified P::b'])
  expect(await folder.status()).toMatchObject([{local: 'modified', remote: 'unchanged'}])
  expect(summary((await folder.replace('a.sysml', 'a : {', 'c {').push()).changes)).toEqual(['renamed P::a -> P::c'])
  expect((await syson.find('P::c::inner')).id).toBe(id)
})

test('pushes one file while another has changes in SysON, and loses neither', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await syson.setValue('Powertrain::Battery::cells', '10')
  await folder.replace('rover.sysml', '42 [kg]', '44 [kg]').push()
  expect(await folder.status()).toEqual([
    {path: 'powertrain.sysml', local: 'unchanged', remote: 'modified', conflict: false},
  ])
  await folder.pull()
  expect(Object.values(folder.files()).join()).toMatch(/= 10;[^]*44 \[kg\]/)
})

test('records the text that it sent, so that a save during the push is pushed next', async () => {
  const {folder} = await world.pushed({'a.sysml': 'ref a = 1;'})
  await folder
    .write({'a.sysml': 'ref a = 2;'})
    .push({}, {confirm: async () => void folder.write({'a.sysml': 'ref a = 3;'})})
  expect(await folder.status()).toEqual([{path: 'a.sysml', local: 'modified', remote: 'unchanged', conflict: false}])
})

test('pushes and pulls only the paths that are named', async () => {
  const {syson, folder} = await world.pushed({'a/one.sysml': 'ref a = 1;', 'b.sysml': 'ref b = 1;'})
  folder.write({'a/one.sysml': 'ref a = 2;', 'b.sysml': 'ref b = 2;'})
  expect(summary((await folder.push({paths: ['a']})).changes)).toEqual(['modified a'])
  await syson.setValue('a', '3')
  expect((await folder.pull({paths: ['b.sysml']})).files).toEqual([])
  await expect(folder.push({paths: ['c']})).rejects.toMatchObject({exitCode: 2})
})

test('leaves the document of an ignored file alone, and still finds names in it', async () => {
  const {syson, folder} = await world.pushed({'lib/types.sysml': 'part def A;', 'b.sysml': ''})
  folder.write({
    '.sysonignore': 'lib/\n',
    '.gitignore': 'draft*\n',
    'draft.sysml': 'not valid',
    'b.sysml': 'part a : A;',
  })
  await folder.write({'lib/types.sysml': 'part def Changed;'}).push({strict: true})
  expect([...(await syson.elements()).keys()]).toEqual(['a', 'A'])
  expect(await folder.status()).toEqual([])
})
