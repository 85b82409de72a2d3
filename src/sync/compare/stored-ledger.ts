/** The ledger as a project holds it: which page is whose, and on which documents a changed page is to be written. */
import {addTo} from '../../model/groups'
import {
  pagesAfter,
  prefixOf,
  readPages,
  writePage,
  type Page,
  type PageChange,
  type StoredPage,
} from '../../syson/project/ledger-page'
import type {Snapshot} from '../../syson/project/project-zip'
import {findStamp, stampHead, textHash} from '../../syson/project/stamp'
import type {Base} from '../../workspace/journal'
import type {LedgerMark} from '../../workspace/sync-mark'
import {bounded, emptyPage, FILE, fileExcerpt, presentState} from '../decide/ledger'
import {pathIn} from '../decide/member-cells'
import type {Held} from '../decide/text-page'
import type {FileState} from './file-state'

/** What must outlive any one document is kept on this many. */
const COPIES = 2
/** How many deleted documents are remembered. */
const MOST_DELETED = 200
const LIBRARIES = 'libraries'

/** A page that is to be on this root. */
export interface PageUpdate {
  rootId: string
  page: Page
}

/** A page that must outlive any one document. */
interface Copies extends Pick<Page, 'kind' | 'id'> {
  page: () => Page | undefined
  /** The root of the document that it is about, which gets no copy. */
  home?: string
  isChanged?: boolean
}

function newest(copies: readonly StoredPage[]): Page | undefined {
  return copies.flatMap((copy) => copy.page() ?? []).sort((a, b) => b.time - a.time)[0]
}

export function newPageId(...parts: string[]): string {
  return textHash(parts.join(' ')).slice(0, 10)
}

/** The project as it is once these changes are stored. */
export function withPages(snapshot: Snapshot, changes: readonly PageChange[]): Snapshot {
  const documents = snapshot.documents.map((document) => {
    const own = changes.filter(({rootId}) => rootId === document.root?.id)
    const others = document.annotations.filter((source) => !own.some(({prefix}) => source.startsWith(prefix)))
    return own.length > 0
      ? {...document, annotations: [...others, ...own.flatMap(({source}) => source ?? [])]}
      : document
  })
  return {...snapshot, documents}
}

export class StoredLedger {
  private readonly pages: StoredPage[]
  private readonly texts: Map<string, StoredPage>
  private deleted: Page[] | undefined

  constructor(private readonly snapshot: Snapshot) {
    this.pages = readPages(snapshot.documents)
    this.texts = new Map(this.pages.flatMap((stored) => (stored.kind === 'text' ? [[stored.rootId, stored]] : [])))
  }

  get hasPages(): boolean {
    return this.texts.size > 0
  }

  hasPageOn(rootId: string): boolean {
    return this.texts.has(rootId)
  }

  heldFor(file: Pick<FileState, 'document' | 'local' | 'remote' | 'journal'>, sent: readonly string[] = []): Held {
    const {document, local, remote, journal} = file
    const own = document && this.texts.get(document.root.id)?.page()
    // A file that comes back goes on with the page of its deleted document.
    const former = remote ? undefined : this.ofDeleted(local?.path ?? journal.at(-1)?.path)
    const id = document ? newPageId(document.root.elementId, stampHead(document.stampSource)) : ''
    return {
      page: own ?? (former && {...former, kind: 'text'}) ?? emptyPage('text', id),
      stamp: document?.stamp,
      text: remote && {...remote, elementIds: () => document?.elementIds() ?? new Map<number, string>()},
      isStampOwn: sent.includes(textHash(document?.stampSource ?? '')),
    }
  }

  /** For the journal of a file that has just been synced at this text. Without a text its document is gone. */
  markFor(documentId: string, path: string, base: Base | undefined): LedgerMark | undefined {
    const rootId = this.snapshot.documents.find(({id}) => id === documentId)?.root?.id
    const page = base ? this.texts.get(rootId ?? '')?.page() : this.ofDeleted(path)
    const isBehind = page && presentState(page, FILE)?.text !== (base && textHash(base.remoteText ?? base.text))
    return page && {page: page.id, time: page.time, isBehind: isBehind || undefined}
  }

  /** Whether `push --merge` has sent any file from a commit that came after this one. */
  hasMergeAfter(commit: string): boolean {
    const events = [...this.texts.values()].flatMap((stored) => stored.page()?.events ?? [])
    return events.some(({pusher, commits}) => pusher?.isMerging && commits.indexOf(commit) > 0)
  }

  diagramPages(): Page[] {
    return this.pages.flatMap((stored) => (stored.kind === 'diagram' && stored.page()) || [])
  }

  /** The root that holds a diagram's page. */
  rootWith(page: Page): string | undefined {
    return this.copiesOf(page)[0]?.rootId
  }

  librariesPage(): Page {
    return newest(this.copiesOf({kind: LIBRARIES, id: LIBRARIES})) ?? emptyPage(LIBRARIES, LIBRARIES)
  }

