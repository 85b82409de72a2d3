/** An arrangement: what people decided about one diagram, and the text cannot say. */
import {isHint} from './properties'

/** By name. A flag's value is empty. */
export type Properties = Readonly<Record<string, string>>

export interface Arrangement {
  /** The term of its view. */
  view: string
  /** By key: a node, an edge, a column, or `VIEW` for the diagram itself. */
  items: ReadonlyMap<string, Properties>
}

/** One property of one item: the unit in which arrangements are compared and merged. */
export interface Aspect {
  key: string
  name: string
}

/** An aspect with the value that it is to have. */
export interface Wish extends Aspect {
  value: string | undefined
}

export const VIEW = 'view'

/** That there is a diagram at all. */
export const EXISTENCE: Aspect = {key: VIEW, name: ''}

export function valueAt(arrangement: Arrangement | undefined, {key, name}: Aspect): string | undefined {
  return name === '' ? arrangement && '' : arrangement?.items.get(key)?.[name]
}

/** SysON cannot be told to have no value for these. */
const NEVER_UNSET = ['at', 'dropped', 'table', 'title', 'place', 'width']

/** The arrangement has no value for this, which then says nothing. */
export function isLacking(arrangement: Arrangement | undefined, aspect: Aspect): boolean {
  return NEVER_UNSET.includes(aspect.name) && valueAt(arrangement, aspect) === undefined
}

/** The names of the properties that somebody chose, in any of these versions of an item. */
export function chosenIn(...versions: (Properties | undefined)[]): string[] {
  return [...new Set(versions.flatMap((one) => Object.keys(one ?? {})))].filter((name) => !isHint(name))
}

/** Among the items with these keys, or all. */
export function differences(first: Arrangement, second: Arrangement, keys?: Iterable<string>): Aspect[] {
  return [...(keys ?? new Set([...first.items.keys(), ...second.items.keys()]))].flatMap((key) => {
    const [one, other] = [first.items.get(key), second.items.get(key)]
    return chosenIn(one, other).flatMap((name) => (one?.[name] === other?.[name] ? [] : {key, name}))
  })
}

export function withValue(properties: Properties | undefined, name: string, value: string | undefined): Properties {
  const rest = Object.entries(properties ?? {}).filter(([other]) => other !== name)
  return Object.fromEntries(value === undefined ? rest : [...rest, [name, value]])
}

/** `into`, with these aspects as `from` has them. A line that changes takes its hints from there too. */
export function withAspects(into: Arrangement, from: Arrangement, aspects: readonly Aspect[]): Arrangement {
  const items = new Map(into.items)
  for (const {key, name} of aspects) {
    const source = from.items.get(key) ?? {}
    const kept = Object.entries(items.get(key) ?? {}).filter(([other]) => !isHint(other) || other === NOTE)
    const hints = Object.entries(source).filter(([other]) => isHint(other))
    const properties = withValue(Object.fromEntries([...hints, ...kept]), name, source[name])
    if (from.items.has(key) || chosenIn(properties).length > 0 || NOTE in properties) items.set(key, properties)
    else items.delete(key)
  }
  return {view: into.view, items}
}

/** Holds the `//` notes above an item's line. */
export const NOTE = '//'

/** Merges by aspect. Where both sides changed one, `ours` stays and the aspect is listed. */
export function mergeArrangements(
  base: Arrangement,
  ours: Arrangement,
  theirs: Arrangement,
): {merged: Arrangement; contested: Aspect[]} {
  const items = new Map<string, Properties>()
  const contested: Aspect[] = []
  for (const key of new Set([...ours.items.keys(), ...theirs.items.keys()])) {
    const [old, left, right] = [base, ours, theirs].map((one) => one.items.get(key))
    const names = new Set([old, left, right].flatMap((one) => Object.keys(one ?? {})))
    const changed = (side: Properties | undefined, name: string): boolean => side?.[name] !== old?.[name]
    if (old && !(left && right)) {
      const staying = left ?? right ?? {}
      if (chosenIn(staying).some((name) => changed(staying, name))) items.set(key, staying)
      continue
    }
    let properties = left ?? {}
    for (const name of [...names].filter((one) => changed(right, one) && left?.[one] !== right?.[one])) {
      if (!changed(left, name)) properties = withValue(properties, name, right?.[name])
      else if (name === NOTE) properties = withValue(properties, name, [left?.[name], right?.[name]].join('\n').trim())
      else if (!isHint(name)) contested.push({key, name})
    }
    items.set(key, properties)
  }
  return {merged: {view: ours.view === base.view ? theirs.view : ours.view, items}, contested}
}
