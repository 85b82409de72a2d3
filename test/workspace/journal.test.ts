import fc from 'fast-check'
import {JOURNAL_LENGTH, packJournal, unpackJournal, withSync} from '../../src/workspace/journal'

const entry = (text, more = {}) => ({path: 'a.sysml', label: 'a.sysml', text, ...more})

test('every text comes back from the packed form', () => {
  const text = fc.array(fc.constantFrom('a', 'b', '', 'part c;', '}')).map((lines) => lines.join('\n'))
  fc.assert(
    fc.property(fc.array(fc.option(text, {nil: undefined})), text, (texts, base) => {
      const journal = texts.map((one) => entry(one))
      expect(unpackJournal(packJournal(journal, base), base)).toEqual(journal)
    }),
    {seed: 1},
  )
})

test('a full journal keeps its first and its newest text, and a run of own pushes takes one entry', () => {
  let journal = []
  for (let count = 0; count < 100; count++) journal = withSync(journal, entry(`${count}`, {head: 'aa'}))
  expect([journal.length, journal[0].text, journal.at(-1).text]).toEqual([JOURNAL_LENGTH, '0', '99'])
  const pushed = [1, 2, 3].reduce((so, serial) => withSync(so, entry(`${serial}`, {isOwn: true, serial})), [entry('')])
  expect(pushed).toMatchObject([{text: ''}, {text: '3', firstSerial: 1}])
})

test.each([
  ['change nothing', () => 'pushed'],
  ['each change something', (at) => `pulled ${at}`],
])('a push stays apart from the pull before it, through later pulls that %s', (_, textAt) => {
  const start = [entry('first', {head: 'a'}), entry('pulled', {head: 'b'}), entry('pushed', {head: 'b', isOwn: true})]
  const later = Array.from({length: 2 * JOURNAL_LENGTH}, (_, at) => entry(textAt(at), {head: `c${at}`}))
  const journal = later.reduce((so, one) => withSync(so, one), start)
  expect([journal.length, journal.slice(0, 3), journal.at(-1)]).toEqual([JOURNAL_LENGTH, start, later.at(-1)])
})
