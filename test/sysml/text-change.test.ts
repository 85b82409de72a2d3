import {TextChange} from '../../src/sysml/merge/text-change'

const BEFORE = 'package P {\n    attribute a = 1;\n    part def Old;\n    part b;\n}\n'
const AFTER = 'package P {\n    attribute a = 2;\n    part b;\n    item def New;\n}\n'
const change = new TextChange(BEFORE, AFTER)
const editOf = (name) => change.edits.find((edit) => edit.name === `P::${name}`)

test('writes the text that has just some of the edits', () => {
  expect(change.edits.map(({name}) => name)).toEqual(['P::a', 'P::Old', 'P::New'])
  expect(change.applying([editOf('Old')])).toBe(BEFORE.replace('    part def Old;\n', ''))
  expect(change.applying([editOf('a'), editOf('Old')])).toBe(AFTER.replace('    item def New;\n', ''))
})

test.each([
  ['attribute   a = 2;', 'after'],
  ['attribute renamed = 2;', 'after'],
  ['attribute renamed = 1;', 'before'],
  ['attribute a = 3;', undefined],
])('tells that %s is on the side %s of a changed value', (statement, side) => {
  const state = change.stateIn(BEFORE.replace('attribute a = 1;', statement), editOf('a'))
  expect(['before', 'after'].find((one) => editOf('a')[one] === state)).toBe(side)
})
