/** The places in which a model keeps what a requirement says: a `doc`, an attribute or a field of a metadata. */
import {docsOf, textOfDoc} from '../model/documentation'
import {valueOf, type Element} from '../model/element'
import {membersOf, subjectOf} from '../model/members'
import {metadataName, metadataOn} from '../model/metadata'
import {isA} from '../model/metamodel'
import {declaredName, nameOf} from '../model/names'
import {unquote} from '../sysml/language/quoting'
import {plainValue, valuedMembers} from './declarations'

export type Field = {kind: 'doc' | 'attribute'; name: string} | {kind: 'metadata'; type: string; name: string}

/** From `.sysonrc`: the field of each column, such as `doc rationale`, by the column's title. */
export type ColumnSettings = Readonly<Record<string, string>>

const TEXT_NAMES = /^(text|statement|description|shall)$/i

/** Reads `doc rationale`, `attribute statement` or `@StatusInfo.status`. A colon may stand for the space. */
export function parseField(text: string): Field | undefined {
  const plain = (name = ''): string => (/^'.*'$/.test(name) ? unquote(name) : name)
  const [, kind, name] = /^(doc|attribute)[ :]+(.+)$/.exec(text) ?? []
  if (kind) return {kind: kind as 'doc' | 'attribute', name: plain(name)}
  const [, type, field] = /^(?:@|metadata[ :]+)(?:.*::)?([^.]+)\.(.+)$/.exec(text) ?? []
  return type ? {kind: 'metadata', type: plain(type), name: plain(field)} : undefined
}

export function settingFor(settings: ColumnSettings, title: string): Field | undefined {
  const [, field] = Object.entries(settings).find(([other]) => other.toLowerCase() === title.toLowerCase()) ?? []
  return field === undefined ? undefined : parseField(field)
}

export function attributesOf(element: Element): Element[] {
  return membersOf(element)
    .map(subjectOf)
    .filter(
      (member) =>
        isA(member, 'AttributeUsage') ||
        (member.type === 'ReferenceUsage' && member.owner?.type === 'FeatureMembership'),
    )
}

export function holdsString(feature: Element): boolean {
  return valueOf(feature)?.type === 'LiteralString'
}

/** The member that has a field's value in the first of these elements that has one. */
export function holderIn(sources: readonly Element[], field: Field): Element | undefined {
  const isNamed = (member: Element): boolean => nameOf(member) === field.name
  for (const source of sources) {
    const holder =
      field.kind === 'metadata'
        ? metadataOn(source)
            .filter((metadata) => metadataName(metadata) === field.type)
            .map((metadata) => valuedMembers(metadata).get(field.name))
            .find(Boolean)
        : field.kind === 'doc'
          ? docsOf(source).find(isNamed)
          : attributesOf(source).find((member) => isNamed(member) && valueOf(member))
    if (holder) return holder
  }
  return undefined
}

export function valueIn(holder: Element | undefined): string {
  return !holder ? '' : holder.type === 'Documentation' ? textOfDoc(holder) : (plainValue(holder) ?? '')
}

function stringNamed(element: Element, names: RegExp): Element | undefined {
  return attributesOf(element).find((member) => names.test(nameOf(member) ?? '') && holdsString(member))
}

/** The docs with no name, or else a doc or an attribute whose name says that it is the text. */
export function textHoldersIn(sources: readonly Element[], settings: ColumnSettings): Element[] {
  const field = settingFor(settings, 'Text')
  const configured = field && holderIn(sources, field)
  if (configured) return [configured]
  for (const source of sources) {
    const docs = docsOf(source)
    const unnamed = docs.filter((doc) => declaredName(doc) === undefined)
    if (unnamed.length > 0 && !field) return unnamed
    const named =
      docs.find((doc) => TEXT_NAMES.test(declaredName(doc) ?? '')) ??
      stringNamed(source, TEXT_NAMES) ??
      docs.find((doc) => !/rationale|note|comment/i.test(declaredName(doc) ?? ''))
    if (named) return [named]
  }
  return []
}

/** Nothing where the ID is the short name. */
export function idHolderIn(
  declarations: readonly Element[],
  settings: ColumnSettings,
  hasShortName: boolean,
): Element | undefined {
  const field = settingFor(settings, 'ID')
  if (field) return holderIn(declarations, field)
  return hasShortName
    ? undefined
    : declarations.map((one) => stringNamed(one, /^(req(uirement)?_?)?id$/i)).find(Boolean)
}
