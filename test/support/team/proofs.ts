// What Git and a clone's own syncs show of who is newer. A refusal or a twin is explained only where they show nothing.
import {GONE, propertiesOf, statesIn} from './ledger'

const idOf = (property) => property.split(' ')[0]
const membersIn = (text) => text.match(/attribute m\d+_\w+ = \d+/g) ?? []
export const allStatesIn = (text) =>
  new Set(membersIn(text).flatMap((member) => [...statesIn(member)].map((entry) => entry.join(' '))))

/** The IDs of the members that a text has twice. */
export function twinsIn(text) {
  const ids = membersIn(text).map((member) => /m\d+/.exec(member)[0])
  return ids.filter((id, at) => ids.indexOf(id) !== at)
}

export class Proofs {
  private log

  /** `author` is missing for CI. `text` is that of the clone's model files. */
  constructor(
    readonly team,
    readonly folder,
    readonly author,
    readonly text,
  ) {}

  get patches() {
    return (this.log ??= this.folder.git('log', '-p', '-m', '--unified=0', '--format=', 'HEAD', '--', '*.sysml'))
  }

  /** Whether the clone's history has had a member, which its files now lack. */
  showsDeletion(property) {
    return statesIn(this.patches).has(property)
  }

  /** The local state descends from SysON's, and something that the clone can see says so. */
  isShownNewer(property, own, theirs, history) {
    const {ledger, everHeld, held} = this.team
    // What SysON once held goes out again only as a revert, which nobody here makes.
    if (everHeld.has(`${property} ${own}`)) return false
    if (theirs === GONE) return ![...everHeld].some((key) => key.startsWith(`${property} `))
    // A push that took back a state which this history has built on is a change like any other.
    if (history.has(`${property} ${held.get(property)?.withdrawn}`) && held.get(property).by !== this.author?.name)
      return false
    const isCommitted = history.has(`${property} ${theirs}`)
    const isPushedFromHere = !!this.author && held.get(property)?.by === this.author.name
    const isEditOfPull = () =>
      own !== GONE &&
      !!this.author?.wasWrittenOnPull(property, own, theirs) &&
      !allStatesIn(this.author.kept()).has(`${property} ${theirs}`)
    return ledger.leadsTo(property, theirs, own) && (isCommitted || isPushedFromHere || isEditOfPull())
  }

  /** For each member that differs from SysON's: whether each of its differing properties is `newer`, `older` or `unknown`. */
  standings() {
    const [own, theirs] = [statesIn(this.text), statesIn(this.team.seen)]
    const history = allStatesIn(this.patches)
    const ids = new Set([...own.keys(), ...theirs.keys()].map(idOf))
    const standingOf = (property) => {
      const [local, remote] = [own, theirs].map((states) => states.get(property) ?? GONE)
      if (local === remote) return []
      if (this.isShownNewer(property, local, remote, history)) return 'newer'
      const wasNeverHere = local === GONE && ![...history].some((key) => key.startsWith(`${property} `))
      const wasReplaced =
        local !== GONE &&
        this.team.everHeld.has(`${property} ${local}`) &&
        this.team.ledger.leadsTo(property, local, remote)
      return (wasNeverHere || wasReplaced) && !this.team.takenBack.has(property) ? 'older' : 'unknown'
    }
    return [...ids].map((id) => ({
      id,
      isOneSided: !own.has(`${id} name`) || !theirs.has(`${id} name`),
      all: propertiesOf(id).flatMap(standingOf),
    }))
  }

  /** A pulled member is gone and a new one is there, with no commit to say whether the one was made of the other. */
  mayHaveRewrittenPull() {
    const [own, history] = [statesIn(this.text), allStatesIn(this.patches)]
    const isUncommitted = (property, state) => property.endsWith('name') && !history.has(`${property} ${state}`)
    const isGone = ([property, state]) => !own.has(property) && isUncommitted(property, state)
    const pulled = [...(this.author?.pulled ?? [])].map((key) => [
      key.slice(0, key.lastIndexOf(' ')),
      key.split(' ').at(-1),
    ])
    const isNew = ([property, state]) =>
      isUncommitted(property, state) && !this.team.everHeld.has(`${property} ${state}`)
    return pulled.some(isGone) && [...own].some(isNew)
  }

  explainsConflict() {
    const isOpen = ({isOneSided, all}) => all.includes('unknown') || (isOneSided && new Set(all).size > 1)
    return twinsIn(this.text).length > 0 || this.standings().some(isOpen) || this.mayHaveRewrittenPull()
  }

  /** A push is also refused if the files lack anything of SysON's, or have its members in another order. */
  explainsRefusal() {
    const [own, theirs] = [this.text, this.team.seen].map((text) =>
      membersIn(text).map((member) => /m\d+/.exec(member)[0]),
    )
    const isReordered =
      own.filter((id) => theirs.includes(id)).join() !== theirs.filter((id) => own.includes(id)).join()
    return isReordered || this.standings().some(({all}) => all.some((standing) => standing !== 'newer'))
  }

  /**
   * Text has no IDs. A name that was made in Git is tied to SysON's member only by a commit, or an edit of the working
   * file, that changes one of its lines into another. A squash can hide that.
   */
  hidesRename(id, names) {
    const diffs = (this.patches + this.folder.git('diff', '--unified=0', 'HEAD', '--', '*.sysml')).split(/^diff /m)
    const linesIn = (diff, sign) => [...diff.matchAll(new RegExp(`^[${sign}].*attribute ${id}_(\\w+) = (\\d+)`, 'gm'))]
    const tied = new Set(
      [...this.team.everHeld].flatMap((key) => (key.startsWith(`${id} name `) ? key.split(' ')[2] : [])),
    )
    for (const name of tied)
      for (const diff of diffs)
        for (const [, from, value] of linesIn(diff, '-'))
          for (const [, to, next] of linesIn(diff, '+')) if (from === name && value === next) tied.add(to)
    return names.some((name) => !tied.has(name))
  }
}
