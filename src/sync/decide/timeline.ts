/** Puts together the evidence on one file: its page of the ledger, its past in Git, and this clone's syncs of it. */
import {authorHashes, changeHash, pulledHashes, shortCommit, userHashes} from '../../local/commits'
import type {LedgerEvent, Page, Pusher, State} from '../../syson/project/ledger-page'
import type {FileVersion} from '../../workspace/git/history'
import type {FilePast, PastCommit} from '../../workspace/git/past'
import {FORGOTTEN, type CellEdit, type Entry, type Pull, type Value, type Version} from './evidence'
import type {Contents} from './ledger'
import {decide} from './rule'
import type {Verdict} from './verdict'

/** Less than the time between any two entries. */
const MOMENT = 1e-6

/** Who asks, and for what kind of push. */
export interface Viewpoint {
  projectId: string
  /** The folder has no other remote. */
  isOnlyProject: boolean
  /** This clone's ID, once it has pushed to the project. */
  clone: string | undefined
  isMerging?: boolean
  /** `push --merge` has sent `HEAD` already, or a commit that came after it. */
  isLate?: boolean
  /** It was `HEAD` itself, and none after it. That push may have failed after the text, and before the diagrams. */
  isRerun?: boolean
}

export interface Reading {
  contents: Contents
}

/** What SysON held at a time of which the ledger says nothing, as after a pull by someone who may only read. */
export interface Sighting {
  /** A fraction, since it lies between two events. */
  time: number
  contents: Contents
  /** It says nothing of the things that it lacks. */
  isPartial?: boolean
  pusher?: Pusher
  serial?: number
  isOwn?: boolean
  commits?: readonly string[]
}

/** A sync of this clone. */
export interface OwnSync {
  time: number
  /** The newest commits of `HEAD` at that time. */
  commits: readonly string[]
  /** The commits on other branches and in stashes at that time. Missing for a push. */
  waiting?: readonly string[]
  /** The file as the user has settled this pull's conflicts. */
  kept?: {file?: FileVersion; traces?: readonly string[]; settled?: FileVersion}
  /** Whether a version has something that the sync left in the file, and that none of its parents has. */
  isShownBy?: (version: Reading, parents: readonly Reading[]) => boolean
  /** The sync took only some of SysON's values: those that this has. */
  only?: () => Reading
}

export interface Facts<Read extends Reading> {
  /** It ends with what SysON holds now. */
  page: Page
  /** The events after this time are not on the server, and no clone can have pulled them. */
  notedUntil: number
  sightings: readonly Sighting[]
  syncs: readonly OwnSync[]
  /** What the first and the last of those left in the file. */
  firstSynced?: OwnSync & {read: () => Read}
  lastSynced?: () => Read
  past: FilePast
  local: FileVersion | undefined
  /** `afterSync` is the number of the last sync before a version that this clone's user has made. */
  read: (
    version: FileVersion | undefined,
    parents: Read[],
    place: {isWorking: boolean; afterSync?: number; writtenAt?: number},
  ) => Read
  /** Whether SysON has held just this text. */
  wasHeld: (version: FileVersion) => boolean
  isMergedBlindly?: boolean
  /** Whether a merge that has only these two states of a thing takes them for two things. */
  isBeyondRecognition?: (before: State, after: State) => boolean
  /** Whether SysON has held a thing that a version adds, and all that comes with it, as that version has them. */
  addsOnlyHeld?: (thing: string, version: Read, parent: Read) => boolean
  viewpoint: Viewpoint
}

interface Node extends Version {
  parents: Node[]
  commit?: PastCommit
  file: FileVersion | undefined
}

/** A cell's value in a version of the file. `from` is the version that this one was made from, if that is known. */
type ValueAt = (file: FileVersion | undefined, from?: FileVersion) => Value

function isSameFile(first: FileVersion | undefined, second: FileVersion | undefined): boolean {
  return first?.path === second?.path && first?.text === second?.text
}

