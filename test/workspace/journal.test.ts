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
  const push = (time) => entry(`${time}`, {isOwn: true, ledger: {page: 'p', time}})
  expect([1, 2, 3].reduce((so, time) => withSync(so, push(time)), [entry('')])).toEqual([entry(''), push(3)])
})
