/** What a name finds in one namespace: its own members, then what it imports, then what it inherits. */
import {attributeOf, ownerOf, parentOf, relationshipsOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {namesOf} from '../../model/names'

/** How much a lookup may see: from outside, from a subtype, or from inside. */
export const ACCESS = {public: 0, protected: 1, private: 2} as const
type Access = (typeof ACCESS)[keyof typeof ACCESS]

export interface Query {
  name: string
  /** Whether a membership of that name will do. If not, the search goes on. */
  accepts: (membership: Element) => boolean
  seen: Set<Element>
  /** A feature that is not to inherit from its value in this search. */
  valueless?: Element
}

/** What scopes need to know about references, which may be resolved only when asked for. */
export interface Links {
  imported(relationship: Element): Element | undefined
  supertypes(type: Element, withValue?: boolean): readonly Element[]
}

/** What each lookup that passes an import needs to know of it. */
interface Import {
  relationship: Element
  visibility: Access
  /** How much it sees of what it imports. */
  access: Access
  isOfMember: boolean
}

interface Table {
  members: Map<string, Element[]>
  imports: Import[]
  /** The conditions that a package puts on what it imports. */
  filters?: Element[]
}

/** Whether an import reaches private members too, as every `expose` does. */
export function importsAll(relationship: Element): boolean {
  return relationship.attributes.isImportAll === true || isA(relationship, 'Expose')
}

function visibilityOf(relationship: Element): Access {
  return ACCESS[attributeOf(relationship, 'visibility') as keyof typeof ACCESS]
}

function isVisible(relationship: Element, access: Access): boolean {
  return visibilityOf(relationship) <= access
}

function importOf(relationship: Element): Import {
  return {
    relationship,
    visibility: visibilityOf(relationship),
    access: importsAll(relationship) ? ACCESS.private : ACCESS.public,
    isOfMember: isA(relationship, 'MembershipImport'),
  }
}

function enter(table: Table, namespace: Element): void {
  for (const relationship of namespace.relationships) {
    if (isA(relationship, 'Import')) table.imports.push(importOf(relationship))
    if (relationship.type === 'ElementFilterMembership' && isA(namespace, 'Package'))
      table.filters = [...(table.filters ?? []), ...relationship.elements]
    if (!isA(relationship, 'Membership')) continue
    for (const name of namesOf(subjectOf(relationship))) addTo(table.members, name, relationship)
  }
}

export class Scopes {
  private readonly tables = new Map<Element, Table>()
  private readonly recursiveTables = new Map<Element, Table>()
  private readonly libraryNames = new Map<Element, Set<string> | undefined>()

  /** While it is set, it gets each namespace that is looked into. */
  searched: Set<Element> | undefined
  /** While it is set, filters count. That takes a model whose other names are resolved. */
  passes: ((membership: Element, condition: Element) => boolean) | undefined
  /** Whether any lookup has met a filter. */
  hasFilters = false

  constructor(private readonly links: Links) {}

  /** Forgets the tables, because features named after what they redefine may have gained a short name. */
  forget(): void {
    for (const namespace of this.tables.keys()) if (namespace.library === undefined) this.tables.delete(namespace)
    this.recursiveTables.clear()
  }

  /** One table for the top level of many documents. */
  combine(roots: readonly Element[]): (query: Query) => Element | undefined {
    const table: Table = {members: new Map(), imports: []}
    for (const root of roots) enter(table, root)
    return (query) => this.findIn(table, query, ACCESS.public)
  }

  find(namespace: Element, query: Query, access: Access): Element | undefined {
    if (query.seen.has(namespace)) return undefined
    query.seen.add(namespace)
    this.searched?.add(namespace)
    if (namespace.library !== undefined && access !== ACCESS.private && this.lacks(namespace, query.name))
      return undefined
    return this.findIn(this.tableOf(namespace), query, access) ?? this.findInherited(namespace, query, access)
  }

  findInherited(type: Element, query: Query, access: Access): Element | undefined {
    if (!isA(type, 'Type')) return undefined
    let best: Element | undefined
    for (const supertype of this.links.supertypes(type, type !== query.valueless)) {
      const found = this.find(supertype, query, access === ACCESS.public ? access : ACCESS.protected)
      if (found && (!best || this.specializes(ownerOf(found), ownerOf(best)))) best = found
    }
    return best
  }

  /** Nearly every name passes by the library's base types on its way outwards, and is in none of them. */
  private lacks(namespace: Element, name: string): boolean {
    if (!this.libraryNames.has(namespace)) this.libraryNames.set(namespace, this.namesIn(namespace))
    return this.libraryNames.get(namespace)?.has(name) === false
  }

  /** The names that a type has or inherits. Nothing if an import could add to those. */
  private namesIn(type: Element): Set<string> | undefined {
    if (!isA(type, 'Type')) return undefined
    const [names, lineage] = [new Set<string>(), new Set([type])]
    for (const one of lineage) {
      const {members, imports} = this.tableOf(one)
      if (imports.some(({visibility}) => visibility <= ACCESS.protected)) return undefined
      for (const name of members.keys()) names.add(name)
      if (isA(one, 'Type')) for (const supertype of this.links.supertypes(one)) lineage.add(supertype)
    }
    return names
  }

  /** Whether `type` inherits from `general`, so that its members hide those of the same name there. */
  private specializes(type: Element, general: Element, seen = new Set<Element>()): boolean {
    if (seen.has(type) || !isA(type, 'Type')) return false
    seen.add(type)
    return this.links.supertypes(type).some((next) => next === general || this.specializes(next, general, seen))
  }

  private findIn(table: Table, query: Query, access: Access): Element | undefined {
    const own = table.members.get(query.name)?.find((member) => isVisible(member, access) && query.accepts(member))
    if (own) return own
    const {filters} = table
    const {passes} = this
    this.hasFilters ||= filters !== undefined
    const accepts = (member: Element): boolean =>
      !!filters?.every((one) => passes?.(member, one)) && query.accepts(member)
    const narrowed = filters && passes ? {...query, accepts, seen: new Set(query.seen)} : query
    for (const one of table.imports) {
      const found = one.visibility <= access ? this.findImported(one, narrowed) : undefined
      if (found) return found
    }
    return undefined
  }

  private findImported({relationship, access, isOfMember}: Import, query: Query): Element | undefined {
    const filter = relationship.elements[0]
    if (filter) return this.find(filter, query, ACCESS.private)
    let imported = this.links.imported(relationship)
    if (!imported) return undefined
    if (isOfMember) {
      if (namesOf(subjectOf(imported)).includes(query.name) && query.accepts(imported)) return imported
      if (!relationship.attributes.isRecursive) return undefined
      imported = subjectOf(imported)
    }
    const found = this.find(imported, query, access)
    if (found ?? !relationship.attributes.isRecursive) return found
    if (query.seen.has(relationship)) return undefined
    query.seen.add(relationship)
    return this.findIn(this.recursiveTableOf(imported), query, access)
  }

  private tableOf(namespace: Element): Table {
    let table = this.tables.get(namespace)
    if (table) return table
    this.tables.set(namespace, (table = {members: new Map(), imports: []}))
    enter(table, namespace)
    // A transition's guard and effect can name what its trigger accepts.
    for (const membership of relationshipsOf(namespace, 'TransitionFeatureMembership')) {
      if (membership.attributes.kind === 'trigger' && membership.elements[0]) enter(table, membership.elements[0])
    }
    return table
  }

  private recursiveTableOf(namespace: Element): Table {
    const known = this.recursiveTables.get(namespace)
    if (known) return known
    const table: Table = {members: new Map(), imports: []}
    const visit = (owner: Element): void => {
      for (const relationship of owner.relationships) {
        const nested = subjectOf(relationship)
        if (parentOf(nested) !== owner || nested === relationship || !isVisible(relationship, ACCESS.public)) continue
        enter(table, nested)
        visit(nested)
      }
    }
    visit(namespace)
    this.recursiveTables.set(namespace, table)
    return table
  }
}
