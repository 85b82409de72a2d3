import {tinyLibrary} from '../../src/sandbox/library'
import {checkTexts} from '../../src/sysml/validate/check'
import {withLevels} from '../../src/sysml/validate/codes'
import {RULES} from '../../src/sysml/validate/validate'

const library = tinyLibrary()
const found = (text, known = library) => checkTexts(new Map([['a.sysml', text]]), known)
const codesOf = (text, known = library) => [...new Set(found(`package P { ${text} }`, known).map(({code}) => code))]

/** A code, a text that breaks its rule, and the edit that mends it. */
const CASES = [
  ['grammar', 'part def A; package Q { import P::*; }', 'import', 'private import'],
  ['grammar', 'part a; part b; connect a[1] to b;', 'a[1]', '[1] a'],
  ['grammar', 'abstract variation part def D;', 'abstract ', ''],
  ['grammar', 'part def D { abstract in part a; }', 'abstract in', 'in abstract'],
  ['grammar', 'individual attribute i;', 'individual ', ''],
  ['grammar', 'part def D { readonly attribute a; }', 'readonly', 'constant'],
  ['grammar', 'attribute n = 1; part m[n+1];', 'n+1', 'n'],
  ['grammar', 'attribute s = "a\\qb";', '\\q', '\\n'],
  ['grammar', 'part größe;', 'größe', "'größe'"],
  ['grammar', 'part /* why */ a;', '/* why', '//* why'],
  ['grammar', 'part a ordered [2];', 'ordered [2]', '[2] ordered'],
  ['grammar', 'calc def C { in x; in y; } attribute c = C(1, y = 2);', '(1', '(x = 1'],
  ['misplaced', 'part def D { filter true; }', 'part def', 'package'],
  ['misplaced', 'enum def E { part x; }', 'part x', 'x'],
  ['misplaced', 'part def D { fork f; }', 'part def', 'action def'],
  ['misplaced', 'part def D { action a; then b; action b; }', 'part def', 'action def'],
  ['misplaced', 'action def D { action a; doc /* x */ then b; action b; }', 'doc /* x */', ''],
  ['misplaced', 'part def D { state a; transition first a then a; }', 'part def', 'state def'],
  ['inexact-number', 'attribute n = 9007199254740993;', '993', '992'],
  ['not-visible', 'part def A { private part x; part y :> A::x; }', 'A::x', 'x'],
  ['not-visible', 'part a { protected attribute x; } attribute v = a.x;', 'protected', ''],
  ['shadowed', 'package T { part def Saw; } package S { package T; part s : T::Saw; }', ': T::', ': P::T::'],
  [
    'filtered',
    'package L { metadata def M; part def B; } package U { private import L::*[@L::M]; part b : B; }',
    'part def',
    '#M part def',
  ],
  [
    'filtered',
    'package L { metadata def M; part def B; } package U { private import L::*; filter @L::M; part b : B; }',
    ': B',
    ': L::B',
  ],
  ['type-kind', 'part def Car; attribute a : Car;', 'attribute', 'part'],
  ['type-kind', 'attribute def M; attribute m : M; part p :> m;', 'part', 'ref'],
  ['type-kind', 'calc def A; calc def B; calc c : A, B;', 'def B', 'def B :> A'],
  ['type-kind', 'item def I; action def A { out item x : I; } action a : A { out action y; }', 'action y', 'item y'],
  ['individual-type', 'part def A; individual part a : A;', 'part def', 'individual part def'],
  ['specialization-kind', 'attribute def M; part def T :> M;', 'attribute', 'item'],
  ['reference-kind', 'ref r; part p { perform r; }', 'ref r', 'action r'],
  ['value-kind', 'part def A; ref r = A;', 'part def', 'part'],
  ['inaccessible', 'part a { action x; } part b { perform a::x; }', 'a::x', 'a.x'],
  ['inaccessible', 'part a { part x; } part b; connect a::x to b;', 'a::x', 'a.x'],
  ['invocation', 'part def A; part a = A();', '= A', '= new A'],
  ['invocation', 'calc def C { in x; } attribute c = C(1, 2);', ', 2', ''],
  ['redefinition', 'part a; part b :>> a;', ':>>', ':>'],
  ['redefinition', 'action def A { in x; } action a : A { out :>> x; }', 'out', 'in'],
  ['bound-value', 'part def A { attribute x = 1; } part a : A { :>> x = 2; }', 'x = 1', 'x default 1'],
  ['multiplicity', 'part def A { part x[2..4]; } part a : A { part :>> x[5]; }', '[5]', '[3]'],
  ['multiplicity-bound', 'part a[1.5];', '1.5', '2'],
  ['multiplicity-bound', 'attribute n : ScalarValues::Integer; part a[n];', 'Integer', 'Integer = 3'],
  ['multiplicity-bound', 'attribute n = 2.5; attribute m = n; part a[0..m];', '2.5', '2'],
  ['multiplicity-bound', 'package D { attribute n; part a[n]; }', 'package', 'part def'],
  [
    'inherited-name',
    'part def A { ref m; } part def B { ref m; } part def C :> A, B { }',
    '{ }',
    '{ ref m :>> A::m, B::m; }',
  ],
  ['inherited-name', 'part def A { ref m; } part def B { ref <m> n; } part c : A, B;', 'ref <m>', 'private ref <m>'],
  [
    'inherited-name',
    'part def A { ref m; } part def B :> A { ref :>> m; } part def C :> A { ref :>> m; } part d : B, C;',
    'B, C',
    'B, A',
  ],
  [
    'inherited-name',
    'part def A { attribute x; } part a : A { attribute x; } part b;',
    'A { attribute x; } part b',
    'A { attribute :>> x; } part b',
  ],
  ['repeated-role', 'state s { entry action a; entry action b; }', 'entry action b', 'exit action b'],
  ['repeated-result', 'calc def D { 1 } calc d : D { 2 }', '{ 1 }', ';'],
  ['subject-first', 'requirement def R { actor a; subject s; }', 'actor a; subject s;', 'subject s; actor a;'],
  ['variation', 'variation part def V { part x; }', 'part x', 'variant part x'],
  ['port-member', 'port def Q { item i; }', 'item', 'in item'],
  ['portion', 'attribute def A { snapshot s; }', 'attribute', 'part'],
  ['variability', 'attribute def A { attribute d := 1; }', 'attribute def', 'part def'],
  ['parallel-state', 'state s parallel { state a; then b; state b; }', 'parallel', ''],
  ['transition', 'state s { state a; transition first a if 1 then a; }', 'if 1', 'if true'],
  ['trigger', 'action a { accept after 5; }', '5', '5 [SI::s]'],
  ['verify-place', 'requirement r; case c { objective { verify r; } }', 'case', 'verification'],
  ['top-level-import', '} public import P::*; package Q {', 'public', 'private'],
  ['end-count', 'connection def C { end a; }', 'end a;', 'end a; end b;'],
  [
    'end-count',
    'connection def C { end a; end b; end c; } part p; connection c : C connect p to p;',
    'p to p',
    '(p, p, p)',
  ],
  ['end-count', 'part a; connection c;', 'c;', 'c connect a to a;'],
  ['interface-end', 'interface def I { end part a; end port b; }', 'part', 'port'],
  ['flow-end', 'part a { out x; } flow a.x to a;', 'to a', 'to a.x'],
  ['binding-type', 'part def A; part def B; part a : A; part b : B = a;', 'def A', 'def A :> B'],
  ['metadata', 'abstract metadata def M; @M;', 'abstract', ''],
  ['not-evaluable', 'calc def F; filter F();', 'F()', 'true'],
]

