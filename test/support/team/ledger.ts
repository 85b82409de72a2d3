// What the people of the simulation did on purpose. It knows nothing of how syson-sync works.
//
// The model is attributes `m7_x12 = 34`. `m7` says which member it is; the rest of its name and its value are two
// properties, and every state that someone gives one is unique.

export const GONE = 'deleted'
export const UNBORN = 'never there'
const PROPERTIES = ['name', 'value']

/** The states in some text, by property, such as `m7 value`. */
export function statesIn(text) {
  const members = [...text.matchAll(/attribute (m\d+)_(\w+) = (\d+)/g)]
  return new Map<string, string>(
    members.flatMap(([, id, name, value]) => [
      [`${id} name`, name],
      [`${id} value`, value],
    ]),
  )
}

export const propertiesOf = (id) => PROPERTIES.map((property) => `${id} ${property}`)

export class Ledger {
  /** For each state of a property, those that someone put in its place on purpose. */
  successors = new Map<string, Set<string>>()
  makers = new Map<string, string>()
  /** States that their own maker threw away. */
  discarded = new Set<string>()
  /** What a clone took back of its own push. A colleague may pull and commit that, so it can come round again. */
  withdrawals = new Set<string>()

  /** `who` made it, unless it is an older state that was chosen again. */
  replace(property, from, to, who = undefined) {
    const key = `${property} ${from}`
    this.successors.set(key, (this.successors.get(key) ?? new Set<string>()).add(to))
    if (who && to !== GONE) this.makers.set(`${property} ${to}`, who)
  }

  /** Notes the difference between two texts as meant. */
  note(before, after, who = undefined) {
    const [old, now] = [statesIn(before), statesIn(after)]
    for (const property of new Set([...old.keys(), ...now.keys()])) {
      if (old.get(property) !== now.get(property))
        this.replace(property, old.get(property) ?? (who ? UNBORN : GONE), now.get(property) ?? GONE, who)
    }
  }

  leadsTo(property, from, to) {
    const reached = new Set([from])
    for (const state of reached) for (const next of this.successors.get(`${property} ${state}`) ?? []) reached.add(next)
    return reached.has(to)
  }

  /** Whether two versions of the model each have a change to one member that the other does not descend from. */
  isConflict(ours, theirs) {
    const ids = new Set([...ours.keys(), ...theirs.keys()].map((property) => property.split(' ')[0]))
    return [...ids].some((id) => {
      const [first, second] = [ours, theirs].map((states) =>
        propertiesOf(id).map((one) => [one, states.get(one) ?? GONE]),
      )
      const follows = (from, to) => from.map(([property, state], at) => this.leadsTo(property, state, to[at][1]))
      const isOneSided = [first, second].some(([[, state]]) => state === GONE)
      if (isOneSided && !this.leadsTo(first[0][0], UNBORN, GONE)) return false
      const [forth, back] = [follows(first, second), follows(second, first)]
      return isOneSided ? forth.includes(false) && back.includes(false) : forth.some((yes, at) => !yes && !back[at])
    })
  }

  /** Every state that must still be somewhere, as `[property, state, maker]`. */
  owed() {
    const live = [...this.makers].filter(([key]) => !this.successors.has(key) && !this.discarded.has(key))
    return live.map(([key, maker]) => [key.slice(0, key.lastIndexOf(' ')), key.slice(key.lastIndexOf(' ') + 1), maker])
  }

  /** As a person would: the later of two versions of a member if there is one, and else either, which then replaces the other. */
  choose(id, ours, theirs, coin) {
    const properties = propertiesOf(id)
    const [first, second] = [ours, theirs].map((states) => properties.map((one) => states.get(one) ?? GONE))
    const follows = (at, from, to) => this.leadsTo(properties[at], from[at], to[at])
    const isLater = (places, from, to) =>
      places.every((at) => follows(at, from, to)) && !places.every((at) => follows(at, to, from))
    const isOneSided = first.includes(GONE) || second.includes(GONE)
    if (isOneSided && !this.leadsTo(properties[0], UNBORN, GONE)) return first.includes(GONE) ? second : first
    return (isOneSided ? [[0, 1]] : [[0], [1]]).flatMap((places) => {
      const isTheirs = isLater(places, first, second) || (!isLater(places, second, first) && coin)
      const [kept, dropped] = isTheirs ? [second, first] : [first, second]
      for (const at of places) if (!follows(at, dropped, kept)) this.replace(properties[at], dropped[at], kept[at])
      return places.map((at) => kept[at])
    })
  }
}
