/** Tells what each column of a file holds, from its title, from `--map`, or from its values. */
import {parseField} from '../../analysis/requirement-fields'
import {SyncError} from '../../errors'
import {COMPUTED_SUFFIX, KEY_COLUMN} from '../keys'

const REQUIREMENT = '(?:req\\w*|rqmt|anforderung\\w*|exigence\\w*|изискван\\S*|требован\\S*|krav|eis|需求|要求|要件)'
const ID = '(?:id|uid|identifier|identifiant|kennung|идентификатор|编号)'
const titles = (...patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(`^(?:${pattern})$`, 'u'))

/** The surest titles come first. They are matched in lower case, with spaces for all signs. */
const TITLES = {
  parent: titles(`parents?(?: ${REQUIREMENT})?(?: ${ID}s?)?`, 'parent ?binding'),
  derivedFrom: titles('derived ?from|derives from|traces? (?:to|from)'),
  id: titles(
    'reqif foreign ?id',
    `(?:${REQUIREMENT} ?)?${ID}`,
    `(?:issue )?key|${REQUIREMENT} (?:no|nr|number|key|ref|tag|#)|${REQUIREMENT}#`,
    `(?:.* )?(?:${REQUIREMENT}|object|item) ${ID}|ie puid`,
    'no|nr|number|#|№|ref',
  ),
  text: titles(
    'reqif text',
    `(?:(?:${REQUIREMENT}|object|shall|primary) ?)?(?:text|texte|statement|wording)`,
    `(?:${REQUIREMENT} )?(?:description|beschreibung|descripción|описание)|reqif description`,
    `(?:\\S+ )?${REQUIREMENT}`,
    '.* (?:description|text|statement)',
  ),
  name: titles(
    'reqif name',
    'reqif chapter ?name',
    `(?:(?:${REQUIREMENT}|object|short) ?)?(?:name|title|titel|titre|nom|heading|summary)`,
  ),
  level: titles('(?:outline |object )?level|depth'),
  section: [],
}

export type Role = keyof typeof TITLES
const ROLES = Object.keys(TITLES) as Role[]

/** By column, in lower case: a role, `ignore`, or a field such as `doc rationale`. */
export type ColumnMap = ReadonlyMap<string, string>

export function parseMap(entries: readonly string[]): ColumnMap {
  return new Map(
    entries.map((entry) => {
      const [, column = '', to = ''] = /^(.+)=([^=]+)$/s.exec(entry) ?? []
      const word = [...ROLES, 'ignore'].find(
        (one) => one.toLowerCase() === to.trim().toLowerCase().replace(/[ -]/g, ''),
      )
      if (word ?? parseField(to.trim())) return [column.trim().toLowerCase(), word ?? to.trim()]
      throw new SyncError('usage', `--map ${entry} is not written like COLUMN=FIELD.`, [
        `FIELD is one of ${ROLES.join(', ')}, ignore, doc:NAME, attribute:NAME and @METADATA.NAME.`,
      ])
    }),
  )
}

/** How sure a title is for a role: 0 is surest, and -1 is not at all. */
function rankOf(title: string, role: Role): number {
  const words = title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}#№]+/gu, ' ')
    .trim()
  return title.endsWith(COMPUTED_SUFFIX) ? -1 : TITLES[role].findIndex((pattern: RegExp) => pattern.test(words))
}

export function isKeyTitle(title: string): boolean {
  return title.toLowerCase().startsWith(KEY_COLUMN)
}

/** How much a row looks like a header. */
export function headerScore(cells: readonly string[], map: ColumnMap): number {
  const short = cells.filter(({length}) => length < 60)
  const known = ROLES.filter((role) => short.some((title) => rankOf(title, role) >= 0)).length
  return known + short.filter((title) => map.has(title.toLowerCase())).length + 5 * cells.filter(isKeyTitle).length
}

export interface SourceColumn {
  title: string
  /** Another name by which `--map` may call it, such as its letter. */
  alias?: string
  /** Those that are not empty. */
  values: string[]
}