test.each(CASES)('%s: %s', (code, text, from, to) => {
  expect(codesOf(text)).toEqual([code])
  expect(found(`package P { ${text} }`)[0]).toMatchObject({
    severity: 'warning',
    message: expect.stringContaining('; expected'),
  })
  expect(codesOf(text.replace(from, to))).toEqual([])
})

test('every rule has a case', () => {
  expect([...new Set(CASES.map(([code]) => code))]).toEqual(RULES.map(({code}) => code))
})

test('says what kind a name should have found', () => {
  expect(found('part def Car; satisfy Car;').map(({message}) => message)).toEqual([
    'cannot find Car as a requirement usage, which is expected here: it is part def Car',
  ])
})

test.each([
  'part p : Missing { attribute :>> mass = weight; }',
  'part def A { part x; } part def B :> Missing { part y :> A::x; }',
  'alias T for Missing; part p : T;',
  'individual part p : Missing;',
  'ref r = missing; attribute a = r.size;',
])('reports nothing that only follows from a name that finds nothing: %s', (text) => {
  expect(found(text).map(({message}) => message)).toEqual([expect.stringMatching(/^cannot find missing/i)])
})

test.each([
  'alias Mass for ISQ::MassValue; attribute m : Mass; attribute u = m.mRef;',
  'package A { public import ScalarValues::*; } package B { private import A::*; attribute r : Real; attribute s : A::String; }',
  'item def Box :> ShapeItems::Cuboid; item b : Box { :>> length = 1; item e : Edge; }',
  'alias Units for SI; private import Units::*; attribute a = 2 [kg];',
])('without a library, reports no name that it could supply: %s', (text) => {
  expect(codesOf(text, [])).toEqual([])
})

