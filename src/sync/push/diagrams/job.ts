/** The work of a push on one diagram. Each step looks at the diagram as it is by then, and says what to do next. */
import {
  chosenIn,
  isLacking,
  valueAt,
  VIEW,
  withValue,
  type Arrangement,
  type Wish,
} from '../../../diagram/file/arrangement'
import {isCompartment, kindOfKey, outerKey, rehomed, termsIn} from '../../../diagram/file/keys'
import {isGeometry, isHint, PROPERTIES} from '../../../diagram/file/properties'
import {rekeyed} from '../../../diagram/file/renaming'
import type {Terms} from '../../../diagram/file/terms'
import {isDropped} from '../../../diagram/scene/notation'
import type {LayoutData} from '../../../syson/project/representation'
import {besideFile} from '../../compare/diagrams/beside-file'
import type {DiagramState} from '../../compare/diagrams/diagram-state'
import type {NodeItem, Reading} from '../../compare/diagrams/reading'
import {isTable} from './draw'
import {dropEdit, editsFor, type Edit} from './edits'
import {firstShown, markerDrops, surplusEdges} from './first-look'
import {firstPlaces} from './first-places'
import {withGeometry} from './layout-data'

/** How often one aspect is written, since one change can undo another, and a layout can come too late. */
const TRIES = 3

export type Step = {edits: Edit[]} | {layout: LayoutData} | undefined

interface Task extends Wish {
  tries: number
  /** Its value when the push compared the sides. Any third value is a colleague's, and stays. */
  expected?: {value: string | undefined}
}

export class Job {
  /** The file, with lines moved to where their nodes are now. */
  file: Arrangement
  /** The diagram when it was last looked at. */
  reading: Reading | undefined
  hasWritten = false
  private readonly tasks = new Map<string, Task>()
  private readonly seen = new Set<string>()
  private readonly fresh = new Set<string>()
  private readonly dropped = new Set<string>()
  /** The keys of the items whose first look this job has chosen. */
  private readonly designed = new Set<string>()
  private readonly stages = ['markers', 'nodes', 'edges', 'places']

  /** `implied` is what follows from the text, and goes into the file too. */
  constructor(
    readonly state: DiagramState,
    implied: readonly Wish[],
  ) {
    const {view, local, remote, outgoing} = state
    // A pull may have listed the nodes of a diagram that an interrupted push had not laid out yet.
    const isUnplaced = remote && this.isNew && ![...(local?.items.values() ?? [])].some(({at}) => at)
    const lines = [...(local?.items ?? [])].filter(([, line]) => !isUnplaced || Object.keys(line).length > 0)
    this.file = {view: local?.view ?? view, items: new Map(lines)}
    if (this.isFirstDrawing && state.owner && isTable(state.owner))
      this.file = {view, items: new Map([[VIEW, {table: ''}]])}
    for (const wish of implied) {
      this.add(wish)
      this.designed.add(wish.key)
    }
    for (const aspect of remote ? outgoing : [])
      this.add({...aspect, value: valueAt(local, aspect)}, {value: valueAt(remote, aspect)})
  }

  get isNew(): boolean {
    return !this.state.remote || !!this.state.log?.isBuilding
  }

  /** Its view has had neither a diagram nor a file. */
  get isFirstDrawing(): boolean {
    return !this.state.remote && !this.state.local
  }

  get wishes(): Wish[] {
    return [...this.tasks.values()]
  }

  /** What was asked for and has not come about. */
  get unmet(): Wish[] {
    return this.wishes.filter(
      (wish) => !isHint(wish.name) && this.reading?.items.has(wish.key) && valueAt(this.reading, wish) !== wish.value,
    )
  }

  /** The file with what this job has chosen for new nodes. */
  get result(): Arrangement {
    const items = new Map(this.file.items)
    for (const {key, name, value} of this.wishes) {
      const isMet = isHint(name) || valueAt(this.reading, {key, name}) === value
      if (this.designed.has(key) && (value !== undefined || items.has(key)) && isMet)
        items.set(key, withValue(items.get(key), name, value))
    }
    return {view: this.file.view, items}
  }

  look(reading: Reading): void {
    const unseen = [...reading.items.keys()].filter((key) => !this.seen.has(key))
    const before = this.isNew ? undefined : this.state.remote
    const fresh = unseen.filter(
      (key) => !before?.items.has(key) || before.drawn.get(key)?.id !== reading.drawn.get(key)?.id,
    )
    for (const key of unseen) this.seen.add(key)
    for (const key of fresh) {
      this.fresh.add(key)
      this.rehome(key, reading)
    }
    for (const key of fresh) {
      const line =
        this.file.items.get(key) ?? (isCompartment(key) && this.file.items.has(outerKey(key) ?? '') ? {} : undefined)
      const names = line ? new Set([...Object.keys(line), ...chosenIn(reading.items.get(key))]) : []
      for (const name of names)
        if (PROPERTIES.has(name) && !isLacking(this.file, {key, name})) this.add({key, name, value: line?.[name]})
      // Showing a compartment can hide a box that is fine now.
      if (line && !isCompartment(key) && reading.drawn.has(key)) this.add({key, name: 'hidden', value: line.hidden})
    }
    this.reading = besideFile(reading, this.withPlaces())
    for (const [id, task] of this.tasks) {
      const value = valueAt(this.reading, task)
      if (task.expected && value !== task.value && value !== task.expected.value) this.tasks.delete(id)
    }
  }

