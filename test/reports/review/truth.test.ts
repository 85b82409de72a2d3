// Changes that a review can easily tell wrongly.
import {check} from '../../../src'
import {leadOf} from '../../../src/reports/review/lead'
import {picturesOf, tallyOf} from '../../../src/reports/review/view-pictures'
import {ROVER, ROVER_VIEWS} from '../../support/folder'
import {reviewOf} from '../../support/reviews'
import {useServer} from '../../support/server'

const world = useServer()
const edited = (text, ...pairs) =>
  reviewOf(
    text,
    pairs.reduce((now, [from, to]) => (expect(now).toContain(from), now.replace(from, to)), text),
  )
const told = ({changes}) => changes.map(({change, name, excerpt}) => `${change} ${excerpt ?? name}`)
const drawn = ({insides}) => insides.map((one) => `${one.view}: ${tallyOf(one)}`)

const NEEDS = `package P {
    package Old {
        requirement def <R1> Light { doc /* It is light. */ attribute most = 10; require constraint { most < 20 } }
        requirement quiet { doc /* It is quiet. */ attribute decibels; }
    }
    package New;
    requirement spec { requirement light : Old::Light; }
    part bike; part cart;
    satisfy spec.light by bike;
    verification weigh { objective { verify spec.light; } }
}`

describe('the row of a requirement', () => {
  test('has what satisfies its usage', () => {
    expect(edited(NEEDS, ['is light', 'is very light']).requirements).toMatchObject([
      {id: 'R1', satisfiedBy: ['P::bike']},
    ])
  })

  test.each([
    ['deleted', ['satisfy spec.light by bike;', ''], []],
    ['negated', ['satisfy spec', 'not satisfy spec'], []],
    ['moved', ['by bike', 'by cart'], ['P::cart']],
  ])('shows a satisfy that is %s, before and after', (_, pair, satisfiedBy) => {
    expect(edited(NEEDS, pair).requirements).toMatchObject([{id: 'R1', satisfiedByBefore: ['P::bike'], satisfiedBy}])
  })

  test.each([
    [['R1', 'R2'], {aspect: 'ID', before: 'R1', after: 'R2'}],
    [['= 10', '= 8'], {aspect: 'most', before: '10', after: '8'}],
    [['< 20', '< 15'], {aspect: 'constraint', after: 'require constraint { most < 15 }'}],
  ])('shows the difference for %s', (pair, detail) => {
    expect(edited(NEEDS, pair).requirements).toMatchObject([{change: 'modified', details: [detail]}])
  })

  test('and its finding show a text that is kept in an attribute, and no rename of its original', () => {
    const {requirements, findings} = edited(
      `requirement <A> first1; requirement b { attribute statement = "It shall ring."; }
      #derivation connection { end #original ::> A; end #derive ::> b; }`,
      ['ring', 'sing'],
      ['first1', 'first2'],
    )
    expect(requirements.find(({name}) => name === 'b')).toMatchObject({after: 'It shall sing.', details: []})
    expect(findings.filter(({code}) => code === 'requirement-text')).toMatchObject([
      {message: 'requirement b has another text'},
    ])
  })

  const QUIET = 'requirement quiet { doc /* It is quiet. */ attribute decibels; }'
  test('says "moved" if that is all, and one that is also edited is one change', () => {
    const moved = (text) => edited(NEEDS, [QUIET, ''], ['package New;', `package New { ${text} }`])
    expect(moved(QUIET).requirements).toMatchObject([{change: 'moved'}])
    expect(moved(QUIET.replace('is quiet', 'is silent')).changes).toMatchObject([
      {change: 'moved', details: [{aspect: 'text'}]},
    ])
  })

  test('is one change when it is renamed, moved and edited', () => {
    const [old, now] = [
      'requirement <Q> quiet { doc /* It is quiet. */ }',
      'requirement <Q> silent { doc /* It is silent. */ }',
    ]
    const {changes} = reviewOf(`package A { ${old} } package B;`, `package A; package B { ${now} }`)
    expect(changes).toMatchObject([{change: 'moved', from: 'A::quiet', name: 'B::silent', details: [{aspect: 'text'}]}])
  })
})

