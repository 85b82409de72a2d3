/** The cells of a diagram: each property that somebody chose for an item, and that there is a diagram at all. */
import {chosenIn, EXISTENCE, type Arrangement, type Aspect} from '../../../diagram/file/arrangement'
import {mapTerms} from '../../../diagram/file/keys'
import type {Terms} from '../../../diagram/file/terms'
import type {State} from '../../../syson/project/ledger-page'
import {textHash} from '../../../syson/project/stamp'
import {FILE, valueHash, type Contents} from '../../decide/ledger'

const EXISTS = 'exists'

/** A hash of what was chosen, whatever the hints and notes. */
export function choicesHash({items}: Arrangement): string {
  const choices = [...items].flatMap(([key, one]) => chosenIn(one).map((name) => `${key} ${name} ${one[name]}`))
  return textHash(choices.sort().join('\n'))
}

/** An item goes by the `elementId`s of what it shows, so it stays the same thing through renames. */
export class DiagramCells {
  private readonly things = new Map<string, string>()

  constructor(private readonly terms: Terms) {}

  cellOf(aspect: Aspect): [thing: string, aspect: string] {
    return aspect === EXISTENCE ? [FILE, EXISTS] : [this.thingOf(aspect.key), aspect.name]
  }

  contentsOf(arrangement: Arrangement | undefined): Contents {
    const contents = new Map<string, State>([[FILE, arrangement ? {[EXISTS]: 'yes'} : {}]])
    for (const [key, properties] of arrangement?.items ?? []) {
      const values = chosenIn(properties).map((name) => [name, valueHash(properties[name] ?? '')])
      contents.set(this.thingOf(key), Object.fromEntries(values) as State)
    }
    return contents
  }

  private thingOf(key: string): string {
    const thing =
      this.things.get(key) ??
      valueHash(
        mapTerms(key, (term) => this.terms.find(term)?.elementId ?? term),
        8,
      )
    this.things.set(key, thing)
    return thing
  }
}
