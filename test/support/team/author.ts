// A person with a Git clone.
import {renameSync} from 'node:fs'
import {GONE, statesIn} from './ledger'
import {allStatesIn, twinsIn} from './proofs'

const CONFLICT = /^<{7} .*\n([^]*?)^={7}\n([^]*?)^>{7} .*\n/gm
export const FILE_OF = {A: 'a.sysml', B: 'b.sysml'}
const MOST_MEMBERS = 14

export class Author {
  branches = 0
  /** The states that this clone has pulled. */
  pulled = new Set<string>()
  /** For each state that was made here, those that had been pulled by then. */
  pulledBefore = new Map<string, Set<string>>()

  constructor(
    readonly name,
    readonly folder,
    readonly team,
  ) {}

  git(line) {
    this.team.tick()
    return this.folder.git(...line.split(' ')).trim()
  }

  succeeds(line) {
    try {
      this.git(line)
      return true
    } catch {
      return false
    }
  }

  text() {
    return Object.values(this.folder.files()).join('')
  }

  branch() {
    return this.git('branch --show-current')
  }

  /** Every text that Git keeps here in a branch or a stash. */
  kept() {
    const stashes = this.folder.has('.git/logs/refs/stash') ? this.folder.read('.git/logs/refs/stash') : ''
    const commits = this.git(['rev-list --all', ...(stashes.match(/(?<=^\w+ )\w+/gm) ?? [])].join(' '))
    return this.team.linesOfCommits(this.folder, commits.split('\n'))
  }

  /** Git keeps no trace of a pull that was not committed, so a later edit here counts as made on top of it. */
  wasWrittenOnPull(property, own, theirs) {
    return !!this.pulledBefore.get(`${property} ${own}`)?.has(`${property} ${theirs}`)
  }

