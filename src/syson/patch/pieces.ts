/**
 * A patch that is too large for one request. Its data is parked in pieces, as annotations on a document's root, and a
 * last small request runs the patch from there. So it is still applied whole or not at all, under the same guard.
 */
import {fieldInAql, writeExpression, writeField, writeRows} from '../client/aql'
import {textHash} from '../project/stamp'
import {annotate, APPLIED, PAGE_VARIABLES, PATCH_VARIABLES, patchProgram, STALE, type PatchData} from './patch-program'

/** It must not start as a stamp does. */
const PREFIX = 'piece of a push by syson-sync/1 '
const HASH_LENGTH = textHash('').length
const WITHOUT_PAGES = [...PATCH_VARIABLES, 'ids'] as const
const VARIABLES = [...WITHOUT_PAGES, ...PAGE_VARIABLES] as const

/** A piece that a document's root holds. */
export interface ParkedPiece {
  rootId: string
  hash: string
}

export interface Piece {
  hash: string
  text: string
}

const head = (hash: string): string => `'${PREFIX}' + ${hash} + ' '`
const isPiece = (hash: string): string => `a.source <> null and a.source.startsWith(${head(hash)})`

export const PARK_PROGRAM =
  `if selection->size() <> 1 then Sequence{'${STALE}'} else ` +
  `let done = ${annotate('self', `${head('hash')} + text`, '')} in Sequence{'${APPLIED}'} endif`

export const joinProgram = (hasPages: boolean): string =>
  `if selection->size() <> 1 then Sequence{'${STALE}'} else ` +
  `if hashes.tokenize(';')->forAll(h | self.eAnnotations->exists(a | ${isPiece('h')})) then ` +
  `let parts = hashes.tokenize(';')->collect(h | self.eAnnotations->any(a | ${isPiece('h')}).source.substituteFirst(${head('h')}, ''))` +
  `->toString().tokenize('|') in ` +
  (hasPages ? VARIABLES : WITHOUT_PAGES)
    .map((name, at) => `let ${name} = parts->at(${at + 1}).substituteFirst('=', '') in `)
    .join('') +
  `let chosen = ids.tokenize(';')->collect(id | editingContext.getObjectById(${fieldInAql('id')}))->select(o | o <> null) in ` +
  `${patchProgram('chosen', hasPages)} else Sequence{'${STALE}'} endif endif`

export const JOIN_PROGRAM = joinProgram(true)

export const CLEAR_PROGRAM =
  `let done = selection->collect(o | o.eSet('eAnnotations', o.eAnnotations->asSequence()` +
  `->reject(a | hashes.tokenize(';')->exists(h | ${isPiece('h')})))) in Sequence{'${APPLIED}'}`

export function pieceSource({hash, text}: Piece): string {
  return `${PREFIX}${hash} ${text}`
}

/** Nothing for any other annotation. */
export function readPiece(source: string): Piece | undefined {
  if (!source.startsWith(PREFIX)) return undefined
  const end = PREFIX.length + HASH_LENGTH
  return {hash: source.slice(PREFIX.length, end), text: source.slice(end + 1)}
}

/** Each piece takes up at most `bytes` in a request. The same patch always gives the same pieces. */
export function cutIntoPieces(data: PatchData, selection: string[], bytes: number): Piece[] {
  const all = {...data, ids: writeRows(selection.map((id) => [writeField(id)]))}
  const texts: string[] = []
  let size = bytes
  // The variables are not joined first, since that would copy them all.
  for (const part of VARIABLES.flatMap((name, at) => [at === 0 ? '=' : '|=', all[name]])) {
    for (let start = 0, end = 0; start < part.length; start = end) {
      const begun = size < bytes ? texts.pop() : undefined
      if (begun === undefined) size = 0
      for (; end < part.length && size < bytes; end++) size += sizeInRequest(part.charCodeAt(end))
      // Half a character could not be stored.
      if ((part.codePointAt(end - 1) ?? 0) > 0xffff) end++
      texts.push((begun ?? '') + part.slice(start, end))
    }
  }
  return texts.map((text) => ({hash: textHash(text), text}))
}

/** AQL's escapes, and then JSON's. */
function sizeInRequest(unit: number): number {
  return unit < 0x20 || unit > 0x7e || unit === 0x27 || unit === 0x5c ? 7 : unit === 0x22 ? 2 : 1
}

/** What `JOIN_PROGRAM` makes of the pieces' texts. `ids` are rows of one field. */
export function joinPieces(texts: string[]): Record<string, string> {
  const parts = texts.join('').split('|')
  return Object.fromEntries(VARIABLES.map((name, at) => [name, parts[at]?.slice(1) ?? '']))
}

export function parkExpression({hash, text}: Piece): string {
  return writeExpression({hash, text}, PARK_PROGRAM)
}

/** For `JOIN_PROGRAM` and `CLEAR_PROGRAM`. */
export function piecesExpression(pieces: readonly {hash: string}[], program: string): string {
  return writeExpression({hashes: pieces.map(({hash}) => hash).join(';')}, program)
}