export class Timeline<Read extends Reading> {
  /** The working file. */
  readonly local: Read
  private readonly nodes = new Map<string, Node>()
  private readonly versions: Node[] = []
  private readonly readings = new Map<Version, Read>()
  private readonly sideReadings = new Map<string | undefined, Read>()
  private readonly histories = new Map<string, {top?: Node; all: Set<Node>}>()
  private readonly events: Map<number, LedgerEvent>

  constructor(private readonly facts: Facts<Read>) {
    const {past, page, local} = facts
    this.events = new Map(page.events.map((event) => [event.time, event]))
    for (const commit of past.commits.toReversed()) this.nodes.set(shortCommit(commit.id), this.nodeOf(commit))
    this.placeInTime()
    const head = [...this.nodes.values()].slice(-1)
    const madeAfter = Math.max(head[0]?.madeAfter ?? 0, facts.syncs.at(-1)?.time ?? 0)
    const working: Node = {parents: head, existedBy: Infinity, madeAfter, isOwn: true, file: local}
    for (const node of this.nodes.values()) this.read(node)
    this.local = this.read(working)
  }

  readingOf(version: Version | undefined): Read | undefined {
    return version && this.readings.get(version)
  }

  /** What each commit of a pull found in the file, and what it left there. */
  pulledChanges(): [before: Read, after: Read][] {
    return this.versions.flatMap((version): [Read, Read][] => {
      const [before, after] = [this.readingOf(version.parents[0]), this.readingOf(version)]
      return version.isPull && before && after ? [[before, after]] : []
    })
  }

  /** Whether a version is the working file, or the last commit of a history that has others. */
  isLatest(version: Version | undefined): boolean {
    const working = this.versions.at(-1)
    return !!version && version.parents.length > 0 && (version === working || version === working?.parents[0])
  }

  verdictOn(thing: string, aspect: string, deletedBy?: Version): Verdict {
    const {page, past, lastSynced, local, wasHeld, isMergedBlindly, viewpoint} = this.facts
    const valueOf = (reading: Reading | undefined): Value => reading?.contents.get(thing)?.[aspect]
    const valueAt = (file: FileVersion | undefined, from?: FileVersion): Value => valueOf(this.readAside(file, from))
    const ledger = this.entriesOf(thing, aspect)
    const wasTaken = ({only, time, kept}: OwnSync): boolean =>
      !only || !!kept || valueOf(only()) === ledger.findLast((entry) => entry.time <= time)?.value
    return decide({
      ledger,
      versions: this.versions,
      valueIn: (version) => valueOf(this.readings.get(version)),
      pulls: this.pullsOf(this.facts.syncs.filter(wasTaken), valueAt),
      elsewhere: () => this.editsBy(past.elsewhere, valueAt),
      synced: lastSynced && (() => ({value: valueOf(lastSynced())})),
      deletedBy,
      isSquashed: (branch, value) => {
        const tips = past.tips.filter((tip) => tip.branch === branch)
        // A branch that holds `HEAD` is the one that is merged into, which many people push from.
        if (tips.some(({holdsHead}) => holdsHead)) return false
        return tips.length === 0 ? !!viewpoint.isMerging : tips.some(({file}) => valueAt(file) === value)
      },
      isMergedBlindly,
      looksNew: (version, base) => {
        const [before, after] = [base, version].map((one) => this.readings.get(one)?.contents.get(thing))
        return !!before && !!after && !!this.facts.isBeyondRecognition?.(before, after)
      },
      addsOnlyHeld: (version) => {
        const [after, before] = [version, version.parents[0]].map((one) => this.readingOf(one))
        return !!after && !!before && !!this.facts.addsOnlyHeld?.(thing, after, before)
      },
      isLate: viewpoint.isLate,
      isShallow: past.isShallow && !(local && wasHeld(local)),
      forgottenUntil: page.things.has(thing) ? undefined : page.forgottenUntil,
    })
  }

