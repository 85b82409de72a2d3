/** Reads requirements from ReqIF. Many tools break its schema, so this asks for nothing that it can do without. */
import {ID, NAME, TEXT} from '../../analysis/requirement-columns'
import {addTo} from '../../model/groups'
import {LIMITS, parentsFirst, repeatedId, someOf, unreadable, type Item, type RequirementsFile} from '../document'
import {plainText} from '../files/rich-text'
import {childrenOf, descendantsOf, textOf, type Xml} from '../files/xml'
import {IMPORTED_SUFFIX} from '../keys'
import {describeRoles, isKeyTitle, mappingOf, requireMapped, rolesOf, type ColumnMap, type SourceColumn} from './roles'

const CHAPTER = /^reqif\.chapter ?name$/i

/** What the `-REF` inside a child of this name says. */
function referenceIn(element: Xml, name: string): string {
  return textOf(childrenOf(element, name)[0]).trim()
}

class ReqifReader {
  readonly file: RequirementsFile = {items: [], links: [], chosen: [], dropped: []}
  private readonly byIdentifier = new Map<string, Xml>()
  private readonly items = new Map<string, Item>()
  private readonly pictures = new Set<string>()
  private readonly contents: Xml[]

  constructor(documents: readonly Xml[], map: ColumnMap) {
    this.contents = documents.flatMap((document) => childrenOf(document, 'CORE-CONTENT', 'REQ-IF-CONTENT'))
    for (const part of ['DATATYPES', 'SPEC-TYPES'].flatMap((name) => this.all(name)))
      for (const one of descendantsOf(part))
        if (one.attributes.IDENTIFIER) this.byIdentifier.set(one.attributes.IDENTIFIER, one)
    this.readObjects(map)
    this.readHierarchy()
    this.readRelations()
    if (this.pictures.size > 0)
      this.file.dropped.push(`Pictures and other embedded files: ${someOf([...this.pictures])}.`)
    if (this.all('SPEC-RELATION-GROUPS', 'RELATION-GROUP').length > 0)
      this.file.dropped.push('The groups of relations.')
  }

  private all(...path: string[]): Xml[] {
    return this.contents.flatMap((content) => childrenOf(content, ...path))
  }

  private nameOf(identifier: string): string {
    return this.byIdentifier.get(identifier)?.attributes['LONG-NAME']?.trim() || identifier
  }

  private valueOf(value: Xml): string {
    const [rich] = childrenOf(value, 'THE-VALUE')
    if (rich) return plainText(rich, (name) => this.pictures.add(name))
    const choices = childrenOf(value, 'VALUES', 'ENUM-VALUE-REF').map((one) => this.nameOf(textOf(one).trim()))
    return (value.attributes['THE-VALUE'] ?? choices.join(', ')).replace(/\r\n?/g, '\n').trim()
  }

  /** By the names of the attributes, with the defaults of its type. */
  private valuesOf(element: Xml): Map<string, string> {
    const definitions = childrenOf(
      childrenOf(this.byIdentifier.get(referenceIn(element, 'TYPE')), 'SPEC-ATTRIBUTES')[0],
    )
    const defaults = definitions.map((one): [string, string] => {
      const [value] = childrenOf(childrenOf(one, 'DEFAULT-VALUE')[0])
      return [this.nameOf(one.attributes.IDENTIFIER ?? ''), value ? this.valueOf(value) : '']
    })
    const own = new Map<string, string[]>()
    for (const value of childrenOf(childrenOf(element, 'VALUES')[0]))
      addTo(own, this.nameOf(referenceIn(value, 'DEFINITION')), this.valueOf(value))
    return new Map([...defaults, ...[...own].map(([name, texts]): [string, string] => [name, texts.join('\n').trim()])])
  }

