/** The views whose pictures differ between two versions of a model, and what differs in each. */
import {chosenIn, VIEW, type Arrangement, type Properties} from '../../diagram/file/arrangement'
import {tryDiagramFile} from '../../diagram/file/file'
import {mapTerms, outerKey} from '../../diagram/file/keys'
import {isGeometry} from '../../diagram/file/properties'
import {renamed, termsOf} from '../../diagram/file/renaming'
import {Terms} from '../../diagram/file/terms'
import {pictureOfView} from '../../diagram/meaning/pictures'
import {ancestorsOf} from '../../diagram/scene/exposure'
import {viewsIn, type Shown} from '../../diagram/scene/shown'
import type {Change as MarkKind} from '../../diagram/svg/svg-parts'
import type {Element} from '../../model/element'
import type {Matching} from '../../model/matching'
import {generalsOf} from '../../sysml/compile/filters'

export interface ViewMark {
  change: MarkKind
  /** The position among the report's changes of the one that is behind it. */
  at?: number
}

export interface ViewChange {
  view: string
  change: 'added' | 'removed' | 'modified' | 'rearranged'
  /** Its diagram file, if it has one. */
  file: string | null
  before?: Shown
  after?: Shown
  /** By key, on each side. */
  marks: {before: Map<string, ViewMark>; after: Map<string, ViewMark>}
  /** The keys that the older side's items have on the newer one. */
  keys: Map<string, string>
}

export interface Version {
  roots: Element[]
  /** The diagram files' texts, by path. */
  files: ReadonlyMap<string, string>
}

interface Item {
  element: Element
  /** All that it says, and how it is drawn. */
  look: string
  place: string
}

type File = Arrangement & {path: string}

function itemsOf(shown: Shown | undefined): Map<string, Item> {
  if (!shown) return new Map()
  if ('rows' in shown)
    return new Map(
      shown.rows.map(({key, element, cells}) => [key, {element, look: cells.toSorted().join('\0'), place: ''}]),
    )
  const choices = (line: Properties = {}, isPlace: boolean): string =>
    chosenIn(line)
      .filter((name) => isGeometry(name) === isPlace && !['shown', 'pinned', 'dropped'].includes(name))
      .map((name) => `${name} ${line[name]}`)
      .sort()
      .join()
  return new Map(
    [...shown.nodes, ...shown.edges].map((one) => {
      const line = shown.items.get(one.key)
      const look = [one.label, 'line' in one ? one.line : one.shape, choices(line, false)].join('\0')
      return [one.key, {element: one.element, look, place: choices(line, true)}]
    }),
  )
}

function orderOf(shown: Shown | undefined): string {
  if (shown && 'edges' in shown && shown.layout === 'sequence')
    return JSON.stringify(shown.edges.map(({from, to, label}) => [from.label, to.label, label]))
  return shown && 'rows' in shown ? JSON.stringify([shown.columns, shown.rows.map(({cells}) => cells)]) : ''
}

function filesOf({files}: Version): File[] {
  return [...files].flatMap(([path, text]) => {
    const file = tryDiagramFile(text)
    return file ? {...file, path} : []
  })
}

/** `changed` has the position of each changed member's subject among the report's changes. */
export function changedViews(
  [older, newer]: [Version, Version],
  library: readonly Element[],
  matching: Matching,
  changed: ReadonlyMap<Element, number>,
): ViewChange[] {
  const [before, after] = [new Terms(older.roots, library), new Terms(newer.roots, library)]
  const successor = (term: string): string => {
    const element = before.find(term)
    const next = element && matching.after(element)
    return next ? after.of(next) : term
  }
  // A file keeps its old names until the next sync.
  const followed = (file: File): File => {
    const stale = [...termsOf(file)].filter((term) => !after.find(term))
    return {...renamed(file, new Map(stale.map((term) => [term, successor(term)]))), path: file.path}
  }
  const causeOf = (element: Element): number | undefined =>
    [element, ...generalsOf(element), ...ancestorsOf(element)]
      .map((one) => changed.get(one))
      .find((at) => at !== undefined)

  const formers = viewsIn(before, filesOf(older))
  const pairs = viewsIn(after, filesOf(newer).map(followed)).map((current) => {
    const same = formers.filter(({view}) => matching.after(view) === current.view)
    const title = current.file?.items.get(VIEW)?.title
    const former = same.find(({file}) => file?.items.get(VIEW)?.title === title) ?? same[0]
    if (former) formers.splice(formers.indexOf(former), 1)
    return [former, current] as const
  })
  return [...pairs, ...formers.map((former) => [former, undefined] as const)].flatMap(([former, current]) => {
    const sides = {
      before: former && pictureOfView(former.view, before, former.file).shown,
      after: current && pictureOfView(current.view, after, current.file).shown,
    }
    const [old, now] = [itemsOf(sides.before), itemsOf(sides.after)]
    const isTable = !!sides.before && 'rows' in sides.before
    const keys = new Map([...old.keys()].map((key) => [key, isTable ? successor(key) : mapTerms(key, successor)]))
    const marks: ViewChange['marks'] = {before: new Map(), after: new Map()}
    for (const [key, item] of current ? old : []) {
      const next = now.get(keys.get(key) ?? key)
      const change = !next
        ? 'removed'
        : next.look !== item.look
          ? 'modified'
          : next.place !== item.place
            ? 'moved'
            : undefined
      if (!change) continue
      const at = change === 'moved' ? undefined : causeOf((next ?? item).element)
      marks.before.set(key, {change, at})
      if (next) marks.after.set(keys.get(key) ?? key, {change, at})
    }
    const known = new Set(keys.values())
    for (const [key, {element}] of former ? now : [])
      if (!known.has(key)) marks.after.set(key, {change: 'added', at: causeOf(element)})
    // What comes or goes with its box needs no mark of its own.
    for (const side of Object.values(marks))
      for (const [key, {change}] of [...side].reverse())
        if ((change === 'added' || change === 'removed') && side.get(outerKey(key) ?? '')?.change === change)
          side.delete(key)
    const all = [...marks.before.values(), ...marks.after.values()]
    if (former && current && all.length === 0 && orderOf(sides.before) === orderOf(sides.after)) return []
    const change = !former
      ? 'added'
      : !current
        ? 'removed'
        : all.every((one) => one.change === 'moved')
          ? 'rearranged'
          : 'modified'
    return {
      view: (sides.after ?? sides.before)?.view ?? '',
      change,
      file: (current ?? former)?.file?.path ?? null,
      ...sides,
      marks,
      keys,
    }
  })
}
