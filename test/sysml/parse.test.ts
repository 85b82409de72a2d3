import fc from 'fast-check'
import {subtree} from '../../src/model/element'
import {syntaxDiagnostics} from '../../src/sysml/diagnostics'
import {parse} from '../../src/sysml/syntax/parse'
import {tokenize} from '../../src/sysml/syntax/tokens'
import {statementsIn} from '../../src/sysml/syntax/tree'
import {compiled, dump, fixture} from '../support/models'

const errors = (text) =>
  syntaxDiagnostics('a', parse(text)).map(({line, column, message}) => `${line}:${column} ${message}`)
const names = (text) => subtree(parse(text).root).flatMap(({attributes}) => attributes.declaredName ?? [])

test('reads the whole notation, and resolves every name in it', () => {
  expect(compiled(fixture('language.sysml'))).toMatchObject({problems: [], unresolved: []})
})

test.each([
  ['part a\npart b;', "2:1 expected ';' or '{', found 'part'"],
  ['part a : ;', "1:10 expected a name, found ';'"],
  ['part def state;', "1:10 expected a name, ';' or '{', found 'state' (a keyword needs quotes to be a name)"],
  ['attribute a = 1 +;', "1:18 expected an expression, found ';'"],
  ['package P {\n  part a;', "1:11 expected a '}' to close this '{', found the end of the file"],
  ['part a; }', "1:9 expected a declaration, found '}'"],
  ["part 'a;", "1:6 expected a name, ';' or '{', found a quote that is never closed"],
  ['part a; /* open', '1:9 expected a declaration, found a comment that is never closed'],
  ['part a { return b; }', "1:10 'return' belongs directly in the body of a calculation, constraint or case"],
  ['calc c { a + b; }', "1:15 expected an operator or '}' (a result expression has no ';')"],
  ['attribute a = 1e999;', '1:15 this number is too large for SysON to store'],
  ['<<<<<<< local\npart a;\n=======\npart b;\n>>>>>>> SysON\n', '1:1 a conflict is not settled yet'],
])('says where %j goes wrong, and what it expected', (text, error) => {
  expect(errors(text)).toEqual([error])
})

test('goes on at the next statement, and reports every error', () => {
  const text = 'package P {\n  part a : { part inside; }\n  part b;\n  part c = ;\n  part d\n  part e;\n}\npart f;'
  expect(errors(text).map((error) => error.split(' ')[0])).toEqual(['2:12', '4:12', '6:3'])
  expect(names(text)).toEqual(['P', 'b', 'e', 'f'])
})

test.each([
  ['import P::*; package P;', 'public import P::*; package P;'],
  ['readonly attribute a;', 'constant attribute a;'],
  ['item def T; ref a = new T();', 'item def T; ref a = T();'],
  ['part def D; part a; part b defined by D subsets a;', 'part def D; part a; part b :> a : D;'],
  ["part /* inside */ 'a' //* a\nnote */ ;", 'part a;'],
  ['attribute a = (1 + (2 * 3));', 'attribute a = 1 + 2 * 3;'],
])('takes %j to mean %j', (text, same) => {
  expect(compiled(text).problems).toEqual([])
  expect(dump(compiled(text).roots)).toEqual(dump(compiled(same).roots))
})

test('stores an integer that is too large for SysON as a rational', () => {
  const literals = subtree(parse('ref a = (2147483647, 2147483648);').root).filter(({type}) =>
    type.startsWith('Literal'),
  )
  expect(literals.map(({type, attributes}) => `${type} ${attributes.value}`)).toEqual([
    'LiteralInteger 2147483647',
    'LiteralRational 2147483648',
  ])
})

test.each([
  ['bodies', 'part a {'.repeat(5000) + '}'.repeat(5000), 'nested more than 256 deep'],
  ['parentheses', `ref a = ${'('.repeat(5000)}1${')'.repeat(5000)};`, 'nested more than 256 deep'],
  ['signs', `ref a = ${'- '.repeat(5000)}1;`, 'nested more than 256 deep'],
  ['operands', `ref a = 1${' + 1'.repeat(5000)};`, 'more than 500 operands'],
])('refuses %s beyond its limit', (_, text, message) => {
  expect(errors(text)[0]).toContain(message)
})

test('always ends on mutated and truncated text, with every token in a statement and every error at a position', () => {
  const whole = fixture('language.sysml')
  const words = fc.constantFrom('', ...new Set(tokenize(whole).map(({text}) => text)), "'", '"', '/*', '//*', '\\', '§')
  const mutation = fc.tuple(fc.noBias(fc.nat(whole.length)), fc.nat(30), words)
  const property = fc.property(
    fc.array(mutation, {maxLength: 6}),
    fc.noBias(fc.nat(whole.length * 2)),
    (mutations, length) => {
      const text = mutations
        .reduce((one, [at, count, word]) => one.slice(0, at) + word + one.slice(at + count), whole)
        .slice(0, length)
      const {trees, problems} = compiled(text)
      const {body} = trees.get('a.sysml')
      expect(problems.filter(({offset, message}) => !(offset >= 0 && offset <= text.length && message))).toEqual([])
      expect(statementsIn(body).some(({member}) => !member) && problems.length === 0).toBe(false)
      expect(
        tokenize(text).filter(
          (token) => !body.statements.some(({start, end}) => start <= token.start && token.end <= end),
        ),
      ).toEqual([])
    },
  )
  fc.assert(property, {seed: 1, numRuns: Number(process.env.SYSON_SEEDS ?? 120)})
})
