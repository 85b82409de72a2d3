/** Names, places and differences as the HTML review writes them. */
import {diffWordsWithSpace} from 'diff'
import {breakable, markup, type Content, type Markup} from '../../page/markup'
import type {Detail} from '../report'

/** Marking the words of two very different long texts is slow, and shows nothing. */
const MAX_EDIT_LENGTH = 400

export const code = (text: string): Content => (text === '' ? '(none)' : markup`<code>${breakable(text)}</code>`)
export const place = (file: string, line: number): Markup => markup`<span class="faint small">${file}:${line}</span>`
export const badge = (change: string): Markup => markup`<span class="badge" data-kind="${change}">${change}</span>`

/** `sides` says which of the removed and added words to show. */
export function marked(before: string, after: string, sides: ('del' | 'ins')[] = ['del', 'ins']): Content {
  const parts = diffWordsWithSpace(before, after, {maxEditLength: MAX_EDIT_LENGTH}) ?? [
    {value: before, added: false, removed: true},
    {value: after, added: true, removed: false},
  ]
  // Changed words with only spaces between them read better as one change.
  const runs: {same: string; old: string; now: string}[] = [{same: '', old: '', now: ''}]
  for (const [at, {value, added, removed}] of parts.entries()) {
    const run = runs.at(-1) as (typeof runs)[number]
    const isBridge = !added && !removed && /^ +$/.test(value) && run.old + run.now !== '' && at < parts.length - 1
    if (removed || isBridge) run.old += value
    if (added || isBridge) run.now += value
    if (!added && !removed && !isBridge) runs.push({same: value, old: '', now: ''})
  }
  return runs.map(({same, old, now}) => [
    same,
    old && sides.includes('del') && markup`<del>${old}</del>`,
    old && now && sides.length > 1 && ' ',
    now && sides.includes('ins') && markup`<ins>${now}</ins>`,
  ])
}

export function difference({aspect, before, after}: Detail): Content {
  return aspect === 'text'
    ? marked(before.replace(/\s+/g, ' '), after.replace(/\s+/g, ' '))
    : [code(before), ' → ', code(after)]
}

/** The attributes by which the filter finds something: the changes that are behind it, and its own words. */
export function filterable(changes: readonly (number | undefined)[], ...words: (string | undefined)[]): Markup {
  return markup` data-changes="${[...new Set(changes)].filter((at) => at !== undefined).join(' ')}" data-words="${words.join(' ').replace(/\s+/g, ' ').toLowerCase()}"`
}

/** The links that lead back from each change, by its place in the list. */
export class WaysBack {
  private readonly ways = new Map<number, Map<string, Content>>()

  /** A change gets one link to each `group`. */
  add(at: number | undefined, group: string, id: string, label: Content): void {
    if (at === undefined || this.ways.get(at)?.has(group)) return
    this.ways.set(
      at,
      (this.ways.get(at) ?? new Map<string, Content>()).set(group, markup`<a href="#${id}">${label}</a>`),
    )
  }

  from(at: number): Content[] {
    return [...(this.ways.get(at)?.values() ?? [])]
  }
}
