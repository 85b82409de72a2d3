import {settleConflicts} from '../../src/sysml/merge/conflicts'
import {merge} from '../../src/sysml/merge/merge'

const body = (...lines) =>
  `package P {\n${lines.map((line) => (/^[<=>]{7}/.test(line) ? `${line}\n` : `  ${line}\n`)).join('')}}\n`
const conflict = (ours, theirs) => ['<<<<<<< local', ...ours, '=======', ...theirs, '>>>>>>> SysON']

test.each([
  [
    'edits on adjacent lines',
    ['ref a = 1;', 'ref b = 1;'],
    ['ref a = 2;', 'ref b = 1;'],
    ['ref a = 1;', 'ref b = 3;'],
    ['ref a = 2;', 'ref b = 3;'],
  ],
  [
    'edits on one line',
    ['ref a = 1; ref b = 1;'],
    ['ref a = 2; ref b = 1;'],
    ['ref a = 1; ref b = 3;'],
    ['ref a = 2; ref b = 3;'],
  ],
  [
    'two members added at one place',
    ['ref a;'],
    ['ref a;', 'ref b;'],
    ['ref a;', 'ref c;'],
    ['ref a;', 'ref b;', 'ref c;'],
  ],
  ['the same member added twice', ['ref a;'], ['ref a;', 'ref b;'], ['ref a = 1;', 'ref b;'], ['ref a = 1;', 'ref b;']],
  ['a rename and a new value', ['ref a = 1;'], ['ref b = 1;'], ['ref a = 2;'], ['ref b = 2;']],
  ['a renamed type and a multiplicity', ['part a : A;'], ['part a : A[2];'], ['part a : B;'], ['part a : B[2];']],
  [
    'a note and a value',
    ['ref a = 1;'],
    ['// why', 'ref a = 1; // one'],
    ['ref a = 2;'],
    ['// why', 'ref a = 2; // one'],
  ],
  ['a deletion and an edit beside it', ['ref a;', 'part b;'], ['part b;'], ['ref a;', 'part b : B;'], ['part b : B;']],
  [
    'first members on both sides',
    ['part a;'],
    ['part a {', '  ref b;', '}'],
    ['part a {', '  ref c;', '}'],
    ['part a {', '  ref b;', '  ref c;', '}'],
  ],
  [
    'a move and an edit',
    ['part a {', '}', 'ref b = 1;'],
    ['part a {', '  ref b = 1;', '}'],
    ['part a {', '}', 'ref b = 2;'],
    ['part a {', '  ref b = 2;', '}'],
  ],
  [
    'a new order and an edit',
    ['ref a;', 'ref b;'],
    ['ref b;', 'ref a;'],
    ['ref a = 1;', 'ref b;'],
    ['ref b;', 'ref a = 1;'],
  ],
  [
    'two rewrites of one note, keeping both',
    ['// old', 'ref a;'],
    ['// ours', 'ref a;'],
    ['// theirs', 'ref a;'],
    ['// ours', '// theirs', 'ref a;'],
  ],
])('merges %s', (_, base, ours, theirs, expected) => {
  expect(merge(body(...base), body(...ours), body(...theirs))).toEqual({text: body(...expected), conflicts: 0})
})

test.each([
  ['two new values', ['ref a = 1 + 1;'], ['ref a = 2 + 1;'], ['ref a = 1 + 3;']],
  ['two new types', ['part a : A;'], ['part a : B;'], ['part a : C;']],
  ['two new names', ['part a : A;'], ['part b : A;'], ['part c : A;']],
  ['an edit and a deletion', ['ref a = 1;'], ['ref a = 2;'], []],
  ['a deletion and an edit inside', ['part a { ref b; }'], [], ['part a { ref b = 1; }']],
  ['different members of one name', [], ['ref a = 1;'], ['ref a = 2;']],
])('marks %s around that member alone, and can settle it either way', (_, base, ours, theirs) => {
  const versions = [
    body('item x;', ...base, 'item y;'),
    body('item x = 1;', ...ours, 'item y;'),
    body('item x;', ...theirs, 'item y = 2;'),
  ] as const
  const around = (lines) => body('item x = 1;', ...lines, 'item y = 2;')
  const merged = merge(...versions)
  expect(merged).toEqual({text: around(conflict(ours, theirs)), conflicts: 1})
  for (const [prefer, lines] of [
    ['ours', ours],
    ['theirs', theirs],
  ] as const) {
    expect(merge(...versions, {prefer})).toEqual({text: around(lines), conflicts: 0})
    expect(settleConflicts(merged.text, prefer)).toBe(around(lines))
  }
})

test('marks only the first line of a member whose body merges', () => {
  const part = (name, a, b) => [`part ${name} {`, `  ref a = ${a};`, `  ref b = ${b};`, '}']
  expect(merge(body(...part('p', 1, 1)), body(...part('q', 2, 1)), body(...part('r', 1, 3))).text).toBe(
    body(...conflict(['part q {'], ['part r {']), ...part('p', 2, 3).slice(1)),
  )
})

test('loses neither edit when each side moves one member into the other', () => {
  const {text, conflicts} = merge('part a;\npart b;\n', 'part a { part b = 1; }\n', 'part b { part a = 2; }\n')
  expect(conflicts).toBe(1)
  expect(text).toMatch(/b = 1[^]*a = 2/)
})

test('takes a member that both sides added for one, though it stands in the place of another on one side', () => {
  expect(merge(body('ref a = 1;'), body('ref b = 2;'), body('ref b = 3;', 'ref a = 1;'))).toEqual({
    text: body(...conflict(['ref b = 2;'], ['ref b = 3;'])),
    conflicts: 1,
  })
})

test('falls back to lines when a side does not parse', () => {
  const lines = (first, last) => body(first, 'ref b;', last)
  expect(merge(lines('ref a;', 'ref c;'), lines('ref a = ;', 'ref c;'), lines('ref a;', 'ref c = 1;'))).toEqual({
    text: lines('ref a = ;', 'ref c = 1;'),
    conflicts: 0,
  })
})
