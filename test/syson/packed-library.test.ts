import {readdirSync, readFileSync, writeFileSync} from 'node:fs'
import path from 'node:path'
import {createElement, subtree} from '../../src/model/element'
import {readLibrary, writeLibrary} from '../../src/syson/library/library'
import {packLibrary, unpackLibrary} from '../../src/syson/library/packed-library'
import {dump, LIBRARY} from '../support/models'
import {useServer} from '../support/server'

const world = useServer()

test('gives back every element, with its owner and its address, as one object however it is reached', () => {
  const {roots} = readLibrary(writeLibrary(LIBRARY))
  const unpacked = unpackLibrary(packLibrary(roots))
  const last = subtree(roots.at(-1)).at(-1)
  expect(unpacked.byId.get(last.id)).toBe(subtree(unpacked.roots.at(-1)).at(-1))
  expect(dump(unpacked.roots)).toEqual(dump(roots))
  const places = (all) => all.flatMap((root) => subtree(root)).map(({id, owner, library}) => [id, owner?.id, library])
  expect(places(unpacked.roots)).toEqual(places(roots))
})

test('packs names and IDs of any script as ASCII, and gives them back', () => {
  const named = (id, declaredName) => ({...createElement('Package', {declaredName}), id, library: 'Bibliothèque'})
  const packed = packLibrary([named('🚀', 'µm "Ω"\n\\'), named('größe', '𝛼')])
  expect(packed).toMatch(/^[ -~]+$/)
  const {byId} = unpackLibrary(packed)
  expect(byId.get('🚀')).toMatchObject({attributes: {declaredName: 'µm "Ω"\n\\'}, library: 'Bibliothèque'})
  expect(byId.get('größe').attributes).toEqual({declaredName: '𝛼'})
})

test('a damaged cache is fetched again', async () => {
  const {folder} = await world.pushed({'a.sysml': 'attribute a;'})
  const [name] = readdirSync(world.env.SYSON_CACHE_DIR, {recursive: true}).filter(
    (one) => path.dirname(String(one)) !== '.',
  )
  const file = path.join(world.env.SYSON_CACHE_DIR, String(name))
  const whole = readFileSync(file, 'utf8')
  writeFileSync(file, whole.replace('"Real', '"Reel'))
  expect(readFileSync(file, 'utf8')).not.toBe(whole)
  await folder.write({'a.sysml': 'attribute a : ScalarValues::Real;'}).push({strict: true})
  expect(readFileSync(file, 'utf8')).toBe(whole)
})
