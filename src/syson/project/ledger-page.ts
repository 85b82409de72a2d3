/**
 * How the ledger is stored. The ledger lists the values that SysON has held, in order. It has a page for each document,
 * each diagram and the published libraries, and each page is an annotation on a document's root.
 */
import {z} from 'zod'
import {SyncError} from '../../errors'
import type {StoredDocument} from './project-zip'
import {textHash} from './stamp'

/** It must not start as a stamp does, or an older release would take it for one. */
const PREFIX = 'sync-ledger/'
const VERSION = 1
const HEAD = /^sync-ledger\/(\d+) (\S+) (\S+) /
const ROW = /^(\d+)(b?)(g?)(?: (.*))?$/

/** A `file` page is the part of a `text` page that is about the file as a whole. It outlives the document. */
const KINDS = ['text', 'file', 'diagram', 'libraries'] as const

const pusherSchema = z.object({
  /** All three are missing for a push by a release that kept no ledger. */
  clone: z.string().optional(),
  /** Empty when no branch was checked out. */
  branch: z.string().optional(),
  /** Hashes of the Git user's name and address. */
  user: z.array(z.string()).optional(),
  /** It was a `push --merge`, so the commits before its own have been dealt with. */
  isMerging: z.boolean().optional(),
})
const originSchema = z.object({
  /** Missing for values that were made in SysON. */
  pusher: pusherSchema.optional(),
  /** The newest commits of the `HEAD` on which the values were pushed or first pulled. */
  commits: z.array(z.string()),
})
const storedSchema = z.object({
  kind: z.enum(KINDS),
  id: z.string().regex(/^[\w-]+$/),
  view: z.string().optional(),
  time: z.number(),
  serial: z.number().optional(),
  forgottenUntil: z.number().optional(),
  origins: z.array(originSchema),
  events: z.array(z.tuple([z.number(), z.number(), z.number()])),
  aspects: z.array(z.string()),
  things: z.array(z.tuple([z.string()], z.string().regex(ROW))),
})

export type Pusher = z.infer<typeof pusherSchema>
export type EventOrigin = z.infer<typeof originSchema>

/** A push, or a pull that found something new. */
export interface LedgerEvent extends EventOrigin {
  /** Counts the page's events from 1. It is no time of day. */
  time: number
  /** The stamp's count of pushes at that time. */
  serial: number
}

/** A thing's values, by aspect. None of them is empty or holds a space. */
export type State = Readonly<Record<string, string | undefined>>

export interface Row {
  time: number
  /** Missing once the thing is gone. */
  state: State | undefined
  /** The push only took back what its clone had pushed from another branch. */
  isTakingBack?: boolean
  /** The rows before this one have been forgotten. */
  isAfterGap?: boolean
}

export interface Page {
  kind: (typeof KINDS)[number]
  id: string
  /** For a diagram: the `elementId` of its view. */
  view?: string
  /** That of its last event. */
  time: number
  /** The stamp's count of pushes when the page was written. A higher one shows a push that kept no ledger. */
  serial?: number
  /** Things that went at this time or earlier may have been forgotten whole. */
  forgottenUntil?: number
  events: readonly LedgerEvent[]
  /** The rows of each member, node or library, oldest first. */
  things: ReadonlyMap<string, readonly Row[]>
}

/** A page's annotation. It is only read when `page` is called, since most commands need few. */
export interface StoredPage extends Pick<Page, 'kind' | 'id'> {
  rootId: string
  source: string
  /** Nothing if it is damaged. */
  page: () => Page | undefined
}

/** One page on one root. It is written only if that root still has what was read. */
export interface PageChange {
  rootId: string
  /** What every version of the page's annotation starts with. */
  prefix: string
  expected: string | undefined
  /** Missing to remove the page. */
  source: string | undefined
}

export function prefixOf({kind, id}: Pick<Page, 'kind' | 'id'>): string {
  return `${PREFIX}${VERSION} ${kind}:${id} `
}

/** Enough of an annotation to tell it from any other, since it ends in a hash of the rest. */
export function pageHead(source: string | undefined): string {
  return HEAD.exec(source ?? '')?.[0] ?? ''
}

export function writePage({events, things, ...rest}: Page): string {
  const origins = new Map<string, number>()
  const numberOf = ({pusher, commits}: EventOrigin): number => {
    const json = JSON.stringify({pusher, commits})
    return origins.get(json) ?? origins.set(json, origins.size).size - 1
  }
  const names = new Set<string>()
  for (const rows of things.values()) for (const {state} of rows) for (const name in state) names.add(name)
  const aspects = [...names]
  const writeRow = ({time, state, isTakingBack, isAfterGap}: Row): string =>
    [`${time}${isTakingBack ? 'b' : ''}${isAfterGap ? 'g' : ''}`, ...aspects.map((name) => state?.[name] ?? '')]
      .join(' ')
      .trimEnd()
  const json = JSON.stringify({
    ...rest,
    events: events.map((event) => [event.time, event.serial, numberOf(event)]),
    origins: [...origins.keys()].map((origin) => JSON.parse(origin) as unknown),
    aspects,
    things: [...things].map(([id, rows]) => [id, ...rows.map(writeRow)]),
  })
  return `${prefixOf(rest)}${textHash(json)} ${json}`
}

function unpack({origins, events, aspects, things, ...rest}: z.infer<typeof storedSchema>): Page {
  const readRow = (text: string): Row => {
    const [, time, back, gap, values] = ROW.exec(text) ?? []
    const named = values?.split(' ').flatMap((value, at) => (value ? [[aspects[at] ?? '', value] as const] : []))
    return {time: Number(time), state: named && Object.fromEntries(named), isTakingBack: !!back, isAfterGap: !!gap}
  }
  return {
    ...rest,
    events: events.map(([time, serial, origin]) => ({time, serial, commits: [], ...origins[origin]})),
    things: new Map(things.map(([id, ...rows]) => [id, rows.map(readRow)])),
  }
}

function readPage(source: string): Page | undefined {
  const [head = '', , , hash] = HEAD.exec(source) ?? []
  const json = source.slice(head.length)
  try {
    return textHash(json) === hash ? unpack(storedSchema.parse(JSON.parse(json))) : undefined
  } catch {
    return undefined
  }
}

/** Nothing for any other annotation. */
export function storedPage(rootId: string, source: string): StoredPage | undefined {
  const [, version, address = ''] = HEAD.exec(source) ?? []
  if (Number(version) > VERSION)
    throw new SyncError('usage', `This project was synced by a newer syson-sync (ledger version ${version}).`, [
      'Upgrade syson-sync, then run this again.',
    ])
  const [name, id = ''] = address.split(':')
  const kind = KINDS.find((known) => known === name)
  let page: Page | undefined
  return kind && {kind, id, rootId, source, page: () => (page ??= readPage(source))}
}

export function readPages(documents: readonly StoredDocument[]): StoredPage[] {
  return documents.flatMap(({root, annotations}) =>
    root ? annotations.flatMap((source) => storedPage(root.id, source) ?? []) : [],
  )
}

/** The pages as these changes leave them. */
export function pagesAfter(pages: readonly StoredPage[], changes: readonly PageChange[]): StoredPage[] {
  const changed = new Set(changes.map(({rootId, prefix}) => rootId + prefix))
  return [
    ...pages.filter((stored) => !changed.has(stored.rootId + prefixOf(stored))),
    ...changes.flatMap(({rootId, source}) => (source === undefined ? [] : (storedPage(rootId, source) ?? []))),
  ]
}
