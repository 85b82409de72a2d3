/**
 * Tells a conflict that the user has settled from one that Git has taken away. Git puts the committed text in the place
 * of the marked one, so only a way in which the marked text differed from that shows that a later text was edited from it.
 */
import {settleConflicts} from '../../sysml/merge/conflicts'
import {conflictMarkerIn} from '../../sysml/syntax/parse'
import type {FileVersion} from '../../workspace/git/history'
import type {Journal, Sync} from '../../workspace/journal'
import {shortHash} from '../../local/commits'

const MOST_TRACES = 40

function linesOf(text: string): Set<string> {
  return new Set(text.split('\n').map((line) => shortHash(line.trim())))
}

/** `=HASH` stands for a whole text, `+HASH` for a line that is there, and `-HASH` for one that is not. */
export function tracesOf(marked: string, committed: string): string[] {
  const [known, stillOurs] = [linesOf(committed), linesOf(settleConflicts(marked, 'ours'))]
  const sides = [settleConflicts(marked, 'ours'), settleConflicts(marked, 'theirs')].filter(
    (text) => text !== committed,
  )
  const traces = sides.flatMap((text) => {
    const lines = linesOf(text)
    const gained = [...lines].filter((line) => !known.has(line))
    const lost = [...known].filter((line) => !lines.has(line) && !stillOurs.has(line))
    return [`=${shortHash(text)}`, ...gained.map((line) => `+${line}`), ...lost.map((line) => `-${line}`)]
  })
  return [...new Set(traces)].slice(0, MOST_TRACES)
}

export function hasTrace(text: string, traces: readonly string[]): boolean {
  const lines = linesOf(text)
  return traces.some((trace) =>
    trace[0] === '=' ? trace === `=${shortHash(text)}` : lines.has(trace.slice(1)) === (trace[0] === '+'),
  )
}

/** Notes how the user has settled the conflicts that earlier pulls marked. The very same journal if there are none. */
export function withSettlements(journal: Journal, local: FileVersion | undefined): Journal {
  const isSettledNow = ({kept}: Sync): boolean =>
    !!local && !!kept?.traces && !kept.settled && conflictMarkerIn(local.text) < 0 && hasTrace(local.text, kept.traces)
  if (!journal.some(isSettledNow)) return journal
  return journal.map((sync) => (isSettledNow(sync) ? {...sync, kept: {...sync.kept, settled: local}} : sync))
}
