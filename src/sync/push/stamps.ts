/** The stamp that a push leaves on a document. */
import {isDeepStrictEqual} from 'node:util'
import {textChanges} from '../../sysml/changes'
import {fullNameOf, headerOf, readMembers} from '../../sysml/merge/member-tree'
import {lineageOf, serialsOf, textHash, type Lineage, type Source, type Stamp} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import {languageOfFile, pathOf, remoteStatus, type FileState} from '../compare/file-state'
import type {Origin} from '../compare/origin'
import {shortHash} from '../../local/commits'
import {takenBackBy} from '../decide/verdict'

/** How many earlier texts a stamp remembers. The oldest few always stay, since those are likeliest to be in Git. */
const ANCESTORS = {newest: 400, oldest: 20}
export const MAX_COMMITS = 300
const MAX_SOURCES = 100
const MAX_REPLACED = 200

export interface StampInput {
  file: FileState
  /** Nothing for a document that is to be deleted. */
  version: FileVersion | undefined
  members: Stamp['members']
  /** The qualified names of the members that the push changes. */
  changed: string[]
  origin: Origin
  isForced?: boolean
  /** The text that was merged with SysON's to give `version`. */
  ownText?: string
  marks?: Pick<Stamp, 'preview' | 'merged' | 'library' | 'dependencies'>
}

/** The first of the pushes that this one undoes. What they sent must count as unsent, or it would never be sent again. */
function firstUndone({file, isForced, origin}: StampInput): number {
  const overwritten = isForced && remoteStatus(file) !== 'unchanged' ? [(file.journal.at(-1)?.serial ?? 0) + 1] : []
  const takenBack = (file.findings ?? []).flatMap(({verdict}) => takenBackBy(verdict, origin.branch))
  return [...overwritten, ...takenBack.flatMap(({serial}) => serial ?? [])].reduce((a, b) => Math.min(a, b), Infinity)
}

function sourcesAfter({file, changed, origin: {branch, user}}: StampInput): Source[] {
  const stamp = file.document?.stamp
  const inSyson = file.remote ? textChanges(stamp?.text ?? '', file.remote.text, languageOfFile(file)) : []
  const all = [
    ...changed.slice(0, MAX_SOURCES).map((name) => ({name: shortHash(name), branch, user})),
    ...inSyson.slice(0, MAX_SOURCES).map(({name}) => ({name: shortHash(name)})),
    ...lineageOf(stamp).sources,
  ]
  return all.filter(({name}, at) => all.findIndex((other) => other.name === name) === at).slice(0, MAX_SOURCES)
}

/** Only a commit can bring such a header again, so a push from outside Git adds none. */
function replacedAfter({file, origin}: StampInput, text: string, serial: number): Lineage['replaced'] {
  const stamp = file.document?.stamp
  const headersIn = (version: string): string[] =>
    [...readMembers(version, languageOfFile(file)).nodes.values()].map((node) => {
      const name = fullNameOf(node)
      return `${name.slice(0, Math.max(name.lastIndexOf('::'), 0))} =${headerOf(node)}`
    })
  const goneBetween = (older: string | undefined, newer: string | undefined): [string, number][] => {
    if (origin.commits.length === 0 || !older || !newer || older === newer) return []
    const staying = new Set(headersIn(newer))
    return headersIn(older).flatMap((header) => (staying.has(header) ? [] : [[shortHash(header), serial]]))
  }
  const gone = [...goneBetween(file.remote?.text, text), ...goneBetween(stamp?.text, file.remote?.text)]
  return [...gone, ...(lineageOf(stamp).replaced ?? [])].slice(0, MAX_REPLACED)
}

function lineageAfter(input: StampInput, text: string): Pick<Stamp, 'ancestors' | 'lineage'> {
  const {file, origin, ownText = text} = input
  const old = lineageOf(file.document?.stamp)
  const [serial, undone] = [old.serial + 1, firstUndone(input)]
  const replaced = file.remote ? [[textHash(file.remote.text), old.serial] as const] : []
  const texts = new Map([[textHash(ownText), serial]])
  for (const [hash, when] of [...replaced, ...serialsOf(file.document?.stamp)])
    if (when < undone && !texts.has(hash)) texts.set(hash, when)
  texts.delete(textHash(text))
  const kept = [...texts].filter((_, at) => at < ANCESTORS.newest || at >= texts.size - ANCESTORS.oldest)
  const before = new Map(old.commits)
  const commits = new Map([
    ...origin.commits.map((commit) => [commit, before.get(commit) ?? serial] as const),
    ...old.commits.filter(([, when]) => when < undone),
  ])
  return {
    ancestors: kept.map(([hash]) => hash),
    lineage: {
      serial,
      serials: kept.map(([, when]) => when),
      commits: [...commits].slice(0, MAX_COMMITS),
      sent: ownText === text ? undefined : textHash(ownText),
      sources: sourcesAfter(input),
      replaced: replacedAfter(input, text, serial),
    },
  }
}

/** Nothing if the document's stamp says all of that already. */
export function stampFor(input: StampInput): Stamp | undefined {
  const {file, version, members, ownText, marks} = input
  const {path, text} = version ?? {path: pathOf(file), text: ''}
  const old = file.document?.stamp
  const name = file.document && (!version || path === file.remote?.path) ? file.document.name : path
  const content = {
    path,
    name,
    text,
    members,
    deleted: version ? undefined : true,
    preview: undefined,
    merged: old?.merged,
    ...marks,
  }
  const knowsOwnText = ownText === undefined || ownText === text || old?.lineage?.sent === textHash(ownText)
  const isCurrent =
    text === (file.remote?.text ?? '') &&
    knowsOwnText &&
    Object.entries(content).every(([key, value]) => isDeepStrictEqual(old?.[key as keyof Stamp], value))
  return isCurrent ? undefined : {...content, ...lineageAfter(input, text)}
}
