/** Finding and listing elements. An element's ID here is its `elementId`, as in SysON's REST API. */
import {closest} from 'fastest-levenshtein'
import {SyncError} from '../errors'
import {subtrees, type Element} from '../model/element'
import {allMembers, membersOf, subjectOf} from '../model/members'
import {CLASSES} from '../model/metamodel'
import {nameOf, namePath} from '../model/names'
import {kindOf, qualifiedName} from '../sysml/describe'
import {KINDS} from '../sysml/language/language'
import {rootsOf, type Snapshot} from '../syson/project/project-zip'
import type {RestRecord} from '../syson/project/rest-model'
import {theOne} from './target'

export interface ElementInfo {
  id: string
  name: string | null
  type: string
  qualifiedName: string | null
}

export interface ElementNode extends ElementInfo {
  children: ElementNode[]
}

export function infoOf(element: Element): ElementInfo {
  const name = nameOf(element) ?? null
  return {id: element.elementId, name, type: element.type, qualifiedName: name && qualifiedName(element)}
}

export function infoOfRecord(record: RestRecord): ElementInfo {
  return {
    id: record['@id'],
    name: record.name ?? null,
    type: record['@type'],
    qualifiedName: record.qualifiedName ?? null,
  }
}

export function elementById({documents}: Snapshot, id: string): Element | undefined {
  return subtrees(rootsOf(documents)).find((element) => element.elementId === id || element.id === id)
}

/** `wanted` is an ID or a qualified name, with or without its quotes. */
export function findElement(snapshot: Snapshot, wanted: string): Element {
  const named = rootsOf(snapshot.documents)
    .flatMap((root) => allMembers(root).map(subjectOf))
    .filter((one) => nameOf(one) !== undefined)
  const candidates = named.filter((one) => qualifiedName(one) === wanted || namePath(one).join('::') === wanted)
  return (
    elementById(snapshot, wanted) ??
    theOne('element', wanted, candidates, (one) => `${one.elementId}  ${kindOf(one)} ${qualifiedName(one)}`)
  )
}

/** A class's name, for that or for a keyword such as `part def`. */
export function classNamed(text: string): string {
  const keywords = KINDS.flatMap(
    ({keyword, definition, usage}) =>
      [
        [keyword, usage],
        [`${keyword} def`, definition],
      ] as const,
  )
  const found = new Map([...CLASSES.map((type) => [type.toLowerCase(), type] as const), ...keywords]).get(
    text.toLowerCase(),
  )
  if (found) return found
  throw new SyncError('usage', `SysML has no type "${text}".`, [
    `Did you mean ${closest(text, CLASSES)}? A keyword such as "part def" works too.`,
  ])
}

export function elementTree(snapshot: Snapshot, wanted: string | undefined, depth = Infinity): ElementNode[] {
  const below = (owner: Element, levels: number): ElementNode[] =>
    (levels > 0 ? membersOf(owner).map(subjectOf) : []).map((one) => ({
      ...infoOf(one),
      children: below(one, levels - 1),
    }))
  return (wanted === undefined ? rootsOf(snapshot.documents) : [findElement(snapshot, wanted)]).flatMap((owner) =>
    below(owner, depth),
  )
}