test.each([
  'allocation def A;',
  'requirement r; part p; attribute passes = r(p);',
  'part def D { attribute x; snapshot :>> startShot { :>> x = 0; } timeslice t { snapshot :>> startShot { :>> x = 1; } } }',
])('without a library, reports nothing that it would put right: %s', (text) => {
  expect(codesOf(text, [])).toEqual([])
})

test('finds what an unnamed end has through the name that it inherits, and what an older import passes on', () => {
  const ends =
    'port def T { out item w; } abstract interface def B { end source; end target; } ' +
    'interface def H :> B { end : T; end : ~T; flow source.w to target.w; }'
  expect(codesOf(ends)).toEqual([])
  expect(codesOf('package A { part def X; } package B { import A::*; } part x : B::X;')).toEqual(['grammar'])
})

test('rules turn a finding off or make it an error, and an unknown code is refused', () => {
  const all = found('part a[1.5]; part b : Missing;')
  const levels = withLevels(all, {'multiplicity-bound': 'off', unresolved: 'error'})
  expect(levels.map(({code, severity}) => [code, severity])).toEqual([['unresolved', 'error']])
  expect(() => withLevels(all, {syntax: 'off'})).toThrow('"syntax", which is no rule')
})

test('reports two inherited members of one name where they meet, and not in each subtype', () => {
  const text = 'part def A { ref m; }\npart def B { ref m; }\npart def C :> A, B;\npart def D :> C, A;\npart e : C;'
  expect(found(text).map(({line, code}) => [line, code])).toEqual([[3, 'inherited-name']])
})

test.each([
  'enum def Hue { red; } item def Lamp { attribute hue : Hue; } ref lit = new Lamp(hue = hue::red);',
  'item def Pair { attribute a; attribute b; } ref same = new Pair(a = 1, b = a);',
  'package S { ref hub { ref cap; } } ref hub { ref nut; } ref cart { private import S::*; ref front :>> hub { ref :>> nut; } }',
])('finds names where the pilot implementation does: %s', (text) => {
  expect(codesOf(text)).toEqual([])
})

test("a call's arguments do not see its parameters", () => {
  expect(codesOf('calc def F { in x; in y; } attribute z = F(x = 1, y = x);')).toEqual(['unresolved'])
})
