/**
 * The one rule for who is newer. A *cell* is one thing with one value, such as a member's name or a box's place. The
 * ledger lists the values that SysON has held for it. The rule walks the cell through the history of `HEAD` and then
 * the working file, and moves along the ledger wherever it meets one of those values.
 */
import type {Entry, Evidence} from './evidence'
import {WAYS, type Verdict} from './verdict'
import {walk, writersOf} from './walk'
import {reasonFor} from './weigh'
import {withoutWithdrawn} from './withdrawn'

export function decide(evidence: Evidence): Verdict {
  const {versions, valueIn, isShallow} = evidence
  const working = versions.at(-1)
  if (!working || valueIn(working) === evidence.ledger.at(-1)?.value)
    return {way: 'same', reason: 'same', unseen: [], isFinal: true}
  const writers = writersOf(evidence)
  const writer = writers.get(working) ?? working
  const ledger = withoutWithdrawn(evidence, writers, writer)
  const progress = walk(evidence, ledger, writers)
  const {at, base} = progress
  const [found, seen] = reasonFor(evidence, ledger, progress, writer)

  // An older commit that was not read may have had one of the values that the walk has not reached.
  const unread = versions.filter(({isCut}) => isCut)
  const mayHaveBeenSeen = ({age, time}: Entry): boolean =>
    unread.some(({existedBy}) => age === 'unknown' || (time < existedBy && !(age === 'unpulled' && isShallow)))
  const isOpen = WAYS[found] !== 'out' && found !== 'sent before' && ledger.slice(at + 1).some(mayHaveBeenSeen)
  const reason = isOpen && isShallow ? 'shallow' : found
  const isEdit = WAYS[found] === 'out' && found !== 'taken back'
  const isWriterUnknown = !!writer.isCut || (!!writer.isPull && writer.parents.some(({isCut}) => isCut))
  // A deletion in an older commit would make it an edit, which other clones must not send again.
  const mayBeEdit = found === 'taken back' && ledger.slice(at + 1).some(mayHaveBeenSeen)
  const needsWriter = (isEdit && isWriterUnknown) || (found === 'forgotten' && unread.length > 0)
  return {
    way: WAYS[reason],
    reason,
    unseen: ledger.slice(seen + 1),
    lastSeen: ledger[seen],
    lastHeld: ledger.slice(0, seen + 1).findLast(({value}) => value !== undefined)?.value,
    writer,
    base,
    isFinal: !isOpen && !mayBeEdit && !needsWriter && !(progress.lacksBase && WAYS[found] !== 'out'),
  }
}
