/** Names what looks like a change made here, and stays behind because SysON has gone on from it. */
import {addTo} from '../../model/groups'
import type {Why} from '../decide/reasons'
import type {Link} from '../link/link'

const MOST_NAMED = 5

/** `isOverwritten` after a pull, which has put SysON's values in the files. */
export function warnOfStale({reporter}: Link, all: readonly Why[], isOverwritten: boolean): void {
  const byFile = new Map<string, Why[]>()
  for (const why of all) if (why.isStale) addTo(byFile, why.file, why)
  for (const [file, stale] of byFile) {
    const lines = stale.slice(0, MOST_NAMED).map(({what, reason}) => `  ${what}: ${reason}`)
    if (stale.length > lines.length) lines.push(`  and ${stale.length - lines.length} more`)
    const way = `${isOverwritten ? 'put it back in the file and ' : ''}run 'syson-sync push --force' on that file`
    reporter.warn(
      [
        `${file} ${isOverwritten ? 'was' : 'is'} behind SysON here, so SysON's version stays:`,
        ...lines,
        `To send yours after all, ${way}.`,
      ].join('\n'),
    )
  }
}