  edit() {
    const {pick, ledger} = this.team
    const [file, unique] = [pick(Object.values(FILE_OF)), this.team.unique()]
    const text = this.folder.read(file)
    const lines = text.match(/^.*attribute m.*\n/gm) ?? []
    const line = this.team.favourite(lines)
    const changes = {
      add: () => text.replace(/\}\n$/, `    attribute m${unique}_n = ${unique}; // note ${unique}\n}\n`),
      value: () => text.replace(line, line.replace(/= \d+/, `= ${unique}`)),
      rename: () => text.replace(line, line.replace(/_\w+/, `_n${unique}`)),
      remove: () => text.replace(line, ''),
    }
    const edited =
      changes[
        line
          ? pick([lines.length < MOST_MEMBERS ? 'add' : 'remove', 'add', 'value', 'value', 'rename', 'remove'])
          : 'add'
      ]()
    ledger.note(text, edited, this.name)
    if (edited.includes(`// note ${unique}\n`)) this.team.noted.add(`m${unique}`)
    const [before, after] = [statesIn(text), statesIn(edited)]
    for (const property of new Set([...before.keys(), ...after.keys()]))
      if (before.get(property) !== after.get(property))
        this.pulledBefore.set(`${property} ${after.get(property) ?? GONE}`, new Set(this.pulled))
    // One of the two has an editor that saves into a new file.
    if (this.name === 'First') this.folder.write({[file]: edited})
    else renameSync(this.folder.write({'saving.tmp': edited}).at('saving.tmp'), this.folder.at(file))
  }

  /** Settles the marked conflicts, member by member. */
  settle() {
    const {ledger, pick} = this.team
    for (const [file, text] of Object.entries<string>(this.folder.files())) {
      if (!text.includes('<<<<<<<')) continue
      const [ours, theirs] = ['$1', '$2'].map((side) => statesIn(text.replace(CONFLICT, side)))
      const outside = statesIn(text.replace(CONFLICT, ''))
      const written = new Set()
      const settled = (line) => {
        const [id] = /m\d+(?=_)/.exec(line)
        if (outside.has(`${id} name`)) return line
        if (written.has(id)) return ''
        const [name, value] = ledger.choose(id, ours, theirs, pick([true, false]))
        return written.add(id) && name !== GONE ? this.team.lineOf(id, name, value) : ''
      }
      const linesOf = (block) => block.match(/^.*attribute m.*\n/gm) ?? []
      this.folder.write({[file]: text.replace(CONFLICT, (block) => linesOf(block).map(settled).join(''))})
      this.team.counts.conflicts++
    }
    this.joinTwins(true)
  }

  /**
   * Git cannot know that what two branches got under two names is one member. A person joins the two if a name is from
   * Git, if they look like an uncommitted paste, or with `isAny`. The next pull joins the others. Returns whether there was such a pair.
   */
  joinTwins(isAny = false) {
    const {ledger, pick, everHeld} = this.team
    const before = this.text()
    for (const file of Object.values(FILE_OF))
      for (const id of new Set(twinsIn(this.folder.read(file)))) {
        const [first, ...others] = this.folder.read(file).match(new RegExp(`^.*attribute ${id}_.*\\n`, 'gm'))
        const isPasted =
          others.some((other) => other.split('=')[0] === first.split('=')[0]) &&
          this.git(`status --porcelain -- ${file}`) !== ''
        if (!isAny && !isPasted && [...allStatesIn([first, ...others].join(''))].every((key) => everHeld.has(key)))
          continue
        const joined = others.reduce(
          (line, other) =>
            this.team.lineOf(id, ...ledger.choose(id, statesIn(line), statesIn(other), pick([true, false]))),
          first,
        )
        const without = others.reduce(
          (text, other) => text.replace(other, ''),
          this.folder.read(file).replace(first, '\0'),
        )
        this.folder.write({[file]: without.replace('\0', joined)})
        this.team.counts.twinsJoinedByHand++
      }
    return this.text() !== before
  }

  commit() {
    this.git('add --all')
    this.succeeds('commit -m Edit')
  }

  /** Runs a merge, rebase or the like to its end. */
  through(line, goOn) {
    for (
      let isDone = this.succeeds(line);
      !isDone && this.git('ls-files --unmerged') !== '';
      isDone = this.succeeds(goOn)
    ) {
      this.settle()
      this.git('add --all')
    }
    if (this.joinTwins()) this.commit()
  }

  /** What the author made and has thrown away is owed no longer. What came by a pull is never theirs to throw away. */
  discarding(work) {
    const before = this.text()
    work()
    const mine = [...statesIn(before)]
      .map((entry) => entry.join(' '))
      .filter((key) => this.team.ledger.makers.get(key) === this.name)
    const left = new Set([...statesIn(this.text())].map((entry) => entry.join(' ')))
    for (const key of mine) if (!left.has(key)) this.team.ledger.discarded.add(key)
  }

  /** Whether the commit that has added a member since `onto` has it as SysON held it, and is dated before its deletion. */
  isShownOlder(id, onto) {
    const commitsIn = (range) =>
      this.folder
        .git('log', '-m', '--unified=0', '--format=%x00%at', `-Sattribute ${id}_`, range, '--', '*.sysml')
        .split('\0')
        .slice(1)
        .map((patch) => ({date: parseInt(patch), added: patch.match(new RegExp(`^\\+.*attribute ${id}_.*`, 'm'))?.[0]}))
    const addition = commitsIn(`${onto}..HEAD`).find(({added}) => added)
    return (
      !!addition &&
      [...allStatesIn(addition.added)].every((key) => this.team.everHeld.has(key)) &&
      commitsIn(onto).every(({date, added}) => added || date > addition.date)
    )
  }

  /**
   * A squash, a rebase or a popped stash writes its changes again on top of `onto`. If that history has had a member and
   * deleted it, the new commit brings the member back just as a revert does. Only its date can tell the two apart.
   */
  reapplying(onto, work) {
    const tip = statesIn(this.git(`show ${onto}:${FILE_OF.A} ${onto}:${FILE_OF.B}`))
    const patches = this.git(`log -p -m --unified=0 --format= ${onto} -- *.sysml`)
    const past = statesIn(patches)
    work()
    // Likewise a name that this history, or this author, has renamed a member from looks like a new member's.
    const isFreed = (key) =>
      allStatesIn(patches).has(key) ||
      [...(this.team.ledger.successors.get(key) ?? [])].some(
        (name) => this.team.ledger.makers.get(`${key.split(' ')[0]} name ${name}`) === this.name,
      )
    const namesOf = (id) => [...allStatesIn(this.text())].filter((key) => key.startsWith(`${id} name`))
    const isAddedAgain = (id) =>
      namesOf(id).some((key) => key !== `${id} name ${tip.get(`${id} name`)}` && isFreed(key))
    if (twinsIn(this.text()).some(isAddedAgain) && this.joinTwins(true)) this.commit()
    for (const [property, state] of statesIn(this.text()))
      if (past.has(property) && !tip.has(property) && !this.isShownOlder(property.split(' ')[0], onto)) {
        this.team.ledger.replace(property, GONE, state)
        if (property.endsWith('name')) this.team.counts.addedAgainByGit++
      }
  }

  updateMain() {
    this.commit()
    this.git('switch main')
    this.through('pull --no-rebase --no-edit origin main', 'commit --no-edit')
  }

  /** Lands a branch, or the commits made on `main` itself. */
  land(isSquash, branch = this.branch()) {
    this.updateMain()
    if (branch !== 'main') {
      if (isSquash) this.reapplying('main', () => this.through(`merge --squash ${branch}`, 'commit --no-edit'))
      else this.through(`merge --no-edit ${branch}`, 'commit --no-edit')
      if (isSquash) this.succeeds('commit --no-edit')
      this.git(`branch -D ${branch}`)
    }
    this.git('push origin main')
    for (const list of [this.team.jobs, this.team.landed]) list.push(this.git('rev-parse HEAD'))
  }

  pop() {
    if (!this.git('stash list')) return
    this.commit()
    this.reapplying('HEAD', () => {
      if (this.succeeds('stash pop')) return
      this.settle()
      this.git('reset')
      this.git('stash drop')
    })
  }

  localBranches() {
    return this.git('branch --format=%(refname:short)').split('\n')
  }

  isUnpublished() {
    return this.git('branch --remotes --contains HEAD') === '' && !this.succeeds('rev-parse --verify HEAD^2')
  }

  /** The everyday steps in Git, by name. */
  gitSteps = {
    commit: () => this.commit(),
    amend: () => this.isUnpublished() && this.succeeds('commit --all --amend --no-edit'),
    branch: () => this.localBranches().length < 4 && this.git(`switch -c ${this.name}-${++this.branches}`),
    switch: () => {
      const branch = this.team.pick(this.localBranches())
      if (!this.succeeds(`switch ${branch}`)) this.gitSteps[this.team.pick(['commit', 'stash'])]()
      this.git(`switch ${branch}`)
    },
    stash: () => this.git('stash'),
    pop: () => this.pop(),
    restore: () => this.discarding(() => this.git('checkout -- .')),
    reset: () => this.discarding(() => this.git(this.isUnpublished() ? 'reset --hard HEAD~1' : 'reset --hard')),
    rebase: () => {
      this.commit()
      this.git('fetch origin')
      this.reapplying('origin/main', () =>
        this.through('-c core.editor=true rebase origin/main', '-c core.editor=true rebase --continue'),
      )
    },
    update: () => this.updateMain(),
    merge: () => this.land(false),
    squash: () => this.land(true),
  }
}
