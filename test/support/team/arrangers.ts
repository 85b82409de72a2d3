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
  madeInSyson = new Set<number>()
  held = BOXES.map(() => 0)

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
    this.madeInSyson.add(place)
    await this.canvas.move(this.team.pick(BOXES), place, 100)
    await this.team.syson.settle()
    this.held = await this.inSyson()
  }

  move({name, folder}) {
    const [box, place] = [this.team.pick(BOXES), this.team.unique()]
    const seen = [...(this.seen.get(name) ?? []), ...placesIn(folder.read(FILE))]
    this.seenBefore.set(place, new Set(seen.flatMap((one) => [one, ...(this.seenBefore.get(one) ?? [])])))
    folder.write({[FILE]: folder.read(FILE).replace(new RegExp(`(C::${box} \\| at )\\d+`), `$1${place}`)})
  }

  /** A place that was chosen in SysON gives way only to one whose maker had seen it. */
  async check(actor, hasWritten) {
    for (const {name, folder} of this.team.authors)
      this.seen.set(name, new Set([...(this.seen.get(name) ?? []), ...placesIn(folder.read(FILE))]))
    if (!hasWritten) return
    const now = await this.inSyson()
    for (const [at, old] of this.held.entries()) {
      if (old === now[at]) continue
      this.team.counts.boxesPushed++
      if (this.madeInSyson.has(old) && !this.seenBefore.get(now[at])?.has(old))
        throw new Error(`${actor} undid the move of ${BOXES[at]} to ${old} in SysON, which now has ${now[at]}`)
    }
    this.held = now
  }

  async requireAgreement() {
    for (const {folder} of this.team.authors) expect(placesIn(folder.read(FILE))).toEqual(await this.inSyson())
  }
}
