// Pictures that are made from the model's meaning: of views with no diagram file, and of any other element.
import fc from 'fast-check'
import {ModelVersion} from '../../src/analysis/model-version'
import {laidOut} from '../../src/diagram/layout/figures'
import {pictureOfElement, pictureOfView, shortfallsOf} from '../../src/diagram/meaning/pictures'
import {withStandIns} from '../../src/diagram/scene/stand-ins'
import {faultsOf} from '../support/picture-faults'

/** The picture of `v` if the text has that view, and else of `X`. */
function pictured(text) {
  const source = `private import StandardViewDefinitions::*; ${text}`
  const {terms} = ModelVersion.of(new Map([['a.sysml', source]]), withStandIns())
  const [view, element] = [terms.find('v'), terms.find('X')]
  const picture = view ? pictureOfView(view, terms, undefined) : pictureOfElement(element, terms)
  const {shown} = picture
  const name = ({shape, label, role, outer}) => {
    const own = label.split('\n').slice(0, 2).at(-1).split(' : ')[0] || shape
    return role === 'port' ? `${name(outer)}.${own}` : own
  }
  return {
    shown,
    nodes: shown.nodes?.filter(({role}) => role !== 'compartment').map(name),
    edges: shown.edges?.map(({from, to, label}) => `${name(from)} > ${name(to)} ${label}`.trim()),
    shortfalls: shortfallsOf(view ?? element, picture),
  }
}

test.each(['X', 'X::*', 'X::**', 'X; expose X::*'])('a state view of %s shows the machine once', (exposed) => {
  const {nodes, edges} = pictured(`item def Go; part p;
    state def X {
      attribute ok; entry; then a;
      state a { do action hum; } accept Go via p if ok do send new Go() to p then b;
      state b; transition back first b then a;
    }
    view v : StateTransitionView { expose ${exposed}; }`)
  expect(nodes).toEqual(['X', 'a', 'do / hum', 'b', 'start'])
  expect(edges).toEqual(['start > a', 'a > b Go via p [ok] / send new Go() to p', 'b > a back'])
})

test('every way to write a succession gives its arrow', () => {
  const {edges} = pictured(`action X {
    attribute ok;
    first start; then action a; then fork f; then b; then c;
    action b; then j; action c; join j; first c then j;
    succession first j then d; decide d; if ok then a; else done;
  }`)
  expect(edges).toEqual([
    'start > a',
    'a > f',
    'f > b',
    'f > c',
    'b > j',
    'c > j',
    'j > d',
    'd > a [ok]',
    'd > done [else]',
  ])
})

test('loops and branches hold their steps', () => {
  const {shown} = pictured(`action X { attribute n;
    while n < 3 { action a; then action b; } until n > 9;
    if n == 1 { action c; } else { assign n := 2; } }`)
  const inside = shown.nodes
    .slice(1)
    .map(({label, outer}) => `${outer.label.split('\n')[0]} ${label.replaceAll('\n', ' ')}`)
  expect(inside).toEqual([
    '«action» «loop» while n < 3 until n > 9',
    '«loop» «action» a',
    '«loop» «action» b',
    '«action» «if» n == 1',
    '«if» «then»',
    '«then» «action» c',
    '«if» «else»',
    '«else» «assign» n := 2',
  ])
})

test('a flow reaches inherited parameters, and a value binds one', () => {
  const {nodes, edges} = pictured(`action def A { in raw; out clean; out waste; } action def B { in wet; }
    action X { in load; action a : A { in = load; } action b : B; flow a.clean to b.wet; }`)
  expect(edges).toEqual(['a.clean > b.wet', 'X.load > a.raw ='])
  expect(nodes).not.toContain('a.waste')
})

test('a typed part shows the connections of its type, to nested and inherited ports and parts', async () => {
  const {shown, edges} = pictured(`port def P { port pin; } part def Cell { port plus : P; part core { port tap; } }
    part def Torch { part cell : Cell; part bulb { port feed; } connect cell.plus.pin to bulb.feed; connect cell.core.tap to bulb; }
    part X : Torch { part lamp :>> bulb; }`)
  expect(edges).toEqual(['cell.plus.pin > lamp.feed', 'core.tap > lamp'])
  expect(faultsOf(await laidOut(shown)).filter((fault) => !fault.startsWith('it measures'))).toEqual([])
})

test('a connection of three ends is one dot', () => {
  expect(pictured('part X { part a; part b; part c; connection hub connect (a, b, c); }').edges).toEqual([
    'a > hub',
    'hub > b',
    'hub > c',
  ])
})

