/**
 * A key says which item of a diagram is meant, with no ID. A node's key is its path from the top, such as
 * `node P::Car / [parts] / P::Car::engine`. An edge's has its kind and its ends: `edge [typing] P::car -> P::Car`.
 */
import {unquote} from '../../sysml/language/quoting'
import {QUOTED, type ItemKind} from './properties'

const SEGMENT = `(?:[A-Za-z_]\\w*|${QUOTED}|\\((?:${QUOTED}|[^()'])*\\))(?:#\\d+)?`
const TERM = `${SEGMENT}(?:::${SEGMENT})*`
const LABEL = '\\[[^\\]]*\\]'
const GLOBAL = '$::'
const TOKEN = new RegExp(`${LABEL}|((?:\\$::)?${TERM})|(->|:|\\{)`, 'g')

const ORDINAL = '(?: #\\d+)?'
const PATH = `${TERM}${ORDINAL}(?: / (?:${LABEL}|(?:\\$::)?${TERM})${ORDINAL})*`
const edge = (end: string): string => `${LABEL} (?:${TERM} : )?${end} -> ${end}(?: \\*\\d+)?`
const FORMS: Record<ItemKind, RegExp> = {
  view: new RegExp(`^${TERM}$`),
  node: new RegExp(`^${PATH}$`),
  edge: new RegExp(`^${edge(`(?:${PATH}|\\{.*\\})`)}$`),
  column: new RegExp(`^(?:\\w+|${QUOTED})$`),
}

export function kindOfKey(key: string): ItemKind {
  return key.split(' ', 1)[0] as ItemKind
}

/** What follows the kind. */
export function addressOf(key: string): string {
  return key.slice(kindOfKey(key).length + 1)
}

export function isAddress(kind: ItemKind, address: string): boolean {
  return FORMS[kind].test(address)
}

export function segmentsOf(term: string): string[] {
  return term.match(new RegExp(SEGMENT, 'g')) ?? []
}

/** Its segments without their quotes. */
export function namesOf(term: string): string[] {
  return segmentsOf(term).map((segment) => (/^'.*'$/s.test(segment) ? unquote(segment) : segment))
}

/** No text can refer to it: it or something around it has no name, or shares its name with an earlier member. */
export function isNameless(term: string): boolean {
  return segmentsOf(term).some((segment) => /^\(|#\d+$/.test(segment))
}

export function isWithin(term: string, outer: string): boolean {
  return term === outer || term.startsWith(`${outer}::`)
}

/** `change` also gets the term of the node around this one. It returns the new text, and the whole term. */
function rewrite(key: string, change: (text: string, outer: string | undefined) => [string, string]): string {
  const kind = kindOfKey(key)
  if (kind !== 'node' && kind !== 'edge') return key
  let outer: string | undefined
  const address = addressOf(key).replace(TOKEN, (token, term?: string, divider?: string) => {
    if (divider) outer = undefined
    if (!term) return token
    const [text, whole] = change(term, outer)
    outer = whole
    return text
  })
  return `${kind} ${address}`
}

export function mapTerms(key: string, change: (term: string) => string): string {
  return rewrite(key, (term) => [change(term), term])
}

export function termsIn(key: string): string[] {
  const terms: string[] = []
  mapTerms(key, (term) => (terms.push(term), term))
  return terms
}

/** In a file, a node goes by its name within the node around it, or by `$::` and its whole name. */
export function shortened(key: string): string {
  const short = (term: string, outer: string): string =>
    term.startsWith(`${outer}::`) ? term.slice(outer.length + 2) : GLOBAL + term
  return rewrite(key, (term, outer) => [outer === undefined ? term : short(term, outer), term])
}

export function lengthened(key: string): string {
  return rewrite(key, (text, outer) => {
    const term = text.startsWith(GLOBAL) ? text.slice(GLOBAL.length) : outer ? `${outer}::${text}` : text
    return [term, term]
  })
}

export function nodeKey(outerKey: string | undefined, step: string): string {
  return outerKey === undefined ? `node ${step}` : `${outerKey} / ${step}`
}

export function compartmentStep(label: string): string {
  return `[${label.replace(/[[\]'|\p{Cc}]/gu, '_')}]`
}

const LAST_STEP = new RegExp(`^(node ${PATH}) / (${LABEL}|${TERM})${ORDINAL}$`)

/** The key of the node that a node lies in. */
export function outerKey(key: string): string | undefined {
  return LAST_STEP.exec(key)?.[1]
}

export function isCompartment(key: string): boolean {
  return kindOfKey(key) === 'node' && /\](?: #\d+)?$/.test(key)
}

/** `name` is the term of the edge's element, if that has a name. */
export function edgeKey(kind: string, name: string | undefined, fromKey: string, toKey: string): string {
  const end = (key: string): string => (kindOfKey(key) === 'edge' ? `{${addressOf(key)}}` : addressOf(key))
  return `edge [${kind}] ${name === undefined ? '' : `${name} : `}${end(fromKey)} -> ${end(toKey)}`
}

/** The key, with a number after it if another item has it already. */
export function freeKey(key: string, isTaken: (key: string) => boolean): string {
  const mark = kindOfKey(key) === 'edge' ? '*' : '#'
  let free = key
  for (let count = 2; isTaken(free); count++) free = `${key} ${mark}${count}`
  return free
}

/** For a node that is now at another path, and for all that lies in it or ends at it. */
export function rehomed(key: string, fromKey: string, toKey: string): string {
  const [from, to] = [addressOf(fromKey).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'), addressOf(toKey)]
  return key.replace(new RegExp(`(?<=^node |^edge ${LABEL} |\\{${LABEL} | : | -> )${from}(?=$| |\\})`, 'g'), () => to)
}
