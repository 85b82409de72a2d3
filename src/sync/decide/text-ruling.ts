/** The ruling on one model file: which side is newer in each of its cells, why, and what a merge of the two gives. */
import {languageOfPath} from '../../sysml/language/language'
import {mergeLines, type Merged, type Side} from '../../sysml/merge/conflicts'
import {mergeAligned} from '../../sysml/merge/merge'
import {Findings, type Finding} from './findings'
import {FILE} from './ledger'
import {jointVerdict, memberVerdicts, verdictsIn} from './member-verdicts'
import type {Verdict, Way} from './verdict'
import {alignByVerdicts} from './ruled-merge'
import {evidenceOn, type TextFacts} from './text-evidence'

export interface TextRuling {
  isFinal: boolean
  /** False if nothing shows that the file and the document have a past in common. */
  isRelated: boolean
  /** For a file that only one side has, this is about all of it. */
  path: Way
  /** `conflict` if some cells go out and others come in, though they may well merge. */
  text: Way
  findings: Finding[]
  /** The text that was judged, with all that comes in. */
  merge: (prefer: Side | undefined) => Merged
}

function jointWay(verdicts: readonly Verdict[]): Way {
  const ways = new Set(verdicts.map(({way}) => way).filter((way) => way !== 'same'))
  return ways.size > 1 ? 'conflict' : ([...ways][0] ?? 'same')
}

export function ruleOnText(facts: TextFacts): TextRuling {
  const {local, held} = facts
  const evidence = evidenceOn(facts)
  const {timeline, isRelated} = evidence
  const found = new Findings(facts, evidence)
  const path = timeline.verdictOn(FILE, 'path')
  const unmerged = (prefer: Side | undefined): Merged =>
    mergeLines('', local?.text ?? '', held.text?.text ?? '', {prefer})

  if (!local || !held.text) {
    const isDeletion = path.way === 'out' && path.reason !== 'taken back'
    const members = local || path.way === 'in' ? [] : memberVerdicts(evidence, isDeletion ? path.writer : undefined)
    const whole = jointVerdict([path, ...(local ? [timeline.verdictOn(FILE, 'text')] : members.flatMap(verdictsIn))])
    const inside = whole.way === 'in' ? [] : found.ofMembers(members).filter(({way}) => way === whole.way)
    const findings = [...found.ofFile(whole), ...inside]
    return {isFinal: whole.isFinal, isRelated, path: whole.way, text: whole.way, findings, merge: unmerged}
  }
  const members = memberVerdicts(evidence)
  // Two texts can also differ in what no member's cell covers.
  const rest = members.length === 0 ? [timeline.verdictOn(FILE, 'text')] : []
  const verdicts = [...members.flatMap(verdictsIn), ...rest]
  const language = languageOfPath(local.path)
  return {
    isFinal: isRelated && [path, ...verdicts].every(({isFinal}) => isFinal),
    isRelated,
    path: path.way,
    text: jointWay(verdicts),
    findings: [
      ...found.ofFile(path, 'path'),
      ...found.ofMembers(members),
      ...rest.flatMap((verdict) => found.ofFile(verdict, 'spacing')),
    ],
    merge: (prefer) => mergeAligned(alignByVerdicts(evidence, members), {prefer, language}) ?? unmerged(prefer),
  }
}
