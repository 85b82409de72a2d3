import {Recompiler} from '../../src/sysml/compile/recompiler'
import {compiled, dump, LIBRARY} from '../support/models'
import {picker} from '../support/random-edits'

/** Gives a function that replaces one file, checks all against a fresh compile, and returns the files it compiled. */
function project(original) {
  const files = {...original}
  const {trees} = compiled(files)
  const recompiler = new Recompiler({trees}, LIBRARY)
  const held = () => dump([...trees.values()].map(({root}) => root))
  return (file, text) => {
    const before = held()
    const revision = recompiler.revise(new Map([[file, text]]))
    expect(held()).toEqual(before)
    recompiler.keep(revision)
    for (const [key, tree] of revision.after.trees) trees.set(key, tree)
    files[file] = text
    expect({files, model: held()}).toEqual({files, model: dump(compiled(files).roots)})
    return [...revision.after.trees.keys()].join('')
  }
}

test.each([
  [
    'a new member',
    'package A { part def X; }',
    'package A { part def X; part def Y; }',
    'package B { part x : A::X; }',
    'a',
  ],
  ['a new value', 'package A { ref x = 1; }', 'package A { ref x = 2; }', 'package B { ref y = A::x; }', 'a'],
  ['a name that was missed', 'package A;', 'package A { part def X; }', 'package B { part x : A::X; }', 'ab'],
  ['a rename', 'package A { part def X; }', 'package A { part def Y; }', 'package B { part x : A::X; }', 'ab'],
  [
    'a member that hides another',
    'package A;',
    'package A { part def X; }',
    'part def X; package B { import A::*; part x : X; }',
    'ab',
  ],
  [
    'a new import',
    'package A;',
    'package A { public import B::I::*; }',
    'package B { package I { part def X; } part x : A::X; }',
    'ab',
  ],
  [
    'an import at the top',
    'package A { part def X; }',
    'public import A::*; package A { part def X; }',
    'part x : X;',
    'ab',
  ],
  ['a new supertype', 'part def A;', 'part def A :> G;', 'part def G { ref m; } part a : A { ref :>> m; }', 'ab'],
  [
    'an alias',
    'package A { alias N for X; }',
    'package A { alias N for Y; }',
    'part def X; part def Y; part n : A::N;',
    'ab',
  ],
  [
    'visibility',
    'package A { part def X; }',
    'package A { private part def X; }',
    'package B { part x : A::X; }',
    'ab',
  ],
  [
    'a parameter that shifts another',
    'action def A { in p : P; }',
    'action def A { in q; in p : P; }',
    'part def P { ref m; } action b : A { in first1; ref r = first1.m; }',
    'ab',
  ],
  [
    'a name that comes back through another file',
    'package A { part def X; }',
    'package A { part def X; part def Y; part y : B::Y; }',
    'package B { public import A::*; }',
    'a',
  ],
])('%s has just the files compiled whose meaning it changes', (_, before, after, other, expected) => {
  const replace = project({a: before, b: other, c: 'package C { part def X; part x : X; }'})
  expect(replace('a', after)).toBe(expected)
  expect(replace('a', before)).toBe(expected)
})

test('random edits to files that share a few names end as a fresh compile does', () => {
  for (let seed = 0; seed < Number(process.env.SYSON_SEEDS ?? 3) * 10; seed++) {
    const pick = picker(seed, 2000)
    const [packages, types, features] = [
      ['A', 'B', 'C', 'D'],
      ['X', 'Y', 'Z'],
      ['m', 'n'],
    ]
    const type = () => pick(['', '', `${pick(packages)}::`]) + pick(types)
    const statement = () =>
      pick([
        () => `${pick(['public', 'private'])} import ${pick(packages)}::*;`,
        () => `${pick(['', 'private'])} part def ${pick(types)} { part ${pick(features)} : ${type()}; }`,
        () => `part def ${pick(types)} :> ${type()};`,
        () => `part def <${pick(types)}> W;`,
        () => `alias ${pick(types)} for ${pick(packages)}::W;`,
        () => `part ${pick(['p', 'q'])} : ${type()} { part :>> ${pick(features)}; }`,
        () => `ref r = ${pick(packages)}::${pick(['p', 'q'])}.${pick(features)}.${pick(features)};`,
      ])()
    const bodies = Object.fromEntries(packages.map((name) => [name, Array.from({length: 5}, statement)]))
    const text = (name) => `package ${name} { ${bodies[name].join(' ')} }`
    const replace = project(Object.fromEntries(packages.map((name) => [name, text(name)])))
    for (let round = 0; round < 12; round++) {
      const name = pick(packages)
      bodies[name].splice(pick([0, 1, 2, 3, 4]), pick([0, 1]), ...pick([[], [statement()], [statement()]]))
      replace(name, text(name))
    }
  }
})