test('messages follow the order of their events, and not that of the text', () => {
  const {nodes, edges} = pictured(`occurrence def X {
    part a { event occurrence asks; then event occurrence hears; }
    part b { event occurrence gets; then event answer.sourceEvent; }
    message reply from b.gets to a.hears; message ask from a.asks to b.gets; message answer;
  }`)
  expect([nodes.slice(1), edges]).toEqual([
    ['a', 'b'],
    ['a > b ask', 'b > a reply'],
  ])
})

test('a view gets its kind from its rendering, or from what it exposes', () => {
  const model = 'part X { part a; part b; connect a to b; attribute mass = 3; }'
  expect(pictured(`${model} view v { expose X; }`).edges).toEqual(['a > b'])
  expect(pictured(`${model} view v : GeneralView { expose X; }`).edges).toEqual([])
  const {shown} = pictured(`${model} view v { expose X::mass; render Views::asElementTable; }`)
  expect([shown.columns.map(({title}) => title), shown.rows[0].cells]).toEqual([
    ['Name', 'Kind', 'Value'],
    ['mass', 'attribute', '3'],
  ])
})

test('a package shows the definitions that SysON has no box for', () => {
  const {nodes} = pictured('metadata def M; package X { calc def Sum { in a; } analysis def Study; #M def Crop; }')
  expect(nodes).toEqual(['Sum', 'in ref a', 'Study', 'Crop'])
})

test('a filter keeps a box and its lines out', () => {
  const {nodes, edges} =
    pictured(`metadata def M; part X { #M part a; #M part b; part c; #M connect a to b; #M connect b to c; }
    view v : InterconnectionView { expose X::**[@M]; }`)
  expect([nodes, edges]).toEqual([['X', 'a', 'b'], ['a > b']])
})

test.each([
  ['view v { expose Nowhere::*; }', 'is empty: what it exposes is not found'],
  ['part X; view v { expose X; filter @SysML::RequirementUsage; }', 'is empty: its filter leaves nothing'],
  ['part X; view v : StateTransitionView { expose X; }', 'is empty: it exposes no state'],
  ['action X { action a; first a then lost; }', 'leaves out the succession in X: lost is not found'],
  [
    'part X { part a; part b; connection c connect a to b { flow f from a.x to b.y; } }',
    'leaves out flow X::c::f: it lies inside',
  ],
])('%s says what it lacks', (text, reason) => {
  expect(pictured(text).shortfalls).toEqual([expect.stringContaining(reason)])
})

test('a long chain folds, and nothing in it overlaps', async () => {
  const steps = Array.from({length: 40}, (_, at) => `then action step${at};`).join(' ')
  expect(faultsOf(await laidOut(pictured(`action X { first start; ${steps} then done; }`).shown))).toEqual([])
})

test.each([
  ['part', 'port', 'port', (a, b) => `connect ${a} to ${b};`],
  ['action', 'in', 'out', (a, b) => `bind ${a} = ${b};`],
])('whatever a %s joins, each line reaches its ends and passes no box', async (kind, first, second, join) => {
  const ports = `${first} p; ${first} q; ${second} r;`
  const end = fc.constantFrom(
    ...['', 'a.', 'b.', 'b.c.', 'b.d.'].flatMap((box) => ['p', 'q', 'r'].map((port) => box + port)),
  )
  const inner = `${kind} a { ${ports} } ${kind} b { ${ports} ${kind} c { ${ports} } ${kind} d { ${ports} } }`
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(end, end), {minLength: 1, maxLength: 6}), async (pairs) => {
      const figure = await laidOut(
        pictured(`${kind} X { ${ports} ${inner} ${pairs.map(([a, b]) => join(a, b)).join(' ')} }`).shown,
      )
      expect(figure.edges).toHaveLength(pairs.length)
      expect(faultsOf(figure).filter((fault) => /misses|slanted|overlaps|through "/.test(fault))).toEqual([])
    }),
    {seed: 1, numRuns: 25},
  )
})

test('the judge of figures sees a box that lies on a line, and on another box', async () => {
  const figure = await laidOut(pictured('action X { action a; then action b; then action c; }').shown)
  const [, a, , c] = figure.nodes
  Object.assign(c, {x: a.x, y: a.y + a.height - 5})
  expect(faultsOf(figure)).toEqual(
    expect.arrayContaining([expect.stringContaining('overlaps'), expect.stringContaining('a line runs through')]),
  )
})
