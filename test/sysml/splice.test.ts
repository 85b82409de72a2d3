import {match} from '../../src/model/match'
import {Splicer} from '../../src/sysml/print/splice'
import {compiled, dump} from '../support/models'

/** Splices `text` to say what `model` says. */
function spliced(text, model) {
  const [written, stored] = [compiled(text), compiled(model)]
  expect([...written.problems, ...stored.problems]).toEqual([])
  const context = {
    matching: match([[written.roots[0], stored.roots[0]]]),
    resolver: stored.resolver,
    hasChanged: () => undefined,
    wasStored: () => true,
    omit: (_, reason) => expect(reason).toBeUndefined(),
  }
  const result = new Splicer(written.trees.values(), context).document(written.trees.get('a.sysml'), stored.roots[0])
  expect(dump(compiled(result).roots)).toEqual(dump(stored.roots))
  return result
}

test.each([
  [
    'nothing, for another spelling',
    "part def  'A';part a defined by $::A [ 2 ] = (1.50); // note",
    'part def A; part a : A[2] = 1.5;',
    "part def  'A';part a defined by $::A [ 2 ] = (1.50); // note",
  ],
  [
    'a name, and each segment that spells it',
    "package P { part def 'A'; } part a:P::'A';",
    'package Q { part def A; } part a : Q::A;',
    "package Q { part def 'A'; } part a:Q::'A';",
  ],
  [
    'a reference that a new member would capture',
    'part def A; package P { part a : A; }',
    'part def A; package P { part a : $::A; part def A; }',
    'part def A; package P {\n    part a : $::A;\n    part def A;\n}',
  ],
  ['one operand', 'ref a  = 1 +  2 // why\n + 3;', 'ref a = 1 + 5 + 3;', 'ref a  = 1 +  5 // why\n + 3;'],
  [
    'an argument, keeping new',
    'item def T; ref a = new T(1);',
    'item def T; ref a = T(2);',
    'item def T; ref a = new T(2);',
  ],
  ['a header, keeping a comment in it', 'part /* aside */ a;', 'item a[2];', 'item /* aside */ a[2];'],
  [
    'nothing, for a comment after a result',
    'calc c { 1 /* one */ }',
    'calc c { 1 /* one */ }',
    'calc c { 1 /* one */ }',
  ],
  ['a value that comes', 'ref a;', 'ref a = 1;', 'ref a = 1;'],
  ['a value that goes', 'ref a = 1;', 'ref a;', 'ref a;'],
  [
    'a type that comes',
    'part def D; part b; part a subsets b = (1);',
    'part def D; part b; part a : D :> b = 1;',
    'part def D; part b; part a : D subsets b = (1);',
  ],
  ['a flag and a kind', 'part def A; // note', 'abstract item def A;', 'abstract item def A; // note'],
  [
    'a name that comes',
    'part a; part b; connect a to b;',
    'part a; part b; connection c connect a to b;',
    'part a; part b; connection c connect a to b;',
  ],
  [
    'a first member, in tabs',
    'package P {\n\tpart a; // note\n}\n',
    'package P { part a { part b; } }',
    'package P {\n\tpart a {\n\t\tpart b;\n\t} // note\n}\n',
  ],
  ['a member in an empty body', 'package P {}', 'package P { part a; }', 'package P {\n    part a;\n}'],
  ['a member in a file of notes', '// Header\n', 'part a;', '// Header\npart a;\n'],
  [
    'a deleted line, with the note above it',
    'part a;\n// above\npart b;\npart c;\n',
    'part a; part c;',
    'part a;\npart c;\n',
  ],
  [
    'a deleted line, keeping a note that stands apart',
    'part a;\n// apart\n\npart b;\npart c;\n',
    'part a; part c;',
    'part a;\n// apart\n\npart c;\n',
  ],
  ['a deleted first line', 'part a;\nitem b;\n', 'item b;', 'item b;\n'],
  [
    'the order, notes and all',
    '// one\npart a; // 1\n// two\npart b; // 2',
    'part b; part a;',
    '// two\npart b; // 2\n// one\npart a; // 1',
  ],
  [
    'a move, notes and all',
    'package P {\n  // above\n  part a {\n    part b; // in\n  }\n}\n',
    'package P; part a { part b; }',
    'package P {\n}\n// above\npart a {\n  part b; // in\n}\n',
  ],
  ['a prefix that goes', 'metadata def M; #M part a;', 'metadata def M; part a;', 'metadata def M; part a;'],
  [
    'a then that comes',
    'action a {\n  action b;\n  action c;\n}',
    'action a { action b; then action c; }',
    'action a {\n  action b;\n  then action c;\n}',
  ],
  [
    'a then that goes',
    'action a {\n  action b;\n  then action c;\n}',
    'action a { action b; action c; }',
    'action a {\n  action b;\n  action c;\n}',
  ],
  [
    'a source that is no longer implied',
    'state s { state a; then a; }',
    'state s { state a; state b; transition first a then a; }',
    'state s {\n    state a;\n    state b;\n    transition first a then a;\n}',
  ],
  [
    'a statement inside a branch',
    'action a { if true {\n  action b; // note\n} }',
    'action a { if true { action c; } }',
    'action a { if true {\n  action c; // note\n} }',
  ],
])('edits %s', (_, text, model, expected) => {
  expect(spliced(text, model)).toBe(expected)
})