const MACHINE = `state def M {
    attribute heat; attribute load;
    entry; then off;
    state off; state on;
    transition first off if heat > 1 then on;
    transition first off if load == 2 then on;
    transition first on do send 1 to off then off;
}`
const CHAIN = 'action def A { first start; then action a; then action b; then action c; then done; }'

test('transitions between the same states are matched by what they say', () => {
  const report = edited(
    MACHINE,
    ['heat > 1', 'heat > 5'],
    ['state on;', 'state on; transition first off if false then on;'],
  )
  expect(told(report)).toEqual([expect.stringMatching(/^added .*false/), expect.stringMatching(/^modified .*heat > 5/)])
  expect(drawn(report)).toEqual(['M: 1 added, 1 modified'])
})

test('a step that is put into a chain is one change', () => {
  const report = edited(CHAIN, ['then action b;', 'then action x; then action b;'])
  expect([told(report), drawn(report)]).toEqual([['added A::x'], ['A: 3 added, 1 removed']])
})

test.each([
  ['the initial state', MACHINE, ['then off;', 'then on;'], 'M: 1 added, 1 removed'],
  ['what a transition sends', MACHINE, ['send 1', 'send 2'], 'M: 1 modified'],
  ['the order of two steps', CHAIN, ['action a; then action b', 'action b; then action a'], 'A: 3 added, 3 removed'],
  ['a connection', 'part p { part a; part b; part c; connect a to b; }', ['to b', 'to c'], 'p: 1 added, 1 removed'],
])('%s is marked in a picture, though no view shows it', async (_, text, pair, picture) => {
  const report = edited(text, pair)
  expect(drawn(report)).toEqual([picture])
  const [{marks}] = report.insides
  expect([...marks.before.values(), ...marks.after.values()].filter(({at}) => at === undefined)).toEqual([])
  const {before, after} = await picturesOf(report.insides[0])
  const boxes = (svg) => svg.match(/data-node="[^"]*::[^"]*"[^>]*><rect[^>]*>/g).sort()
  expect(boxes(before)).toEqual(boxes(after))
})

test('a view that is replaced by one of another kind is removed and added', () => {
  const text = 'part def A; state def S { state x; } view one : StandardViewDefinitions::GeneralView { expose A; }'
  const report = edited(text, [
    'one : StandardViewDefinitions::GeneralView { expose A',
    'two : StandardViewDefinitions::StateTransitionView { expose S',
  ])
  expect([told(report), report.findings.map(({code}) => code)]).toEqual([
    ['added two', 'removed one'],
    ['diagram-loss'],
  ])
})

test('a change is "shown in" only the views that show it', () => {
  const text = 'package P { part def A; } package Q { part def B; } view a { expose P::A; } view every { expose Q::*; }'
  const {changes} = edited(text, ['def A;', 'def A; part def C;'], ['def B;', 'def B; part def D;'])
  expect(changes.map(({name, impact}) => [name, impact.shownIn])).toEqual([
    ['P::C', []],
    ['Q::D', ['every']],
  ])
})

test('the lead says what changed, by whom, and what needs attention', () => {
  expect(leadOf({...edited(NEEDS, ['satisfy spec.light by bike;', '']), authors: ['First', 'Second']})).toBe(
    'First and Second made 1 change in 1 package: 1 removed. That affects 1 requirement. Needs attention: 1 requirement is no longer satisfied by anything.',
  )
})

test('check does not ask to delete the lines of an element that is renamed', async () => {
  const folder = world
    .folder()
    .write({...ROVER, ...ROVER_VIEWS})
    .commit()
  const findings = async () =>
    (await check({cwd: folder.path, env: folder.env})).diagnostics.filter(({code}) => code === 'diagram')
  for (const file of ['powertrain.sysml', 'rover.sysml', 'views.sysml']) folder.replace(file, 'Engine', 'Motor')
  expect([await findings(), (folder.commit(), await findings())]).toEqual([[], []])
  folder.replace('diagrams/RoverViews.structure.diagram', 'Powertrain::Engine', 'Powertrain::Never')
  expect(await findings()).not.toEqual([])
})
