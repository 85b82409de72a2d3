/** The SysML text for what a file adds. Whatever comes from the file is written as a name, a string or a comment. */
import {commentOf} from '../../sysml/edit/header-changes'
import {quote, writeName} from '../../sysml/language/quoting'
import {asDoc} from '../keys'

/** A statement with the statements of its body. With none, `head` is whole. */
export interface Statement {
  head: string
  body?: Statement[]
}

export function written({head, body}: Statement, unit: string): string {
  if (!body) return head
  const inner = body.map((one) => written(one, unit).replace(/^(?=.)/gm, unit))
  return body.length === 0 ? `${head};` : `${head} {\n${inner.join('\n')}\n}`
}

/** One line, with nothing in it that an editor would not show. */
export function asName(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim()
}

function asText(text: string): string {
  return text.replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n').replace(/[^\n\t\P{Cc}]/gu, ' ')
}

export function stringOf(text: string): string {
  return quote(asText(text), '"')
}

export function docText(text: string): string {
  return asDoc(asText(text))
}

export function doc(text: string, name?: string): Statement {
  return {head: `doc ${name === undefined ? '' : `${writeName(name)} `}${commentOf(docText(text))}`}
}

export function identification(id: string, name: string): string {
  return [id && `<${writeName(asName(id))}>`, name && writeName(name)].filter(Boolean).join(' ')
}

/** For a requirement that has neither an ID nor a name. */
export function nameFromText(text: string): string {
  const words = text.match(/[\p{L}\p{N}][\p{L}\p{N}_'-]*/gu) ?? []
  return [...words.slice(0, 6).join(' ')].slice(0, 50).join('').trim() || 'Requirement'
}

/** What every requirement inherits from the library, and what an imported package declares itself. */
const INHERITED = new Set(
  'self that subj result this start done assumptions constraints subrequirements concerns actors stakeholders startShot endShot'.split(
    ' ',
  ),
)

/** The name, with a number after it if the body has it already. It is then added to `taken`. */
export function claimName(wanted: string, taken: Map<string, number>): string {
  let [name, count] = [wanted, taken.get(wanted) ?? 1]
  while (taken.has(name) || INHERITED.has(name)) name = `${wanted} (${++count})`
  taken.set(name, 1).set(wanted, count)
  return name
}

export function withoutNumber(name: string): string {
  return name.replace(/ \(\d+\)$/, '')
}
