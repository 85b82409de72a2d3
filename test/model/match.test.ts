import {modelChanges} from '../../src/sysml/changes'
import {summary} from '../support/folder'
import {compiled} from '../support/models'

test.each([
  [
    'no change in new spacing, notes or spelling',
    'package P { part def A; part a : A { doc /* x\n y */ } }',
    "package P {\n// n\npart def 'A'; part a defined by P::A { doc /* x\n   * y */ } }",
    [],
  ],
  [
    'a rename as one change, however many refer to it',
    'part def A; part a : A; part b : A;',
    'part def B; part a : B; part b : B;',
    ['renamed A -> B'],
  ],
  [
    'a rename by its body, wherever it stands',
    'part def A { ref x; ref y; } part def Z;',
    'part def Z; part def N; part def B { ref x; ref y; }',
    ['added N', 'renamed A -> B'],
  ],
  [
    'a rename by who refers to it',
    'part def A; part def B; part a : B;',
    'part def C; part a : C;',
    ['renamed B -> C', 'removed A'],
  ],
  [
    'a renamed package rather than its members moving',
    'package P { part a; part b; }',
    'package Q { part a; part b; }',
    ['renamed P -> Q'],
  ],
  [
    'a move rather than a rename to what took its place',
    'package P { part a; } package Q;',
    'package P { part n; } package Q { part a; }',
    ['added P::n', 'moved P::a -> Q::a'],
  ],
  [
    'a move into a new package',
    'package P { part a; }',
    'package P { package N { part a; } }',
    ['added P::N', 'moved P::a -> P::N::a'],
  ],
  [
    'a move with a rename',
    'package P { part def A; } package Q; part a : P::A;',
    'package P; package Q { part def B; } part a : Q::B;',
    ['renamed P::A -> Q::B', 'moved P::A -> Q::B'],
  ],
  [
    'no move for a common name',
    'part A { ref m; } part B { ref m; ref n; }',
    'part A; part C { ref m; ref n; }',
    ['renamed B -> C', 'removed A::m'],
  ],
  ['a changed kind as a modification', 'part def A;', 'item def A;', ['modified A']],
  [
    'unnamed members by content before order',
    'part p { part a; part b; connect a to b; connect b to a; }',
    'part p { part a; part b; connect b to a; }',
    ['removed p'],
  ],
  [
    'a connector that moved and kept its ends',
    'part def D { part a; part b; } part p { part d : D; connect d.a to d.b; }',
    'part def D { part a; part b; connect a to b; } part p { part d : D; }',
    ['moved p -> D', 'modified D'],
  ],
  ['an added subtree as one change', '', 'package P { part a { part b; } }', ['added P']],
])('sees %s', (_, before, after, expected) => {
  expect(summary(modelChanges(compiled(before), compiled(after), (key) => key))).toEqual(expected)
})
