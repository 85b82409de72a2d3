/** Reads every version of a model file into cells, and puts them on a timeline. */
import type {State} from '../../syson/project/ledger-page'
import {serialsOf, textHash} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import type {FilePast} from '../../workspace/git/past'
import type {Journal, Sync} from '../../workspace/journal'
import {identify, NO_MEMBERS, type Clues, type Members} from './identify'
import {Identities} from './identities'
import {FILE} from './ledger'
import {MEANING, stateOfFile, TOP} from './member-cells'
import type {Value} from './evidence'
import {hasText, type CurrentPage, type Held} from './text-page'
import {heldAt, sightingsOf} from './text-sightings'
import {Timeline, type Facts, type OwnSync, type Reading, type Sighting, type Viewpoint} from './timeline'
import {hasTrace} from './traces'

export interface TextFacts {
  /** It has no conflict markers and no syntax error. */
  local: FileVersion | undefined
  held: Held
  current: CurrentPage
  journal: Journal
  firstText: string | undefined
  past: FilePast
  viewpoint: Viewpoint
}

export interface TextEvidence {
  timeline: Timeline<Members>
  identities: Identities
  remote: Members
  /** What SysON held at this clone's last sync, if there was one. */
  synced?: () => Members
  /** False if nothing shows that the file and the document have a past in common. */
  isRelated: boolean
}

class Reader {
  readonly identities: Identities
  readonly remote: Members
  private readonly heldTexts = new Map<string, Members>()

  constructor(private readonly facts: TextFacts) {
    const {text} = facts.held
    this.identities = new Identities(facts.current.page, facts.viewpoint.clone)
    this.remote = facts.current.remote ?? (text ? this.read(text, {elementIds: text.elementIds()}) : NO_MEMBERS)
    if (text) this.heldTexts.set(text.path + text.text, this.remote)
  }

  /** Without a document there are no members to compare, and the file's text counts as one cell. */
  read(version: FileVersion, clues: Clues): Members {
    if (this.facts.held.text) return identify(this.identities, version, clues)
    return {...NO_MEMBERS, contents: new Map([[FILE, stateOfFile(version)]])}
  }

  /** For a text that SysON once held. Its members are told by those of the text that came `next`. */
  readHeld(version: FileVersion | undefined, next = this.remote): Members {
    if (!version) return NO_MEMBERS
    const key = version.path + version.text
    const members = this.heldTexts.get(key) ?? this.read(version, {parents: [{...next, vacated: new Map()}]})
    this.heldTexts.set(key, members)
    return members
  }

  /** Oldest first. The names in them become known too. */
  readSightings(): (Sighting & {sync?: Sync})[] {
    const {current, held, journal, past, firstText} = this.facts
    const found = sightingsOf({page: current.page, stamp: held.stamp, journal, past, firstText})
    let next = this.remote
    const latestFirst = found.toReversed().map(({version, sync, ...when}) => {
      const members = this.readHeld(version, next)
      for (const [thing, state] of members.contents) this.identities.learn(thing, state)
      if (version) next = members
      const pusher = sync?.isOwn ? {branch: sync.branch} : undefined
      return {...when, sync, pusher, isOwn: sync?.isOwn, contents: members.contents}
    })
    return latestFirst.reverse()
  }
}

/** What the user kept against SysON's side at this sync. */
function keptAt({kept, path, text = '', remoteText}: Sync, local: FileVersion | undefined): OwnSync['kept'] {
  // Where the two texts only meant the same, the file's spelling is the user's choice.
  if (remoteText !== undefined) return {file: {path, text}}
  return !kept?.traces || kept.settled || hasTrace(local?.text ?? '', kept.traces) ? kept : undefined
}

/** Whether two texts say the same of some member, where none of the `others` says that. */
function sharesChange(first: Reading, second: Reading, others: readonly Reading[]): boolean {
  const things = new Set([first, ...others].flatMap(({contents}) => [...contents.keys()]))
  const valueIn = ({contents}: Reading, thing: string, aspect: string): Value => contents.get(thing)?.[aspect]
  const isShared = (thing: string, aspect: string): boolean =>
    valueIn(first, thing, aspect) === valueIn(second, thing, aspect) &&
    others.every((other) => valueIn(other, thing, aspect) !== valueIn(first, thing, aspect))
  return [...things].some((thing) => MEANING.some((aspect) => isShared(thing, aspect)))
}

function isRelated(
  {local, held, journal, past, viewpoint}: TextFacts,
  wasHeld: (version: FileVersion) => boolean,
): boolean {
  const committed = past.commits.flatMap(({file}) => file ?? [])
  return (
    journal.length > 0 ||
    (held.page.time > 0 && committed.length > 0) ||
    [local, ...committed].some((version) => version && wasHeld(version)) ||
    held.page.events.some(({pusher}) => pusher?.clone !== undefined && pusher.clone === viewpoint.clone)
  )
}

