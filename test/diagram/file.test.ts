import fc from 'fast-check'
import {mergeArrangements} from '../../src/diagram/file/arrangement'
import {readDiagramFile, writeDiagramFile} from '../../src/diagram/file/file'
import {mapTerms, outerKey, termsIn} from '../../src/diagram/file/keys'
import {Terms} from '../../src/diagram/file/terms'
import {allMembers, subjectOf} from '../../src/model/members'
import {writeName} from '../../src/sysml/language/quoting'
import {compiled} from '../support/models'

const file = (...lines) => `${['syson-sync diagram 1', 'view P::v', ...lines].join('\n\n')}\n`

test('any name comes back from a file as it went in', () => {
  const name = fc
    .string({unit: fc.constantFrom(...`ab '\\|/,:[]{}()#*$->\n日`, '::', ' -> ', ' / '), minLength: 1, maxLength: 6})
    .map(writeName)
  const property = fc.property(name, name, name, (a, b, c) => {
    const path = `${a} / [parts] / ${a}::${b} / ${c}`
    const items = new Map([
      ['view', {}],
      [`node ${path}`, {at: '1 -2'}],
      [`edge [flow] ${a}::${c} : ${path} -> ${b}`, {hidden: ''}],
    ])
    expect(readDiagramFile(writeDiagramFile({view: a, items}))).toMatchObject({view: a, items})
    expect(termsIn(`node ${path}`)).toEqual([a, `${a}::${b}`, c])
    expect(outerKey(`node ${path}`)).toBe(`node ${a} / [parts] / ${a}::${b}`)
  })
  fc.assert(property, {seed: 1, numRuns: 300})
})

test('a rename changes whole terms, and no title of a compartment', () => {
  const renamed = mapTerms('node parts / [parts] / parts::x', (term) => (term === 'parts' ? 'B' : term))
  expect(renamed).toBe('node B / [parts] / parts::x')
})

test('lines are sorted, and notes stay above theirs', () => {
  const read = readDiagramFile(file('node  P::B|at 007 -0 ,hidden', '// Keep it on the left.\r\nnode P::A | at 1 2'))
  expect(writeDiagramFile(read)).toBe(file('// Keep it on the left.\nnode P::A | at 1 2', 'node P::B | at 7 0, hidden'))
})

test.each([
  [file('node P::A | at 1.5 2'), 5, '"at 1.5 2" is not written like "at 120 -40"'],
  [file('node P::A | hiden'), 5, 'did you mean "hidden"?'],
  [file('node P::A | bends 1 2'), 5, '"bends" is no property of this node'],
  [file('node P::A | at 1 2, at 3 4'), 5, 'given twice'],
  [file('node P::A', 'node P::A'), 7, 'line 5 has this node already'],
  [file("node P::'A | at 1 2"), 5, 'a quote is not closed'],
  [file('box P::A'), 5, 'not with "box"'],
  [file('edge P::A -> P::B'), 5, 'is not written like "edge [typing]'],
  [file('<<<<<<< HEAD'), 5, 'conflict markers'],
  ['syson-sync diagram 2\n', 1, 'a newer syson-sync wrote it'],
  ['syson-sync diagram 1\n', 1, 'no line like "view'],
  ['', 1, 'empty'],
])('a damaged file gets its line and its cause (%#)', (text, line, message) => {
  expect(() => readDiagramFile(text)).toThrow(
    expect.objectContaining({line, message: expect.stringContaining(message)}),
  )
})

test('files merge by property, and a line that one side removed stays only if the other changed it', () => {
  const [base, ours, theirs] = [
    file('node A | at 1 1', 'node B | at 2 2', 'node C | at 3 3', 'node D | at 4 4'),
    file('node A | at 5 5', 'node B | at 6 6', 'node D | at 7 7'),
    file('node A | at 1 1, faded', 'node B | at 8 8', 'node C | at 3 3', 'node E'),
  ].map(readDiagramFile)
  const {merged, contested} = mergeArrangements(base, ours, theirs)
  expect(writeDiagramFile(merged)).toBe(file('node A | at 5 5, faded', 'node B | at 6 6', 'node D | at 7 7', 'node E'))
  expect(contested).toEqual([{key: 'node B', name: 'at'}])
})

test('what has no name of its own is described, and found again', () => {
  const {roots} = compiled({
    'a.sysml': 'package P { part a; part b; part a; connect b to a; /* A note */ part { part c; } }',
  })
  const terms = new Terms(roots)
  const elements = allMembers(roots[0]).map(subjectOf)
  expect(elements.map(terms.of)).toEqual([
    'P',
    'P::a',
    'P::b',
    'P::a#2',
    'P::(connection a b)',
    "P::(comment 'A note')",
    'P::(part)',
    'P::(part)::c',
  ])
  for (const element of elements) expect(terms.find(terms.of(element))).toBe(element)
})
