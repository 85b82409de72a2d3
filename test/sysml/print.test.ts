import {namingReference, subtree} from '../../src/model/element'
import {printDocument} from '../../src/sysml/print/printer'
import {compiled, dump, fixture} from '../support/models'

function printed(text, change = (root) => root) {
  const {roots, resolver, problems} = compiled(text)
  expect(problems).toEqual([])
  change(roots[0])
  const omitted = []
  return {text: printDocument(roots[0], resolver, (element, reason) => omitted.push(reason)), omitted}
}

test('prints the whole notation as text that compiles to the same model', () => {
  const source = fixture('language.sysml')
  const {text, omitted} = printed(source)
  expect(omitted).toEqual([])
  expect(dump(compiled(text).roots)).toEqual(dump(compiled(source).roots))
})

test.each([
  ["part 'plain'; part 'part'; part 'it\\'s'; part '茶';", "part plain; part 'part'; part 'it\\'s'; part '茶';"],
  [
    'package P { part def A; part a : P::A; } part b : $::P::A;',
    'package P { part def A; part a : A; } part b : P::A;',
  ],
  ['part def A; package P { part def A; part a : $::A; }', 'part def A; package P { part def A; part a : $::A; }'],
  ['private import SI::*; attribute m2 = 2 [SI::kilogram];', 'private import SI::*; attribute m2 = 2 [kg];'],
  ['ref a = ((1 + 2)) * (3 * 4) - (-5) ** (6 ** 7.0);', 'ref a = (1 + 2) * (3 * 4) - -5 ** 6 ** 7.0;'],
  ['part a; part b; connection connect a to b;', 'part a; part b; connect a to b;'],
  ['action a; part p { perform action references a; }', 'action a; part p { perform a; }'],
  ['action a { first start; then action b; then done; }', 'action a { first start; then action b; then done; }'],
  ['state s { state a; transition first a then b; state b; }', 'state s { state a; then b; state b; }'],
  [
    'package D { part a { part a; view v { expose D::a; expose D::a::a; } } }',
    'package D { part a { part a; view v { expose D::a; expose D::a::a; } } }',
  ],
  ['metadata def M; part a { @M; }', 'metadata def M; #M part a;'],
])('prints %j as a person would', (source, expected) => {
  expect(printed(source).text.replace(/\s+/g, ' ').trim()).toBe(expected)
})

test('keeps the end of a comment inside a comment', () => {
  const {text} = printed(
    'doc /* x */',
    (root) => (root.relationships[0].elements[0].attributes.body = 'a */ part injected; /*'),
  )
  expect(compiled(text).roots[0].relationships.map(({elements}) => elements[0].type)).toEqual(['Documentation'])
})

test('names what has no textual form, and prints the rest', () => {
  const clear = (root) =>
    subtree(root).forEach(
      (one) => (one.references = one.references.filter((reference) => reference !== namingReference(one))),
    )
  expect(printed('part def A; part a : A; connect a to a;', clear)).toEqual({
    text: 'part def A;\npart a;\n',
    omitted: [
      'its FeatureTyping has no target that text can name',
      'one of its ends is attached to nothing that text can name',
    ],
  })
})

test.each(fixture('statements.txt').trim().split('\n'))('reads and prints %s', (source) => {
  const {text, omitted} = printed(source)
  const spellings = (one) =>
    subtree(compiled(one).roots[0]).flatMap(({references}) =>
      references.flatMap(({spelling}) => spelling?.segments.at(-1) ?? []),
    )
  expect([omitted, compiled(text).problems]).toEqual([[], []])
  expect([text, ...dump(compiled(text).roots)]).toEqual([text, ...dump(compiled(source).roots)])
  expect(spellings(text).sort()).toEqual(spellings(source).sort())
})