/**
 * A pull changes only members that SysON has. So if a pull's commit changes a member that seemed new, that member is the
 * one of SysON's that went from the one value to the other, under a name that it got in Git. Returns whether there was any.
 */
function learnFromPulls(timeline: Timeline<Members>, identities: Identities): boolean {
  const said = (state: State | undefined): State => ({declaration: state?.declaration, value: state?.value})
  const found = timeline.pulledChanges().flatMap(([before, after]) =>
    [...after.contents].flatMap(([seeming, now]) => {
      const old = before.contents.get(seeming)
      if (
        !old ||
        !now.key ||
        identities.has(seeming) ||
        (old.declaration === now.declaration && old.value === now.value)
      )
        return []
      const [thing, rival] = identities.thatHeld(said(old), said(now)).filter((one) => !after.contents.has(one))
      return thing !== undefined && rival === undefined ? {thing, key: now.key} : []
    }),
  )
  for (const {thing, key} of found) identities.learnName(thing, key)
  return found.length > 0
}

/** A member that someone changed, and kept against its deletion in a conflict, has something that SysON has never held. */
function addsOnlyHeld(identities: Identities, thing: string, version: Members, parent: Members): boolean {
  const isHeld = (id: string, aspects: readonly string[]): boolean =>
    identities.hasHeld(id, Object.fromEntries(aspects.map((aspect) => [aspect, version.contents.get(id)?.[aspect]])))
  if (thing === FILE) return isHeld(FILE, ['text'])
  const owner = version.contents.get(thing)?.owner
  if (owner !== undefined && owner !== TOP && !parent.contents.has(owner))
    return addsOnlyHeld(identities, owner, version, parent)
  const isHeldWhole = (id: string): boolean =>
    isHeld(id, [...MEANING, 'order']) &&
    (version.nodes.get(id)?.children ?? []).every((child) => isHeldWhole(version.ids.get(child) ?? ''))
  return isHeldWhole(thing)
}

export function evidenceOn(facts: TextFacts): TextEvidence {
  const {local, held, current, journal, past, firstText, viewpoint} = facts
  const reader = new Reader(facts)
  const sightings = reader.readSightings()
  const ownSync = (sync: Sync): OwnSync => ({
    time: sightings.find((sighting) => sighting.sync === sync)?.time ?? sync.ledger?.time ?? 0,
    commits: sync.commits ?? (sync.head ? [sync.head] : []),
    waiting: sync.isOwn ? undefined : (sync.waiting ?? []),
    kept: keptAt(sync, local),
    isShownBy: (version, parents) => sharesChange(reader.readHeld(heldAt(sync)), version, parents),
  })
  const last = journal.at(-1)
  const first = past.commits.length > 0 ? journal.find(({text}) => text !== undefined) : last
  const synced = last && (() => reader.readHeld(heldAt(last)))
  const stamped = new Set([firstText, ...serialsOf(held.stamp).keys()])
  const wasHeld = ({text}: FileVersion): boolean => hasText(current.page, text) || stamped.has(textHash(text))
  const timelineFacts: Facts<Members> = {
    isBeyondRecognition: (before, after) =>
      before.name !== after.name && (before.declaration !== after.declaration || before.value !== after.value),
    addsOnlyHeld: (thing, version, parent) => addsOnlyHeld(reader.identities, thing, version, parent),
    page: current.page,
    notedUntil: current.notedUntil,
    sightings,
    syncs: journal.map(ownSync),
    firstSynced: first && {...ownSync(first), read: () => reader.readHeld(heldAt(first))},
    lastSynced: synced,
    past,
    local,
    wasHeld,
    viewpoint,
    read: (version, parents, {isWorking, writtenAt, afterSync = -1}) => {
      const before = journal[afterSync]
      if (version)
        return reader.read(version, {
          parents,
          isWorking,
          writtenAt,
          synced: before && (() => reader.readHeld(heldAt(before))),
        })
      // A commit may have had the file under a path that nobody remembers, so its members have not gone for that.
      const [parent = NO_MEMBERS] = local ? parents : []
      return {...parent, contents: new Map([...parent.contents].filter(([thing]) => thing !== FILE))}
    },
  }
  const firstLook = new Timeline(timelineFacts)
  const timeline = learnFromPulls(firstLook, reader.identities) ? new Timeline(timelineFacts) : firstLook
  return {timeline, identities: reader.identities, remote: reader.remote, synced, isRelated: isRelated(facts, wasHeld)}
}
