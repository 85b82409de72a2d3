/** The ruling on one model file: which side is newer in each of its cells, why, and what a merge of the two gives. */
import {subjectOf} from '../../model/members'
import {describe, excerptOf} from '../../sysml/describe'
import {languageOfPath} from '../../sysml/language'
import {mergeLines, type Merged, type Side} from '../../sysml/merge/conflicts'
import {fullNameOf, type Holder, type MemberNode} from '../../sysml/merge/member-tree'
import {mergeAligned} from '../../sysml/merge/merge'
import {serialsOf, textHash} from '../../syson/project/stamp'
import type {FilePast} from '../../workspace/git/past'
import type {Journal, Sync, Version} from '../../workspace/journal'
import {shortHash} from './commits'
import {Identities, NO_MEMBERS, type Clues, type Members} from './identity'
import {FILE} from './ledger'
import {FORM, stateOfFile} from './member-cells'
import {jointVerdict, memberVerdicts, verdictsIn, type MemberVerdicts, type Sides} from './member-verdicts'
import {reasonOf, type Why} from './reasons'
import type {Verdict, Way} from './rule'
import {alignByVerdicts} from './ruled-merge'
import {hasText, type CurrentPage, type Held} from './text-page'
import {heldAt, sightingsOf} from './text-sightings'
import {Timeline, type OwnSync, type Sighting, type Viewpoint} from './timeline'

export interface TextFacts {
  /** It has no conflict markers and no syntax error. */
  local: Version | undefined
  held: Held
  current: CurrentPage
  journal: Journal
  firstText: string | undefined
  past: FilePast
  viewpoint: Viewpoint
}

/** A verdict, and what it is about. */
export interface Finding extends Why {
  thing: string
  aspect: string
  /** The member's qualified name. Empty for the file itself. */
  name: string
  verdict: Verdict
  /** The side that has the member, if the other lacks it. */
  onlyIn?: 'local' | 'remote'
  /** What SysON has that the file lacks, such as `part def Car::Gearbox was added`. Missing inside another such member. */
  change?: string
  /** It is about spacing or order, and not about what the member says. */
  isForm: boolean
}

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

const CELL_NAMES: Record<string, string | undefined> = {owner: 'place', order: 'order of the members'}
const CHANGES: Record<string, string | undefined> = {name: 'renamed', owner: 'moved'}

/** Git may have taken the marked text away. It has not if the file has a line that only the marked text had. */
function settled({kept}: Sync, local: Version | undefined): OwnSync['kept'] {
  const lines = new Set(kept?.traces && local?.text.split('\n').map((line) => shortHash(line.trim())))
  return (kept?.traces?.some((trace) => lines.has(trace)) ?? true) ? kept : undefined
}

function sidesOf(facts: TextFacts): Sides & {synced?: () => Members; isRelated: boolean} {
  const {local, held, current, journal, past, firstText, viewpoint} = facts
  const {page} = current
  const identities = new Identities(page, viewpoint.clone)
  const remote =
    current.remote ?? (held.text ? identities.identify(held.text, {elementIds: held.text.elementIds()}) : NO_MEMBERS)
  // Without a document there are no members to compare, and the file's text counts as one cell.
  const identify = (version: Version, clues: Clues): Members =>
    held.text ? identities.identify(version, clues) : {...NO_MEMBERS, contents: new Map([[FILE, stateOfFile(version)]])}
  const readings = new Map<string, Members>(held.text ? [[held.text.path + held.text.text, remote]] : [])
  const readHeld = (version: Version | undefined, next = remote): Members => {
    if (!version) return NO_MEMBERS
    const members =
      readings.get(version.path + version.text) ?? identify(version, {parents: [{...next, vacated: new Set()}]})
    readings.set(version.path + version.text, members)
    return members
  }

  const times = new Map<Sync | undefined, number>()
  const sightings: Sighting[] = []
  let next = remote
  for (const {version, time, serial, commits, sync} of sightingsOf({
    page,
    stamp: held.stamp,
    journal,
    past,
    firstText,
  }).reverse()) {
    const members = readHeld(version, next)
    for (const [thing, state] of members.contents) identities.learn(thing, state)
    const pusher = sync?.isOwn ? {branch: sync.branch} : undefined
    sightings.unshift({time, serial, commits, pusher, isOwn: sync?.isOwn, contents: members.contents})
    times.set(sync, time)
    if (version) next = members
  }
  const ownSync = (sync: Sync): OwnSync => ({
    time: times.get(sync) ?? sync.ledger?.time ?? 0,
    commits: sync.commits ?? (sync.head ? [sync.head] : []),
    waiting: sync.isOwn ? undefined : (sync.waiting ?? []),
    // Where the two texts only meant the same, the file's spelling is the user's choice.
    kept: sync.remoteText === undefined ? settled(sync, local) : {file: {path: sync.path, text: sync.text ?? ''}},
  })
  const [first, last] = [
    past.commits.length > 0 ? journal.find(({text}) => text !== undefined) : journal.at(-1),
    journal.at(-1),
  ]
  const synced = last && (() => readHeld(heldAt(last)))
  const knownTexts = new Set([firstText, ...serialsOf(held.stamp).keys()])
  const wasHeld = ({text}: Version): boolean => hasText(page, text) || knownTexts.has(textHash(text))
  const timeline = new Timeline<Members>({
    ...{page, notedUntil: current.notedUntil, sightings, past, local, wasHeld, viewpoint},
    syncs: journal.map(ownSync),
    firstSynced: first && {...ownSync(first), read: () => readHeld(heldAt(first))},
    lastSynced: synced,
    read: (version, parents, {isWorking, isAfterSync}) => {
      if (version) return identify(version, {parents, isWorking, synced: isAfterSync ? synced : undefined})
      // A commit may have had the file under a path that nobody remembers, so its members have not gone for that.
      const [parent = NO_MEMBERS] = local ? parents : []
      return {...parent, contents: new Map([...parent.contents].filter(([thing]) => thing !== FILE))}
    },
  })
  const versions = [local, ...past.commits.map(({file}) => file)].filter((version) => version !== undefined)
  const isRelated =
    journal.length > 0 ||
    versions.some(wasHeld) ||
    page.events.some(({pusher}) => pusher?.clone !== undefined && pusher.clone === viewpoint.clone) ||
    (held.page.time > 0 && past.commits.some(({file}) => file))
  return {timeline, identities, remote, synced, isRelated}
}

