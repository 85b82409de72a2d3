import fc from 'fast-check'
import {bounded, emptyPage, withEvent} from '../../../src/sync/decide/ledger'
import {Timeline} from '../../../src/sync/decide/timeline'
import {storedPage, writePage} from '../../../src/syson/project/ledger-page'

const pageOf = (...versions) =>
  versions.reduce(
    (page, values, at) =>
      withEvent(page, new Map(Object.entries(values).map(([thing, value]) => [thing, {value}])), {commits: [`c${at}`]}),
    emptyPage('text', 'page'),
  )

/** `commits` are oldest first, each with the values of its file. The working file is as the last has it. */
function verdictOn(thing, page, commits) {
  const file = (values) => ({path: 'a', text: JSON.stringify(values)})
  const all = Object.entries(commits).map(([id, values], at, list) => ({
    id,
    parents: at > 0 ? [list[at - 1][0]] : [],
    author: '',
    message: '',
    file: file(values),
  }))
  const past = {
    commits: all.toReversed(),
    isComplete: true,
    isShallow: false,
    branch: '',
    elsewhere: [],
    editsElsewhere: new Map(),
    tips: [],
  }
  const read = ({text}) => ({contents: new Map(Object.entries(JSON.parse(text)).map(([id, value]) => [id, {value}]))})
  const facts = {
    page,
    notedUntil: page.time,
    sightings: [],
    syncs: [],
    past,
    local: all.at(-1).file,
    read,
    wasHeld: () => false,
    viewpoint: {projectId: 'p'},
  }
  return new Timeline(facts).verdictOn(thing, 'value').reason
}

test('a page comes back whole from its annotation', () => {
  const values = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('x', 'y', '-'))
  fc.assert(
    fc.property(fc.array(values), (versions) => {
      const source = writePage(pageOf(...versions))
      const page = storedPage('root', source).page()
      const statesOf = ({things}) => [...things].map(([id, rows]) => [id, rows.map(({time, state}) => [time, state])])
      expect([statesOf(page), writePage(page).length]).toEqual([statesOf(pageOf(...versions)), source.length])
    }),
    {seed: 1},
  )
})

test('a damaged page counts as none, and one of a newer release is refused', () => {
  const source = writePage(pageOf({a: 'x'}))
  expect(storedPage('root', source.replace('1 x', '1 y')).page()).toBeUndefined()
  expect(() => storedPage('root', source.replace('ledger/1', 'ledger/2'))).toThrow('newer syson-sync')
})

test('a page stays within its bounds however many values come and go', () => {
  const after = (count) => {
    let page = emptyPage('text', 'page')
    for (let at = 0; at < count; at++)
      page = bounded(
        withEvent(
          page,
          new Map([
            ['a', {value: `${at}`}],
            [`m${at}`, {value: 'x'}],
          ]),
          {commits: [`c${at}`]},
        ),
        20,
      )
    return writePage(page).length
  }
  expect(after(900)).toBeLessThan(after(200) * 1.1)
})

describe('what a page has forgotten is a conflict, and never goes out', () => {
  const versions = [{a: '0', horn: 'x'}, ...Array.from({length: 9}, (_, at) => ({a: `${at + 1}`}))]
  const [whole, page] = [pageOf(...versions), bounded(pageOf(...versions), 2)]

  test.each(['a', 'horn'])('for the old value of %s', (thing) => {
    expect(verdictOn(thing, whole, {c0: versions[0]})).toBe('replaced')
    expect(verdictOn(thing, page, {c0: versions[0]})).toBe(thing === 'a' ? 'both' : 'forgotten')
  })

  test('while a member that a recent commit adds does', () => {
    expect(verdictOn('bell', page, {c9: {a: '9'}, next: {a: '9', bell: 'x'}})).toBe('edited')
  })
})
