/** What a page of the ledger, and the texts that were seen beside it, know of each member. */
import {addTo} from '../../model/groups'
import type {Page, Row, State} from '../../syson/project/ledger-page'
import {presentState} from './ledger'

export class Identities {
  private readonly states = new Map<string, State[]>()
  private readonly byKey = new Map<string, string[]>()
  private readonly byElement = new Map<string | undefined, string>()

  /** `clone` is this clone's ID in the ledger. */
  constructor(
    private readonly page: Page,
    private readonly clone?: string,
  ) {
    const latestFirst = [...page.things].sort(([, a], [, b]) => (b.at(-1)?.time ?? 0) - (a.at(-1)?.time ?? 0))
    for (const [thing, rows] of latestFirst) {
      for (const {state} of rows.toReversed()) if (state) this.learn(thing, state)
      const element = rows.findLast(({state}) => state)?.state?.element
      if (element && (!this.byElement.has(element) || rows.at(-1)?.state)) this.byElement.set(element, thing)
    }
  }

  /** Adds a state that a thing had before all those that are known. */
  learn(thing: string, state: State): void {
    this.states.set(thing, [state, ...(this.states.get(thing) ?? [])])
    if (state.key && !this.withKey(state.key).includes(thing)) addTo(this.byKey, state.key, thing)
  }

  has(thing: string): boolean {
    return this.states.has(thing)
  }

  withKey(key: string): string[] {
    return this.byKey.get(key) ?? []
  }

  withElement(element: string | undefined): string | undefined {
    return this.byElement.get(element)
  }

  isInSyson(thing: string): boolean {
    return !!presentState(this.page, thing)
  }

  /** Higher for a later name, and highest for one that SysON has never had. Without a key, that of its last name. */
  recencyOf(thing: string | undefined, key: string | undefined): number {
    const states = this.states.get(thing ?? '') ?? []
    const at = states.findLastIndex((state) => key === undefined || state.key === key)
    return at < 0 ? states.length : at
  }

  /** Whether the thing has had each of these values in SysON. */
  hasHeld(thing: string, values: State): boolean {
    const states = this.states.get(thing) ?? []
    return Object.entries(values).every(([aspect, value]) => states.some((state) => state[aspect] === value))
  }

  hasHeldSeveral(thing: string, aspect: string): boolean {
    return new Set(this.states.get(thing)?.map((state) => state[aspect])).size > 1
  }

  /** The things that have had all of these states' values in SysON. */
  thatHeld(...states: State[]): string[] {
    return [...this.states.keys()].filter((thing) => states.every((state) => this.hasHeld(thing, state)))
  }

  /** Adds a name that SysON has never had for the thing. It counts as the latest. */
  learnName(thing: string, key: string): void {
    if (!this.withKey(key).includes(thing)) addTo(this.byKey, key, thing)
  }

  /** Whether it was a push of this clone that took that name from the thing. */
  wasRenamedHere(thing: string, key: string): boolean {
    const rows = this.page.things.get(thing) ?? []
    return this.isOwnPush(rows[rows.findLastIndex(({state}) => state?.key === key) + 1])
  }

  wasAddedHere(thing: string): boolean {
    return this.isOwnPush(this.page.things.get(thing)?.[0])
  }

  private isOwnPush(row: Row | undefined): boolean {
    return !!this.clone && this.page.events.some(({time, pusher}) => time === row?.time && pusher?.clone === this.clone)
  }
}
