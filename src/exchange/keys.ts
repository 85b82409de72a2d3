/**
 * An exported row carries a key: a hash of the requirement's name, and one of each cell. So an import can tell which side
 * has changed a cell, from any clone, however the rows and columns have been moved.
 */
import {hash} from 'node:crypto'
import {commentText} from '../model/equality'
import {unreadable} from './document'

const VERSION = 1
const [TITLE_LENGTH, VALUE_LENGTH] = [3, 6]

/** The start of the title of the column with the keys. */
export const KEY_COLUMN = 'syson-sync'
export const COMPUTED_SUFFIX = ' (computed)'

/** In ReqIF, after the name of a column that has a standard attribute's name without being that. */
export const IMPORTED_SUFFIX = ' (imported)'

export function shortHash(text: string, length = 10): string {
  return hash('sha1', text, 'base64').replace(/[+/]/g, '').slice(0, length)
}

/** As a `doc` can hold it. A star at the start of a line would be taken for the comment's margin. */
export function asDoc(text: string): string {
  return commentText(text.replace(/^([^\S\n]*)\*(?=\s|$)/gm, '$1-').replace(/^([^\S\n]*)\*\//gm, '$1∗/'))
}

/** Equal for two cells that differ only in what a format or a `doc` cannot keep. */
export function canonical(text: string): string {
  // The apostrophe that guards a formula in CSV stays there when the file is saved as a workbook.
  return asDoc(
    text
      .replace(/^'(?=[=+\-@])/, '')
      .replace(/\r\n?/g, '\n')
      .replace(/(?:[^\S\n]|[^\n\P{Cc}]|[\p{Cs}\ufffe\uffff])+/gu, ' '),
  )
}

export function valueHash(text: string): string {
  const value = canonical(text)
  return value === '' ? '' : shortHash(value, VALUE_LENGTH)
}

const titleHash = (title: string): string => shortHash(title.trim().toLowerCase(), TITLE_LENGTH)

export function writeKey(identity: string, cells: Iterable<[title: string, text: string]>): string {
  const filled = [...cells].filter(([, text]) => valueHash(text) !== '')
  return `k${identity}.${filled.map(([title, text]) => titleHash(title) + valueHash(text)).join('')}`
}

export interface Key {
  identity: string
  /** The `valueHash` of a cell as it was exported. */
  hashOf: (title: string) => string
}

export function readKey(key: string | undefined): Key | undefined {
  const [, identity, cells = ''] = /^k(\w{10})\.((?:\w{9})*)$/.exec(key?.trim() ?? '') ?? []
  const hashes = new Map(cells.match(/.{9}/g)?.map((cell) => [cell.slice(0, TITLE_LENGTH), cell.slice(TITLE_LENGTH)]))
  return identity ? {identity, hashOf: (title) => hashes.get(titleHash(title)) ?? ''} : undefined
}

/** Says which export a file is from. */
export interface Mark {
  /** A hash of all of its keys. */
  id: string
  count: number
  /** `HEAD` at that time. */
  commit?: string
}

export function writeMark({id, count, commit}: Mark): string {
  return `${KEY_COLUMN} ${VERSION} ${id} ${count} ${commit?.slice(0, 12) ?? '-'} (do not edit)`
}

export function readMark(text: string | undefined): Mark | undefined {
  const [, version, id, count, commit] = /^\S+ (\d+) (\w+) (\d+) (?:([0-9a-f]+)|-)/i.exec(text?.trim() ?? '') ?? []
  if (Number(version) > VERSION)
    throw unreadable(`a newer syson-sync exported this file (format version ${version})`, 'Upgrade syson-sync.')
  return id ? {id, count: Number(count), commit} : undefined
}
