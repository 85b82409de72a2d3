import {readFileSync} from 'node:fs'
import path from 'node:path'
import {changesBetween} from '../../src/model/changes'
import {match} from '../../src/model/match'
import {tinyLibrary} from '../../src/sandbox/library'
import {textChanges} from '../../src/sysml/changes'
import {compile} from '../../src/sysml/compile/compile'
import {merge} from '../../src/sysml/merge/merge'
import {printDocument} from '../../src/sysml/print/printer'
import {languageOfTexts, parse} from '../../src/sysml/syntax/parse'
import {named} from '../support/editor'

const TEXT = readFileSync(path.join(__dirname, '../fixtures/language.kerml'), 'utf8')
const library = tinyLibrary()

function compiled(text) {
  const {trees, resolver, unresolved} = compile([['a.kerml', text]], library)
  return {...trees.get('a.kerml'), resolver, unresolved: unresolved.map(({reference}) => reference.spelling)}
}

test('reads every construct, and prints it to the same model', () => {
  const first = compiled(TEXT)
  expect([first.problems, first.unresolved]).toEqual([[], []])
  const omitted = []
  const second = compiled(printDocument(first.root, first.resolver, (_, reason) => omitted.push(reason)))
  const roots = [[first.root, second.root]]
  expect([omitted, second.problems, changesBetween(roots, match(roots)).length]).toEqual([[], [], 0])
})

test('gives each keyword its class and its flags', () => {
  const elements = named([compiled(TEXT).root])
  const facts = (name) => ({type: elements.get(`Survey::${name}`).type, ...elements.get(`Survey::${name}`).attributes})
  expect(facts('Station')).toMatchObject({type: 'Class', isAbstract: true, isSufficient: true})
  expect(facts('Station::part')).toMatchObject({type: 'Feature', isConstant: true, isVariable: true, isUnique: false})
  expect(facts('Cable').type).toBe('AssociationStructure')
  expect(facts('Measure::steep')).toMatchObject({type: 'Invariant', isNegated: true})
  expect(facts('tall').type).toBe('Subclassification')
  expect(elements.get('Survey::Station::count').owner.type).toBe('OwningMembership')
  expect(elements.get('Survey::Station::height').owner.type).toBe('FeatureMembership')
})

test.each([
  ['member feature count', 'feature count'],
  ['subset top subsets base', 'subset base subsets top'],
  ['top.height redefines', 'top.part redefines'],
  ['[2..4]', '[2..5]'],
  ['inv false', 'inv'],
  ['chains neighbours.height', 'chains neighbours.part'],
  ['unions Station, Mast', 'unions Station, Both'],
  ['end seen [1]', 'end seen [2]'],
])('sees the change from "%s" to "%s"', (from, to) => {
  expect(textChanges(TEXT, TEXT.replace(from, to), 'kerml').map(({change}) => change)).toEqual(['modified'])
})

test("keeps each language's keywords to itself", () => {
  expect(parse('class part;', 'kerml').problems).toEqual([])
  expect(parse('part class;').problems).toEqual([])
  expect(parse('part def A;', 'kerml').problems).toHaveLength(1)
  expect(parse('class A;').problems).toHaveLength(1)
  expect([languageOfTexts('package P;', 'class A;'), languageOfTexts('part def A', 'part a;')]).toEqual([
    'kerml',
    'sysml',
  ])
})

test('merges by member', () => {
  const [base, ours, theirs] = ['a; feature b', 'a = 1; feature b', 'a; feature b[2]'].map(
    (s) => `class C { feature ${s}; }`,
  )
  expect(merge(base, ours, theirs, {language: 'kerml'})).toEqual({
    text: 'class C { feature a = 1; feature b[2]; }',
    conflicts: 0,
  })
})