export function mappingOf({title, alias}: SourceColumn, map: ColumnMap): string | undefined {
  return map.get(title.toLowerCase()) ?? (alias === undefined ? undefined : map.get(alias.toLowerCase()))
}

export function requireMapped(map: ColumnMap, columns: readonly SourceColumn[]): void {
  const unknown = [...map.keys()].find(
    (name) => !columns.some(({title, alias}) => [title.toLowerCase(), alias?.toLowerCase()].includes(name)),
  )
  if (unknown === undefined) return
  throw new SyncError('usage', `Nothing was imported: --map names the column "${unknown}", which the file lacks.`, [
    `Its columns are: ${columns.map(({title}) => title).join(', ')}.`,
  ])
}

export function looksLikeId(text: string): boolean {
  return /^\S*\d\S*$/.test(text) && text.length <= 40
}

const averageLength = ({values}: SourceColumn): number => values.join('').length / (values.length || 1)

/** The column with sentences, if its values are clearly the longest. */
function longestOf(columns: readonly SourceColumn[]): SourceColumn | undefined {
  const most = Math.max(...columns.map(({values}) => values.length))
  const [first, second] = columns
    .filter(({values}) => values.length * 2 >= most && values.some((value) => /\s|\p{Script=Han}/u.test(value)))
    .sort((a, b) => averageLength(b) - averageLength(a))
  return first && averageLength(first) >= Math.max(20, second ? 1.5 * averageLength(second) : 0) ? first : undefined
}

/** Each role's column, where there is one. A column with no role is an attribute. */
export function rolesOf(columns: readonly SourceColumn[], map: ColumnMap): Partial<Record<Role, SourceColumn>> {
  const roles: Partial<Record<Role, SourceColumn>> = {}
  const free = (): SourceColumn[] =>
    columns.filter(
      (one) =>
        !mappingOf(one, map) &&
        !isKeyTitle(one.title) &&
        !one.title.endsWith(COMPUTED_SUFFIX) &&
        !Object.values(roles).includes(one),
    )
  const titled = (role: Role): SourceColumn[] =>
    free()
      .filter(({title}) => rankOf(title, role) >= 0)
      .sort(
        (a, b) =>
          Number(a.values.length === 0) - Number(b.values.length === 0) ||
          rankOf(a.title, role) - rankOf(b.title, role),
      )
  for (const role of ROLES) roles[role] = columns.find((one) => mappingOf(one, map) === role)
  for (const role of ROLES)
    roles[role] ??= titled(role).find(({values}) => role !== 'level' || values.every((value) => /^\d\d?$/.test(value)))
  // Of "Requirement" and "Description", the longer is the text and the other the name.
  const [other] = titled('text').filter(({title}) => new RegExp(`^${REQUIREMENT}$`, 'iu').test(title))
  if (other && roles.text && !mappingOf(roles.text, map)) {
    if (averageLength(other) > averageLength(roles.text)) roles.text = other
    else roles.name ??= other
  }
  roles.text ??= longestOf(free())
  const most = Math.max(...columns.map(({values}) => values.length))
  const isId = (value: string): boolean => looksLikeId(value) && /^\p{L}+[-_.]/u.test(value)
  roles.id ??= free().find(
    ({values}) =>
      values.length > 1 && values.length >= most * 0.8 && values.every(isId) && new Set(values).size === values.length,
  )
  return roles
}

export function describeRoles(roles: Partial<Record<Role, SourceColumn>>): string {
  const words = {
    id: 'IDs',
    name: 'names',
    text: 'texts',
    parent: 'parents',
    derivedFrom: 'derivations',
    level: 'levels',
    section: 'sections',
  }
  const found = Object.entries(words).flatMap(([role, word]) =>
    roles[role as Role] ? `${word} from "${roles[role as Role]?.title}"` : [],
  )
  return found.length === 0 ? 'no IDs, names or texts' : found.join(', ') + (roles.id ? '' : ', and no IDs')
}
