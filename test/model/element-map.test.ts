import fc from 'fast-check'
import {createElement, subtrees} from '../../src/model/element'
import {ElementMap} from '../../src/model/element-map'
import {packLibrary, unpackLibrary} from '../../src/syson/library/packed-library'
import {compiled, LIBRARY} from '../support/models'

test('answers as a Map does, for every element and after any writes', () => {
  const elements = Array.from({length: 1000}, () => createElement('PartUsage'))
  const writes = fc.array(fc.tuple(fc.nat(elements.length - 1), fc.nat(3)), {size: 'large'})
  const property = fc.property(writes, (entries) => {
    const [ours, plain] = [new ElementMap(), new Map()]
    for (const [at, value] of entries) for (const map of [ours, plain]) map.set(elements[at], value)
    expect(elements.map((element) => ours.get(element))).toEqual(elements.map((element) => plain.get(element)))
  })
  fc.assert(property, {seed: 1, numRuns: Number(process.env.SYSON_SEEDS ?? 50)})
})

test('tells apart the elements of two compilations and of a cached library', () => {
  const text = 'package P { port def D; part a { port p : ~D; attribute x = 1 + 2; } }'
  const cached = unpackLibrary(packLibrary(LIBRARY))
  const elements = subtrees([...compiled(text).roots, ...compiled(text).roots, ...cached.roots])
  const map = new ElementMap()
  elements.forEach((element, at) => map.set(element, at))
  expect(elements.map((element) => map.get(element))).toEqual([...elements.keys()])
})

test('still works when a long run has made more elements than 32 bits can count', () => {
  const [early, late] = [7, 2 ** 40 + 7].map((serial) => ({...createElement('PartUsage'), serial}))
  const map = new ElementMap().set(early, 1).set(late, 2)
  expect([map.get(early), map.get(late)]).toEqual([1, 2])
})
