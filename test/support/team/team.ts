// A team at random: two clones of a bare repository, a third under `watch --pull`, CI on fresh clones, and an editor in SysON.
import {hash} from 'node:crypto'
import {ownedThrough} from '../../../src/model/element'
import {named} from '../editor'
import {picker} from '../random-edits'
import {Arrangers, DIAGRAM_FILES} from './arrangers'
import {Author, FILE_OF} from './author'
import {GONE, Ledger, propertiesOf, statesIn, UNBORN} from './ledger'
import {allStatesIn, Proofs, twinsIn} from './proofs'
import {Watcher} from './watcher'

const EDITOR = 'SysON'
const isRefusal = (error) => error.exitCode === 1 || Promise.reject(error)

export class Team {
  ledger = new Ledger()
  arrangers = new Arrangers(this)
  authors = []
  /** The commits of `main` whose jobs have not run. They run in any order. */
  jobs = []
  /** Those commits in the order in which they landed, and the place of the latest one whose job has run. */
  landed = []
  lastJob = -1
  /** The clone of the last job, and the proofs of whoever pushed last. */
  job
  pusher
  /** What SysON holds: for each property its state, who pushed that, and the state that this push took back. */
  held = new Map<string, {state: string; by: string; withdrawn?: string}>()
  /** Every state that SysON has held, such as `m7 value 34`. */
  everHeld = new Set<string>()
  /** The members that were written with a note. */
  noted = new Set<string>()
  addedLines = new Map<string, string[]>()
  /** By author: what their Git kept after their last step. */
  keptAfterStep = new Map<string, Set<string>>()
  clock = 1_800_000_000
  /** The states that a clone pushed, and took back from another branch. */
  takenBack = new Set<string>()
  counts = {
    steps: 0,
    pushes: 0,
    refusals: 0,
    conflicts: 0,
    jobs: 0,
    jobConflicts: 0,
    addedAgainByGit: 0,
    twinsJoinedByPull: 0,
    twinsJoinedByHand: 0,
    renamesHiddenFromGit: 0,
    boxesPushed: 0,
    saves: 0,
  }
  /** SysON's members, as read after the last step that talked to it. */
  seen = ''
  log = []
  count = 0
  pick
  syson
  origin
  watcher
  lastMadeInSyson

  constructor(
    readonly world,
    seed,
    rounds,
  ) {
    this.pick = picker(seed, rounds * 60)
  }

  async start() {
    const {syson, folder} = await this.world.pushed({
      'a.sysml': 'package A {\n}\n',
      'b.sysml': 'package B {\n}\n',
      ...DIAGRAM_FILES,
    })
    // The watch's subscription keeps the project loaded, so no edit has to wait for SysON to unload it.
    this.syson = Object.assign(syson, {settle: async () => undefined})
    this.tick()
    await folder.commit().run('git', 'setup')
    this.origin = this.world.folder()
    this.origin.git('clone', '--bare', folder.commit().path, '.')
    for (const name of ['First', 'Second']) {
      const clone = this.world.folder().cloneOf(this.origin).identify(name)
      await clone.run('git', 'setup')
      this.authors.push(new Author(name, clone, this))
    }
    this.watcher = await new Watcher('Third', this.world.folder().cloneOf(this.origin).identify('Third'), this).start()
  }

  /** Git orders commits by their dates, so those come from the count of steps. */
  tick() {
    const date = `${++this.clock} +0000`
    Object.assign(this.world.env, {GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date})
    Object.assign(process.env, {GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date})
  }

  /** The same for two runs only if every step has left the same states and places everywhere. */
  fingerprint() {
    return hash(
      'sha1',
      JSON.stringify(this.log.map(({step, places, boxes}) => [step, places.map((states) => [...states]), boxes])),
    ).slice(0, 12)
  }

  /** The lines of members that these commits have added. Git is asked about each commit once. */
  linesOfCommits(folder, commits) {
    const unread = commits.filter((commit) => !this.addedLines.has(commit))
    const show = ['show', '-m', '--unified=0', '--format=%x00%H', ...unread]
    for (const patch of unread.length > 0 ? folder.git(...show).split('\0') : []) {
      const [commit] = patch.split('\n')
      this.addedLines.set(commit, [
        ...(this.addedLines.get(commit) ?? []),
        ...(patch.match(/^\+.*attribute m.*/gm) ?? []),
      ])
    }
    return [...new Set(commits.flatMap((commit) => this.addedLines.get(commit) ?? []))].join('\n')
  }

  lineOf(id, name, value) {
    return `    attribute ${id}_${name} = ${value};${this.noted.has(id) ? ` // note ${id.slice(1)}` : ''}\n`
  }

  unique() {
    return ++this.count
  }

