/** Makes a package from someone else's file, with its hierarchy, columns and relations, or brings that package up to date. */
import type {Owner} from '../../analysis/edit-plan'
import {ID, IDENTIFIER, NAME, TEXT, type Column} from '../../analysis/requirement-columns'
import {parseField, type Field} from '../../analysis/requirement-fields'
import {declaredOf, type Declared} from '../../analysis/requirements'
import {parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {allMembers, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName, nameOf, namePath} from '../../model/names'
import {writeName, writeQualifiedName} from '../../sysml/language/quoting'
import type {Item, RequirementsFile} from '../document'
import {IMPORTED, importedField, importedValue} from '../imported'
import {canonical, COMPUTED_SUFFIX} from '../keys'
import type {ColumnMap} from '../reading/roles'
import type {Changes} from './changes'
import {namesIn} from './neighbours'
import {pairBy} from './pairing'
import {linkStatements, type Placed} from './relations'
import {asName, claimName, identification, nameFromText, withoutNumber, type Statement} from './statements'

/** The package that is there, or else where it is to be made. */
export type Target = {name: string; existing: Element} | {name: string; existing?: undefined; owner: Owner}

/** By the titles that the file has. */
function columnsFor({items}: RequirementsFile, map: ColumnMap): Map<string, Column> {
  const titles = new Set(items.flatMap(({cells}) => [...cells.keys()]))
  const columns = [...titles]
    .filter((title) => !title.endsWith(COMPUTED_SUFFIX))
    .map((title): Column => {
      const isMain = [ID, NAME, TEXT].some((main) => main === title)
      return {
        title,
        field: isMain ? undefined : (parseField(map.get(title.toLowerCase()) ?? '') ?? importedField(asName(title))),
      }
    })
  return new Map(columns.map((column) => [column.title, column]))
}

/** The requirements and headings of a package, each with the row that it came from. */
export function pairWithPackage(
  items: readonly Item[],
  declared: readonly Declared[],
): Map<Item | undefined, Declared> {
  const found = new Map<Item | undefined, Declared>()
  const nameIn = ({element}: Declared): string => withoutNumber(declaredName(element) ?? '')
  const unnumbered = declared.filter(({id}) => !id)
  pairBy(
    found,
    items,
    declared,
    ({identifier}) => identifier,
    ({element}) => importedValue(element, IDENTIFIER),
  )
  pairBy(
    found,
    items,
    declared,
    ({cells}) => asName(cells.get(ID) ?? ''),
    ({id}) => id,
  )
  pairBy(
    found,
    items,
    unnumbered,
    ({cells}) => canonical(cells.get(TEXT) ?? ''),
    ({text}) => canonical(text),
  )
  const givenName = ({cells, isHeading}: Item): string =>
    `${!!isHeading} ${asName(cells.get(NAME) ?? '') || nameFromText(cells.get(TEXT) ?? '')}`
  pairBy(found, items, unnumbered, givenName, (one) => `${isA(one.element, 'Package')} ${nameIn(one)}`)
  return found
}

export function declaredIn(changes: Pick<Changes, 'model'>, top: Element): Declared[] {
  const {requirements, columnSettings} = changes.model
  return allMembers(top)
    .map(subjectOf)
    .flatMap((element) =>
      isA(element, 'Package')
        ? declaredOf([element], [], columnSettings)
        : requirements.of(element)?.element === element
          ? (requirements.of(element) ?? [])
          : [],
    )
}

class PackageMerge {
  private readonly columns: Map<string, Column>
  private readonly declared: Declared[]
  private readonly found: Map<Item | undefined, Declared>
  private readonly children = new Map<Item | undefined, Item[]>()
  private readonly placed = new Map<Item | undefined, Placed>()
  private readonly taken = new Map<Item | undefined, Map<string, number>>()

  constructor(
    private readonly file: RequirementsFile,
    private readonly changes: Changes,
    private readonly target: Target,
    map: ColumnMap,
  ) {
    this.columns = columnsFor(file, map)
    this.declared = target.existing ? declaredIn(changes, target.existing) : []
    this.found = pairWithPackage(file.items, this.declared)
    for (const item of file.items) addTo(this.children, item.parent, item)
    for (const item of file.items) this.place(item)
  }

  private elementOf(item: Item | undefined): Element | undefined {
    return item ? this.found.get(item)?.element : this.target.existing
  }

  /** An ID is a name too, so the IDs of a body are taken before any name is given. */
  private namesAround(parent: Item | undefined): Map<string, number> {
    const ids = (): string[] => (this.children.get(parent) ?? []).map(({cells}) => asName(cells.get(ID) ?? ''))
    if (!this.taken.has(parent))
      this.taken.set(
        parent,
        new Map([
          ...namesIn(this.elementOf(parent)),
          ...[IMPORTED, 'ScalarValues', 'RequirementDerivation', ...ids()].map((name) => [name, 1] as const),
        ]),
      )
    return this.taken.get(parent) as Map<string, number>
  }

  private place(item: Item): void {
    const [element, outer] = [this.elementOf(item), this.placed.get(item.parent)]
    const [id = '', given = '', text = ''] = [ID, NAME, TEXT].map((title) => asName(item.cells.get(title) ?? ''))
    const wanted = given === id ? (id ? '' : nameFromText(text)) : given
    const name = element ? (declaredName(element) ?? '') : wanted && claimName(wanted, this.namesAround(item.parent))
    // A package cannot be reached through a requirement, so a heading inside one is a requirement too.
    const isPackage = element ? isA(element, 'Package') : !!item.isHeading && (outer?.isPackage ?? true)
    const spelled = writeName(id || name)
    const path = outer ? `${outer.path}::${spelled}` : spelled
    this.placed.set(item, {
      name,
      isPackage,
      element,
      path,
      chain: outer ? `${outer.chain}${outer.isPackage ? '::' : '.'}${spelled}` : spelled,
    })
  }

  private fieldsOf(item: Item): [Field, string][] {
    const own = [...item.cells].flatMap(([title, text]): [Field, string][] => {
      const field = this.columns.get(title)?.field
      return field && text ? [[field, text]] : []
    })
    return item.identifier ? [...own, [importedField(IDENTIFIER), item.identifier]] : own
  }

  private statementFor(item: Item, owner: string[]): Statement {
    const {name, isPackage} = this.placed.get(item) as Placed
    const [id = '', text = ''] = [ID, TEXT].map((title) => item.cells.get(title))
    const path = [...owner, name || id]
    this.changes.noteAdded({...item, isHeading: isPackage}, writeQualifiedName(path))
    const members = this.changes.writer.membersFor([[undefined, text], ...this.fieldsOf(item)], undefined)
    const nested = (this.children.get(item) ?? []).filter((child) => !this.found.has(child))
    return {
      head: `${isPackage ? 'package' : 'requirement'} ${identification(id, name)}`,
      body: [...members, ...nested.map((child) => this.statementFor(child, path))],
    }
  }

  /** The fields that the metadata definition lacks, or the whole definition. */
  private definitionStatements(definition: Element | undefined): Statement[] {
    const known = namesIn(definition)
    const fields = this.file.items.flatMap((item) => this.fieldsOf(item).map(([field]) => field))
    const names = new Set(
      fields.flatMap((field) =>
        field.kind === 'metadata' && field.type === IMPORTED && !known.has(field.name) ? field.name : [],
      ),
    )
    const body = [...names].map((name) => ({head: `attribute ${writeName(name)} : ScalarValues::String;`}))
    return definition || body.length === 0 ? body : [{head: `metadata def ${IMPORTED}`, body}]
  }

  make(owner: Owner): void {
    const {changes, target} = this
    const path = [...(typeof owner === 'string' ? [] : namePath(owner)), target.name]
    const items = (this.children.get(undefined) ?? []).map((item) => this.statementFor(item, path))
    const body = [
      ...this.definitionStatements(undefined),
      ...items,
      ...linkStatements(this.file.links, this.placed, changes, undefined),
    ]
    const text = changes.writer.textFor(
      {head: `package ${writeName(target.name)}`, body},
      typeof owner === 'string' ? undefined : owner,
    )
    changes.steps.push({kind: 'add', owner, text})
  }

  update(top: Element): void {
    const {changes, found} = this
    const add = (owner: Element, statement: Statement, after?: Element): void =>
      void changes.steps.push({kind: 'add', owner, after, text: changes.writer.textFor(statement, top)})
    const definition = membersOf(top)
      .map(subjectOf)
      .find((one) => nameOf(one) === IMPORTED)
    for (const statement of this.definitionStatements(definition))
      add(definition ?? top, statement, definition ? undefined : top)
    const last = new Map<Item | undefined, Element>()
    for (const item of this.file.items) {
      const [declared, owner] = [found.get(item), this.elementOf(item.parent)]
      const isInPlace = declared && parentOf(declared.element) === owner
      if (declared) changes.mergeCells(item, declared, this.columns)
      if (isInPlace) last.set(item.parent, declared.element)
      else if (!declared && owner) add(owner, this.statementFor(item, namePath(owner)), last.get(item.parent))
      else if (declared && owner) {
        changes.steps.push({kind: 'move', element: declared.element, owner, after: last.get(item.parent)})
        changes.changes.push(changes.describe(declared, 'moved'))
      } else if (declared)
        changes.dropped.push(
          `The move of ${item.place} into ${item.parent?.place}, which is new. Import the file again for that.`,
        )
    }
    for (const statement of linkStatements(this.file.links, this.placed, changes, top)) add(top, statement)
    const kept = new Set([...found.values()].map(({element}): Element | undefined => element))
    for (const element of kept) kept.add(element && parentOf(element))
    for (const one of this.declared.filter(({element}) => !kept.has(element)))
      changes.remove(
        changes.describe(one, 'removed'),
        one.declarations.map((element) => ({kind: 'remove', element})),
      )
  }
}

export function mergeIntoPackage(file: RequirementsFile, changes: Changes, target: Target, map: ColumnMap): void {
  const merge = new PackageMerge(file, changes, target, map)
  if (target.existing) merge.update(target.existing)
  else merge.make(target.owner)
}
