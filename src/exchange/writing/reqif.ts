/** The table of requirements as ReqIF 1.2. A requirement has the same identifier in every export, so a tool updates it. */
import {hash} from 'node:crypto'
import type {ModelVersion} from '../../analysis/model-version'
import {ID, IDENTIFIER, NAME, packageOf, TEXT} from '../../analysis/requirement-columns'
import type {Requirement} from '../../analysis/requirements'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {nameOf} from '../../model/names'
import {DERIVED} from '../document'
import {escaped} from '../files/xml'
import {importedValue} from '../imported'
import {IMPORTED_SUFFIX, KEY_COLUMN} from '../keys'
import type {ExportedTable} from './table'

const STANDARD_NAMES: Record<string, string | undefined> = {
  [ID]: 'ReqIF.ForeignID',
  [NAME]: 'ReqIF.Name',
  [TEXT]: 'ReqIF.Text',
}
const CHAPTER = 'ReqIF.ChapterName'
/** The implementation guide asks for XHTML in these. */
const RICH = ['ReqIF.Name', 'ReqIF.Text', CHAPTER]
const OWN_PREFIX = 'syson-sync-'

export function isOwnIdentifier(identifier: string | undefined): boolean {
  return !!identifier?.startsWith(OWN_PREFIX)
}

const identifierFor = (...parts: string[]): string => OWN_PREFIX + hash('sha1', JSON.stringify(parts)).slice(0, 20)
const tag = (name: string, content: string): string => `<${name}>${content}</${name}>`
const reference = (around: string, name: string, identifier: string): string =>
  tag(around, tag(`${name}-REF`, identifier))
/** A column that was imported under one of the standard names gives way to ours. */
const attributeFor = (title: string): string =>
  STANDARD_NAMES[title] ??
  (Object.values(STANDARD_NAMES).includes(title) || title === CHAPTER ? title + IMPORTED_SUFFIX : title)
const kindOf = (name: string): string => (RICH.includes(name) ? 'XHTML' : 'STRING')

/** The one that it came with, or else one that follows from its ID, or else from its name. */
function identifiersOf({rows}: ExportedTable, model: ModelVersion): Map<Element, string> {
  const wished = rows.map(({requirement}) => {
    const imported = importedValue(requirement.element, IDENTIFIER)
    return /^[A-Za-z_][\w.-]*$/.test(imported) ? imported : requirement.id && identifierFor('id', requirement.id)
  })
  const counts = new Map<string, number>()
  for (const one of wished) counts.set(one, (counts.get(one) ?? 0) + 1)
  return new Map(
    rows.map(({requirement: {element}}, at) => {
      const own = wished[at]
      return [element, own && counts.get(own) === 1 ? own : identifierFor('name', model.terms.of(element))]
    }),
  )
}

class ReqifWriter {
  private readonly identifiers: Map<Element, string>
  private readonly children = new Map<Element | undefined, Element[]>()
  private readonly headings: Element[] = []

  constructor(
    private readonly table: ExportedTable,
    private readonly model: ModelVersion,
    private readonly time: string,
  ) {
    this.identifiers = identifiersOf(table, model)
    for (const {requirement} of table.rows)
      this.place(requirement.element, requirement.parent?.element ?? packageOf(requirement.element))
  }

  /** A package that holds requirements is a heading. */
  private place(element: Element, parent: Element | undefined): void {
    addTo(this.children, parent, element)
    if (!parent || this.identifiers.has(parent)) return
    this.identifiers.set(parent, identifierFor('package', this.model.terms.of(parent)))
    this.headings.push(parent)
    this.place(parent, packageOf(parent))
  }

  private identified(name: string, identifier: string, title: string | undefined, content: string, more = ''): string {
    const named = title === undefined ? '' : ` LONG-NAME="${escaped(title)}"`
    return `<${name} IDENTIFIER="${identifier}" LAST-CHANGE="${this.time}"${named}${more}>${content}</${name}>\n`
  }

  private type(element: string, name: string, attributes: string[]): string {
    const definitions = attributes.map((attribute) => {
      const kind = kindOf(attribute)
      const type = reference('TYPE', `DATATYPE-DEFINITION-${kind}`, identifierFor(kind))
      const isFixed = attribute === KEY_COLUMN || this.table.titles.indexOf(attribute) >= this.table.columns.length
      return this.identified(
        `ATTRIBUTE-DEFINITION-${kind}`,
        identifierFor(name, attribute),
        attribute,
        type,
        ` IS-EDITABLE="${!isFixed}"`,
      )
    })
    return this.identified(
      element,
      identifierFor(name),
      name,
      attributes.length > 0 ? tag('SPEC-ATTRIBUTES', definitions.join('')) : '',
    )
  }