  /** Everyone leans towards the first members, so that they sometimes edit the same one. */
  favourite(members) {
    return this.pick(this.pick([members, members, members.slice(0, 2)]))
  }

  async sysonText() {
    const members = [...named(await this.syson.rootsInTextOrder())].filter(([name]) => /^[AB]::/.test(name))
    const lineOf = ([name, one]) =>
      `${name.slice(0, 1)} attribute ${name.slice(3)} = ${ownedThrough(one, 'FeatureValue')[0].attributes.value}\n`
    return members.map(lineOf).join('')
  }

  async editInSyson() {
    const before = this.seen
    const members = before.split('\n').filter(Boolean)
    // People go back to what they have just made, which others may have pulled by then.
    const latest = members.find((line) => line.includes(` ${this.lastMadeInSyson}_`)) ?? members[0]
    const unique = this.unique()
    const [, owner, name] = /(\w) attribute (\w+)/.exec(this.pick([this.favourite(members), latest]) ?? '') ?? []
    const changes = {
      add: () => {
        this.lastMadeInSyson = `m${unique}`
        return this.syson.insert(this.pick(Object.keys(FILE_OF)), `attribute m${unique}_n = ${unique};`)
      },
      value: () => this.syson.setValue(`${owner}::${name}`, String(unique)),
      rename: () => this.syson.rename(`${owner}::${name}`, name.replace(/_\w+/, `_n${unique}`)),
      remove: () => this.syson.remove(`${owner}::${name}`),
    }
    await changes[name ? this.pick(['add', 'add', 'add', 'value', 'value', 'rename', 'remove', 'remove']) : 'add']()
    this.seen = await this.sysonText()
    this.ledger.note(before, this.seen, EDITOR)
  }

  /** A twin stops the run, unless nothing shows that the two are one. A person then joins them. */
  requireNoTwin(proofs, text) {
    for (const id of new Set(twinsIn(text))) {
      const names = [...text.matchAll(new RegExp(`${id}_(\\w+)`, 'g'))].map(([, name]) => name)
      if (!proofs.hidesRename(id, names)) throw new Error(`${id} is there twice, as ${names.join(' and ')}`)
      this.counts.renamesHiddenFromGit++
    }
  }

  /** Runs a pull, or a sync, and settles its conflicts. Returns false if there were any. */
  async pulling(author, work) {
    const proofs = new Proofs(this, author.folder, author, author.text())
    const owed = this.arrangers.owedBy(author.folder, author.name)
    const result = await work()
    const {conflicts} = result.pull ?? result
    if (conflicts.length > 0 && !proofs.explainsConflict())
      throw new Error(`a conflict that nothing explains: ${/<{7}[^]*?>{7}/.exec(author.text())?.[0]}`)
    for (const key of allStatesIn(this.seen)) author.pulled.add(key)
    this.arrangers.afterPull(author, owed, !!result.push)
    if (conflicts.length > 0) {
      author.settle()
      // Keeping just what is committed looks like backing out of the pull, so that takes --ours.
      const isAsCommitted = ({path}) => author.git(`status --porcelain -- ${path}`) === ''
      const paths = conflicts.filter(isAsCommitted).map(({path}) => path)
      if (paths.length > 0) await author.folder.pull({paths, prefer: 'ours'})
      return false
    }
    this.requireNoTwin(proofs, author.text())
    if (result.push) this.pusher = proofs
    else author.joinTwins(true)
    return true
  }

  /** Returns false if the push is refused, for which there must be a cause. */
  async pushing(author, work) {
    const proofs = (this.pusher = new Proofs(this, author.folder, author, author.text()))
    const refusal = await work().then(
      () => undefined,
      async (error) => (await isRefusal(error)) && error,
    )
    if (refusal && !proofs.explainsRefusal())
      throw new Error(
        `a refusal that nothing explains: ${refusal.message}\n${refusal.diagnostics.map(({message}) => message)}`,
      )
    this.counts[refusal ? 'refusals' : 'pushes']++
    return !refusal
  }

  async pull(author, options = {}) {
    const isCommittable = !options.commit || author.git('status --porcelain') === ''
    if (!isCommittable) author.commit()
    await this.pulling(author, () => author.folder.pull(options))
  }

  async sync(author) {
    // A sync may stop at a conflict, but has nothing to refuse for.
    for (let tries = 1; !(await this.pulling(author, () => author.folder.sync())); tries++)
      expect(tries).toBeLessThan(3)
    this.counts.pushes++
  }