  private nodeOf(commit: PastCommit): Node {
    const {past, viewpoint} = this.facts
    const parents = commit.parents.flatMap((id) => this.nodes.get(shortCommit(id)) ?? [])
    const pulled = pulledHashes(commit.message, viewpoint.projectId, viewpoint.isOnlyProject)
    const [before, after] = [parents[0]?.file, commit.file]
    return {
      commit,
      parents,
      file: after,
      isCut: parents.length < commit.parents.length || (past.isShallow && parents.length === 0),
      existedBy: Infinity,
      madeAfter: 0,
      writtenAt: commit.writtenAt,
      isPull: pulled.length > 0 && parents.length === 1 && pulled.includes(changeHash(before?.text, after?.text)),
      isOwn: userHashes(commit.author).some((hash) => userHashes(past.user ?? '').includes(hash)),
      authors: authorHashes(commit.author, commit.message),
    }
  }

  /** Of the commits that were read: the first of these, and all that any of these descends from. */
  private historyOf(commits: readonly string[] = []): {top?: Node; all: Set<Node>} {
    let found = this.histories.get(commits.join())
    if (found) return found
    const all = new Set(commits.flatMap((id) => this.nodes.get(shortCommit(id)) ?? []))
    const [top] = all
    for (const {parents} of all) for (const parent of parents) all.add(parent)
    this.histories.set(commits.join(), (found = {top, all}))
    return found
  }

  private placeInTime(): void {
    const {page, sightings, syncs} = this.facts
    const afterSyncs = syncs.map(({time, commits}) => ({time: time + MOMENT, commits}))
    for (const {time, commits} of [...page.events, ...sightings, ...afterSyncs]) {
      const {top, all} = this.historyOf(commits)
      for (const node of all) node.existedBy = Math.min(node.existedBy, time)
      if (top) top.madeAfter = Math.max(top.madeAfter, time)
    }
    for (const node of this.nodes.values())
      node.madeAfter = Math.max(node.madeAfter, ...node.parents.map(({madeAfter}) => madeAfter))
  }

  private read(node: Node): Read {
    const {firstSynced, syncs, wasHeld, read} = this.facts
    const isMadeSince = (sync: OwnSync | undefined): boolean =>
      !!sync && !!node.isOwn && !this.historyOf([...sync.commits, ...(sync.waiting ?? [])]).all.has(node)
    // A file that Git did not hold can only have been edited from the text that the first sync left.
    const isNewToGit = node.file && !node.isCut && node.parents.every(({file}) => !file) && !wasHeld(node.file)
    const isOutsideGit = !node.commit && node.parents.length === 0
    if (firstSynced && (isOutsideGit || (isNewToGit && isMadeSince(firstSynced)))) {
      const synced: Node = {parents: [], existedBy: Infinity, madeAfter: 0, syncedAt: firstSynced.time, file: undefined}
      this.versions.push(synced)
      this.readings.set(synced, firstSynced.read())
      node.parents = [synced]
    }
    const parents = node.parents.flatMap((parent) => this.readings.get(parent) ?? [])
    const isUnchanged =
      node.parents.length === 1 && node.parents[0]?.commit && isSameFile(node.parents[0].file, node.file)
    const reading =
      (isUnchanged && parents[0]) ||
      read(node.file, parents, {
        isWorking: !node.commit,
        writtenAt: node.writtenAt,
        afterSync: node.isCut ? undefined : syncs.findLastIndex(isMadeSince),
      })
    this.versions.push(node)
    this.readings.set(node, reading)
    return reading
  }

  /** For a version that is not in the history of `HEAD`. `from` is the one that it was made from, if that is known. */
  private readAside(file: FileVersion | undefined, from?: FileVersion): Read {
    const key = [file?.path, file?.text, from?.text].join('\0')
    const reading =
      this.sideReadings.get(key) ??
      this.facts.read(file, [from ? this.readAside(from) : this.local], {isWorking: false})
    this.sideReadings.set(key, reading)
    return reading
  }

  /** Whether a version has something that neither SysON nor the history of `HEAD` has had. */
  private hasStranger(file: FileVersion | undefined): boolean {
    const isKnown = (thing: string): boolean =>
      this.facts.page.things.has(thing) || [...this.readings.values()].some(({contents}) => contents.has(thing))
    return ![...this.readAside(file).contents.keys()].every(isKnown)
  }

