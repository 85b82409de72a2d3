/** The diagram file. An empty line after each item lets Git merge changes to neighbours with no driver. */
import {closest} from 'fastest-levenshtein'
import {SyncError, type Diagnostic} from '../../errors'
import {NOTE, VIEW, type Arrangement, type Properties} from './arrangement'
import {addressOf, isAddress, kindOfKey, lengthened, shortened} from './keys'
import {PROPERTIES, QUOTED, type ItemKind} from './properties'

const VERSION = 1
const HEADER = 'syson-sync diagram'
const KINDS: ItemKind[] = ['view', 'column', 'node', 'edge']
const EXAMPLES: Record<ItemKind, string> = {
  view: 'view P::overview',
  column: 'column ReqId',
  node: 'node P::Car / [parts] / engine',
  edge: 'edge [typing] P::car -> P::Car',
}
const LINE = new RegExp(`^(\\S+) *((?:${QUOTED}|[^'|])*?) *(?:\\| *((?:${QUOTED}|[^'])*))?$`)
const PROPERTY = new RegExp(`(?:${QUOTED}|[^,'])+`, 'g')
const SPACES = new RegExp(`(${QUOTED})|\\s+`, 'g')
const ORDER = [...PROPERTIES.keys()]
/** Longer lines are not matched against patterns. */
const MAX_LINE = 20_000

export class Damaged extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message)
  }
}

export interface DiagramFile extends Arrangement {
  /** The line of each item, by key. */
  lines: ReadonlyMap<string, number>
}

function readProperties(kind: ItemKind, text: string, line: number): Record<string, string> {
  const properties: Record<string, string> = {}
  for (const part of (text.match(PROPERTY) ?? []).map((one) => one.trim()).filter(Boolean)) {
    const [name = ''] = part.split(' ', 1)
    const value = part.slice(name.length + 1)
    const property = PROPERTIES.get(name)
    if (!property?.kinds.includes(kind)) {
      const known = ORDER.filter((other) => PROPERTIES.get(other)?.kinds.includes(kind))
      throw new Damaged(`"${name}" is no property of this ${kind}; did you mean "${closest(name, known)}"?`, line)
    }
    if (!property.pattern.test(value))
      throw new Damaged(`"${part}" is not written like "${`${name} ${property.example}`.trim()}"`, line)
    if (name in properties) throw new Damaged(`"${name}" is given twice`, line)
    properties[name] = value.startsWith("'") ? value : value.replace(/-?\d+/g, (digits) => String(Number(digits) + 0))
  }
  return properties
}

function readHeader(text: string, line: number): void {
  const version = text.startsWith(`${HEADER} `) ? Number(text.slice(HEADER.length)) : NaN
  if (version > VERSION) throw new Damaged(`a newer syson-sync wrote it (format version ${version}); upgrade`, line)
  if (version !== VERSION) throw new Damaged(`the first line must be "${HEADER} ${VERSION}"`, line)
}

/** No SysML text starts like this. */
export function isDiagramFile(source: string): boolean {
  return new RegExp(`^(?:\\s|//.*\\n)*${HEADER} \\d`).test(source)
}

/** Throws `Damaged`. */
export function readDiagramFile(source: string): DiagramFile {
  const [items, lines] = [new Map<string, Properties>(), new Map<string, number>()]
  let view: string | undefined
  let hasHeader = false
  let notes: string[] = []
  const note = (properties: Properties): Properties => {
    const all = [properties[NOTE] ?? [], notes].flat().join('\n')
    notes = []
    return all ? {...properties, [NOTE]: all} : properties
  }
  for (const [at, raw] of source.split('\n').entries()) {
    const line = at + 1
    if (raw.length > MAX_LINE) throw new Damaged('this line is too long', line)
    const text = raw.trim().replace(SPACES, (_, quoted?: string) => quoted ?? ' ')
    if (text.startsWith(NOTE)) notes.push(raw.trim())
    if (text === '' || text.startsWith(NOTE)) continue
    if (/^([<=>|])\1{6}/.test(text)) throw new Damaged('it has conflict markers; keep one line for each node', line)
    if (!hasHeader) {
      readHeader(text, line)
      hasHeader = true
      continue
    }
    const [, word, address = '', properties = ''] = LINE.exec(text) ?? []
    const kind = KINDS.find((one) => one === word)
    if (word === undefined) throw new Damaged('a quote is not closed', line)
    if (!kind) throw new Damaged(`a line starts with node, edge, column or view, not with "${word}"`, line)
    if (!isAddress(kind, address)) throw new Damaged(`this ${kind} is not written like "${EXAMPLES[kind]}"`, line)
    const key = kind === 'view' ? VIEW : lengthened(`${kind} ${address}`)
    if (items.has(key)) throw new Damaged(`line ${lines.get(key)} has this ${kind} already`, line)
    if (kind === 'view') view = address
    items.set(key, note(readProperties(kind, properties, line)))
    lines.set(key, line)
  }
  if (!hasHeader) throw new Damaged('it is empty', 1)
  if (view === undefined) throw new Damaged(`it has no line like "${EXAMPLES.view}"`, 1)
  return {view, items: items.set(VIEW, note(items.get(VIEW) ?? {})), lines}
}

/** Nothing if it is damaged. */
export function tryDiagramFile(source: string | undefined): DiagramFile | undefined {
  try {
    return source === undefined ? undefined : readDiagramFile(source)
  } catch (error) {
    if (error instanceof Damaged) return undefined
    throw error
  }
}

export function writeDiagramFile({view, items}: Arrangement): string {
  const rank = (key: string): string => `${KINDS.indexOf(kindOfKey(key))}${addressOf(key)}`
  const keys = [...new Set([VIEW, ...items.keys()])].sort((a, b) => (rank(a) < rank(b) ? -1 : 1))
  const blocks = keys.map((key) => {
    const properties = items.get(key) ?? {}
    const written = ORDER.flatMap((name) => (name in properties ? `${name} ${properties[name]}`.trim() : []))
    const line = [key === VIEW ? `view ${view}` : shortened(key), written.join(', ')].filter(Boolean).join(' | ')
    return [properties[NOTE] ?? [], line].flat().join('\n')
  })
  return `${[`${HEADER} ${VERSION}`, ...blocks].join('\n\n')}\n`
}

/** The file, or the warning that says why it cannot be read. */
export function readOrWarn(file: string, text: string | SyncError): Diagnostic | DiagramFile {
  try {
    if (text instanceof SyncError) throw new Damaged(text.message.replace(/\.$/, ''), 1)
    return readDiagramFile(text)
  } catch (error) {
    if (!(error instanceof Damaged)) throw error
    const source = typeof text === 'string' ? text.split('\n')[error.line - 1]?.slice(0, 200) : undefined
    const message = `this diagram file is left alone: ${error.message}`
    return {severity: 'warning', code: 'diagram', message, file, line: error.line, column: 1, source}
  }
}
