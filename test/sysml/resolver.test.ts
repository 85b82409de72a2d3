import {resolutions} from '../support/models'

test.each([
  [
    'an inner name before an outer one',
    'part def A; package P { part def A; part a : A; part b : $::A; }',
    ['A = P::A', 'A = A'],
  ],
  ['a short name', 'part def <W> Wheel; part w : W;', ['W = Wheel']],
  ['through an alias', 'package P { part def A; } alias B for P::A; part b : B;', ['B = P::A']],
  ['no private member from outside', 'package P { private part def A; } part a : P::A;', ['P::A = ?']],
  [
    'a private member by import all',
    'package P { private part def A; } package Q { private import all P::*; part a : A; }',
    ['A = P::A'],
  ],
  [
    'a protected member only from a subtype',
    'part def A { protected part x; } part def B :> A { part y :> x; } part z :> A::x;',
    ['x = A::x', 'A::x = ?'],
  ],
  [
    'through a public import but no private one',
    'package P { part def A; } package Q { public import P::*; } package R { private import P::*; } part a : Q::A, R::A;',
    ['Q::A = P::A', 'R::A = ?'],
  ],
  [
    'through a recursive import',
    'package P { package Q { part def A; } } package R { private import P::**; part a : A; }',
    ['A = P::Q::A'],
  ],
  [
    'an import that needs a later one',
    'package P { package Q { part def A; } } package R { private import Q::*; private import P::*; part a : A; }',
    ['A = P::Q::A'],
  ],
  ['the inherited feature that is redefined', 'part def A { part x; } part def B :> A { part x :>> x; }', ['x = A::x']],
  [
    'the redefining feature rather than the one it hides',
    'part def A { part x; } part def B :> A { part :>> x; } part def C :> A, B { part y :> x; }',
    ['x = B::x'],
  ],
  [
    'each link of a feature chain',
    'part def W { port p; } part def V { part w : W; } part v : V; ref r = v.w.p;',
    ['w = V::w', 'p = W::p'],
  ],
  ['members of a conjugated port', 'port def P { out item i; } port p : ~P; ref r = p.i;', ['i = P::i']],
  [
    "a connector's ends outside the connector",
    'part a; part b; connection def C { end a; end b; } connection c : C connect a to b;',
    ['a = a', 'b = b'],
  ],
  ["the library's implicit supertypes", 'action a { first start; then done; }', ['start = Actions::Action::start']],
  [
    'members of an implicitly redefined parameter',
    'item def I { item x; } action def A { in i : I; } action a : A { in j; ref r = j.x; }',
    ['x = I::x'],
  ],
  ['what a trigger accepts', 'item def I { ref x; } state s { state a; accept i : I if i.x then a; }', ['x = I::x']],
  ['a named argument', 'calc def C { in p; } ref r = C(p = 1);', ['p = C::p']],
  [
    "members of a user keyword's base type",
    'part things { part x; } metadata def K { ref baseType = things meta K; } #K part p { part :>> x; }',
    ['x = things::x'],
  ],
  [
    'nothing, and ends, among cyclic imports',
    'package P { public import Q::*; } package Q { public import P::*; part a : A; }',
    ['A = ?'],
  ],
  [
    'nothing, and ends, among cyclic specializations',
    'part def A :> B { part :>> x; } part def B :> A; alias C for D; alias D for C;',
    ['x = ?', 'C = ?'],
  ],
])('finds %s', (_, text, expected) => {
  expect(resolutions(text)).toEqual(expect.arrayContaining(expected))
})

test('resolves over all files at once, whatever their order and cycles', () => {
  const files = {a: 'package A { part def X :> B::Y; part def Z; }', b: 'package B { part def Y { part z : A::Z; } }'}
  expect(resolutions(files)).toEqual(['B::Y = B::Y', 'A::Z = A::Z'])
})