function nameOf(holder: Holder | undefined): Pick<Finding, 'name' | 'what' | 'line'> {
  if (!holder || !('member' in holder)) return {name: '', what: 'the file', line: 1}
  const node = holder as MemberNode
  const what = excerptOf(node.member) ?? describe(subjectOf(node.member))
  return {name: fullNameOf(node), what, line: node.text.slice(0, node.statement.start).split('\n').length}
}

function jointWay(verdicts: readonly Verdict[]): Way {
  const ways = new Set(verdicts.map(({way}) => way).filter((way) => way !== 'same'))
  return ways.size > 1 ? 'conflict' : ([...ways][0] ?? 'same')
}

export function ruleOnText(facts: TextFacts): TextRuling {
  const {local, held, past} = facts
  const sides = sidesOf(facts)
  const {timeline, synced, isRelated} = sides
  const file = (local ?? held.text)?.path ?? ''
  const findingOf = (
    member: Omit<MemberVerdicts, 'cells'>,
    aspect: string,
    verdict: Verdict,
    cell?: string,
  ): Finding[] => {
    const {thing} = member
    const {way, reason, writer} = verdict
    if (way === 'same') return []
    const valueIn = ({contents}: Members): string | undefined => contents.get(thing)?.[aspect]
    const isArrival = synced ? valueIn(synced()) !== valueIn(timeline.local) : timeline.isLatest(writer)
    const isForm = FORM.some((form) => form === aspect)
    const isThere =
      thing === FILE ? {here: !!local, inSyson: !!held.text} : {here: !!member.local, inSyson: !!member.remote}
    const {name, what, line} = nameOf(member.local ?? member.remote)
    const isStale = way === 'in' && !isForm && !facts.viewpoint.isLate && (reason === 'twin' || isArrival)
    const subject = cell ? `the ${CELL_NAMES[cell] ?? cell} of ${what}` : what
    const onlyIn = isThere.here === isThere.inSyson ? undefined : isThere.here ? 'local' : 'remote'
    const verb = onlyIn === 'local' ? 'removed' : onlyIn && way === 'in' ? 'added' : (CHANGES[cell ?? ''] ?? 'modified')
    const change =
      name && !isForm && !member.isInside ? `${nameOf(member.remote ?? member.local).what} was ${verb}` : undefined
    return [
      {
        file,
        line,
        onlyIn,
        change,
        what: subject,
        way,
        reason: reasonOf(verdict, isThere, past.branch),
        isStale,
        thing,
        aspect,
        name,
        verdict,
        isForm,
      },
    ]
  }
  const findingsOf = (member: MemberVerdicts): Finding[] =>
    member.whole
      ? findingOf(member, 'name', member.whole)
      : [...member.cells].flatMap(([aspect, verdict]) => findingOf(member, aspect, verdict, aspect))
  const path = timeline.verdictOn(FILE, 'path')
  const unmerged = (prefer: Side | undefined): Merged =>
    mergeLines('', local?.text ?? '', held.text?.text ?? '', {prefer})

  if (!local || !held.text) {
    const isDeletion = path.way === 'out' && path.reason !== 'taken back'
    const members = local || path.way === 'in' ? [] : memberVerdicts(sides, isDeletion ? path.writer : undefined)
    const whole = jointVerdict([path, ...(local ? [timeline.verdictOn(FILE, 'text')] : members.flatMap(verdictsIn))])
    const inside = whole.way === 'in' ? [] : members.flatMap(findingsOf).filter(({way}) => way === whole.way)
    const findings = [...findingOf({thing: FILE}, 'path', whole), ...inside]
    return {isFinal: whole.isFinal, isRelated, path: whole.way, text: whole.way, findings, merge: unmerged}
  }
  const members = memberVerdicts(sides)
  const spacing = members.length === 0 ? [timeline.verdictOn(FILE, 'text')] : []
  const verdicts = [...members.flatMap(verdictsIn), ...spacing]
  const [text, ofMembers] = [jointWay(verdicts), members.flatMap(findingsOf)]
  const told = new Set(ofMembers.flatMap(({aspect, way}) => (aspect === 'spacing' ? [] : way)))
  return {
    isFinal: isRelated && [path, ...verdicts].every(({isFinal}) => isFinal),
    isRelated,
    path: path.way,
    text,
    findings: [
      ...findingOf({thing: FILE}, 'path', path, 'path'),
      // Spacing changes with a member's neighbours, which say more.
      ...ofMembers.filter(({aspect, way}) => aspect !== 'spacing' || !told.has(way)),
      ...spacing.flatMap((verdict) => findingOf({thing: FILE}, 'spacing', verdict, 'spacing')),
    ],
    merge: (prefer) =>
      mergeAligned(alignByVerdicts(sides, members, prefer), {prefer, language: languageOfPath(local.path)}) ??
      unmerged(prefer),
  }
}
