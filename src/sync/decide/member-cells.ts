/** The cells of a model file: a few for each member, and two for the file as a whole. */
import {ownName} from '../../model/matching'
import {partsOfHeader} from '../../sysml/merge/headers'
import {headerOf, notesOf, type Holder, type MemberNode} from '../../sysml/merge/member-tree'
import type {State} from '../../syson/project/ledger-page'
import {textHash} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import {valueHash} from './ledger'

/** The thing that stands for the top level of a file. */
export const TOP = 'top'
export const ID_LENGTH = 8

/** What a member says. One side may not delete a member while the other changes any of these. */
export const MEANING = ['owner', 'name', 'declaration', 'value', 'notes'] as const
/** How it is written. These change whenever a neighbour comes or goes. */
export const FORM = ['spacing', 'order'] as const
export type MemberAspect = (typeof MEANING | typeof FORM)[number]

/** For each member of a body, what finds it there: its name, or else its header, and which of several such it is. */
export function keysIn({children}: Holder, owner: string): Map<MemberNode, string> {
  const counts = new Map<string, number>()
  return new Map(
    children.map((node) => {
      const name = ownName(node.member) ?? ` ${headerOf(node)}`
      counts.set(name, (counts.get(name) ?? 0) + 1)
      return [node, valueHash(`${owner} ${counts.get(name)} ${name}`, ID_LENGTH)]
    }),
  )
}

function spacingOf(holder: Holder & Partial<MemberNode>): string {
  const {text, statement, layout, lead, trail} = holder
  const header = statement && text.slice(statement.start, statement.headerEnd).match(/\s{2,}|[^\S ]/g)
  const ending = statement && text.slice(statement.headerEnd, statement.body?.start ?? statement.end)
  const gaps = [lead, layout?.head, layout?.tail, trail].map((gap) => gap?.match(/\s+/g))
  return JSON.stringify([header, ending, gaps])
}

/** The cells that the top level has too. `children` are the IDs of its members. */
export function stateOfBody(holder: Holder, children: readonly string[]): State {
  return {notes: valueHash(notesOf(holder)), spacing: valueHash(spacingOf(holder)), order: valueHash(children.join())}
}

export function stateOfHeader(node: MemberNode): State {
  const parts = Object.entries(partsOfHeader(node))
  return Object.fromEntries(parts.map(([part, text]) => [part, valueHash(text.replace(/\s+/g, ' '))]))
}

/** The path is readable, so that a clone can look for the file under the names that it has had. */
export function stateOfPath(path: string): State {
  // The detour through bytes replaces half a character, which could not be encoded.
  return {path: encodeURIComponent(Buffer.from(path.normalize('NFC')).toString())}
}

export function stateOfFile({path, text}: FileVersion): State {
  return {...stateOfPath(path), text: textHash(text)}
}

export function pathIn(state: State | undefined): string | undefined {
  try {
    return state?.path && decodeURIComponent(state.path)
  } catch {
    return undefined
  }
}
