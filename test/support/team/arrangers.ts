// The team's diagram. Everyone moves its boxes, each time to a place that no box has had.
import {Canvas} from '../canvas'

const BOXES = ['P', 'Q', 'R']
const FILE = 'diagrams/C.plan.diagram'

export const DIAGRAM_FILES = {
  'c.sysml': `package C {\n${BOXES.map((box) => `    part def ${box};\n`).join('')}    view plan {${BOXES.map((box) => ` expose ${box};`).join('')} }\n}\n`,
  [FILE]: `syson-sync diagram 1\n\nview C::plan | title 'plan'\n${BOXES.map((box) => `\nnode C::${box} | at 0 100\n`).join('')}`,
}

export const placesIn = (text) => BOXES.map((box) => Number(new RegExp(`C::${box} \\| at (\\d+)`).exec(text)[1]))

export class Arrangers {
  /** For each place, those that its maker had seen the box in. */
  seenBefore = new Map<number, Set<number>>()
  /** By author: every place that their file has had. */
  seen = new Map<string, Set<number>>()
  /** For each place that was chosen in a file: who chose it, and the place that the file had before. */
  moves = new Map<number, {by: string; from: number}>()
  held = BOXES.map(() => 0)
  everHeld = new Set<number>()
  pushers = new Map<number, string>()
  /** For each place that a clone went back to, the places of its own that it took back for that. */
  withdrawn = new Map<number, Set<number>>()
  /** The moves that the step under way has to bring to SysON, as `[box, place]`. */
  due = []

  constructor(readonly team) {}

  get canvas() {
    return new Canvas(this.team.syson, 'plan')
  }

  async inSyson() {
    const {nodes} = await this.canvas.stored()
    return BOXES.map((box) => nodes.get(box).layout.position.x)
  }

  places() {
    return [this.held, ...this.team.authors.map(({folder}) => placesIn(folder.read(FILE)))].join('  ')
  }

  async moveInSyson() {
    const place = this.team.unique()
    await this.canvas.move(this.team.pick(BOXES), place, 100)
    await this.team.syson.settle()
    this.held = await this.inSyson()
  }

  move({name, folder}) {
    const [box, place] = [this.team.pick(BOXES), this.team.unique()]
    const seen = [...(this.seen.get(name) ?? []), ...placesIn(folder.read(FILE))]
    this.seenBefore.set(place, new Set(seen.flatMap((one) => [one, ...(this.seenBefore.get(one) ?? [])])))
    this.moves.set(place, {by: name, from: placesIn(folder.read(FILE))[BOXES.indexOf(box)]})
    folder.write({[FILE]: folder.read(FILE).replace(new RegExp(`(C::${box} \\| at )\\d+`), `$1${place}`)})
  }

  /** The moves in a clone's file that SysON has not had, and that were made from where its boxes are now. */
  owedBy(folder, name) {
    return [...placesIn(folder.read(FILE)).entries()].filter(([box, place]) => {
      let first = place
      while (
        this.moves.has(first) &&
        !this.everHeld.has(this.moves.get(first).from) &&
        this.moves.get(first).from !== 0
      )
        first = this.moves.get(first).from
      if (this.everHeld.has(place) || this.moves.get(first)?.from !== this.held[box]) return false
      const line = (sign, x) => `[${sign}]node C::${BOXES[box]} \\| at ${x} .*\\n`
      const hasIn = (pattern, ...revisions) =>
        new RegExp(pattern).test(folder.git('log', '-p', '-m', '--unified=0', '--format=', ...revisions, '--', FILE))
      // Another clone can tell that only from a commit that has both places.
      if (hasIn(line('-', this.held[box]) + line('+', first), '--no-merges', 'HEAD')) return true
      // A pull that is committed on another branch alone does not count for this one.
      const pulled = line('+', this.held[box])
      return this.moves.get(place).by === name && (hasIn(pulled, 'HEAD') || !hasIn(pulled, '--all'))
    })
  }

  afterPull({name, folder}, owed, hasPushed) {
    const places = placesIn(folder.read(FILE))
    for (const [box, place] of owed)
      if (places[box] !== place) throw new Error(`${name}'s pull dropped the move of ${BOXES[box]} to ${place}`)
    this.seen.set(name, new Set([...(this.seen.get(name) ?? []), ...places]))
    if (hasPushed) this.due = owed
  }

  /** A place gives way only to one whose maker had seen it, or by the clone that pushed it. Then it may come again. */
  async check(actor, hasWritten) {
    for (const {name, folder} of this.team.authors)
      this.seen.set(name, new Set([...(this.seen.get(name) ?? []), ...placesIn(folder.read(FILE))]))
    const now = hasWritten ? await this.inSyson() : this.held
    for (const [box, place] of this.due.splice(0))
      if (now[box] !== place) throw new Error(`${actor} did not send the move of ${BOXES[box]} to ${place}`)
    for (const [at, old] of this.held.entries()) {
      if (old === now[at]) continue
      this.team.counts.boxesPushed++
      const isOwn =
        this.pushers.get(old) === actor || (actor === 'CI' && this.pushers.get(old) === this.moves.get(now[at])?.by)
      if (
        old !== 0 &&
        !isOwn &&
        !this.seenBefore.get(now[at])?.has(old) &&
        this.withdrawn.get(old)?.has(now[at]) !== true
      )
        throw new Error(`${actor} undid the move of ${BOXES[at]} to ${old} in SysON, which now has ${now[at]}`)
      if (isOwn) this.withdrawn.set(now[at], new Set([...(this.withdrawn.get(now[at]) ?? []), old]))
      if (!isOwn || !this.everHeld.has(now[at])) this.pushers.set(now[at], actor)
    }
    this.held = now
    for (const place of now) this.everHeld.add(place)
  }

  async requireAgreement() {
    for (const {folder} of [...this.team.authors, this.team.watcher])
      expect(placesIn(folder.read(FILE))).toEqual(await this.inSyson())
  }
}