  /**
   * The writes that store these pages, and keep enough copies of what must outlive its document. `detached` are pages
   * that belong on no one document. `deleted` are the roots that are about to go.
   */
  changesFor(
    updates: readonly PageUpdate[],
    detached: readonly Page[] = [],
    deleted: readonly string[] = [],
  ): PageChange[] {
    const own = updates.flatMap((update) => this.replacing(update))
    const texts = pagesAfter(this.pages, own).filter(({kind}) => kind === 'text')
    const stamped = this.snapshot.documents.flatMap(({root, annotations}) =>
      root && findStamp(annotations) ? root.id : [],
    )
    // A document that has a page or a stamp is known to take writes.
    const roots = [...new Set([...texts.map(({rootId}) => rootId), ...stamped])]
      .filter((id) => !deleted.includes(id))
      .sort()
    const gone = this.deletedPages().filter(({id}) => !texts.some((text) => text.id === id))

    const wanted = new Map<string, Copies>()
    const want = (copies: Copies): unknown => wanted.set(prefixOf(copies), {...wanted.get(prefixOf(copies)), ...copies})
    for (const {id, rootId, page} of texts) want({kind: 'file', id, home: rootId, page})
    for (const page of [...gone.slice(-MOST_DELETED), this.librariesPage()])
      want({kind: page.kind, id: page.id, page: () => page})
    for (const page of [...updates.map(({page}) => page).filter(({kind}) => kind === 'text'), ...detached])
      want({kind: page.kind === 'text' ? 'file' : page.kind, id: page.id, page: () => page, isChanged: true})
    const forgotten = gone.slice(0, -MOST_DELETED).filter((page) => !wanted.has(prefixOf(page)))
    const all = [
      ...own,
      ...[...wanted.values()].flatMap((copies) => this.copying(copies, roots, deleted)),
      ...forgotten.flatMap((page) => this.copiesOf(page).map(({rootId}) => this.changeOn(rootId, page, undefined))),
    ]
    return all.filter(({source, expected}) => source !== expected)
  }

  /** A diagram's page follows its view to another document, and a damaged page of a text gives way to a new one. */
  private replacing({rootId, page}: PageUpdate): PageChange[] {
    const former =
      page.kind === 'text' ? [this.texts.get(rootId)].filter((copy) => copy !== undefined) : this.copiesOf(page)
    const outdated = former.filter((copy) => copy.rootId !== rootId || copy.id !== page.id)
    return [
      ...outdated.map((copy) => this.changeOn(copy.rootId, copy, undefined)),
      this.changeOn(rootId, page, writePage(bounded(page))),
    ]
  }

  private copying(copies: Copies, roots: readonly string[], deleted: readonly string[]): PageChange[] {
    const held = this.copiesOf(copies).flatMap(({rootId}) => (deleted.includes(rootId) ? [] : rootId))
    const more = roots
      .filter((id) => id !== copies.home && !held.includes(id))
      .slice(0, Math.max(0, COPIES - held.length))
    const targets = copies.isChanged ? [...held, ...more] : more
    const page = targets.length > 0 ? copies.page() : undefined
    if (!page || page.time === 0) return []
    const source = writePage(copies.kind === 'file' ? fileExcerpt(page) : bounded(page))
    return targets.map((rootId) => this.changeOn(rootId, copies, source))
  }

  private changeOn(rootId: string, address: Pick<Page, 'kind' | 'id'>, source: string | undefined): PageChange {
    const expected = this.copiesOf(address).find((copy) => copy.rootId === rootId)?.source
    return {rootId, prefix: prefixOf(address), expected, source}
  }

  private copiesOf({kind, id}: Pick<Page, 'kind' | 'id'>): StoredPage[] {
    return this.pages.filter((stored) => stored.id === id && stored.kind === kind)
  }

  /** What other documents remember of those that are gone, in the order in which that was written. */
  private deletedPages(): Page[] {
    if (this.deleted) return this.deleted
    const living = new Set([...this.texts.values()].map(({id}) => id))
    const copies = new Map<string, StoredPage[]>()
    for (const stored of this.pages)
      if (stored.kind === 'file' && !living.has(stored.id)) addTo(copies, stored.id, stored)
    return (this.deleted = [...copies.values()].flatMap((list) => newest(list) ?? []))
  }

  /** The page of the deleted document that had this path last, or else at any time. */
  private ofDeleted(path: string | undefined): Page | undefined {
    const pathsOf = (page: Page): string[] => (page.things.get(FILE) ?? []).flatMap(({state}) => pathIn(state) ?? [])
    const [pages, wanted] = [this.deletedPages(), path?.normalize('NFC')]
    return (
      pages.findLast((page) => pathsOf(page).at(-1) === wanted) ??
      pages.findLast((page) => pathsOf(page).some((known) => known === wanted))
    )
  }
}