  /** Nothing when all is done that can be. */
  async next(terms: Terms, schema: ReadonlyMap<string, string[]>): Promise<Step> {
    const {reading} = this
    if (!reading) return undefined
    const drops = this.drops(reading, terms)
    if (drops.length > 0) return {edits: drops}
    const isLayout = ({name}: Wish): boolean => 'nodes' in reading.content && (isGeometry(name) || isHint(name))
    const states = this.due(reading, (task) => !isLayout(task))
    const edits = editsFor(reading, states, schema)
    if (states.some(({name}) => name === 'shown')) this.keepVisible(reading)
    if (edits.length > 0) return {edits}
    if (!('nodes' in reading.content)) return undefined
    const isNew = (item: NodeItem): boolean =>
      (!this.file.items.has(item.key) || this.isUncovered(item.key)) &&
      (item.role === 'compartment' && item.outer
        ? isNew(item.outer)
        : this.fresh.has(item.key) ||
          this.isUncovered(item.key) ||
          (item.role === 'top' && !reading.items.get(item.key)?.at))
    const stage = this.stages.shift()
    if (stage === 'markers') {
      const markers = markerDrops(reading, terms, isNew)
      this.hasWritten ||= markers.length > 0
      return markers.length > 0 ? {edits: markers} : this.next(terms, schema)
    }
    if (stage) {
      const wishes =
        stage === 'nodes'
          ? firstShown(reading, terms, isNew)
          : stage === 'edges'
            ? surplusEdges(reading, terms, (key) => this.fresh.has(key) && !this.file.items.has(key))
            : await firstPlaces(reading, isNew, this.wishes)
      for (const wish of wishes.filter(({key, name}) => !this.tasks.has(`${name} ${key}`))) {
        this.add(wish)
        this.designed.add(wish.key)
      }
      return this.next(terms, schema)
    }
    const geometry = this.due(reading, isLayout)
    return geometry.length > 0 ? {layout: withGeometry(reading.content.layoutData, reading.drawn, geometry)} : undefined
  }

  /** A filter has kept it out so far, so it has never had a place. */
  private isUncovered(key: string): boolean {
    const {hidden, at} = this.file.items.get(key) ?? {}
    return this.designed.has(key) && hidden !== undefined && at === undefined
  }

  private add(wish: Wish, expected?: Task['expected']): void {
    this.tasks.set(`${wish.name} ${wish.key}`, {...wish, expected, tries: 0})
  }

  private due(reading: Reading, isChosen: (task: Task) => boolean): Task[] {
    const unmet = [...this.tasks.values()].filter(
      (task) =>
        isChosen(task) && task.tries < TRIES && reading.items.has(task.key) && valueAt(reading, task) !== task.value,
    )
    // A hint alone is not worth a second write. But if a layout came too late, its hints must go out with it again.
    const due = unmet.some(({name, tries}) => tries === 0 || !isHint(name)) ? unmet : []
    for (const task of due) task.tries++
    this.hasWritten ||= due.length > 0
    return due
  }

  /** SysON hides or shows other nodes along with a compartment. Those that the file does not change are to stay. */
  private keepVisible({drawn, items}: Reading): void {
    for (const key of drawn.keys())
      if (!isCompartment(key) && !this.tasks.has(`hidden ${key}`) && this.file.items.has(key))
        this.add({key, name: 'hidden', value: items.get(key)?.hidden})
  }

  private withPlaces(): Arrangement {
    const items = new Map(this.file.items)
    for (const {key, name, value} of this.wishes)
      if (isGeometry(name)) items.set(key, withValue(items.get(key), name, value))
    return {view: this.file.view, items}
  }

  /** A node that SysON has made anew in another place takes over the line of its element. */
  private rehome(key: string, {items, drawn}: Reading): void {
    const item = drawn.get(key)
    if (
      item?.kind !== 'node' ||
      item.role === 'compartment' ||
      item.role === 'listed' ||
      !item.isVisible ||
      this.file.items.has(key)
    )
      return
    const term = termsIn(key).at(-1)
    const old = [...this.file.items].find(
      ([other, {at}]) =>
        at &&
        kindOfKey(other) === 'node' &&
        !items.has(other) &&
        !isCompartment(other) &&
        termsIn(other).at(-1) === term,
    )?.[0]
    if (old) this.file = rekeyed(this.file, (other) => rehomed(other, old, key))
  }

  private drops({items, drawn, diagram}: Reading, terms: Terms): Edit[] {
    return [...this.file.items].flatMap(([key, line]): Edit[] => {
      const isTakenOff = !this.isNew && !this.state.hasLostInside && this.state.recorded?.base?.items.has(key)
      if (!('dropped' in line) || items.has(key) || this.dropped.has(key) || isTakenOff) return []
      const [outer, element] = [outerKey(key), terms.find(termsIn(key).at(-1) ?? '')]
      const target = outer === undefined ? diagram.id : drawn.get(outer)?.id
      if (!target || !element || !isDropped(element)) return []
      this.dropped.add(key)
      return [dropEdit(element, target)]
    })
  }
}
