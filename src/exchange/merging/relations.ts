/** The relations of a file as statements: a derivation where its type says so, and else a dependency that names its type. */
import {derivationsIn, isDerivation} from '../../model/derivations'
import {documentationOf} from '../../model/documentation'
import type {Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {qualifiedName} from '../../sysml/describe'
import type {Item, ItemLink} from '../document'
import type {Changes} from './changes'
import {doc, type Statement} from './statements'

/** Where an item stands in the package. */
export interface Placed {
  /** Empty if it goes by its ID alone. */
  name: string
  isPackage: boolean
  element: Element | undefined
  /** Its name from the package, and the same with a dot after each requirement, as a connection's end needs it. */
  path: string
  chain: string
}

const pairKey = (from: Element | undefined, to: Element | undefined): string => `${from?.serial} ${to?.serial}`

/** The relations that a package has, by their ends. */
function relationsIn(top: Element | undefined): Map<string, Element[]> {
  const found = new Map<string, Element[]>()
  for (const one of top ? membersOf(top).map(subjectOf) : []) {
    const end = (feature: string): Element | undefined =>
      one.references.find((reference) => reference.feature === feature)?.target
    if (one.type === 'Dependency') addTo(found, pairKey(end('client'), end('supplier')), one)
    else if (isA(one, 'ConnectionUsage') && isDerivation(one))
      for (const pair of derivationsIn(one)) addTo(found, pairKey(...pair), one)
  }
  return found
}

function statementFor({type, notes = []}: ItemLink, from: Placed, to: Placed): Statement {
  const isDerived =
    /derived|abgeleitet|^derives? from|^derivation|^parent$/i.test(type) &&
    !from.isPackage &&
    !to.isPackage &&
    from !== to
  const body = [isDerived ? '' : type, ...notes].join('\n').trim()
  const docs = body ? [doc(body)] : []
  if (!isDerived) return {head: `dependency from ${from.path} to ${to.path}`, body: docs}
  const end = (tag: string, {chain}: Placed): Statement => ({head: `end #RequirementDerivation::${tag} ::> ${chain};`})
  return {
    head: '#RequirementDerivation::derivation connection',
    body: [end('original', to), end('derive', from), ...docs],
  }
}

/** Those that the package lacks. One between two of the file's items that the file no longer has counts as missing. */
export function linkStatements(
  links: readonly ItemLink[],
  placed: ReadonlyMap<Item | undefined, Placed>,
  changes: Changes,
  top: Element | undefined,
): Statement[] {
  const existing = relationsIn(top)
  const statements = links.flatMap((link) => {
    const [from, to] = [placed.get(link.from), placed.get(link.to)] as [Placed, Placed]
    if (existing.get(pairKey(from.element, to.element))?.pop()) return []
    changes.changes.push({change: 'added', kind: 'relation', id: '', name: `${from.path} to ${to.path}`})
    return statementFor(link, from, to)
  })
  const ofFile = new Set([...placed.values()].map(({element}) => String(element?.serial)))
  for (const [key, left] of existing)
    for (const element of key.split(' ').every((serial) => serial !== 'undefined' && ofFile.has(serial)) ? left : []) {
      const name = `${documentationOf(element).split('\n')[0] || 'a relation'} in ${qualifiedName(element)}`
      changes.remove({change: 'removed', kind: 'relation', id: '', name}, [{kind: 'remove', element}])
    }
  return statements
}
