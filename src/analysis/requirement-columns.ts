/** The columns of a table of requirements, and what each says of one. */
import {docsOf} from '../model/documentation'
import {parentOf, type Element} from '../model/element'
import {metadataName, metadataOn} from '../model/metadata'
import {isA} from '../model/metamodel'
import {declaredName, declaredShortName, nameOf, namePath} from '../model/names'
import {targetName, typingsOf, valuedMembers} from './declarations'
import type {ModelVersion} from './model-version'
import {attributesOf, holderIn, holdsString, parseField, valueIn, type Field} from './requirement-fields'
import type {Declared, Requirement} from './requirements'

export const [ID, NAME, TEXT] = ['ID', 'Name', 'Text'] as const

/** The metadata field in which an imported requirement keeps the identifier of its ReqIF object. */
export const IDENTIFIER = 'ReqIFIdentifier'

/** The first three have no field. */
export interface Column {
  title: string
  field?: Field
}

export function cellOf(declared: Declared, {title, field}: Column): string {
  if (!field)
    return title === ID ? declared.id : title === NAME ? (declaredName(declared.element) ?? '') : declared.text
  const holder = holderIn(declared.sources, field)
  return holder && (declared.textHolders.includes(holder) || holder === declared.idHolder) ? '' : valueIn(holder)
}

function fieldsOf({sources, textHolders, idHolder}: Requirement): Field[] {
  const named = (kind: 'doc' | 'attribute', members: Element[]): Field[] =>
    members.flatMap((one) =>
      nameOf(one) && one !== idHolder && !textHolders.includes(one) ? {kind, name: nameOf(one) ?? ''} : [],
    )
  return sources.flatMap((source) => [
    ...named('doc', docsOf(source)),
    ...metadataOn(source).flatMap((metadata) =>
      [...valuedMembers(metadata).keys()].map((name): Field => ({
        kind: 'metadata',
        type: metadataName(metadata),
        name,
      })),
    ),
    ...named('attribute', attributesOf(source).filter(holdsString)),
  ])
}

const keyOf = (field: Field): string => JSON.stringify([field.kind, 'type' in field && field.type, field.name])

/** Such as `Status` for `@StatusInfo.status`, and `Rationale` for `@Rationale.text`. The first that is free is taken. */
function titlesFor(field: Field): string[] {
  const name = field.name.replace(/^./, (first) => first.toUpperCase())
  if (field.kind !== 'metadata') return [name, `${name} (${field.kind})`]
  return [field.name === 'text' ? field.type : name, `${field.type}.${field.name}`]
}

/** ID, name and text; those of `.sysonrc`; each named doc and metadata field; and the text attributes that half of them have. */
export function columnsOf({requirements: {all}, columnSettings}: ModelVersion): Column[] {
  const columns: Column[] = [ID, NAME, TEXT].map((title) => ({title}))
  const isFree = (title: string): boolean => !columns.some((one) => one.title.toLowerCase() === title.toLowerCase())
  for (const [title, text] of Object.entries(columnSettings))
    if (isFree(title)) columns.push({title, field: parseField(text)})
  const configured = new Set(columns.flatMap(({field}) => (field ? keyOf(field) : [])))
  const counts = new Map<string, {field: Field; count: number}>()
  for (const field of all.flatMap(fieldsOf))
    counts.set(keyOf(field), {field, count: (counts.get(keyOf(field))?.count ?? 0) + 1})
  for (const [key, {field, count}] of counts) {
    const isWanted =
      !configured.has(key) && field.name !== IDENTIFIER && (field.kind !== 'attribute' || count * 2 >= all.length)
    const title = isWanted && titlesFor(field).find(isFree)
    if (title) columns.push({title, field})
  }
  return columns
}

/** What people call an element: its ID, or else its name. */
export function labelOf(element: Element, {requirements}: ModelVersion): string {
  const id = requirements.of(element)?.id || (isA(element, 'Package') ? '' : declaredShortName(element))
  const path = namePath(element)
  const owner = parentOf(element)
  return (
    id ||
    path.slice(owner && nameOf(element) && !isA(owner, 'Package') && !requirements.of(element) ? -2 : -1).join('::')
  )
}

export function packageOf(element: Element): Element | undefined {
  const owner = parentOf(element)
  return !owner || isA(owner, 'Package') ? owner : packageOf(owner)
}

function listed(elements: readonly Element[], model: ModelVersion): string {
  return [...new Set(elements.map((one) => labelOf(one, model)))].join('\n')
}

/** The columns that follow from the rest of the model, and cannot be edited. */
export const COMPUTED: Readonly<Record<string, (requirement: Requirement, model: ModelVersion) => string>> = {
  'Satisfied by': ({satisfiedBy}, model) => listed(satisfiedBy, model),
  'Verified by': ({verifiedBy}, model) => listed(verifiedBy, model),
  'Derived from': ({derivedFrom}, model) => listed(derivedFrom, model),
  'Refined by': ({refinedBy}, model) => listed(refinedBy, model),
  Subject: ({subject}) =>
    (subject && (typingsOf(subject).map(targetName)[0]?.split('::').at(-1) ?? nameOf(subject))) ?? '',
  Constraints: ({constraints}, model) => constraints.map((one) => model.sourceOf(one).replace(/\s+/g, ' ')).join('\n'),
  Parent: ({parent}, model) => (parent ? labelOf(parent.element, model) : ''),
  Package: ({element}) => namePath(packageOf(element) ?? element).join('::'),
}
