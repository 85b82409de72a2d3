import {markdown} from '../../../src/reports/review/markdown'
import {ROVER, ROVER_VIEWS} from '../../support/folder'
import {EDITED_VIEWS, HOSTILE, reviewOf} from '../../support/reviews'

const BEFORE = {...ROVER, ...ROVER_VIEWS}
const marked = (marks) => [...marks].map(([key, {change}]) => `${change} ${key.replace(/\w+::/g, '')}`).sort()

test('it lists the views whose picture changed, and marks what changed in each', () => {
  const {views, changes} = reviewOf(BEFORE, EDITED_VIEWS)
  expect(views.map(({view, change, file}) => `${change} ${view} ${file}`)).toEqual([
    'rearranged RoverViews::modes diagrams/RoverViews.modes.diagram',
    'modified RoverViews::power diagrams/RoverViews.power.diagram',
    'modified RoverViews::structure diagrams/RoverViews.structure.diagram',
  ])
  expect(marked(views[0].marks.after)).toEqual(['moved node driving'])
  expect(marked(views[2].marks.after)).toEqual([
    'added node Panel',
    'modified node Motor',
    'modified node Vehicle / [attributes] / dryMass',
    'modified node engine',
    'modified node wheels',
  ])
  expect(marked(views[2].marks.before)).toEqual(
    expect.arrayContaining(['removed node Wheel', 'removed edge [typing] wheels -> Wheel']),
  )
  expect(changes[views[2].marks.after.get('node Rover::Vehicle::engine').at]).toMatchObject({
    change: 'renamed',
    name: 'Powertrain::Motor',
  })
})

test('a change that no view shows lists none, and a new connection is an edge before any push', () => {
  const edited = (from, to) =>
    reviewOf(BEFORE, {...BEFORE, 'rover.sysml': ROVER['rover.sysml'].replace(from, to)}).views
  expect(edited('part scout', 'part explorer')).toEqual([])
  expect(marked(edited('state modes', 'connect engine to wheels; state modes')[0].marks.after)).toEqual([
    'added edge [connection] engine -> wheels',
  ])
})

test('a view with no file shows a new step, and messages that have changed places', () => {
  const model = (step, order) => `action go { action a; ${step} } view steps { expose go; }
    occurrence talk { part a; part b; message m from a to b; message n from b to a; ${order} } view talks { expose talk; }`
  const [steps, talks] = reviewOf(model('', 'first m then n;'), model('then action b;', 'first n then m;')).views
  expect(marked(steps.marks.after)).toEqual(['added edge [succession] go / a -> go / b', 'added node go / b'])
  expect(talks.view).toBe('talks')
})

test('changed requirements have one table, with what satisfies and verifies each', () => {
  const model = (text, more) =>
    `package P { part car; requirement <R1> light { doc /* ${text} */ } satisfy light by car; verification def Weigh { objective { verify light; } } ${more} }`
  const report = reviewOf(
    model('Under 50 kg.', 'requirement def <R2> Old { attribute a; attribute b; }'),
    model('Under 60 kg | 130 lb.', 'package Q { requirement <R3> fresh; }'),
  )
  expect(markdown(report).match(/^\|.*/gm).slice(2)).toEqual([
    '| `R1` | `P::light` modified | `Under 50 kg.` | `Under 60 kg \\| 130 lb.` | `P::car` | `P::Weigh` |',
    '| `R3` | `P::Q::fresh` added | (none) | (none) |  |  |',
    '| `R2` | `P::Old` removed | (none) | (none) |  |  |',
  ])
  expect(
    markdown(reviewOf(HOSTILE.before, HOSTILE.after))
      .match(/^\|.*/gm)[2]
      .match(/(?<!\\)\|/g),
  ).toHaveLength(7)
})