  private values(type: string, values: [attribute: string, text: string][]): string {
    const written = values.flatMap(([attribute, text]) => {
      const kind = kindOf(attribute)
      const definition = reference('DEFINITION', `ATTRIBUTE-DEFINITION-${kind}`, identifierFor(type, attribute))
      if (text === '') return []
      if (kind === 'STRING')
        return `<ATTRIBUTE-VALUE-STRING THE-VALUE="${escaped(text)}">${definition}</ATTRIBUTE-VALUE-STRING>`
      return tag(
        'ATTRIBUTE-VALUE-XHTML',
        definition + tag('THE-VALUE', tag('xhtml:div', text.split('\n').map(escaped).join('<xhtml:br/>'))),
      )
    })
    return tag('VALUES', written.join('\n'))
  }

  private object(element: Element, type: string, values: [string, string][]): string {
    const content = this.values(type, values) + reference('TYPE', 'SPEC-OBJECT-TYPE', identifierFor(type))
    return this.identified('SPEC-OBJECT', this.identifiers.get(element) ?? '', undefined, content)
  }

  private hierarchy(parent: Element | undefined): string {
    const nodes = this.children.get(parent)?.map((element) => {
      const identifier = this.identifiers.get(element) ?? ''
      const content = reference('OBJECT', 'SPEC-OBJECT', identifier) + this.hierarchy(element)
      return this.identified('SPEC-HIERARCHY', identifierFor('place', identifier), undefined, content)
    })
    return nodes ? tag('CHILDREN', nodes.join('')) : ''
  }

  private relations({element, derivedFrom}: Requirement): string[] {
    const source = this.identifiers.get(element) ?? ''
    return [...new Set(derivedFrom.flatMap((original) => this.identifiers.get(original) ?? []))].map((target) => {
      const ends = reference('SOURCE', 'SPEC-OBJECT', source) + reference('TARGET', 'SPEC-OBJECT', target)
      const type = reference('TYPE', 'SPEC-RELATION-TYPE', identifierFor(DERIVED))
      return this.identified('SPEC-RELATION', identifierFor(DERIVED, source, target), undefined, ends + type)
    })
  }

  content(title: string, mark: string): string {
    const {titles, rows} = this.table
    const attributes = [...titles.map(attributeFor), KEY_COLUMN]
    const longest = rows.reduce((most, {cells}) => Math.max(most, ...cells.map(({length}) => length)), 32_000)
    const objects = [
      ...this.headings.map((one) => this.object(one, 'Heading', [[CHAPTER, nameOf(one) ?? 'Package']])),
      ...rows.map(({requirement, cells, key}) =>
        this.object(
          requirement.element,
          'Requirement',
          [...cells, key].map((text, at) => [attributes[at] ?? '', text]),
        ),
      ),
    ]
    const specification =
      this.values('Specification', [[KEY_COLUMN, mark]]) +
      reference('TYPE', 'SPECIFICATION-TYPE', identifierFor('Specification')) +
      this.hierarchy(undefined)
    return [
      tag(
        'DATATYPES',
        this.identified(
          'DATATYPE-DEFINITION-STRING',
          identifierFor('STRING'),
          'String',
          '',
          ` MAX-LENGTH="${longest}"`,
        ) + this.identified('DATATYPE-DEFINITION-XHTML', identifierFor('XHTML'), 'XHTML', ''),
      ),
      tag(
        'SPEC-TYPES',
        this.type('SPEC-OBJECT-TYPE', 'Heading', [CHAPTER]) +
          this.type('SPEC-OBJECT-TYPE', 'Requirement', attributes) +
          this.type('SPEC-RELATION-TYPE', DERIVED, []) +
          this.type('SPECIFICATION-TYPE', 'Specification', [KEY_COLUMN]),
      ),
      tag('SPEC-OBJECTS', objects.join('')),
      tag('SPEC-RELATIONS', rows.flatMap(({requirement}) => this.relations(requirement)).join('')),
      tag(
        'SPECIFICATIONS',
        this.identified('SPECIFICATION', identifierFor('specification', title), title, specification),
      ),
    ].join('\n')
  }
}

export function writeReqif(table: ExportedTable, model: ModelVersion, mark: string, now: Date): string {
  const time = now.toISOString().replace(/\.\d+/, '')
  // The title must not follow the name of the file or the folder, since the specification's identifier follows it.
  const title = 'Requirements'
  const header = [
    tag('CREATION-TIME', time),
    tag('REQ-IF-TOOL-ID', 'syson-sync'),
    tag('REQ-IF-VERSION', '1.0'),
    tag('SOURCE-TOOL-ID', 'syson-sync'),
    tag('TITLE', title),
  ]
  return `<?xml version="1.0" encoding="UTF-8"?>
<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" xmlns:xhtml="http://www.w3.org/1999/xhtml">
<THE-HEADER><REQ-IF-HEADER IDENTIFIER="${identifierFor('header')}">${header.join('')}</REQ-IF-HEADER></THE-HEADER>
<CORE-CONTENT><REQ-IF-CONTENT>
${new ReqifWriter(table, model, time).content(title, mark)}
</REQ-IF-CONTENT></CORE-CONTENT>
</REQ-IF>
`
}