  /** What these commits, which are outside the history of `HEAD`, did to a cell. */
  private editsBy(commits: readonly string[], valueAt: ValueAt): CellEdit[] {
    return commits.flatMap((commit): CellEdit[] => {
      const {before, after} = this.facts.past.editsElsewhere.get(commit) ?? {}
      return isSameFile(before, after) || valueAt(before) === valueAt(after, before)
        ? []
        : [[valueAt(before), valueAt(after, before)]]
    })
  }

  private pullsOf(syncs: readonly OwnSync[], valueAt: ValueAt): Pull[] {
    const {past} = this.facts
    const readingsOf = (versions: readonly Version[]): Reading[] =>
      versions.flatMap((version) => this.readings.get(version) ?? [])
    // A member that nothing ties to this history may be the missing one under another name.
    const holds = (file: FileVersion | undefined, value: Value): boolean =>
      valueAt(file) === value && (value !== undefined || !this.hasStranger(file))
    return syncs.flatMap(({time, commits, waiting, kept, isShownBy}) => {
      if (!waiting) return []
      const {all: under} = this.historyOf(commits)
      const isNew = (commit: string): boolean => !waiting.includes(commit)
      return {
        time,
        under,
        waiting: () => this.editsBy(waiting, valueAt).map(([, after]) => after),
        showsIn:
          isShownBy &&
          ((version: Version) =>
            readingsOf([version]).some((reading) => isShownBy(reading, readingsOf(version.parents)))),
        putAside: () =>
          past.elsewhereCutAt && isNew(past.elsewhereCutAt)
            ? undefined
            : this.editsBy(past.elsewhere.filter(isNew), valueAt),
        hasKept: kept && ((value: Value) => [kept.file, kept.settled ?? kept.file].every((file) => holds(file, value))),
        isUnconfirmed: !!kept?.traces && !kept.settled,
      }
    })
  }

  /** `push --merge` may run on any commit, so it takes back no push from another line of history. */
  private isOwnPush({pusher, commits}: LedgerEvent): boolean {
    const {viewpoint, past} = this.facts
    if (pusher?.clone === undefined || pusher.clone !== viewpoint.clone) return false
    return (
      !viewpoint.isMerging || commits[0] === undefined || (pusher.branch === past.branch && this.nodes.has(commits[0]))
    )
  }

  private entriesOf(thing: string, aspect: string): Entry[] {
    const {page, sightings, notedUntil} = this.facts
    const placed = (commits: readonly string[] | undefined): Pick<Entry, 'madeOn' | 'under'> => {
      const {top, all} = this.historyOf(commits)
      return {madeOn: top, under: all}
    }
    const noted = (page.things.get(thing) ?? []).flatMap(({time, state, isTakingBack, isAfterGap}): Entry[] => {
      const event = this.events.get(time)
      const age = time > notedUntil ? 'unpulled' : time === 1 || isAfterGap ? 'unknown' : undefined
      const {pusher, serial, commits} = event ?? {}
      const isOwn = event && !isAfterGap && this.isOwnPush(event)
      const entry: Entry = {value: state?.[aspect], time, pusher, serial, isOwn, isTakingBack, age, ...placed(commits)}
      return isAfterGap ? [{value: FORGOTTEN, time: time - MOMENT}, entry] : [entry]
    })
    const seen = sightings.flatMap(({contents, isPartial, commits, ...rest}): Entry[] =>
      isPartial && !contents.has(thing) ? [] : [{...rest, value: contents.get(thing)?.[aspect], ...placed(commits)}],
    )
    // A page has no row for a thing that was gone before the page began.
    const rest = noted.length === 0 || (noted[0]?.time ?? 0) > 1 ? [{value: undefined, time: 1}] : []
    const all: Entry[] = [{value: undefined, time: -Infinity, age: 'unknown'}, ...noted, ...rest, ...seen]
    // SysON may have gone back, since a sighting, to the value that the page ends with.
    all.sort((a, b) => a.time - b.time).push({value: noted.at(-1)?.value, time: page.time + 1, age: 'unpulled'})
    return all.filter((entry, at) => at === 0 || entry.value !== all[at - 1]?.value)
  }
}
