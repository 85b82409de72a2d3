/** Makes a new row a requirement beside its neighbours, written as they are. */
import {generalizationsOf, typingsOf} from '../../analysis/declarations'
import type {Step} from '../../analysis/edit-plan'
import {COMPUTED, ID, labelOf, NAME, TEXT, type Column} from '../../analysis/requirement-columns'
import type {Field} from '../../analysis/requirement-fields'
import type {Requirement} from '../../analysis/requirements'
import {namingReference, parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {memberOf, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf, ownNames} from '../../model/names'
import {qualifiedName} from '../../sysml/describe'
import {writeName} from '../../sysml/language/quoting'
import {writeReference} from '../../sysml/print/speller'
import {hasEmptyLine} from '../../sysml/syntax/chunks'
import type {Item} from '../document'
import {COMPUTED_SUFFIX} from '../keys'
import type {Changes} from './changes'
import {asName, claimName, identification, nameFromText, type Statement} from './statements'

/** `HLR-R` for `HLR-R017`. */
const stemOf = (id: string): string => id.replace(/[\d.]*$/, '')

/** Not so a definition whose usage lies in a specification. */
const isNested = ({element}: Requirement): boolean => !isA(parentOf(element), 'Package')

/** The names that a body has, for `claimName`. */
export function namesIn(owner: Element | undefined): Map<string, number> {
  return new Map(
    (owner ? membersOf(owner) : []).flatMap((member) => ownNames(subjectOf(member)).map((name) => [name, 1])),
  )
}

function camelCase(words: string, startsHigh: boolean): string {
  const joined = words.replace(/(?:^|[^\p{L}\p{N}]+)(.?)/gu, (_, first: string) => first.toUpperCase())
  return startsHigh ? joined : joined.replace(/^./, (first) => first.toLowerCase())
}

/** Where the usage `'hlr-R001'` goes with the ID `HLR-R001`, a new ID gets its small letters in the same places. */
function usageNameFor(id: string, name: string, like: Requirement): string {
  const sample = nameOf(like.declarations[0] ?? like.element) ?? ''
  if (!id || sample.toLowerCase() !== like.id.toLowerCase())
    return (name || id).replace(/^./, (first) => first.toLowerCase())
  return [...id].map((letter, at) => (sample[at] === like.id[at] ? letter : letter.toLowerCase())).join('')
}

export class Neighbours {
  private readonly taken = new Map<Element | undefined, Map<string, number>>()
  /** The last requirement with each stem of an ID, in each package, under each parent, and of each label. */
  private readonly lastBy = new Map<string | Requirement, Requirement>()
  private readonly children = new Map<Item | undefined, Item[]>()

  /** `fresh` are all the rows that are new. */
  constructor(
    private readonly changes: Changes,
    private readonly columns: ReadonlyMap<string, Column>,
    private readonly found: ReadonlyMap<Item | undefined, Requirement>,
    fresh: readonly Item[],
  ) {
    const {model} = changes
    for (const item of fresh) addTo(this.children, item.parent, item)
    for (const one of fresh.length > 0 ? model.requirements.all : []) {
      const keys = [
        `stem ${stemOf(one.id)}`,
        `package ${COMPUTED.Package?.(one, model)}`,
        `label ${labelOf(one.element, model)}`,
      ]
      for (const key of one.parent ? [...keys, one.parent] : keys) this.lastBy.set(key, one)
    }
  }

  private namesAround(owner: Element | undefined): Map<string, number> {
    if (!this.taken.has(owner)) this.taken.set(owner, namesIn(owner))
    return this.taken.get(owner) as Map<string, number>
  }

  /** The row beside it, unless its package or the letters of its ID say that it belongs elsewhere. */
  private neighbourFor({cells}: Item, beside: Requirement): Requirement {
    const [id, inPackage] = [cells.get(ID) ?? '', cells.get(`Package${COMPUTED_SUFFIX}`)]
    const isElsewhere = inPackage && inPackage !== COMPUTED.Package?.(beside, this.changes.model)
    const hasOtherStem = stemOf(id) !== '' && stemOf(id) !== stemOf(beside.id)
    let neighbour =
      (isElsewhere && this.lastBy.get(`package ${inPackage}`)) ||
      (hasOtherStem && this.lastBy.get(`stem ${stemOf(id)}`)) ||
      beside
    while (neighbour.parent && isNested(neighbour) && !(neighbour.parent.id && id.startsWith(neighbour.parent.id)))
      neighbour = neighbour.parent
    return neighbour
  }

  /** The pattern that the neighbour follows, as in `: MassRequirement`. Another requirement is no pattern. */
  private patternOf({element}: Requirement): string {
    const isDefinition = isA(element, 'Definition')
    const names = (isDefinition ? generalizationsOf(element) : typingsOf(element)).flatMap((relationship) => {
      const {target, spelling} = namingReference(relationship) ?? {}
      const other = this.changes.model.requirements.of(target)
      return spelling && (!other || (isDefinition && !other.id)) ? writeReference(spelling) : []
    })
    return names.length > 0 ? ` ${isDefinition ? ':>' : ':'} ${names.join(', ')}` : ''
  }

  private statementFor(
    item: Item,
    like: Requirement | undefined,
    owner: Element | undefined,
    names: Map<string, number>,
    list = this.changes.changes,
  ): Statement & {name: string} {
    const {writer} = this.changes
    const [id = '', given = '', text = ''] = [ID, NAME, TEXT].map((title) => item.cells.get(title))
    const [idField, isDefinition] = [writer.mainField(ID, like), isA(like?.element, 'Definition')]
    const wanted = asName(given) || (id && !idField ? '' : camelCase(nameFromText(id || text), isDefinition))
    const name = wanted && claimName(wanted, names)
    const others = [...item.cells].flatMap(([title, value]): [Field, string][] => {
      const field = this.columns.get(title)?.field
      return field ? [[field, value]] : []
    })
    const values = [
      ...(idField ? [[idField, id] as const] : []),
      [writer.mainField(TEXT, like), text] as const,
      ...others,
    ]
    this.changes.noteAdded(
      item,
      [owner && qualifiedName(owner), writeName(name || id)].filter(Boolean).join('::'),
      list,
    )
    const inner = new Map<string, number>()
    const nested = (this.children.get(item) ?? []).map((child) =>
      this.statementFor(child, undefined, undefined, inner, list),
    )
    const head = `requirement ${isDefinition ? 'def ' : ''}${identification(idField ? '' : id, name)}${like ? this.patternOf(like) : ''}`
    return {head, name, body: [...writer.membersFor(values, like, like?.element ?? owner), ...nested]}
  }

  private stepBeside(element: Element, statement: Statement): Step {
    const {model, writer} = this.changes
    const start = model.locator.statementOf(memberOf(element))?.start ?? 0
    const isFirst = membersOf(parentOf(element) ?? element)[0] === memberOf(element)
    const spaceAbove =
      !isFirst && hasEmptyLine(/\s*$/.exec(model.textAround(element).slice(Math.max(0, start - 200), start))?.[0] ?? '')
    return {
      kind: 'add',
      owner: parentOf(element) as Element,
      after: element,
      spaceAbove,
      text: writer.textFor(statement, element),
    }
  }

  /** `beside` is the requirement of the nearest row that has one. `list` takes the changes. */
  stepsFor(item: Item, beside: Requirement, list = this.changes.changes): Step[] {
    const parent =
      this.found.get(item.parent) ?? this.lastBy.get(`label ${item.cells.get(`Parent${COMPUTED_SUFFIX}`) || '\n'}`)
    const like = parent
      ? beside.parent === parent
        ? beside
        : this.lastBy.get(parent)
      : this.neighbourFor(item, beside)
    const owner = (like ? parentOf(like.element) : parent?.element) as Element
    const statement = this.statementFor(item, like, owner, this.namesAround(owner), list)
    if (!like) return [{kind: 'add', owner, text: this.changes.writer.textFor(statement, owner)}]
    const usage = isA(like.element, 'Definition') ? like.declarations.find((one) => one !== like.element) : undefined
    if (!usage) return [this.stepBeside(like.element, statement)]
    const id = asName(item.cells.get(ID) ?? '')
    const name = claimName(usageNameFor(id, statement.name, like), this.namesAround(parentOf(usage)))
    const [typing] = typingsOf(usage)
    const path = (typing && namingReference(typing)?.spelling?.segments.slice(0, -1)) ?? []
    const type = [...path, statement.name || id].map((segment) => writeName(segment)).join('::')
    return [
      this.stepBeside(like.element, statement),
      this.stepBeside(usage, {head: `requirement ${writeName(name)} : ${type};`}),
    ]
  }
}
