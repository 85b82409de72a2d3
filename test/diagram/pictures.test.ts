// Pictures that are made from the model's meaning: of views with no diagram file, and of any other element.
import fc from 'fast-check'
import {ModelVersion} from '../../src/analysis/model-version'
import {readDiagramFile} from '../../src/diagram/file/file'
import {laidOut} from '../../src/diagram/layout/figures'
import {pictureOfElement, pictureOfView, shortfallsOf} from '../../src/diagram/meaning/pictures'
import {LINES} from '../../src/diagram/scene/notation'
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

test('a box of a kind that the user has defined shows that keyword', () => {
  const {shown} = pictured('metadata def Crop; package X { #Crop def Apple; #Crop pear; }')
  expect(shown.nodes.map(({label}) => label)).toEqual(['«#Crop def»\nApple', '«#Crop»\npear'])
})

const MODES = 'state def Modes { entry; then off; state off; then state on; }'

test.each([
  ['StateTransitionView', 'exhibit state modes : Modes;', ['start > off', 'off > on']],
  ['StateTransitionView', 'part inner { exhibit modes; }', ['start > off', 'off > on']],
  ['ActionFlowView', 'perform action job : Job;', ['fill > drain']],
])('a %s of a part with `%s` shows the inside that this inherits', (kind, member, expected) => {
  const {edges} = pictured(`${MODES} state modes : Modes; action def Job { action fill; then action drain; }
    part def X { ${member} } view v : ${kind} { expose X; }`)
  expect(edges).toEqual(expected)
})

test.each(['expose X;', 'expose X; expose Modes;'])('a machine that two parts exhibit is drawn once: %s', (exposes) => {
  const {edges} = pictured(`${MODES} part X { part a { exhibit state m : Modes; } part b { exhibit state m : Modes; } }
    view v : StateTransitionView { ${exposes} }`)
  expect(edges).toEqual(['start > off', 'off > on'])
})

test('a state view of a part leaves out the actions that it performs', () => {
  const {nodes} = pictured(`part X { exhibit state modes { state on; } perform action job { action fill; } }
    view v : StateTransitionView { expose X; }`)
  expect(nodes).toEqual(['X', 'modes', 'on'])
})

test.each([
  'state X { state a; then state b { state c; } transition first b then a; transition first b then b; }',
  'action X { first start; then action a { action b; } then action c { action d; } then done; }',
  'state X { state a; accept Long_long_signal then a; accept Another_long_signal then a; }',
])('lines end at the sides of boxes, and cross no words: %s', async (text) => {
  expect(faultsOf(await laidOut(pictured(text).shown))).toEqual([])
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

test('steps with no line between them keep the order of the text', async () => {
  const names = ['aVeryLongNameForTheFirstStep', 'b', 'aRatherLongThirdOne', 'd']
  const {nodes} = await laidOut(pictured(`action X { ${names.map((name) => `action ${name};`).join(' ')} }`).shown)
  const read = nodes.slice(1).toSorted((a, b) => a.y - b.y || a.x - b.x)
  expect(read.map(({words}) => words.lines.at(-1))).toEqual(names)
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

test.each([
  '#derivation connection { end #original ::> a; end #derive ::> b; }',
  '#derivation connection { end #derive ::> b; end #original ::> a; }',
  'connection : DerivationConnections::Derivation connect a to b;',
])('a derivation is a dashed arrow to the original requirement: %s', (derivation) => {
  const {edges, shown} = pictured(
    `package R { requirement a; requirement b; ${derivation} } view v : GeneralView { expose R::a; expose R::b; }`,
  )
  expect([edges, LINES[shown.edges[0].line].style]).toEqual([['b > a «derive»'], 'Dash'])
})

test("a part's requirements and concerns have compartments, which a diagram file can show", () => {
  const text = 'part def Car { requirement light; concern noise; } view v { expose Car; }'
  const {terms} = ModelVersion.of(new Map([['a.sysml', text]]), withStandIns())
  const file = readDiagramFile(
    'syson-sync diagram 1\nview v\nnode Car | at 0 0\nnode Car / [requirements] | shown\nnode Car / [concerns] | shown\n',
  )
  const {nodes} = pictureOfView(terms.find('v'), terms, file).shown
  expect(nodes.slice(1).map(({label}) => label)).toEqual(['requirements', 'light', 'concerns', 'noise'])
})