  async runJob(commit = this.jobs.splice(this.jobs.indexOf(this.pick(this.jobs)), 1)[0]) {
    if (!commit) return
    this.job?.remove('.')
    const clone = (this.job = this.world.folder().cloneOf(this.origin))
    clone.git('checkout', '--detach', commit)
    this.counts.jobs++
    const proofs = (this.pusher = new Proofs(this, clone, undefined, Object.values(clone.files()).join('')))
    const isLate = this.landed.indexOf(commit) <= this.lastJob
    this.lastJob = Math.max(this.lastJob, this.landed.indexOf(commit))
    const owed = isLate ? [] : this.arrangers.owedBy(clone, 'CI')
    await clone.push({merge: true}).catch(async (error) => {
      await isRefusal(error)
      if (!proofs.explainsConflict())
        throw new Error(
          `a refusal that nothing explains: ${error.message}\n${error.diagnostics.map(({message}) => message)}`,
        )
      this.counts.jobConflicts++
    })
    this.arrangers.due = owed
    expect(clone.git('status', '--porcelain')).toBe('')
  }

  /** A twin that has reached SysON is joined there, by a colleague who sees both. */
  async joinTwinsInSyson() {
    this.requireNoTwin(this.pusher, this.seen)
    for (const id of new Set(twinsIn(this.seen))) {
      const lines = this.seen.split('\n').filter((line) => line.includes(` ${id}_`))
      const isHeld = (line) => statesIn(line).get(`${id} name`) === this.held.get(`${id} name`)?.state
      const [old, added] = lines.toSorted((a, b) => Number(isHeld(b)) - Number(isHeld(a)))
      for (const key of allStatesIn(added)) this.everHeld.add(key)
      this.ledger.note(added, old)
      await this.syson.remove(`${added[0]}::${/m\d+_\w+/.exec(added)[0]}`)
      this.seen = await this.sysonText()
    }
  }

  /** Unlike other states, deletions all look the same. One that lies unseen on a colleague's branch excuses nobody. */
  knowsDeletion(actor, property) {
    const author = [...this.authors, this.watcher].find(({name}) => name === actor)
    const gone = `${property} ${GONE}`
    return (
      actor === EDITOR ||
      this.everHeld.has(gone) ||
      !!author?.pulledBefore.has(gone) ||
      this.pusher.showsDeletion(property)
    )
  }

  /** A state may go from SysON only for one that someone put in its place, or by the clone that pushed it. */
  checkSyson(actor, now) {
    for (const property of new Set([...this.held.keys(), ...now.keys()])) {
      const {state: old, by} = this.held.get(property) ?? {state: UNBORN}
      if (old === now.get(property) || (!now.has(property) && [GONE, UNBORN].includes(old))) continue
      const state = now.get(property) ?? GONE
      const author = [...this.authors, this.watcher].find(({name}) => name === actor)
      const isOnPull = () =>
        author?.wasWrittenOnPull(property, state, old) && !allStatesIn(author.kept()).has(`${property} ${old}`)
      if (!this.ledger.leadsTo(property, old, state) && isOnPull()) this.ledger.replace(property, old, state)
      const [id] = property.split(' ')
      // Under a name that nothing ties to the deleted member, it is a new one.
      if (
        old === GONE &&
        !this.ledger.leadsTo(property, old, state) &&
        this.pusher.hidesRename(id, [now.get(`${id} name`)])
      ) {
        for (const one of propertiesOf(id)) this.ledger.replace(one, GONE, now.get(one))
        this.counts.renamesHiddenFromGit++
      }
      const isMeant =
        this.ledger.leadsTo(property, old, state) && (state !== GONE || this.knowsDeletion(actor, property))
      const isOwn =
        [by, this.ledger.makers.get(`${property} ${old}`)].includes(actor) ||
        (actor === 'CI' && by === this.ledger.makers.get(`${property} ${state}`)) ||
        this.ledger.withdrawals.has(`${property} ${state}`)
      if (!isMeant && isOwn) this.ledger.withdrawals.add(`${property} ${state}`)
      if (!isMeant && !isOwn)
        throw new Error(
          old === GONE
            ? `${actor} revived ${property} ${state} in SysON`
            : `${actor} undid ${property} ${old} in SysON, which now has ${state}`,
        )
      if (!isMeant) this.takenBack.add(property)
      if (state === GONE) this.everHeld.add(`${property} ${GONE}`)
      this.held.set(property, {
        state: isMeant || state !== GONE ? state : UNBORN,
        by: actor,
        withdrawn: isMeant ? undefined : old,
      })
    }
    for (const key of allStatesIn(this.seen)) this.everHeld.add(key)
  }

