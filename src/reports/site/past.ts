/** Shares out the entries of the log among the pages. An entry has the names of its own time, so renames are followed back. */
import {segmentsOf} from '../../diagram/file/keys'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {qualifiedName} from '../../sysml/describe'
import type {DescribedChange} from '../review/report'
import type {PastChange} from './element-page'
import type {Pages} from './pages'

const MOST_CHANGES = 5

export interface LoggedCommit {
  date: string
  author: string
  subject: string
  changes: readonly DescribedChange[]
}

function prefixesOf(name: string): string[] {
  return segmentsOf(name).map((_, at, all) => all.slice(0, all.length - at).join('::'))
}

/** Each page's last changes. Those of the whole model are under no page. */
export function pastOf(pages: Pages, entries: readonly LoggedCommit[]): (page: Element | undefined) => PastChange[] {
  const byName = new Map([...pages.paths.keys()].map((page) => [qualifiedName(page), page]))
  const [found, born] = [new Map<Element | undefined, PastChange[]>(), new Map<Element | undefined, PastChange>()]
  for (const {changes, ...commit} of entries) {
    const words = new Map<Element | undefined, string[]>()
    for (const {change, name, kind, excerpt} of changes) {
      const prefix = prefixesOf(name).find((one) => byName.has(one)) ?? ''
      const [page, isOwn] = [byName.get(prefix), prefix === name && excerpt === undefined]
      if (page)
        addTo(words, page, isOwn ? change : `${change} ${excerpt === undefined ? segmentsOf(name).at(-1) : kind}`)
      if (page && isOwn && change === 'added' && !born.has(page)) born.set(page, {...commit, what: 'added'})
    }
    addTo(found, undefined, {...commit, what: `${changes.length} ${changes.length === 1 ? 'change' : 'changes'}`})
    for (const [page, all] of words)
      addTo(found, page, {
        ...commit,
        what: [...new Set(all)].slice(0, 4).join(', ') + (new Set(all).size > 4 ? ', …' : ''),
      })
    const renames = changes.filter(({from, name}) => from !== undefined && from !== name)
    const moved =
      renames.length === 0
        ? []
        : [...byName].flatMap(([name, page]) => {
            const rename = prefixesOf(name)
              .map((prefix) => renames.find((one) => one.name === prefix))
              .find(Boolean)
            return rename ? {name, page, former: rename.from + name.slice(rename.name.length)} : []
          })
    for (const {name} of moved) byName.delete(name)
    for (const {former, page} of moved) byName.set(former, page)
  }
  // What came with its package has no entry of its own for that.
  const birthOf = (page: Element | undefined): PastChange | undefined =>
    page &&
    (born.get(page) ?? birthOf(pages.pageOf(page.owner?.owner) === page ? undefined : pages.pageOf(page.owner?.owner)))
  return (page) =>
    [...(found.get(page) ?? []), ...(!born.has(page) && birthOf(page) ? [birthOf(page) as PastChange] : [])].slice(
      0,
      MOST_CHANGES,
    )
}
