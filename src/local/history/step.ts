/**
 * One commit against one of its parents. Only the files that differ are compiled, and only if their text does not show
 * at a glance that an element has stayed as it was.
 */
import type {FileEdit} from '../../analysis/edit-plan'
import type {ModelVersion} from '../../analysis/model-version'
import type {Element} from '../../model/element'
import {allMembers, memberOf, subjectOf} from '../../model/members'
import {once} from '../../once'
import {Compared} from '../../reports/review/compared'
import {parseFile} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import {DIAGRAM_FILE} from '../../workspace/disk/safe-path'

/** Where the statement of an element stands in one version of the model. */
export interface Spot {
  path: string
  start: number
  end: number
}

export type Direction = 'before' | 'after'

export function spotOf({locator}: ModelVersion, element: Element): Spot {
  const {start = 0, end = 0} = locator.statementOf(memberOf(element)) ?? {}
  return {path: locator.placeOf(element).file, start, end}
}

/** How many characters two texts share at their start, and at their end. */
function sharedEnds(first: string, second: string): [head: number, tail: number] {
  const most = Math.min(first.length, second.length)
  let [head, tail] = [0, 0]
  while (head < most && first[head] === second[head]) head++
  while (tail < most - head && first[first.length - 1 - tail] === second[second.length - 1 - tail]) tail++
  return [head, tail]
}

function keyOf({path, start, end}: Spot): string {
  return `${start} ${end} ${path}`
}

export function elementsBySpot(model: ModelVersion): (spot: Spot) => Element | undefined {
  const elements = [...model.roots.values()].flatMap((root) => allMembers(root)).map(subjectOf)
  const bySpot = new Map(elements.map((element) => [keyOf(spotOf(model, element)), element]))
  return (spot) => bySpot.get(keyOf(spot))
}

export class Step {
  readonly models: FileEdit[]
  readonly diagrams: FileEdit[]
  private readonly shared = new Map<string, [number, number]>()

  constructor(files: readonly FileEdit[]) {
    this.diagrams = files.filter(({path}) => DIAGRAM_FILE.test(path))
    this.models = files.filter(({path}) => !DIAGRAM_FILE.test(path))
  }

  readonly compared = once(() => {
    const treesOf = (side: Direction): Map<string, SyntaxTree> =>
      new Map(
        this.models.flatMap(({path, [side]: text}) => (text === undefined ? [] : [[path, parseFile(path, text)]])),
      )
    return new Compared([treesOf('before'), treesOf('after')], [[], []])
  })

  private readonly finders = {
    before: once(() => elementsBySpot(this.compared().before)),
    after: once(() => elementsBySpot(this.compared().after)),
  }

  elementAt(spot: Spot, side: Direction): Element | undefined {
    return this.finders[side]()(spot)
  }

  /** Where a statement stands on the other side, if the text alone shows that nothing has happened to it. */
  unchangedSpot(spot: Spot, to: Direction): Spot | undefined {
    const file = this.models.find(({path}) => path === spot.path)
    if (!file) return spot
    const [here, there] = to === 'before' ? [file.after, file.before] : [file.before, file.after]
    if (here === undefined || there === undefined) return undefined
    const [head, tail] = this.shared.get(file.path) ?? sharedEnds(here, there)
    this.shared.set(file.path, [head, tail])
    if (spot.end < head) return spot
    // With a brace in between, the same words may stand in another body.
    const between = here.slice(head, here.length - tail) + there.slice(head, there.length - tail)
    const shift = there.length - here.length
    return spot.start > here.length - tail && !/[{}]|\/\*|\*\/|\/\//.test(between)
      ? {...spot, start: spot.start + shift, end: spot.end + shift}
      : undefined
  }

  /** Where the same element stands on the other side. Nothing if it came or went in this step. */
  follow(spot: Spot, to: Direction): Spot | undefined {
    const unchanged = this.unchangedSpot(spot, to)
    if (unchanged) return unchanged
    const element = this.elementAt(spot, to === 'before' ? 'after' : 'before')
    const other = element && this.compared().matching[to](element)
    return other && spotOf(this.compared()[to], other)
  }
}
