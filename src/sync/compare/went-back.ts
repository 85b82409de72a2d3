/** A server that holds less than this clone has seen there has gone back, as after a restored backup. That is nobody's edit. */
import {SyncError, type NextStep} from '../../errors'
import type {Page} from '../../syson/project/ledger-page'
import {lineageOf, textHash} from '../../syson/project/stamp'
import type {Sync} from '../../workspace/journal'
import {FILE} from '../decide/ledger'
import type {Held} from '../decide/text-page'
import {isInStep, listed, type FileState} from './file-state'

/** Whether the page still has what SysON held at this sync. It may have grown again since it went back. */
function isLost({ledger, text, remoteText}: Sync, page: Page): boolean {
  if (ledger?.page !== page.id) return false
  const row = page.things.get(FILE)?.findLast(({time}) => time <= ledger.time)
  const isOther =
    !!row && !ledger.isBehind && row.state?.text !== (text === undefined ? undefined : textHash(remoteText ?? text))
  return ledger.time > page.time || isOther
}

/** `hasLedger` says whether any document of the project has a page. Those remember a document that is deleted. */
export function hasGoneBack({journal, document}: FileState, {page}: Held, hasLedger: boolean): boolean {
  const last = journal.at(-1)
  if (!last) return false
  if (!document) return last.text !== undefined && !!last.ledger && page.time === 0 && hasLedger
  const hasLostPush = !last.ledger && !!document.stamp?.lineage && (last.serial ?? 0) > lineageOf(document.stamp).serial
  return hasLostPush || journal.some((sync) => isLost(sync, page))
}

export const WAYS_OUT: NextStep[] = [
  ['syson-sync push --force', 'send your files to SysON again'],
  ['syson-sync pull --theirs', 'accept it, and make your files like SysON'],
]

export function goneBackMessage(files: readonly FileState[]): string {
  return `SysON has gone back to an earlier state of ${listed(files)}, as after a restored backup. Your files have what it has lost.`
}

/** `outcome` is how the message starts, such as `Not pulled`. */
export function requireNotGoneBack(files: readonly FileState[], outcome: string): void {
  const lost = files.filter((file) => file.hasGoneBack && !isInStep(file))
  if (lost.length === 0) return
  throw new SyncError('refused', `${outcome}: ${goneBackMessage(lost)}`, WAYS_OUT)
}