  /** Whatever someone made is in SysON, a working tree, a commit or a stash. */
  checkNothingLost(trees) {
    const missing = this.ledger
      .owed()
      .filter(([property, state]) => !trees.some((tree) => tree.get(property) === state))
    const keptBy = (author) =>
      this.keptAfterStep.get(author.name) ??
      this.keptAfterStep.set(author.name, allStatesIn(author.kept())).get(author.name)
    for (const [property, state, maker] of missing) {
      if (!this.authors.some((author) => keptBy(author).has(`${property} ${state}`)))
        throw new Error(`${property} ${state}, made by ${maker}, is nowhere`)
    }
  }

  async step(actor, what, work) {
    const entry = {step: `${actor} ${what}`, places: [], boxes: ''}
    this.log.push(entry)
    this.counts.steps++
    await work()
    const author = this.authors.find(({name}) => name === actor)
    const hasPushed = /^(push|sync|saves)/.test(what)
    if (hasPushed) this.seen = await this.sysonText()
    if (hasPushed) await this.joinTwinsInSyson()
    author?.joinTwins(hasPushed)
    if (author && twinsIn(author.text()).length > 0) {
      this.counts.twinsJoinedByPull++
      await this.pull(author)
    }
    await this.arrangers.check(actor, hasPushed)
    entry.boxes = this.arrangers.places()
    const inSyson = statesIn(this.seen)
    entry.places = [inSyson, ...this.authors.map((author) => statesIn(author.text()))]
    this.checkSyson(actor, inSyson)
    this.keptAfterStep.delete(actor)
    this.checkNothingLost([...entry.places, ...this.seen.split('\n').map(statesIn)])
  }

  /**
   * The steps since the member that a message names was made, with its states in SysON and the two working trees.
   * If it names none, the places of the boxes there.
   */
  storyOf(message) {
    const [id] = /m\d+/.exec(message) ?? []
    const stateIn = (states) =>
      propertiesOf(id)
        .map((one) => states.get(one) ?? '-')
        .join('=')
    const lines = this.log.map(({step, places, boxes}) => [step, id ? places.map(stateIn).join('  ') : boxes])
    const story = lines.slice(
      Math.max(
        0,
        lines.findIndex(([, states]) => /\w/.test(states)),
      ),
    )
    return story.map(([step, states], at) => (states === story[at - 1]?.[1] ? step : `${step}: ${states}`)).join('\n')
  }

  async round() {
    const author = this.pick(this.authors)
    const act = (what, work) => this.step(author.name, what, work)
    if (this.pick([true, false])) await this.step(EDITOR, 'edits', () => this.editInSyson())
    if (this.pick([true, false, false, false])) {
      this.counts.saves++
      await this.step(this.watcher.name, 'saves', () => this.watcher.save())
    }
    if (this.pick([true, false, false, false])) await this.step(this.watcher.name, 'pulls', () => this.watcher.pull())
    if (this.pick([true, true, false])) await act('edits', () => author.edit())
    if (this.pick([true, false, false, false]))
      await this.step(EDITOR, 'moves a box', () => this.arrangers.moveInSyson())
    if (this.pick([true, false, false, false])) await act('moves a box', () => this.arrangers.move(author))
    const syncing = {
      pull: () => this.pull(author),
      'pull --commit': () => this.pull(author, {commit: true}),
      'pull, and commits by hand': () => this.pull(author).then(() => author.commit()),
      push: () => this.pushing(author, () => author.folder.push()),
      sync: () => this.sync(author),
    }
    const command = this.pick([...Object.keys(syncing), undefined])
    if (command) await act(command, syncing[command])
    const gitStep = this.pick([...Object.keys(author.gitSteps), 'commit', 'branch', 'switch', undefined, undefined])
    if (gitStep) await act(`git ${gitStep}`, author.gitSteps[gitStep])
    if (this.jobs.length > 0 && this.pick([true, false])) await this.step('CI', 'push --merge', () => this.runJob())
  }

  /** Everyone lands all that they have, and syncs. */
  async finish() {
    for (const author of this.authors) {
      const act = (what, work) => this.step(author.name, what, work)
      while (author.git('stash list')) await act('git pop', () => author.pop())
      for (const branch of author.localBranches()) await act(`lands ${branch}`, () => author.land(false, branch))
    }
    while (this.jobs.length > 0) await this.step('CI', 'push --merge', () => this.runJob())
    for (const author of [...this.authors, ...this.authors]) {
      await this.step(author.name, 'git update', () => author.updateMain())
      await this.step(author.name, 'sync', () => this.sync(author))
      await this.step(author.name, 'lands main', () => author.land(false))
    }
    await this.step('CI', 'push --merge', () => this.runJob(this.jobs.at(-1)))
    for (const author of this.authors) author.updateMain()
    await this.step(this.watcher.name, 'pulls', () => this.watcher.pull())
    await this.arrangers.requireAgreement()
  }
}
