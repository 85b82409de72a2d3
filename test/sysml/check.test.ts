import {checkTexts} from '../../src/sysml/validate/check'
import {LIBRARY} from '../support/models'

const found = (files, library) =>
  checkTexts(new Map(Object.entries(files)), library).map(
    ({file, line, code, message}) => `${file}:${line} ${code}: ${message}`,
  )

test.each([
  ['a near name', 'part def Engine;\npart e : Engnie;', 'a:2 unresolved: cannot find Engnie; did you mean Engine?'],
  [
    'a near name inside a path',
    'package Drive { part def A; }\npart e : Drvie::A;',
    'a:2 unresolved: cannot find Drvie::A; did you mean Drive::A?',
  ],
  [
    'a missing import',
    'attribute a : Real;',
    'a:1 unresolved: cannot find Real; add "private import ScalarValues::Real;"',
  ],
  ['only the first link of a chain', 'ref r = nothing.much.here;', 'a:1 unresolved: cannot find nothing'],
  ['a duplicate name', 'part def A {\n  part x;\n  ref <x> y;\n}', 'a:3 duplicate: the name x is already used at a:2'],
  [
    'a name of the library',
    'package Parts;',
    "a:1 library-name: package Parts has the name of a library package, which SysON's own editor will find instead; rename it",
  ],
])('reports %s', (_, text, expected) => {
  expect(found({a: text}, LIBRARY)).toEqual([expected])
})

test('without a library, leaves alone the names that one could supply, and reports the others', () => {
  const usesLibrary =
    'package P { private import ISQ::*; attribute m : MassValue = 2 [SI::kg]; action a { first start; } }'
  const other = 'package Q { part def Engine; part e : Engnie; part f : Q::Missing; }'
  expect(found({a: usesLibrary, b: other}, undefined)).toEqual([
    'b:1 unresolved: cannot find Engnie; did you mean Engine?',
    'b:1 unresolved: cannot find Q::Missing',
  ])
})
