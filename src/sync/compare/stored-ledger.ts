/** The ledger as a project holds it: which page is whose, and on which documents a changed page is to be written. */
import {addTo} from '../../model/groups'
import {pagesAfter, prefixOf, readPages, writePage} from '../../syson/project/ledger-page'
import type {Page, PageChange, StoredPage} from '../../syson/project/ledger-page'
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
    const changes = updates.flatMap(({rootId, page}) => {
      // A diagram's page follows its view to another document, and a damaged page of a text is replaced.
      const former = page.kind === 'text' ? [this.texts.get(rootId)] : this.copiesOf(page)
      const outdated = former
        .filter((copy) => copy !== undefined)
        .filter((copy) => copy.rootId !== rootId || copy.id !== page.id)
      return [
        ...outdated.map((copy) => this.changeOn(copy.rootId, copy, undefined)),
        this.changeOn(rootId, page, writePage(bounded(page))),
      ]
    })
    const stamped = this.snapshot.documents.flatMap(({root, annotations}) =>
      root && findStamp(annotations) ? root.id : [],
    )
    const texts = pagesAfter(this.pages, changes).filter(({kind}) => kind === 'text')
    const roots = [...new Set([...texts.map(({rootId}) => rootId), ...stamped])]
      .filter((id) => !deleted.includes(id))
      .sort()
    const changed = new Map(
      [...updates.map(({page}) => page).filter(({kind}) => kind === 'text'), ...detached]
        .map((page) => (page.kind === 'text' ? fileExcerpt(page) : bounded(page)))
        .map((page) => [prefixOf(page), page]),
    )
    const copy = (address: Pick<Page, 'kind' | 'id'>, page: () => Page | undefined, home?: string): void => {
      const held = this.copiesOf(address)
        .map(({rootId}) => rootId)
        .filter((id) => !deleted.includes(id))
      const fresh = changed.get(prefixOf(address))
      const more =
        held.length < COPIES
          ? roots.filter((id) => id !== home && !held.includes(id)).slice(0, COPIES - held.length)
          : []
      const source = fresh ?? (more.length > 0 ? page() : undefined)
      if (source)
        for (const rootId of fresh ? [...held, ...more] : more)
          changes.push(this.changeOn(rootId, address, writePage(source)))
      changed.delete(prefixOf(address))
    }
    const excerptOf = (page: Page | undefined): Page | undefined => page && fileExcerpt(page)
    for (const {id, rootId, page} of texts) copy({kind: 'file', id}, () => excerptOf(page()), rootId)
    const gone = this.deletedPages().filter(({id}) => !texts.some((text) => text.id === id))
    for (const page of [...gone.slice(-MOST_DELETED), this.librariesPage()]) if (page.time > 0) copy(page, () => page)
    for (const page of [...changed.values()]) copy(page, () => page)
    for (const page of gone.slice(0, -MOST_DELETED))
      for (const {rootId} of this.copiesOf(page)) changes.push(this.changeOn(rootId, page, undefined))
    return [...new Map(changes.map((change) => [change.rootId + change.prefix, change])).values()].filter(
      ({source, expected}) => source !== expected,
    )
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
