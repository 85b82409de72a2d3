import MarkdownIt from 'markdown-it'
import {markdown} from '../../../src/reports/review/markdown'
import {sarif} from '../../../src/reports/review/sarif'
import {ROVER, summary} from '../../support/folder'
import {EDITED, HOSTILE, reviewOf} from '../../support/reviews'

const TYPES = 'part def A; part def B; part x; part y; part z;'

test.each([
  ['part p : A;', 'part p : B;', 'type', 'A', 'B'],
  ['ref p = 1 + 2;', 'ref p default 3;', 'value', '1 + 2', 'default 3'],
  ['part p;', 'part p[0..*];', 'multiplicity', '', '[0..*]'],
  ['in item p;', 'out item p;', 'direction', 'in', 'out'],
  ['connection p connect x to y;', 'connection p connect x to z;', 'ends', 'x to y', 'x to z'],
  ['requirement p { doc /* old */ }', 'requirement p { doc /* new */ }', 'text', 'old', 'new'],
  ['part def p :> A;', 'abstract part def p :> B;', 'declaration', 'part def p :> A', 'abstract part def p :> B'],
  ['part p { ref a; ref b; }', 'part p { ref b; ref a; }', 'order', 'a, b', 'b, a'],
])('gives before and after for %j becoming %j', (from, to, aspect, before, after) => {
  expect(reviewOf(TYPES + from, TYPES + to).changes).toMatchObject([
    {change: 'modified', name: 'p', details: [{aspect, before, after}]},
  ])
})

test('shows full names when the same word now means another element', () => {
  const {changes} = reviewOf(
    'part def A; package P { part a : A; }',
    'part def A; package P { part a : A; part def A; }',
  )
  expect(changes[0].details).toEqual([{aspect: 'type', before: 'A', after: 'P::A'}])
})

test('sees no change in a renamed file, new notes or another spelling', () => {
  expect(
    reviewOf(
      {'a.sysml': 'package P { part def A; part a : A; }'},
      {'b.sysml': "// Note\npackage P {\n  part def A;\n  part a : P::'A';\n}"},
    ).changes,
  ).toEqual([])
})

test('counts what an added subtree holds, and puts first what needs a look', () => {
  const {changes, findings} = reviewOf(ROVER, EDITED)
  expect(summary(changes)).toEqual([
    'renamed Powertrain::Engine -> Powertrain::Motor',
    'added Powertrain::Panel',
    'modified Rover::Vehicle::dryMass',
    'modified Rover::Vehicle::wheels',
    'modified Limits::portable',
    'removed Limits',
  ])
  expect(changes[1]).toMatchObject({count: 1, package: 'Powertrain'})
  expect(findings.map(({code, message}) => `${code}: ${message}`)).toEqual([
    'lost-satisfy: requirement Limits::portable has lost its last satisfy',
    'requirement-text: requirement Limits::portable has another text',
  ])
})

test('finds a broken reference, a lost verify and a lost view, but not what was wrong before or is still covered', () => {
  const kept = 'part u : Unknown; part a : A; requirement r; requirement s; part p; satisfy s by p;'
  const {findings} = reviewOf(
    `${kept} satisfy s by a; part def A; view v; verification t { objective { verify r; } }`,
    kept,
  )
  expect(findings.map(({code}) => code)).toEqual(['broken-reference', 'lost-verify', 'diagram-loss'])
})

test('says what a change affects', () => {
  const model = (mass, limit) => `
    package P { part def Car { attribute mass = ${mass}; } part def Other; }
    part car : P::Car; attribute total = car.mass;
    requirement light { subject s : P::Car; } satisfy light by car; requirement unrelated { subject s : P::Other; }
    verification weigh { attribute limit = ${limit}; objective { verify light; } }
    view direct { expose P::Car; } view wide { expose P::**; } view elsewhere { expose P::Other; }`
  expect(reviewOf(model(1, 1), model(2, 2)).changes.map(({impact}) => impact)).toEqual([
    {satisfies: ['light'], verifies: [], subjectOf: ['light'], usedBy: ['total'], shownIn: ['direct', 'wide']},
    {satisfies: [], verifies: ['light'], subjectOf: [], usedBy: [], shownIn: []},
  ])
})

test('reports an invalid statement, compares the rest, and does not call its member removed', () => {
  const {diagnostics, changes} = reviewOf(
    'package P { part broken; ref b = 1; item gone; }',
    'package P { part broken : ; ref b = 2; }',
  )
  expect([diagnostics.length, ...summary(changes)]).toEqual([1, 'modified P::b', 'removed P::gone'])
})

test('Markdown fits one comment, and says how much it cut', () => {
  const model = (value) =>
    `package P { ${Array.from({length: 3000}, (_, at) => `attribute a${at} = ${value};`).join(' ')} }`
  const text = markdown(reviewOf(model(1), model(2)))
  expect(text.length).toBeLessThan(65_000)
  expect(text.match(/^- \*\*modified/gm).length + Number(/(\d+) more changes do not fit/.exec(text)[1])).toBe(3000)
  expect(text).toMatch(/<details>[^]*<\/details>/)
})

test('names and comments stay text in Markdown and SARIF', () => {
  const report = reviewOf(HOSTILE.before, HOSTILE.after)
  const rendered = new MarkdownIt({html: true, linkify: true}).render(markdown(report))
  expect(rendered).toContain('&lt;img src=x')
  expect(rendered.replace(/<code[^>]*>[^<]*<\/code>/g, '')).not.toMatch(/img|script|@all|#1|href/)
  const [{message, locations}] = sarif(report.findings, '1', {
    texts: new Map([['a.sysml', HOSTILE.after]]),
    pathOf: (file) => `my model/${file}`,
  }).runs[0].results
  expect(message.text).toContain('\\[a\\](b) {{0}}')
  expect(locations).toEqual([
    {
      physicalLocation: {
        artifactLocation: {uri: 'my%20model/a.sysml'},
        region: {startLine: 1, startColumn: expect.any(Number)},
      },
    },
  ])
})
