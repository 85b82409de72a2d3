// A team at random: two clones of a bare repository, a third under `watch --pull`, CI on fresh clones, and an editor in SysON.
import {ownedThrough} from '../../../src/model/element'
import {until} from '../folder'
import {picker} from '../random-edits'
import {Arrangers, DIAGRAM_FILES} from './arrangers'
import {Author, FILE_OF} from './author'
import {GONE, Ledger, propertiesOf, statesIn, UNBORN} from './ledger'
import {Watcher} from './watcher'

const EDITOR = 'SysON'
const isRefusal = (error) => error.exitCode === 1 || Promise.reject(error)

export class Team {
  ledger = new Ledger()
  arrangers = new Arrangers(this)
  authors = []
  /** The commits of `main` whose jobs have not run. They run in any order. */
  jobs = []
  /** What SysON holds: for each property its state, and who pushed that. */
  held = new Map<string, {state: string; by: string}>()
  /** The states that a clone pushed, and took back from another branch. */
  takenBack = new Set<string>()
  counts = {
    steps: 0,
    pushes: 0,
    refusals: 0,
    conflicts: 0,
    jobs: 0,
    jobConflicts: 0,
    doubtfulRefusals: 0,
    revived: 0,
    twins: 0,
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

  constructor(
    readonly world,
    seed,
    rounds,
  ) {
    this.pick = picker(seed, rounds * 50)
  }

  async start() {
    const {syson, folder} = await this.world.pushed({
      'a.sysml': 'package A {\n}\n',
      'b.sysml': 'package B {\n}\n',
      ...DIAGRAM_FILES,
    })
    this.syson = syson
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

  unique() {
    return ++this.count
  }

  /** Everyone leans towards the first members, so that they sometimes edit the same one. */
  favourite(members) {
    return this.pick(this.pick([members, members, members.slice(0, 2)]))
  }

  async sysonText() {
    const members = [...(await this.syson.elements())].filter(([name]) => /^[AB]::/.test(name))
    const lineOf = ([name, one]) =>
      `${name.slice(0, 1)} attribute ${name.slice(3)} = ${ownedThrough(one, 'FeatureValue')[0].attributes.value}\n`
    return members.map(lineOf).join('')
  }

  async editInSyson() {
    const before = this.seen
    const unique = this.unique()
    const [, owner, name] = /(\w) attribute (\w+)/.exec(this.favourite(before.split('\n').filter(Boolean)) ?? '') ?? []
    const changes = {
      add: () => this.syson.insert(this.pick(Object.keys(FILE_OF)), `attribute m${unique}_n = ${unique};`),
      value: () => this.syson.setValue(`${owner}::${name}`, String(unique)),
      rename: () => this.syson.rename(`${owner}::${name}`, name.replace(/_\w+/, `_n${unique}`)),
      remove: () => this.syson.remove(`${owner}::${name}`),
    }
    await changes[name ? this.pick(['add', 'add', 'value', 'value', 'rename', 'remove']) : 'add']()
    this.seen = await this.sysonText()
    this.ledger.note(before, this.seen, EDITOR)
  }

  async pull(author, options = {}) {
    const result = await author.folder.pull(options).catch(isRefusal)
    if (result.conflicts?.length > 0) author.settle()
  }

  async push(author) {
    const isRefused = (await author.folder.push().catch(isRefusal)) === true
    this.counts[isRefused ? 'refusals' : 'pushes']++
  }

  async sync(author) {
    // A sync may stop at a conflict, but has nothing to refuse for.
    for (let tries = 1; !(await author.folder.sync()).push; tries++) {
      expect(tries).toBeLessThan(3)
      author.settle()
    }
    this.counts.pushes++
  }

  async runJob(commit = this.jobs.splice(this.jobs.indexOf(this.pick(this.jobs)), 1)[0]) {
    if (!commit) return
    const clone = this.world.folder().cloneOf(this.origin)
    clone.git('checkout', '--detach', commit)
    this.counts.jobs++
    await clone.push({merge: true}).catch(async (error) => {
      await isRefusal(error)
      const versions = [Object.values(clone.files()).join(''), await this.sysonText()].map(statesIn)
      const isNeeded = this.ledger.isConflict(versions[0], versions[1])
      this.counts[isNeeded ? 'jobConflicts' : 'doubtfulRefusals']++
    })
    expect(clone.git('status', '--porcelain')).toBe('')
    clone.remove('.')
  }

  /** A state may go from SysON only for one that someone put in its place, or by the clone that pushed it. */
  checkSyson(actor, now) {
    for (const property of new Set([...this.held.keys(), ...now.keys()])) {
      const {state: old, by} = this.held.get(property) ?? {state: UNBORN}
      if (old === now.get(property) || (!now.has(property) && [GONE, UNBORN].includes(old))) continue
      // A member that each side rewrote beyond recognition is there twice, until an author joins the two.
      if (this.seen.split('\n').some((line) => statesIn(line).get(property) === old)) continue
      const state = now.get(property) ?? GONE
      const isMeant = this.ledger.leadsTo(property, old, state)
      const isOwn =
        [by, this.ledger.makers.get(`${property} ${old}`)].includes(actor) ||
        (actor === 'CI' && by === this.ledger.makers.get(`${property} ${state}`)) ||
        this.ledger.withdrawals.has(`${property} ${state}`)
      if (!isMeant && isOwn) this.ledger.withdrawals.add(`${property} ${state}`)
      if (!isMeant && !isOwn && old !== GONE)
        throw new Error(`${actor} undid ${property} ${old} in SysON, which now has ${state}`)
      if (!isMeant && !isOwn) {
        this.counts.revived++
      }
      if (!isMeant) this.takenBack.add(property)
      this.held.set(property, {state: isMeant || state !== GONE ? state : UNBORN, by: actor})
    }
  }

  /** Whatever someone made is in SysON, a working tree, a commit or a stash. */
  checkNothingLost(trees) {
    const missing = this.ledger
      .owed()
      .filter(([property, state]) => !trees.some((tree) => tree.get(property) === state))
    const inGit =
      missing.length > 0
        ? this.authors.flatMap((author) => author.kept().split('\n')).flatMap((line) => [...statesIn(line)])
        : []
    for (const [property, state, maker] of missing) {
      if (!inGit.some((entry) => entry[0] === property && entry[1] === state))
        throw new Error(`${property} ${state}, made by ${maker}, is nowhere`)
    }
  }

  async step(actor, what, work) {
    const entry = {step: `${actor} ${what}`, places: [], boxes: ''}
    this.log.push(entry)
    this.counts.steps++
    await work()
    this.authors.find(({name}) => name === actor)?.joinTwins()
    if (/^(pull|push|sync|saves)/.test(what)) this.seen = await this.sysonText()
    await this.arrangers.check(actor, /^(pull|push|sync|saves)/.test(what))
    entry.boxes = this.arrangers.places()
    const inSyson = statesIn(this.seen)
    entry.places = [inSyson, ...this.authors.map((author) => statesIn(author.text()))]
    this.checkSyson(actor, inSyson)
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
    if (this.pick([true, false, false])) await this.step(EDITOR, 'edits', () => this.editInSyson())
    if (this.pick([true, false, false, false])) {
      this.counts.saves++
      await this.step(this.watcher.name, 'saves', () => this.watcher.save())
    }
    if (this.pick([true, true, false])) await act('edits', () => author.edit())
    if (this.pick([true, false, false, false]))
      await this.step(EDITOR, 'moves a box', () => this.arrangers.moveInSyson())
    if (this.pick([true, false, false, false])) await act('moves a box', () => this.arrangers.move(author))
    const syncing = {
      pull: () => this.pull(author),
      'pull --commit': () => this.pull(author, {commit: true}),
      push: () => this.push(author),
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
    await this.arrangers.requireAgreement()
    await this.watcher.catchUp()
    const diagrams = ({folder}) =>
      Object.keys(DIAGRAM_FILES)
        .filter((file) => file.endsWith('.diagram'))
        .map((file) => folder.read(file))
        .join()
    await until(() => diagrams(this.watcher) === diagrams(this.authors[0]), 'the watch to have the same diagram')
  }
}
