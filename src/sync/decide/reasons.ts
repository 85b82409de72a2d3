/** A verdict in the user's words. */
import type {Entry} from './evidence'
import type {Reason, Verdict, Way} from './verdict'

/** One difference between the files and SysON, which way it goes, and why. */
export interface Why {
  file: string
  /** In the file, or in SysON's text for a member that only SysON has. */
  line: number
  /** Such as `part def Car::Wheel`, or `the place of Car::Wheel`. */
  what: string
  /** `out` to SysON, `in` from it, or a `conflict`. */
  way: Exclude<Way, 'same'>
  reason: string
  /** It looks like a change made here, and stays behind because SysON has gone on from it. */
  isStale: boolean
}

/** Who gave SysON its present value. `branch` is the one that is checked out here. */
export function sourceOf({pusher}: Entry, branch: string): string {
  if (!pusher) return 'an edit in SysON'
  if (pusher.branch === undefined) return 'a push from another branch or clone'
  return pusher.branch && pusher.branch !== branch
    ? `a push from another branch (${pusher.branch})`
    : 'a push from another clone'
}

const WORDS: Record<Reason, (source: string, isThere: {here: boolean; inSyson: boolean}) => string> = {
  same: () => 'both sides have the same',
  edited: (_, {here, inSyson}) =>
    inSyson ? `you ${here ? 'changed' : 'deleted'} it, starting from what SysON has now` : 'you added it',
  'edited on a pull': () => 'you changed it after pulling what SysON has now',
  kept: () => 'you kept your side of a conflict',
  'edited own push': () => 'you changed it, and what SysON has is your own earlier push',
  'taken back': (_, {here, inSyson}) =>
    here && !inSyson
      ? 'a push of your own deleted it, and your files have it again'
      : 'your files no longer have what you pushed, so that is taken back',
  squashed: () => 'its author pushed what SysON has, from a branch that has been squashed since',
  replaced: (source, {here, inSyson}) =>
    here
      ? `SysON had what you have, and ${source} ${inSyson ? 'replaced' : 'deleted'} it`
      : `it came with ${source}, and no commit of this branch has had it`,
  pulled: () => 'a pull committed what you have, and SysON has gone on from that',
  'sent before': () => 'this commit, or a later one, has been sent already',
  twin: () => 'Git has left this member in the file twice, and SysON has it once',
  both: (source, {here, inSyson}) =>
    `you ${here ? 'changed' : 'deleted'} it, and ${source} that this branch lacks ${inSyson ? 'changed' : 'deleted'} it`,
  shallow: () => "this clone's history is too shallow to tell which side is newer",
  forgotten: () => "it is older than SysON's ledger goes back, so it may have been deleted there since",
  lookalike: () => 'it stands where a pull had put another member, and nothing shows whether it is that one',
}

/** The last of SysON's values that the local side has not seen, and that is not its own. */
export function obstacleOf({unseen}: Verdict): Entry | undefined {
  return unseen.findLast(({isOwn}) => !isOwn) ?? unseen.at(-1)
}

export function reasonOf(verdict: Verdict, isThere: {here: boolean; inSyson: boolean}, branch: string): string {
  const entry = obstacleOf(verdict)
  return WORDS[verdict.reason](entry ? sourceOf(entry, branch) : 'a change from SysON', isThere)
}
