/** The views whose pictures differ between two versions of a model, and what differs in each. */
import {VIEW, type Arrangement} from '../../diagram/file/arrangement'
import {tryDiagramFile} from '../../diagram/file/file'
import {renamed, termsOf} from '../../diagram/file/renaming'
import type {Terms} from '../../diagram/file/terms'
import {pictureOfView} from '../../diagram/meaning/pictures'
import {viewsIn, type Shown} from '../../diagram/scene/shown'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {qualifiedName} from '../../sysml/describe'
import {differenceOf, itemsOf, type Difference, type Ties} from './marks'

export interface ViewChange extends Difference {
  view: string
  change: 'added' | 'removed' | 'modified' | 'rearranged'
  /** Its diagram file, if it has one. */
  file: string | null
  before?: Shown
  after?: Shown
  /** The place among the report's changes of the one that has added or removed it. */
  at?: number
}

export interface Version {
  terms: Terms
  /** The diagram files' texts, by path. */
  files: ReadonlyMap<string, string>
}

type File = Arrangement & {path: string}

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

/** Nothing for a picture that is as it was. */
export function changeOfView(
  before: Shown | undefined,
  after: Shown | undefined,
  {marks}: Difference,
): ViewChange['change'] | undefined {
  const all = [...marks.before.values(), ...marks.after.values()]
  if (!before || !after) return before ? 'removed' : 'added'
  if (all.length === 0 && orderOf(before) === orderOf(after)) return undefined
  return all.every((one) => one.change === 'moved') ? 'rearranged' : 'modified'
}

/** `showing` has the names of the views that show each element, of either version. */
export function changedViews(
  [older, newer]: [Version, Version],
  ties: Ties,
): {views: ViewChange[]; showing: Map<Element, string[]>} {
  const [before, after, {matching, successor, causes}] = [older.terms, newer.terms, ties]
  // A file keeps its old names until the next sync.
  const followed = (file: File): File => {
    const stale = [...termsOf(file)].filter((term) => !after.find(term))
    return {...renamed(file, new Map(stale.map((term) => [term, successor(term)]))), path: file.path}
  }

  const formers = viewsIn(before, filesOf(older))
  const pairs = viewsIn(after, filesOf(newer).map(followed)).map((current) => {
    const same = formers.filter(({view}) => matching.after(view) === current.view)
    const title = current.file?.items.get(VIEW)?.title
    const former = same.find(({file}) => file?.items.get(VIEW)?.title === title) ?? same[0]
    if (former) formers.splice(formers.indexOf(former), 1)
    return [former, current] as const
  })
  const showing = new Map<Element, string[]>()
  const views = [...pairs, ...formers.map((former) => [former, undefined] as const)].flatMap(([former, current]) => {
    const sides = {
      before: former && pictureOfView(former.view, before, former.file).shown,
      after: current && pictureOfView(current.view, after, current.file).shown,
    }
    const {view, file} = current ?? former ?? {}
    for (const {element} of [...itemsOf(sides.before).values(), ...itemsOf(sides.after).values()])
      addTo(showing, element, view ? qualifiedName(view) : '')
    const difference = differenceOf(sides.before, sides.after, ties)
    const change = changeOfView(sides.before, sides.after, difference)
    const at = view && !(former && current) ? causes.of(view) : undefined
    return change
      ? {view: (sides.after ?? sides.before)?.view ?? '', change, file: file?.path ?? null, at, ...sides, ...difference}
      : []
  })
  return {views, showing}
}