  private readObjects(map: ColumnMap): void {
    const objects = this.all('SPEC-OBJECTS', 'SPEC-OBJECT').map((object) => ({object, values: this.valuesOf(object)}))
    if (objects.length > LIMITS.rows)
      throw unreadable(`the file has more than the limit of ${LIMITS.rows} objects`, 'Split it into smaller files.')
    const filled = new Map<string, string[]>()
    for (const {values} of objects) for (const [title, text] of values) addTo(filled, title, text)
    const columns = [...filled].map(([title, values]): SourceColumn => ({title, values: values.filter(Boolean)}))
    requireMapped(map, columns)
    // ReqIF has a hierarchy and relations of its own.
    const {id, name, text} = rolesOf(columns, map)
    const isOurs = columns.some(({title}) => isKeyTitle(title))
    const hasIds = isOurs || !id || id.values.length < 3 || new Set(id.values).size * 2 > id.values.length
    const roles = {
      id: hasIds ? id : undefined,
      name,
      text: text ?? columns.find(({title}) => columns.length === 1 && title !== (id ?? name)?.title),
    }
    const titles = new Map([
      [roles.id?.title, ID],
      [name?.title, NAME],
      [roles.text?.title, TEXT],
    ])
    const ignored = new Set(columns.filter((one) => mappingOf(one, map) === 'ignore').map(({title}) => title))
    if (!isOurs) this.file.chosen.push(`It takes ${describeRoles(roles)}.`)
    if (!hasIds) this.file.chosen.push(`Most values of "${id.title}" are the same, so they are no IDs.`)
    for (const {object, values} of objects) {
      const {IDENTIFIER: identifier = '', 'LONG-NAME': longName = '', DESC: description} = object.attributes
      const item: Item = {place: `the object ${identifier}`, identifier, cells: new Map()}
      if (this.items.has(identifier))
        throw unreadable(`two objects have the identifier ${identifier}`, 'Export the file again.')
      const chapter = [...values].find(([title]) => CHAPTER.test(title))?.[1]
      for (const [title, value] of values)
        if (isKeyTitle(title)) item.key = value || undefined
        else if (!ignored.has(title))
          item.cells.set(
            titles.get(title) ??
              (/^(id|name|text)$/i.test(title) ? `${title} in ReqIF` : title.replace(IMPORTED_SUFFIX, '')),
            value,
          )
      const own = item.cells.get(NAME)
      if (!own && (chapter || longName)) item.cells.set(NAME, chapter || longName.trim())
      for (const title of item.cells.keys()) if (CHAPTER.test(title) && !own) item.cells.delete(title)
      if (description && !isOurs) item.cells.set(item.cells.get(TEXT) ? 'DESC' : TEXT, description)
      const isTypedSo = /heading|section|chapter|folder/i.test(this.nameOf(referenceIn(object, 'TYPE')))
      item.isHeading = !item.cells.get(TEXT) && !item.key && (!!chapter || isTypedSo)
      this.items.set(identifier, item)
    }
  }

  private readHierarchy(): void {
    const specifications = this.all('SPECIFICATIONS', 'SPECIFICATION')
    const [placed, repeated, lacking] = [new Set<Item>(), [] as string[], [] as string[]]
    const ofSpecifications = new Set<string>()
    for (const [at, specification] of specifications.entries()) {
      const {IDENTIFIER: identifier, 'LONG-NAME': title} = specification.attributes
      const values = this.valuesOf(specification)
      this.file.mark ??= [...values].find(([name]) => isKeyTitle(name))?.[1]
      const cells = new Map([[NAME, title || values.get('ReqIF.Name') || `Specification ${at + 1}`]])
      const top =
        specifications.length > 1
          ? {place: `the specification ${identifier}`, identifier, cells, isHeading: true}
          : undefined
      if (top) placed.add(top)
      const ids = new Map<string, Item>()
      const visit = (node: Xml, parent: Item | undefined): void => {
        for (const child of childrenOf(node, 'CHILDREN', 'SPEC-HIERARCHY')) {
          const item = this.items.get(referenceIn(child, 'OBJECT'))
          if (!item) lacking.push(referenceIn(child, 'OBJECT'))
          else if (placed.has(item)) repeated.push(item.identifier ?? '')
          else {
            const id = item.cells.get(ID)
            if (id && ids.has(id) && !this.file.mark) throw repeatedId(id, ids.get(id) as Item, item)
            if (id) ids.set(id, item)
            placed.add(Object.assign(item, {parent}))
          }
          visit(child, item ?? parent)
        }
      }
      visit(specification, top)
      for (const [name, text] of values) if (text && !isKeyTitle(name)) ofSpecifications.add(name)
    }
    if (ofSpecifications.size > 0)
      this.file.dropped.push(`The attributes of the specification itself: ${someOf([...ofSpecifications])}.`)
    if (repeated.length > 0)
      this.file.dropped.push(`The second place of objects that the hierarchy lists twice: ${someOf(repeated)}.`)
    if (lacking.length > 0)
      this.file.dropped.push(`Objects that the hierarchy names and the file lacks: ${someOf(lacking)}.`)
    this.file.items = parentsFirst([...placed, ...this.items.values()])
  }

  private readRelations(): void {
    const loose: string[] = []
    for (const relation of this.all('SPEC-RELATIONS', 'SPEC-RELATION')) {
      const [from, to] = ['SOURCE', 'TARGET'].map((end) => this.items.get(referenceIn(relation, end)))
      const {IDENTIFIER: identifier = ''} = relation.attributes
      const type = this.byIdentifier.get(referenceIn(relation, 'TYPE'))?.attributes['LONG-NAME'] ?? ''
      const notes = [...this.valuesOf(relation)].flatMap(([name, text]) => (text ? `${name}: ${text}` : []))
      if (from && to) this.file.links.push({type, from, to, notes, identifier})
      else loose.push(identifier)
    }
    if (loose.length > 0) this.file.dropped.push(`Relations with an end outside the file: ${someOf(loose)}.`)
  }
}

/** A `.reqifz` may hold several documents, with relations between them. */
export function readReqif(documents: readonly Xml[], map: ColumnMap): RequirementsFile {
  if (documents.length === 0 || documents.some(({name}) => name !== 'REQ-IF'))
    throw unreadable('the file is neither a workbook, nor CSV, nor ReqIF', 'Save it as .xlsx, .csv, .reqif or .reqifz.')
  return new ReqifReader(documents, map).file
}
